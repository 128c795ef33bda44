"""Scores and thresholds. Numbers that differ only by rounding count as equal."""

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy

cdef extern from *:
    # Relative. It is a hundred times the step of `round_score`, so a rounded score falls on the same side.
    const double TOLERANCE "1e-10"


cdef inline bint exceeds(double value, double threshold) noexcept nogil:
    return value > threshold * (1.0 + TOLERANCE)


cdef inline bint reaches(double value, double threshold) noexcept nogil:
    return value >= threshold * (1.0 - TOLERANCE)


cdef inline int64_t to_bits(double value) noexcept nogil:
    cdef int64_t bits
    memcpy(&bits, &value, sizeof(double))
    return bits


cdef inline double from_bits(int64_t bits) noexcept nogil:
    cdef double value
    memcpy(&value, &bits, sizeof(double))
    return value


cdef inline double round_score(double value) noexcept nogil:
    """Round to 40 of the fraction's 52 bits, or 12 digits, so that scores which differ by rounding alone are tied."""
    return from_bits((to_bits(value) + 2048) & -4096)


cdef inline double density(double gain, double cost) noexcept nogil:
    """Return gain / cost. A free element that gains anything is infinitely dense."""
    # `fabs` is for a cost of −0.
    cdef double ratio = round_score(gain / fabs(cost))
    return ratio if gain > 0.0 else 0.0


cdef inline double surplus(double gain, double cost) noexcept nogil:
    """Return gain − cost where that is positive, and otherwise 0."""
    cdef double difference = round_score(gain - cost)
    return difference if exceeds(gain, cost) and difference > 0.0 else 0.0


cdef inline double score(double gain, double cost, double cost_factor) noexcept nogil:
    """Return the surplus over `cost_factor` times the cost, or the density if that factor is 0."""
    if cost_factor == 0.0:
        return density(gain, cost)
    return surplus(gain, cost_factor * cost)
