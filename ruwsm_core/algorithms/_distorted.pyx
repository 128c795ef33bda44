"""The loop of the distorted greedy algorithms. distorted.py has their guarantees."""

from libc.math cimport pow
from libc.stdint cimport int64_t, uint8_t

from ruwsm_core.algorithms._comparisons cimport surplus
from ruwsm_core.algorithms._selection cimport Selection
from ruwsm_core.model.deadline cimport Deadline

cdef enum:
    # A round asks for so many gains at once.
    BATCH = 256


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
    cdef int64_t[BATCH] batch
    cdef double[BATCH] gains
    cdef Py_ssize_t i, row, start, size, j, best
    cdef double cost, weight, distorted_surplus, best_gain, best_surplus
    for i in range(k):
        if deadline.has_passed():
            break
        row = min(i, samples.shape[0] - 1)
        best = -1
        best_gain = 0.0
        best_surplus = 0.0
        # The power takes longer than most gains, so it is put off until an element could pay.
        weight = -1.0
        start = 0
        while start < samples.shape[1]:
            size = gather_fitting(chosen, is_candidate, &samples[row, start], samples.shape[1] - start, batch)
            chosen.f.fill_gains(batch, size, gains)
            chosen.calls += size
            for j in range(size):
                cost = chosen.costs[batch[j]]
                # The weight is at most 1, so this rules out most elements without it.
                if gains[j] - cost <= best_surplus:
                    continue
                if weight < 0.0:
                    weight = pow(1.0 - gamma / k, k - i - 1)
                distorted_surplus = surplus(weight * gains[j], cost)
                if distorted_surplus > best_surplus:
                    best = batch[j]
                    best_gain = gains[j]
                    best_surplus = distorted_surplus
            start += BATCH

        if best >= 0:
            chosen.add(best, best_gain)
            is_candidate[best] = False
    return 0


cdef inline Py_ssize_t gather_fitting(
    Selection chosen, const uint8_t[::1] is_candidate, const int64_t* elements, Py_ssize_t count, int64_t* batch
) noexcept nogil:
    """Copy to `batch` the candidates that fit, from at most BATCH of these elements. Return how many they are."""
    cdef bint all_fit = chosen.slack.admits_any()
    cdef Py_ssize_t size = 0
    cdef Py_ssize_t j
    for j in range(min(count, BATCH)):
        batch[size] = elements[j]
        size += is_candidate[elements[j]] != 0 and (all_fit or chosen.fits(elements[j]))
    return size
