"""The grid of a table's columns and rows: the runs of its slots that may be one cell, its first rows, and its cells."""

import numpy as np

cimport cython
from libc.math cimport fabs
from libc.stdlib cimport abs as absolute
from libcpp.algorithm cimport stable_sort
from libcpp.map cimport map as ordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.tasks.table_features cimport Features, joined
from docgram_ext.tasks.table_geometry cimport (
    X, Y, Around, Rules, centre, facing, from_sides, group_hulls, group_means, group_quantiles, high, hull_of, low,
)
from docgram_ext.tasks.table_words cimport RULE, SHADE, WordArrays
from docgram_ext.vectors cimport Rect, data_of, float_array, floats, height, index_array, ints, rects

cdef enum:
    LONGEST_SPAN = 40
    NO_LINK = -20

cdef float APART = -4.5  # the odds at which two slots' lines are not one cell
cdef float RULED = 0.9
cdef float SAME_LINE = 0.45  # in heights of the text
cdef tuple DRAWN = ("rule", "shade")

# Where the text of a column or of a row usually lies.
cdef struct Band:
    double low, high, middle

cdef struct Cell:
    int start[2]  # by axis
    int end[2]

# A run of the slots of one row, or of one column.
cdef struct Span:
    int line  # that row or column
    int first, last  # in it
    int opening, closing  # the first and the last of its slots that have text, in the whole grid


