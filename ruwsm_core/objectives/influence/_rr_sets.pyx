"""Draw reverse-reachable (RR) sets (Borgs, Brautbar, Chayes and Lucier 2014), 32 at a time.

An RR set is a breadth-first search from a random root, backwards along the arcs that turn out to be live. One search is
a chain of dependent memory reads and unpredictable branches. So a group of 32 sets shares one queue, which lets their
reads overlap. An entry of the queue is `node << LANE_BITS | lane`, where the lane is the set's number in its group.

Every random number is a function of the seed, the set and the node, so no order of work changes a set.
"""

cimport cython
from libc.math cimport floor, log, log1p
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from ruwsm_core.common.splitmix cimport advance, scramble, uniform

import numpy as np

from . import cascade as layout

cdef enum:
    LANE_BITS = 5
    LANES = 32
    LANE_MASK = 31
    # The queue is expanded in slices of this many entries, whose hits stay in the processor's cache.
    SLICE = 512
    # Few nodes have more hits. So many are written in any case, which spares a branch that cannot be predicted.
    USUAL_HITS = 4
    QUEUE_IS_FULL = -1
    NO_HIT_COUNT = -1

# The two enums above, for Python.
GROUP_BITS = LANE_BITS
GROUP_SIZE = LANES

cdef const double BELOW_ONE = 1.0 - 1.0 / 9007199254740992.0
# The number of the draw that chooses a root. The draws for arcs count up from 0.
cdef const uint32_t ROOT_DRAW = 0xFFFFFFFFU


cdef struct Node:
    # One row of `Cascade.nodes`.
    uint32_t first_arc
    uint32_t degree
    uint32_t table
    uint32_t padding


cdef inline double draw(uint64_t key, uint32_t entry, uint32_t number) noexcept nogil:
    """Return one of an entry's random numbers, in the group that has this key."""
    return uniform(advance(key, <uint64_t>entry << 32 | number))


