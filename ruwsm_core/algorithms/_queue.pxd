cimport cython
from libc.stdint cimport int64_t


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
    cdef Entry[::1] initial
    cdef Py_ssize_t n_initial_popped
    cdef Entry[::1] heap
    cdef Py_ssize_t heap_size

    cdef void push(self, Entry entry) noexcept nogil
    cdef Entry pop(self) noexcept nogil

    cdef inline bint is_empty(self) noexcept nogil:
        return self.heap_size == 0 and self.n_initial_popped == self.initial.shape[0]

    cdef inline bint would_lead(self, Entry entry) noexcept nogil:
        """Tell whether this entry, if it were pushed, would be the next to be popped."""
        if self.heap_size > 0 and precedes(self.heap[0], entry):
            return False
        return self.n_initial_popped == self.initial.shape[0] or precedes(entry, self.initial[self.n_initial_popped])
