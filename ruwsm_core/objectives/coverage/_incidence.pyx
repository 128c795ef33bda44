"""Passes over the lists of the items that each element covers. `covers` is always a `SetLists` of those."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

import numpy as np


def mark_covered(covers, const int64_t[:] elements, Py_ssize_t n_items):
    """Return, for each item, whether one of these elements covers it."""
    cdef const int64_t[::1] starts = covers.starts
    cdef const uint32_t[::1] items = covers.members
    result = np.zeros(n_items, np.bool_)
    cdef uint8_t[::1] is_covered = result
    cdef Py_ssize_t i, k
    with nogil:
        for i in range(elements.shape[0]):
            for k in range(starts[elements[i]], starts[elements[i] + 1]):
                is_covered[items[k]] = True
    return result


def count_coverings(covers, const int64_t[:] elements, Py_ssize_t n_items):
    """Return, for each item, how many of these elements cover it."""
    cdef const int64_t[::1] starts = covers.starts
    cdef const uint32_t[::1] items = covers.members
    result = np.zeros(n_items, np.int32)
    cdef int32_t[::1] counts = result
    cdef Py_ssize_t i, k
    with nogil:
        for i in range(elements.shape[0]):
            for k in range(starts[elements[i]], starts[elements[i] + 1]):
                counts[items[k]] += 1
    return result


def find_cheapest_costs(covers, const int64_t[:] elements, const double[:] costs, Py_ssize_t n_items):
    """Return, for each item, the least cost among these elements that cover it, or infinity if none does."""
    cdef const int64_t[::1] starts = covers.starts
    cdef const uint32_t[::1] items = covers.members
    result = np.full(n_items, np.inf)
    cdef double[::1] cheapest = result
    cdef Py_ssize_t i, e, k
    with nogil:
        for i in range(elements.shape[0]):
            e = elements[i]
            for k in range(starts[e], starts[e + 1]):
                cheapest[items[k]] = min(cheapest[items[k]], costs[e])
    return result


def sum_over_items(covers, const double[::1] amounts):
    """Return, for each element, the total amount of its items."""
    cdef const int64_t[::1] starts = covers.starts
    cdef const uint32_t[::1] items = covers.members
    result = np.empty(starts.shape[0] - 1)
    cdef double[::1] sums = result
    cdef Py_ssize_t e, k
    cdef double total
    with nogil:
        for e in range(sums.shape[0]):
            total = 0.0
            for k in range(starts[e], starts[e + 1]):
                total += amounts[items[k]]
            sums[e] = total
    return result


def fingerprint_items(covers, const int64_t[::1] tokens, Py_ssize_t n_items):
    """Return, for each item, the XOR of the tokens of the elements that cover it."""
    cdef const int64_t[::1] starts = covers.starts
    cdef const uint32_t[::1] items = covers.members
    result = np.zeros(n_items, np.int64)
    cdef int64_t[::1] fingerprints = result
    cdef Py_ssize_t e, k
    with nogil:
        for e in range(tokens.shape[0]):
            for k in range(starts[e], starts[e + 1]):
                fingerprints[items[k]] ^= tokens[e]
    return result


def covers_each_leader(covers, const int64_t[::1] leaders):
    """Tell whether every element that covers an item j also covers the item `leaders[j]`."""
    cdef const int64_t[::1] starts = covers.starts
    cdef const uint32_t[::1] items = covers.members
    cdef int32_t[::1] last_covered_by = np.full(leaders.shape[0], -1, np.int32)
    cdef Py_ssize_t e, k
    cdef bint holds = True
    with nogil:
        for e in range(starts.shape[0] - 1):
            for k in range(starts[e], starts[e + 1]):
                last_covered_by[items[k]] = e
            for k in range(starts[e], starts[e + 1]):
                holds &= last_covered_by[leaders[items[k]]] == e
    return holds


def renumber_items(covers, const int64_t[::1] new_ids):
    """Give the items new ids in place, and drop those whose new id is −1. Return how many entries are left."""
    cdef int64_t[::1] starts = covers.starts
    cdef uint32_t[::1] items = covers.members
    cdef Py_ssize_t written = 0
    cdef Py_ssize_t old_start = 0
    cdef Py_ssize_t e, k, new_id
    with nogil:
        for e in range(starts.shape[0] - 1):
            for k in range(old_start, starts[e + 1]):
                # A dropped item is written too, and then overwritten. That spares a branch.
                new_id = new_ids[items[k]]
                items[written] = <uint32_t>new_id
                written += new_id >= 0
            old_start = starts[e + 1]
            starts[e + 1] = written
    return written
