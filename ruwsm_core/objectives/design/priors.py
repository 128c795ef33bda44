"""The prior covariance Σ of a design."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...common.arrays import Floats, FrameLabels, as_floats, as_seed
from ...common.digests import derive_seed
from ...errors import InputError, unknown
from .terms import NAMED_PRIORS

_LARGEST_VARIANCE = 1e150


def aligned_with(columns: Sequence[Any], prior: Any) -> Any:
    """A DataFrame whose rows and columns are the data's `columns` goes by their names."""
    is_named = isinstance(columns, FrameLabels) and hasattr(prior, "columns") and len(set(columns)) == len(columns)
    if is_named and prior.shape == (len(columns),) * 2 and set(prior.columns) == set(columns):
        rows = prior.index if set(prior.index) == set(columns) else prior.columns
        return prior.set_axis(rows).loc[list(columns), list(columns)]
    return prior


def as_prior(prior: Any, d: int, seed: int) -> Floats:
    if not isinstance(prior, str):
        return checked_prior(as_floats(prior, "the prior"), d)
    if prior not in NAMED_PRIORS:
        raise InputError(unknown("prior", prior, NAMED_PRIORS))
    if prior == "identity":
        return np.eye(d)
    # Harshaw, Feldman, Ward and Karbasi's Σ = AᵀDA, with D_ii = (i/d)².
    root = np.random.default_rng(derive_seed(as_seed(seed), "prior")).standard_normal((d, d))
    root *= np.arange(1, d + 1)[:, None] / d
    return root.T @ root


def symmetric(matrix: Floats, what: str) -> Floats:
    asymmetry = np.abs(matrix - matrix.T)
    if asymmetry.max() > 1e-9 * np.abs(matrix).max():
        i, j = np.unravel_index(asymmetry.argmax(), asymmetry.shape)
        raise InputError(
            f"{what} is not symmetric: row {i + 1}, column {j + 1} is {matrix[i, j]:g}, "
            f"but row {j + 1}, column {i + 1} is {matrix[j, i]:g}"
        )
    return (matrix + matrix.T) / 2


def checked_prior(matrix: Floats, d: int) -> Floats:
    if matrix.shape != (d, d):
        raise InputError(f"the prior must be {d} × {d} like the data's columns, but has shape {matrix.shape}")
    if not np.isfinite(matrix).all():
        raise InputError("the prior must hold finite numbers")
    matrix = symmetric(matrix, "the prior")
    eigenvalues = np.linalg.eigvalsh(matrix)
    if eigenvalues[0] <= 1e-14 * eigenvalues[-1] or eigenvalues[-1] <= 0:
        raise InputError(
            f"the prior is not positive definite: eigenvalues run from {eigenvalues[0]:.3g} to {eigenvalues[-1]:.3g}"
        )
    if not 1 / _LARGEST_VARIANCE < eigenvalues[-1] < _LARGEST_VARIANCE:
        raise InputError(f"the prior's largest variance, {eigenvalues[-1]:.3g}, is too far from 1; use other units")
    return matrix
