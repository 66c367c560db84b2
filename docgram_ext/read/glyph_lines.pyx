"""Joins the pieces of a trail into lines: along their row, after a label, and after an initial."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from docgram_ext.read.glyph_runs cimport (
    ANNOTATION, PRINTED_SPACE_AFTER, PRINTED_SPACE_BEFORE, PROSE, UPPER, Level, level_of,
)
from docgram_ext.read.glyph_trail cimport Glyph, Trail
from docgram_ext.vectors cimport Rect, data_of, has_centre_in, height, index_array, rect_array, rects, width

cdef extern from "Python.h":
    str PyUnicode_FromKindAndData(int kind, const void* buffer, Py_ssize_t size)

cdef float INITIAL = 1.7  # times the size of the text: a capital that may be an initial

cdef enum:
    LONGEST_LABEL = 16  # glyphs
    MOST_PIECES = 8000  # joining compares all pairs; beyond this many the page is a plot, and they stay apart

cdef enum:  # as in docgram.read.pdf.lines
    NO_LABEL, NUMBER, BULLET, OTHER_LABEL

cdef struct Piece:
    Rect box
    float size, baseline
    Glyph* glyphs
    int count
    int following  # on its line, or -1
    bint is_taken  # it follows another
    bint is_apart  # it is not joined along its row

cdef struct Initial:
    int piece, text  # the first of the lines beside it
    bint is_word


@cython.final
cdef class Pieces:
    """Runs of glyphs that were drawn in a row, with no wide gap. It uses up a traced trail of the `page`."""

    cdef object page
    cdef Trail trail
    cdef vector[Piece] pieces
    cdef int count

    def __init__(self, page, Trail trail not None):
        cdef size_t total = trail.glyphs.size(), at, start = 0
        cdef vector[Level] levels = vector[Level](total)
        cdef vector[char] hanging = vector[char](total)
        cdef vector[float] room
        cdef Glyph* glyph
        cdef Level own
        self.page, self.trail = page, trail
        for at in range(total):
            glyph = &trail.glyphs[at]
            levels[at], hanging[at] = Level(glyph.box, glyph.size, glyph.y), glyph.hanging
            glyph.ink_gap, glyph.gap = glyph.ink_gap / glyph.size, glyph.gap / glyph.size
            if at + 1 == total or glyph[1].begins:
                own = level_of(&levels[start], &hanging[start], at + 1 - start, room)
                own.box.top = min(own.box.top, own.baseline - <float>0.5 * own.size)
                self.pieces.push_back(
                    Piece(own.box, own.size, own.baseline, &trail.glyphs[start], at + 1 - start, -1, False, False)
                )
                start = at + 1
        self.count = self.pieces.size()

    def outlines(self):
        """The rectangle of each piece, and its number of glyphs."""
        cdef vector[Rect] boxes
        cdef vector[int] lengths
        cdef Piece piece
        for piece in self.pieces:
            boxes.push_back(piece.box)
            lengths.push_back(piece.count)
        return rect_array(boxes), index_array(lengths)

    def lines(self, figures, bint has_initials, label_kind):
        """The glyphs line by line, the lines' starts and last end, and rows of ink gaps and of gaps, in ems.

        In a figure, each piece is a line. The page's initials take the size and the row of their lines.
        """
        cdef vector[Initial] initials
        cdef Initial initial
        cdef Rect frame
        cdef int at
        for figure in figures:
            frame = rects(figure, 1)[0]
            for at in range(self.count):
                self.pieces[at].is_apart |= has_centre_in(self.pieces[at].box, frame)
        if has_initials:
            initials = self.drop_capitals()
        for initial in initials:
            self.pieces[initial.piece].is_apart = True
        if self.count <= MOST_PIECES:
            self.join_rows()
            self.attach_fields()
            self.attach_labels(label_kind)
        self.measure_joints()
        for initial in initials:
            if not self.pieces[initial.text].is_taken:
                self.join(initial.piece, initial.text)
                self.pieces[initial.text].glyphs.ink_gap = self.pieces[initial.text].glyphs.gap = 0.4 * initial.is_word
                self.shrink(self.pieces[initial.piece].glyphs, self.pieces[initial.piece].count, initial.text)
        for at in range(self.count if has_initials else 0):
            if has_raised_capital(self.pieces[at]):
                self.shrink(self.pieces[at].glyphs, 1, at)
        return self.chained()

    cdef inline void join(self, int one, int two) noexcept:
        self.pieces[one].following, self.pieces[two].is_taken = two, True

    cdef vector[Initial] drop_capitals(self) except *:
        cdef vector[Initial] found
        cdef float least = INFINITY
        cdef int at, other, first, second, tried = 0
        cdef Piece* own
        cdef Piece* pieces = self.pieces.data()
        for at in range(self.count):
            least = min(least, pieces[at].size)
        for at in range(self.count):
            own, first, second = pieces + at, -1, -1
            if own.count > 2 or own.glyphs[own.count - 1].kind > UPPER or not own.size > INITIAL * least:
                continue
            tried += 1
            for other in range(self.count if tried <= MOST_PIECES and not own.glyphs.hanging else 0):
                if not is_beside_initial(own[0], pieces[other]):
                    continue
                if first < 0 or pieces[other].baseline < pieces[first].baseline:
                    first, second = other, first
                elif second < 0 or pieces[other].baseline < pieces[second].baseline:
                    second = other
            if second >= 0:
                found.push_back(Initial(at, first, (
                    own.glyphs[own.count - 1].flags & PRINTED_SPACE_AFTER != 0
                    or pieces[first].glyphs.flags & PRINTED_SPACE_BEFORE != 0
                    or gap_to(own[0], pieces[first]) > gap_to(own[0], pieces[second]) + <float>0.2
                )))
        return found

    cdef int shrink(self, Glyph* glyphs, int count, int line) except -1:
        """So that the line of an initial looks usual."""
        cdef Piece* text = &self.pieces[line]
        cdef float size = text.glyphs[text.count - 1].size
        cdef int at, index
        for at in range(count):
            index = glyphs[at].index
            self.page.sizes[index], self.page.origins[index, 1] = size, text.baseline
            self.page.boxes[index, 1], self.page.boxes[index, 3] = text.baseline - <float>0.7 * size, text.baseline
        return 0

    cdef void join_rows(self) noexcept:
        cdef Piece* pieces = self.pieces.data()
        cdef vector[int] beside = vector[int](self.count, -1)
        cdef int one, two
        cdef float em, gap
        for one in range(self.count):
            for two in range(self.count):
                if is_further_on_row(pieces[one], pieces[two]) and (
                    beside[one] < 0 or pieces[two].box.left < pieces[beside[one]].box.left
                ):
                    beside[one] = two
        for one in range(self.count):
            two = beside[one]
            if two < 0 or pieces[two].is_taken or pieces[one].is_apart or pieces[two].is_apart:
                continue
            em, gap = max(pieces[one].size, pieces[two].size), pieces[two].box.left - pieces[one].box.right
            if fabs(two - one) > 1 and (gap > 0.45 * em or min(width(pieces[one].box), width(pieces[two].box)) > 8 * em):
                continue
            if not self.is_gutter(one, beside.data(), gap, em):
                self.join(one, two)

    cdef bint is_gutter(self, int one, const int* beside, float gap, float em) noexcept:
        """The free channel through the gap after a piece runs up and down until a piece crosses it."""
        cdef Piece* pieces = self.pieces.data()
        cdef int two = beside[one], other, aligned = 0
        cdef float left = pieces[one].box.right, right = pieces[two].box.left, level = pieces[one].baseline
        cdef float over = -INFINITY, under = INFINITY, start
        for other in range(self.count):
            if (pieces[other].box.left < left + 0.2 * em and pieces[other].box.right > right - 0.2 * em
                    and other != one and other != two):
                if pieces[other].baseline < level:
                    over = max(over, pieces[other].baseline)
                else:
                    under = min(under, pieces[other].baseline)
        if not (gap < 3 * em or min(level - over, under - level) < 2.5 * em):
            return True
        for other in range(self.count):
            if beside[other] >= 0 and other != one and over < pieces[other].baseline < under:
                start = pieces[beside[other]].box.left
                aligned += min(start, right) - max(pieces[other].box.right, left) > 0.5 * em and (
                    fabs(start - right) < 0.1 * em or gap > 2.5 * em
                )
                if aligned >= 2 + (gap < 1.5 * em):
                    return True
        return False

    cdef void attach_fields(self) noexcept:
        """A field is drawn last, but its value belongs to the label on its left."""
        cdef Piece* pieces = self.pieces.data()
        cdef int at, other, label
        cdef float gap, least
        for at in range(self.count):
            if not pieces[at].glyphs.flags & ANNOTATION or pieces[at].is_apart or pieces[at].is_taken:
                continue
            label, least = -1, 20
            for other in range(self.count):
                gap = gap_to(pieces[other], pieces[at])
                if (fabs(pieces[other].baseline - pieces[at].baseline) < <float>0.7 * pieces[at].size
                        and -0.5 < gap < least and pieces[other].box.left < pieces[at].box.left):
                    label, least = other, gap
            if label >= 0 and pieces[label].following < 0 and not pieces[label].is_apart:
                self.join(label, at)

    cdef int attach_labels(self, label_kind) except -1:
        """The labels of a list's items line up like a column, but each belongs to the text beside it."""
        cdef Piece* pieces = self.pieces.data()
        cdef Piece* own
        cdef int at, other, text, kind
        cdef float least
        cdef bint is_flush
        for at in range(self.count):
            own, text, least, is_flush = pieces + at, -1, 5, False
            if own.following >= 0 or own.count >= LONGEST_LABEL or own.is_apart or own.is_taken:
                continue
            for other in range(self.count):
                if (fabs(pieces[other].baseline - own.baseline) < <float>0.3 * pieces[other].size
                        and 0 < gap_to(own[0], pieces[other]) < least and not pieces[other].is_apart):
                    text, least = other, gap_to(own[0], pieces[other])
            if text < 0 or pieces[text].is_taken:
                continue
            kind = label_kind(text_of(own[0]))
            # A label starts where the text does. The number of a line or of an equation stands further out.
            for other in range(self.count if kind != NO_LABEL else 0):
                is_flush |= pieces[other].count >= PROSE and (
                    fabs(pieces[other].box.left - own.box.left) < <float>0.6 * own.size
                )
            if kind == BULLET or (kind == OTHER_LABEL and (is_flush or text == at + 1)) or (
                kind == NUMBER and is_flush and least < 3 and pieces[text].count > 3
            ):
                self.join(at, text)
        return 0

    cdef void measure_joints(self) noexcept:
        cdef Piece piece
        cdef Glyph* first
        cdef float end
        cdef int at
        for piece in self.pieces:
            if piece.following >= 0:
                first, end = self.pieces[piece.following].glyphs, -INFINITY
                for at in range(piece.count):
                    end = max(end, piece.glyphs[at].end)
                first.ink_gap, first.gap = gap_to(piece, self.pieces[piece.following]), (first.x - end) / first.size

    cdef tuple chained(self):
        cdef vector[Glyph*] chain
        cdef vector[int] order, starts = vector[int](1, 0)
        cdef int first, piece, at
        chain.reserve(self.trail.glyphs.size())
        for first in range(self.count):
            piece = -1 if self.pieces[first].is_taken else first
            while piece >= 0:
                for at in range(self.pieces[piece].count):
                    chain.push_back(self.pieces[piece].glyphs + at)
                piece = self.pieces[piece].following
            if not self.pieces[first].is_taken:
                starts.push_back(chain.size())
        gaps = np.empty((2, chain.size()), np.float32)
        cdef float* out = <float*>data_of(gaps)
        order.resize(chain.size())
        for at in range(<int>chain.size()):
            order[at], out[at], out[chain.size() + at] = chain[at].index, chain[at].ink_gap, chain[at].gap
        return index_array(order), index_array(starts), gaps


