"""Designs without a prior. f is det(XᵀX)^(1/p) or 1 / tr (XᵀX)⁻¹, and 0 where X lacks full rank.

Both grow in proportion to XᵀX, so a ratio of two values is an efficiency. All is computed from the vectors X·T, for a
triangular T that makes the candidates' columns nearly orthonormal. The columns' units then cost no digits.
"""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ...common.arrays import EPSILON, Floats, Ints
from ...errors import InputError, NoSetError, counted, listed, warn
from .model_matrix import ModelMatrix

SINGULAR = 1e-10
"""Runs lack full rank if their vectors' least singular value is below this share of the largest."""
_ALIASED = 1e-13
_LEAST_EIGENVALUE = 1e-10
_NEARLY_ALL = 0.99
_GRID = 2.0**-20
"""Products of two numbers with so few digits, and sums of 2,000 of those, are exact."""


def _balancing_scales(rows: Floats, terms: list[str]) -> Floats:
    """Return for each column the power of two that brings it near 1. Scaling by it is exact."""
    largest = np.abs(rows).max(axis=0)
    if len(wild := np.flatnonzero((largest > 1e60) | ((largest < 1e-60) & (largest > 0)))):
        raise InputError(f"the term {terms[wild[0]]} reaches {largest[wild[0]]:.3g}, too far from 1; use other units")
    return 2.0 ** -np.frexp(largest)[1]


def _coarse(matrix: Floats) -> Floats:
    steps = _GRID * 2.0 ** np.frexp(np.abs(matrix).max(axis=0))[1]
    return np.round(matrix / steps) * steps


def _orthonormalizer(rows: Floats, model: ModelMatrix) -> Floats:
    """Return the upper triangular T for which rows·T has orthonormal columns. Refuse terms that are aliased."""
    from scipy import linalg

    n, p = rows.shape
    if n < p:
        raise NoSetError(f"{counted(p, 'term')} need at least {p:,} different runs, but the table has {n:,}")
    triangle = np.linalg.qr(rows, mode="r")

    # A term is aliased if it differs from a combination of the earlier ones only in the last digits of its factors.
    noise = _ALIASED * np.linalg.norm(rows, axis=0)
    if model.centring:
        noise *= model.centring.magnifications
    if len(aliased := np.flatnonzero(np.abs(np.diag(triangle)) <= noise)):
        j = aliased[0]
        cause = f"a combination of {listed(model.terms[:j])}, to within rounding" if rows[:, j].any() else "0"
        raise NoSetError(
            f"no design can estimate the term {model.terms[j]}: in all rows it is {cause}. Leave it out, or add rows "
            "with other settings; a square needs three levels, and a factor far from zero may need centring"
        )
    return linalg.solve_triangular(triangle, np.eye(p))


