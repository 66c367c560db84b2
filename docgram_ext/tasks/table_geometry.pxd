cimport cython
from libc.math cimport tanhf
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.vectors cimport Rect

cdef enum:  # the axes
    X, Y

cdef enum:  # the sides; 2 * axis comes before, and the next one after
    LEFT, RIGHT, UP, DOWN

ctypedef pair[float, int] Entry  # a centre on an axis, and whose it is
ctypedef vector[vector[int]] Around  # for each side: the nearest box of each, or -1

cdef struct Link:
    int one, two


@cython.final
cdef class Rules:
    cdef int axis
    cdef vector[Rect] rects
    cdef vector[float] places  # ascending
    cdef vector[Rect] ordered  # as `places`

    cdef float crossing(self, Rect gap) noexcept
    cdef float between(self, Rect one, Rect two) noexcept


@cython.final
cdef class Spread:
    cdef vector[float] lows, highs, centres  # each ascending

    cdef int covering(self, float place) noexcept


cdef Around facing(const vector[Rect]& queries, const vector[Rect]& targets, int axis) except *
cdef Around neighbours(const vector[Rect]& boxes) except *
cdef vector[Rect] cores(const vector[Rect]& boxes) except *
cdef vector[Link] links_of(const vector[int]& before, const vector[int]& after) except *
cdef vector[int] connected(int count, const vector[Link]& links) except *
cdef Rules rules_of(const vector[Rect]& rects, int axis)
cdef Spread spread_of(const vector[Rect]& boxes, int axis)
cdef Rect hull_of(const vector[Rect]& boxes) noexcept
cdef vector[Rect] group_hulls(const vector[Rect]& boxes, const vector[int]& groups, int count) except *
cdef vector[double] group_means(const vector[int]& groups, const float* values, int count) except *
cdef vector[double] group_quantiles(const vector[int]& groups, const float* values, int count, double share) except *
cdef double median(vector[double] values, double default) noexcept


cdef inline float low(Rect box, int axis) noexcept nogil:
    return box.top if axis else box.left


cdef inline float high(Rect box, int axis) noexcept nogil:
    return box.bottom if axis else box.right


cdef inline float centre(Rect box, int axis) noexcept nogil:
    return (low(box, axis) + high(box, axis)) / 2


cdef inline float overlap(Rect one, Rect two, int axis) noexcept nogil:
    return min(high(one, axis), high(two, axis)) - max(low(one, axis), low(two, axis))


cdef inline Rect from_sides(int axis, float first, float last, float start, float end) noexcept nogil:
    """From `first` to `last` on `axis`, and from `start` to `end` on the other."""
    return Rect(start, first, end, last) if axis else Rect(first, start, last, end)


cdef inline float chance_of(float odds) noexcept nogil:
    return <float>0.5 + <float>0.5 * tanhf(odds / 2)


cdef inline int count_below(const vector[float]& ascending, float value) noexcept nogil:
    """A binary search without branches, which these values would make unpredictable."""
    cdef int first = 0, size = ascending.size(), half
    while size > 1:
        half = size >> 1
        first += half * (ascending[first + half - 1] < value)
        size -= half
    return first + (size > 0 and ascending[first] < value)


cdef inline int count_near(const vector[float]& ascending, float place, float reach) noexcept nogil:
    return count_below(ascending, place + reach) - count_below(ascending, place - reach)
