"""Follows the glyphs of one direction in the order in which they were drawn, and cuts them into pieces of lines."""

import numpy as np

from libc.math cimport INFINITY, fabs
from libcpp.algorithm cimport lower_bound

from docgram_ext.read.glyph_runs cimport DIGIT, IDEOGRAPH, OTHER_LETTER, PRINTED_SPACE_BEFORE, SIGN, UPPER
from docgram_ext.vectors cimport Point, data_of, floats, height, index_array, ints, points, ranked, rects, sum_of, width

cdef float WIDEST_SPACE = 0.6  # in ems; a wider gap ends a piece, and only the whole page can say if it is a gutter
cdef float DROPPED = 2.5  # times the size of the text: a capital that is an initial

cdef enum:
    STEP_FEATURES = 33
    NO_BAR = -50

cdef struct Piece:
    float left, top, right, bottom
    float baseline, size  # of its latest glyph of full size
    float tall_top, tall_bottom  # how far its big symbols and fractions reach
    bint ends_special  # in a script or a big symbol

# The glyphs between two steps or wide gaps.
cdef struct Stretch:
    float left, right
    double size
    int count, letters, digits, signs, font_kinds, hanging, spaces


cdef class Trail:
    """The `members` of a page's glyphs. `codes` and `kinds` are those of all glyphs.

    Unless they stand upright and from left to right, `placed` has their boxes, origins, right ends and advances.
    """

    def __init__(self, page, codes, kinds, members, tuple placed=None, bint has_bars=True):
        cdef vector[int] own = ints(members), all_codes = ints(codes)
        cdef Py_ssize_t total = all_codes.size(), count = total if placed is None else own.size(), at, index, row
        boxes, origins, rights, advances = placed or (page.boxes, page.origins, None, page.advances)
        cdef vector[Rect] inks = rects(boxes, count), loose
        cdef vector[Point] starts = points(origins, count)
        cdef vector[float] widths = floats(advances, count), sizes = floats(page.sizes, total), ends
        cdef vector[int] all_kinds = ints(kinds, total), flags = ints(page.flags, total)
        cdef vector[int] orders = ints(page.orders, total), fonts = ints(page.font_indexes, total)
        cdef vector[int] font_kinds = [font.maths - (not font.name) for font in page.fonts]
        cdef Glyph* glyph
        if placed is None:
            loose = rects(page.loose_boxes, total)
        else:
            ends = floats(rights, count)
        self.glyphs.resize(own.size())
        for at in range(<Py_ssize_t>own.size()):
            glyph, index, row = &self.glyphs[at], own[at], own[at] if placed is None else at
            glyph.box, glyph.x, glyph.y, glyph.size = inks[row], starts[row].x, starts[row].y, sizes[index]
            glyph.right, glyph.end = loose[row].right if placed is None else ends[row], glyph.x + widths[row]
            glyph.index, glyph.code, glyph.kind, glyph.flags = index, all_codes[index], all_kinds[index], flags[index]
            glyph.order, glyph.font_kind = orders[index], font_kinds[fonts[index]]
            glyph.hanging = glyph.box.bottom - glyph.y > <float>0.4 * glyph.size and glyph.kind < OTHER_LETTER
            if at and is_step(glyph - 1, glyph):
                self.stepping.push_back(at)
        if has_bars:
            in_drawing_order(page, self.bars, self.bar_orders)

    @property
    def members(self):
        return np.array([glyph.index for glyph in self.glyphs], np.intp)

    @property
    def steps(self):
        """The places in `members` of the glyphs that are not on the row of the one before."""
        return index_array(self.stepping)

    def trace(self, score):
        """Finds the pieces. `score` takes `step_features`, and gives a column of the log odds of a line break."""
        cdef vector[float] odds
        cdef Glyph* glyph
        cdef Glyph* last
        cdef bint is_changed = False
        cdef size_t at
        self.follow()
        for at in range(self.stepping.size()):
            if not self.glyphs[self.stepping[at]].begins:
                odds = floats(score(self.step_features()), self.stepping.size())
                break
        for at in range(odds.size()):
            glyph, last = &self.glyphs[self.stepping[at]], &self.glyphs[self.stepping[at] - 1]
            glyph.breaks = odds[at] > 0 or (last.kind == UPPER and not last.hanging and last.size > DROPPED * glyph.size)
            is_changed |= glyph.breaks and not glyph.begins
        if is_changed:
            self.follow()

    cdef void follow(self) noexcept nogil:
        cdef size_t count = self.glyphs.size(), at, bar = 0
        cdef float end = 0, row_end = 0  # of the piece, and of the glyphs on the latest baseline
        cdef Piece piece = Piece(0, 0, 0, 0, 0, 0, 0, 0, False)
        cdef Glyph* glyph
        cdef Glyph* last
        cdef Rect rule
        cdef float em, back
        cdef bint goes_on
        for at in range(count):
            glyph, goes_on = &self.glyphs[at], False
            if at:
                last, em = glyph - 1, max(piece.size, glyph.size)
                while bar < self.bars.size() and self.bar_orders[bar] < glyph.order:
                    rule = self.bars[bar]
                    if self.bar_orders[bar] > last.order and belongs(rule, last, glyph, piece, em):
                        if glyph.x < rule.right and rule.top > last.box.top and glyph.x < last.right:
                            goes_on = True
                            piece.tall_top = min(piece.tall_top, piece.top)
                            piece.tall_bottom = max(piece.tall_bottom, max(glyph.box.bottom, rule.bottom))
                        piece.right, end = max(piece.right, rule.right), max(end, rule.right)
                    bar += 1
                glyph.ink_gap, back = glyph.x - piece.right, last.right - glyph.x
                if fabs(glyph.y - last.y) > 0.05 * em or back > 2 * em:
                    row_end = -INFINITY
                # Neither a rule nor another row of the piece may hide a word space.
                glyph.gap = glyph.x - (row_end if row_end > -INFINITY else end)
                if (back > 2 * em or glyph.size == last.size) and glyph.y - last.y > 0.8 * em:
                    glyph.gap = 2 * em  # no word goes on in the row below
                goes_on |= continues(piece, glyph, back, em)
            glyph.begins = glyph.breaks or not goes_on
            if glyph.begins:
                end = row_end = glyph.x
                piece = Piece(glyph.x, INFINITY, glyph.x, -INFINITY, glyph.y, glyph.size, INFINITY, -INFINITY, False)
            end, row_end = max(end, glyph.end), max(row_end, glyph.end)
            extend(&piece, glyph, glyph + 1 if at + 1 < count else NULL)

    def step_features(self):
        """`line_breaks.FEATURES`. Each step lies between two stretches, which reach to the next step or wide gap."""
        result = np.empty((self.stepping.size(), STEP_FEATURES), np.float32)
        cdef float* rows = <float*>data_of(result)
        cdef float* row
        cdef vector[Stretch] stretches
        cdef vector[int] afters  # for each step
        cdef vector[float] sizes
        cdef int count = self.glyphs.size(), at, start = 0, spaces = 0
        cdef bint has_maths = False, is_at_step
        cdef Stretch before, after
        cdef Glyph* glyph
        cdef Glyph* last
        cdef double em, lefts, rights
        for at in range(1, count + 1):
            last = &self.glyphs[at - 1]
            has_maths |= last.font_kind > 0
            is_at_step = afters.size() < self.stepping.size() and self.stepping[afters.size()] == at
            if at == count or is_at_step or last[1].x - last.end > <float>1.5 * last[1].size:
                stretches.push_back(stretch_of(&self.glyphs[start], at - start, sizes))
                start, spaces = at, spaces + stretches.back().spaces
            if is_at_step:
                afters.push_back(stretches.size())
        for at in range(<int>afters.size()):
            row, glyph = rows + STEP_FEATURES * at, &self.glyphs[self.stepping[at]]
            last, before, after = glyph - 1, stretches[afters[at] - 1], stretches[afters[at]]
            em = min(before.size, after.size)
            lefts, rights = (after.left - before.left) / em, (after.right - before.right) / em
            row[0], row[1], row[2] = (glyph.y - last.y) / em, (glyph.x - last.end) / em, glyph.size / last.size
            row[3] = max(glyph.box.top - last.box.bottom, last.box.top - glyph.box.bottom) / em
            row[4], row[5], row[6], row[7], row[8] = lefts, fabs(lefts + rights), rights, last.kind, glyph.kind
            self.describe_bar(
                row + 9, self.stepping[at], min(before.left, after.left), max(before.right, after.right), em
            )
            row[13], row[14] = has_maths, <double>spaces / count > 0.02
            describe_stretch(row + 15, before, em)
            describe_stretch(row + 24, after, em)
        return result

    cdef void describe_bar(self, float* row, int step, double left, double right, double em) noexcept:
        """The first rule that is drawn during the step."""
        cdef Glyph* glyph = &self.glyphs[step]
        cdef Glyph* last = glyph - 1
        cdef size_t bar = lower_bound(self.bar_orders.begin(), self.bar_orders.end(), last.order) - self.bar_orders.begin()
        row[0] = row[1] = row[2] = row[3] = NO_BAR
        if bar < self.bars.size() and self.bar_orders[bar] < glyph.order:
            row[0], row[1] = (<double>self.bars[bar].top - last.y) / em, (<double>glyph.y - self.bars[bar].top) / em
            row[2], row[3] = (left - self.bars[bar].left) / em, (self.bars[bar].right - right) / em


