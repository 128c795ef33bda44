"""A field with the covariance U·Λ·Uᵀ among its sites, as a design: site e is the row Uₑ, and the prior is Λ."""

import numpy as np

from ...common import ceilings
from ...common.arrays import EPSILON, Floats
from ...data.from_python import Labelled
from ...errors import InputError, warn
from .factors import without_offsets
from .priors import symmetric

_NEGATIVE_BY_ROUNDING = 1e-4
"""Of the largest eigenvalue. A covariance that was written with few digits has such eigenvalues."""


def _from_snapshots(snapshots: Floats) -> tuple[Floats, Floats]:
    if len(snapshots) < 2:
        raise InputError("a covariance needs at least 2 snapshots: a row for each time, and a column for each site")
    ceilings.check(min(snapshots.shape), ceilings.COLUMNS, "snapshots of as many sites", "use fewer snapshots")
    # Less the first snapshot, a site that never changes is exactly 0.
    changes = snapshots - snapshots[0]
    changes -= changes.mean(axis=0)
    modes, singular, _ = np.linalg.svd(changes.T, full_matrices=False)
    is_real = singular > EPSILON * max(snapshots.shape) * singular[0]
    return modes[:, is_real], singular[is_real] ** 2 / (len(snapshots) - 1)


def _from_covariance(given: Labelled) -> tuple[Floats, Floats]:
    matrix, rows, columns = given.values, list(map(str, given.rows)), list(map(str, given.columns))
    if len(rows) != len(columns):
        raise InputError(
            f"a covariance has a row and a column for each site, but this one is {len(rows):,} × {len(columns):,}"
        )
    ceilings.check(len(rows), ceilings.COLUMNS, "sites in a covariance", "give the snapshots, with `table: snapshots`")
    if given.matrix.names and set(rows) == set(columns) and len(set(rows)) == len(rows):
        matrix = matrix[[rows.index(name) for name in columns]]
    variances, modes = np.linalg.eigh(symmetric(matrix, "the covariance"))
    noise = EPSILON * len(matrix) * variances[-1]
    if variances[0] < -_NEGATIVE_BY_ROUNDING * variances[-1]:
        raise InputError(f"this is no covariance: its eigenvalues run from {variances[0]:.3g} to {variances[-1]:.3g}")
    if variances[0] < -noise:
        warn(f"the covariance's negative eigenvalues, down to {variances[0]:.3g}, are taken for rounding and set to 0")
    return modes[:, variances > noise], variances[variances > noise]


def rows_and_prior(given: Labelled, table: str) -> tuple[Floats, Floats]:
    if np.abs(given.values).max() > 1e70:
        raise InputError(f"the {table} must stay below 1e70; use other units")
    modes, variances = _from_snapshots(without_offsets(given)) if table == "snapshots" else _from_covariance(given)
    if not len(variances) or variances.min() < 1e-200:
        raise InputError(f"no site varies in the {table}, so there is nothing for sensors to tell")
    return np.ascontiguousarray(modes), np.diag(variances)
