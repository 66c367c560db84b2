"""The words that the table task sees: made from a PDF's glyphs, merged into runs, and measured among their neighbours."""

import numpy as np

cimport cython
from libc.math cimport fabs, rintf
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from docgram_ext.read.glyph_runs cimport Level, levels_of
from docgram_ext.tasks.table_features cimport FAR
from docgram_ext.tasks.table_geometry cimport (
    Y, centre, cores, facing, from_sides, high, hull_of, low, median, rules_of,
)
from docgram_ext.vectors cimport data_of, floats, height, index_array, ints, ranked, rect_array, rects, width

cdef enum:  # the kinds of a PDF's words
    WORD, LEADER, TYPED_RULE

cdef enum:
    FEWEST_DOTS = 4  # of a leader
    FEWEST_DASHES = 6  # of a rule that is typed

cdef float SAME_RULE = 0.06  # in heights of the text: pieces this near across are one rule,
cdef double RULE_GAP = 0.2  # if they are this near along
cdef float FARTHEST = 1e6
cdef tuple SIDES = ("left_", "right_", "up_", "down_")
cdef tuple FRAMES = tuple("left_rule right_rule up_rule down_rule left_shade right_shade up_shade down_shade".split())
cdef tuple UNLIKE = ("x_rules_unlike", "y_rules_unlike", "x_shades_unlike", "y_shades_unlike")
cdef tuple SHARES = ("digits", "letters", "capitals", "maths", "bold", "italic", "fixed")


cdef inline int mark_of(int code) noexcept nogil:
    if 0x5F < code < 0xB7:
        return WORD
    if code in (0x2E, 0xB7, 0x2026, 0x2024):  # . · … ․
        return LEADER
    return TYPED_RULE if code in (0x2D, 0x5F, 0x3D, 0x2013, 0x2014, 0x2500, 0x2550) else WORD  # - _ = – — ─ ═


def word_starts(place_codes, place_spaces, line_starts):
    """The first place of each word, its line, and its kind: 0, a leader's 1 or a typed rule's 2."""
    cdef vector[int] codes = ints(place_codes), spaced = ints(place_spaces, codes.size()), bounds = ints(line_starts)
    cdef vector[int] starts, lines, kinds
    cdef int line, at, end, mark, kind = WORD, before
    for line in range(<int>bounds.size() - 1):
        end = bounds[line]
        for at in range(bounds[line], bounds[line + 1]):
            before = kind
            if at >= end:
                mark, end = mark_of(codes[at]), at + 1
                while mark and end < bounds[line + 1] and mark_of(codes[end]) == mark:
                    end += 1
                kind = mark if end - at >= (FEWEST_DOTS if mark == LEADER else FEWEST_DASHES) else WORD
            if at == bounds[line] or kind != before or (spaced[at] and not kind):
                starts.push_back(at)
                lines.push_back(line)
                kinds.push_back(kind)
    return index_array(starts), index_array(lines), index_array(kinds)


cdef int cue_of(const int* codes) noexcept:
    """By its first three letters: what opens the caption of a table or of a figure, or a note."""
    cdef const char* cues = b"tab1exh1fig2abb2alg3sou4not4que4tot5"
    while cues[0]:
        if codes[0] | 32 == cues[0] and codes[1] | 32 == cues[1] and codes[2] | 32 == cues[2]:
            return cues[3] - ord("0")
        cues += 4
    return 0


cdef Spelling spelling_of(const vector[int]& codes, const vector[int]& kinds, int start, int end,
                          const float* style) noexcept:
    """`style` is bold, italic and fixed."""
    cdef Spelling own
    cdef int at, lower = 0, upper = 0, digits = 0, symbols = 0
    for at in range(start, end):
        lower, upper = lower + (kinds[at] == LOWER), upper + (kinds[at] == UPPER)
        digits, symbols = digits + (kinds[at] == DIGIT), symbols + (kinds[at] == MATHS)
    own.counts[CHARACTERS], own.counts[WORDS], own.counts[DIGITS] = end - start, 1, digits
    own.counts[LETTERS], own.counts[CAPITALS], own.counts[SYMBOLS], own.counts[LEADERS] = lower + upper, upper, symbols, 0
    for at in range(3):
        own.counts[BOLD + at] = style[at] * (end - start)
    own.first, own.last, own.line = kinds[start], kinds[end - 1], 0
    own.cue = cue_of(codes.const_data() + start) if own.first == UPPER and start + 3 <= <int>codes.size() else 0
    return own


