"""The passes of the reduction by dominance, which reduction.py explains. `items` is its `OpenItems`."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from ruwsm_core.common.bitset cimport clear_bit, get_bit

import numpy as np


def decide_by_dominance(covers, items, thresholds, uint8_t[::1] is_undecided, uint8_t[::1] is_taken):
    """Go once through the undecided elements, and take or leave out each that a threshold decides.

    The items and the flags are updated in place. Return how many elements were decided.
    """
    cdef const int64_t[::1] starts = covers.starts
    cdef const uint32_t[::1] members = covers.members
    cdef const double[::1] weights = items.weights
    cdef int32_t[::1] times_covered = items.times_covered
    cdef uint32_t[::1] is_open = items.is_open
    cdef const double[:] leave_at_most = thresholds.leave_at_most
    cdef const double[:] take_at_least = thresholds.take_at_least
    cdef Py_ssize_t decided = 0
    cdef Py_ssize_t e, k
    cdef uint32_t item
    cdef double total, private
    with nogil:
        for e in range(is_undecided.shape[0]):
            if not is_undecided[e]:
                continue

            # Weigh the element's open items, and those among them that it alone covers.
            total = 0.0
            private = 0.0
            for k in range(starts[e], starts[e + 1]):
                item = members[k]
                if get_bit(is_open, item):
                    total += weights[item]
                    private += weights[item] * (times_covered[item] == 1)

            if total <= leave_at_most[e]:
                for k in range(starts[e], starts[e + 1]):
                    if get_bit(is_open, members[k]):
                        times_covered[members[k]] -= 1
            elif private >= take_at_least[e]:
                for k in range(starts[e], starts[e + 1]):
                    clear_bit(is_open, members[k])
                is_taken[e] = True
            else:
                continue
            is_undecided[e] = False
            decided += 1
    return decided


def split_open_items(covers, items, const int64_t[::1] elements, const uint32_t[::1] new_ids, uint32_t[::1] out):
    """Split these elements' open items into the shared ones and those that one element alone covers.

    The new ids of the shared items are written to `out`, list after list. Return how many each element has of those,
    and the total weight of its other open items.
    """
    cdef const int64_t[::1] starts = covers.starts
    cdef const uint32_t[::1] members = covers.members
    cdef const double[::1] weights = items.weights
    cdef const int32_t[::1] times_covered = items.times_covered
    cdef const uint32_t[::1] is_open = items.is_open
    result = np.zeros(elements.shape[0], np.int64), np.zeros(elements.shape[0])
    cdef int64_t[::1] sizes = result[0]
    cdef double[::1] private = result[1]
    cdef Py_ssize_t written = 0
    cdef Py_ssize_t i, k
    cdef uint32_t item
    with nogil:
        for i in range(elements.shape[0]):
            for k in range(starts[elements[i]], starts[elements[i] + 1]):
                item = members[k]
                if not get_bit(is_open, item):
                    continue
                if times_covered[item] > 1:
                    out[written] = new_ids[item]
                    written += 1
                    sizes[i] += 1
                else:
                    private[i] += weights[item]
    return result
