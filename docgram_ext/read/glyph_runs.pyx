"""Passes over all glyphs of a page: which show, how runs of them lie, and where words part."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort

from docgram_ext.vectors cimport (
    Point, bool_array, data_of, float_array, floats, index_array, ints, points, rect_array, rects, sum_of, unite,
)

cdef extern from "Python.h":
    str PyUnicode_FromKindAndData(int kind, const void* buffer, Py_ssize_t size)

cdef enum:
    MOST_LOOKS = 64  # for a glyph's twin, in one cell
    CELL = 8  # points
    PLANE = 0x10000
    GAP_FEATURES = 21

cdef float MOST_SHIFT = 4  # points
# In ems, as in docgram.read.pdf.word_spaces.
cdef float TIGHT = 0.03, NARROWEST = 0.05, SQUEEZED = 0.2, WIDEST = 1.2, WORD_GAP = 0.15, PUNCTUATION_GAP = 0.24
cdef float BETWEEN_IDEOGRAPHS = 0.4  # beyond their justification


cdef inline int64_t cell_of(float place) noexcept nogil:
    return <int64_t>((place + 1e6) / <double>CELL)


cdef inline uint64_t hash_of(int code, int64_t column, int64_t row) noexcept nogil:
    return (<uint64_t>(code + (column << 21) + (row << 42)) * 0x9E3779B97F4A7C15ULL) >> 40


cdef class CharacterKinds:
    """A function from a code point to a small number, for arrays. It is asked once for each usual character."""

    cdef object kind_of
    cdef vector[signed char] known

    def __init__(self, kind_of):
        self.kind_of = kind_of

    def __call__(self, codes):
        cdef vector[int] own = ints(codes)
        result = np.empty(own.size(), np.int8)
        cdef signed char* kinds = <signed char*>data_of(result)
        cdef size_t at
        self.known.resize(PLANE, -1)
        for at in range(own.size()):
            if not 0 <= own[at] < PLANE:
                kinds[at] = self.kind_of(own[at])
                continue
            if self.known[own[at]] < 0:
                self.known[own[at]] = self.kind_of(own[at])
            kinds[at] = self.known[own[at]]
        return result


def has_right_to_left(codes):
    cdef vector[int] own = ints(codes)
    cdef int code
    for code in own:
        if code >= 0x590 and (code <= 0x8FF or 0xFB1D <= code <= 0xFDFF or 0xFE70 <= code <= 0xFEFC):
            return True
    return False


def unreadable(glyphs):
    """The indexes of the glyphs whose codes are no characters to print."""
    cdef vector[int] codes = ints(glyphs.codes), flags = ints(glyphs.flags, codes.size()), found
    cdef int at, code
    for at in range(<int>codes.size()):
        code = codes[at]
        if not 0x20 < code < 0x7F and (code < 0xA0 or 0xD800 <= code < 0xE000 or code > 0x10FFFF
                                       or code & 0xFFFE == 0xFFFE or (flags[at] & UNMAPPED and code > 0xFF)):
            found.push_back(at)
    return index_array(found)


def with_spaces(codes, spaced):
    """The string of these characters and their spaces, and the offset of each character in it."""
    cdef vector[int] own = ints(codes), spaces = ints(spaced, own.size()), offsets = vector[int](own.size())
    cdef vector[int] text = vector[int](2 * own.size() + 1, 0x20)
    cdef int at, length = 0
    for at in range(<int>own.size()):
        length += spaces[at] != 0
        offsets[at], text[length] = length, min(<unsigned>own[at], 0x10FFFFU)
        length += 1
    return PyUnicode_FromKindAndData(4, text.data(), length), index_array(offsets)


def visible(glyphs):
    """False for glyphs off the page, and for the second print of text that is drawn twice."""
    cdef vector[int] codes = ints(glyphs.codes)
    cdef Py_ssize_t count = codes.size(), at
    cdef vector[int] flags = ints(glyphs.flags, count)
    cdef vector[Rect] boxes = rects(glyphs.boxes, count)
    cdef vector[Point] origins = points(glyphs.origins, count)
    cdef vector[float] sizes = floats(glyphs.sizes, count)
    cdef vector[char] shown = vector[char](count, False)
    cdef float width = glyphs.width, height = glyphs.height, x, y, across, down
    cdef size_t slots = 64
    while slots < <size_t>count:
        slots *= 2
    # Glyphs are chained by their code and their cell. `is_used` is finer, and nearly always spares the walk.
    cdef vector[int] latest = vector[int](slots, -1), earlier = vector[int](count, -1)
    cdef vector[char] is_used = vector[char](16 * slots, False)
    cdef int corner, other, looks, hits
    cdef uint64_t hashes[4]
    cdef uint64_t own
    cdef Rect box
    for at in range(count):
        box, x, y = boxes[at], origins[at].x, origins[at].y
        if at and flags[at] & LIGATURE_TAIL:
            shown[at] = shown[at - 1]
            continue
        shown[at] = (box.right >= 0 and box.left <= width and box.bottom >= 0 and box.top <= height
                     and sizes[at] > 0 and (not flags[at] & UNMAPPED or box.bottom > box.top))
        if not (shown[at] and fabs(x) + fabs(y) < 9e5):
            continue
        across = min(<float>0.07 * sizes[at], (box.right - box.left) / 2, MOST_SHIFT)
        down, hits = min(across, <float>0.3 * (box.bottom - box.top)), 0
        for corner in range(4 if across >= 0 and down >= 0 else 0):
            hashes[corner] = hash_of(
                codes[at], cell_of(x + across if corner & 1 else x - across), cell_of(y + down if corner & 2 else y - down)
            )
            hits |= is_used[hashes[corner] & (16 * slots - 1)]
        for corner in range(4 if hits else 0):
            other, looks = latest[hashes[corner] & (slots - 1)], 0
            while other >= 0 and shown[at] and looks < MOST_LOOKS:
                shown[at] = not (codes[other] == codes[at] and fabs(origins[other].x - x) <= across
                                 and fabs(origins[other].y - y) <= down and fabs(sizes[other] - sizes[at]) < 0.1)
                other, looks = earlier[other], looks + 1
        own = hash_of(codes[at], cell_of(x), cell_of(y))
        earlier[at] = latest[own & (slots - 1)]
        latest[own & (slots - 1)], is_used[own & (16 * slots - 1)] = at, True
    return bool_array(shown)


cdef Level level_of(const Level* glyphs, const char* hanging, Py_ssize_t count, vector[float]& room) noexcept nogil:
    """Size and baseline leave scripts aside, and the big symbols that are `hanging` far below their baseline."""
    if room.size() <= <size_t>(3 * count):
        room.resize(3 * count + 1)
    cdef float* weights = room.data()
    cdef float* sized = weights + count
    cdef float* levelled = sized + count
    cdef Rect hull = Rect(INFINITY, INFINITY, -INFINITY, -INFINITY)
    cdef Py_ssize_t at
    for at in range(count):
        hull, sized[at] = unite(hull, glyphs[at].box), glyphs[at].size
    cdef double usual = 0.97 * (<double>sum_of(sized, count) / count)
    for at in range(count):
        weights[at] = 1 if sized[at] >= usual and not hanging[at] else <float>1e-3
        sized[at], levelled[at] = weights[at] * sized[at], weights[at] * glyphs[at].baseline
    cdef float total = sum_of(weights, count)
    return Level(hull, sum_of(sized, count) / total, sum_of(levelled, count) / total)


cdef vector[Level] levels_of(boxes, origins, sizes, order, const vector[int]& starts) except *:
    """Of each run of `order`. `starts` ends with the last one's end."""
    cdef const float[:, :] inks = boxes, at_origins = origins
    cdef const float[:] ems = sizes
    cdef const Py_ssize_t[:] places = order
    cdef vector[Level] found, run
    cdef vector[char] hanging
    cdef vector[float] room
    cdef Py_ssize_t number, at, glyph, count
    found.reserve(starts.size())
    for number in range(<Py_ssize_t>starts.size() - 1):
        if not 0 <= starts[number] <= starts[number + 1] <= places.shape[0]:
            raise ValueError("a run lies outside the glyphs")
        count = starts[number + 1] - starts[number]
        if <size_t>count > run.size():
            run.resize(count)
            hanging.resize(count)
        for at in range(count):
            glyph = places[starts[number] + at]
            run[at] = Level(
                Rect(inks[glyph, 0], inks[glyph, 1], inks[glyph, 2], inks[glyph, 3]), ems[glyph], at_origins[glyph, 1]
            )
            hanging[at] = run[at].box.bottom - run[at].baseline > <float>0.4 * run[at].size
        found.push_back(level_of(run.data(), hanging.data(), count, room))
    return found


