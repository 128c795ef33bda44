"""Bayesian A-optimal design: f(S) is the variance that measuring the rows in S removes."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats, Ints, as_floats
from ...data.from_python import Labelled, as_file, labelled
from ...data.options import Needs
from ...errors import InputError, counted, listed, warn
from ...instances.affected import Affected
from ...instances.instance import Instance
from ...instances.protocol import Objective, Relaxation, State
from ...instances.question import Aim
from .bound import bound_design
from .priors import aligned_with, as_prior
from .states import BLOCK, PosteriorState, TrackedState
from .whitened import Whitened

_AS_WRITTEN = "--no-standardize (`standardize` false)"
_CHANGING = ("precision", "projected", "squared_norms", "denominators", "overlaps", "tried", "tried_gains")


def _standardize(rows: Floats) -> None:
    constant = rows.min(axis=0) == rows.max(axis=0)
    # Scaled first, so that squares of very large or very small units stay in range.
    rows /= np.where(constant, 1.0, np.abs(rows).max(axis=0))
    rows -= np.where(constant, rows[0], rows.mean(axis=0))
    rows /= np.where(constant, 1.0, rows.std(axis=0))


def _assumed(given: Labelled, prior: Any, sigma: float | None, standardize: bool) -> Iterator[str]:
    values = given.values
    yield from given.matrix.assumed
    if standardize:
        is_constant = (values == values[0]).all(axis=0) & (values[0] != 0)
        zeroed = listed([repr(given.columns[j]) for j in np.flatnonzero(is_constant).tolist()])
        if (values[0, is_constant] == 1).any():
            warn(f"standardizing turns the constant column {zeroed} into zeros; {_AS_WRITTEN} keeps an intercept")
        if own := ["prior"] * (not isinstance(prior, str)) + ["sigma"] * (sigma is not None):
            advice = f"if you gave that in the data's own units, use {_AS_WRITTEN}"
            warn(f"the columns are standardized before your {' and '.join(own)} is applied; {advice}")
        yield f"the columns are standardized{f', which zeroes {zeroed}' * bool(zeroed)} (--no-standardize keeps them)"
    named = {"identity": "the identity", "random": "random"}.get(prior, prior) if isinstance(prior, str) else "yours"
    yield f"the prior is {named}, and the noise's standard deviation is {sigma or values.shape[1] ** -0.5:.3g}"


class AOptimalDesign(Objective):
    """Choose the measurements that remove the most uncertainty about the coefficients of a linear model.

    f(S) is the trace of the prior covariance less that of the posterior, once the rows in S are measured.

    Parameters
    ----------
    matrix : array, sparse array or DataFrame
        A row for each measurement. A DataFrame is read like a file: text and ids are no features.
    prior : "identity", "random" or matrix, default "identity"
        The coefficients' covariance, d × d for d features. A DataFrame goes by the features' names.
    sigma : float, optional
        The standard deviation of a measurement's noise, 1/√d by default.
    standardize : bool, default True
        Scale each column to mean 0 and standard deviation 1 first. This turns an intercept into zeros.
    seed : int, default 0
        For the random prior.
    keep : str or list of str, optional
        Columns to use as features although they look like ids or costs.
    """

    def __init__(
        self,
        matrix: Any,
        *,
        prior: Any = "identity",
        sigma: float | None = None,
        standardize: bool = True,
        seed: int = 0,
        keep: Any = None,
    ) -> None:
        given = labelled(matrix, Needs("matrix"), as_file("the matrix", keep))
        rows = as_floats(given.values, "the matrix")
        ceilings.check_matrix(*rows.shape)
        if not np.isfinite(rows).all():
            row, column = np.argwhere(~np.isfinite(rows))[0]
            raise InputError(f"the matrix holds {rows[row, column]} at [{row}, {column}]")
        if sigma is not None and not (isinstance(sigma, Real) and 1e-100 < sigma < 1e100):
            raise InputError(f"sigma must be a number between 1e-100 and 1e100, not {sigma!r}")
        super().__init__(given.rows)
        assumed = tuple(_assumed(given._replace(values=rows), prior, sigma, standardize))
        quantity = f"the variance removed from {counted(rows.shape[1], 'coefficient')}"
        self.aim = Aim(given.matrix.row_noun(), quantity, assumed=assumed, unused=given.matrix.unused)
        if standardize:
            _standardize(rows)
        variance = 1 / rows.shape[1] if sigma is None else float(sigma) ** 2
        # Scaling the rows and σ alike changes nothing, by a power of two not even the rounding.
        # It keeps squares in range.
        scale = 2.0 ** -round(math.log2(variance) / 2)
        with np.errstate(over="ignore"):
            self._rows, self._variance = np.multiply(rows, scale, out=rows), variance * scale * scale
        self._prior = as_prior(aligned_with(given.columns, prior), rows.shape[1], seed)
        with np.errstate(over="ignore"):
            strength = np.linalg.norm(self._prior, 2) * np.einsum("ij,ij->i", rows, rows).max() / self._variance
        if not strength <= ceilings.SIGNAL_TO_NOISE:
            raise InputError(
                f"a row's prior variance is up to {strength:.2g} times σ², and beyond {ceilings.SIGNAL_TO_NOISE:g} "
                "rounding spoils the gains; raise `sigma`, or scale the prior or the data down"
            )

    @cached_property
    def _whitened(self) -> Whitened:
        return Whitened(self._rows, self._variance, self._prior)

    def score(self, selected: Ints) -> float:
        return self._whitened.value(selected)

    def scores(self, sets: Ints) -> Floats:
        return self._whitened.values(sets)

    def rounding(self, elements: Ints) -> float:
        return self._whitened.rounding(elements)

    def edit_work(self, selected: Ints) -> float:
        n, d = self._rows.shape
        return 2000 + d**3 + 0.4 * n * d

    def score_work(self, selected: Ints) -> float:
        n, d = self._rows.shape
        return 2000 + 2 * max(len(selected), 1) * min(n, d) ** 2 + d * d / 2

    def start(self) -> State:
        return PosteriorState(self._rows, self._variance, self._prior.copy(), np.empty(len(self._prior)))

    def start_editable(self) -> State:
        state = self._once.get("tracked", self._track)
        return state._replace(
            posterior=self.start(),
            tried_posterior=self.start(),
            **{name: getattr(state, name).copy() for name in _CHANGING},
        )

    start_scanning = start_editable

    def _track(self) -> TrackedState:
        columns = np.ascontiguousarray(self._rows.T)
        projected = self._prior @ columns
        return TrackedState(
            posterior=self.start(),
            precision=np.ascontiguousarray(np.linalg.inv(self._prior)),
            columns=columns,
            projected=projected,
            squared_norms=np.einsum("ji,ji->i", projected, projected),
            denominators=self._variance + np.einsum("ji,ji->i", projected, columns),
            overlaps=np.empty(BLOCK),
            affected=Affected.everything(self.n),
            tried=np.array([-1]),
            tried_posterior=self.start(),
            tried_gains=np.empty(self.n),
        )

    def relax(self, instance: Instance, good_set: Callable[[], Ints], is_over: Callable[[], bool]) -> Relaxation:
        return Relaxation(bound_design(self._whitened, instance, good_set, is_over))
