"""Weighted coverage: f(S) is the total weight of the items that S covers."""

import copy
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints, as_amounts, labels_along
from ...common.concurrency import Once
from ...common.set_lists import SetLists, starts_from_sizes, transpose
from ...data.convert import as_sparse
from ...instances.instance import Instance
from ...instances.protocol import Attempt, ExactMethod, Objective, Relaxation
from ...instances.question import Aim
from ...model.state import State
from ._incidence import mark_covered
from ._states import CountingState, EditableCoverageState, EqualWeightsState, ShrinkingState, WeightedState
from .bound import relax_coverage
from .program import integer_program

# `ShrinkingState` pays where lists are long, and takes as much memory again as the index, for each run at a time.
_LONG_LIST = 32
_MOST_ENTRIES_COPIED = 1 << 26


class Incidence(NamedTuple):
    """Which items each element covers. Without weights, every item weighs `unit`."""

    labels: Sequence[Any]
    covers: SetLists
    items: int
    unit: float = 1.0


def _incidence(matrix: Any) -> Incidence:
    sparse = as_sparse(matrix, "the coverage matrix")
    covers = SetLists(sparse.indptr.astype(np.int64), sparse.indices.astype(np.uint32))
    return Incidence(labels_along(matrix, 0, sparse.shape[0]), covers, sparse.shape[1])


class Coverage(Objective):
    """Choose the rows that cover the most items.

    f(S) is the total weight of the items that some row in S covers.

    Parameters
    ----------
    matrix : array, sparse array or DataFrame
        Element `e` covers item `j` where `matrix[e, j]` is not zero.
    weights : number, sequence, mapping or Series, optional
        What each item is worth, 1 by default. A mapping or a Series goes by the columns' labels.
    """

    submodular = True
    aim = Aim("rows", "the weight of the columns that they cover")

    def __init__(self, matrix: Any, weights: Any = None) -> None:
        labels, self._covers, self._items, self._unit = matrix if isinstance(matrix, Incidence) else _incidence(matrix)
        super().__init__(labels)
        self._weights = (
            None if weights is None else as_amounts(weights, "weights", labels_along(matrix, 1, self._items))
        )

    def _relative_weights(self) -> Floats:
        return self._once.get("weights", lambda: np.ones(self._items) if self._weights is None else self._weights)

    def _item_weights(self) -> Floats:
        return self._relative_weights() * self._unit

    def score(self, selected: Ints) -> float:
        covered = mark_covered(self._covers, selected, self._items)
        return float(np.count_nonzero(covered) * self._unit if self._weights is None else self._weights[covered].sum())

    def amounts(self) -> Floats:
        return np.array([self._unit]) if self._weights is None else self._weights

    def _singletons(self) -> Floats:
        return np.diff(self._covers.starts) * self._unit if self._weights is None else super()._singletons()

    def _covered_by(self) -> SetLists:
        """Return the elements that cover each item."""
        return self._once.get("covered_by", lambda: transpose(self._covers, self._items))

    def start(self) -> State:
        if self._weights is not None:
            return WeightedState(self._covers, self._weights)
        return EqualWeightsState(self._covers, self._items, self._unit)

    def start_revisiting(self) -> State:
        if self._weights is None and _LONG_LIST * self.n <= len(self._covers.members) <= _MOST_ENTRIES_COPIED:
            return ShrinkingState(self._covers, self._items, self._unit)
        return self.start()

    def start_scanning(self) -> State:
        # Running differences of unequal weights drift, which would break ties differently from lazy ROI.
        return CountingState(self._covers, self._covered_by(), self._unit) if self._weights is None else self.start()

    def start_editable(self) -> State:
        return EditableCoverageState(
            covers=self._covers,
            covered_by=self._covered_by(),
            unit=self._unit,
            weights=self._relative_weights(),
            gains=np.diff(self._covers.starts).astype(np.float64) if self._weights is None else self.singletons(),
        )

    def edit_work(self, selected: Ints) -> float:
        sizes = np.diff(self._covers.starts)
        size = float(sizes[selected].mean() if len(selected) else 0)
        # Each item that opens or closes is a step for all that cover it, and many items do not stay in the cache.
        opened = min(size, self._items / max(len(selected), 1))
        return 250 + size * (5 + 60 * (self._items > 100_000)) + opened * sizes.sum() / self._items

    def score_work(self, selected: Ints) -> float:
        return 8000 + self._items * (0.1 if self._weights is None else 4) + np.diff(self._covers.starts)[selected].sum()

    def among(self, elements: Ints) -> Objective:
        sizes, is_kept = np.diff(self._covers.starts), np.isin(np.arange(self.n), elements)
        if not 2 * sizes[elements].sum() <= len(self._covers.members) <= _MOST_ENTRIES_COPIED:
            return self
        smaller = copy.copy(self)
        smaller._covers = SetLists(starts_from_sizes(sizes * is_kept), self._covers.members[np.repeat(is_kept, sizes)])
        smaller._once = Once()
        return smaller

    def relax(self, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]) -> Relaxation:
        return relax_coverage(self._covers, self._item_weights(), instance, good_set(), is_over)

    def exact_method(self, instance: Instance, attempt: Attempt) -> ExactMethod | None:
        return integer_program(self._covers, self._item_weights(), instance, attempt)
