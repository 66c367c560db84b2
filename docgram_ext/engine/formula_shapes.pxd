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
    float place     # where it counts as standing, from the left
    bint is_flat
    bint stretches  # its font size says nothing of the level of scripts that it stands in

cdef struct Summary:  # of a region
    float left, top, right, bottom
    float size              # the largest among its symbols that do not stretch
    float highest, lowest   # axis
    float largest           # size, of all its symbols
    float upper_level, lower_level  # top + bottom, of `upper` and of `lower`
    float fence             # the height of its tallest delimiter
    int count, flats
    const Shape* lead       # what sets the axis of its first item
    const Shape* major      # the same, but passing over small symbols such as wide limits
    const Shape* last
    const Shape* upper
    const Shape* lower

cdef struct Run:  # the symbols of a region, and the flat ones among them
    const Shape** symbols
    const Shape** flat
    int count, flats


@cython.final
cdef class Shapes:
    cdef vector[Shape] shapes
    cdef vector[vector[int]] pieces   # of each candidate
    cdef vector[vector[int]] options  # the candidates of each piece, likeliest first
    cdef vector[int] formulas         # of each piece
    cdef vector[int] chosen           # of each piece, after `choose`
    cdef vector[const Shape*] symbols, flat  # after `choose`
    cdef vector[const Shape*] likeliest  # of each piece
    cdef bint has_unions              # some candidate has several pieces, or some piece several candidates
    cdef bint has_radical
    cdef readonly object eroded

    cdef void choose(self, const int* members, int count) noexcept nogil
    cdef Summary outline(self, const int* members, int count) noexcept nogil
    cdef Summary stretch(self, const int* members, int count) noexcept nogil
    cdef void outline_cuts(self, vector[int]& order, vector[int]& cuts, vector[Summary]& before,
                           vector[Summary]& after) noexcept nogil
    cdef Summary summarise(self, const int* members, int count) noexcept nogil

    cdef inline Run run(self) noexcept nogil:
        return Run(self.symbols.data(), self.flat.data(), self.symbols.size(), self.flat.size())


cdef void complete(Summary& s, Run run, const float* least_places) noexcept nogil
cdef const Shape* bar_over(Run run, const Shape* shape, float size) noexcept nogil


cdef inline float middle(const Shape* shape) noexcept nogil:
    return (shape.left + shape.right) / 2
