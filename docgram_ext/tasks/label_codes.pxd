"""Codes stand for values that are only compared."""

from libc.stdint cimport int64_t, uint64_t

cdef enum:
    NONE = -1  # for no value, no node and no group


cdef inline uint64_t scrambled(uint64_t bits) noexcept nogil:
    """The finaliser of SplitMix64."""
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline int64_t mixed(uint64_t one, uint64_t two) noexcept nogil:
    """A code for the pair. It is never negative."""
    return scrambled(scrambled(one + 0x9E3779B97F4A7C15ULL) + two) >> 1
