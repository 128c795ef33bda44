"""The scores of _comparisons.pxd, for whole arrays."""

import numpy as np

THRESHOLD_TOLERANCE = TOLERANCE


def compute_scores(const double[:] gains, const double[:] costs, double cost_factor):
    """Return each element's surplus over `cost_factor` times its cost, or its density if that factor is 0."""
    if gains.shape[0] != costs.shape[0]:
        raise ValueError("there must be one cost for each gain")
    result = np.empty(gains.shape[0])
    cdef double[::1] scores = result
    cdef Py_ssize_t e
    for e in range(gains.shape[0]):
        scores[e] = score(gains[e], costs[e], cost_factor)
    return result