cdef tuple as_arrays(const vector[Spelling]& spellings):
    """`counts`, `ends` and `lines` of `Words`."""
    cdef Py_ssize_t count = spellings.size(), at, row
    result = np.empty((<int>COUNTS, count), np.float32), np.empty((3, count), np.intp), np.empty(count, np.intp)
    cdef float* counts = <float*>data_of(result[0])
    cdef Py_ssize_t* ends = <Py_ssize_t*>data_of(result[1])
    cdef Py_ssize_t* lines = <Py_ssize_t*>data_of(result[2])
    for at in range(count):
        for row in range(<int>COUNTS):
            counts[row * count + at] = spellings[at].counts[row]
        ends[at], ends[count + at], ends[2 * count + at] = spellings[at].first, spellings[at].cue, spellings[at].last
        lines[at] = spellings[at].line
    return result


def spell(all_codes, all_kinds, first_places, word_styles):
    """`counts` and `ends` of `Words`. A word's style is whether it is bold, italic and fixed."""
    cdef vector[int] codes = ints(all_codes), kinds = ints(all_kinds, codes.size()), starts = ints(first_places)
    cdef vector[float] styles = floats(word_styles, 3 * starts.size())
    cdef vector[Spelling] found
    cdef size_t at
    starts.push_back(codes.size())
    for at in range(starts.size() - 1):
        if not 0 <= starts[at] < starts[at + 1] <= starts.back():
            raise ValueError("a word has no character")
        found.push_back(spelling_of(codes, kinds, starts[at], starts[at + 1], &styles[3 * at]))
    return as_arrays(found)[:2]


def words_at_angle(source, int angle, boxes, origins, character_kinds):
    """Of a `PdfWords`, whose glyphs' `boxes` and `origins` are given upright.

    The words' numbers, their usual size, their rectangles, their `counts`, `ends` and `lines`, and the typed rules.
    """
    lines, glyphs = source.lines, source.lines.glyphs
    cdef vector[int] starts = ints(source.starts), angles = ints(lines.angles), numbers
    cdef int count = starts.size(), at
    cdef vector[int] kinds = ints(source.kinds, count), line_of = ints(source.line_of, count)
    cdef vector[int] codes = ints(lines.codes), characters = ints(character_kinds, codes.size())
    cdef vector[int] fonts = ints(glyphs.font_indexes[lines.order[source.starts]])
    cdef vector[float] styles = [look for font in glyphs.fonts for look in (font.bold, font.italic, font.monospace)]
    starts.push_back(codes.size())
    cdef vector[Level] levels = levels_of(boxes, origins, glyphs.sizes, lines.order, starts)
    cdef vector[Rect] bodies, typed
    cdef vector[double] sizes
    cdef vector[Spelling] spellings
    cdef Spelling own
    cdef Level level
    spellings.reserve(count)
    for at in range(count):
        level = levels[at]
        if angles[line_of[at]] == angle and kinds[at] == TYPED_RULE:
            typed.push_back(level.box)
        if angles[line_of[at]] != angle or kinds[at] != WORD:
            continue
        own = spelling_of(codes, characters, starts[at], starts[at + 1], &styles[3 * fonts[at]])
        own.line = line_of[at]
        if at + 1 < count and kinds[at + 1] == LEADER:
            own.counts[LEADERS] = fabs(levels[at + 1].baseline - level.baseline) < levels[at + 1].size
        spellings.push_back(own)
        numbers.push_back(at)
        sizes.push_back(level.size)
        bodies.push_back(Rect(
            level.box.left, level.baseline - <float>0.75 * level.size, level.box.right, level.baseline + level.size / 4
        ))
    return index_array(numbers), median(sizes, 0), rect_array(bodies), as_arrays(spellings), rect_array(typed)


def joined_rules(stroke_rects, fill_rects):
    """The rules that cut x and those that cut y; then the same for the edges of the fills."""
    cdef vector[vector[Rect]] pieces = vector[vector[Rect]](4)
    cdef vector[Rect] fills = finite(fill_rects)
    cdef Rect own
    cdef int axis, side
    cdef float place
    for own in finite(stroke_rects):
        pieces[width(own) > height(own)].push_back(own)
    for axis in range(2):
        for side in range(2):
            for own in fills:
                place = high(own, axis) if side else low(own, axis)
                pieces[2 + axis].push_back(from_sides(axis, place, place, low(own, 1 - axis), high(own, 1 - axis)))
    return [rect_array(whole_rules(pieces[side], side % 2)) for side in range(4)]


