"""The loop of the distorted greedy algorithms. distorted.py has their guarantees."""

from libc.math cimport pow
from libc.stdint cimport int64_t, uint8_t

from ruwsm_core.algorithms._comparisons cimport surplus
from ruwsm_core.algorithms._selection cimport Selection
from ruwsm_core.model.deadline cimport Deadline


def run_distorted_greedy(
    Selection chosen,
    uint8_t[::1] is_candidate,
    const int64_t[:, ::1] samples,
    Py_ssize_t k,
    double gamma,
    Deadline deadline,
):
    """Run k rounds. `samples` has a row of elements for each round, or one row for all. The first in a row wins a tie.

    `is_candidate` is cleared for each element that is chosen.
    """
    if chosen.f.needs_gil:
        distorted_greedy(chosen, is_candidate, samples, k, gamma, deadline)
    else:
        with nogil:
            distorted_greedy(chosen, is_candidate, samples, k, gamma, deadline)


cdef int distorted_greedy(
    Selection chosen,
    uint8_t[::1] is_candidate,
    const int64_t[:, ::1] samples,
    Py_ssize_t k,
    double gamma,
    Deadline deadline,
) except -1 nogil:
    cdef Py_ssize_t i, j, row, e, best
    cdef double gain, weight, distorted_surplus, best_gain, best_surplus
    for i in range(k):
        if deadline.has_passed():
            break
        row = min(i, samples.shape[0] - 1)
        best = -1
        best_gain = 0.0
        best_surplus = 0.0
        # The power takes longer than most gains, so it is put off until an element could pay.
        weight = -1.0
        for j in range(samples.shape[1]):
            e = samples[row, j]
            if not is_candidate[e] or not chosen.fits(e):
                continue
            gain = chosen.gain(e)
            # The weight is at most 1, so this rules out most elements without it.
            if gain - chosen.costs[e] <= best_surplus:
                continue
            if weight < 0.0:
                weight = pow(1.0 - gamma / k, k - i - 1)
            distorted_surplus = surplus(weight * gain, chosen.costs[e])
            if distorted_surplus > best_surplus:
                best = e
                best_gain = gain
                best_surplus = distorted_surplus

        if best >= 0:
            chosen.add(best, best_gain)
            is_candidate[best] = False
    return 0