@cython.final
cdef class Grid:
    """Of the lines' columns and rows, as `Bands`. Each line's cell begins as its slot, and `Spans` grow it."""

    cdef WordArrays lines
    cdef vector[vector[Band]] bands  # by axis
    cdef vector[Cell] cells  # of the lines
    cdef vector[int] rows  # of the lines
    cdef vector[double] sure  # of the lines: that the span is right
    cdef vector[vector[float]] drawn  # at 2 * kind + axis; see `parted`

    def __init__(self, WordArrays lines not None, columns, rows):
        self.lines = lines
        self.cells.resize(lines.count)
        self.sure.assign(lines.count, 1)
        self.drawn.resize(4)
        self.add_bands(columns, X)
        self.rows = self.add_bands(rows, Y)

    cdef vector[int] add_bands(self, found, int axis) except *:
        cdef Rect hull = hull_of(self.lines.rects), box
        cdef vector[double] edges = [low(hull, axis), *found.places.tolist(), high(hull, axis)]
        cdef vector[int] of_lines = ints(found.of_lines, self.lines.count), fitting = of_lines
        cdef vector[float] centres
        cdef int count = edges.size() - 1, at, band
        for at in range(self.lines.count):
            box, band = self.lines.rects[at], of_lines[at]
            if not 0 <= band < count:
                raise ValueError("a line is in a band that is not there")
            self.cells[at].start[axis], self.cells[at].end[axis] = band, band + 1
            centres.push_back(centre(box, axis))
            if not (low(box, axis) > edges[band] - 0.3 and high(box, axis) < edges[band + 1] + 0.3):
                fitting[at] = -1
        cdef vector[Rect] hulls = group_hulls(self.lines.rects, fitting, count)
        cdef vector[double] usual = group_quantiles(fitting, centres.data(), count, 0.5)
        cdef vector[Band] bands
        for band in range(count):
            if hulls[band].left > hulls[band].right:
                bands.push_back(Band(edges[band], edges[band + 1], (edges[band] + edges[band + 1]) / 2))
            else:
                bands.push_back(Band(low(hulls[band], axis), high(hulls[band], axis), usual[band]))
        self.bands.push_back(bands)
        return of_lines

    cdef float* parted(self, int kind, int axis) except NULL:
        """A row for each band of the other axis: how much is drawn before each slot, and after the last."""
        cdef vector[float]* found = &self.drawn[2 * kind + axis]
        if not found.empty():
            return found.data()
        cdef Rules rules = self.lines.rules(kind, axis)
        cdef vector[double] stops = vector[double](1, self.bands[axis][0].low - 3)
        cdef double inset
        cdef Band band
        cdef size_t at
        for band in self.bands[axis]:
            stops.push_back(band.middle)
        stops.push_back(self.bands[axis].back().high + 3)
        for band in self.bands[1 - axis]:
            inset = (band.high - band.low) / 4
            for at in range(stops.size() - 1):
                found.push_back(
                    rules.crossing(from_sides(axis, stops[at], stops[at + 1], band.low + inset, band.high - inset))
                )
        return found.data()

    def result(self):
        """For each line: its cell's column, row and the ends of both; and the chance that its spans are right."""
        cells = np.empty((self.lines.count, 4), np.intp)
        cdef Py_ssize_t* out = <Py_ssize_t*>data_of(cells)
        cdef int at, axis
        for at in range(self.lines.count):
            for axis in range(2):
                out[4 * at + axis], out[4 * at + 2 + axis] = self.cells[at].start[axis], self.cells[at].end[axis]
        return cells, np.array(self.sure)

    def is_ruled(self):
        """Between nearly all of its rows."""
        cdef float* parted = self.parted(RULE, Y)
        cdef int columns = self.bands[X].size(), rows = self.bands[Y].size(), column, row, ruled = 0
        for column in range(columns):
            for row in range(1, rows):
                ruled += parted[column * (rows + 1) + row] > RULED
        return ruled > 0.8 * (columns * (rows - 1))

    def lies_on_ruled_paper(self):
        """Such rules run through the text as often as between it."""
        cdef Rules rules = self.lines.rules(RULE, Y)
        cdef Rect box, rule
        cdef float inset
        cdef int struck = 0
        for box in self.lines.rects:
            inset = height(box) / 4
            for rule in rules.rects:
                if (box.top + inset < centre(rule, Y) < box.bottom - inset
                        and rule.left < box.left and box.right < rule.right):
                    struck += 1
                    break
        return <double>struck / self.lines.count > 0.15

    def first_rows(self, int asked):
        """The features of so many rows, which may be the header."""
        cdef Features rows = self.describe_rows(), found = Features(min(asked, rows.count))
        cdef vector[int] numbers, previous, following
        cdef int at, deepest = 0
        cdef double total
        cdef float* values
        cdef Cell cell
        for cell in self.cells:
            if cell.start[Y] == 0:
                deepest = max(deepest, cell.end[Y])
        for at in range(found.count):
            numbers.push_back(at)
            previous.push_back(at - 1)
            following.push_back(at + 1 if at + 1 < rows.count else -1)
            found.begin(at)
            found.put("number", at)
            found.put("under_first", deepest - at)
        found.gather(rows, None, "row.", numbers)
        found.gather(rows, None, "previous.", previous)
        found.gather(rows, None, "following.", following)
        for name in rows.numbers:
            values, total = rows.get(name), 0
            for at in range(rows.count):
                total += values[at]
            found.fill(joined("table.", name), total / rows.count)
        found.fill("rows", rows.count)
        found.fill("columns", self.bands[X].size())
        return found

    cdef Features describe_rows(self):
        cdef int columns = self.bands[X].size(), count = self.bands[Y].size(), at, kind, passed
        cdef Features found = Features(count), own = self.lines.features(), placed = Features(own.count)
        cdef float* digits = own.get("digits")
        cdef float* sizes = found.add("lines")
        cdef vector[int] in_columns
        for at in range(own.count):
            in_columns.push_back(self.cells[at].start[X])
            sizes[self.rows[at]] += 1
        cdef vector[double] usual = group_means(in_columns, digits, columns)
        for at in range(own.count):
            placed.begin(at)
            placed.put("in_first", in_columns[at] == 0)
            placed.put("broad", self.cells[at].end[X] - in_columns[at])
            placed.put("unlike_column", fabs(digits[at] - usual[in_columns[at]]))
        add_means(found, own, ("digits", "bold", "italic", "width", "height", "first"), self.rows)
        add_means(found, placed, placed.numbers, self.rows)
        for at in range(count):
            sizes[at] /= columns
        cdef vector[float] parted
        for kind in range(2):
            parted, passed = column_means(self.parted(kind, Y), columns, count + 1, 1e9), 0
            for at in range(count):
                passed += at > 0 and parted[at] > RULED
                found.begin(at)
                found.put_as(<str>DRAWN[kind], "_above", parted[at])
                found.put_as(<str>DRAWN[kind], "_below", parted[at + 1])
                found.put_as(<str>DRAWN[kind], "s_above", passed)
        return found


