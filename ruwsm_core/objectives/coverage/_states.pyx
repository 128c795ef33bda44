"""The states of a coverage function. They give the same gains, and differ in what is quick.

`covers` lists the items of each element. An item is *open* while no chosen element covers it.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from ruwsm_core.common.bitset cimport clear_bit, get_bit
from ruwsm_core.common.vector cimport vectorized_void
from ruwsm_core.model.state cimport AffectedElements, State

import numpy as np

cdef enum:
    # An addition closes so many items at a time.
    BATCH = 256
    # From this length on, a list repays the call of a vectorized function.
    LONG_LIST = 32


def fill_bitset(Py_ssize_t n_items):
    return np.full(n_items // 32 + 1, 0xFFFFFFFF, np.uint32)


cdef class CoverageState(State):
    cdef const int64_t[::1] starts
    cdef const uint32_t[::1] items

    def __init__(self, covers):
        self.n = len(covers.starts) - 1
        self.starts = covers.starts
        self.items = covers.members


@cython.final
cdef class EqualWeightsState(CoverageState):
    """Every item weighs `unit`, and takes one bit. A gain and an addition each read the element's list."""

    cdef double unit
    cdef uint32_t[::1] is_open

    def __init__(self, covers, Py_ssize_t n_items, double unit):
        super().__init__(covers)
        self.unit = unit
        self.is_open = fill_bitset(n_items)

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        cdef uint32_t count
        if self.starts[e + 1] - self.starts[e] < LONG_LIST:
            count = count_open_items(self, e)
        else:
            count_open_items_of_long_list(self, e, &count)
        return count * self.unit

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t k
        for k in range(self.starts[e], self.starts[e + 1]):
            clear_bit(self.is_open, self.items[k])
        return 0


cdef inline uint32_t count_open_items(EqualWeightsState f, Py_ssize_t e) noexcept nogil:
    cdef uint32_t count = 0
    cdef Py_ssize_t k
    for k in range(f.starts[e], f.starts[e + 1]):
        count += get_bit(f.is_open, f.items[k])
    return count


cdef vectorized_void count_open_items_of_long_list(EqualWeightsState f, Py_ssize_t e, uint32_t* out) noexcept nogil:
    out[0] = count_open_items(f, e)


