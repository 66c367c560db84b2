from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

cdef extern from "bits.h" nogil:
    ctypedef uint64_t Word
    int lowest_bit(Word word)
    bint has(const Word* set, int box)
    void put(Word* set, int box)
    void drop(Word* set, int box)
    void list_members(const Word* set, int words, vector[int]& members)
