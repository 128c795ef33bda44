"""The loops of UP and of its variant with rescans. up.py has their guarantees."""

from libc.math cimport log
from libc.stdint cimport int64_t

from ruwsm_core.algorithms._comparisons cimport density, exceeds, reaches
from ruwsm_core.algorithms._queue cimport Entry, PriorityQueue
from ruwsm_core.algorithms._selection cimport Selection
from ruwsm_core.model.deadline cimport Deadline

import numpy as np


def run_up(Selection chosen, PriorityQueue queue, double gamma, double epsilon, Deadline deadline):
    """Run UP. The queue holds each element whose first density exceeds γ, with that density as its key."""
    cdef int64_t[::1] tries = np.zeros(queue.n_ranks, np.int64)
    if chosen.f.needs_gil:
        up(chosen, queue, gamma, epsilon, tries, deadline)
    else:
        with nogil:
            up(chosen, queue, gamma, epsilon, tries, deadline)


cdef int up(
    Selection chosen, PriorityQueue queue, double gamma, double epsilon, int64_t[::1] tries, Deadline deadline
) except -1 nogil:
    cdef double max_tries = log(chosen.f.n / (gamma * epsilon)) / epsilon
    cdef Entry top
    cdef Py_ssize_t e
    cdef double gain, new_density
    while not queue.is_empty() and not deadline.has_passed():
        top = queue.pop()
        e = queue.elements[top.rank]
        if not chosen.fits(e):
            continue
        tries[top.rank] += 1
        gain = chosen.gain(e)
        new_density = density(gain, chosen.costs[e])

        if reaches(new_density, max(gamma, (1.0 - epsilon) * top.key)):
            chosen.add(e, gain)
        elif tries[top.rank] <= max_tries and exceeds(new_density, gamma):
            queue.push(Entry(new_density, top.rank))
    return 0


def add_those_that_pass(
    Selection chosen, const int64_t[::1] listed, double first_gain, double gamma, double threshold, Deadline deadline
):
    """Add each listed element whose density still exceeds γ and reaches the threshold.

    The first one's gain is known from the scan that made the list.
    """
    if chosen.f.needs_gil:
        add_passing(chosen, listed, first_gain, gamma, threshold, deadline)
    else:
        with nogil:
            add_passing(chosen, listed, first_gain, gamma, threshold, deadline)


cdef int add_passing(
    Selection chosen, const int64_t[::1] listed, double first_gain, double gamma, double threshold, Deadline deadline
) except -1 nogil:
    cdef Py_ssize_t i, e
    cdef double gain, new_density
    for i in range(listed.shape[0]):
        e = listed[i]
        if not chosen.fits(e):
            continue
        if deadline.has_passed():
            break
        gain = first_gain if i == 0 else chosen.gain(e)
        new_density = density(gain, chosen.costs[e])
        if exceeds(new_density, gamma) and reaches(new_density, threshold):
            chosen.add(e, gain)
    return 0