cdef inline float gap_to(const Piece& one, const Piece& two) noexcept:
    """In ems of the second."""
    return (two.box.left - one.box.right) / two.size


cdef inline bint is_further_on_row(const Piece& one, const Piece& two) noexcept:
    cdef float shared = min(one.box.bottom, two.box.bottom) - max(one.box.top, two.box.top)
    if shared <= 0:
        return False
    cdef float em = max(one.size, two.size)
    return two.box.left > max(one.box.right - 0.5 * em, one.box.left) and (
        fabs(one.baseline - two.baseline) < 0.3 * em or shared > 0.75 * min(height(one.box), height(two.box))
    )


cdef inline bint is_beside_initial(const Piece& initial, const Piece& text) noexcept:
    return (text.count > 5 and text.size * INITIAL < initial.size and -1 < gap_to(initial, text) < 2
            and initial.box.top < text.baseline < initial.baseline + <float>0.5 * text.size)


cdef bint has_raised_capital(const Piece& piece) noexcept:
    cdef int at
    if piece.count <= 5 or piece.glyphs.kind != UPPER or piece.glyphs.hanging:
        return False
    for at in range(1, 6):
        if not piece.glyphs.size > INITIAL * piece.glyphs[at].size:
            return False
    return True


cdef str text_of(const Piece& label):
    cdef int codes[LONGEST_LABEL]
    cdef int at
    for at in range(label.count):
        codes[at] = label.glyphs[at].code
    return PyUnicode_FromKindAndData(4, codes, label.count)
