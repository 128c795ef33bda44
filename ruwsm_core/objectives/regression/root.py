"""The fit on all allowed columns, from which every bound starts."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from ...common.arrays import Floats, Ints
from ..instance import Instance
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

    def value(self) -> float:
        return self.included_value + float(np.square(self.triangle[:, -1]).sum())

    def losses(self) -> Floats:
        """What R² loses without each column."""
        return np.square(self.directions @ self.triangle[:, -1])


def varying(table: Condensed, elements: Ints) -> Ints:
    return elements[np.count_nonzero(table.matrix, axis=0)[elements] > 0]


def fit_all(table: Condensed, include: Ints, candidates: Ints) -> Root:
    include, columns = varying(table, include), varying(table, candidates)
    fixed, width = len(include), len(include) + len(columns)
    own, ridge = table.matrix[:, np.concatenate((include, columns, [-1]))], RIDGE * np.eye(width + 1)
    triangle = np.ascontiguousarray(lapack.dtpqrt(0, min(32, width + 1), ridge, own)[0][:-1])
    inverse = lapack.dtrtri(triangle[:, :-1])[0] if width else np.empty((0, 0))
    directions = inverse[fixed:, fixed:] / np.linalg.norm(inverse[fixed:], axis=1)[:, None]
    # The margin covers the rounding and the ridge in the inverse itself.
    reach = 1.01 * min(float(np.linalg.norm(inverse)), LONGEST_COEFFICIENTS)
    return Root(columns, float(np.square(triangle[:fixed, -1]).sum()), triangle[fixed:, fixed:], directions, reach)


def root_of(table: Condensed, instance: Instance) -> Root:
    return fit_all(table, instance.limits.include, instance.candidates)
