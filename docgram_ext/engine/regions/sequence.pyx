"""Sequence regions: runs of boxes in a given order."""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport put
from docgram_ext.engine.forest cimport Builder, RegionType


cdef class Sequence(RegionType):
    cdef const int[::1] ranks

    def __init__(self, rects, ranks):
        super().__init__(rects)
        self.ranks = ranks

    cdef void split(self, Builder forest, vector[int]& members) noexcept nogil:
        cdef vector[pair[int, int]] order
        cdef int box, size
        for box in members:
            order.push_back(pair[int, int](self.ranks[box], box))
        sort(order.begin(), order.end())
        forest.clear_part()
        for size in range(1, <int>order.size()):
            put(forest.part.data(), order[size - 1].second)
            forest.add_placed_split(size, False)
