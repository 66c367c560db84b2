"""Passes over all glyphs of a page: which show, how runs of them lie, and where words part."""

import numpy as np

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

cdef enum:  # as in docgram.read.pdf.glyph_table and docgram.read.pdf.characters
    UNMAPPED = 1
    SPACE_BEFORE = 4
    INVISIBLE = 8
    LIGATURE_TAIL = 16
    STATED_SPACE = 1024
    DIGIT = 2
    CLOSING = 3
    SIGN = 5
    IDEOGRAPH = 7
    HANGUL = 8
    MARK = 10

cdef enum:
    MOST_LOOKS = 64  # for a glyph's twin, in one cell

cdef float CELL = 8, MOST_SHIFT = 4  # points
# In ems, as in docgram.read.pdf.word_spaces.
cdef float TIGHT = 0.03, NARROWEST = 0.05, SQUEEZED = 0.2, WIDEST = 1.2, WORD_GAP = 0.15, PUNCTUATION_GAP = 0.24
cdef float BETWEEN_IDEOGRAPHS = 0.4  # beyond their justification


cdef inline int64_t cell_of(float place) noexcept nogil:
    return <int64_t>((place + 1e6) / CELL) if fabs(place) < 1e6 else 0


cdef inline size_t slot_of(int code, int64_t column, int64_t row, size_t mask) noexcept nogil:
    return ((<uint64_t>(code + (column << 21) + (row << 42)) * 0x9E3779B97F4A7C15ULL) >> 40) & mask


def visible(const float[:, :] boxes, const float[:, :] origins, const float[:] sizes, const int[:] codes,
            const int[:] flags, float width, float height):
    """False for glyphs off the page, and for the second print of text that is drawn twice."""
    cdef Py_ssize_t count = codes.shape[0], at
    result = np.zeros(count, np.bool_)
    cdef unsigned char[::1] shown = result.view(np.uint8)
    cdef size_t slots = 64, slot
    while slots < 2 * <size_t>count:
        slots *= 2
    cdef vector[int] latest = vector[int](slots, -1), earlier = vector[int](count, -1)
    cdef int other, looks
    cdef int64_t column, row
    cdef float x, y, across, down
    with nogil:
        for at in range(count):
            if at and flags[at] & LIGATURE_TAIL:
                shown[at] = shown[at - 1]
                continue
            if not (boxes[at, 2] >= 0 and boxes[at, 0] <= width and boxes[at, 3] >= 0 and boxes[at, 1] <= height
                    and sizes[at] > 0 and (not flags[at] & UNMAPPED or boxes[at, 3] > boxes[at, 1])):
                continue
            shown[at], x, y = True, origins[at, 0], origins[at, 1]
            across = min(<float>0.07 * sizes[at], (boxes[at, 2] - boxes[at, 0]) / 2, MOST_SHIFT)
            down = min(across, <float>0.3 * (boxes[at, 3] - boxes[at, 1]))
            if across >= 0 and down >= 0 and fabs(x) + fabs(y) < 9e5:
                for column in range(cell_of(x - across), cell_of(x + across) + 1):
                    for row in range(cell_of(y - down), cell_of(y + down) + 1):
                        other, looks = latest[slot_of(codes[at], column, row, slots - 1)], 0
                        while other >= 0 and shown[at] and looks < MOST_LOOKS:
                            shown[at] = not (
                                codes[other] == codes[at] and fabs(origins[other, 0] - x) <= across
                                and fabs(origins[other, 1] - y) <= down and fabs(sizes[other] - sizes[at]) < 0.1
                            )
                            other, looks = earlier[other], looks + 1
            slot = slot_of(codes[at], cell_of(x), cell_of(y), slots - 1)
            earlier[at], latest[slot] = latest[slot], at
    return result


cdef float pairwise_sum(const float* values, Py_ssize_t count) noexcept nogil:
    cdef float lanes[8]
    cdef float total = 0
    cdef Py_ssize_t at, half = count // 2 - count // 2 % 8, whole = count - count % 8
    if count > 128:
        return pairwise_sum(values, half) + pairwise_sum(values + half, count - half)
    if whole:
        for at in range(8):
            lanes[at] = values[at]
        for at in range(8, whole):
            lanes[at & 7] += values[at]
        total = ((lanes[0] + lanes[1]) + (lanes[2] + lanes[3])) + ((lanes[4] + lanes[5]) + (lanes[6] + lanes[7]))
    for at in range(whole, count):
        total += values[at]
    return total


cdef inline float sum_of(const float* values, Py_ssize_t count) noexcept nogil:
    """Rounded as by NumPy's `reduceat`. Stored trees cut between values that differ only in that."""
    return values[0] + pairwise_sum(values + 1, count - 1)


