"""The glyphs and rules of a page's formulas as arrays, and the tables of the symbols that they make."""

import numpy as np

from libc.math cimport fmaxf, fminf, lrint
from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

cdef enum:
    UNMAPPED = 1  # flags, as in `read.pdf.glyph_table`
    LIGATURE_TAIL = 16
    RAW = 1 << 21  # as in `glyphs.table`
cdef enum:  # columns of the readings' numbers
    PART, KIND, CENTRED, CHANCE, COSTS
cdef float FARTHEST = 1e6, AXIS_HEIGHT = 0.25
STEPS = 1024  # to a font size; glyphs that measure the same in these are read once


cdef inline float bounded(float value) noexcept nogil:
    """A damaged PDF may give any number, or none."""
    return fminf(fmaxf(value, -FARTHEST), FARTHEST)


cdef inline bint is_printable(int code) noexcept nogil:
    return 0x21 <= code < 0x7F or 0xA0 <= code < 0xD800 or 0xF900 <= code < 0xFFFD or 0x10000 <= code < 0x110000


def measure_sources(glyphs, const Py_ssize_t[::1] sources):
    """Rectangles, origins, sizes, codes, fonts and texts. A source is a glyph's index, or `~index` for a rule.

    A rule has size 0 and font -1. A glyph without a printable character has no text, and RAW in its code.
    """
    cdef const float[:, :] boxes = glyphs.boxes, all_origins = glyphs.origins, rules = glyphs.rules
    cdef const float[:] all_sizes = glyphs.sizes
    cdef const int[:] all_codes = glyphs.codes, flags = glyphs.flags, all_fonts = glyphs.font_indexes
    cdef Py_ssize_t count = sources.shape[0], at, own, side
    result = (np.empty((count, 4), np.float32), np.zeros((count, 2), np.float32), np.zeros(count, np.float32),
              np.zeros(count, np.int32), np.empty(count, np.int32), [""] * count)
    cdef float[:, ::1] rects = result[0], origins = result[1]
    cdef float[::1] sizes = result[2]
    cdef int[::1] codes = result[3], fonts = result[4]
    cdef list texts = result[5]
    for at in range(count):
        own = sources[at]
        if not -rules.shape[0] <= own < boxes.shape[0]:
            raise IndexError("the page has no such glyph")
        for side in range(4):
            rects[at, side] = bounded(boxes[own, side]) if own >= 0 else rules[~own, side]
        fonts[at] = all_fonts[own] if own >= 0 else -1
        if own < 0:
            continue
        origins[at, 0], origins[at, 1] = bounded(all_origins[own, 0]), bounded(all_origins[own, 1])
        sizes[at], codes[at] = max(bounded(all_sizes[own]), <float>0.01), all_codes[own]
        if flags[own] & UNMAPPED or not is_printable(codes[at]):
            codes[at] = RAW + (codes[at] if 0 <= codes[at] < 1 << 24 else 0)
        else:
            texts[at] = <Py_UCS4>codes[at]
        if at and flags[own] & LIGATURE_TAIL and fonts[at - 1] >= 0:  # its letters share one box
            rects[at - 1, 2] = rects[at, 0] = (rects[at - 1, 0] + rects[at, 2]) / 2
    return result


def distinct_glyphs(const float[:, ::1] rects, const float[:, ::1] origins, const float[::1] sizes,
                    const int[::1] codes, const int[::1] fonts):
    """For each box the number of its like; and for each of those its first box, font, code and metrics in STEPS."""
    result = np.empty(rects.shape[0], np.intp)
    cdef Py_ssize_t[::1] numbers = result
    cdef unordered_map[uint64_t, int] seen
    cdef list distinct = []
    cdef long metrics[4]
    cdef double steps = STEPS
    cdef uint64_t key
    cdef Py_ssize_t at, side
    for at in range(rects.shape[0]):
        key = (<uint64_t>(fonts[at] + 1) << 32) + <unsigned int>codes[at]
        for side in range(4):
            metrics[side] = 0
            if sizes[at] > 0:
                metrics[side] = lrint(bounded((<double>rects[at, side] - origins[at, side % 2]) / sizes[at] * steps))
            key *= 0x9E3779B97F4A7C15ULL
            key = (key ^ key >> 29) + metrics[side]
        if not seen.count(key):
            seen[key] = len(distinct)
            distinct.append((at, fonts[at], codes[at], (metrics[0], metrics[1], metrics[2], metrics[3])))
        numbers[at] = seen[key]
    return result, distinct


def symbol_tables(const float[:, ::1] rects, const float[:, ::1] origins, const float[::1] sizes,
                  const int[::1] formulas, const int[::1] roots, const Py_ssize_t[::1] readings,
                  const float[:, ::1] numbers):
    """For each box that is its own root: its index, and its symbol's rectangle, formula, shape, costs and chances,
    and the font sizes of its first box and of its largest. `readings` are rows of `numbers`."""
    cdef Py_ssize_t count = rects.shape[0], roles = numbers.shape[1] - COSTS, at, row, side, total = 0
    cdef vector[int] rows = vector[int](count)
    for at in range(count):
        rows[at] = total if roots[at] == at else rows[roots[at]]
        total += roots[at] == at
    result = (np.empty(total, np.intp), np.empty((total, 4), np.float32), np.empty(total, np.int32),
              np.empty((total, 7), np.float32), np.empty((total, roles), np.float32),
              np.empty((total, roles), np.float32), np.empty((total, 2), np.float32))
    cdef Py_ssize_t[::1] kept = result[0]
    cdef int[::1] owners = result[2]
    cdef float[:, ::1] hulls = result[1], shapes = result[3], costs = result[4], chances = result[5], own = result[6]
    cdef vector[float] baselines = vector[float](total), largest = vector[float](formulas[count - 1] + 1, 1)
    cdef const float* reading
    cdef float size
    for at in range(count):
        row, largest[formulas[at]] = rows[at], max(largest[formulas[at]], sizes[at])
        if roots[at] == at:
            kept[row], owners[row], own[row, 0], own[row, 1] = at, formulas[at], sizes[at], sizes[at]
            baselines[row] = origins[at, 1]
            for side in range(4):
                hulls[row, side] = rects[at, side]
        own[row, 1], baselines[row] = max(own[row, 1], sizes[at]), max(baselines[row], origins[at, 1])
        for side in range(2):
            hulls[row, side] = min(hulls[row, side], rects[at, side])
            hulls[row, side + 2] = max(hulls[row, side + 2], rects[at, side + 2])
    for row in range(total):
        reading, size = &numbers[readings[kept[row]], 0], own[row, 1] if own[row, 1] > 0 else largest[owners[row]]
        for side in range(4):
            shapes[row, side] = hulls[row, side]
        shapes[row, 4], shapes[row, 5], shapes[row, 6] = baselines[row] - AXIS_HEIGHT * size, size, reading[KIND]
        if reading[CENTRED] > 0 or hulls[row, 3] - baselines[row] > <float>0.55 * size:
            shapes[row, 4] = (hulls[row, 1] + hulls[row, 3]) / 2
        for side in range(roles):
            costs[row, side] = reading[COSTS + side]
            chances[row, side] = reading[CHANCE] * (<float>0.3 if costs[row, side] > 0 else <float>1)
    return result
