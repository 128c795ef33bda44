cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t

cdef extern from *:
    # A column is dependent if it would raise the sum of the variance inflation factors beyond this.
    const double MAX_INFLATION "1e20"


cdef inline void rotate(double* upper, double* lower, Py_ssize_t size, Py_ssize_t column) noexcept nogil:
    """Apply the Givens rotation to two rows that makes `lower[column]` zero."""
    cdef double length = sqrt(upper[column] * upper[column] + lower[column] * lower[column])
    cdef double cosine, sine, above, below
    cdef Py_ssize_t j
    if length > 0.0:
        cosine = upper[column] / length
        sine = lower[column] / length
        for j in range(size):
            above = upper[j]
            below = lower[j]
            upper[j] = cosine * above + sine * below
            lower[j] = cosine * below - sine * above
    lower[column] = 0.0


@cython.final
cdef class LeastSquares:
    cdef const double[:, ::1] table
    cdef const int64_t[::1] starts
    cdef double slip
    cdef double product_slip

    # The columns to fit, and the results of the last fit.
    cdef int64_t[::1] columns
    cdef Py_ssize_t rank
    cdef double value
    cdef double reach
    cdef int64_t[::1] basis
    cdef double[::1] coefficients
    cdef double[:, ::1] work

    cdef Py_ssize_t append_columns(self, Py_ssize_t count, Py_ssize_t e) noexcept nogil
    cdef void fit(self, Py_ssize_t count) noexcept nogil
    cdef double explain_together(
        self,
        const double* first_row,
        Py_ssize_t n_rows,
        Py_ssize_t stride,
        Py_ssize_t width,
        Py_ssize_t target,
        double min_square,
    ) noexcept nogil
    cdef double highest_true_value(self, double value, double reach) noexcept nogil


cdef void reflect(
    double[:, ::1] matrix, Py_ssize_t top, Py_ssize_t n_rows, Py_ssize_t width, Py_ssize_t column, double[::1] scratch
) noexcept nogil

cdef double solve_triangle(
    const double[:, ::1] matrix, const int64_t[::1] basis, Py_ssize_t rank, Py_ssize_t column, double[::1] coefficients
) noexcept nogil
