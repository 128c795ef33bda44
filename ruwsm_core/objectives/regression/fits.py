"""The R² of a set, when a column counts as dependent, and how far rounding can move an R².

Only rotations and reflections touch the table. A correlation matrix would lose what tells close columns apart.
"""

import math

import numpy as np

from ...common.arrays import Floats, Ints
from ...kernels.compiled import helper, inline, kernel
from .condensed import Condensed

MOST_INFLATION = 1e20
"""A column is dependent if it would raise the sum of the variance inflation factors beyond this."""
LONGEST_COEFFICIENTS = math.sqrt(MOST_INFLATION)
"""It follows that no fit has a longer vector of standardized coefficients."""
_HARMLESS_REACH = 100.0
_MOST_COLUMNS_WITHOUT_LAPACK = 64
RIDGE = 2e-13
"""Bounds give each column a coordinate of its own, of this size. Otherwise the rounding noise that is left of a
dependent column would point somewhere, and explain a part of the target."""


@inline
def highest_true_value(table: Condensed, value: float, reach: float) -> float:
    """For a computed R², with or without the ridge, of a fit whose coefficients are no longer than `reach`."""
    unexplained = 1.0 - value - table.slip - (table.product_slip + RIDGE**2) * (1.0 + reach) ** 2
    return 1.0 - max(math.sqrt(max(unexplained, 0.0)) - table.slip * (1.0 + reach), 0.0) ** 2


@helper
def squared_coefficients(matrix: Floats, basis: Ints, e: int, scratch: Floats) -> float:
    """Of the fit of column `e` on the columns `basis`, which form a triangle in the first rows."""
    total = 0.0
    for i in range(len(basis) - 1, -1, -1):
        rest = matrix[i, e]
        for j in range(i + 1, len(basis)):
            rest -= matrix[i, basis[j]] * scratch[j]
        scratch[i] = rest / matrix[i, basis[i]]
        total += scratch[i] ** 2
    return total


@inline
def squared_length(matrix: Floats, first_row: int, e: int) -> float:
    total = 0.0
    for i in range(first_row, len(matrix)):
        total += matrix[i, e] ** 2
    return total


@inline
def add_multiple(target: Floats, source: Floats, factor: float) -> None:
    for j in range(len(target)):
        target[j] += factor * source[j]


@inline
def rotate(upper: Floats, lower: Floats, e: int) -> None:
    """Turn two rows so that `lower[e]` becomes 0."""
    length = math.sqrt(upper[e] ** 2 + lower[e] ** 2)
    if length > 0.0:
        cosine, sine = upper[e] / length, lower[e] / length
        for j in range(len(upper)):
            upper[j], lower[j] = cosine * upper[j] + sine * lower[j], cosine * lower[j] - sine * upper[j]
    lower[e] = 0.0


@helper
def reflect(matrix: Floats, top: int, e: int, overlaps: Floats) -> None:
    """Reflect the rows from `top` on, so that column `e` is 0 below that row (Householder)."""
    pivot = -math.copysign(math.sqrt(squared_length(matrix, top, e)), matrix[top, e])
    head = matrix[top, e] - pivot
    overlaps[:] = 0.0
    for is_second_pass in (False, True):
        for i in range(top, len(matrix)):
            weight = head if i == top else matrix[i, e]
            if weight != 0.0 and is_second_pass:
                add_multiple(matrix[i], overlaps, weight / (pivot * head))
                matrix[i, e] = 0.0
            elif weight != 0.0:
                add_multiple(overlaps, matrix[i], weight)
    matrix[top, e] = pivot


@helper
def block_gain(rows: Floats, first: int, end: int, target: int, least_square: float, scratch: Floats) -> float:
    """What the columns from `first` up to `end` explain together. One that adds too little length is passed over."""
    width = end - first
    own, overlaps = scratch[: len(rows) * (width + 1)].reshape(len(rows), width + 1), scratch[-width - 1 :]
    for i in range(len(rows)):
        for j in range(width):
            own[i, j] = rows[i, first + j]
        own[i, width] = rows[i, target]
    rank, gain = 0, 0.0
    for j in range(width):
        if squared_length(own, rank, j) > least_square:
            reflect(own, rank, j, overlaps)
            rank, gain = rank + 1, gain + own[rank, width] ** 2
    return gain


def scratch_for_blocks(starts: Ints, rows: int) -> Floats:
    return np.empty((rows + 1) * (np.diff(starts).max() + 1))


@kernel
def columns_of(starts: Ints, elements: Ints) -> Ints:
    columns, count = np.empty(starts[-1], np.int64), 0
    for e in elements:
        for column in range(starts[e], starts[e + 1]):
            columns[count], count = column, count + 1
    return columns[:count]


@kernel
def fit(matrix: Floats, selected: Ints) -> tuple[float, float, Ints, Floats]:
    """The columns enter in turn, and dependent ones are skipped.

    Returns R², the length of the coefficients, the places in `selected` of the columns that entered, and their
    coefficients.
    """
    k = len(selected)
    own, scratch, basis = np.empty((len(matrix), k + 1)), np.empty(k + 1), np.empty(k, np.int64)
    for i in range(len(matrix)):
        for j in range(k):
            own[i, j] = matrix[i, selected[j]]
        own[i, k] = matrix[i, -1]
    rank, inflation, value = 0, 0.0, 0.0
    for e in range(k):
        further = (1.0 + squared_coefficients(own, basis[:rank], e, scratch)) / squared_length(own, rank, e)
        if inflation + further <= MOST_INFLATION:
            reflect(own, rank, e, scratch)
            basis[rank], inflation, value = e, inflation + further, value + own[rank, k] ** 2
            rank += 1
    reach = math.sqrt(squared_coefficients(own, basis[:rank], k, scratch))
    return min(value, 1.0), reach, basis[:rank], scratch[:rank]


@kernel
def fit_each(table: Condensed, sets: Ints) -> tuple[Floats, Floats]:
    """Each row's R², and the most that it can truly be."""
    values, highest = np.empty(len(sets)), np.empty(len(sets))
    for s in range(len(sets)):
        values[s], reach, _, _ = fit(table.matrix, columns_of(table.starts, sets[s]))
        highest[s] = highest_true_value(table, values[s], reach)
    return values, highest


def fit_one(table: Condensed, selected: Ints) -> tuple[float, float, Ints, Floats]:
    """As `fit`, for a set of elements, and with the table's own numbers for the columns that entered."""
    matrix, places = table.matrix, (columns := columns_of(table.starts, np.ascontiguousarray(selected)))
    if len(columns) > _MOST_COLUMNS_WITHOUT_LAPACK:
        # `fit` skips the zeros of a triangle.
        matrix = np.ascontiguousarray(np.linalg.qr(matrix[:, np.append(columns, -1)], mode="r"))
        places = np.arange(len(columns))
    value, reach, basis, coefficients = fit(matrix, places)
    return value, reach, columns[basis], coefficients


def accurate_value(table: Condensed, selected: Ints) -> float:
    """The R² of one set, to about twelve digits however close its columns are."""
    value, reach, basis, coefficients = fit_one(table, selected)
    if reach <= _HARMLESS_REACH or table.rows is None:
        return float(value)
    accurate = table.rows.explained(basis, coefficients)
    # More than rounding can explain means that the caller has changed their array since.
    is_plausible = abs(accurate - value) <= 4 * (table.slip + table.product_slip * reach) * reach
    return accurate if is_plausible else float(value)
