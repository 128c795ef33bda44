"""Euclidean distances between sites and customers, for the search of neighbours.py."""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t, uint32_t

from ruwsm_core.common.vector cimport squared_distance, vectorized_void

import numpy as np

cdef enum:
    # Each customer is compared with so many sites at a time, which stay in the processor's cache.
    SITES_IN_CACHE = 16


cdef inline void keep_if_lower(
    double[:, ::1] keys, uint32_t[:, ::1] ids, Py_ssize_t row, double key, uint32_t new_id
) noexcept nogil:
    """Treat one row of `keys` and `ids` as a max-heap, and replace its top if this key is lower."""
    if key >= keys[row, 0]:
        return
    cdef Py_ssize_t size = keys.shape[1]
    cdef Py_ssize_t hole = 0
    cdef Py_ssize_t child = 1
    while child < size:
        child += keys[row, min(child + 1, size - 1)] > keys[row, child]
        if keys[row, child] <= key:
            break
        keys[row, hole] = keys[row, child]
        ids[row, hole] = ids[row, child]
        hole = child
        child = 2 * child + 1
    keys[row, hole] = key
    ids[row, hole] = new_id


def find_nearest(
    const double[:, ::1] sites,
    const double[:, ::1] customers,
    float[:, ::1] scores,
    const double[::1] offsets,
    uint32_t[:, ::1] ids,
    double[:, ::1] squares,
):
    """Fill each customer's row of `ids` and `squares` with its nearest sites and their squared distances, unsorted.

    No squared distance from site i to customer j may be below `scores[j, i] + offsets[j]`. The scores are overwritten.
    Each row of `squares` must start as the squared distance beyond which no site counts.
    """
    cdef double[:, ::1] lowest_scores = np.empty((1, ids.shape[1]))
    cdef uint32_t[:, ::1] likeliest = np.empty((1, ids.shape[1]), np.uint32)
    with nogil:
        fill_nearest(sites, customers, scores, offsets, ids, squares, lowest_scores, likeliest)


cdef vectorized_void fill_nearest(
    const double[:, ::1] sites,
    const double[:, ::1] customers,
    float[:, ::1] scores,
    const double[::1] offsets,
    uint32_t[:, ::1] ids,
    double[:, ::1] squares,
    double[:, ::1] lowest_scores,
    uint32_t[:, ::1] likeliest,
) noexcept nogil:
    cdef Py_ssize_t n_sites = sites.shape[0]
    cdef Py_ssize_t d = sites.shape[1]
    cdef Py_ssize_t i, j, k
    cdef double limit
    for j in range(customers.shape[0]):
        # Find the sites of the lowest scores.
        limit = squares[j, 0] - offsets[j]
        for k in range(likeliest.shape[1]):
            lowest_scores[0, k] = limit
            likeliest[0, k] = n_sites
        for i in range(n_sites):
            if scores[j, i] < limit:
                keep_if_lower(lowest_scores, likeliest, 0, scores[j, i], i)
                limit = lowest_scores[0, 0]

        # Measure those first, since they rule out nearly all others.
        for k in range(likeliest.shape[1]):
            i = likeliest[0, k]
            if i < n_sites:
                scores[j, i] = INFINITY
                keep_if_lower(squares, ids, j, squared_distance(&sites[i, 0], &customers[j, 0], d), i)

        # Measure every other site that could still be nearer.
        limit = squares[j, 0] - offsets[j]
        for i in range(n_sites):
            if scores[j, i] < limit and squares[j, 0] > 0:
                keep_if_lower(squares, ids, j, squared_distance(&sites[i, 0], &customers[j, 0], d), i)
                limit = squares[j, 0] - offsets[j]


def measure_pairs(
    const double[:, ::1] sites, const double[:, ::1] customers, const int64_t[:] site_ids, const int64_t[:] customer_ids
):
    """Return the distance from each listed site to the customer at the same position."""
    result = np.empty(site_ids.shape[0])
    cdef double[::1] distances = result
    with nogil:
        fill_pairs(sites, customers, site_ids, customer_ids, distances)
    return result


cdef vectorized_void fill_pairs(
    const double[:, ::1] sites,
    const double[:, ::1] customers,
    const int64_t[:] site_ids,
    const int64_t[:] customer_ids,
    double[::1] distances,
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(site_ids.shape[0]):
        distances[k] = sqrt(squared_distance(&sites[site_ids[k], 0], &customers[customer_ids[k], 0], sites.shape[1]))


def measure_all(const double[:, ::1] sites, const double[:, ::1] customers, double[:, :] distances):
    """Write all distances into a table with a row for each site."""
    with nogil:
        fill_all(sites, customers, distances)


cdef vectorized_void fill_all(
    const double[:, ::1] sites, const double[:, ::1] customers, double[:, :] distances
) noexcept nogil:
    cdef Py_ssize_t block, first, i, j
    for block in range((sites.shape[0] + SITES_IN_CACHE - 1) // SITES_IN_CACHE):
        first = block * SITES_IN_CACHE
        for j in range(customers.shape[0]):
            for i in range(first, min(first + SITES_IN_CACHE, sites.shape[0])):
                distances[i, j] = sqrt(squared_distance(&sites[i, 0], &customers[j, 0], sites.shape[1]))
