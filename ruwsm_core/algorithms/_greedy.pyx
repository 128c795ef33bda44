"""The loops that add the element of the highest score while that exceeds a floor. greedy.py has their guarantees.

The score is the density for ROI, and the gain less a multiple of the cost for the others. See `score`.
"""

from libc.stdint cimport int64_t
from libc.string cimport memmove

from ruwsm_core.algorithms._comparisons cimport exceeds, score
from ruwsm_core.algorithms._queue cimport Entry, PriorityQueue
from ruwsm_core.algorithms._selection cimport Selection
from ruwsm_core.model.deadline cimport Deadline

import numpy as np

cdef enum:
    # The eager loop asks for so many gains at once. They stay in the processor's cache.
    BATCH = 512


def run_lazy_greedy(
    Selection chosen, PriorityQueue queue, double[::1] gains, double cost_factor, double floor, Deadline deadline
):
    """Run the lazy loop (Minoux 1978). It takes old scores as upper bounds, so f must be submodular.

    `gains` are the first gains of all elements, and are overwritten. The queue holds the scores that follow from them.
    """
    cdef int64_t[::1] evaluated_at_size = np.zeros(len(queue), np.int64)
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


def run_eager_greedy(Selection chosen, order, double cost_factor, double floor, Deadline deadline):
    """Run the eager loop, which evaluates every candidate in every round. `order` lists them, winners of ties first."""
    cdef int64_t[::1] candidates = order.copy()
    if chosen.f.needs_gil:
        eager_greedy(chosen, candidates, cost_factor, floor, deadline)
    else:
        with nogil:
            eager_greedy(chosen, candidates, cost_factor, floor, deadline)


cdef struct Best:
    Py_ssize_t position
    double gain
    double score


cdef int eager_greedy(
    Selection chosen, int64_t[::1] candidates, double cost_factor, double floor, Deadline deadline
) except -1 nogil:
    cdef Py_ssize_t count = candidates.shape[0]
    cdef Best best
    while count > 0 and not deadline.has_passed():
        find_best(chosen, candidates, count, cost_factor, &best)
        if not exceeds(best.score, floor):
            break
        chosen.add(candidates[best.position], best.gain)
        count = drop_candidates(chosen, candidates, count, best.position)
    return 0


cdef int find_best(
    Selection chosen, const int64_t[::1] candidates, Py_ssize_t count, double cost_factor, Best* out
) except -1 nogil:
    """Evaluate the first `count` candidates, and write the first of the highest score to `out`."""
    cdef Best best = Best(0, 0.0, 0.0)
    cdef double[BATCH] gains
    cdef Py_ssize_t first = 0
    cdef Py_ssize_t size, i
    cdef double cost, new_score
    while first < count:
        size = min(BATCH, count - first)
        chosen.f.fill_gains(&candidates[first], size, gains)
        for i in range(size):
            cost = chosen.costs[candidates[first + i]]
            # This product rules out most densities without a division.
            if cost_factor == 0.0 and gains[i] < best.score * cost:
                continue
            new_score = score(gains[i], cost, cost_factor)
            if new_score > best.score:
                best = Best(first + i, gains[i], new_score)
        first += size
    chosen.calls += count
    out[0] = best
    return 0


cdef Py_ssize_t drop_candidates(
    Selection chosen, int64_t[::1] candidates, Py_ssize_t count, Py_ssize_t position
) noexcept nogil:
    """Drop the candidate at `position` and those that no longer fit, keeping the order. Return how many are left."""
    if chosen.slack.admits_any():
        if position + 1 < count:
            memmove(&candidates[position], &candidates[position + 1], (count - position - 1) * sizeof(int64_t))
        return count - 1

    cdef Py_ssize_t n_kept = 0
    cdef Py_ssize_t i
    for i in range(count):
        candidates[n_kept] = candidates[i]
        n_kept += i != position and chosen.fits(candidates[i])
    return n_kept
