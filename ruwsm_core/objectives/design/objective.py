"""Bayesian A-optimal design: f(S) is the variance that measuring the rows in S removes."""

import math
from collections.abc import Callable
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ...common import ceilings
from ...common.arrays import Floats, Ints, as_floats, labels_along
from ...errors import InputError, warn
from ...instances.affected import Affected
from ...instances.instance import Instance
from ...instances.protocol import Objective, Relaxation, State
from .bound import bound_design
from .priors import aligned_with, as_prior
from .states import BLOCK, PosteriorState, TrackedState
from .whitened import Whitened

_CHANGING = ("precision", "projected", "squared_norms", "denominators", "overlaps", "tried", "tried_gains")


def _standardize(rows: Floats) -> None:
    constant = rows.min(axis=0) == rows.max(axis=0)
    # Scaled first, so that squares of very large or very small units stay in range.
    rows /= np.where(constant, 1.0, np.abs(rows).max(axis=0))
    rows -= np.where(constant, rows[0], rows.mean(axis=0))
    rows /= np.where(constant, 1.0, rows.std(axis=0))


class AOptimalDesign(Objective):
    """Each row of `matrix` is a measurement with noise of standard deviation `sigma` (1/√d by default).

    `prior` is "identity", "random" (drawn from `seed`) or a d × d covariance matrix.
    """

    def __init__(
        self,
        matrix: Any,
        *,
        prior: Any = "identity",
        sigma: float | None = None,
        standardize: bool = True,
        seed: int = 0,
    ) -> None:
        rows = as_floats(matrix.toarray() if hasattr(matrix, "toarray") else matrix, "the matrix")
        if rows.ndim != 2 or not rows.size:
            raise InputError(f"the matrix must have rows and columns, but has shape {rows.shape}")
        ceilings.check_matrix(*rows.shape)
        if not np.isfinite(rows).all():
            row, column = np.argwhere(~np.isfinite(rows))[0]
            raise InputError(f"the matrix holds {rows[row, column]} at [{row}, {column}]")
        if sigma is not None and not (isinstance(sigma, Real) and 1e-100 < sigma < 1e100):
            raise InputError(f"sigma must be a number between 1e-100 and 1e100, not {sigma!r}")
        super().__init__(labels_along(matrix, 0, len(rows)))
        for name in getattr(matrix, "columns", ()):
            if str(name).lower() in ("cost", "price"):
                warn(f"the column {name!r} is used as a feature; if it holds the costs, leave it out of the matrix")
        if standardize:
            _standardize(rows)
        variance = 1 / rows.shape[1] if sigma is None else float(sigma) ** 2
        # Scaling the rows and σ alike changes nothing, by a power of two not even the rounding.
        # It keeps squares in range.
        scale = 2.0 ** -round(math.log2(variance) / 2)
        with np.errstate(over="ignore"):
            self._rows, self._variance = np.multiply(rows, scale, out=rows), variance * scale * scale
        self._prior = as_prior(aligned_with(matrix, prior), rows.shape[1], seed)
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
