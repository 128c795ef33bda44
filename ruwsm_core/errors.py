"""The errors that reach a user as one message, and phrases that messages share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """A bad argument, config or data file."""


class RunError(RuntimeError):
    """A failure that is not the input's fault."""


def unknown(kind: str, name: object, valid: Iterable[str]) -> str:
    """Say that `name` is no `kind`, and which one was probably meant."""
    names = list(valid)
    nearest = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else "."
    return f"unknown {kind} {name!r}{hint} Valid: {', '.join(names) or 'none here'}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
