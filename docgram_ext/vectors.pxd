"""Between NumPy's arrays and C++ vectors. A copy of a page's array costs less than a call into NumPy."""

from libcpp.vector cimport vector

cdef struct Rect:
    float left, top, right, bottom

cdef struct Point:
    float x, y

# Each takes any array of numbers, and raises ValueError unless it has `count` items, if that is given.
cdef vector[float] floats(array, Py_ssize_t count=*) except *
cdef vector[int] ints(array, Py_ssize_t count=*) except *
cdef vector[Rect] rects(array, Py_ssize_t count=*) except *
cdef vector[Point] points(array, Py_ssize_t count=*) except *

cdef void* data_of(array) except? NULL
cdef object float_array(const vector[float]& values)
cdef object index_array(const vector[int]& values)
cdef object bool_array(const vector[char]& values)
cdef object rect_array(const vector[Rect]& values)

cdef float pairwise_sum(const float* values, Py_ssize_t count) noexcept nogil
cdef vector[int] ranked(const vector[double]& keys) except *


cdef inline float sum_of(const float* values, Py_ssize_t count) noexcept nogil:
    """Rounded as by NumPy's `reduceat`. Stored trees cut between values that differ only in that."""
    cdef float rest = 0
    cdef Py_ssize_t at
    if count > 8:
        return values[0] + pairwise_sum(values + 1, count - 1)
    for at in range(1, count):
        rest += values[at]
    return values[0] + rest if count else 0


cdef inline float width(Rect rect) noexcept nogil:
    return rect.right - rect.left


cdef inline float height(Rect rect) noexcept nogil:
    return rect.bottom - rect.top


cdef inline Rect unite(Rect one, Rect two) noexcept nogil:
    return Rect(min(one.left, two.left), min(one.top, two.top), max(one.right, two.right), max(one.bottom, two.bottom))


cdef inline bint has_centre_in(Rect rect, Rect frame) noexcept nogil:
    return (frame.left <= (rect.left + rect.right) / 2 <= frame.right
            and frame.top <= (rect.top + rect.bottom) / 2 <= frame.bottom)
