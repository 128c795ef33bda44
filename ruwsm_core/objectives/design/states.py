"""The states of a design: the posterior alone, or with every row's gain kept current."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Floats, Ids
from ...kernels.compiled import inline
from ..protocol import add, gain

# Rows are updated in blocks that stay in the processor's cache.
BLOCK = 512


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
    for first in range(0, len(f.squared_norms), BLOCK):
        norms, denominators = f.squared_norms[first : first + BLOCK], f.denominators[first : first + BLOCK]
        overlaps = f.overlaps
        for i in range(len(norms)):
            overlaps[i] = norms[i] = 0.0
        for j in range(len(z)):
            column, weight = f.columns[j, first : first + BLOCK], z[j]
            for i in range(len(norms)):
                overlaps[i] += column[i] * weight
        for j in range(len(z)):
            projected, weight = f.projected[j, first : first + BLOCK], z[j] * factor
            for i in range(len(norms)):
                updated = projected[i] + overlaps[i] * weight
                projected[i] = updated
                norms[i] += updated * updated
        for i in range(len(norms)):
            denominators[i] += overlaps[i] * overlaps[i] * factor
