"""Partial order regions: no box of the second part comes before a box of the first."""

import numpy as np

from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport Word, drop, has, list_members, lowest_bit, put
from docgram_ext.engine.forest cimport Builder, RegionType


cdef inline bint overlap(const double[:, ::1] rects, int one, int two, int axis) noexcept nogil:
    return rects[one, axis] <= rects[two, axis + 2] and rects[two, axis] <= rects[one, axis + 2]


cdef inline double level(const double[:, ::1] rects, int box) noexcept nogil:
    return rects[box, 1] + rects[box, 3]


def reading_order(const double[:, ::1] rects, bint weak):
    """For each box the set that it comes before: by Breuel's conditions 1 and 2 or, if `weak`, 1 and 2'."""
    cdef int count = rects.shape[0], one, two, other
    result = np.zeros((count, (count + 63) // 64), np.uint64)
    cdef Word[:, ::1] before = result
    cdef vector[int] stacked  # the boxes that share some of their width with `one`
    cdef bint precedes
    with nogil:
        for one in range(count):
            stacked.clear()
            for two in range(count):
                if overlap(rects, one, two, 0):
                    stacked.push_back(two)
                    if level(rects, one) < level(rects, two):
                        put(&before[one, 0], two)
            for two in range(count):
                if rects[one, 2] >= rects[two, 0]:
                    continue
                precedes = not weak or overlap(rects, one, two, 1)
                if not weak:
                    for other in stacked:
                        if overlap(rects, other, two, 0) and (
                            (level(rects, other) - level(rects, one)) * (level(rects, other) - level(rects, two)) < 0
                        ):
                            precedes = False
                            break
                if precedes:
                    put(&before[one, 0], two)
    return result


cdef class PartialOrder(RegionType):
    cdef const Word[:, ::1] later
    cdef Word[:, ::1] earlier
    cdef vector[Word] undecided
    cdef vector[int] trail  # the boxes decided so far, in that order

    def __init__(self, rects, later):
        super().__init__(rects)
        self.later, self.earlier = later, np.zeros_like(later)
        cdef vector[int] boxes
        cdef int one, two
        for one in range(self.later.shape[0]):
            list_members(&self.later[one, 0], self.later.shape[1], boxes)
            for two in boxes:
                put(&self.earlier[two, 0], one)

    cdef void split(self, Builder forest, vector[int]& members) noexcept nogil:
        cdef int box
        self.undecided.assign(forest.words, 0)
        for box in members:
            put(self.undecided.data(), box)
        forest.clear_part()
        self.assign(forest, members, 0, 0)

    cdef void assign(self, Builder forest, vector[int]& members, int place, int size) noexcept nogil:
        """Put the next open box into each part in turn, with all that must follow it there."""
        cdef int count = members.size(), mark = self.trail.size(), side, at
        while place < count and not has(self.undecided.data(), members[place]):
            place += 1
        if place == count:
            if 0 < size < count:
                forest.add_placed_split(size, False)
            return
        for side in range(2):
            if forest.steps_left < 0:
                return
            self.decide(members[place], self.later if side else self.earlier)
            forest.steps_left -= (self.trail.size() - mark) * forest.words
            if not side:
                for at in range(mark, <int>self.trail.size()):
                    put(forest.part.data(), self.trail[at])
            self.assign(forest, members, place + 1, size + (0 if side else <int>self.trail.size() - mark))
            while <int>self.trail.size() > mark:
                drop(forest.part.data(), self.trail.back())
                put(self.undecided.data(), self.trail.back())
                self.trail.pop_back()

    cdef void decide(self, int box, const Word[:, ::1] edges) noexcept nogil:
        """Move `box`, and every open box that `edges` lead to from it, to the trail. Cycles do no harm."""
        cdef size_t done = self.trail.size()
        cdef Word found
        cdef int at
        self.trail.push_back(box)
        drop(self.undecided.data(), box)
        while done < self.trail.size():
            for at in range(edges.shape[1]):
                found = self.undecided[at] & edges[self.trail[done], at]
                self.undecided[at] ^= found
                while found:
                    self.trail.push_back(64 * at + lowest_bit(found))
                    found &= found - 1
            done += 1
