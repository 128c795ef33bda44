"""Weighted coverage: f(S) is the total weight of the items that S covers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Flags, Floats, Ids, Ints, as_amounts
from ..bounds.coverage import relax_coverage
from ..compiled import inline, kernel
from ..data.convert import as_sparse
from ..set_lists import SetLists, span, transpose
from .protocol import Objective, Relaxation, State


class EqualWeightsState(NamedTuple):
    covers: SetLists
    unit: float
    open_bits: NDArray[np.uint32]

    def gain(self, e: int) -> float:
        count = 0
        for k in span(self.covers, e):
            item = self.covers.members[k]
            count += (self.open_bits[item >> np.uint32(5)] >> (item & np.uint32(31))) & 1
        return count * self.unit

    def add(self, e: int) -> None:
        for k in span(self.covers, e):
            item = self.covers.members[k]
            self.open_bits[item >> np.uint32(5)] &= ~(np.uint32(1) << (item & np.uint32(31)))


class WeightedState(NamedTuple):
    covers: SetLists
    open_weights: Floats

    def gain(self, e: int) -> float:
        total = 0.0
        for k in span(self.covers, e):
            total += self.open_weights[self.covers.members[k]]
        return total

    def add(self, e: int) -> None:
        for k in span(self.covers, e):
            self.open_weights[self.covers.members[k]] = 0.0


class TrackedState(NamedTuple):
    """Keeps every gain current, in units of `unit`, so that equal weights add up exactly."""

    covers: SetLists
    covered_by: SetLists
    unit: float
    weights: Floats
    gains: Floats
    times_covered: NDArray[np.int32]
    changed: Ids
    changed_count: Ints
    is_changed: Flags

    def gain(self, e: int) -> float:
        return self.gains[e] * self.unit

    def add(self, e: int) -> None:
        for k in span(self.covers, e):
            item = self.covers.members[k]
            self.times_covered[item] += 1
            if self.times_covered[item] == 1:
                weight = self.weights[item]
                for position in span(self.covered_by, item):
                    self.gains[self.covered_by.members[position]] -= weight

    def remove(self, e: int) -> None:
        _reopen_items(self, e)

    def affected(self) -> Ids:
        return self.changed[: self.changed_count[0]]


@inline
def _reopen_items(f: TrackedState, e: int) -> None:
    count = 0
    for k in span(f.covers, e):
        item = f.covers.members[k]
        f.times_covered[item] -= 1
        if f.times_covered[item] == 0:
            weight = f.weights[item]
            for position in span(f.covered_by, item):
                other = f.covered_by.members[position]
                f.gains[other] += weight
                f.changed[count] = other
                count += 1 - f.is_changed[other]
                f.is_changed[other] = True
    f.changed_count[0] = count
    for other in f.changed[:count]:
        f.is_changed[other] = False


@kernel
def covered_items(covers: SetLists, selected: Ints, items: int) -> Flags:
    covered = np.zeros(items, np.bool_)
    for e in selected:
        for k in span(covers, e):
            covered[covers.members[k]] = True
    return covered


class Coverage(Objective):
    """Element `e` covers item `j` where `matrix[e, j]` is not zero. An item weighs 1 unless `weights` are given."""

    submodular = True

    def __init__(self, matrix: Any, weights: Any = None) -> None:
        sparse = as_sparse(matrix, "the coverage matrix")
        n, items = sparse.shape
        covers = SetLists(sparse.indptr.astype(np.int64), sparse.indices.astype(np.uint32))
        self._adopt(range(n), covers, items, None if weights is None else as_amounts(weights, "weights", range(items)))

    def _adopt(
        self, labels: Sequence[Any], covers: SetLists, items: int, weights: Floats | None, unit: float = 1.0
    ) -> None:
        """Without `weights`, every item weighs `unit`."""
        Objective.__init__(self, labels)
        self._covers, self._items, self._weights, self._unit = covers, items, weights, unit

    def _relative_weights(self) -> Floats:
        return self._once.get("weights", lambda: np.ones(self._items) if self._weights is None else self._weights)

    def _item_weights(self) -> Floats:
        return self._relative_weights() * self._unit

    def _value(self, selected: Ints) -> float:
        covered = covered_items(self._covers, selected, self._items)
        return float(np.count_nonzero(covered) * self._unit if self._weights is None else self._weights[covered].sum())

    def _singletons(self) -> Floats:
        return np.diff(self._covers.starts) * self._unit if self._weights is None else super()._singletons()

    def _start(self) -> State:
        if self._weights is None:
            return EqualWeightsState(self._covers, self._unit, np.full(self._items // 32 + 1, 2**32 - 1, np.uint32))
        return WeightedState(self._covers, self._weights.copy())

    def _start_scanning(self) -> State:
        # Running differences of unequal weights drift, which would break ties differently from lazy ROI.
        return self._start_editable() if self._weights is None else self._start()

    def _start_editable(self) -> State:
        return TrackedState(
            covers=self._covers,
            covered_by=self._once.get("covered_by", lambda: transpose(self._covers, self._items)),
            unit=self._unit,
            weights=self._relative_weights(),
            gains=np.diff(self._covers.starts).astype(np.float64) if self._weights is None else self.singletons(),
            times_covered=np.zeros(self._items, np.int32),
            changed=np.empty(self.n + 1, np.uint32),
            changed_count=np.zeros(1, np.int64),
            is_changed=np.zeros(self.n, np.bool_),
        )

    def _relax(self, costs: Floats) -> Relaxation:
        return relax_coverage(self._covers, self._item_weights(), costs)
