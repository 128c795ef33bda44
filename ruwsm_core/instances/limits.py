"""Which sets are allowed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..common.arrays import Floats, Ints
from ..errors import InputError, counted
from .room import Room

BUDGET_TOLERANCE = 1e-13
"""Costs of 0.1 and 0.2 fit a budget of 0.3, although their sum is rounded up."""


def _nothing() -> Ints:
    return np.empty(0, np.int64)


@dataclass(frozen=True)
class Limits:
    budget: float = math.inf
    max_size: float = math.inf
    include: Ints = field(default_factory=_nothing)
    exclude: Ints = field(default_factory=_nothing)

    def room(self, costs: Floats, selected: Ints) -> Room:
        """What `selected` leaves."""
        money = self.budget * (1 + BUDGET_TOLERANCE) - costs[selected].sum()
        return Room(costs, np.array([money, self.max_size - len(selected)]))

    def check(self, costs: Floats, name_of: Callable[[int], Any]) -> None:
        """Refuse limits that no set meets."""
        if len(self.include) and len(both := np.intersect1d(self.include, self.exclude)):
            raise InputError(f"{name_of(int(both[0]))!r} is in both `include` and `exclude`; take it out of one")
        room = self.room(costs, self.include)
        if room.slots < 0:
            raise InputError(
                f"`include` names {counted(len(self.include), 'element')}, but `max_size` is {self.max_size:g}; "
                "include fewer, or raise `max_size`"
            )
        if room.money < 0:
            raise InputError(
                f"what `include` names costs {costs[self.include].sum():,.12g}, but `budget` is {self.budget:,.12g}; "
                "include less, or raise `budget`"
            )
