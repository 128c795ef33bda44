"""SplitMix64 (Steele, Lea and Flood 2014): random numbers of which each can be computed without the earlier ones."""

from libc.stdint cimport int64_t, uint64_t


cdef inline uint64_t advance(uint64_t counter, uint64_t steps) noexcept nogil:
    """Return the generator's counter after this many steps."""
    return counter + steps * 0x9E3779B97F4A7C15ULL


cdef inline uint64_t scramble(uint64_t bits) noexcept nogil:
    """Return the 64 random bits at a counter."""
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline double uniform(uint64_t counter) noexcept nogil:
    """Return the random number in [0, 1) at a counter. It is the highest 53 bits, divided by 2⁵³."""
    return <int64_t>(scramble(counter) >> 11) * (1.0 / 9007199254740992.0)
