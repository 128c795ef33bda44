"""What the names of an edge list's columns say about its ends."""

import re

from .cells import plain_name

_END_NAMES = [
    [re.compile(rf"(?:node|id)?(?:{words})(?:node|vertex|user)?(?:id|name|label)?") for words in pair]
    for pair in (
        ("source|src|quelle", "target|tgt|dst|dest|destination|ziel"),
        ("from|von", "to|nach"),
        ("origin|sender|follower|start", "dest|destination|receiver|recipient|followee|end"),
    )
]
_FOLLOWER = re.compile(r"(?:follower|fan|subscriber)s?(?:id|name)?")
_FOLLOWED = re.compile(r"(?:influencer|followee|followed|following|follows|leader)s?(?:id|name)?")


def runs_against_influence(source: str, target: str) -> bool:
    """Whether columns of these names list who follows whom, while influence runs from the one who is followed."""
    return bool(_FOLLOWER.fullmatch(plain_name(source)) or _FOLLOWED.fullmatch(plain_name(target)))


def named_ends(names: list[str]) -> list[int] | None:
    """The positions of the source and target columns, if `names` has both."""
    for patterns in _END_NAMES:
        ends = [[j for j, name in enumerate(names) if pattern.fullmatch(plain_name(name))] for pattern in patterns]
        if all(ends):
            return [ends[0][0], ends[1][0]]
    return None