cdef int in_drawing_order(page, vector[Rect]& bars, vector[int]& bar_orders) except -1:
    cdef vector[int] orders = ints(page.rule_orders)
    cdef vector[Rect] rules = rects(page.rules, orders.size())
    cdef vector[double] keys
    cdef int at
    keys.assign(orders.begin(), orders.end())
    for at in ranked(keys):
        bars.push_back(rules[at])
        bar_orders.push_back(orders[at])
    return 0


cdef inline bint is_step(const Glyph* last, const Glyph* glyph) noexcept nogil:
    cdef float em = max(last.size, glyph.size), shift = fabs(glyph.y - last.y)
    return shift > <float>0.55 * em or (last.end - glyph.x > 0.5 * em and shift > <float>0.3 * em)


cdef inline bint belongs(Rect bar, const Glyph* last, const Glyph* glyph, Piece& piece, float em) noexcept nogil:
    """Whether a rule drawn between two glyphs is part of a formula. A table's rules overhang their text."""
    if width(bar) < height(bar) or not piece.top - em < bar.top < piece.bottom + 0.8 * em:
        return False
    if glyph.x > bar.right or glyph.box.top - bar.top > 1.2 * em or last.right > bar.right + 0.3 * em:
        return False
    return fabs(glyph.x - bar.left) < 0.2 * em or fabs(bar.right - max(last.right, piece.right)) < 0.3 * em


