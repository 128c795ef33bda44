"""The states of a Bayesian design.

M = Σ⁻¹ + Σ_{e∈S} x_e·x_eᵀ/σ² is the posterior's precision. With z = M⁻¹x, a row x removes the variance
‖z‖²/(σ² + xᵀz), and gives the information ½·log(1 + xᵀz/σ²). Adding it takes z·zᵀ/(σ² + xᵀz) off M⁻¹ (Sherman and
Morrison 1950). Below, σ² + xᵀz is called the row's denominator.
"""

cimport cython
from libc.math cimport log, log1p
from libc.stdint cimport int64_t

from ruwsm_core.common.vector cimport LANES, add_multiple, add_products, clear, dot, vectorized_void
from ruwsm_core.model.state cimport AffectedElements, State

import numpy as np

cdef enum:
    NOBODY = -1
    # All rows are updated in blocks of this many, which stay in the processor's registers.
    BLOCK = 32
    # Beyond this dimension, LAPACK inverts a matrix so much faster that it is worth waiting for the GIL.
    MAX_DIMENSION_WITHOUT_LAPACK = 64


def pad(array, Py_ssize_t multiple):
    """Return a copy whose last axis has zeros up to a multiple of this length, so that loops have no remainder."""
    cdef Py_ssize_t length = array.shape[array.ndim - 1]
    cdef Py_ssize_t padded_length = (length + multiple - 1) // multiple * multiple
    result = np.zeros((*array.shape[: array.ndim - 1], padded_length))
    result[..., :length] = array
    return result


