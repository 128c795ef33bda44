"""The loops that add the element of the highest score while that exceeds a floor. greedy.py has their guarantees.

The score is the density for ROI, and the gain less a multiple of the cost for the others. See `score`.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memmove

from ruwsm_core.algorithms._comparisons cimport density, exceeds, from_bits, score, surplus, to_bits
from ruwsm_core.algorithms._queue cimport Entry, PriorityQueue
from ruwsm_core.algorithms._selection cimport Selection
from ruwsm_core.common.vector cimport vectorized_void
from ruwsm_core.model.deadline cimport Deadline
from ruwsm_core.model.slack cimport Slack

import numpy as np

cdef enum:
    # The eager loop asks for so many gains at once. They stay in the processor's cache.
    BATCH = 256


def run_lazy_greedy(
    Selection chosen, PriorityQueue queue, double[::1] gains, double cost_factor, double floor, Deadline deadline
):
    """Run the lazy loop (Minoux 1978). It takes old scores as upper bounds, so f must be submodular.

    `gains` are the first gains of all elements, and are overwritten. The queue holds the scores that follow from them.
    """
    cdef int64_t[::1] evaluated_at_size = np.zeros(queue.n_ranks, np.int64)
    if chosen.f.needs_gil:
        lazy_greedy(chosen, queue, gains, evaluated_at_size, cost_factor, floor, deadline)
    else:
        with nogil:
            lazy_greedy(chosen, queue, gains, evaluated_at_size, cost_factor, floor, deadline)


cdef int lazy_greedy(
    Selection chosen,
    PriorityQueue queue,
    double[::1] gains,
    int64_t[::1] evaluated_at_size,
    double cost_factor,
    double floor,
    Deadline deadline,
) except -1 nogil:
    cdef Entry top
    cdef Py_ssize_t e
    while not chosen.slack.is_full() and not queue.is_empty() and not deadline.has_passed():
        top = queue.pop()
        e = queue.elements[top.rank]
        if not chosen.fits(e):
            continue

        # A score from an earlier set is only an upper bound.
        if evaluated_at_size[top.rank] != chosen.size:
            evaluated_at_size[top.rank] = chosen.size
            gains[e] = chosen.gain(e)
            top.key = score(gains[e], chosen.costs[e], cost_factor)
            if not exceeds(top.key, floor):
                continue
            if not queue.would_lead(top):
                queue.push(top)
                continue
        chosen.add(e, gains[e])
    return 0


@cython.final
cdef class Candidates:
    """The elements that may still be chosen, the winners of ties first, with their costs beside them."""

    cdef int64_t[::1] elements
    cdef double[::1] costs
    cdef Py_ssize_t size

    def __init__(self, order, costs):
        self.elements = order.copy()
        self.costs = costs[order]
        self.size = len(order)

    cdef void drop(self, Py_ssize_t position, Slack slack) noexcept nogil:
        """Drop the candidate at `position` and those that no longer fit, and keep the order."""
        cdef Py_ssize_t n_later = self.size - position - 1
        if n_later > 0:
            memmove(&self.elements[position], &self.elements[position + 1], n_later * sizeof(int64_t))
            memmove(&self.costs[position], &self.costs[position + 1], n_later * sizeof(double))
        self.size -= 1
        if slack.admits_any():
            return

        cdef Py_ssize_t n_kept = 0
        cdef Py_ssize_t i
        for i in range(self.size):
            self.elements[n_kept] = self.elements[i]
            self.costs[n_kept] = self.costs[i]
            n_kept += slack.fits(self.elements[i])
        self.size = n_kept


cdef struct Best:
    Py_ssize_t position
    double gain
    double score


def run_eager_greedy(Selection chosen, order, double cost_factor, double floor, Deadline deadline):
    """Run the eager loop, which evaluates every candidate in every round. `order` lists them, winners of ties first."""
    cdef Candidates candidates = Candidates(order, np.asarray(chosen.costs))
    if chosen.f.needs_gil:
        eager_greedy(chosen, candidates, cost_factor, floor, deadline)
    else:
        with nogil:
            eager_greedy(chosen, candidates, cost_factor, floor, deadline)


cdef int eager_greedy(
    Selection chosen, Candidates candidates, double cost_factor, double floor, Deadline deadline
) except -1 nogil:
    cdef Best best
    while candidates.size > 0 and not deadline.has_passed():
        find_best(chosen, candidates, cost_factor, &best)
        if not exceeds(best.score, floor):
            break
        chosen.add(candidates.elements[best.position], best.gain)
        candidates.drop(best.position, chosen.slack)
    return 0


cdef int find_best(Selection chosen, Candidates candidates, double cost_factor, Best* best) except -1 nogil:
    """Evaluate every candidate, and write the first of the highest score to `best`."""
    cdef double[BATCH] gains
    cdef double highest
    cdef Py_ssize_t first = 0
    cdef Py_ssize_t size, i
    best[0] = Best(0, 0.0, 0.0)
    while first < candidates.size:
        size = min(BATCH, candidates.size - first)
        chosen.f.fill_gains(&candidates.elements[first], size, gains)
        chosen.calls += size
        find_highest_score(gains, &candidates.costs[first], size, cost_factor, &highest)
        if highest > best.score:
            for i in range(size):
                if score(gains[i], candidates.costs[first + i], cost_factor) == highest:
                    best[0] = Best(first + i, gains[i], highest)
                    break
        first += size
    return 0


cdef vectorized_void find_highest_score(
    const double* gains, const double* costs, Py_ssize_t size, double cost_factor, double* out
) noexcept nogil:
    # No score is negative, so their bits are in the same order. A maximum of integers can be vectorized.
    cdef int64_t highest = 0
    cdef Py_ssize_t i
    if cost_factor == 0.0:
        for i in range(size):
            highest = max(highest, to_bits(density(gains[i], costs[i])))
    else:
        for i in range(size):
            highest = max(highest, to_bits(surplus(gains[i], cost_factor * costs[i])))
    out[0] = from_bits(highest)