@cython.final
cdef class ShrinkingState(CoverageState):
    """Every item weighs `unit`. A gain keeps the items that it found open, and the next gain reads only those.

    This pays where lists are long and elements are evaluated again and again. It takes a second copy of the lists.
    """

    cdef double unit
    cdef uint8_t[::1] is_open
    # Element e's items that were open at its last gain are `kept[starts[e]:kept_ends[e]]`. Before that, the end is −1.
    cdef uint32_t[::1] kept
    cdef int64_t[::1] kept_ends

    def __init__(self, covers, Py_ssize_t n_items, double unit):
        super().__init__(covers)
        self.unit = unit
        self.is_open = np.ones(n_items, np.uint8)
        self.kept = np.empty_like(covers.members)
        self.kept_ends = np.full(self.n, -1, np.int64)

    cdef inline Py_ssize_t keep_open(
        self, const uint32_t[::1] source, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """Copy the open items of `source[start:stop]` to `kept`, from `start` on. Return their end."""
        cdef Py_ssize_t end = start
        cdef Py_ssize_t k
        cdef uint32_t item
        for k in range(start, stop):
            # A closed item is written too, and then overwritten. That spares a branch.
            item = source[k]
            self.kept[end] = item
            end += self.is_open[item]
        return end

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        if self.kept_ends[e] < 0:
            self.kept_ends[e] = self.keep_open(self.items, self.starts[e], self.starts[e + 1])
        else:
            self.kept_ends[e] = self.keep_open(self.kept, self.starts[e], self.kept_ends[e])
        return (self.kept_ends[e] - self.starts[e]) * self.unit

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t k
        if self.kept_ends[e] < 0:
            self.gain(e)
        for k in range(self.starts[e], self.kept_ends[e]):
            self.is_open[self.kept[k]] = False
        return 0


@cython.final
cdef class WeightedState(CoverageState):
    """Items have their own weights. A gain and an addition each read the element's list."""

    cdef double[::1] open_weights

    def __init__(self, covers, weights):
        super().__init__(covers)
        self.open_weights = weights.copy()

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        cdef double total = 0.0
        cdef Py_ssize_t k
        for k in range(self.starts[e], self.starts[e + 1]):
            total += self.open_weights[self.items[k]]
        return total

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t k
        for k in range(self.starts[e], self.starts[e + 1]):
            self.open_weights[self.items[k]] = 0.0
        return 0


@cython.final
cdef class CountingState(CoverageState):
    """Every item weighs `unit`, and each element's number of open items is kept current, so a gain is a look-up.

    An addition visits all that cover an item which it closes. `covered_by` is the transpose of `covers`.
    """

    cdef const int64_t[::1] coverer_starts
    cdef const uint32_t[::1] coverers
    cdef double unit
    cdef uint32_t[::1] is_open
    cdef int32_t[::1] n_open

    def __init__(self, covers, covered_by, double unit):
        super().__init__(covers)
        self.coverer_starts = covered_by.starts
        self.coverers = covered_by.members
        self.unit = unit
        self.is_open = fill_bitset(len(covered_by.starts) - 1)
        self.n_open = np.diff(covers.starts).astype(np.int32)

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        return self.n_open[e] * self.unit

    cdef int fill_gains(self, const int64_t* elements, Py_ssize_t count, double* out) except -1 nogil:
        cdef double unit = self.unit
        cdef Py_ssize_t i
        for i in range(count):
            out[i] = self.n_open[elements[i]] * unit
        return 0

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t start = self.starts[e]
        cdef Py_ssize_t stop = self.starts[e + 1]
        while start < stop:
            self.close_items(start, min(start + BATCH, stop))
            start += BATCH
        return 0

    cdef void close_items(self, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        """Close `items[start:stop]`. Each memory read has its own loop, so that none waits for another."""
        cdef uint32_t[BATCH] closed
        cdef int64_t[BATCH] firsts
        cdef int64_t[BATCH] ends
        cdef uint32_t[BATCH] first_coverers
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t k, i
        for k in range(start, stop):
            closed[count] = self.items[k]
            count += get_bit(self.is_open, self.items[k])
        for i in range(count):
            clear_bit(self.is_open, closed[i])
            firsts[i] = self.coverer_starts[closed[i]]
            ends[i] = self.coverer_starts[closed[i] + 1]
        # This brings each item's list into the cache. None is empty, since it holds the added element.
        for i in range(count):
            first_coverers[i] = self.coverers[firsts[i]]
        for i in range(count):
            self.n_open[first_coverers[i]] -= 1
            for k in range(firsts[i] + 1, ends[i]):
                self.n_open[self.coverers[k]] -= 1


@cython.final
cdef class EditableCoverageState(CoverageState):
    """Keeps every gain current, so a gain is a look-up. An edit visits all that cover an item which it opens or closes.

    `covered_by` is the transpose of `covers`. The `weights` and the first `gains` are in units of `unit`, so that equal
    weights add up exactly. The gains are changed in place.
    """

    cdef const int64_t[::1] coverer_starts
    cdef const uint32_t[::1] coverers
    cdef double unit
    cdef const double[::1] weights
    cdef double[::1] gains
    cdef int32_t[::1] times_covered
    # For each item, the XOR of the chosen elements that cover it. Where there is just one, this is that element.
    cdef uint32_t[::1] owners

    def __init__(self, covers, covered_by, weights, gains, double unit):
        super().__init__(covers)
        self.affected = AffectedElements(self.n, everything=False)
        self.coverer_starts = covered_by.starts
        self.coverers = covered_by.members
        self.unit = unit
        self.weights = weights
        self.gains = gains
        self.times_covered = np.zeros(len(weights), np.int32)
        self.owners = np.zeros(len(weights), np.uint32)

    cdef double gain(self, Py_ssize_t e) except? -1 nogil:
        return self.gains[e] * self.unit

    cdef int add(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t n_affected = 0
        cdef Py_ssize_t k, position, item
        cdef double weight
        for k in range(self.starts[e], self.starts[e + 1]):
            item = self.items[k]
            self.times_covered[item] += 1
            if self.times_covered[item] == 1:
                weight = self.weights[item]
                for position in range(self.coverer_starts[item], self.coverer_starts[item + 1]):
                    self.gains[self.coverers[position]] -= weight
            elif self.times_covered[item] == 2:
                # The member that had this item to itself is now worth less.
                n_affected = self.affected.append(n_affected, self.owners[item])
            self.owners[item] ^= <uint32_t>e
        self.affected.finish(n_affected)
        return 0

    cdef int remove(self, Py_ssize_t e) except -1 nogil:
        cdef Py_ssize_t n_affected = 0
        cdef Py_ssize_t k, position, item, other
        cdef double weight
        for k in range(self.starts[e], self.starts[e + 1]):
            item = self.items[k]
            self.times_covered[item] -= 1
            self.owners[item] ^= <uint32_t>e
            if self.times_covered[item] == 0:
                weight = self.weights[item]
                for position in range(self.coverer_starts[item], self.coverer_starts[item + 1]):
                    other = self.coverers[position]
                    self.gains[other] += weight
                    n_affected = self.affected.append(n_affected, other)
        self.affected.finish(n_affected)
        return 0
