"""Convex hull regions: some straight line, at any angle, runs between the two parts."""

from libc.math cimport INFINITY, M_PI, atan2, cos, fabs, fmod, sin
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport put
from docgram_ext.engine.forest cimport Builder, RegionType

cdef double TINY = 1e-9


cdef class Convex(RegionType):
    """Which splits a line allows changes only when it turns past a co-tangent of two boxes.

    So one sweep between each two neighbouring co-tangent angles finds them all, with no ties to break.
    """

    cdef vector[double] angles
    cdef vector[pair[double, int]] order

    cdef void split(self, Builder forest, vector[int]& members) noexcept nogil:
        cdef int count = members.size(), one, two, at
        cdef double following
        forest.steps_left -= 8 * <long long>count * count
        if forest.steps_left < 0:
            return
        self.angles.clear()
        for one in range(count):
            for two in range(one):
                self.add_co_tangents(members[one], members[two])
        sort(self.angles.begin(), self.angles.end())
        self.order.clear()
        for one in members:
            self.order.push_back(pair[double, int](0, one))
        for at in range(<int>self.angles.size()):
            following = self.angles[at + 1] if at + 1 < <int>self.angles.size() else self.angles[0] + M_PI
            if following - self.angles[at] > TINY and forest.steps_left >= 0:
                self.sweep(forest, (self.angles[at] + following) / 2)

    cdef void add_co_tangents(self, int one, int two) noexcept nogil:
        """The normals of the two lines that touch both boxes and pass between them."""
        cdef double left = self.rects[two, 0] - self.rects[one, 2], right = self.rects[two, 2] - self.rects[one, 0]
        cdef double top = self.rects[two, 1] - self.rects[one, 3], bottom = self.rects[two, 3] - self.rects[one, 1]
        if left <= 0 <= right and top <= 0 <= bottom:
            return
        cdef double x = left + right, y = top + bottom, least = INFINITY, most = -INFINITY, dx, dy, turn
        cdef int corner
        for corner in range(4):
            dx, dy = right if corner & 1 else left, bottom if corner & 2 else top
            turn = atan2(x * dy - y * dx, x * dx + y * dy)
            least, most = min(least, turn), max(most, turn)
        self.angles.push_back(fmod(atan2(y, x) + least + 2.5 * M_PI, M_PI))
        self.angles.push_back(fmod(atan2(y, x) + most + 2.5 * M_PI, M_PI))

    cdef void sweep(self, Builder forest, double angle) noexcept nogil:
        cdef double x = cos(angle), y = sin(angle), reach = -INFINITY, length
        cdef int at, box
        forest.steps_left -= 2 * self.order.size()
        for at in range(<int>self.order.size()):
            box = self.order[at].second
            self.order[at].first = x * self.rects[box, 2 * (x < 0)] + y * self.rects[box, 1 + 2 * (y < 0)]
        sort(self.order.begin(), self.order.end())
        forest.clear_part()
        for at in range(<int>self.order.size()):
            box = self.order[at].second
            if at and self.order[at].first > reach:
                forest.add_placed_split(at, True)
            put(forest.part.data(), box)
            length = fabs(x) * (self.rects[box, 2] - self.rects[box, 0])
            length += fabs(y) * (self.rects[box, 3] - self.rects[box, 1])
            reach = max(reach, self.order[at].first + length)
