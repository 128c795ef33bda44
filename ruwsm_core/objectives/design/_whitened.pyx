"""The variance that each of many small sets removes, in the coordinates of whitened.py."""

from libc.math cimport sqrt
from libc.stdint cimport int64_t

from ruwsm_core.common.vector cimport add_multiple, clear

import numpy as np


cdef inline double dot_in_order(const double* x, const double* y, Py_ssize_t size) noexcept nogil:
    """Return an inner product, summed from left to right. For vectors as short as these, that is the quickest."""
    cdef double total = 0.0
    cdef Py_ssize_t j
    for j in range(size):
        total += x[j] * y[j]
    return total


def compute_variances_removed(const double[:, ::1] vectors, const double[:, ::1] root, const int64_t[:, :] sets):
    """Return f for each row of `sets`, whose entries are rows of `vectors`. `root` is the prior's Cholesky factor.

    Each vector gets a coordinate of its own for its noise. Gram-Schmidt then makes a set's vectors orthonormal, and f
    is the squared length of `root` within their span. Projecting twice keeps them orthogonal to the last bits. A set
    of k vectors in d dimensions takes O(k·(k + d)²) steps.
    """
    cdef Py_ssize_t size = sets.shape[1]
    cdef Py_ssize_t d = vectors.shape[1]
    result = np.zeros(sets.shape[0])
    cdef double[::1] values = result
    cdef double[:, ::1] basis = np.empty((size, d + size))
    cdef Py_ssize_t s, i, j, _pass, earlier, row
    cdef double overlap, length
    with nogil:
        for s in range(sets.shape[0]):
            for i in range(size):
                for j in range(d):
                    basis[i, j] = vectors[sets[s, i], j]
                clear(&basis[i, d], size)
                basis[i, d + i] = 1.0

                for _pass in range(2):
                    for earlier in range(i):
                        overlap = dot_in_order(&basis[i, 0], &basis[earlier, 0], d + i)
                        add_multiple(&basis[i, 0], &basis[earlier, 0], -overlap, d + i)
                length = sqrt(dot_in_order(&basis[i, 0], &basis[i, 0], d + i + 1))
                for j in range(d + i + 1):
                    basis[i, j] /= length

                for row in range(root.shape[0]):
                    overlap = dot_in_order(&root[row, 0], &basis[i, 0], d)
                    values[s] += overlap * overlap
    return result
