"""The priority queue of the lazy algorithms."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from ruwsm_core.algorithms._comparisons cimport exceeds, to_bits

import numpy as np

ENTRY = np.dtype([("key", np.float64), ("rank", np.int64)])

cdef enum:
    NO_RANK = -1
    # More bands would leave less to sort, but their lists would no longer stay in the processor's cache.
    MAX_BANDS = 1024


@cython.final
cdef class PriorityQueue:
    """A max-priority queue of the elements whose key exceeds a floor. An entry may be pushed only after it was popped.

    A lazy algorithm works its way down the keys, and mostly pushes entries well below the top. So this is a bucket
    queue, like the ladder queue of Tang, Goh and Thng (2005). The range of the keys is cut into bands. A push appends
    to a band's list in constant time, and a band is sorted only once its turn has come. Only a push into the current
    band, or above it, goes to a binary heap. The order of the pops is exactly that of a single heap.

    Parameters
    ----------
    keys : array
        The key of every element.
    floor : float
        An element whose key does not exceed this stays out. It must not be negative.
    order : array
        The elements that may enter, the winners of ties first.
    """

    def __init__(self, const double[::1] keys, double floor, const int64_t[::1] order):
        cdef int64_t[::1] elements = np.empty(order.shape[0], np.int64)
        self.keys = np.empty(order.shape[0])
        cdef Py_ssize_t size = 0
        cdef Py_ssize_t i
        for i in range(order.shape[0]):
            elements[size] = order[i]
            self.keys[size] = keys[order[i]]
            size += exceeds(self.keys[size], floor)
        self.elements = elements[:size]

        # The bits of positive floats are in the order of their values, so the bands are about geometric.
        initial_keys = np.asarray(self.keys)[:size]
        self.top_bits = to_bits(initial_keys.max(initial=floor, where=initial_keys < INFINITY))
        cdef int64_t span = self.top_bits - to_bits(floor or initial_keys.min(initial=INFINITY))
        cdef Py_ssize_t n_bands = min(size + 1, MAX_BANDS)
        while span >> self.band_shift >= n_bands:
            self.band_shift += 1
        self.band_heads = np.full(n_bands, NO_RANK, np.int32)
        self.band_tails = np.empty(n_bands, np.int32)
        self.next_ranks = np.empty(size, np.int32)

        # Popping from the heap reads one place beyond the end.
        self.run = np.empty(size + 1, ENTRY)
        self.scratch = np.empty(size + 1, ENTRY)
        self.heap = np.empty(size + 1, ENTRY)
        self.current_band = -1
        for i in range(size):
            append_to_band(self, find_band(self, self.keys[i]), i)
        begin_next_band(self)

    @property
    def n_ranks(self):
        """How many elements have entered."""
        return self.elements.shape[0]

    def peek(self, Py_ssize_t count=64):
        """Return roughly the next `count` elements to be popped, and some more, in that order."""
        entries = np.asarray(self.run)[self.run_start : min(self.run_start + count, self.run_end)].tolist()
        entries += np.asarray(self.heap)[: min(self.heap_size, 4 * count)].tolist()
        cdef Py_ssize_t band, rank
        for band in range(self.current_band + 1, self.band_heads.shape[0]):
            rank = self.band_heads[band]
            while rank != NO_RANK and len(entries) < count:
                entries.append((self.keys[rank], rank))
                rank = self.next_ranks[rank]
        entries = np.array(entries, ENTRY)
        order = np.lexsort((entries["rank"], -entries["key"]))
        return np.asarray(self.elements)[entries["rank"][order]]

    cdef void push(self, Entry entry) noexcept nogil:
        cdef Py_ssize_t band = find_band(self, entry.key)
        if band > self.current_band:
            self.keys[entry.rank] = entry.key
            append_to_band(self, band, entry.rank)
        else:
            sift_up(self, self.heap_size, entry)
            self.heap_size += 1

    cdef Entry pop(self) noexcept nogil:
        cdef Entry top
        if self.run_start < self.run_end and (self.heap_size == 0 or precedes(self.run[self.run_start], self.heap[0])):
            top = self.run[self.run_start]
            self.run_start += 1
        else:
            top = pop_heap(self)
        # The run and the heap together hold the top entry unless the whole queue is empty.
        if self.is_empty():
            begin_next_band(self)
        return top


# The bands


cdef inline Py_ssize_t find_band(PriorityQueue queue, double key) noexcept nogil:
    cdef int64_t depth = max(queue.top_bits - to_bits(key), 0)
    return min(depth >> queue.band_shift, queue.band_heads.shape[0] - 1)


cdef inline void append_to_band(PriorityQueue queue, Py_ssize_t band, Py_ssize_t rank) noexcept nogil:
    if queue.band_heads[band] == NO_RANK:
        queue.band_heads[band] = rank
    else:
        queue.next_ranks[queue.band_tails[band]] = rank
    queue.band_tails[band] = rank
    queue.next_ranks[rank] = NO_RANK


cdef void begin_next_band(PriorityQueue queue) noexcept nogil:
    """Sort the next band that is not empty into the run. If there is none, all later pushes go to the heap."""
    cdef Py_ssize_t rank = NO_RANK
    while rank == NO_RANK and queue.current_band + 1 < queue.band_heads.shape[0]:
        queue.current_band += 1
        rank = queue.band_heads[queue.current_band]
    cdef Py_ssize_t size = 0
    while rank != NO_RANK:
        queue.run[size] = Entry(queue.keys[rank], rank)
        size += 1
        rank = queue.next_ranks[rank]
    merge_sort(&queue.run[0], &queue.scratch[0], size)
    queue.run_start = 0
    queue.run_end = size


cdef void merge_sort(Entry* entries, Entry* scratch, Py_ssize_t size) noexcept nogil:
    """Sort by a natural merge sort. Where many keys are equal, a band consists of a few stretches that are in order."""
    cdef Entry* source = entries
    cdef Entry* target = scratch
    cdef Py_ssize_t start, middle, stop
    while find_end_of_stretch(source, 0, size) < size:
        start = 0
        while start < size:
            middle = find_end_of_stretch(source, start, size)
            stop = find_end_of_stretch(source, middle, size)
            merge(source, start, middle, stop, target)
            start = stop
        source, target = target, source
    if source != entries:
        memcpy(entries, source, size * sizeof(Entry))


cdef inline Py_ssize_t find_end_of_stretch(const Entry* entries, Py_ssize_t start, Py_ssize_t size) noexcept nogil:
    """Return how far the entries from `start` on are in order."""
    cdef Py_ssize_t end = min(start + 1, size)
    while end < size and precedes(entries[end - 1], entries[end]):
        end += 1
    return end


cdef inline void merge(
    const Entry* source, Py_ssize_t start, Py_ssize_t middle, Py_ssize_t stop, Entry* target
) noexcept nogil:
    cdef Py_ssize_t left = start
    cdef Py_ssize_t right = middle
    cdef Py_ssize_t i = start
    cdef bint takes_left
    while left < middle and right < stop:
        takes_left = precedes(source[left], source[right])
        target[i] = source[left if takes_left else right]
        left += takes_left
        right += 1 - takes_left
        i += 1
    memcpy(&target[i], &source[left], (middle - left) * sizeof(Entry))
    memcpy(&target[i + middle - left], &source[right], (stop - right) * sizeof(Entry))


# The heap


cdef Entry pop_heap(PriorityQueue queue) noexcept nogil:
    cdef Entry top = queue.heap[0]
    queue.heap_size -= 1
    cdef Py_ssize_t size = queue.heap_size
    # Sink the hole to a leaf, and let the last entry rise from there. That takes one comparison for each level.
    cdef Py_ssize_t hole = 0
    cdef Py_ssize_t child = 1
    while child < size:
        child += precedes(queue.heap[child + 1], queue.heap[child])
        queue.heap[hole] = queue.heap[child]
        hole = child
        child = 2 * child + 1
    if hole != size:
        sift_up(queue, hole, queue.heap[size])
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
