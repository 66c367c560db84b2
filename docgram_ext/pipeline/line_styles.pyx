"""The style of each glyph on a page's lines, and the stretches of one style that a line is cut into."""

import numpy as np

from libc.math cimport INFINITY, NAN
from libcpp.vector cimport vector

from docgram.model.page import Box
from docgram.read.pdf.characters import composed

cdef enum:  # as in `pipeline.spans`
    BOLD = 1
    ITALIC = 2
    CODE = 4
    RAISED = 8
    LOWERED = 16
    LINK = 32


cdef class LineStyles:
    """`boxes` are all the lines. Links to one address have one number, from 1."""

    cdef readonly object lines, styles, raised, lowered
    cdef const float[:, :] rects
    cdef const Py_ssize_t[:] order, starts, offsets
    cdef const unsigned char[:] spaced
    cdef int[::1] own
    cdef str string

    def __init__(self, lines, boxes):
        glyphs = lines.glyphs
        self.lines, self.string, self.rects = lines, lines.string, glyphs.boxes
        self.order, self.starts, self.offsets, self.spaced = lines.order, lines.starts, lines.offsets, lines.spaced
        cdef Py_ssize_t count = self.order.shape[0], line, at, glyph, code = 0
        if len(boxes) != self.starts.shape[0] - 1:
            raise ValueError("the boxes are not those of the lines")
        self.styles, self.raised, self.lowered = np.empty(count, np.int32), np.empty(count, bool), np.empty(count, bool)
        self.own = self.styles
        cdef unsigned char[::1] raised = self.raised, lowered = self.lowered
        cdef const float[:] sizes = glyphs.sizes
        cdef const float[:, :] origins = glyphs.origins
        cdef const int[:] fonts = glyphs.font_indexes
        cdef vector[int] by_font = [BOLD * font.bold + ITALIC * font.italic + CODE * font.monospace for font in glyphs.fonts]
        cdef double size, level, shift
        cdef bint is_small
        for line, box in enumerate(boxes):
            size, level = box.size, box.baseline[1] if box.baseline else NAN
            for at in range(self.starts[line], self.starts[line + 1]):
                glyph = self.order[at]
                is_small, shift = sizes[glyph] < 0.88 * size, origins[glyph, 1] - level
                raised[at], lowered[at] = is_small & (shift < -0.2 * size), is_small & (shift > 0.06 * size)
                self.own[at] = by_font[fonts[glyph]] + RAISED * raised[at] + LOWERED * lowered[at]
                code += by_font[fonts[glyph]] & CODE > 0
        for at in range(count if 2 * code > count else 0):  # a typescript is no code
            self.own[at] &= ~CODE
        for at, address in enumerate(glyphs.addresses):
            self.mark_link(glyphs.links[at].tolist(), glyphs.addresses.index(address) + 1)

    cdef void mark_link(self, vector[float] area, int number) noexcept:
        cdef Py_ssize_t at, glyph
        for at in range(self.order.shape[0]):
            glyph = self.order[at]
            if (area[1] < (self.rects[glyph, 1] + self.rects[glyph, 3]) / 2 < area[3]
                    and area[0] < (self.rects[glyph, 0] + self.rects[glyph, 2]) / 2 < area[2]):
                self.own[at] = self.own[at] % LINK + LINK * number

    cpdef tuple rect(self, Py_ssize_t start, Py_ssize_t end):
        cdef float left = INFINITY, top = INFINITY, right = -INFINITY, bottom = -INFINITY
        cdef Py_ssize_t at, glyph
        for at in range(start, end):
            glyph = self.order[at]
            left, top = min(left, self.rects[glyph, 0]), min(top, self.rects[glyph, 1])
            right, bottom = max(right, self.rects[glyph, 2]), max(bottom, self.rects[glyph, 3])
        return left, top, right, bottom

    cdef str text(self, Py_ssize_t start, Py_ssize_t end):
        cdef str text = self.string[self.offsets[start] : self.offsets[end - 1] + 1]
        return text if text.isascii() else composed(text)

    def opening_mark(self, line):
        """The raised characters that the line begins with."""
        cdef Py_ssize_t number = line.origin, start = self.starts[number], at = start
        while at < self.starts[number + 1] and self.own[at] & RAISED:
            at += 1
        return self.text(start, at) if at > start else ""

    def fill(self, line, formulas=()):
        """Give the line its content, unless all of it is text in one style. `formulas` come in order."""
        cdef Py_ssize_t number = line.origin, start = self.starts[number], end = self.starts[number + 1], first, last
        cdef list content = []
        if not formulas and self.style_end(start, end) == end:
            if self.own[start] & CODE:
                line.attributes["style"] = "code"
            self.add_link(line, start)
            return
        for first, last, node in formulas:
            if start <= first < last <= end:
                self.add_text(content, line, start, first)
                self.add(content, node, first)
                start = last
        self.add_text(content, line, start, end)
        line.content = content

    cdef inline Py_ssize_t style_end(self, Py_ssize_t start, Py_ssize_t end) noexcept:
        cdef Py_ssize_t at = start + 1
        while at < end and self.own[at] == self.own[start]:
            at += 1
        return at

    cdef int add_text(self, list content, line, Py_ssize_t start, Py_ssize_t end) except -1:
        cdef Py_ssize_t last
        cdef int style
        while start < end:
            last, style = self.style_end(start, end), self.own[start]
            piece = Box(f"{line.id}s{len(content) + 1}", self.rect(start, last), self.text(start, last), "Text", (), (), "",
                        0.0, style & BOLD > 0, style & ITALIC > 0)
            if style & (CODE | RAISED | LOWERED):
                piece.attributes["style"] = "raised" if style & RAISED else "lowered" if style & LOWERED else "code"
            self.add(content, piece, start)
            start = last
        return 0

    cdef int add(self, list content, piece, Py_ssize_t start) except -1:
        self.add_link(piece, start)
        if self.spaced[start]:
            piece.attributes["space"] = "true"  # before it
        content.append(piece)
        return 0

    cdef int add_link(self, piece, Py_ssize_t start) except -1:
        if self.own[start] >= LINK:
            piece.attributes["link"] = self.lines.glyphs.addresses[self.own[start] // LINK - 1]
        return 0
