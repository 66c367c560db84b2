"""Graph regions: both parts are connected in a graph of near neighbours."""

import numpy as np

from libc.math cimport INFINITY
from libcpp.algorithm cimport partial_sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport Word, drop, has, put
from docgram_ext.engine.forest cimport Builder, RegionType


cdef inline double distance(const double[:, ::1] rects, int one, int two) noexcept nogil:
    """Squared, between the nearest points."""
    cdef double x = max(rects[one, 0] - rects[two, 2], rects[two, 0] - rects[one, 2], 0.0)
    cdef double y = max(rects[one, 1] - rects[two, 3], rects[two, 1] - rects[one, 3], 0.0)
    return x * x + y * y


def neighbour_graph(const double[:, ::1] rects, int k):
    """For each box the set of its neighbours: in the minimum spanning tree, or among the k nearest."""
    cdef int count = rects.shape[0], box = 0, other, closest, step
    result = np.zeros((count, (count + 63) // 64), np.uint64)
    cdef Word[:, ::1] graph = result
    cdef vector[double] gap = vector[double](count, INFINITY)  # to the tree so far; -1 inside it
    cdef vector[int] source = vector[int](count, 0)
    cdef vector[pair[double, int]] others
    with nogil:
        for step in range(count):
            gap[box], closest = -1, -1
            others.clear()
            for other in range(count):
                if other != box:
                    others.push_back(pair[double, int](distance(rects, box, other), other))
                    if others.back().first < gap[other]:
                        gap[other], source[other] = others.back().first, box
                    if gap[other] >= 0 and (closest < 0 or gap[other] < gap[closest]):
                        closest = other
            partial_sort(others.begin(), others.begin() + min(k, count - 1), others.end())
            for other in range(min(k, count - 1)):
                put(&graph[box, 0], others[other].second)
                put(&graph[others[other].second, 0], box)
            if closest >= 0:
                put(&graph[closest, 0], source[closest])
                put(&graph[source[closest], 0], closest)
                box = closest
    return result


cdef class Graph(RegionType):
    cdef const Word[:, ::1] neighbours
    cdef vector[Word] undecided, outside

    def __init__(self, rects, neighbours):
        super().__init__(rects)
        self.neighbours = neighbours

    cdef void split(self, Builder forest, vector[int]& members) noexcept nogil:
        cdef int box
        self.outside.assign(forest.words, 0)
        for box in members:
            put(self.outside.data(), box)
        self.undecided = self.outside
        forest.clear_part()
        self.take(forest, members, members[0], 1)

    cdef void take(self, Builder forest, vector[int]& members, int box, int size) noexcept nogil:
        """Add `box` to the part, then visit each connected part that grows from there, each just once."""
        cdef vector[int] tried
        cdef int other, at
        put(forest.part.data(), box)
        drop(self.outside.data(), box)
        drop(self.undecided.data(), box)
        forest.steps_left -= members.size()
        if size < <int>members.size() and forest.is_connected(self.outside.data(), self.neighbours):
            forest.add_placed_split(size, True)
        for other in members:
            if forest.steps_left >= 0 and has(self.undecided.data(), other):
                for at in range(forest.words):
                    if self.neighbours[other, at] & forest.part[at]:
                        self.take(forest, members, other, size + 1)
                        tried.push_back(other)
                        break
        for other in tried:
            put(self.undecided.data(), other)
        drop(forest.part.data(), box)
        put(self.outside.data(), box)
