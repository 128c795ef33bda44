"""The room that a set leaves under the limits, and what it still lacks. Like f's state, it changes as the set does."""

import math
from typing import NamedTuple

from ..common.arrays import Floats
from ..common.set_lists import SetLists
from ..kernels.compiled import inline
from ..kernels.span import span

_MONEY, _SLOTS, _SHORTFALL, _IS_RESERVED = range(4)
SPARE, LACKING = range(2)


class Room(NamedTuple):
    """Kernels use the functions below, since numba does not see the properties."""

    costs: Floats
    left: Floats
    rules_of: SetLists
    groups: Floats
    """A row for each rule: how many more members it allows (`SPARE`), and how many more it needs (`LACKING`)."""

    @property
    def money(self) -> float:
        return float(self.left[_MONEY])

    @property
    def slots(self) -> float:
        return float(self.left[_SLOTS])

    @property
    def spare(self) -> Floats:
        return self.groups[:, SPARE]

    @property
    def lacking(self) -> Floats:
        return self.groups[:, LACKING].clip(0)

    def reserved(self) -> "Room":
        """From now on, only an element fits that some group still needs."""
        self.left[_IS_RESERVED] = 1.0
        return self


@inline
def need(room: Room, e: int) -> int:
    """How many groups that lack members would gain one in `e`."""
    count = 0
    if room.left[_SHORTFALL]:
        for k in span(room.rules_of, e):
            count += room.groups[room.rules_of.members[k], LACKING] > 0.0
    return count


@inline
def fits(room: Room, e: int) -> bool:
    """Whether an element outside the set may join it."""
    is_open = (room.costs[e] <= room.left[_MONEY]) & (room.left[_SLOTS] >= 1.0)
    if len(room.groups) and is_open:
        is_open = not room.left[_IS_RESERVED]
        for k in span(room.rules_of, e):
            if room.groups[room.rules_of.members[k], SPARE] < 1.0:
                return False
            is_open |= room.groups[room.rules_of.members[k], LACKING] > 0.0
    return is_open


@inline
def is_short(room: Room) -> bool:
    """Some group has fewer members than it must."""
    return room.left[_SHORTFALL] > 0.0


@inline
def is_full(room: Room) -> bool:
    """Nothing fits, whatever it costs."""
    return room.left[_SLOTS] < 1.0 or room.left[_IS_RESERVED] > room.left[_SHORTFALL]


@inline
def all_fit(room: Room) -> bool:
    """Any one element fits, whatever it costs."""
    return room.left[_MONEY] == math.inf and not is_full(room) and not len(room.groups)


@inline
def _change(room: Room, e: int, by: float) -> None:
    room.left[_MONEY] -= by * room.costs[e]
    room.left[_SLOTS] -= by
    if len(room.groups):
        for k in span(room.rules_of, e):
            rule = room.rules_of.members[k]
            lacking = room.groups[rule, LACKING]
            room.groups[rule, SPARE] -= by
            room.groups[rule, LACKING] = lacking - by
            room.left[_SHORTFALL] += max(lacking - by, 0.0) - max(lacking, 0.0)


@inline
def take(room: Room, e: int) -> None:
    _change(room, e, 1.0)


@inline
def give_back(room: Room, e: int) -> None:
    _change(room, e, -1.0)
