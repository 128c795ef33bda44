cimport cython
from libc.stdint cimport int32_t, int64_t


cdef struct Entry:
    double key
    # The element's place in the order that settles ties.
    int64_t rank


cdef inline bint precedes(Entry a, Entry b) noexcept nogil:
    # `|` and `&` spare a branch that cannot be predicted.
    return (a.key > b.key) | ((a.key == b.key) & (a.rank < b.rank))


@cython.final
cdef class PriorityQueue:
    # The element of each rank.
    cdef const int64_t[::1] elements

    # Band b holds the keys whose bits lie from b to b + 1 times 2^band_shift below `top_bits`.
    cdef int64_t top_bits
    cdef int band_shift
    cdef Py_ssize_t current_band
    # Each later band is a linked list of ranks.
    cdef int32_t[::1] band_heads
    cdef int32_t[::1] band_tails
    cdef int32_t[::1] next_ranks
    cdef double[::1] keys

    # The current band as it was sorted, of which `run[run_start:run_end]` is left, and work space for sorting.
    cdef Entry[::1] run
    cdef Py_ssize_t run_start
    cdef Py_ssize_t run_end
    cdef Entry[::1] scratch
    # What was pushed since then and does not belong to a later band.
    cdef Entry[::1] heap
    cdef Py_ssize_t heap_size

    cdef void push(self, Entry entry) noexcept nogil
    cdef Entry pop(self) noexcept nogil

    cdef inline bint is_empty(self) noexcept nogil:
        return self.heap_size == 0 and self.run_start == self.run_end

    cdef inline bint would_lead(self, Entry entry) noexcept nogil:
        """Tell whether this entry, if it were pushed, would be the next to be popped."""
        if self.heap_size > 0 and precedes(self.heap[0], entry):
            return False
        return self.run_start == self.run_end or precedes(entry, self.run[self.run_start])
