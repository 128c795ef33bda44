"""Turn integer labels into indices. NumPy's indexing would first copy the 32-bit labels to 64 bits."""

from libc.stdint cimport int32_t, uint8_t

import numpy as np


def mark_present(const int32_t[::1] labels, Py_ssize_t span):
    """Return, for each number below `span`, whether it is among the labels."""
    result = np.zeros(span, np.bool_)
    cdef uint8_t[::1] is_present = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(labels.shape[0]):
            is_present[labels[i]] = True
    return result


def look_up(const int32_t[::1] table, const int32_t[::1] labels):
    """Return `table[labels]`."""
    result = np.empty(labels.shape[0], np.int32)
    cdef int32_t[::1] indices = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(labels.shape[0]):
            indices[i] = table[labels[i]]
    return result
