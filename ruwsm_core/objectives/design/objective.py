"""Optimal design: f(S) is what measuring the rows in S tells about the coefficients of a linear model."""

import copy
import functools
import math
from collections.abc import Callable, Iterator
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats, FrameLabels, Ints, as_floats
from ...common.concurrency import Once
from ...common.defaults import Usual, UsualFlag, UsualText
from ...data.from_python import Labelled, as_file, labelled
from ...errors import InputError, counted, listed, warn
from ...instances.instance import Instance
from ...instances.protocol import Attempt, ExactMethod, Kick, Objective, Relaxation
from ...instances.question import Aim
from ...model.state import State
from ._states import EditableDesignState, PosteriorState, ProjectedRows
from .bound import Planes, bound_design, concave_bound
from .branching import branch_and_bound
from .cheapest_first import cheapest_first, work_of_a_child
from .classical import Determinant, Trace
from .exchange import exchanges
from .factors import without_offsets
from .fields import rows_and_prior
from .formula_rounding import UNVERIFIED_DIGITS
from .measures import DesignMeasure, Efficiency, Settings, VarianceRemoved
from .model_matrix import ModelMatrix, build_model_matrix
from .priors import aligned_with, as_prior
from .runs import Runs
from .terms import A_VALUE, D_VALUE, needs_of, with_defaults
from .whitened import Informative, Whitened

_AS_WRITTEN = "--no-standardize (`standardize` false)"
_MOST_WORK_FOR_A_NODE = 5e8


def _standardize(given: Labelled) -> Floats:
    """Return the columns scaled to mean 0 and standard deviation 1. A constant one becomes zeros."""
    rows = without_offsets(given)
    constant = rows.min(axis=0) == rows.max(axis=0)
    # Scaled first, so that squares of very large or very small units stay in range.
    rows /= np.where(constant, 1.0, np.abs(rows).max(axis=0))
    rows -= np.where(constant, rows[0], rows.mean(axis=0))
    rows /= np.where(constant, 1.0, rows.std(axis=0))
    return rows


def _standardizing(given: Labelled, own: list[str]) -> str:
    """`own` names the options whose units that may upset."""
    values = given.values
    is_constant = (values == values[0]).all(axis=0) & (values[0] != 0)
    zeroed = listed([repr(given.columns[j]) for j in np.flatnonzero(is_constant).tolist()])
    if (values[0, is_constant] == 1).any():
        warn(f"standardizing turns the constant column {zeroed} into zeros; {_AS_WRITTEN} keeps an intercept")
    if own:
        advice = f"if you gave that in the data's own units, use {_AS_WRITTEN}"
        warn(f"the columns are standardized before your {' and '.join(own)} is applied; {advice}")
    return f"the columns are standardized{f', which zeroes {zeroed}' * bool(zeroed)} (--no-standardize keeps them)"


def _describe_model(model: ModelMatrix) -> list[str]:
    """Return the question's clauses about a formula."""
    clauses = [f"the model's terms are {listed(model.terms, 12)}"]
    if model.unverified:
        assumption = f"{listed(model.unverified)} is computed to {UNVERIFIED_DIGITS} digits"
        clauses.append(f"the bound assumes that {assumption}, since the rounding of such code cannot be checked")
    return clauses


def _finite(given: Labelled) -> Labelled:
    values = as_floats(given.values, "the matrix")
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(f"the matrix holds {values[row, column]} at [{row}, {column}]")
    return given._replace(values=values)


