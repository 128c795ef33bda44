"""Best subset regression: f(S) is the R² of the least-squares fit of a target on the columns S and an intercept."""

import copy
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats, Ints, as_seed
from ...common.concurrency import Once
from ...errors import InputError, counted, listed, warn
from ...instances.instance import Instance
from ...instances.protocol import Attempt, ExactMethod, Objective, Proof, Relaxation
from ...instances.question import Aim
from ...model.state import State
from ._fits import fit_each, highest_true_value
from ._states import RegressionState
from .bound import relax_regression
from .branch_and_bound import branch_and_bound
from .coding import Coding
from .condensed import condense
from .fits import accurate_value
from .inputs import as_table, as_target, check_is_complete, magnitudes_of
from .model import LinearFit, Model
from .root import fit_all, root_of, width_of


class Regression(Objective):
    """Choose the columns that best predict a target.

    f(S) is the in-sample R² of the least-squares fit of `y` on the columns S and an intercept. A result's
    `details["coefficients"]` is that fit.

    Parameters
    ----------
    X : array, sparse array or DataFrame
        A column for each element. A DataFrame is read like a file: a column of text, yes/no or categories is one
        element with all its levels, and ids, names and dates are never chosen.
    y : sequence or Series
        The target: numbers, or two words that are read as 0 and 1. A Series is matched to a DataFrame's rows by label.
    keep : str or list of str, optional
        Columns to take as numbers although they look like ids, or are categories.
    categories : label or list of labels, optional
        Further columns to take as categories.
    folds : int, optional
        Adds `details["cv_r2"]` to a result: R² on held-out rows, with the whole selection redone in each fold.
        The folds share half of a run's time limit.
    seed : int, default 0
        Deals the rows into the folds.
    """

    measure = LinearFit()

    def __init__(
        self, X: Any, y: Any, *, keep: Any = None, categories: Any = None, folds: int | None = None, seed: int = 0
    ) -> None:
        given = as_table(X, keep, categories)
        values, matrix = given.values, given.matrix
        ceilings.check_matrix(*values.shape)
        super().__init__(given.columns)
        target, words = as_target(y, X, len(values))
        check_is_complete(given, target, magnitudes := magnitudes_of(values, target))
        if target.min() == target.max():
            raise InputError(f"the target is {target[0]:g} in every row, so there is nothing to explain")
        if folds is not None and not (isinstance(folds, int | np.integer) and 2 <= folds <= len(target)):
            raise InputError(f"`folds` must be a whole number from 2 to the {len(target):,} rows, not {folds!r}")
        self.folds = int(folds or 0)
        self._seed = as_seed(seed)
        self._words = [given.places[j] for j in matrix.words]
        self._coding, self._target = Coding(values, matrix.levels, given.places, self.n), target
        advice = "leave out a category that has many levels"
        ceilings.check(len(self._coding.sources), 2 * ceilings.COLUMNS, "numeric columns and levels", advice)
        self._table = condense(self._coding, target, magnitudes)

        name = matrix.titles.get("target") or getattr(y, "name", None) or "the target"
        quantity, assumed = f"the R² of a linear fit of {name} on {counted(len(values), 'row')}", matrix.assumed
        if words:
            assumed += (f"the target is 1 for {words[1]} and 0 for {words[0]}, and the fit is linear, not logistic",)
        if categorical := [self.labels[given.places[j]] for j in matrix.levels]:
            assumed += (f"a category counts as one column, with all its levels: {listed(categorical)}",)
        idle = tuple(np.setdiff1d(np.arange(self.n), given.places).tolist())
        self.aim = Aim("columns", quantity, False, assumed, matrix.unused, idle)

    def priced(self, costs: Any) -> tuple[Objective, Any]:
        if not hasattr(costs, "keys") or len(costs) >= self.n:
            return self, costs
        f, unpriced = copy.copy(self), [e for e in self._words if self.labels[e] not in costs]
        if names := [str(self.labels[e]) for e in unpriced]:
            warn(f"text without a cost is not used: {listed(names)}; price it to use its levels")
            f.aim = f.aim._replace(idle=(*f.aim.idle, *unpriced), unused=(*f.aim.unused, *names))
        return f, {f.labels[e]: 0 for e in f.aim.idle} | dict(costs)

    def score(self, selected: Ints) -> float:
        return accurate_value(self._table, selected)

    def scores(self, sets: Ints) -> Floats:
        return fit_each(self._table, sets)[0]

    def rounding(self, elements: Ints) -> float:
        return highest_true_value(self._table, 0.0, fit_all(self._table, elements[:0], elements).reach)

    def edit_work(self, selected: Ints) -> float:
        # Most edits try a removal out. The larger the set, the fewer are a pass over the table.
        matrix, widths, size = self._table.matrix, np.diff(self._table.starts), width_of(self._table, selected)
        for_a_column = 50 + size * (10 + 0.1 * widths.sum()) + (0.02 + 0.9 / (size + 3)) * matrix.size
        # A category goes back in by a pass for each further level, and its gain is a small fit.
        further, wide = max(size / max(len(selected), 1) - 1, 0), widths[widths > 1]
        return float(for_a_column + further * 0.5 * matrix.size + len(matrix) * (wide * (10 + 0.2 * wide)).sum())

    def start(self) -> State:
        return RegressionState(self._table)

    start_editable = start

    def relax(self, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]) -> Relaxation:
        return relax_regression(self._table, instance, good_set, is_over)

    def exact_method(self, instance: Instance, attempt: Attempt) -> ExactMethod | None:
        def found(selected: Ints) -> None:
            attempt.tell(Proof(selected, math.inf))

        def search(known: Ints) -> Proof:
            root = root_of(self._table, instance)
            return branch_and_bound(self._table, root, instance, known, attempt.is_over, attempt.work, found)

        # The root alone takes work of about the cube of its width, and so does each of the first branchings.
        candidates = instance.candidates
        return search if 100 * len(candidates) * width_of(self._table, candidates) ** 2 <= attempt.work else None

    def details(self, instance: Instance, selected: Ints, bound: float | None) -> dict[str, Any]:
        return {"coefficients": Model.of(self._table, selected).coefficients(self.labels)}

    def _on_rows(self, rows: Ints) -> "Regression":
        f, values = copy.copy(self), self._coding.values[rows]
        f._coding, f._target = Coding(values, self._coding.levels, self._coding.elements, self.n), self._target[rows]
        f._table = condense(f._coding, f._target, magnitudes_of(values, f._target))
        f._once = Once()
        f.folds = 0
        return f

    def held_out(self, select: Callable[[Objective], Ints]) -> dict[str, Any]:
        target, predicted = self._target, np.empty(len(self._target))
        folds = np.random.default_rng(self._seed).permutation(len(target)) % self.folds
        for fold in range(self.folds):
            f, is_held = self._on_rows(np.flatnonzero(folds != fold)), folds == fold
            selected = select(f) if np.ptp(f._target) else np.empty(0, np.int64)
            predicted[is_held] = Model.of(f._table, selected).predict(self._coding.values[is_held])
        scale = np.abs(target).max()
        errors = np.square((target - predicted) / scale).mean()
        return {"cv_r2": float(1 - errors / np.var(target / scale)), "folds": self.folds}