@cython.final
cdef class Sampler:
    """Draws the groups of a sample of `size` RR sets. It has work space, so each thread needs its own."""

    # The fields of a `Cascade`.
    cdef const Node[::1] nodes
    cdef const uint32_t[::1] sources
    cdef const double[:, ::1] hit_tables
    cdef const double[::1] probabilities
    cdef const double[::1] highest
    cdef const double[::1] root_weights
    cdef bint linear_threshold
    cdef bint balanced
    cdef uint32_t no_table

    cdef uint64_t seed
    cdef int64_t size
    # For each node, a bit for each lane that has reached it.
    cdef uint32_t[::1] reached
    cdef uint32_t[::1] queue
    # For each entry of a slice, how many hits it has.
    cdef int64_t[::1] hit_counts
    # For each hit of a slice: the entry and the number of its draw, then the arc, then the arc's source.
    cdef uint64_t[::1] hits

    def __init__(self, cascade, uint64_t seed, int64_t size):
        self.nodes = cascade.nodes
        self.sources = cascade.sources
        self.hit_tables = cascade.hit_tables
        self.probabilities = cascade.probabilities
        self.highest = cascade.highest
        self.root_weights = cascade.root_weights
        self.linear_threshold = cascade.linear_threshold
        self.balanced = cascade.balanced
        self.no_table = layout.NO_TABLE
        self.seed = seed
        self.size = size
        self.hit_counts = np.empty(SLICE, np.int64)
        self.hits = np.empty(SLICE * layout.TABLE_WIDTH, np.uint64)

    def draw_groups(self, int64_t first_group, out):
        """Fill `out` with a list of entries for each group from `first_group` on. Return how many groups fitted."""
        cdef int64_t[::1] starts = out.starts
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t end
        self.queue = out.members
        self.reached = np.zeros(self.nodes.shape[0], np.uint32)
        starts[0] = 0
        with nogil:
            while count < starts.shape[0] - 1:
                end = self.draw_group(first_group + count, starts[count])
                if end == QUEUE_IS_FULL:
                    break
                count += 1
                starts[count] = end
        return count

    cdef Py_ssize_t draw_group(self, int64_t group, Py_ssize_t start) noexcept nogil:
        """Write one group's entries into the queue from `start` on. Return their end, or QUEUE_IS_FULL."""
        cdef uint64_t key = scramble(advance(self.seed, group))
        cdef Py_ssize_t head = start
        cdef Py_ssize_t end = start
        cdef Py_ssize_t lane, stop, i
        cdef double quantile
        if end + LANES >= self.queue.shape[0]:
            return QUEUE_IS_FULL

        # Each set starts at its root.
        for lane in range(min(LANES, self.size - group * LANES)):
            quantile = draw(key, lane, ROOT_DRAW)
            if self.balanced:
                quantile = min((group * LANES + lane + quantile) / self.size, BELOW_ONE)
            end = self.visit(self.find_root(quantile) << LANE_BITS | lane, end)

        while head < end:
            stop = min(end, head + SLICE)
            end = self.expand(key, head, stop, end)
            if end == QUEUE_IS_FULL:
                return QUEUE_IS_FULL
            head = stop

        for i in range(start, end):
            self.reached[self.queue[i] >> LANE_BITS] = 0
        return end

    cdef inline uint32_t find_root(self, double quantile) noexcept nogil:
        """Return the node at this quantile of the nodes' weights."""
        cdef Py_ssize_t n = self.nodes.shape[0]
        if self.root_weights.shape[0] == 0:
            return <uint32_t>(quantile * n)
        cdef double target = quantile * self.root_weights[n - 1]
        cdef Py_ssize_t low = 0
        cdef Py_ssize_t high = n - 1
        cdef Py_ssize_t middle
        while low < high:
            middle = (low + high) >> 1
            if self.root_weights[middle] <= target:
                low = middle + 1
            else:
                high = middle
        return low

    cdef inline uint32_t mark_reached(self, uint32_t entry) noexcept nogil:
        """Note that the entry's set has reached its node. Return 1 if that is new, and otherwise 0."""
        cdef uint32_t lanes = self.reached[entry >> LANE_BITS]
        cdef uint32_t lane = entry & LANE_MASK
        self.reached[entry >> LANE_BITS] = lanes | <uint32_t>1 << lane
        return ~lanes >> lane & 1

    cdef inline Py_ssize_t visit(self, uint32_t entry, Py_ssize_t end) noexcept nogil:
        """Append the entry to the queue if it is new. Return the queue's end."""
        self.queue[end] = entry
        return end + self.mark_reached(entry)

    cdef inline Py_ssize_t expand(self, uint64_t key, Py_ssize_t head, Py_ssize_t stop, Py_ssize_t end) noexcept nogil:
        """Append the in-neighbours that reach `queue[head:stop]`. Return the queue's end, or QUEUE_IS_FULL."""
        cdef Py_ssize_t i, j, count
        cdef Py_ssize_t total = 0
        cdef uint32_t entry
        for i in range(stop - head):
            self.hit_counts[i] = self.count_hits(key, self.queue[head + i])

        for i in range(stop - head):
            entry = self.queue[head + i]
            count = self.hit_counts[i]
            if count == NO_HIT_COUNT:
                if end + self.nodes[entry >> LANE_BITS].degree >= self.queue.shape[0]:
                    return QUEUE_IS_FULL
                if self.linear_threshold:
                    end = self.follow_one_arc(key, entry, end)
                else:
                    end = self.follow_live_arcs(key, entry, end)
                continue
            for j in range(USUAL_HITS):
                self.hits[total + j] = <uint64_t>entry << 32 | (j + 1)
            for j in range(USUAL_HITS, count):
                self.hits[total + j] = <uint64_t>entry << 32 | (j + 1)
            total += count

        if end + total >= self.queue.shape[0]:
            return QUEUE_IS_FULL
        return self.follow_hits(key, total, end)

    cdef inline Py_ssize_t count_hits(self, uint64_t key, uint32_t entry) noexcept nogil:
        """Draw how many hits a node gets, from its table. Each hit makes a uniformly drawn in-arc live."""
        cdef uint32_t table = self.nodes[entry >> LANE_BITS].table
        if table == self.no_table:
            return NO_HIT_COUNT
        cdef double quantile = draw(key, entry, 0)
        cdef Py_ssize_t count = 0
        cdef Py_ssize_t j
        for j in range(USUAL_HITS):
            count += quantile >= self.hit_tables[table, j]
        if count == USUAL_HITS:
            # The table's last entry is infinite.
            while quantile >= self.hit_tables[table, count]:
                count += 1
        return count

    cdef inline Py_ssize_t follow_hits(self, uint64_t key, Py_ssize_t count, Py_ssize_t end) noexcept nogil:
        """Append the source of each hit's arc. Each memory read has its own loop, so that none waits for another."""
        cdef Py_ssize_t i
        cdef uint32_t entry, arc
        cdef Node node
        for i in range(count):
            entry = self.hits[i] >> 32
            node = self.nodes[entry >> LANE_BITS]
            arc = node.first_arc + <uint32_t>(uniform(advance(key, self.hits[i])) * node.degree)
            self.hits[i] = <uint64_t>arc << LANE_BITS | entry & LANE_MASK
        for i in range(count):
            self.hits[i] = self.sources[self.hits[i] >> LANE_BITS] << LANE_BITS | self.hits[i] & LANE_MASK
        for i in range(count):
            self.hits[i] = self.hits[i] << 1 | self.mark_reached(self.hits[i])
        for i in range(count):
            self.queue[end] = self.hits[i] >> 1
            end += self.hits[i] & 1
        return end

    cdef Py_ssize_t follow_one_arc(self, uint64_t key, uint32_t entry, Py_ssize_t end) noexcept nogil:
        """Under linear threshold: append the source of at most one in-arc, drawn by the arcs' probabilities."""
        cdef Node node = self.nodes[entry >> LANE_BITS]
        cdef double remainder = draw(key, entry, 0)
        cdef Py_ssize_t arc
        for arc in range(node.first_arc, node.first_arc + node.degree):
            remainder -= self.probabilities[arc]
            if remainder < 0.0:
                return self.visit(self.sources[arc] << LANE_BITS | entry & LANE_MASK, end)
        return end

    cdef Py_ssize_t follow_live_arcs(self, uint64_t key, uint32_t entry, Py_ssize_t end) noexcept nogil:
        """Under independent cascade: append the source of each in-arc that turns out to be live.

        The arcs are skipped geometrically at the node's highest probability, and then thinned to their own.
        """
        cdef Node node = self.nodes[entry >> LANE_BITS]
        cdef double highest = self.highest[entry >> LANE_BITS]
        cdef bint are_all_alike = self.probabilities.shape[0] == 0
        cdef double log_miss = log1p(-highest)
        cdef double position = node.first_arc - 1.0
        cdef uint32_t number = 0
        cdef Py_ssize_t arc
        while highest > 0.0:
            position += 1.0 + floor(log(1.0 - draw(key, entry, number)) / log_miss)
            if position >= node.first_arc + node.degree:
                break
            arc = <Py_ssize_t>position
            if are_all_alike or draw(key, entry, number + 1) * highest < self.probabilities[arc]:
                end = self.visit(self.sources[arc] << LANE_BITS | entry & LANE_MASK, end)
            number += 2
        return end


def count_sets_meeting(groups, const uint8_t[::1] is_chosen):
    """Count the RR sets of these groups that hold a chosen node."""
    cdef const int64_t[::1] starts = groups.starts
    cdef const uint32_t[::1] entries = groups.members
    cdef Py_ssize_t count = 0
    cdef Py_ssize_t group, k, lane
    cdef uint32_t lanes_met
    with nogil:
        for group in range(starts.shape[0] - 1):
            lanes_met = 0
            for k in range(starts[group], starts[group + 1]):
                lanes_met |= <uint32_t>is_chosen[entries[k] >> LANE_BITS] << (entries[k] & LANE_MASK)
            for lane in range(LANES):
                count += lanes_met >> lane & 1
    return count
