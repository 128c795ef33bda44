"""A set of items as one bit for each, so that ten million of them stay in the processor's cache."""

from libc.stdint cimport uint32_t


cdef inline uint32_t get_bit(const uint32_t[::1] words, uint32_t item) noexcept nogil:
    return (words[item >> 5] >> (item & 31)) & 1


cdef inline void clear_bit(uint32_t[::1] words, uint32_t item) noexcept nogil:
    words[item >> 5] &= ~(<uint32_t>1 << (item & 31))
