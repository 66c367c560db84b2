"""What the formula region type and the formula features know about a set of pieces."""

cimport cython
from libcpp.vector cimport vector

# As KINDS in docgram.math.candidates.
cdef enum:
    UPRIGHT = 1
    OPEN = 8
    OPERATOR = 11
    RADICAL = 12
    RULE = 13
    ACCENT = 14  # and, after it, the accents below

cdef struct Shape:  # of a candidate for a symbol
    float left, top, right, bottom
    float axis      # where a minus sign beside it would lie
    float size      # of its font
    float kind

cdef struct Summary:  # of a region
    float left, top, right, bottom
    float size              # the largest among its symbols that do not stretch
    float highest, lowest   # axis
    int count
    const Shape* lead       # what sets the axis of its first item
    const Shape* major      # the same, but passing over small symbols such as wide limits
    const Shape* last
    const Shape* upper
    const Shape* lower


@cython.final
cdef class Shapes:
    cdef vector[Shape] shapes
    cdef vector[vector[int]] pieces   # of each candidate
    cdef vector[vector[int]] options  # the candidates of each piece, likeliest first
    cdef vector[int] formulas         # of each piece
    cdef vector[int] chosen           # of each piece, after `choose`
    cdef vector[const Shape*] symbols  # scratch
    cdef readonly object eroded

    cdef void choose(self, const int* members, int count) noexcept nogil
    cdef Summary summarise(self, const int* members, int count) noexcept nogil
    cdef const Shape* bar_over(self, const Shape* shape, float size) noexcept nogil

    cdef inline const Shape* likeliest(self, int piece) noexcept nogil:
        return &self.shapes[self.options[piece][0]]


cdef inline bint is_flat(const Shape* shape) noexcept nogil:
    cdef float height = shape.bottom - shape.top
    return shape.kind == RULE or (4 * height < shape.right - shape.left and height < 0.13 * shape.size)


cdef inline bint stretches(const Shape* shape) noexcept nogil:
    """Its font size says nothing of the level of scripts that it stands in."""
    return shape.kind >= OPERATOR or shape.bottom - shape.top > 1.15 * shape.size


cdef inline float middle(const Shape* shape) noexcept nogil:
    return (shape.left + shape.right) / 2