def measure_runs(boxes, origins, sizes, order, starts):
    """The hull, the font size and the baseline of each run of `order`, which begin at `starts`."""
    cdef vector[int] bounds = ints(starts)
    bounds.push_back(len(order))
    cdef vector[Level] levels = levels_of(boxes, origins, sizes, order, bounds)
    cdef vector[Rect] hulls
    cdef vector[float] ems, baselines
    cdef Level level
    for level in levels:
        hulls.push_back(level.box)
        ems.push_back(level.size)
        baselines.push_back(level.baseline)
    return rect_array(hulls), float_array(ems), float_array(baselines)


def printed_spaces(glyph_flags, order):
    """For glyphs from left to right: whether the content stream has a space before each."""
    cdef vector[int] flags = ints(glyph_flags), places = ints(order)
    cdef vector[char] printed = vector[char](places.size())
    cdef size_t at
    for at in range(places.size()):
        printed[at] = flags[places[at]] & PRINTED_SPACE_BEFORE != 0 or (
            at > 0 and flags[places[at - 1]] & PRINTED_SPACE_AFTER != 0
        )
    return bool_array(printed)


@cython.final
cdef class GapMeasures:
    """The arrays of a `word_spaces.Gaps`, by place, and what follows from them."""

    cdef object glyphs
    cdef vector[int] order, starts, kinds, printed, flags, fonts
    cdef vector[float] ink_gaps, gaps
    cdef vector[char] maths_fonts

    def __init__(self, gaps):
        self.glyphs, self.order, self.starts = gaps.glyphs, ints(gaps.order), ints(gaps.starts)
        cdef size_t count = self.order.size(), at
        self.kinds, self.printed = ints(gaps.kinds, count), ints(gaps.printed, count)
        self.ink_gaps, self.gaps = floats(gaps.ink_gaps, count), floats(gaps.gaps, count)
        self.maths_fonts = [font.maths for font in self.glyphs.fonts]
        cdef vector[int] flags = ints(self.glyphs.flags), fonts = ints(self.glyphs.font_indexes, flags.size())
        self.flags.resize(count)
        self.fonts.resize(count)
        for at in range(count):
            self.flags[at], self.fonts[at] = flags[self.order[at]], fonts[self.order[at]]

    cdef inline bint in_maths(self, size_t at) noexcept:
        return self.maths_fonts[self.fonts[at]] or self.maths_fonts[self.fonts[at - 1]]

    cdef inline bint is_wide(self, size_t at) noexcept:
        cdef float least = WORD_GAP
        if self.kinds[at] == CLOSING:
            least = PUNCTUATION_GAP
        elif self.flags[at] & SPACE_BEFORE and (
            self.in_maths(at) or self.flags[at - 1] & LIGATURE_TAIL or self.kinds[at - 1] == SIGN
        ):  # The advance of a ligature or a symbol may be unknown. PDFium's guess goes by the font's own widths.
            least = NARROWEST
        return (self.ink_gaps[at] if self.in_maths(at) else self.gaps[at]) > least

    def by_width(self):
        """The spaces, if no letters are spaced out and no words squeezed."""
        cdef vector[char] spaced = vector[char](self.order.size(), False)
        cdef size_t at
        for at in range(1, self.order.size()):
            spaced[at] = self.is_wide(at)
        return bool_array(spaced)

    def settled(self):
        """The spaces that need no scorer, and the places that do."""
        cdef Py_ssize_t count = self.order.size(), line, at
        cdef vector[char] tight = vector[char](count + 4, False), spaces = vector[char](count, False)
        cdef vector[int] doubtful
        cdef bint any_printed = False, spaced, in_doubt, may_part
        cdef int flags, kind, before
        cdef float gap, spread
        for at in range(count):
            tight[at + 2] = self.gaps[at] < TIGHT and self.kinds[at] != MARK and not self.flags[at] & LIGATURE_TAIL
            any_printed |= self.printed[at]
        for line in range(<Py_ssize_t>self.starts.size() - 1):
            tight[self.starts[line] + 2] = False
        for line in range(<Py_ssize_t>self.starts.size() - 1):
            for at in range(self.starts[line] + 1, self.starts[line + 1]):
                flags, kind, before, gap = self.flags[at], self.kinds[at], self.kinds[at - 1], self.gaps[at]
                in_doubt = NARROWEST < gap < WIDEST and not self.in_maths(at) and kind != SIGN and before != SIGN
                if in_doubt and tight[at] + tight[at + 1] + tight[at + 3] + tight[at + 4] < 2:
                    in_doubt = kind != CLOSING or before != CLOSING  # its letters may be spaced out
                elif in_doubt:
                    in_doubt = gap < SQUEEZED and kind != CLOSING and not self.flags[at - 1] & LIGATURE_TAIL
                spaced = not in_doubt and self.is_wide(at)
                if kind == IDEOGRAPH or before == IDEOGRAPH:
                    spread = min(self.gaps[at - 1], self.gaps[(at + 1) % count])
                    spread = min(max(spread, 0), WIDEST - BETWEEN_IDEOGRAPHS)
                    spaced, in_doubt = gap > (spread + BETWEEN_IDEOGRAPHS if kind == before else SQUEEZED), False
                # Word processors set a Korean ending off a number a little.
                if kind == HANGUL and any_printed and before <= DIGIT and gap < BETWEEN_IDEOGRAPHS + 0.1:
                    spaced = in_doubt = False
                # Some programs print a space and take it back. An OCR layer's words may overlap, and do not.
                spaced |= self.printed[at] != 0 and (gap > NARROWEST or flags & INVISIBLE != 0)
                may_part = kind != MARK and not flags & LIGATURE_TAIL
                spaces[at] = (spaced and may_part) or flags & STATED_SPACE != 0
                if in_doubt and may_part and not spaces[at]:
                    doubtful.push_back(at)
        return bool_array(spaces), index_array(doubtful)

    def features(self, places):
        """`word_spaces.FEATURES` of some places that are in doubt, ascending. A ligature counts as one glyph."""
        cdef vector[int] asked = ints(places), heads
        cdef vector[float] sizes = floats(self.glyphs.sizes), gaps
        cdef vector[Point] origins = points(self.glyphs.origins, sizes.size())
        result = np.zeros((asked.size(), GAP_FEATURES), np.float32)
        cdef float* rows = <float*>data_of(result)
        cdef float* row
        cdef size_t done = 0
        cdef int line, at, place, before, one, two
        cdef LineOfGaps whole
        for line in range(<int>self.starts.size() - 1):
            if done == asked.size() or asked[done] >= self.starts[line + 1]:
                continue
            heads.assign(1, self.starts[line])
            gaps.assign(1, 0)
            for place in range(self.starts[line] + 1, self.starts[line + 1]):
                if not self.flags[place] & LIGATURE_TAIL:
                    heads.push_back(place)
                    gaps.push_back(min(max(self.gaps[place], <float>-0.1), 2 * WIDEST))
            whole = line_of_gaps(gaps, heads, self.printed)
            for at in range(1, <int>heads.size()):
                if done < asked.size() and heads[at] == asked[done]:
                    row, place, before = rows + GAP_FEATURES * done, heads[at], heads[at - 1]
                    one, two = self.order[before], self.order[place]
                    row[0], row[1] = gaps[at], self.ink_gaps[place]
                    compare_with_line(row + 2, gaps, at, whole)
                    row[16], row[17], row[18] = self.kinds[before], self.kinds[place], sizes[two] / sizes[one]
                    row[19] = min(fabs(origins[two].x - origins[one].x),
                                  fabs(origins[two].y - origins[one].y)) > <float>0.1 * sizes[two]
                    row[20] = self.fonts[before] == self.fonts[place]
                    done += 1
        return result


