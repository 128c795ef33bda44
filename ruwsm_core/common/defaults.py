"""Defaults that give way to other arguments. Each equals the value that it shows, but can be told from it."""


class Usual:
    pass


class UsualText(Usual, str):
    pass


class UsualFlag(Usual, int):
    def __repr__(self) -> str:
        return repr(bool(self))
