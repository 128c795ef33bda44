"""Scores and thresholds. Numbers that differ only by rounding count as equal."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

cdef extern from *:
    # Relative. It is a hundred times the step of `round_score`, so a rounded score falls on the same side.
    const double TOLERANCE "1e-10"


cdef inline bint exceeds(double value, double threshold) noexcept nogil:
    return value > threshold * (1.0 + TOLERANCE)


cdef inline bint reaches(double value, double threshold) noexcept nogil:
    return value >= threshold * (1.0 - TOLERANCE)


cdef inline double round_score(double value) noexcept nogil:
    """Round to 40 bits, or 12 digits, so that scores which differ by rounding alone are tied."""
    cdef int64_t bits
    memcpy(&bits, &value, sizeof(double))
    # Clear the lowest 12 of the 52 bits of the fraction.
    bits = (bits + 2048) & -4096
    memcpy(&value, &bits, sizeof(double))
    return value


cdef inline double density(double gain, double cost) noexcept nogil:
    """Return gain / cost. A free element that gains anything is infinitely dense."""
    if gain <= 0.0:
        return 0.0
    return INFINITY if cost == 0.0 else round_score(gain / cost)


cdef inline double surplus(double gain, double cost) noexcept nogil:
    """Return gain − cost where that is positive, and otherwise 0."""
    return round_score(gain - cost) if exceeds(gain, cost) else 0.0


cdef inline double score(double gain, double cost, double cost_factor) noexcept nogil:
    """Return the surplus over `cost_factor` times the cost, or the density if that factor is 0."""
    if cost_factor == 0.0:
        return density(gain, cost)
    return surplus(gain, cost_factor * cost)
