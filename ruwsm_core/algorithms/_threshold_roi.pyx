"""The loop of threshold ROI. threshold_roi.py has its guarantee."""

from libc.stdint cimport int64_t, uint8_t

from ruwsm_core.algorithms._comparisons cimport density, exceeds, reaches
from ruwsm_core.algorithms._selection cimport Selection
from ruwsm_core.model.deadline cimport Deadline

import numpy as np


def run_threshold_roi(
    Selection chosen, const int64_t[::1] candidates, first_densities, double gamma, double epsilon, Deadline deadline
):
    """Run threshold ROI, from a threshold at the highest of the first densities."""
    cdef double threshold = first_densities.max()
    cdef double highest_finite = first_densities.max(initial=0.0, where=np.isfinite(first_densities))
    cdef uint8_t[::1] is_chosen = np.zeros(chosen.f.n, np.bool_)
    if chosen.f.needs_gil:
        threshold_roi(chosen, candidates, is_chosen, threshold, highest_finite, gamma, epsilon, deadline)
    else:
        with nogil:
            threshold_roi(chosen, candidates, is_chosen, threshold, highest_finite, gamma, epsilon, deadline)


cdef int threshold_roi(
    Selection chosen,
    const int64_t[::1] candidates,
    uint8_t[::1] is_chosen,
    double threshold,
    double highest_finite,
    double gamma,
    double epsilon,
    Deadline deadline,
) except -1 nogil:
    cdef Py_ssize_t i, e
    cdef double gain
    while exceeds(threshold, gamma) and not deadline.has_passed():
        for i in range(candidates.shape[0]):
            e = candidates[i]
            if is_chosen[e] or not chosen.fits(e):
                continue
            if deadline.has_passed():
                return 0
            gain = chosen.gain(e)
            if reaches(density(gain, chosen.costs[e]), threshold):
                chosen.add(e, gain)
                is_chosen[e] = True
        # Free elements start the threshold at infinity, from where no factor brings it down.
        threshold = min((1.0 - epsilon) * threshold, highest_finite)
    return 0
