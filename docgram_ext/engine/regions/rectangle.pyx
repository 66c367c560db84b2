"""Rectangle hull regions: the two parts lie on either side of a level or an upright line."""

from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport Word, lowest_bit, put
from docgram_ext.engine.forest cimport ABOVE, LEFT_OF, Builder, RegionType

ctypedef pair[double, double] Span

cdef enum:
    DROPPED = 0
    NARROW = 1  # kept, but its first part is only wanted as a plain list of boxes
    KEPT = 2
    MOST_MARKED_CUTS = 10  # of one region, for each kind of constituent


cdef class Rectangle(RegionType):
    """All straight cuts or, given `groups`, only the promising ones.

    Those are: the first cut; up to `nearest` cuts whose first part stays within one group of boxes; the
    cuts where a gutter across them ends or begins; and the `widest` widest gaps beside a gutter.
    `marks` adds the cuts that a grammar's other constituents need. It has three words for each box, with a
    bit for each kind of constituent: one may begin with the box, end with it, or be followed by it.
    A region of more than `large` boxes is cut along one axis only, since two would make the forest quadratic.
    """

    cdef const int[::1] groups
    cdef const Word[:, ::1] marks
    cdef bint pruned, marked
    cdef int nearest, widest, large
    cdef vector[pair[double, int]] order
    cdef vector[vector[pair[double, int]]] sorted_boxes  # the whole page, along each axis
    cdef vector[char] is_member
    cdef vector[int] cuts  # how many boxes of `order` lie before each; the last is the region's end
    cdef vector[double] gaps
    cdef vector[char] verdicts
    cdef vector[Span] covered, before

    def __init__(self, rects, groups=None, int nearest=0, int widest=0, int large=INT_MAX, marks=None):
        super().__init__(rects)
        cdef int axis, box
        self.sorted_boxes.resize(2)
        for axis in range(2):
            for box in range(self.rects.shape[0]):
                self.sorted_boxes[axis].push_back(pair[double, int](self.rects[box, axis], box))
            sort(self.sorted_boxes[axis].begin(), self.sorted_boxes[axis].end())
        self.is_member.resize(len(rects))
        self.pruned = groups is not None
        if self.pruned:
            self.groups, self.nearest, self.widest, self.large = groups, nearest, widest, large
        self.marked = marks is not None
        if self.marked:
            self.marks = marks

    cdef void split(self, Builder forest, vector[int]& members) noexcept nogil:
        cdef int axis, cut, size, only = -1
        if self.pruned and <int>members.size() > self.large:
            only = self.widest_gap(members, 0) < self.widest_gap(members, 1)
            if self.gaps.empty() and not self.widest_gap(members, 0):
                forest.force_split(members, 0)  # the one way that a list of columns can always take
                return
        for axis in range(1, -1, -1):
            if axis == 1 - only:
                continue
            self.find_cuts(members, axis)
            self.verdicts.assign(self.gaps.size(), DROPPED if self.pruned else KEPT)
            if self.pruned and not self.gaps.empty():
                self.verdicts[0] = KEPT
                if not forest.narrow[forest.current]:
                    self.choose_cuts(1 - axis)
                if self.marked:
                    self.keep_marked_cuts()
            forest.clear_part()
            size = 0
            for cut in range(<int>self.gaps.size()):
                if self.verdicts[cut] != DROPPED:
                    while size < self.cuts[cut]:
                        put(forest.part.data(), self.order[size].second)
                        size += 1
                    forest.add_split(size, ABOVE if axis else LEFT_OF, self.verdicts[cut] == NARROW)

    cdef double widest_gap(self, vector[int]& members, int axis) noexcept nogil:
        cdef double gap, widest = 0
        self.find_cuts(members, axis)
        for gap in self.gaps:
            widest = max(widest, gap)
        return widest

    cdef void find_cuts(self, vector[int]& members, int axis) noexcept nogil:
        """One sweep: a cut lies wherever a box begins after all before it have ended."""
        cdef int box, at
        cdef double reach = -INFINITY
        self.order.clear()
        self.cuts.clear()
        self.gaps.clear()
        if 16 * members.size() < self.sorted_boxes[axis].size():
            for box in members:
                self.order.push_back(pair[double, int](self.rects[box, axis], box))
            sort(self.order.begin(), self.order.end())
        else:  # picking a large region out of the page's order is cheaper than sorting it
            for box in members:
                self.is_member[box] = True
            for at in range(<int>self.sorted_boxes[axis].size()):
                box = self.sorted_boxes[axis][at].second
                if self.is_member[box]:
                    self.is_member[box] = False
                    self.order.push_back(self.sorted_boxes[axis][at])
        for at in range(<int>self.order.size()):
            if at and self.order[at].first > reach:
                self.cuts.push_back(at)
                self.gaps.push_back(self.order[at].first - reach)
            reach = max(reach, self.rects[self.order[at].second, axis + 2])
        self.cuts.push_back(self.order.size())

    cdef void choose_cuts(self, int across) noexcept nogil:
        cdef int count = self.gaps.size(), cut, at = 0, kept = 0, group = self.groups[self.order[0].second]
        cdef vector[pair[double, int]] beside_gutter
        cdef vector[int] beginnings
        for cut in range(min(count, self.nearest)):
            while at < self.cuts[cut] and self.groups[self.order[at].second] == group:
                at += 1
            if at < self.cuts[cut]:
                break
            self.verdicts[cut] = max(self.verdicts[cut], <char>NARROW)
        if not self.widest:
            return
        self.covered.clear()
        self.cover(0, across)
        for cut in range(count):
            if self.covered.size() > 1:
                beside_gutter.push_back(pair[double, int](-self.gaps[cut], cut))
            if self.cover(cut + 1, across) and kept < self.nearest:
                self.verdicts[cut] = KEPT
                kept += 1
        sort(beside_gutter.begin(), beside_gutter.end())
        for at in range(min(<int>beside_gutter.size(), self.widest)):
            self.verdicts[beside_gutter[at].second] = KEPT
        self.covered.clear()
        self.cover(count, across)
        for cut in range(count - 1, -1, -1):
            if self.cover(cut, across):
                beginnings.push_back(cut)
                self.covered.clear()
                self.cover(cut, across)
        if not beginnings.empty():
            self.verdicts[beginnings.back()] = KEPT

    cdef Word marks_of(self, int piece, int column) noexcept nogil:
        cdef Word found = 0
        cdef int at
        for at in range(self.cuts[piece - 1] if piece else 0, self.cuts[piece]):
            found |= self.marks[self.order[at].second, column]
        return found

    cdef void keep_marked_cuts(self) noexcept nogil:
        cdef Word begun = self.marks_of(0, 0), ended
        cdef vector[int] kept = vector[int](64, 0)
        cdef int cut, kind
        for cut in range(<int>self.gaps.size()):
            if not begun:
                return
            ended = begun & self.marks_of(cut, 1) & self.marks_of(cut + 1, 2)
            if ended:
                self.verdicts[cut] = KEPT
            while ended:
                kind = lowest_bit(ended)
                ended &= ended - 1
                kept[kind] += 1
                if kept[kind] == MOST_MARKED_CUTS:
                    begun &= ~(<Word>1 << kind)

    cdef bint cover(self, int piece, int axis) noexcept nogil:
        """Add the boxes between two cuts to the covered spans. True if that closes a gutter."""
        cdef int at, box, start, end
        cdef Span span
        cdef bint closes = False
        self.before.assign(self.covered.begin(), self.covered.end())
        for at in range(self.cuts[piece - 1] if piece else 0, self.cuts[piece]):
            box = self.order[at].second
            span = Span(self.rects[box, axis], self.rects[box, axis + 2])
            start = 0
            while start < <int>self.covered.size() and self.covered[start].second < span.first:
                start += 1
            end = start
            while end < <int>self.covered.size() and self.covered[end].first <= span.second:
                span = Span(min(span.first, self.covered[end].first), max(span.second, self.covered[end].second))
                end += 1
            if end == start:
                self.covered.insert(self.covered.begin() + start, span)
            else:
                self.covered[start] = span
                self.covered.erase(self.covered.begin() + start + 1, self.covered.begin() + end)
        at = 0
        for start in range(<int>self.before.size() - 1):
            while self.covered[at].second < self.before[start].second:
                at += 1
            closes |= self.covered[at].second >= self.before[start + 1].first
        return closes
