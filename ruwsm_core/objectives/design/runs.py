"""A set of copies of rows as a count for each row, so that no step tells one copy from another."""

from typing import Any

import numpy as np

from ...common.arrays import Floats, Ints
from ...instances.instance import Instance

_DENSE_ENTRIES = 5_000_000


class Runs:
    """Only the rows that may be chosen have a place. Counts are allowed from `least` to `most`, within the limits."""

    def __init__(self, instance: Instance, copies: int) -> None:
        self.instance, self.copies, limits = instance, copies, instance.limits
        self.rows, self.most = np.unique(instance.with_included(instance.candidates) // copies, return_counts=True)
        self.least, self.costs = self.counts(limits.include), instance.costs[self.rows * copies]
        self.size, self.charges = len(limits.include) + instance.most_picks, self.costs * instance.objective.has_profit
        self.usage, self.capacities = limits.as_rows(instance.costs, limits.include[:0], self.rows * copies)
        self.rules, self.ceilings, self.money = self.usage[:-2], self.capacities[:-2], float(self.capacities[-1])
        self.rules = self.rules.toarray() if np.prod(self.rules.shape) <= _DENSE_ENTRIES else self.rules

    def counts(self, selected: Ints) -> Ints:
        return np.bincount(self.rows.searchsorted(selected // self.copies), minlength=len(self.rows))

    def selected(self, counts: Any) -> Ints:
        """The first copies of each row."""
        counts = counts.astype(np.int64)
        return np.repeat(self.rows * self.copies - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())

    def for_each_copy(self, amounts: Floats) -> Floats:
        spread = np.zeros(len(self.instance.costs) // self.copies)
        spread[self.rows] = amounts
        return np.repeat(spread, self.copies)

    def drawn(self, shares: Floats, rng: np.random.Generator) -> Ints:
        """All copies in a random order, in which each row has about its share among the first."""
        elements = self.selected(self.most)
        chances = np.clip(np.repeat(shares, self.most) - elements % self.copies, 1e-9, 1 - 1e-9)
        return elements[np.argsort(rng.logistic(np.log((1 - chances) / chances)))]
