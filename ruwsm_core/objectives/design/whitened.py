"""A design in coordinates where the prior is the identity and the noise is 1. All that is proven is computed here.

With Σ = L·Lᵀ and b = Lᵀx/σ for each row x, f(S) = ‖L‖² − tr L·(I + Σ_{e∈S} b·bᵀ)⁻¹·Lᵀ. Nothing here forms or
inverts that sum, which would square the effect of rounding.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...common.arrays import EPSILON, Floats, Ints
from ._whitened import compute_variances_removed


def _triangle(matrix: Any) -> Floats:
    """A square R with RᵀR = matrixᵀ·matrix."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


class Whitened:
    """f is the variance removed."""

    def __init__(self, rows: Floats, variance: float, prior: Floats, errors: Floats | None = None) -> None:
        """`errors` bounds how far each entry of the rows is off, beyond its last bit."""
        self._rows = rows
        self._variance = variance
        self._prior = prior
        self._errors = errors
        self.root, self.trace = np.linalg.cholesky(prior), float(np.trace(prior))
        self.is_isotropic = np.array_equal(prior, prior[0, 0] * np.eye(len(prior)))

    def vectors(self, elements: Ints) -> Floats:
        return self._rows[elements] @ self.root / math.sqrt(self._variance)

    def explained(self, elements: Ints) -> Floats:
        """A matrix E with EᵀE = the covariance that these rows remove."""
        vectors = self.vectors(elements)
        if len(vectors) > 2 * vectors.shape[1]:
            vectors = _triangle(vectors)
        _, singular, directions = np.linalg.svd(vectors, full_matrices=False)
        return (singular / np.hypot(1, singular))[:, None] * (directions @ self.root.T)

    def value(self, selected: Ints) -> float:
        _, singular, directions = np.linalg.svd(self._rows[selected] @ self.root, full_matrices=False)
        return float(singular**2 / (self._variance + singular**2) @ np.square(directions @ self.root.T).sum(axis=1))

    def values(self, sets: Ints) -> Floats:
        elements, positions = np.unique(sets, return_inverse=True)
        vectors, root = self.vectors(elements), self.root
        if 0 < len(elements) < len(root):
            # Few rows span few of the many directions.
            span = np.linalg.qr(vectors.T)[0]
            vectors, root = vectors @ span, _triangle(root @ span)
        return compute_variances_removed(
            np.ascontiguousarray(vectors), np.ascontiguousarray(root), positions.reshape(sets.shape)
        )

    def plane(self, information: Floats, most_rows: float) -> tuple[Any, Floats]:
        """For any matrix Z, f(S) ≤ ‖Lᵀ − Z‖² + Σ_{e∈S} ‖Zᵀb_e‖², by completing a square. The tangent has M⁻¹Lᵀ."""
        root = self.root.T
        z = root - np.linalg.solve(np.eye(len(root)) + information, information @ root)
        return np.square(root - z).sum(axis=(-2, -1)), z

    @cached_property
    def reaches(self) -> Floats:
        """For each row, a length that neither its vector nor any partial sum in computing it exceeds.

        Allowances for rounding are at least (d + 1)·ε times this, so the rows' own errors enter divided by that.
        """
        sizes = np.abs(self._rows)
        if self._errors is not None:
            sizes += self._errors / ((len(self._prior) + 1) * EPSILON)
        return sizes @ np.sqrt(np.diag(self._prior) / self._variance)

    @cached_property
    def prior_error(self) -> float:
        """L·Lᵀ is within this fraction of Σ, in every direction."""
        d, scales = len(self._prior), np.sqrt(np.diag(self._prior))
        if not np.count_nonzero(self._prior - np.diag(np.diag(self._prior))):
            return 2 * EPSILON
        return d * (d + 1) * EPSILON / max(np.linalg.eigvalsh(self._prior / scales / scales[:, None])[0], EPSILON)

    def rounding(self, elements: Ints) -> float:
        """The vectors are off by about d·ε of their joint length s. f changes by at most tr Σ·min(1, s) times that."""
        length = float(np.linalg.norm(self.reaches[elements]))
        vector_error = 4 * EPSILON * (len(self.root) + math.sqrt(len(elements)) + 4) * (min(length, 1.0) + length)
        return self.trace * (min(length, 1.0) * vector_error + min(length, 1.0) ** 2 * 2 * self.prior_error)


class Informative(Whitened):
    """f is the information gained, ½·log det(I + Σ_{e∈S} b·bᵀ)."""

    def value(self, selected: Ints) -> float:
        return float(self.values(selected[None])[0])

    def values(self, sets: Ints) -> Floats:
        elements, positions = np.unique(sets, return_inverse=True)
        vectors = self.vectors(elements)
        vectors = _triangle(vectors.T).T if 0 < len(elements) < len(self.root) else vectors
        return np.log1p(np.linalg.svd(vectors[positions.reshape(sets.shape)], compute_uv=False) ** 2).sum(axis=1) / 2

    def plane(self, information: Floats, most_rows: float) -> tuple[Any, Floats]:
        """log(1 + λ) lies below its tangents, and k rows have only k eigenvalues that are not 0.

        So only the k highest tangents count. They are best where what lies beyond them is spread over the lowest.
        """
        eigenvalues, directions = np.linalg.eigh(information)
        d = len(self.root)
        k = int(np.clip(most_rows, 1, d))
        tails = np.cumsum(eigenvalues, axis=-1)[..., d - k :] / np.arange(1, k + 1)
        levels = np.maximum(eigenvalues, tails.min(axis=-1, keepdims=True).clip(0))
        heights = np.log1p(levels) * (1 + 8 * EPSILON) - levels / (1 + levels)
        # The directions are not quite orthonormal.
        z = directions / np.sqrt(2 + 2 * levels)[..., None, :] * (1 + 8 * EPSILON * (d + 2))
        return heights[..., d - k :].sum(axis=-1) / 2, z

    def rounding(self, elements: Ints) -> float:
        """Each singular value s is off by about d·ε of the vectors' joint length, and f by min(s, ½) times that."""
        length, rank = float(np.linalg.norm(self.reaches[elements])), min(len(self.root), len(elements))
        vector_error = 4 * EPSILON * (len(self.root) + math.sqrt(len(elements)) + 4) * length
        return rank * min(length, 1.0) * (2 * vector_error + min(length, 1.0) * self.prior_error)
