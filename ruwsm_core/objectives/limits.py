"""Which sets are allowed, and the room that a growing set has left."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..errors import InputError, counted
from ..kernels.compiled import inline

BUDGET_TOLERANCE = 1e-13
"""Costs of 0.1 and 0.2 fit a budget of 0.3, although their sum is rounded up."""
MONEY, SLOTS = range(2)


def _nothing() -> Ints:
    return np.empty(0, np.int64)


@dataclass(frozen=True)
class Limits:
    budget: float = math.inf
    max_size: float = math.inf
    include: Ints = field(default_factory=_nothing)
    exclude: Ints = field(default_factory=_nothing)

    def room(self, costs: Floats, selected: Ints) -> Floats:
        """The money and the slots that `selected` leaves."""
        return np.array([self.budget * (1 + BUDGET_TOLERANCE) - costs[selected].sum(), self.max_size - len(selected)])

    def check(self, costs: Floats, name_of: Callable[[int], Any]) -> None:
        """Refuse limits that no set meets."""
        if len(both := np.intersect1d(self.include, self.exclude)):
            raise InputError(f"{name_of(int(both[0]))!r} is in both `include` and `exclude`; take it out of one")
        money, slots = self.room(costs, self.include)
        if slots < 0:
            raise InputError(
                f"`include` names {counted(len(self.include), 'element')}, but `max_size` is {self.max_size:g}; "
                "include fewer, or raise `max_size`"
            )
        if money < 0:
            raise InputError(
                f"what `include` names costs {costs[self.include].sum():,.12g}, but `budget` is {self.budget:,.12g}; "
                "include less, or raise `budget`"
            )


@inline
def fits(room: Floats, cost: float) -> bool:
    return (cost <= room[MONEY]) & (room[SLOTS] >= 1.0)


@inline
def take(room: Floats, cost: float) -> None:
    room[MONEY] -= cost
    room[SLOTS] -= 1.0


@inline
def give_back(room: Floats, cost: float) -> None:
    room[MONEY] += cost
    room[SLOTS] += 1.0