cdef inline bint continues(Piece& piece, const Glyph* glyph, float back, float em) noexcept nogil:
    """`back` is how far the glyph begins before the end of the last one."""
    cdef float x = glyph.x, y = glyph.y, middle = (glyph.box.top + glyph.box.bottom) / 2
    cdef float apart = max(glyph.box.top - piece.bottom, piece.top - glyph.box.bottom)
    cdef bint is_small = glyph.size < 0.87 * piece.size, in_reach = piece.tall_top < middle < piece.tall_bottom
    cdef bint is_special = glyph.hanging or is_small or piece.ends_special
    if glyph.ink_gap >= -0.35 * em:
        # Onward: on the row, or stepping up to a numerator, an upper limit or a big delimiter.
        return glyph.ink_gap < (2.5 if in_reach else WIDEST_SPACE) * em and (
            fabs(y - piece.baseline) < 0.55 * em or (apart < 0 and is_special) or in_reach
            or apart < (1.8 if y < piece.baseline else 0 if glyph.hanging else 0.6) * em
        )
    if x > piece.left - 0.2 * em and in_reach:
        return True
    if fabs(y - piece.baseline) < 0.3 * em:
        return glyph.right > piece.left - WIDEST_SPACE * em
    if is_special:
        # Back under or over what is there: a script, a limit, an accent or a piece of a delimiter.
        return apart < 0.55 * em and (
            back < 3.5 * em or (x > piece.left + 2 * em and back < 12 * em)
            or (is_small and piece.tall_top < INFINITY and back < 8 * em)
        )
    return apart < -0.1 * em and back < 2.5 * em


cdef inline void extend(Piece* piece, const Glyph* glyph, const Glyph* following) noexcept nogil:
    piece.left, piece.right = min(piece.left, glyph.x), max(piece.right, glyph.right)
    piece.top, piece.bottom = min(piece.top, glyph.box.top), max(piece.bottom, glyph.box.bottom)
    piece.ends_special = glyph.hanging or glyph.size < 0.87 * piece.size or (
        following != NULL and piece.size < 0.87 * following.size and piece.right - piece.left < 4 * piece.size
        and following.x > glyph.x
    )
    if glyph.hanging:
        piece.tall_top, piece.tall_bottom = min(piece.tall_top, glyph.box.top), max(piece.tall_bottom, glyph.box.bottom)
    elif glyph.size >= 0.87 * piece.size:
        piece.baseline, piece.size = glyph.y, glyph.size


cdef Stretch stretch_of(const Glyph* glyphs, int count, vector[float]& sizes) except *:
    cdef Stretch own = Stretch(INFINITY, -INFINITY, 0, count, 0, 0, 0, 0, 0, 0)
    cdef int at, kind
    sizes.resize(count)
    for at in range(count):
        kind, sizes[at] = glyphs[at].kind, glyphs[at].size
        own.left, own.right = min(own.left, glyphs[at].x), max(own.right, glyphs[at].end)
        own.letters += kind <= UPPER or kind >= IDEOGRAPH
        own.digits += kind == DIGIT
        own.signs += kind == SIGN
        own.font_kinds += glyphs[at].font_kind
        own.hanging += glyphs[at].hanging
        own.spaces += glyphs[at].flags & PRINTED_SPACE_BEFORE != 0
    own.size = <double>sum_of(sizes.data(), count) / count
    return own


cdef void describe_stretch(float* row, Stretch own, double em) noexcept:
    """`line_breaks.OF_A_STRETCH`."""
    cdef double count = own.count
    row[0], row[1], row[2], row[3] = (own.right - own.left) / em, count, own.size / em, own.letters / count
    row[4], row[5], row[6] = own.digits / count, own.signs / count, own.font_kinds / count
    row[7], row[8] = own.hanging / count, own.spaces / count
