"""The state of a regression: a QR factorization that is updated as columns enter and leave."""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint8_t

from ruwsm_core.common.vector cimport clear, vectorized_void
from ruwsm_core.model.state cimport AffectedElements, State
from ruwsm_core.objectives.regression._fits cimport MAX_INFLATION, LeastSquares, reflect, rotate, solve_triangle

import numpy as np

cdef enum:
    NOBODY = -1

# A category's gain judges its columns by their length alone. This keeps that test from dropping all of them.
cdef const double MAX_INFLATION_FOR_CATEGORIES = 1e10


@cython.final
cdef class RegressionState(State):
    """The table, rotated so that its first `rank` rows span the chosen columns, and the others hold the residuals.

    The gain of a single column is a look-up, and that of a category a small fit. An addition is a pass over the table.
    A removal rotates only the first rows. Local search mostly puts the column straight back, which then takes no work.
    """

    cdef double[:, ::1] matrix
    cdef Py_ssize_t target
    # Element e has the columns from `starts[e]` up to `starts[e + 1]`.
    cdef const int64_t[::1] starts
    # The chosen columns that are independent, in the order in which they form a triangle.
    cdef int64_t[::1] basis
    cdef Py_ssize_t rank
    # The chosen columns that depend on those.
    cdef uint8_t[::1] is_dependent
    cdef Py_ssize_t n_dependent
    # At least the sum of the basis's variance inflation factors.
    cdef double inflation

    # The squared length of each column's residual, and its inner product with the target's.
    cdef double[::1] squares
    cdef double[::1] overlaps
    # The column that has just left the basis, or NOBODY. Row `rank` is then not yet part of those two sums.
    cdef Py_ssize_t removed

    cdef double[::1] scratch
    cdef LeastSquares category_fits

    def __init__(self, table):
        matrix = table.matrix
        self.n = len(table.starts) - 1
        self.affected = AffectedElements(self.n, everything=True)
        self.matrix = matrix.copy()
        self.target = matrix.shape[1] - 1
        self.starts = table.starts
        self.basis = np.empty(self.target, np.int64)
        self.is_dependent = np.zeros(self.target, np.bool_)
        self.squares = np.einsum("ij,ij->j", matrix, matrix)
        self.overlaps = np.einsum("ij,i->j", matrix, matrix[:, self.target])
        self.removed = NOBODY
        self.scratch = np.empty(self.target + 1)
        self.category_fits = LeastSquares(table, np.diff(table.starts).max())

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        cdef Py_ssize_t first = self.starts[e]
        cdef Py_ssize_t width = self.starts[e + 1] - first
        return self.gain_of_column(first) if width == 1 else self.gain_of_category(first, width)

    cdef inline double gain_of_column(self, Py_ssize_t column) noexcept nogil:
        cdef double square = self.squares[column]
        cdef double overlap = self.overlaps[column]
        cdef double entry
        if self.removed != NOBODY:
            entry = self.matrix[self.rank, column]
            square += entry * entry
            overlap += entry * self.matrix[self.rank, self.target]

        # The first test is quick, and clears nearly all columns.
        if square * MAX_INFLATION < 1.0 + self.inflation and self.rise_in_inflation(column, square) > MAX_INFLATION:
            return 0.0
        # Less than the last bit of an R² is noise, for which no free column should be chosen.
        return overlap * overlap / square if overlap * overlap > DBL_EPSILON * square else 0.0

    cdef double gain_of_category(self, Py_ssize_t first, Py_ssize_t width) noexcept nogil:
        cdef Py_ssize_t n_rows = self.matrix.shape[0] - self.rank
        if n_rows == 0:
            return 0.0
        cdef double min_square = (1.0 + min(self.inflation, MAX_INFLATION_FOR_CATEGORIES)) / MAX_INFLATION
        cdef double gain = self.category_fits.explain_together(
            &self.matrix[self.rank, first], n_rows, self.matrix.shape[1], width, self.target - first, min_square
        )
        return gain if gain > DBL_EPSILON else 0.0

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t column
        for column in range(self.starts[e], self.starts[e + 1]):
            if column == self.removed:
                self.rank += 1
                self.removed = NOBODY
            else:
                self.add_column(column)
        return 0

    cdef int remove(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t column
        for column in reversed(range(self.starts[e], self.starts[e + 1])):
            self.remove_column(column)
        return 0

    cdef double rise_in_inflation(self, Py_ssize_t column, double square) noexcept nogil:
        """Return what a column would add to the sum of the variance inflation factors, given its residual's square."""
        if square * MAX_INFLATION < 1.0:
            return INFINITY
        return (1.0 + solve_triangle(self.matrix, self.basis, self.rank, column, self.scratch)) / square

    cdef void complete_removal(self) noexcept nogil:
        if self.removed != NOBODY:
            add_rows_to_sums(self, self.rank, self.rank + 1)
            self.removed = NOBODY

    cdef void add_column(self, Py_ssize_t column) noexcept nogil:
        self.complete_removal()
        cdef double rise = self.rise_in_inflation(column, self.squares[column])
        cdef bint is_dependent = rise > MAX_INFLATION
        self.n_dependent += is_dependent - self.is_dependent[column]
        self.is_dependent[column] = is_dependent
        if is_dependent:
            return

        reflect(self.matrix, self.rank, self.matrix.shape[0], self.matrix.shape[1], column, self.scratch)
        self.basis[self.rank] = column
        self.rank += 1
        self.inflation += rise
        # Sum afresh, since subtracting the new row would cancel for columns that are close to the basis.
        clear(&self.squares[0], self.squares.shape[0])
        clear(&self.overlaps[0], self.overlaps.shape[0])
        add_rows_to_sums(self, self.rank, self.matrix.shape[0])

    cdef void remove_column(self, Py_ssize_t column) noexcept nogil:
        cdef Py_ssize_t other
        if self.is_dependent[column]:
            self.is_dependent[column] = False
            self.n_dependent -= 1
            return
        self.complete_removal()
        move_to_end_of_basis(self, column)
        self.rank -= 1
        self.removed = column

        # A column that depended on this one may now enter the basis.
        if self.n_dependent > 0:
            for other in range(self.target):
                if self.is_dependent[other]:
                    self.add_column(other)


cdef vectorized_void add_rows_to_sums(RegressionState f, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """Count these rows in each column's `squares` and `overlaps`."""
    cdef Py_ssize_t i, j
    cdef double entry, of_target
    for i in range(start, stop):
        of_target = f.matrix[i, f.target]
        for j in range(f.matrix.shape[1]):
            entry = f.matrix[i, j]
            f.squares[j] += entry * entry
            f.overlaps[j] += entry * of_target


cdef vectorized_void move_to_end_of_basis(RegressionState f, Py_ssize_t column) noexcept nogil:
    """Swap a column with each later one of the basis, and restore the triangle each time."""
    cdef Py_ssize_t i
    for i in range(f.rank - 1):
        if f.basis[i] == column:
            f.basis[i] = f.basis[i + 1]
            f.basis[i + 1] = column
            rotate(&f.matrix[i, 0], &f.matrix[i + 1, 0], f.matrix.shape[1], f.basis[i])