cdef vector[Rect] whole_rules(const vector[Rect]& pieces, int axis) except *:
    """Programs draw a rule cell by cell, or dot by dot."""
    cdef int count = pieces.size(), along = 1 - axis, at, first = 0, rank
    cdef vector[double] places = vector[double](count)
    for at in range(count):
        places[at] = centre(pieces[at], axis)
    cdef vector[int] order = ranked(places)
    cdef vector[pair[float, int]] in_line
    cdef vector[Rect] found
    cdef float place = 0, start = 0, end = 0
    cdef Rect piece
    for at in range(count):
        in_line.push_back(pair[float, int](low(pieces[order[at]], along), at))
        if at + 1 < count and <float>(places[order[at + 1]] - places[order[at]]) <= SAME_RULE:
            continue
        sort(in_line.begin(), in_line.end())
        first = 0
        for rank in range(<int>in_line.size()):
            piece = pieces[order[in_line[rank].second]]
            if rank == first:
                place, start, end = centre(piece, axis), low(piece, along), high(piece, along)
            end = max(end, high(piece, along))
            if rank + 1 == <int>in_line.size() or in_line[rank + 1].first > end + RULE_GAP:
                first = rank + 1
                if end - start > <float>0.6:
                    found.push_back(from_sides(axis, place, place, start, end))
        in_line.clear()
    return found


cdef inline float bounded(float value) noexcept:
    return min(value, FARTHEST) if value > -FARTHEST else -FARTHEST


cdef vector[Rect] finite(array) except *:
    """A damaged file may have any number anywhere, and sorting needs an order."""
    cdef vector[Rect] found = rects(array)
    cdef size_t at
    for at in range(found.size()):
        found[at] = Rect(
            bounded(found[at].left), bounded(found[at].top), bounded(found[at].right), bounded(found[at].bottom)
        )
    return found


cdef object moved(const vector[Rect]& boxes, Rect hull, float unit, bint keeps_all):
    """From the hull's corner, in the unit."""
    cdef vector[Rect] found
    cdef Rect own
    cdef size_t at
    for at in range(boxes.size()):
        own = boxes[at]
        if keeps_all or (own.right > hull.left - 2 * unit and own.bottom > hull.top - 2 * unit
                         and own.left < hull.right + 2 * unit and own.top < hull.bottom + 2 * unit):
            found.push_back(Rect((own.left - hull.left) / unit, (own.top - hull.top) / unit,
                                 (own.right - hull.left) / unit, (own.bottom - hull.top) / unit))
    return rect_array(found)


