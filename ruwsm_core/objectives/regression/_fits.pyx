"""Least-squares fits on a condensed table, by QR factorization.

Only rotations and reflections touch the table. A correlation matrix would lose what tells close columns apart.
"""

cimport cython
from libc.math cimport copysign, sqrt
from libc.stdint cimport int64_t

from ruwsm_core.common.vector cimport add_multiple, clear, vectorized_void

import numpy as np

from ...model.state import check_elements

# Bounds give each column a coordinate of its own, of this size. Otherwise the rounding noise that is left of a
# dependent column would point somewhere, and explain a part of the target.
cdef const double RIDGE_SIZE = 2e-13

RIDGE = RIDGE_SIZE
# No fit has a longer vector of standardized coefficients, since dependent columns are skipped.
LONGEST_COEFFICIENTS = sqrt(MAX_INFLATION)


cdef inline double squared_length(
    const double[:, ::1] matrix, Py_ssize_t top, Py_ssize_t n_rows, Py_ssize_t column
) noexcept nogil:
    """Return the squared length of a column from row `top` on."""
    cdef double total = 0.0
    cdef Py_ssize_t i
    for i in range(top, n_rows):
        total += matrix[i, column] * matrix[i, column]
    return total


cdef vectorized_void apply_reflection(
    double[:, ::1] matrix, Py_ssize_t top, Py_ssize_t n_rows, Py_ssize_t width, Py_ssize_t column, double* overlaps
) noexcept nogil:
    # The reflection's vector is the column itself, with `head` as its first entry. This sign keeps it from cancelling.
    cdef double pivot = -copysign(sqrt(squared_length(matrix, top, n_rows, column)), matrix[top, column])
    cdef double head = matrix[top, column] - pivot
    cdef double weight
    cdef Py_ssize_t i

    # Skipping the zeros makes a triangular table quick.
    clear(overlaps, width)
    for i in range(top, n_rows):
        weight = head if i == top else matrix[i, column]
        if weight != 0.0:
            add_multiple(overlaps, &matrix[i, 0], weight, width)
    for i in range(top, n_rows):
        weight = head if i == top else matrix[i, column]
        if weight != 0.0:
            add_multiple(&matrix[i, 0], overlaps, weight / (pivot * head), width)
            matrix[i, column] = 0.0
    matrix[top, column] = pivot


cdef void reflect(
    double[:, ::1] matrix, Py_ssize_t top, Py_ssize_t n_rows, Py_ssize_t width, Py_ssize_t column, double[::1] scratch
) noexcept nogil:
    """Apply the Householder reflection to `matrix[top:n_rows, :width]` that makes a column zero below row `top`."""
    apply_reflection(matrix, top, n_rows, width, column, &scratch[0])


cdef double solve_triangle(
    const double[:, ::1] matrix, const int64_t[::1] basis, Py_ssize_t rank, Py_ssize_t column, double[::1] coefficients
) noexcept nogil:
    """Fit a column on the first `rank` columns of `basis`, which form a triangle, by back substitution.

    Write the coefficients, and return their squared length.
    """
    cdef double total = 0.0
    cdef double rest
    cdef Py_ssize_t i, j
    for i in reversed(range(rank)):
        rest = matrix[i, column]
        for j in range(i + 1, rank):
            rest -= matrix[i, basis[j]] * coefficients[j]
        coefficients[i] = rest / matrix[i, basis[i]]
        total += coefficients[i] * coefficients[i]
    return total