cdef struct LineOfGaps:
    double tracking  # between its letters
    double printed_gap  # the mean, where a space is printed
    float widest
    int printed, wide


cdef LineOfGaps line_of_gaps(const vector[float]& gaps, const vector[int]& places, const vector[int]& printed) except *:
    cdef int count = gaps.size(), at
    cdef vector[float] at_spaces = vector[float](count, 0), narrower = vector[float](count)
    cdef LineOfGaps line = LineOfGaps(0, 0, 0, 0, 0)
    for at in range(count):
        narrower[at] = min(gaps[at], gaps[at + 1] if at + 1 < count else 0)
        line.wide += gaps[at] > NARROWEST
        if gaps[at] < 2 * WIDEST:
            line.widest = max(line.widest, gaps[at])
        if printed[places[at]] and gaps[at] > NARROWEST:
            at_spaces[at] = gaps[at]
            line.printed += 1
    line.tracking = <double>sum_of(narrower.data(), count) / max(count - 2, 1)
    line.printed_gap = <double>sum_of(at_spaces.data(), count) / max(line.printed, 1)
    return line


cdef void compare_with_line(float* row, const vector[float]& gaps, int at, LineOfGaps line) noexcept:
    """The features from `gap@-2` to `under_spaces`."""
    cdef int count = gaps.size(), side, near
    cdef float gap = gaps[at]
    cdef float around[4]
    cdef double inner = max(count - 1, 1)
    for side in range(4):
        near = at + side - 2 + (side > 1)
        if not 0 < near < count:  # at the end of a line, the gaps on the other side stand in
            near = 2 * at - near
        row[side] = around[side] = gaps[near] if 0 < near < count else -1
    row[4], row[5] = gap - min(around[1], around[2]), gap - max(around[1], around[2])
    sort(&around[0], &around[0] + 4)
    row[6], row[7], row[8] = gap - <float>((around[1] + around[2]) / 2), gap - line.tracking, line.widest - gap
    row[9], row[10], row[11], row[12] = line.tracking, line.wide / inner, count, line.printed / inner
    row[13] = line.printed_gap - gap if line.printed else -2
