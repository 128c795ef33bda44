"""Bayesian A-optimal design: f(S) is the variance that measuring the rows in S removes."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..bounds.design import bound_design
from ..common import ceilings
from ..common.arrays import Floats, Ids, Ints, as_floats
from ..errors import InputError
from ..kernels.compiled import inline
from .priors import as_prior
from .protocol import Objective, Relaxation, State, add, gain

# Rows are updated in blocks that stay in the processor's cache.
_BLOCK = 512


class PosteriorState(NamedTuple):
    """Holds M⁻¹. A gain and an addition each take d² steps."""

    rows: Floats
    variance: float
    covariance: Floats
    z: Floats

    def gain(self, e: int) -> float:
        x, z = self.rows[e], self.z
        squared_norm = spread = 0.0
        for i in range(len(x)):
            total = 0.0
            for j in range(len(x)):
                total += self.covariance[i, j] * x[j]
            z[i] = total
            squared_norm += total * total
            spread += total * x[i]
        return squared_norm / (self.variance + spread)

    def add(self, e: int) -> None:
        gain(self, e)
        _add_outer_product(self.covariance, self.z, -1.0 / _denominator(self, e))


class TrackedState(NamedTuple):
    """Holds M⁻¹x and the gain of every row. A gain is a look-up; an addition takes n·d steps."""

    posterior: PosteriorState
    precision: Floats
    columns: Floats
    projected: Floats
    squared_norms: Floats
    denominators: Floats
    overlaps: Floats
    everything: Ids

    def gain(self, e: int) -> float:
        return self.squared_norms[e] / self.denominators[e]

    def add(self, e: int) -> None:
        add(self.posterior, e)
        _add_outer_product(self.precision, self.posterior.rows[e], 1.0 / self.posterior.variance)
        _update_rows(self, -1.0 / _denominator(self.posterior, e))

    def remove(self, e: int) -> None:
        # A rank-one downdate of M⁻¹ divides by a difference that cancels badly, so invert M afresh.
        _add_outer_product(self.precision, self.posterior.rows[e], -1.0 / self.posterior.variance)
        inverse = np.linalg.inv(self.precision)
        for i in range(len(inverse)):
            for j in range(len(inverse)):
                self.posterior.covariance[i, j] = inverse[i, j]
        gain(self.posterior, e)
        _update_rows(self, 1.0 / _denominator(self.posterior, e))

    def affected(self) -> Ids:
        return self.everything


@inline
def _denominator(f: PosteriorState, e: int) -> float:
    """σ² + xᵀz, for the z that the last gain left behind."""
    total = f.variance
    for j in range(len(f.z)):
        total += f.rows[e, j] * f.z[j]
    return total


@inline
def _add_outer_product(matrix: Floats, vector: Floats, factor: float) -> None:
    for i in range(len(vector)):
        for j in range(len(vector)):
            matrix[i, j] += vector[i] * vector[j] * factor


@inline
def _update_rows(f: TrackedState, factor: float) -> None:
    """Follow M⁻¹ ← M⁻¹ + factor·zzᵀ in every row."""
    z = f.posterior.z
    for first in range(0, len(f.squared_norms), _BLOCK):
        norms, denominators = f.squared_norms[first : first + _BLOCK], f.denominators[first : first + _BLOCK]
        overlaps = f.overlaps
        for i in range(len(norms)):
            overlaps[i] = norms[i] = 0.0
        for j in range(len(z)):
            column, weight = f.columns[j, first : first + _BLOCK], z[j]
            for i in range(len(norms)):
                overlaps[i] += column[i] * weight
        for j in range(len(z)):
            projected, weight = f.projected[j, first : first + _BLOCK], z[j] * factor
            for i in range(len(norms)):
                updated = projected[i] + overlaps[i] * weight
                projected[i] = updated
                norms[i] += updated * updated
        for i in range(len(norms)):
            denominators[i] += overlaps[i] * overlaps[i] * factor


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
        super().__init__(range(len(rows)))
        if standardize:
            _standardize(rows)
        self._rows = rows
        self._variance = 1 / rows.shape[1] if sigma is None else float(sigma) ** 2
        self._prior = as_prior(prior, rows.shape[1], seed)
        with np.errstate(over="ignore"):
            strength = np.linalg.norm(self._prior, 2) * np.einsum("ij,ij->i", rows, rows).max() / self._variance
        if not strength <= ceilings.SIGNAL_TO_NOISE:
            raise InputError(
                f"a row's prior variance is up to {strength:.2g} times σ², and beyond {ceilings.SIGNAL_TO_NOISE:g} "
                "rounding spoils the gains; raise `sigma`, or scale the prior or the data down"
            )

    def _value(self, selected: Ints) -> float:
        # From the rows' singular values, which rounding disturbs far less than it does the inverse of M.
        root = np.linalg.cholesky(self._prior)
        _, singular, directions = np.linalg.svd(self._rows[selected] @ root, full_matrices=False)
        return float(singular**2 / (self._variance + singular**2) @ np.square(directions @ root.T).sum(axis=1))

    def _start(self) -> State:
        return PosteriorState(self._rows, self._variance, self._prior.copy(), np.empty(len(self._prior)))

    def _start_editable(self) -> State:
        state = self._once.get("tracked", self._track)
        return state._replace(
            posterior=self._start(),
            overlaps=np.empty(_BLOCK),
            **{
                name: getattr(state, name).copy()
                for name in ("precision", "projected", "squared_norms", "denominators")
            },
        )

    _start_scanning = _start_editable

    def _track(self) -> TrackedState:
        columns = np.ascontiguousarray(self._rows.T)
        projected = self._prior @ columns
        return TrackedState(
            posterior=self._start(),
            precision=np.ascontiguousarray(np.linalg.inv(self._prior)),
            columns=columns,
            projected=projected,
            squared_norms=np.einsum("ji,ji->i", projected, projected),
            denominators=self._variance + np.einsum("ji,ji->i", projected, columns),
            overlaps=np.empty(_BLOCK),
            everything=np.arange(self.n, dtype=np.uint32),
        )

    def _relax(self, costs: Floats) -> Relaxation:
        return Relaxation(bound_design(self._rows / np.sqrt(self._variance), self._prior, self.singletons(), costs))