@cython.final
cdef class Spans:
    """The runs of slots on `axis` that no rule parts, and whose text may be one cell's. `links` join lines on it.

    The slots are numbered along the axis, line after line of the grid.
    """

    cdef readonly Features features
    cdef Grid grid
    cdef int axis, length, across, count
    cdef vector[int] slots  # of the table's lines
    cdef vector[int] breadths  # by slot: of its cell on the other axis; 0 without text
    cdef vector[int] filled_before  # by slot, and at the end: how many earlier slots have text
    cdef vector[float] link_odds  # by slot: the best, that a line in it goes on from an earlier slot of its line
    cdef vector[Span] spans
    cdef vector[int] option_starts, option_ends

    def __init__(self, Grid grid not None, int axis, links):
        self.grid, self.axis = grid, axis
        self.length, self.across = grid.bands.at(axis).size(), grid.bands.at(1 - axis).size()
        self.count = self.length * self.across
        self.breadths.assign(self.count, 0)
        cdef Cell cell
        cdef int at
        for cell in grid.cells:
            self.slots.push_back(cell.start[1 - axis] * self.length + cell.start[axis])
            self.breadths[self.slots.back()] = cell.end[1 - axis] - cell.start[1 - axis]
        self.filled_before.assign(self.count + 1, 0)
        for at in range(self.count):
            self.filled_before[at + 1] = self.filled_before[at] + (self.breadths[at] > 0)
        self.take_links(links)
        self.propose()
        self.features = Features(self.spans.size())
        if self.features.count:
            self.measure_fit()
            self.measure_filling()
            self.measure_drawn(RULE)
            self.measure_drawn(SHADE)
            self.describe_text()

    def places(self):
        """For each span: its line of the grid, and its start and end in that."""
        return np.array([(own.line, own.first, own.last + 1) for own in self.spans], np.intp).reshape(-1, 3)

    cdef int take_links(self, links) except -1:
        cdef vector[float] odds = floats(links.odds)
        cdef vector[int] ones = ints(links.one, odds.size()), twos = ints(links.two, odds.size())
        cdef int one, two
        cdef size_t at
        self.link_odds.assign(self.count + 1, NO_LINK)
        for at in range(odds.size()):
            one, two = self.slots.at(ones[at]), self.slots.at(twos[at])
            if one < two and one // self.length == two // self.length and odds[at] > self.link_odds[two]:
                self.link_odds[two] = odds[at]
        return 0

    cdef int propose(self) except -1:
        cdef vector[char] is_covered = vector[char](self.count, False)  # by a cell that began in an earlier line
        cdef float* parted = self.grid.parted(RULE, self.axis)
        cdef int start, slot, line, last, held, opening, closing, size, before, after
        for start in range(self.count):
            for line in range(1, min(<int>self.breadths[start], self.across - start // self.length)):
                is_covered[start + line * self.length] = True
        for start in range(self.count):
            line, held = start // self.length, self.breadths[start]
            opening = closing = start if held else -1
            for last in range(start % self.length + 1, min(start % self.length + LONGEST_SPAN, self.length)):
                slot = line * self.length + last
                if parted[slot + line] > RULED or is_covered[slot] or is_covered[slot - 1]:
                    break
                if self.breadths[slot]:
                    if held and (self.link_odds[slot] < APART or held != self.breadths[slot]):
                        break
                    held, opening, closing = self.breadths[slot], slot if opening < 0 else opening, slot
                size, before, after = slot + 1 - start, opening - start, slot - closing
                if held and (before == 0 or (after == 0 and size < 5) or absolute(before - after) <= 2 + size // 4):
                    if self.has_room(start, slot + 1, held, is_covered):
                        self.spans.push_back(Span(line, start % self.length, last, opening, closing))
        return 0

    cdef bint has_room(self, int start, int end, int breadth, vector[char]& is_covered) noexcept:
        """A cell that is several lines broad needs the slots beside it to be free."""
        cdef int step, slot, beside
        for step in range(1, min(breadth, self.across - start // self.length)):
            for slot in range(start, end):
                beside = slot + step * self.length
                if not (self.breadths[slot] or is_covered[slot]) and (self.breadths[beside] or is_covered[beside]):
                    return False
        return True

    cdef int measure_fit(self) except -1:
        """How the text lies in the span, and how the nearest rules do."""
        cdef int axis = self.axis, other = 1 - axis, top = self.length - 1, at, side
        cdef vector[Rect] hulls = group_hulls(self.grid.lines.rects, self.slots, self.count), openings
        cdef Rules rules = self.grid.lines.rules(RULE, other)
        cdef Band* bands = self.grid.bands[axis].data()
        cdef Features found = self.features
        cdef Span span
        for span in self.spans:
            openings.push_back(hulls[span.opening])
        cdef Around near = facing(openings, rules.rects, other)
        cdef float text_low, text_high, middle
        cdef double span_low, span_high, own_low, own_high, off
        cdef Rect rule
        for at in range(found.count):
            span = self.spans[at]
            text_low, text_high = low(hulls[span.opening], axis), high(hulls[span.closing], axis)
            middle, span_low, span_high = (text_low + text_high) / 2, bands[span.first].low, bands[span.last].high
            own_low, own_high = bands[span.opening % self.length].low, bands[span.closing % self.length].high
            off = off_centre(middle, bands, span.first, span.last)
            found.begin(at)
            found.put("off_centre", off)
            found.put("off_centre_share", off / max(span_high - span_low, 0.1))
            found.put("off_middles", fabs(middle - (bands[span.first].middle + bands[span.last].middle) / 2))
            found.put("off_own", middle - (own_low + own_high) / 2)
            found.put("off_usual", middle - bands[span.opening % self.length].middle)
            found.put("centring_gain", fabs(middle - (own_low + own_high) / 2) - off)
            found.put("off_if_longer_before", off_centre(middle, bands, max(span.first - 1, 0), span.last) - off)
            found.put("off_if_longer_after", off_centre(middle, bands, span.first, min(span.last + 1, top)) - off)
            found.put("off_if_shorter_before", off_centre(middle, bands, span.first + 1, span.last) - off)
            found.put("off_if_shorter_after", off_centre(middle, bands, span.first, span.last - 1) - off)
            found.put("room_before", text_low - span_low)
            found.put("room_after", span_high - text_high)
            found.put("juts_before", own_low - text_low)
            found.put("juts_after", text_high - own_high)
            found.put("text_size", text_high - text_low)
            found.put("span_size", span_high - span_low)
            found.put("reaches_first", bands[span.first].high - text_low)
            found.put("reaches_last", text_high - bands[span.last].low)
            for side in range(2):  # a rule under a heading over several columns is as long as the span
                name, rule = "line_after" if side else "line_before", Rect(999, 999, 999, 999)
                if near[side][at] >= 0:
                    rule = rules.rects[near[side][at]]
                found.put_as(name, "_start", span_low - low(rule, axis))
                found.put_as(name, "_end", high(rule, axis) - span_high)
                found.put_as(name, "_distance", fabs(low(rule, other) - centre(openings[at], other)))
        return 0

    cdef inline double filled_in(self, int line, int first, int end) noexcept:
        if not 0 <= line < self.across:
            return 0
        return self.filled_before[line * self.length + end] - self.filled_before[line * self.length + first]

    cdef int measure_filling(self) except -1:
        """Which slots have text: in the span, around it, and in the whole grid."""
        cdef vector[int] filled, in_column = vector[int](self.length, 0)
        cdef Features found = self.features
        cdef int length = self.length, at, start, end, previous, following
        cdef Span span
        filled.push_back(-1)
        for at in range(self.count):
            if self.breadths[at]:
                filled.push_back(at)
                in_column[at % length] += 1
        filled.push_back(self.count)
        for at in range(found.count):
            span = self.spans[at]
            start, end = span.line * length + span.first, span.line * length + span.last + 1
            previous, following = filled[self.filled_before[start]], filled[self.filled_before[end] + 1]
            found.begin(at)
            found.put("size", end - start)
            found.put("filled", self.filled_in(span.line, span.first, span.last + 1))
            found.put("empty_before", span.opening - start)
            found.put("empty_after", end - 1 - span.closing)
            found.put("first", span.first)
            found.put("slots_after", length - 1 - span.last)
            found.put("line", span.line)
            found.put("lines_after", self.across - 1 - span.line)
            found.put("line_count", self.filled_in(span.line, 0, length))
            found.put("line_filled", self.filled_in(span.line, 0, length) / length)
            found.put("first_filled", <double>in_column[span.first] / self.across)
            found.put("last_filled", <double>in_column[span.last] / self.across)
            found.put("previous_filled", self.filled_in(span.line - 1, span.first, span.last + 1) / (end - start))
            found.put("following_filled", self.filled_in(span.line + 1, span.first, span.last + 1) / (end - start))
            found.put("gap_before", start - previous - 1 if previous >= span.line * length else -1 - span.first)
            found.put("gap_after", following - end if following < (span.line + 1) * length else span.last - length)
            found.put("link_before", self.link_odds[span.opening])
            found.put("link_within", <float>self.link_odds[span.closing] if span.closing > span.opening else <float>-NO_LINK)
            found.put("link_after", self.link_odds[following])
        found.fill("length", length)
        found.fill("table_filled", <double>self.filled_before[self.count] / self.count)
        return found.fill("is_straight", self.grid.lines.is_straight)

    cdef int measure_drawn(self, int kind) except -1:
        """The rules, or the edges of shades: at the span's ends, within it, and along its sides."""
        cdef int length = self.length, across = self.across, at, side, line
        cdef float* parted = self.grid.parted(kind, self.axis)
        cdef float* beside = self.grid.parted(kind, 1 - self.axis)
        cdef vector[float] usual = column_means(parted, across, length + 1, 1)
        cdef vector[float] elsewhere = column_means(beside, length, across + 1, 1)
        cdef vector[float] usual_totals = running_sums(usual.data(), 1, length + 1, 0, 1)
        cdef vector[float] totals = running_sums(parted, across, length + 1, length + 1, 1)
        cdef vector[float] along = running_sums(beside, across + 1, length, 1, across + 1)
        cdef Features found = self.features
        cdef str name = DRAWN[kind]
        cdef Span span
        for at in range(found.count):
            span = self.spans[at]
            found.begin(at)
            found.put_as(name, "_start", min(parted[span.line * (length + 1) + span.first], 1))
            found.put_as(name, "_end", min(parted[span.line * (length + 1) + span.last + 1], 1))
            line = span.line * (length + 2) + 1
            found.put_as(name, "_within", totals[line + span.last] - totals[line + span.first])
            found.put_as(name, "_usual_start", usual[span.first])
            found.put_as(name, "_usual_end", usual[span.last + 1])
            found.put_as(
                name, "_usual_within",
                <double>(usual_totals[span.last + 1] - usual_totals[span.first + 1]) / (span.last - span.first)
            )
            for side in range(2):
                line = (span.line + side) * (length + 1)
                found.put_as(
                    name, "_after" if side else "_before",
                    <double>(along[line + span.last + 1] - along[line + span.first]) / (span.last + 1 - span.first),
                )
                found.put_as(name, "_after_elsewhere" if side else "_before_elsewhere", elsewhere[span.line + side])
        return 0

    cdef int describe_text(self) except -1:
        cdef Features found = self.features, own = self.grid.lines.features(), placed = Features(own.count)
        cdef Features by_slot = Features(self.count), by_band = Features(self.length)
        cdef vector[int] bands, openings, previous
        cdef int at, breadth
        cdef Span span
        for at in range(own.count):
            bands.push_back(self.grid.cells[at].start[self.axis])
            breadth = self.grid.cells[at].end[1 - self.axis] - self.grid.cells[at].start[1 - self.axis]
            placed.begin(at)
            placed.put("broad", breadth)
            placed.put("spanning", breadth > 1)
        for span in self.spans:
            openings.push_back(span.opening)
            previous.push_back(span.opening - self.length if span.line else -1)
        add_means(by_slot, own, ("digits", "bold", "italic", "words", "first", "last", "height"), self.slots)
        found.gather(by_slot, None, "text.", openings)
        found.gather(by_slot, ("digits", "bold"), "previous.", previous)
        add_means(by_slot, placed, ("broad",), self.slots)
        found.gather(by_slot, ("broad",), "", openings)
        add_means(by_band, own, ("digits",), bands)
        add_means(by_band, placed, ("spanning",), bands)
        cdef float* means
        for name in by_band.numbers:
            means = by_band.get(name)
            for at in range(found.count):
                span = self.spans[at]
                found.begin(at)
                found.put_as("first_", name, means[span.first])
                found.put_as("last_", name, means[span.last])
                found.put_as("before_", name, means[span.first - 1] if span.first else -1)
                found.put_as("after_", name, means[span.last + 1] if span.last + 1 < self.length else -1)
        return 0

    def options(self, answer, float unlikely):
        """The starts, ends and costs of a `Choice`: the spans of better odds, and each slot in one by itself."""
        cdef vector[float] odds = floats(answer, self.spans.size()), costs
        cdef vector[int] starts, ends
        cdef int slot, reached = 0, used = 0
        cdef size_t at = 0, first
        self.option_starts.clear()
        self.option_ends.clear()
        for slot in range(self.count):
            first = costs.size()
            self.add_option(slot, slot + 1, 0, costs)
            while at < self.spans.size() and self.spans[at].line * self.length + self.spans[at].first == slot:
                if odds[at] > unlikely:
                    self.add_option(slot, slot + self.spans[at].last + 1 - self.spans[at].first, -odds[at], costs)
                    reached = max(reached, <int>self.option_ends.back())
                at += 1
            if slot >= reached:  # in no span
                self.option_starts.pop_back()
                self.option_ends.pop_back()
                costs.pop_back()
            for first in range(first, costs.size()):
                starts.push_back(used)
                ends.push_back(used + self.option_ends[first] - slot)
            used += slot < reached
        return index_array(starts), index_array(ends), float_array(costs)

    cdef int add_option(self, int start, int end, float cost, vector[float]& costs) except -1:
        self.option_starts.push_back(start)
        self.option_ends.push_back(end)
        costs.push_back(cost)
        return 0

    def grow_cells(self, chosen, option_chances):
        """Those of the grid, to the `chosen` options."""
        cdef vector[int] is_chosen = ints(chosen, self.option_starts.size()), holders = vector[int](self.count, -1)
        cdef vector[float] chances = floats(option_chances, is_chosen.size())
        cdef int at, option, slot
        for option in range(<int>is_chosen.size()):
            for slot in range(self.option_starts[option], self.option_ends[option] * is_chosen[option]):
                holders[slot] = option
        for at in range(<int>self.slots.size()):
            option = holders[self.slots[at]]
            if option >= 0:
                self.grid.cells[at].start[self.axis] = self.option_starts[option] % self.length
                self.grid.cells[at].end[self.axis] = (self.option_ends[option] - 1) % self.length + 1
                self.grid.sure[at] *= chances[option]


cdef inline double off_centre(float middle, const Band* bands, int first, int last) noexcept:
    return fabs(middle - (bands[first].low + bands[last].high) / 2)


cdef int add_means(Features found, Features source, names, vector[int]& groups) except -1:
    """The examples of `found` are the groups of the source's."""
    cdef vector[double] means
    cdef float* column
    cdef int at
    for name in names:
        means, column = group_means(groups, source.get(name), found.count), found.add(name)
        for at in range(found.count):
            column[at] = means[at]
    return 0


cdef vector[float] column_means(const float* table, int rows, int columns, float most) except *:
    """Each value counts as `most` at most."""
    cdef vector[float] means = vector[float](columns, 0)
    cdef int row, column
    for row in range(rows):
        for column in range(columns):
            means[column] += min(table[row * columns + column], most)
    for column in range(columns):
        means[column] /= rows
    return means


cdef vector[float] running_sums(const float* table, int rows, int columns, int row_step, int column_step) except *:
    """Rows that begin with 0, and so are one longer. Each value counts as 1 at most."""
    cdef vector[float] sums = vector[float](rows * (columns + 1), 0)
    cdef int row, column, at
    for row in range(rows):
        for column in range(columns):
            at = row * (columns + 1) + column
            sums[at + 1] = sums[at] + <float>min(table[row * row_step + column * column_step], 1)
    return sums


def cells_of_words(word_cells, word_chances, word_rects):
    """The number of each word's cell; and for each cell its four indices, its chance, and its words in reading order."""
    cdef vector[Rect] boxes = rects(word_rects)
    cdef int count = boxes.size(), word
    cdef vector[int] indices = ints(word_cells, 4 * count), numbers = vector[int](count)
    cdef vector[float] chances = floats(word_chances, count)
    cdef ordered_map[vector[int], vector[int]] members
    cdef vector[int] key
    for word in range(count):
        key.assign(indices.begin() + 4 * word, indices.begin() + 4 * word + 4)
        members[key].push_back(word)
    cdef pair[vector[int], vector[int]] cell
    cdef double total
    cells = []
    for cell in members:
        total = 0
        for word in cell.second:
            numbers[word], total = len(cells), total + chances[word]
        cells.append((cell.first, total / cell.second.size(), in_reading_order(cell.second, boxes)))
    return index_array(numbers), cells


cdef vector[int] in_reading_order(vector[int]& words, vector[Rect]& boxes) except *:
    cdef vector[pair[float, int]] levels, line
    cdef vector[int] found
    cdef size_t at, rank
    cdef int word
    for word in words:
        levels.push_back(pair[float, int](centre(boxes[word], Y), word))
    stable_sort(levels.begin(), levels.end())
    for at in range(levels.size()):
        line.push_back(pair[float, int](boxes[levels[at].second].left, at))
        if at + 1 == levels.size() or (
            levels[at + 1].first - levels[at].first > SAME_LINE * height(boxes[levels[at + 1].second])
        ):
            stable_sort(line.begin(), line.end())
            for rank in range(line.size()):
                found.push_back(levels[line[rank].second].second)
            line.clear()
    return found
