"""The room that a set leaves under the limits. Like f's state, it changes as the set does."""

import math
from typing import NamedTuple

from ..common.arrays import Floats
from ..kernels.compiled import inline

_MONEY, _SLOTS = range(2)


class Room(NamedTuple):
    """Kernels use the functions below, since numba does not see the properties."""

    costs: Floats
    left: Floats

    @property
    def money(self) -> float:
        return float(self.left[_MONEY])

    @property
    def slots(self) -> float:
        return float(self.left[_SLOTS])


@inline
def fits(room: Room, e: int) -> bool:
    """Whether an element outside the set may join it. Outside a kernel, `e` may be a slice of elements."""
    return (room.costs[e] <= room.left[_MONEY]) & (room.left[_SLOTS] >= 1.0)


@inline
def is_full(room: Room) -> bool:
    """Nothing fits, whatever it costs."""
    return room.left[_SLOTS] < 1.0


@inline
def all_fit(room: Room) -> bool:
    """Any one element fits, whatever it costs."""
    return room.left[_MONEY] == math.inf and not is_full(room)


@inline
def take(room: Room, e: int) -> None:
    room.left[_MONEY] -= room.costs[e]
    room.left[_SLOTS] -= 1.0


@inline
def give_back(room: Room, e: int) -> None:
    room.left[_MONEY] += room.costs[e]
    room.left[_SLOTS] += 1.0