class Design(Objective):
    """Parameters
    ----------
    matrix : array, sparse array or DataFrame
        A row for each candidate run, or what `table` says. A DataFrame is read like a file: ids are no features, and
        nor is text, unless there is a `formula`.
    prior : "identity", "random", "none" or matrix
        The coefficients' covariance, d × d for d terms. A DataFrame goes by the terms' names. The default is "none"
        with a formula, and else "identity". With "none", costs count only against the budget.
    sigma : float, optional
        The standard deviation of a measurement's noise, where there is a prior.
    standardize : bool, optional
        Scale each column to mean 0 and standard deviation 1 first. This turns an intercept into zeros.
    seed : int, default 0
        For the random prior.
    keep : str or list of str, optional
        Columns to use as features although they look like ids or costs.
    formula : str, optional
        The model: "linear", "interactions", "quadratic", or a formula such as "a + b + a:b", which is run as code.
    categories : str or list of str, optional
        Numeric columns that the formula should take as categories.
    replicates : int, default 1
        How often each row may be run. A result's `selected` then repeats it, and so may `include`.
    table : {"candidates", "snapshots", "covariance"}, default "candidates"
        With "snapshots" (a row for each time) or "covariance", the elements are the columns: sites for sensors.
    """

    _by_determinant: ClassVar[bool]
    measure: DesignMeasure = DesignMeasure()
    _criterion: Any
    """`Whitened` where there is a prior, and else `Classical`."""
    _copies = 1
    """Element e stands for row e // this."""

    def __init__(
        self,
        matrix: Any,
        *,
        prior: Any = UsualText("identity"),
        sigma: float | None = None,
        standardize: Any = UsualFlag(False),
        seed: int = 0,
        keep: Any = None,
        formula: str | None = None,
        categories: Any = None,
        replicates: int = 1,
        table: str = "candidates",
    ) -> None:
        prior = "none" if prior is None else None if isinstance(prior, Usual) else prior
        standardize = None if isinstance(standardize, Usual) else bool(standardize)
        options = {"prior": prior, "sigma": sigma, "standardize": standardize, "formula": formula, "table": table}
        options = with_defaults(
            options | {"categories": categories, "replicates": replicates}, not self._by_determinant
        )
        if sigma is not None and not (isinstance(sigma, Real) and 1e-100 < sigma < 1e100):
            raise InputError(f"sigma must be a number between 1e-100 and 1e100, not {sigma!r}")
        needs = needs_of(table, formula, as_file("the matrix", categories).options.keep)
        given = _finite(labelled(matrix, needs, as_file("the matrix", keep)))
        super().__init__(given.columns if needs.sites_are_columns else given.rows)
        self.replicates = int(replicates or 1)
        repeats = (f"each may be chosen up to {self.replicates:,} times",) * (self.replicates > 1)
        aim = self._of_field(given, table, sigma) if needs.sites_are_columns else self._of_runs(given, seed, options)
        self.aim = aim._replace(
            assumed=(*given.matrix.assumed, *repeats, *aim.assumed), unused=(*given.matrix.unused, *aim.unused)
        )
        self.submodular = self._by_determinant and self.has_profit

    def _of_field(self, given: Labelled, table: str, sigma: float | None) -> Aim:
        noise = self._believe(*rows_and_prior(given, table), sigma)
        if sigma is None and (np.square(self._rows) @ self._prior.diagonal()).max() < self._variance:
            warn(f"by default {noise}, which is more than any site varies; give `sigma` (--sigma) in the data's units")
        self.measure = VarianceRemoved(Whitened(self._rows, self._variance, self._prior))
        source = f"that of {counted(len(given.values), 'snapshot')}" if table == "snapshots" else "given"
        quantity = "the information gained about" if self._by_determinant else "the variance removed from"
        return Aim("sites", f"{quantity} the field", assumed=(f"its covariance is {source}, and {noise}",))

    def _of_runs(self, given: Labelled, seed: int, options: dict[str, Any]) -> Aim:
        """Set up a design whose elements are the table's rows, and return its description."""
        prior = options["prior"]
        formula = options["formula"]
        ceilings.check_matrix(*given.values.shape)
        self.has_profit = not (isinstance(prior, str) and prior == "none")

        assumed = []
        if options["standardize"]:
            own = ["prior"] * (not isinstance(prior, str)) + ["sigma"] * (options["sigma"] is not None)
            assumed.append(_standardizing(given, own))
        model = None
        unused: tuple[str, ...] = ()
        if formula:
            # A prior speaks of the user's own terms, so only a design without one can be centred.
            model = build_model_matrix(given, formula, may_centre=not self.has_profit)
            assumed += _describe_model(model)
            unused = tuple(str(name) for j, name in enumerate(given.columns) if j not in model.factors)

        if self.has_profit:
            quantity, clauses = self._set_up_bayesian(given, model, seed, options)
        else:
            quantity, clauses = self._set_up_classical(given, model, options["standardize"])
        is_minimized = not self.has_profit and not self._by_determinant
        return Aim(given.matrix.row_noun(), quantity, is_minimized, (*assumed, *clauses), unused)

    def _set_up_bayesian(
        self, given: Labelled, model: ModelMatrix | None, seed: int, options: dict[str, Any]
    ) -> tuple[str, list[str]]:
        """Set the criterion of a design with a prior. Return the name of f, and clauses for the question."""
        if model:
            rows = model.values.high
            errors = model.values.error
            prior = aligned_with(FrameLabels(model.terms), options["prior"])
            self.measure = Settings(given, model.factors)
        else:
            rows = _standardize(given) if options["standardize"] else given.values.copy()
            errors = None
            prior = aligned_with(given.columns, options["prior"])
        noise = self._believe(rows, as_prior(prior, rows.shape[1], seed), options["sigma"], errors)

        name = options["prior"] if isinstance(options["prior"], str) else "yours"
        if name == "identity":
            name = "the identity"
        quantity = "the information gained about" if self._by_determinant else "the variance removed from"
        return f"{quantity} {counted(rows.shape[1], 'coefficient')}", [f"the prior is {name}, and {noise}"]

    def _set_up_classical(self, given: Labelled, model: ModelMatrix | None, standardize: bool) -> tuple[str, list[str]]:
        """Set the criterion of a design without a prior. Return the name of f, and clauses for the question."""
        clauses = []
        if model is None:
            columns = given._replace(values=_standardize(given), is_from_file=False) if standardize else given
            model = build_model_matrix(columns, formula=None)
            clauses.append("the columns are the terms, and no intercept is added (--formula linear adds one)")
        if self._by_determinant:
            self._criterion = Determinant(model)
            self.measure = Efficiency(given, model.factors, D_VALUE, self._criterion)
            return f"the D-value, det(XᵀX)^(1/{len(model.terms)})", clauses
        self._criterion = Trace(model)
        self.measure = Efficiency(given, model.factors, A_VALUE, self._criterion)
        return "the A-value, tr (XᵀX)⁻¹", clauses

    def _believe(self, rows: Floats, prior: Floats, sigma: float | None, errors: Floats | None = None) -> str:
        """Set the prior and the noise, and return a clause on the noise. The rows are scaled in place, and kept."""
        by_default = 1.0 if self._by_determinant else 1 / rows.shape[1]
        variance = by_default if sigma is None else float(sigma) ** 2
        # Scaling the rows and σ alike changes nothing, by a power of two not even the rounding.
        # It keeps squares in range.
        scale = 2.0 ** -round(math.log2(variance) / 2)
        with np.errstate(over="ignore"):
            self._rows = np.ascontiguousarray(np.multiply(rows, scale, out=rows))
            self._variance = variance * scale * scale
            strength = np.linalg.norm(prior, 2) * np.einsum("ij,ij->i", rows, rows).max() / self._variance
        if not strength <= ceilings.SIGNAL_TO_NOISE:
            raise InputError(
                f"a row's prior variance is up to {strength:.2g} times σ², and beyond {ceilings.SIGNAL_TO_NOISE:g} "
                "rounding spoils the gains; raise `sigma`, or scale the prior or the data down"
            )
        self._prior = prior
        criterion = Informative if self._by_determinant else Whitened
        self._criterion = criterion(rows, self._variance, prior, None if errors is None else errors * scale)
        return f"the noise's standard deviation is {variance**0.5:.3g}"

    def of_copies(self, count: int) -> Objective:
        ceilings.check_cells(self.n * count * (self._rows.shape[1] if self.has_profit else 20), " with `replicates`")
        copied = copy.copy(self)
        copied.n, copied.replicates, copied._copies, copied._once = self.n * count, 1, count, Once()
        copied.labels = range(copied.n)
        if self.has_profit:
            copied._rows = np.repeat(self._rows, count, axis=0)
        return copied

    def score(self, selected: Ints) -> float:
        return self._criterion.value(selected // self._copies)

    def scores(self, sets: Ints) -> Floats:
        return self._criterion.values(sets // self._copies) if self.has_profit else super().scores(sets)

    def rounding(self, elements: Ints) -> float:
        return self._criterion.rounding(elements // self._copies)

    def _singletons(self) -> Floats:
        return super()._singletons() if self.has_profit else self.scores(np.arange(self.n)[:, None])

    def edit_work(self, selected: Ints) -> float:
        n, d = self._rows.shape
        return 2000 + d**3 + 0.4 * n * d

    def score_work(self, selected: Ints) -> float:
        n, d = self._rows.shape
        return (2000 + 2 * max(len(selected), 1) * min(n, d) ** 2 + d * d / 2) * (3 if self._by_determinant else 1)

    def _check_has_gains(self) -> None:
        if not self.has_profit:
            raise InputError(
                "a design without a prior has no gains to follow; use `refine` or `exact`, or give a `prior`"
            )

    def start(self) -> State:
        self._check_has_gains()
        return PosteriorState(self._rows, self._variance, self._prior, self._by_determinant)

    def start_editable(self) -> State:
        self._check_has_gains()
        projected = self._once.get("projected", lambda: ProjectedRows(self._rows, self._variance, self._prior))
        return EditableDesignState(self._rows, self._variance, self._prior, self._by_determinant, projected)

    start_scanning = start_editable

    def relax(self, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]) -> Relaxation:
        if not len((runs := Runs(instance, self._copies)).rows):
            return Relaxation(0.0)
        if self.has_profit:
            return Relaxation(bound_design(self._criterion, runs, good_set, is_over))
        bound, shares = concave_bound(self._criterion, runs, is_over)
        return Relaxation(bound, runs.drawn(shares, np.random.default_rng(0)))

    def own_search(self, instance: Instance, preferred: Ints, seed: int, is_over: Callable[[], bool]) -> Iterator[Kick]:
        return exchanges(self._criterion, Runs(instance, self._copies), preferred, seed, is_over)

    def exact_method(self, instance: Instance, attempt: Attempt) -> ExactMethod | None:
        design, n = self._criterion, len(instance.candidates)
        if n and (type(design) is not Whitened or self._copies > 1):
            runs = Runs(instance, self._copies)
            return lambda known: branch_and_bound(Planes(design, runs), runs, known, attempt)
        # For the variance removed the planes are too loose, unless they spare the copies.
        is_few = math.comb(n, min(instance.most_picks, n // 2, 20)) <= ceilings.ENUMERATED_SETS
        if is_few or design.is_isotropic or not instance.costs.any():
            return None
        is_affordable = n * work_of_a_child(len(design.root)) <= min(attempt.work / 4, _MOST_WORK_FOR_A_NODE)
        return (lambda known: cheapest_first(design, instance, known, attempt)) if is_affordable else None

    def details(self, instance: Instance, selected: Ints, bound: float | None) -> dict[str, Any]:
        return self.measure.details(selected, bound)


class AOptimalDesign(Design):
    __doc__ = f"""Choose the runs or sensors that leave the least variance in the coefficients of a linear model.

    With a prior, f(S) is the trace of the prior covariance less that of the posterior; `sigma` is 1/√d by default, and
    columns are standardized unless there is a formula. Without one, the least A-value, tr (XᵀX)⁻¹, is sought.

    {Design.__doc__}"""
    _by_determinant = False
    __init__ = functools.partialmethod(Design.__init__, standardize=UsualFlag(True))  # type: ignore[assignment]


class DOptimalDesign(Design):
    __doc__ = f"""Choose the runs or sensors that tell the most about the coefficients of a linear model.

    With a prior, f(S) is the information gained, in nats, and is submodular; `sigma` is 1 by default, and columns are
    not standardized. Without one, the highest D-value, det(XᵀX)^(1/p), is sought.

    {Design.__doc__}"""
    _by_determinant = True