@cython.final
cdef class LeastSquares:
    """Fits the target of a `Condensed` table on at most `max_columns` of its columns. Each thread needs its own."""

    def __init__(self, table, Py_ssize_t max_columns, Py_ssize_t min_rows=0):
        self.table = table.matrix
        self.starts = table.starts
        self.slip = table.slip
        self.product_slip = table.product_slip
        self.columns = np.empty(max_columns, np.int64)
        self.basis = np.empty(max_columns, np.int64)
        self.coefficients = np.empty(max_columns + 1)
        self.work = np.empty((max(self.table.shape[0], min_rows), max_columns + 1))

    cdef Py_ssize_t append_columns(self, Py_ssize_t count, Py_ssize_t e) noexcept nogil:
        """List element e's columns after the first `count` of `columns`. Return the new count."""
        cdef Py_ssize_t column
        for column in range(self.starts[e], self.starts[e + 1]):
            self.columns[count] = column
            count += 1
        return count

    cdef void fit(self, Py_ssize_t count) noexcept nogil:
        """Fit the target on the first `count` of `columns`. They enter in turn, and dependent ones are skipped.

        This sets `value` to R², `basis` to the places of the `rank` columns that entered, their `coefficients`, and
        `reach` to the length of those.
        """
        cdef Py_ssize_t n_rows = self.table.shape[0]
        cdef Py_ssize_t target = self.table.shape[1] - 1
        cdef Py_ssize_t i, j
        for i in range(n_rows):
            for j in range(count):
                self.work[i, j] = self.table[i, self.columns[j]]
            self.work[i, count] = self.table[i, target]

        cdef Py_ssize_t rank = 0
        cdef double value = 0.0
        cdef double inflation = 0.0
        cdef double rise
        for j in range(count):
            # What the column would add to the sum of the variance inflation factors.
            rise = 1.0 + solve_triangle(self.work, self.basis, rank, j, self.coefficients)
            rise /= squared_length(self.work, rank, n_rows, j)
            if inflation + rise <= MAX_INFLATION:
                reflect(self.work, rank, n_rows, count + 1, j, self.coefficients)
                inflation += rise
                value += self.work[rank, count] * self.work[rank, count]
                self.basis[rank] = j
                rank += 1
        self.rank = rank
        self.value = min(value, 1.0)
        self.reach = sqrt(solve_triangle(self.work, self.basis, rank, count, self.coefficients))

    cdef double explain_together(
        self,
        const double* first_row,
        Py_ssize_t n_rows,
        Py_ssize_t stride,
        Py_ssize_t width,
        Py_ssize_t target,
        double min_square,
    ) noexcept nogil:
        """Return what the first `width` columns of another matrix explain of its column `target`.

        Its rows lie `stride` apart. A column is skipped unless it adds a squared length of more than `min_square`.
        """
        cdef Py_ssize_t i, j
        for i in range(n_rows):
            for j in range(width):
                self.work[i, j] = first_row[i * stride + j]
            self.work[i, width] = first_row[i * stride + target]

        cdef Py_ssize_t rank = 0
        cdef double explained = 0.0
        for j in range(width):
            if squared_length(self.work, rank, n_rows, j) > min_square:
                reflect(self.work, rank, n_rows, width + 1, j, self.coefficients)
                explained += self.work[rank, width] * self.work[rank, width]
                rank += 1
        return explained

    cdef double highest_true_value(self, double value, double reach) noexcept nogil:
        """Bound the true R² of a fit, with or without the ridge, whose coefficients are no longer than `reach`."""
        cdef double length = 1.0 + reach
        cdef double unexplained = 1.0 - value - self.slip
        unexplained -= (self.product_slip + RIDGE_SIZE * RIDGE_SIZE) * (length * length)
        cdef double residual = max(sqrt(max(unexplained, 0.0)) - self.slip * length, 0.0)
        return 1.0 - residual * residual


def highest_true_value(table, double value, double reach):
    """Bound the true R² behind a computed one, of a fit whose coefficients are no longer than `reach`."""
    return LeastSquares(table, 0).highest_true_value(value, reach)


def fit_columns(table, columns):
    """Fit the target on these columns. They enter in turn, and dependent ones are skipped.

    Return R², the length of the coefficients, the places of the columns that entered, and their coefficients.
    """
    cdef Py_ssize_t count = len(columns)
    cdef LeastSquares fits = LeastSquares(table, count)
    np.asarray(fits.columns)[:] = check_elements(columns, table.matrix.shape[1] - 1)
    with nogil:
        fits.fit(count)
    return fits.value, fits.reach, np.asarray(fits.basis)[: fits.rank], np.asarray(fits.coefficients)[: fits.rank]


def fit_each(table, sets):
    """Return the R² of each row of `sets`, which holds elements, and the most that it can truly be."""
    cdef const int64_t[:, ::1] elements = check_elements(sets.ravel(), len(table.starts) - 1).reshape(sets.shape)
    cdef LeastSquares fits = LeastSquares(table, np.diff(table.starts)[sets].sum(axis=1).max(initial=0))
    cdef double[::1] values = np.empty(len(sets))
    cdef double[::1] highest = np.empty(len(sets))
    cdef Py_ssize_t row, i, count
    with nogil:
        for row in range(elements.shape[0]):
            count = 0
            for i in range(elements.shape[1]):
                count = fits.append_columns(count, elements[row, i])
            fits.fit(count)
            values[row] = fits.value
            highest[row] = fits.highest_true_value(fits.value, fits.reach)
    return np.asarray(values), np.asarray(highest)
