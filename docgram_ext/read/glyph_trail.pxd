from libcpp.vector cimport vector

from docgram_ext.vectors cimport Rect

cdef struct Glyph:
    Rect box
    float x, y, size
    float right, end  # where its advance ends: with its ink, and without
    float ink_gap, gap  # before it, in points, from `right` and from `end`
    int index, code, kind, flags, order
    int font_kind  # 1 for a maths font, and 1 less for a font without a name
    bint hanging  # big operators, radicals and delimiters reach far below their baseline
    bint breaks  # the scorer wants a new line here
    bint begins  # a piece of a line


cdef class Trail:
    cdef vector[Glyph] glyphs
    cdef vector[Rect] bars  # the page's rules, in drawing order too
    cdef vector[int] bar_orders
    cdef vector[int] stepping  # the glyphs that are not on the row of the one before

    cdef void follow(self) noexcept nogil
    cdef void describe_bar(self, float* row, int step, double left, double right, double em) noexcept