cdef inline void multiply(const double[:, ::1] matrix, const double* x, double* out) noexcept nogil:
    """Write matrix·x to `out`, for a symmetric matrix whose rows are padded to a multiple of LANES."""
    cdef double[LANES] lanes
    cdef Py_ssize_t block, i, lane
    for block in range(matrix.shape[1] // LANES):
        clear(lanes, LANES)
        for i in range(matrix.shape[0]):
            add_multiple(lanes, &matrix[i, block * LANES], x[i], LANES)
        for lane in range(LANES):
            out[block * LANES + lane] = lanes[lane]


cdef vectorized_void add_outer_product(double[:, ::1] matrix, const double* x, double factor) noexcept nogil:
    """Add factor·x·xᵀ. The order of the products keeps the matrix exactly symmetric."""
    cdef Py_ssize_t d = matrix.shape[0]
    cdef Py_ssize_t i, j
    for i in range(d):
        for j in range(d):
            matrix[i, j] += x[i] * x[j] * factor


cdef inline void copy_matrix(const double[:, ::1] source, double[:, ::1] target) noexcept nogil:
    cdef Py_ssize_t i, j
    for i in range(source.shape[0]):
        for j in range(source.shape[1]):
            target[i, j] = source[i, j]


cdef vectorized_void invert_by_elimination(double[:, ::1] matrix) noexcept nogil:
    """Invert in place by Gauss-Jordan elimination, which needs no pivoting for a positive definite matrix."""
    cdef Py_ssize_t d = matrix.shape[0]
    cdef Py_ssize_t width = matrix.shape[1]
    cdef Py_ssize_t k, i, j
    cdef double scale, factor
    for k in range(d):
        if not matrix[k, k] > 0.0:
            clear(&matrix[0, 0], d * width)
            return
        scale = 1.0 / matrix[k, k]
        matrix[k, k] = 1.0
        for j in range(width):
            matrix[k, j] *= scale
        for i in range(d):
            if i != k:
                factor = matrix[i, k]
                matrix[i, k] = 0.0
                add_multiple(&matrix[i, 0], &matrix[k, 0], -factor, width)


cdef int invert(double[:, ::1] matrix) except -1 nogil:
    """Invert a padded, positive definite matrix in place.

    One that rounding has made singular becomes zero. The gains then mislead the search, which scores its sets afresh.
    """
    if matrix.shape[0] <= MAX_DIMENSION_WITHOUT_LAPACK:
        invert_by_elimination(matrix)
        return 0
    with gil:
        square = np.asarray(matrix)[:, : matrix.shape[0]]
        try:
            square[:] = np.linalg.inv(square)
        except np.linalg.LinAlgError:
            square[:] = 0.0
    return 0


@cython.final
cdef class PosteriorState(State):
    """Holds M⁻¹ alone. A gain and an addition each take O(d²) steps.

    Parameters
    ----------
    rows : 2-D array
        The measurement x of each element.
    variance : float
        The noise's variance σ².
    prior : 2-D array
        The prior covariance Σ.
    by_determinant : bool
        Whether f is the information gained, rather than the variance removed.
    """

    cdef const double[:, ::1] rows
    cdef double variance
    cdef bint by_determinant
    cdef double[:, ::1] covariance
    # z, ‖z‖² and xᵀz of the row that was last projected.
    cdef double[::1] z
    cdef double squared_norm
    cdef double spread

    def __init__(self, rows, double variance, prior, bint by_determinant):
        self.n = len(rows)
        self.rows = rows
        self.variance = variance
        self.by_determinant = by_determinant
        self.covariance = pad(prior, LANES)
        self.z = np.zeros(self.covariance.shape[1])

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        project(self, e)
        if self.by_determinant:
            return log1p(self.spread / self.variance) / 2
        return self.squared_norm / self.denominator()

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        project(self, e)
        add_outer_product(self.covariance, &self.z[0], -1.0 / self.denominator())
        return 0

    cdef inline double denominator(self) noexcept nogil:
        return self.variance + self.spread


cdef vectorized_void project(PosteriorState posterior, Py_ssize_t e) noexcept nogil:
    """Compute z = M⁻¹x for row e, with ‖z‖² and xᵀz."""
    cdef const double* x = &posterior.rows[e, 0]
    cdef double* z = &posterior.z[0]
    multiply(posterior.covariance, x, z)
    posterior.squared_norm = dot(z, z, posterior.z.shape[0])
    posterior.spread = dot(z, x, posterior.rows.shape[1])


class ProjectedRows:
    """What every `EditableDesignState` of one design starts from. The rows lie in blocks, a column at a time."""

    def __init__(self, rows, variance, prior):
        columns = pad(rows.T, BLOCK)
        projections = prior @ columns
        self.squared_norms = np.einsum("ji,ji->i", projections, projections)
        self.denominators = variance + np.einsum("ji,ji->i", projections, columns)
        self.columns = self._split_into_blocks(columns)
        self.projections = self._split_into_blocks(projections)
        self.precision = pad(np.linalg.inv(prior), LANES)

    @staticmethod
    def _split_into_blocks(columns):
        return np.ascontiguousarray(columns.reshape(len(columns), -1, BLOCK).transpose(1, 0, 2))


@cython.final
cdef class EditableDesignState(State):
    """Holds z and the denominator of every row. A gain is a look-up, and an edit takes O(n·d) steps.

    Local search mostly puts a removed row straight back. So a removal is only tentative until another edit follows:
    it computes the new gains, which reads the rows once, and leaves the rest as it is.
    """

    cdef PosteriorState posterior
    cdef double[:, ::1] precision
    # Entry [b, j, i] is coordinate j of x, or of z, for row b·BLOCK + i.
    cdef const double[:, :, ::1] columns
    cdef double[:, :, ::1] projections
    cdef double[::1] squared_norms
    cdef double[::1] denominators

    # The row whose removal is tentative, or NOBODY, and the posterior without it.
    cdef Py_ssize_t removed
    cdef PosteriorState tentative_posterior
    cdef double[::1] tentative_squared_norms
    cdef double[::1] tentative_denominators

    def __init__(self, rows, double variance, prior, bint by_determinant, projected):
        self.n = len(rows)
        self.affected = AffectedElements(self.n, everything=True)
        self.posterior = PosteriorState(rows, variance, prior, by_determinant)
        self.precision = projected.precision.copy()
        self.columns = projected.columns
        self.projections = projected.projections.copy()
        self.squared_norms = projected.squared_norms.copy()
        self.denominators = projected.denominators.copy()

        self.removed = NOBODY
        self.tentative_posterior = PosteriorState(rows, variance, prior, by_determinant)
        self.tentative_squared_norms = np.empty_like(projected.squared_norms)
        self.tentative_denominators = np.empty_like(projected.denominators)

    cdef inline double gain_from(self, double squared_norm, double denominator) noexcept nogil:
        if self.posterior.by_determinant:
            return log(max(denominator / self.posterior.variance, 1.0)) / 2
        return squared_norm / denominator

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        if self.removed == NOBODY:
            return self.gain_from(self.squared_norms[e], self.denominators[e])
        return self.gain_from(self.tentative_squared_norms[e], self.tentative_denominators[e])

    cdef int fill_gains(self, const int64_t* elements, Py_ssize_t count, double* out) except -1 nogil:
        cdef Py_ssize_t i
        if self.removed != NOBODY or self.posterior.by_determinant:
            return State.fill_gains(self, elements, count, out)
        for i in range(count):
            out[i] = self.squared_norms[elements[i]] / self.denominators[elements[i]]
        return 0

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        if e == self.removed:
            self.removed = NOBODY
            return 0
        self.complete_removal()
        self.posterior.add(e)
        add_outer_product(self.precision, &self.posterior.rows[e, 0], 1.0 / self.posterior.variance)
        update_rows(self, &self.posterior.z[0], -1.0 / self.posterior.denominator())
        return 0

    cdef int remove(self, Py_ssize_t e) except -1 nogil:
        self.complete_removal()
        self.removed = e
        # A rank-one downdate of M⁻¹ would divide by a difference that cancels badly, so M is inverted afresh.
        copy_matrix(self.precision, self.tentative_posterior.covariance)
        add_outer_product(
            self.tentative_posterior.covariance, &self.posterior.rows[e, 0], -1.0 / self.posterior.variance
        )
        invert(self.tentative_posterior.covariance)
        project(self.tentative_posterior, e)
        compute_tentative_gains(self)
        return 0

    cdef void complete_removal(self) noexcept nogil:
        if self.removed == NOBODY:
            return
        add_outer_product(self.precision, &self.posterior.rows[self.removed, 0], -1.0 / self.posterior.variance)
        copy_matrix(self.tentative_posterior.covariance, self.posterior.covariance)
        update_rows(self, &self.tentative_posterior.z[0], 1.0 / self.tentative_posterior.denominator())
        self.removed = NOBODY


cdef vectorized_void update_rows(EditableDesignState f, const double* z, double factor) noexcept nogil:
    """Follow M⁻¹ ← M⁻¹ + factor·z·zᵀ in every row y: its projection grows by factor·(zᵀy)·z."""
    cdef double[BLOCK] overlaps
    cdef double[BLOCK] squared_norms
    cdef Py_ssize_t d = f.columns.shape[1]
    cdef Py_ssize_t block, j, i
    for block in range(f.columns.shape[0]):
        clear(overlaps, BLOCK)
        for j in range(d):
            add_multiple(overlaps, &f.columns[block, j, 0], z[j], BLOCK)

        clear(squared_norms, BLOCK)
        for j in range(d):
            add_multiple(&f.projections[block, j, 0], overlaps, z[j] * factor, BLOCK)
            add_products(squared_norms, &f.projections[block, j, 0], &f.projections[block, j, 0], BLOCK)

        for i in range(BLOCK):
            f.squared_norms[block * BLOCK + i] = squared_norms[i]
        for i in range(BLOCK):
            f.denominators[block * BLOCK + i] += overlaps[i] * overlaps[i] * factor


cdef vectorized_void compute_tentative_gains(EditableDesignState f) noexcept nogil:
    """Compute every row's ‖M⁻¹y‖² and denominator after the tentative removal, without changing its projection.

    With z of the removed row after its removal, M⁻¹y grows by step·z, where step = zᵀy / that row's denominator.
    So its squared length grows by 2·step·(M⁻¹z)ᵀy + step²·‖z‖².
    """
    cdef const double* z = &f.tentative_posterior.z[0]
    cdef double factor = 1.0 / f.tentative_posterior.denominator()
    cdef double z_squared = f.tentative_posterior.squared_norm
    cdef double* twice_projected = &f.posterior.z[0]
    multiply(f.posterior.covariance, z, twice_projected)

    cdef double[BLOCK] overlaps
    cdef double[BLOCK] cross_terms
    cdef Py_ssize_t block, j, i, e
    cdef double step
    for block in range(f.columns.shape[0]):
        clear(overlaps, BLOCK)
        clear(cross_terms, BLOCK)
        for j in range(f.columns.shape[1]):
            add_multiple(overlaps, &f.columns[block, j, 0], z[j], BLOCK)
            add_multiple(cross_terms, &f.columns[block, j, 0], twice_projected[j], BLOCK)
        for i in range(BLOCK):
            e = block * BLOCK + i
            step = overlaps[i] * factor
            f.tentative_squared_norms[e] = f.squared_norms[e] + step * (2 * cross_terms[i] + step * z_squared)
        for i in range(BLOCK):
            e = block * BLOCK + i
            f.tentative_denominators[e] = f.denominators[e] + overlaps[i] * factor * overlaps[i]
