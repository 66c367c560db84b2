"""Glyphs to pieces of lines, following the order in which they were drawn; pieces to lines; shapes to clusters."""

import numpy as np

from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

cdef float WIDEST_SPACE = 0.6  # in ems; a wider gap ends a piece, and only the whole page can say if it is a gutter

cdef struct Piece:
    float left, top, right, bottom
    float baseline, size  # of its latest glyph of full size
    float tall_top, tall_bottom  # how far its big symbols and fractions reach


def trace_pieces(const float[:, ::1] boxes, const float[:, ::1] origins, const float[::1] advances,
                 const float[::1] ends, const float[::1] sizes, const unsigned char[::1] hanging,
                 const unsigned char[::1] breaks, const int[::1] orders, const float[:, ::1] bars,
                 const int[::1] bar_orders):
    """For upright glyphs in drawing order: whether each begins a piece, and the gap before it.

    `advances` are the right ends of the glyphs with their ink, and `ends` without. The gaps have a column for
    each. A piece begins at each of `breaks`. `bars` are the page's rules, in drawing order too.
    """
    cdef Py_ssize_t count = boxes.shape[0], at, bar = 0
    result = np.zeros(count, np.bool_), np.zeros((count, 2), np.float32)
    cdef unsigned char[::1] begins = result[0].view(np.uint8)
    cdef float[:, ::1] gaps = result[1]
    cdef float end = 0, row_end = 0  # of the piece, and of the glyphs on the latest baseline
    cdef Piece piece = Piece(0, 0, 0, 0, 0, 0, 0, 0)
    cdef float x, y, em, middle, apart, back, reach
    cdef bint goes_on, is_big, on_row, in_reach, is_small, was_special = False
    with nogil:
        for at in range(count):
            x, y, is_big = origins[at, 0], origins[at, 1], hanging[at]
            middle = (boxes[at, 1] + boxes[at, 3]) / 2
            goes_on = False
            if at:
                em = max(piece.size, sizes[at])
                while bar < bars.shape[0] and bar_orders[bar] < orders[at]:
                    if bar_orders[bar] > orders[at - 1] and belongs(bars, bar, boxes, at, origins, advances, piece, em):
                        reach = max(boxes[at, 3], bars[bar, 3])
                        if x < bars[bar, 2] and bars[bar, 1] > boxes[at - 1, 1] and x < advances[at - 1]:
                            goes_on = True
                            piece.tall_top = min(piece.tall_top, piece.top)
                            piece.tall_bottom = max(piece.tall_bottom, reach)
                        piece.right, end = max(piece.right, bars[bar, 2]), max(end, bars[bar, 2])
                    bar += 1
                gaps[at, 0], back = x - piece.right, advances[at - 1] - x
                if fabs(y - origins[at - 1, 1]) > 0.05 * em or back > 2 * em:
                    row_end = -INFINITY
                # Neither a rule nor another row of the piece may hide a word space.
                gaps[at, 1] = x - (row_end if row_end > -INFINITY else end)
                if (back > 2 * em or sizes[at] == sizes[at - 1]) and y - origins[at - 1, 1] > 0.8 * em:
                    gaps[at, 1] = 2 * em  # no word goes on in the row below
                apart = max(boxes[at, 1] - piece.bottom, piece.top - boxes[at, 3])
                is_small = sizes[at] < 0.87 * piece.size
                on_row = fabs(y - piece.baseline) < 0.55 * em or (apart < 0 and (is_big or is_small or was_special))
                in_reach = piece.tall_top < middle < piece.tall_bottom
                if gaps[at, 0] >= -0.35 * em:
                    # Onward: on the row, or stepping up to a numerator, an upper limit or a big delimiter.
                    goes_on |= gaps[at, 0] < (2.5 if in_reach else WIDEST_SPACE) * em and (
                        on_row or in_reach or (apart < (1.8 if y < piece.baseline else 0 if is_big else 0.6) * em)
                    )
                elif x > piece.left - 0.2 * em and in_reach:
                    goes_on = True
                elif fabs(y - piece.baseline) < 0.3 * em:
                    goes_on |= advances[at] > piece.left - WIDEST_SPACE * em
                elif is_small or is_big or was_special:
                    # Back under or over what is there: a script, a limit, an accent or a piece of a delimiter.
                    goes_on |= apart < 0.55 * em and (
                        back < 3.5 * em or (x > piece.left + 2 * em and back < 12 * em)
                        or (is_small and piece.tall_top < INFINITY and back < 8 * em)
                    )
                else:
                    goes_on |= apart < -0.1 * em and back < 2.5 * em
            if breaks[at] or not goes_on:
                begins[at], end, row_end = True, x, x
                piece = Piece(x, INFINITY, x, -INFINITY, y, sizes[at], INFINITY, -INFINITY)
            piece.left, piece.right = min(piece.left, x), max(piece.right, advances[at])
            end, row_end = max(end, ends[at]), max(row_end, ends[at])
            piece.top, piece.bottom = min(piece.top, boxes[at, 1]), max(piece.bottom, boxes[at, 3])
            was_special = is_big or sizes[at] < 0.87 * piece.size or (
                at + 1 < count and piece.size < 0.87 * sizes[at + 1] and piece.right - piece.left < 4 * piece.size
                and origins[at + 1, 0] > x
            )
            if is_big:
                piece.tall_top, piece.tall_bottom = min(piece.tall_top, boxes[at, 1]), max(piece.tall_bottom, boxes[at, 3])
            elif sizes[at] >= 0.87 * piece.size:
                piece.baseline, piece.size = y, sizes[at]
    return result


