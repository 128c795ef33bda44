"""The states of a design: the posterior alone, or with every row's gain kept current."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...common.arrays import Floats, Ints
from ...instances.affected import Affected
from ...instances.protocol import add, gain
from ...kernels.compiled import allocating, helper, inline

# Rows are updated in blocks that stay in the processor's cache.
BLOCK = 512


class PosteriorState(NamedTuple):
    """Holds M⁻¹. A gain and an addition each take d² steps."""

    rows: Floats
    variance: float
    covariance: Floats
    z: Floats
    by_determinant: bool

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
        if self.by_determinant:
            return math.log1p(spread / self.variance) / 2
        return squared_norm / (self.variance + spread)

    def add(self, e: int) -> None:
        gain(self, e)
        _add_outer_product(self.covariance, self.z, -1.0 / _denominator(self, e))


class TrackedState(NamedTuple):
    """Holds M⁻¹x and the gain of every row. A gain is a look-up; an addition takes n·d steps.

    Local search mostly puts a removed row straight back, so a removal is only tried out until another edit follows.
    """

    posterior: PosteriorState
    precision: Floats
    columns: Floats
    projected: Floats
    squared_norms: Floats
    denominators: Floats
    overlaps: Floats
    affected: Affected
    tried: Ints
    """The row whose removal is being tried, or −1."""
    tried_posterior: PosteriorState
    tried_gains: Floats
    """For the determinant, the denominators instead."""

    def gain(self, e: int) -> float:
        if self.posterior.by_determinant:
            denominator = self.tried_gains[e] if self.tried[0] >= 0 else self.denominators[e]
            return math.log(max(denominator / self.posterior.variance, 1.0)) / 2
        return self.tried_gains[e] if self.tried[0] >= 0 else self.squared_norms[e] / self.denominators[e]

    def add(self, e: int) -> None:
        if self.tried[0] != e:
            _settle_removal(self)
            add(self.posterior, e)
            _add_outer_product(self.precision, self.posterior.rows[e], 1.0 / self.posterior.variance)
            _update_rows(self, self.posterior.z, -1.0 / _denominator(self.posterior, e))
        self.tried[0] = -1

    def remove(self, e: int) -> None:
        """With z = M⁻¹x after the removal, each row y has M⁻¹y grow by z·(z·y)/(σ² + x·z). One pass reads the rows."""
        _settle_removal(self)
        self.tried[0] = e
        after, z, old_z = self.tried_posterior, self.tried_posterior.z, self.posterior.z
        _invert_without(self.precision, after.rows[e], after.variance, after.covariance)
        gain(after, e)
        factor, squared_norm = 1.0 / _denominator(after, e), 0.0
        for i in range(len(z)):
            squared_norm += z[i] * z[i]
            old_z[i] = 0.0
            for j in range(len(z)):
                old_z[i] += self.posterior.covariance[i, j] * z[j]
        for first in range(0, len(self.tried_gains), BLOCK):
            gains, overlaps = self.tried_gains[first : first + BLOCK], self.overlaps
            norms, denominators = self.squared_norms[first : first + BLOCK], self.denominators[first : first + BLOCK]
            for i in range(len(gains)):
                overlaps[i] = gains[i] = 0.0
            for j in range(len(z)):
                column, weight, old_weight = self.columns[j, first : first + BLOCK], z[j], old_z[j]
                for i in range(len(gains)):
                    overlaps[i] += column[i] * weight
                    gains[i] += column[i] * old_weight
            for i in range(len(gains)):
                step = overlaps[i] * factor
                norm, denominator = (
                    norms[i] + step * (2 * gains[i] + step * squared_norm),
                    denominators[i] + step * overlaps[i],
                )
                gains[i] = denominator if after.by_determinant else norm / denominator


@helper
def _settle_removal(f: TrackedState) -> None:
    e = f.tried[0]
    if e >= 0:
        _add_outer_product(f.precision, f.posterior.rows[e], -1.0 / f.posterior.variance)
        _copy(f.tried_posterior.covariance, f.posterior.covariance)
        _update_rows(f, f.tried_posterior.z, 1.0 / _denominator(f.tried_posterior, e))


@allocating
def _invert_without(precision: Floats, row: Floats, variance: float, out: Floats) -> None:
    """A rank-one downdate of M⁻¹ divides by a difference that cancels badly, so M is inverted afresh."""
    _copy(precision, out)
    _add_outer_product(out, row, -1.0 / variance)
    try:
        _copy(np.linalg.inv(out), out)
    except Exception:  # Singular by rounding. The gains then mislead the search, which scores its sets afresh.
        out[:] = 0.0


@inline
def _copy(source: Any, target: Floats) -> None:
    for i in range(len(source)):
        for j in range(len(source)):
            target[i, j] = source[i, j]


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


@helper
def _update_rows(f: TrackedState, z: Floats, factor: float) -> None:
    """Follow M⁻¹ ← M⁻¹ + factor·zzᵀ in every row."""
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
