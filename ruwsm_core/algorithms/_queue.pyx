"""The priority queue of the lazy algorithms."""

cimport cython

from ruwsm_core.algorithms._comparisons cimport TOLERANCE

import numpy as np

ENTRY = np.dtype([("key", np.float64), ("rank", np.int64)])


@cython.final
cdef class PriorityQueue:
    """A max-priority queue of the elements whose key exceeds a floor.

    The initial entries are sorted once. Only those that are pushed back go into a binary heap, which so stays small.
    An entry may be pushed only after it was popped.

    Parameters
    ----------
    keys : array
        The key of every element.
    floor : float
        An element whose key does not exceed this stays out.
    order : array
        The elements that may enter, the winners of ties first.
    """

    def __init__(self, keys, double floor, order):
        elements = order[keys[order] > floor * (1.0 + TOLERANCE)]
        keys = keys[elements]
        initial = np.empty(len(elements), ENTRY)
        initial["rank"] = np.argsort(-keys, kind="stable")
        initial["key"] = keys[initial["rank"]]
        self.elements = elements
        self.initial = initial
        # `pop` reads one place beyond the end.
        self.heap = np.empty(len(elements) + 1, ENTRY)

    def __len__(self):
        return self.initial.shape[0] - self.n_initial_popped + self.heap_size

    def peek(self, Py_ssize_t count=64):
        """Return roughly the next `count` elements to be popped, and some more, in that order."""
        initial = np.asarray(self.initial)[self.n_initial_popped:][:count]
        top_of_heap = np.asarray(self.heap)[: min(self.heap_size, 4 * count)]
        entries = np.concatenate((initial, top_of_heap))
        order = np.lexsort((entries["rank"], -entries["key"]))
        return np.asarray(self.elements)[entries["rank"][order]]

    cdef void push(self, Entry entry) noexcept nogil:
        sift_up(self, self.heap_size, entry)
        self.heap_size += 1

    cdef Entry pop(self) noexcept nogil:
        cdef Entry top
        if self.n_initial_popped < self.initial.shape[0]:
            top = self.initial[self.n_initial_popped]
            if self.heap_size == 0 or precedes(top, self.heap[0]):
                self.n_initial_popped += 1
                return top

        top = self.heap[0]
        self.heap_size -= 1
        cdef Py_ssize_t size = self.heap_size
        # Sink the hole to a leaf, and let the last entry rise from there. That takes one comparison for each level.
        cdef Py_ssize_t hole = 0
        cdef Py_ssize_t child = 1
        while child < size:
            child += precedes(self.heap[child + 1], self.heap[child])
            self.heap[hole] = self.heap[child]
            hole = child
            child = 2 * child + 1
        if hole != size:
            sift_up(self, hole, self.heap[size])
        return top


cdef inline void sift_up(PriorityQueue queue, Py_ssize_t hole, Entry entry) noexcept nogil:
    """Put the entry into the heap, at the hole or above it."""
    cdef Py_ssize_t parent
    while hole > 0:
        parent = (hole - 1) >> 1
        if not precedes(entry, queue.heap[parent]):
            break
        queue.heap[hole] = queue.heap[parent]
        hole = parent
    queue.heap[hole] = entry