cdef inline bint belongs(const float[:, ::1] bars, Py_ssize_t bar, const float[:, ::1] boxes, Py_ssize_t at,
                         const float[:, ::1] origins, const float[::1] advances, Piece& piece, float em) noexcept nogil:
    """Whether a rule drawn just before glyph `at` is part of a formula. A table's rules overhang their text."""
    cdef float level = bars[bar, 1], x = origins[at, 0]
    if bars[bar, 2] - bars[bar, 0] < bars[bar, 3] - level or not piece.top - em < level < piece.bottom + 0.8 * em:
        return False
    if x > bars[bar, 2] or boxes[at, 1] - level > 1.2 * em or advances[at - 1] > bars[bar, 2] + 0.3 * em:
        return False
    return fabs(x - bars[bar, 0]) < 0.2 * em or fabs(bars[bar, 2] - max(advances[at - 1], piece.right)) < 0.3 * em


def join_pieces(const float[:, ::1] rects, const float[::1] baselines, const float[::1] sizes,
                const unsigned char[::1] apart):
    """For pieces in drawing order: the piece that follows each on its line, or -1. Those `apart` stay alone."""
    cdef Py_ssize_t count = rects.shape[0], one, two, other
    result = np.full(count, -1, np.intp)
    cdef Py_ssize_t[::1] following = result
    cdef vector[Py_ssize_t] beside = vector[Py_ssize_t](count, -1)
    cdef vector[char] taken = vector[char](count, False)
    cdef float em, gap, shared, over, under, left, right, level
    cdef int aligned
    with nogil:
        for one in range(count):
            for two in range(count):
                shared = min(rects[one, 3], rects[two, 3]) - max(rects[one, 1], rects[two, 1])
                if shared <= 0 or two == one:
                    continue
                em = max(sizes[one], sizes[two])
                if rects[two, 0] > max(rects[one, 2] - 0.5 * em, rects[one, 0]) and (
                    fabs(baselines[one] - baselines[two]) < 0.3 * em
                    or shared > 0.75 * min(rects[one, 3] - rects[one, 1], rects[two, 3] - rects[two, 1])
                ) and (beside[one] < 0 or rects[two, 0] < rects[beside[one], 0]):
                    beside[one] = two
        for one in range(count):
            two = beside[one]
            if two < 0 or taken[two] or apart[one] or apart[two]:
                continue
            em, gap = max(sizes[one], sizes[two]), rects[two, 0] - rects[one, 2]
            if fabs(two - one) > 1 and (gap > 0.45 * em or min(rects[one, 2] - rects[one, 0], rects[two, 2] - rects[two, 0]) > 8 * em):
                continue
            # The free channel through the gap runs up and down until a piece crosses it.
            left, right, level = rects[one, 2], rects[two, 0], baselines[one]
            over, under, aligned = -INFINITY, INFINITY, 0
            for other in range(count):
                if rects[other, 0] < left + 0.2 * em and rects[other, 2] > right - 0.2 * em and other != one and other != two:
                    if baselines[other] < level:
                        over = max(over, baselines[other])
                    else:
                        under = min(under, baselines[other])
            for other in range(count):
                aligned += beside[other] >= 0 and other != one and over < baselines[other] < under and (
                    min(rects[beside[other], 0], right) - max(rects[other, 2], left) > 0.5 * em
                ) and (fabs(rects[beside[other], 0] - right) < 0.1 * em or gap > 2.5 * em)
            if aligned < 2 + (gap < 1.5 * em) and (gap < 3 * em or min(level - over, under - level) < 2.5 * em):
                following[one], taken[two] = two, True
    return result


def clusters(const float[:, ::1] rects, float reach):
    """The hulls of groups of rectangles that lie within `reach` of each other, or of a group's hull."""
    cdef vector[Piece] found
    cdef Piece grown
    cdef Py_ssize_t at, other
    with nogil:
        for at in range(rects.shape[0]):
            grown = Piece(rects[at, 0], rects[at, 1], rects[at, 2], rects[at, 3], 0, 0, 0, 0)
            other = <Py_ssize_t>found.size() - 1
            while other >= 0:
                if (max(grown.left - found[other].right, found[other].left - grown.right) > reach
                        or max(grown.top - found[other].bottom, found[other].top - grown.bottom) > reach):
                    other -= 1
                    continue
                grown.left, grown.top = min(grown.left, found[other].left), min(grown.top, found[other].top)
                grown.right, grown.bottom = max(grown.right, found[other].right), max(grown.bottom, found[other].bottom)
                found[other] = found.back()
                found.pop_back()
                other = <Py_ssize_t>found.size() - 1
            found.push_back(grown)
    return np.array([(p.left, p.top, p.right, p.bottom) for p in found], np.float32).reshape(-1, 4)