@cython.final
cdef class WordArrays:
    """A `Words`, for the other table modules."""

    def __init__(self, words):
        self.rects, self.pictures, self.is_straight = finite(words.rects), finite(words.drawing.pictures), words.is_straight
        cdef int count = self.rects.size(), at, row
        cdef vector[float] counts = floats(words.counts, COUNTS * count)
        cdef vector[int] ends = ints(words.ends, 3 * count), lines = ints(words.lines, count)
        cdef Spelling* own
        if not count:
            raise ValueError("there are no words")
        self.count = count
        self.spellings.resize(count)
        for at in range(count):
            own = &self.spellings[at]
            own.first, own.cue, own.last, own.line = ends[at], ends[count + at], ends[2 * count + at], lines[at]
            for row in range(<int>COUNTS):
                own.counts[row] = counts[row * count + at]
        drawn = (*words.drawing.rules, *words.drawing.shades)
        self.drawn = tuple([rules_of(finite(drawn[at]), at % 2) for at in range(4)])

    cdef Rules rules(self, int kind, int axis):
        return <Rules>self.drawn[2 * kind + axis]

    def part(self, members):
        """In their own unit: the rectangles, the `counts`, `ends` and `lines`, and each kind of shape near them."""
        cdef vector[Rect] boxes
        cdef vector[Spelling] spellings
        cdef vector[double] heights
        cdef int at
        for at in ints(members):
            boxes.push_back(self.rects.at(at))
            spellings.push_back(self.spellings[at])
            heights.push_back(height(self.rects[at]))
        cdef Rect hull = hull_of(boxes)
        cdef float unit = max(median(heights, 0), 0.05)
        drawn = [moved((<Rules>own).rects, hull, unit, False) for own in self.drawn]
        return moved(boxes, hull, unit, True), as_arrays(spellings), [*drawn, moved(self.pictures, hull, unit, False)]

    def merged(self, groups):
        """For each group: its rectangle, its `counts`, `ends` and `lines`, and its first word."""
        cdef vector[int] firsts
        cdef WordArrays runs = self.merge(ints(groups, self.count), firsts)
        return rect_array(runs.rects), as_arrays(runs.spellings), index_array(firsts)

    cdef WordArrays merge(self, const vector[int]& groups, vector[int]& firsts):
        """One word for each group, of which none may be empty. Fills in the leftmost word of each."""
        cdef WordArrays runs = WordArrays.__new__(WordArrays)
        cdef int word, group, row
        for word in range(self.count):
            if not 0 <= groups[word] < self.count:
                raise ValueError("a word is in a group that is not there")
            runs.count = max(runs.count, groups[word] + 1)
        runs.pictures, runs.drawn, runs.is_straight = self.pictures, self.drawn, self.is_straight
        runs.rects.resize(runs.count)
        runs.spellings.resize(runs.count)
        firsts.assign(runs.count, -1)
        cdef vector[int] lasts = firsts
        cdef vector[double] tops = vector[double](runs.count, 0), bottoms = tops
        cdef Spelling* run
        cdef Spelling* own
        cdef Rect box
        for word in range(self.count):
            group, box, own = groups[word], self.rects[word], &self.spellings[word]
            run = &runs.spellings[group]
            if firsts[group] < 0 or box.right > runs.rects[group].right:
                runs.rects[group].right = box.right
            if firsts[group] < 0 or box.left < runs.rects[group].left:
                firsts[group], runs.rects[group].left = word, box.left
                run.first, run.cue, run.line = own.first, own.cue, own.line
            if lasts[group] < 0 or box.left >= self.rects[lasts[group]].left:
                lasts[group], run.last = word, own.last
            tops[group] += box.top * own.counts[CHARACTERS]
            bottoms[group] += box.bottom * own.counts[CHARACTERS]
            for row in range(<int>COUNTS):
                run.counts[row] += own.counts[row]
        for group in range(runs.count):  # a raised mark or a tall bracket does not move its line
            runs.rects[group].top = bounded(tops[group] / runs.spellings[group].counts[CHARACTERS])
            runs.rects[group].bottom = bounded(bottoms[group] / runs.spellings[group].counts[CHARACTERS])
        return runs

    cdef Features features(self):
        """Of each word by itself."""
        if self.spelt is not None:
            return self.spelt
        cdef Features found = Features(self.count)
        cdef Spelling* own
        cdef int at, row
        for at in range(self.count):
            own = &self.spellings[at]
            found.begin(at)
            found.put("width", width(self.rects[at]))
            found.put("height", height(self.rects[at]))
            found.put("characters", own.counts[CHARACTERS])
            found.put("words", own.counts[WORDS])
            found.put("leaders", own.counts[LEADERS])
            for row in range(<int>DIGITS, <int>LEADERS):
                found.put(<str>SHARES[row - DIGITS], own.counts[row] / own.counts[CHARACTERS])
            found.put("first", own.first)
            found.put("cue", own.cue)
            found.put("last", own.last)
        self.spelt = found
        return found

    cdef int add_spacing(self, Features found, const Around& around) except -1:
        """How each box lies to its neighbour on each side, in its own height."""
        cdef int side, axis, at, other
        cdef float unit, start, end
        cdef Rect one, two, nowhere
        cdef Rules rules
        cdef str name
        for side in range(4):
            axis, name, rules = side // 2, SIDES[side], self.rules(RULE, side // 2)
            nowhere = Rect(1e4, 1e4, 1e4, 1e4) if side % 2 else Rect(-1e4, -1e4, -1e4, -1e4)
            for at in range(self.count):
                other, one, two = around[side][at], self.rects[at], nowhere
                if other >= 0:
                    two = self.rects[other]
                unit = max(height(one), <float>0.3)
                if side % 2 == 0:
                    one, two = two, one
                start, end = low(two, 1 - axis) - low(one, 1 - axis), high(two, 1 - axis) - high(one, 1 - axis)
                found.begin(at)
                found.put_as(name, "gap", in_unit(low(two, axis) - high(one, axis), unit, other))
                found.put_as(name, "end_shift", in_unit(end, unit, other))
                found.put_as(name, "ruled", rules.between(one, two))
                if axis == Y:
                    found.put_as(name, "start_shift", in_unit(start, unit, other))
                    found.put_as(name, "centre_shift", in_unit((start + end) / 2, unit, other))
                    found.put_as(name, "misalignment", in_unit(misalignment(start, end), unit, other))
        cdef float* up = found.get("up_gap")
        cdef float* down = found.get("down_gap")
        cdef float* contrast = found.add("gap_contrast")
        for at in range(self.count):
            contrast[at] = up[at] - down[at]
        return 0

    cdef int add_framing(self, Features found, bint in_full) except -1:
        """The nearest rule and the nearest edge of a shade on each side: how far; `in_full`, how they jut out."""
        cdef vector[Rect] inner = cores(self.rects)
        cdef int which, axis, along, side, at
        cdef Around near
        cdef Rules rules
        cdef Rect box, line
        cdef float distance
        cdef bint is_there
        cdef str name
        for which in range(4):
            rules, axis, along = self.drawn[which], which % 2, 1 - which % 2
            near = facing(inner, rules.rects, axis)
            for side in range(2):
                name = FRAMES[2 * which + side]
                for at in range(self.count):
                    box = line = self.rects[at]
                    is_there = near[side][at] >= 0
                    if is_there:
                        line = rules.rects[near[side][at]]
                    distance = low(line, axis) - high(box, axis) if side else low(box, axis) - low(line, axis)
                    found.begin(at)
                    found.put(name, or_far(distance, is_there))
                    if in_full or which // 2 == RULE:
                        found.put_as(name, "_length", or_far(high(line, along) - low(line, along), is_there))
                    if in_full:
                        found.put_as(name, "_before", or_far(low(box, along) - low(line, along), is_there))
                        found.put_as(name, "_beyond", or_far(high(line, along) - high(box, along), is_there))
            if in_full:
                add_unlikeness(found.add(UNLIKE[which]), rules, near)
            if in_full and which == 2 * RULE + Y:
                found.gather(twins(rules.rects), None, "up_rule.", near[0])
                found.gather(twins(rules.rects), None, "down_rule.", near[1])
        return 0

    cdef int put_offsets(self, Features found, Rect one, Rect two, int axis, Rules rules, Rules shades) except -1:
        """How a box lies to one before it on `axis`."""
        cdef float start = low(two, 1 - axis) - low(one, 1 - axis), end = high(two, 1 - axis) - high(one, 1 - axis)
        found.put("gap", low(two, axis) - high(one, axis))
        found.put("start_shift", start)
        found.put("end_shift", end)
        found.put("centre_shift", (start + end) / 2)
        found.put("misalignment", misalignment(start, end))
        found.put("rules", rules.between(one, two))
        found.put("shades", shades.between(one, two))
        return 0