def measure_runs(const float[:, :] boxes, const float[:, :] origins, const float[:] sizes,
                 const Py_ssize_t[:] order, const Py_ssize_t[:] starts, const unsigned char[:] hanging=None):
    """The hull, the font size and the baseline of each run of `order`, which begin at `starts`.

    Size and baseline leave scripts aside, and the big symbols that are `hanging` far below their baseline.
    """
    cdef Py_ssize_t count = starts.shape[0], run, at, length, glyph
    result = np.empty((count, 4), np.float32), np.empty(count, np.float32), np.empty(count, np.float32)
    cdef float[:, ::1] hulls = result[0]
    cdef float[::1] size = result[1], baseline = result[2]
    cdef float left, top, right, bottom, total
    cdef double usual
    cdef Py_ssize_t longest = order.shape[0] - starts[0] if count else 0
    cdef vector[float] room = vector[float](3 * longest + 1)
    cdef float* weights = room.data()
    cdef float* sized = weights + longest
    cdef float* levelled = sized + longest
    cdef bint is_stated = hanging is not None, hangs
    with nogil:
        for run in range(count):
            length = (starts[run + 1] if run + 1 < count else order.shape[0]) - starts[run]
            left = top = INFINITY
            right = bottom = -INFINITY
            for at in range(length):
                glyph = order[starts[run] + at]
                left, top = min(left, boxes[glyph, 0]), min(top, boxes[glyph, 1])
                right, bottom = max(right, boxes[glyph, 2]), max(bottom, boxes[glyph, 3])
                sized[at] = sizes[glyph]
            hulls[run, 0], hulls[run, 1], hulls[run, 2], hulls[run, 3] = left, top, right, bottom
            usual = 0.97 * (<double>sum_of(sized, length) / length)
            for at in range(length):
                glyph = order[starts[run] + at]
                hangs = hanging[glyph] if is_stated else boxes[glyph, 3] - origins[glyph, 1] > <float>0.4 * sizes[glyph]
                weights[at] = 1 if sized[at] >= usual and not hangs else <float>1e-3
                sized[at], levelled[at] = weights[at] * sized[at], weights[at] * origins[glyph, 1]
            total = sum_of(weights, length)
            size[run], baseline[run] = sum_of(sized, length) / total, sum_of(levelled, length) / total
    return result


def font_uses(const int[:] fonts, const Py_ssize_t[:] order, const Py_ssize_t[:] starts, int count):
    """For each line: how many of its glyphs each of `count` fonts has. `starts` ends with the last's end."""
    result = np.zeros((starts.shape[0] - 1, count), np.float32)
    cdef float[:, ::1] uses = result
    cdef Py_ssize_t line, at
    for line in range(starts.shape[0] - 1):
        for at in range(starts[line], starts[line + 1]):
            uses[line, fonts[order[at]]] += 1
    return result


def settled_spaces(const int[:] glyph_flags, const int[:] fonts, const unsigned char[:] maths_fonts,
                   const Py_ssize_t[:] order, const Py_ssize_t[:] starts, const signed char[:] kinds,
                   const float[:] ink_gaps, const float[:] gaps, const unsigned char[:] printed):
    """For each place: whether a space is surely before it, and whether that needs a scorer."""
    cdef Py_ssize_t count = order.shape[0], at
    result = np.zeros((2, count), np.bool_)
    cdef unsigned char[:, ::1] out = result.view(np.uint8)
    cdef vector[char] tight = vector[char](count + 4, False)
    cdef bint any_printed = False, in_maths, after_tail, spaced, in_doubt, may_part
    cdef int flags, kind, before
    cdef float gap, least, spread
    with nogil:
        for at in range(count):
            tight[at + 2] = gaps[at] < TIGHT and kinds[at] != MARK and not glyph_flags[order[at]] & LIGATURE_TAIL
            any_printed |= printed[at]
        for at in range(starts.shape[0] - 1):
            tight[starts[at] + 2] = False
        for at in range(1, count):
            flags, kind, before, gap = glyph_flags[order[at]], kinds[at], kinds[at - 1], gaps[at]
            in_maths = maths_fonts[fonts[order[at]]] or maths_fonts[fonts[order[at - 1]]]
            after_tail = glyph_flags[order[at - 1]] & LIGATURE_TAIL
            in_doubt = NARROWEST < gap < WIDEST and not in_maths and kind != SIGN and before != SIGN
            if tight[at] + tight[at + 1] + tight[at + 3] + tight[at + 4] < 2:  # its letters may be spaced out
                in_doubt &= kind != CLOSING or before != CLOSING
            else:
                in_doubt &= gap < SQUEEZED and kind != CLOSING and not after_tail
            least = WORD_GAP
            if kind == CLOSING:
                least = PUNCTUATION_GAP
            elif flags & SPACE_BEFORE and (in_maths or after_tail or before == SIGN):
                least = NARROWEST
            spaced = not in_doubt and (ink_gaps[at] if in_maths else gap) > least
            if kind == IDEOGRAPH or before == IDEOGRAPH:
                spread = min(max(min(gaps[at - 1], gaps[(at + 1) % count]), 0), WIDEST - BETWEEN_IDEOGRAPHS)
                spaced, in_doubt = gap > (spread + BETWEEN_IDEOGRAPHS if kind == before else SQUEEZED), False
            # Word processors set a Korean ending off a number a little.
            if kind == HANGUL and any_printed and before <= DIGIT and gap < BETWEEN_IDEOGRAPHS + 0.1:
                spaced = in_doubt = False
            # Some programs print a space and take it back. An OCR layer's words may overlap, and do not.
            spaced |= printed[at] != 0 and (gap > NARROWEST or flags & INVISIBLE != 0)
            may_part = kind != MARK and not flags & LIGATURE_TAIL
            out[0, at] = (spaced and may_part) or flags & STATED_SPACE != 0
            out[1, at] = in_doubt and may_part and not out[0, at]
        for at in range(starts.shape[0] - 1):
            out[0, starts[at]] = out[1, starts[at]] = False
    return result