class Classical(ABC):
    """The criterion of a design without a prior.

    Attributes
    ----------
    root : array of shape (p, p)
        The upper triangular T. Row e of X·T is the vector b_e of candidate e.
    reaches : array of shape (n,)
        Each computed vector is within (p + 1)·ε times this of the true one.
    """

    def __init__(self, model: ModelMatrix) -> None:
        scales = _balancing_scales(model.values.high, model.terms)
        rows = model.values.high * scales
        change = _orthonormalizer(rows, model)
        self.root = scales[:, None] * change
        if model.centring:
            self.root = model.centring.restore_coefficients(self.root)

        # The product rows·change cancels badly, as for squares of temperatures near 1,000. So both are split into a
        # coarse part, whose product is exact, and a small rest, which also takes in the low digits of the terms.
        coarse_rows = _coarse(rows)
        coarse_change = _coarse(change)
        left = np.hstack((coarse_rows, rows - coarse_rows + model.values.low * scales))
        right = np.vstack((change - coarse_change, change))
        self._vectors = coarse_rows @ coarse_change + left @ right

        # The vectors are off by the rounding of this product, and by the error that the terms came with.
        inherited = (model.values.error * scales) @ np.abs(change) / ((len(change) + 1) * EPSILON)
        self.reaches = np.linalg.norm(np.abs(self._vectors) + np.abs(left) @ np.abs(right) + inherited, axis=1)

    def vectors(self, rows: Ints) -> Floats:
        return self._vectors[rows]

    def value(self, rows: Ints) -> float:
        if len(rows) < len(self.root):
            return 0.0
        _, singular, directions = np.linalg.svd(self._vectors[rows], full_matrices=False)
        return self._value(singular, directions) if singular[-1] > SINGULAR * singular[0] else 0.0

    def rounding(self, rows: Ints) -> float:
        """Bound by how much the true value of these very rows may exceed `value`."""
        if len(rows) < len(self.root):
            return 0.0
        error = float(8 * EPSILON * (len(self.root) + math.sqrt(len(rows)) + 4) * np.linalg.norm(self.reaches[rows]))
        _, singular, directions = np.linalg.svd(self._vectors[rows], full_matrices=False)
        if singular[-1] > SINGULAR * singular[0]:
            # The error stretches no direction by more than a factor 1 + t, where t is the error over the least
            # singular value. So f grows by at most 2t + t², and `error` is more than twice the true one.
            stretch = error / singular[-1]
            return self._value(singular, directions) * float(stretch + stretch**2 + 512 * EPSILON)
        if error <= SINGULAR * singular[0]:
            return 0.0
        # These rows look singular, but the terms are too uncertain to be sure. For an error E of the vectors B,
        # (B + E)ᵀ(B + E) is at most 2·(BᵀB + ‖E‖²·I).
        return 2 * self._value(np.hypot(singular, error), directions)

    def plane(self, information: Floats, most_rows: float) -> tuple[Any, Floats]:
        """Any positive eigenvalues give a valid plane, so those of a singular matrix are raised."""
        eigenvalues, directions = np.linalg.eigh(information)
        eigenvalues = np.maximum(eigenvalues / np.maximum(eigenvalues[..., -1:], 1e-100), _LEAST_EIGENVALUE)
        # The factor covers the rounding of logarithms, and that the directions are not quite orthonormal.
        return 0.0, self._slopes(eigenvalues[..., None, :], directions) * (1 + 8 * EPSILON * (len(self.root) + 64))

    @abstractmethod
    def _value(self, singular: Floats, directions: Floats) -> float: ...

    @abstractmethod
    def _slopes(self, eigenvalues: Floats, directions: Floats) -> Floats:
        """A Z with f(S) ≤ Σ_{e∈S} ‖Zᵀb_e‖², and equality where Σ b·bᵀ is a multiple of this matrix."""


class Determinant(Classical):
    def _log_unit(self) -> float:
        return -2 * np.log(np.abs(np.diag(self.root))).mean()

    def _value(self, singular: Floats, directions: Floats) -> float:
        return math.exp(2 * np.log(singular).mean() + self._log_unit())

    def _slopes(self, eigenvalues: Floats, directions: Floats) -> Floats:
        """A geometric mean of eigenvalues is at most their arithmetic mean."""
        mean = np.exp(np.log(eigenvalues).mean(axis=-1, keepdims=True) + self._log_unit())
        return directions * np.sqrt(mean / len(self.root) / eigenvalues)


class Trace(Classical):
    def __init__(self, model: ModelMatrix) -> None:
        super().__init__(model)
        terms = model.terms
        variances = np.square(self.root).sum(axis=1)
        if len(terms) > 1 and variances.max() > _NEARLY_ALL * variances.sum():
            warn(
                f"in these units the A-value is nearly all the variance of {terms[variances.argmax()]}, so the other "
                "terms hardly count; code the factors from -1 to 1, or use the D-value"
            )

    def _value(self, singular: Floats, directions: Floats) -> float:
        return 1 / float(np.square(self.root @ directions.T / singular).sum())

    def _slopes(self, eigenvalues: Floats, directions: Floats) -> Floats:
        """By Cauchy and Schwarz, tr(T·Z)² ≤ tr(T·M⁻¹·Tᵀ)·tr(Zᵀ·M·Z) for any Z and M."""
        z = (directions / eigenvalues) @ (directions.mT @ self.root.T)
        products = z * self.root.T
        least = (products - 2 * EPSILON * len(self.root) * np.abs(products)).sum(axis=-1).sum(axis=-1)
        return z / least[..., None, None]
