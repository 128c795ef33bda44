"""Best subset regression: f(S) is the R² of the least-squares fit of a target on the columns S and an intercept."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats, Ints, as_amounts, as_floats, labels_along
from ...data.from_python import Labelled, as_file, labelled
from ...data.options import Needs
from ...errors import InputError, counted
from ...instances.instance import Instance
from ...instances.protocol import Attempt, ExactMethod, Objective, Proof, Relaxation, State
from ...instances.question import Aim
from .bound import relax_regression
from .branch_and_bound import branch_and_bound
from .condensed import condense
from .fits import accurate_value, fit_each, highest_true_value
from .root import fit_all, root_of
from .states import FitState


def _as_numbers(values: Any, what: str) -> Floats:
    """An array of floats is not copied."""
    if getattr(getattr(values, "dtype", None), "kind", "f") in "cmM":
        raise InputError(f"{what} must be real numbers, not {values.dtype}")
    return values if type(values) is np.ndarray and values.dtype == np.float64 else as_floats(values, what)


def _as_target(y: Any, table: Any, rows: int) -> Floats:
    target = _as_numbers(y, "y")
    if target.shape not in ((rows,), (rows, 1)):
        raise InputError(f"y must hold {rows:,} numbers, one for each row of X, but has shape {target.shape}")
    if hasattr(table, "iloc") and hasattr(y, "iloc") and not y.index.equals(table.index):
        import pandas as pd

        places = as_amounts(pd.Series(np.arange(rows), y.index), "y", labels_along(table, 0, rows))
        target = target[places.astype(np.int64)]
    return target.reshape(rows)


def _in_place(given: Labelled, frame: Any) -> tuple[Floats, tuple[int, ...]]:
    """A DataFrame's unused columns stay as zeros, so that an element's index is its column's position."""
    if not given.matrix.unused:
        return given.values, ()
    columns = np.zeros(frame.shape)
    columns[:, given.places] = given.values
    return columns, tuple(np.setdiff1d(np.arange(frame.shape[1]), given.places).tolist())


class Regression(Objective):
    """Choose the columns that best predict a target.

    f(S) is the in-sample R² of the least-squares fit of `y` on the columns S and an intercept.

    Parameters
    ----------
    X : array, sparse array or DataFrame
        A column for each element. A DataFrame is read like a file: text and ids are never chosen.
    y : sequence or Series
        The target. A Series is matched to a DataFrame's rows by label.
    keep : str or list of str, optional
        Columns that may be chosen although they look like ids.
    """

    def __init__(self, X: Any, y: Any, *, keep: Any = None) -> None:
        given = labelled(X, Needs("matrix", needs_target=True), as_file("X", keep))
        is_frame = hasattr(X, "iloc")
        columns, idle = _in_place(given, X) if is_frame else (_as_numbers(given.values, "X"), ())
        ceilings.check_matrix(*columns.shape)
        super().__init__(labels_along(X, 1, columns.shape[1]) if is_frame else given.columns)
        name = given.matrix.titles.get("target") or getattr(y, "name", None) or "the target"
        quantity = f"the R² of a linear fit of {name} on {counted(len(columns), 'row')}"
        self.aim = Aim("columns", quantity, False, given.matrix.assumed, given.matrix.unused, idle)
        target = _as_target(y, X, len(columns))
        lows, highs = np.append(columns.min(axis=0), target.min()), np.append(columns.max(axis=0), target.max())
        magnitudes = np.maximum(-lows, highs)
        if not np.isfinite(magnitudes).all():
            j = int(np.isfinite(magnitudes).argmin())
            name, values = ("y", target) if j == self.n else (f"column {self.labels[j]!r} of X", columns[:, j])
            row = int(np.isfinite(values).argmin())
            place = labels_along(X, 0, len(columns))[row]
            raise InputError(f"{name} holds {values[row]} in row {place!r}; fill it in, or leave the row out")
        if lows[-1] == highs[-1]:
            raise InputError(f"the target is {target[0]:g} in every row, so there is nothing to explain")
        self._table = condense(columns, target, magnitudes)

    def score(self, selected: Ints) -> float:
        return accurate_value(self._table, selected)

    def scores(self, sets: Ints) -> Floats:
        return fit_each(self._table.for_kernels(), np.ascontiguousarray(sets))[0]

    def rounding(self, elements: Ints) -> float:
        return highest_true_value(self._table.for_kernels(), 0.0, fit_all(self._table, elements[:0], elements).reach)

    def edit_work(self, selected: Ints) -> float:
        # Most edits try a removal out. The larger the set, the fewer are a pass over the table.
        size = len(selected)
        return 50 + size * (10 + 0.1 * self.n) + (0.02 + 0.9 / (size + 3)) * self._table.matrix.size

    def start(self) -> State:
        return FitState.empty(self._table.matrix)

    start_editable = start

    def relax(self, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]) -> Relaxation:
        return relax_regression(self._table.for_kernels(), instance, good_set, is_over)

    def exact_method(self, instance: Instance, attempt: Attempt) -> ExactMethod | None:
        def found(selected: Ints) -> None:
            attempt.tell(Proof(selected, math.inf))

        def search(known: Ints) -> Proof:
            root = root_of(self._table, instance)
            return branch_and_bound(self._table, root, instance, known, attempt.is_over, attempt.work, found)

        # The root alone takes work of about the cube of its width, and so does each of the first branchings.
        return search if 100 * len(instance.candidates) ** 3 <= attempt.work else None