cdef inline float in_unit(float length, float unit, int neighbour) noexcept:
    return or_far(length / unit, neighbour >= 0)


cdef inline float or_far(float length, bint is_there) noexcept:
    return length if is_there else <float>FAR


cdef inline float misalignment(float start, float end) noexcept:
    return min(fabs(start), fabs(end), fabs(start + end) / 2)


cdef void add_unlikeness(float* column, Rules rules, const Around& near) noexcept:
    """Of the ends of the two rules around each box."""
    cdef int along = 1 - rules.axis
    cdef Rect one, two
    cdef float start, end
    cdef size_t at
    for at in range(near[0].size()):
        column[at] = FAR
        if near[0][at] >= 0 and near[1][at] >= 0:
            one, two = rules.rects[near[0][at]], rules.rects[near[1][at]]
            start, end = fabs(low(one, along) - low(two, along)), fabs(high(one, along) - high(two, along))
            column[at] = min(column[at], start + end)


cdef Features twins(const vector[Rect]& rules):
    """For each level rule: how far it is to the next of the same ends. A table's last has none below."""
    cdef Features found = Features(rules.size())
    cdef vector[pair[pair[float, float], int]] order = vector[pair[pair[float, float], int]](rules.size())
    cdef size_t at
    found.fill("twin_above", FAR)
    found.fill("twin_below", FAR)
    cdef float* above = found.get("twin_above")
    cdef float* below = found.get("twin_below")
    for at in range(rules.size()):
        order[at].first.first = rintf(2 * rules[at].left) * 4096 + rintf(2 * rules[at].right)
        order[at].first.second, order[at].second = rules[at].top, at
    sort(order.begin(), order.end())
    for at in range(1, rules.size()):
        if order[at].first.first == order[at - 1].first.first:
            above[order[at].second] = below[order[at - 1].second] = order[at].first.second - order[at - 1].first.second
    return found
