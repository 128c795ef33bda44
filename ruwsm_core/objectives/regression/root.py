"""The fit on all allowed columns, from which every bound starts."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack, solve_triangular

from ...common.arrays import Floats, Ints
from ...instances.instance import Instance
from .condensed import Condensed
from .fits import LONGEST_COEFFICIENTS, RIDGE


class Root(NamedTuple):
    columns: Ints
    """The open ones. The arrays below are about what the included ones leave of them."""
    included_value: float
    triangle: Floats
    """With the target as its last column."""
    directions: Floats
    """For each column, the unit vector in which only it reaches."""
    reach: float
    """No fit on these columns and the included ones has longer coefficients."""
    twins: Mapping[int, Ints] = {}
    """For an open column, those left out because they are the same but for their units, and no cheaper."""

    def value(self) -> float:
        return self.included_value + float(np.square(self.triangle[:, -1]).sum())

    def losses(self) -> Floats:
        """What R² loses without each column."""
        return np.square(self.directions @ self.triangle[:, -1])


def varying(table: Condensed, elements: Ints) -> Ints:
    return elements[np.count_nonzero(table.matrix, axis=0)[elements] > 0]


def _twins(table: Condensed, elements: Ints, costs: Floats) -> dict[int, Ints]:
    """Of columns that are the same but for their units, only the cheapest needs to be tried."""
    matrix, tolerance, twins = table.matrix, table.slip / 2, {}
    keys = np.abs(np.cos(np.arange(len(matrix))) @ matrix)[elements] / np.sqrt(len(matrix))
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order]) > tolerance) + 1
    for group in (np.sort(group) for group in np.split(elements[order], starts) if len(group) > 1):
        cheapest, *others = group[np.argsort(costs[group], kind="stable")]
        kept, alike = matrix[:, [cheapest]], matrix[:, others]
        distances = np.linalg.norm(alike - kept * np.sign(kept.T @ alike), axis=0)
        twins[int(cheapest)] = np.compress(distances <= tolerance, others)
    return twins


def fit_all(table: Condensed, include: Ints, candidates: Ints) -> Root:
    include, columns = varying(table, include), varying(table, candidates)
    fixed, width = len(include), len(include) + len(columns)
    own, ridge = table.matrix[:, np.concatenate((include, columns, [-1]))], RIDGE * np.eye(width + 1)
    triangle = np.ascontiguousarray(lapack.dtpqrt(0, min(32, width + 1), ridge, own)[0][:-1])
    # Solved row by row, so that each row is exact for a table within rounding of this one.
    inverse = solve_triangular(triangle[:, :-1], np.eye(width), "T", check_finite=False).T
    directions = inverse[fixed:, fixed:] / np.linalg.norm(inverse[fixed:], axis=1)[:, None]
    # The margin covers the rounding and the ridge in the inverse itself.
    reach = 1.01 * min(float(np.linalg.norm(inverse)), LONGEST_COEFFICIENTS)
    return Root(columns, float(np.square(triangle[:fixed, -1]).sum()), triangle[fixed:, fixed:], directions, reach)


def root_of(table: Condensed, instance: Instance) -> Root:
    include, candidates = instance.limits.include, instance.candidates
    # Beside included columns, a twin's place in the table could change which column counts as dependent.
    twins = {} if len(include) else _twins(table, candidates, instance.costs)
    left_out = np.concatenate([candidates[:0], *twins.values()])
    return fit_all(table, include, np.setdiff1d(candidates, left_out))._replace(twins=twins)
