"""The fit on all allowed columns, from which every bound starts."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack, solve_triangular

from ...common.arrays import Flags, Floats, Ints
from ...instances.instance import Instance
from ._fits import LONGEST_COEFFICIENTS, RIDGE
from .condensed import Condensed
from .fits import columns_of


class Root(NamedTuple):
    owners: Ints
    """The element of each open column. The arrays below are about what the included ones leave of those."""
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


class Groups(NamedTuple):
    """The rules, as the search tree reads them."""

    members: Flags
    """A row for each element, and a column for each rule."""
    least: Floats
    most: Floats
    is_spare: Flags
    """No unmet `at_least` counts this element, so a set that gains nothing by it can do without it."""

    @classmethod
    def of(cls, instance: Instance) -> "Groups":
        rules, n = instance.limits.rules, len(instance.costs)
        if not rules:
            return cls(np.empty((n, 0), bool), np.empty(0), np.empty(0), np.ones(n, bool))
        return cls(rules.by_element.astype(bool).toarray(), rules.least, rules.most, ~instance.needed())


def width_of(table: Condensed, elements: Ints) -> int:
    return int(np.diff(table.starts)[elements].sum())


def _varies(table: Condensed, elements: Ints) -> Flags:
    return np.count_nonzero(table.matrix, axis=0)[table.starts[elements]] > 0


def worth_trying(table: Condensed, instance: Instance) -> Ints:
    """A constant is of use only to fill a group."""
    candidates = instance.candidates
    return candidates[_varies(table, candidates) | instance.needed()[candidates]]


def _twins(table: Condensed, elements: Ints, costs: Floats) -> dict[int, Ints]:
    """Of columns that are the same but for their units, only the cheapest needs to be tried."""
    matrix, tolerance, twins = table.matrix, table.slip / 2, {}
    keys = np.abs(np.cos(np.arange(len(matrix))) @ matrix)[table.starts[elements]] / np.sqrt(len(matrix))
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order]) > tolerance) + 1
    for group in (np.sort(group) for group in np.split(elements[order], starts) if len(group) > 1):
        cheapest, *others = group[np.argsort(costs[group], kind="stable")]
        kept, alike = matrix[:, table.starts[[cheapest]]], matrix[:, table.starts[others]]
        distances = np.linalg.norm(alike - kept * np.sign(kept.T @ alike), axis=0)
        twins[int(cheapest)] = np.compress(distances <= tolerance, others)
    return twins


def fit_all(table: Condensed, include: Ints, candidates: Ints) -> Root:
    include = include[_varies(table, include)]
    fixed, width = width_of(table, include), len(columns := columns_of(table.starts, np.append(include, candidates)))
    own, ridge = table.matrix[:, np.append(columns, -1)], RIDGE * np.eye(width + 1)
    triangle = np.ascontiguousarray(lapack.dtpqrt(0, min(32, width + 1), ridge, own)[0][:-1])
    # Solved row by row, so that each row is exact for a table within rounding of this one.
    inverse = solve_triangular(triangle[:, :-1], np.eye(width), "T", check_finite=False).T
    directions = inverse[fixed:, fixed:] / np.linalg.norm(inverse[fixed:], axis=1)[:, None]
    # The margin covers the rounding and the ridge in the inverse itself. Constants enter no fit.
    reach = 1.01 * min(float(np.linalg.norm(inverse[own[:, :-1].any(axis=0)])), LONGEST_COEFFICIENTS)
    owners = np.repeat(candidates, np.diff(table.starts)[candidates])
    return Root(owners, float(np.square(triangle[:fixed, -1]).sum()), triangle[fixed:, fixed:], directions, reach)


def root_of(table: Condensed, instance: Instance) -> Root:
    include, candidates = instance.limits.include, worth_trying(table, instance)
    # Beside columns that cannot be dropped one by one, a twin's place could change which one counts as dependent.
    groups = Groups.of(instance)
    is_plain = not len(include) and width_of(table, candidates) == len(candidates) and groups.is_spare[candidates].all()
    twins = _twins(table, candidates[~groups.members[candidates].any(axis=1)], instance.costs) if is_plain else {}
    left_out = np.concatenate([candidates[:0], *twins.values()])
    return fit_all(table, include, np.setdiff1d(candidates, left_out))._replace(twins=twins)
