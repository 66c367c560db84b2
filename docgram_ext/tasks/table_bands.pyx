"""Proposes and measures the separators of a whole table on one axis, and then the bands between the likely ones."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, rint, rintf, sqrt
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector

from docgram_ext.tasks.table_features cimport Features, joined
from docgram_ext.tasks.table_geometry cimport (
    Rules, centre, chance_of, cores, count_below, from_sides, high, hull_of, low, median,
)
from docgram_ext.tasks.table_words cimport LOWER, RULE, SHADE, WordArrays
from docgram_ext.vectors cimport Rect, bool_array, data_of, float_array, floats, index_array, ints, ranked

cdef float SAME_CENTRE = 0.04  # in heights of the text: no separator passes between two such lines
cdef float UNLIKELY = -5.5, MOST_ODDS = 7
cdef float RULED = 0.7
cdef double STEP = 0.1  # of a profile, in heights of the text

cdef enum:
    ABOVE = 1  # as in docgram.engine.parsing.forest
    MOST_STEPS = 20000
    MOST_STRIPS = 14  # in one band, between separators that are not unlikely
    MOST_COLUMNS = 64  # that are told apart within a row

cdef enum:  # what is summed over the links that a separator cuts
    COUNT, ODDS, TOGETHER, APART, SURELY_TOGETHER, SURELY_APART, GAP, FOCUS, SUMS

cdef tuple OF_OTHER_SEPARATORS = tuple(
    "pitch clearance rules covered balance across.chance across.apart_share along.together".split()
)
cdef tuple OF_BOUNDS = tuple("rules clearance covered across.chance along.together".split())

cdef struct Linked:
    int one, two
    float odds


@cython.final
cdef class Profile:
    """How much of the table's text is in the way at each step along an axis."""

    cdef vector[double] covered, totals
    cdef double margin, step
    cdef int length

    def __init__(self, WordArrays lines, int axis):
        cdef Rect hull = hull_of(lines.rects), box
        self.margin = 5 - <double>low(hull, axis)
        cdef double extent = max(high(hull, axis) + self.margin, 5) + 5, most = 1
        self.step = max(STEP, extent / <double>MOST_STEPS)
        self.length = <int>(extent / self.step)
        self.covered.assign(self.length, 0)
        self.totals.assign(self.length + 1, 0)
        for box in cores(lines.rects):
            self.covered[self.within(rintf(self.in_steps(low(box, axis))))] += 1
            self.covered[self.within(rintf(self.in_steps(high(box, axis))))] -= 1
        cdef int at
        for at in range(1, self.length):
            self.covered[at] += self.covered[at - 1]
            most = max(most, <double>self.covered[at])
        for at in range(self.length):
            self.covered[at] /= most
            self.totals[at + 1] = self.totals[at] + self.covered[at]

    cdef inline float in_steps(self, float place) noexcept:
        return (place + <float>self.margin) / <float>self.step

    cdef inline int within(self, float step) noexcept:
        return <int>min(max(step, 0), self.length - 1)

    cdef inline double mean(self, int at, double start, double end) noexcept:
        cdef int first = max(at + <int>(start / self.step), 0), last = min(at + <int>(end / self.step) + 1, self.length)
        return (self.totals[last] - self.totals[first]) / (last - first)

    cdef int freest(self, float start, float end) noexcept:
        cdef int best = self.within(self.in_steps(start)), at
        cdef double least = INFINITY, blocked
        for at in range(best, self.within(self.in_steps(end))):
            blocked = self.covered[at] + 0.1 * self.mean(at, -0.5, 0.5) + 0.01 * self.mean(at, -3, 3)
            if blocked < least:
                best, least = at, blocked
        return best


@cython.final
cdef class Separators:
    """Lines of one centre make a strip, and a separator may pass after each strip but the last.

    `across` and `along` are `Links`, and `own` has the features of the lines.
    """

    cdef readonly Features features
    cdef WordArrays lines
    cdef Features own
    cdef int axis, count
    cdef vector[int] order, strips  # the lines by their centres, and the strip of each line
    cdef vector[float] centres  # in `order`
    cdef vector[int] firsts  # for each separator: the first line after it, in `order`
    cdef vector[double] places
    cdef vector[Linked] across
    cdef vector[int] kept, ends  # the separators that bands may end at, and the end of each band among them

    def __init__(self, WordArrays lines not None, int axis, across, along, Features own not None):
        if own.count != lines.count:
            raise ValueError("the features are not those of the lines")
        self.lines, self.axis, self.own, self.across = lines, axis, own, linked(across, lines.count)
        self.cut_into_strips()
        self.features = Features(self.count)
        cdef vector[double] covered = self.place(), balance = vector[double](self.count, 0), together
        self.measure_gaps()
        self.cut_links(linked(along, lines.count), "along.", balance)
        together = self.cut_links(self.across, "across.", balance)
        cdef int at
        for at in range(self.count):
            self.features.begin(at)
            self.features.put("balance", balance[at])
        self.compare_with_rivals("balance", balance)
        self.compare_with_rivals("covered0.3", covered)
        self.compare_with_rivals("across.apart_share", together)
        self.describe_text("last.", True)
        self.describe_text("next.", False)
        self.compare_with_all()

    @property
    def strip_of_lines(self):
        return index_array(self.strips)

    cdef int cut_into_strips(self) except -1:
        cdef vector[double] centres
        cdef Rect box
        cdef int at
        for box in self.lines.rects:
            centres.push_back(centre(box, self.axis))
        self.order = ranked(centres)
        self.strips.resize(self.lines.count)
        for at in range(self.lines.count):
            self.centres.push_back(centres[self.order[at]])
            if at and self.centres[at] - self.centres[at - 1] > SAME_CENTRE:
                self.firsts.push_back(at)
            self.strips[self.order[at]] = self.firsts.size()
        self.count = self.firsts.size()
        return 0

    cdef vector[double] place(self) except *:
        """Each passes where the fewest lines are in its way. Returns how many are, close around it."""
        cdef Profile profile = Profile(self.lines, self.axis)
        cdef Features found = self.features
        cdef vector[double] close
        cdef float before, after
        cdef int at, step
        for at in range(self.count):
            before, after = self.centres[self.firsts[at] - 1], self.centres[self.firsts[at]]
            step = profile.freest(before, after)
            self.places.push_back(min(max((step + 0.5) * profile.step - profile.margin, before), after))
            close.push_back(profile.mean(step, -0.3, 0.3))
            found.begin(at)
            found.put("covered", profile.covered[step])
            found.put("covered0.3", close[at])
            found.put("covered0.7", profile.mean(step, -0.7, 0.7))
            found.put("covered1.5", profile.mean(step, -1.5, 1.5))
            found.put("covered_before1.5", profile.mean(step, -1.5, 0))
            found.put("covered_after1.5", profile.mean(step, 0, 1.5))
            found.put("covered_before4.0", profile.mean(step, -4, 0))
            found.put("covered_after4.0", profile.mean(step, 0, 4))
        return close

    cdef int measure_gaps(self) except -1:
        cdef int axis = self.axis, total = self.lines.count, at, first
        cdef vector[float] reached = vector[float](total + 1, -INFINITY), coming = vector[float](total + 1, INFINITY)
        cdef Rules rules = self.lines.rules(RULE, axis), shades = self.lines.rules(SHADE, axis)
        cdef Rect hull = hull_of(self.lines.rects), gap
        cdef Features found = self.features
        for at in range(total):
            first = total - 1 - at
            reached[at + 1] = max(<float>reached[at], high(self.lines.rects[self.order[at]], axis))
            coming[first] = min(<float>coming[first + 1], low(self.lines.rects[self.order[first]], axis))
        for at in range(self.count):
            first = self.firsts[at]
            gap = from_sides(axis, self.centres[first - 1], self.centres[first], low(hull, 1 - axis), high(hull, 1 - axis))
            found.begin(at)
            found.put("pitch", self.centres[first] - self.centres[first - 1])
            found.put("clearance", coming[first] - reached[first])
            found.put("lines_before", first)
            found.put("lines_after", total - first)
            found.put("from_start", self.places[at] - low(hull, axis))
            found.put("from_end", high(hull, axis) - self.places[at])
            found.put("rules", rules.crossing(gap))
            found.put("shades", shades.crossing(gap))
        return 0

    cdef vector[double] cut_links(self, const vector[Linked]& links, str prefix, vector[double]& balance) except *:
        """What the links say that each separator would cut. Adds their odds to `balance`, and returns -`apart_share`."""
        cdef vector[double] sums = self.sums_over(links), negated
        cdef Features found = self.features
        cdef double most = 1, size
        cdef double* own
        cdef int at
        for at in range(self.count):
            most = max(most, <double>sums[SUMS * at + COUNT])
        for at in range(self.count):
            own = &sums[SUMS * at]
            size = max(own[COUNT], 1)
            balance[at] += own[ODDS] / most
            negated.push_back(-own[APART] / most)
            found.begin(at)
            found.put_as(prefix, "count", own[COUNT])
            found.put_as(prefix, "odds", own[ODDS] / most)
            found.put_as(prefix, "together", own[TOGETHER])
            found.put_as(prefix, "apart", own[APART])
            found.put_as(prefix, "surely_together", own[SURELY_TOGETHER])
            found.put_as(prefix, "surely_apart", own[SURELY_APART])
            found.put_as(prefix, "gap", own[GAP] / size)
            found.put_as(prefix, "focus", own[FOCUS] / size)
            found.put_as(prefix, "chance", own[TOGETHER] / size)
            found.put_as(prefix, "share", own[COUNT] / most)
            found.put_as(prefix, "apart_share", own[APART] / most)
            found.put_as(prefix, "together_share", own[TOGETHER] / most)
        return negated

    cdef vector[double] sums_over(self, const vector[Linked]& links) except *:
        cdef vector[double] sums = vector[double](SUMS * (self.count + 1), 0)
        cdef double values[SUMS]
        cdef int at, kind, first, last
        cdef float chance
        cdef Linked link
        for at in range(<int>links.size()):
            link, chance = links[at], chance_of(links[at].odds)
            first, last = self.strips[link.one], self.strips[link.two]
            first, last = min(first, last), max(first, last)
            values[COUNT], values[ODDS] = 1, min(max(link.odds, -4), 4)
            values[TOGETHER], values[APART] = chance, <float>(1 - chance)
            values[SURELY_TOGETHER], values[SURELY_APART] = chance > <float>0.9, chance < <float>0.1
            values[GAP] = min(low(self.lines.rects[link.two], self.axis) - high(self.lines.rects[link.one], self.axis), 9)
            values[FOCUS] = values[APART] / max(last - first, 1)  # a link that passes many separators says little about each
            for kind in range(<int>SUMS):
                sums[SUMS * first + kind] += values[kind]
                sums[SUMS * last + kind] -= values[kind]
        for at in range(<int>SUMS, <int>sums.size()):
            sums[at] += sums[at - SUMS]
        for at in range(<int>sums.size()):
            sums[at] = rint(sums[at] * 1e4) / 1e4
        return sums

    cdef int compare_with_rivals(self, str name, vector[double]& values) except -1:
        cdef double reach, least
        cdef float* column
        cdef int at, other, first
        for suffix, reach in ("_over_least0.5", 0.5), ("_over_least1.5", 1.5), ("_over_least4.0", 4.0):
            column, first = self.features.add(joined(name, suffix)), 0
            for at in range(self.count):
                while self.places[first] < self.places[at] - reach:
                    first += 1
                least, other = values[at], first
                while other < self.count and self.places[other] <= self.places[at] + reach:
                    least, other = min(least, <double>values[other]), other + 1
                column[at] = values[at] - least
        return 0

    cdef int describe_text(self, str prefix, bint is_before) except -1:
        """The lines right before each separator, or right after it."""
        cdef vector[int] starts = self.firsts, ends = self.firsts
        cdef vector[float] lower, in_first
        cdef double largest = 1
        cdef int at
        for at in range(self.count):
            if is_before:
                starts[at] = count_below(self.centres, self.centres[self.firsts[at] - 1] - <float>0.4)
            else:
                ends[at] = count_below(self.centres, self.centres[self.firsts[at]] + <float>0.4)
            largest = max(largest, ends[at] - starts[at])
        for at in range(self.count):
            self.features.begin(at)
            self.features.put_as(prefix, "share", (ends[at] - starts[at]) / largest)
        for name in "digits", "bold", "width", "height", "same_level", "covering":
            self.add_means(joined(prefix, name), self.own.get(name), starts, ends)
        for at in range(self.lines.count):
            lower.push_back(self.lines.spellings[at].first == LOWER)
        self.add_means(joined(prefix, "lower"), lower.data(), starts, ends)
        if "column" not in self.own.numbers:
            return 0
        cdef float* columns = self.own.get("column")
        for at in range(self.lines.count):
            in_first.push_back(columns[at] == 0)
        self.add_means(joined(prefix, "first_column"), in_first.data(), starts, ends)
        return self.add_means(joined(prefix, "slack"), self.own.get("slack"), starts, ends)

    cdef int add_means(self, str name, const float* values, vector[int]& starts, vector[int]& ends) except -1:
        cdef float* column = self.features.add(name)
        cdef vector[double] totals = vector[double](self.lines.count + 1, 0)
        cdef int at
        for at in range(self.lines.count):
            totals[at + 1] = totals[at] + values[self.order[at]]
        for at in range(self.count):
            column[at] = (totals[ends[at]] - totals[starts[at]]) / max(ends[at] - starts[at], 1)
        return 0

    cdef int compare_with_all(self) except -1:
        cdef Features found = self.features
        cdef float* clearances = found.get("clearance")
        cdef float* rules = found.get("rules")
        cdef float* shades = found.get("shades")
        cdef float* values
        cdef vector[double] clear
        cdef vector[int] previous, following
        cdef float usual, least
        cdef int at, ruled = 0, shaded = 0, passed = 0
        for name in "pitch", "clearance":
            values, least = found.get(name), 9
            clear.clear()
            for at in range(self.count):
                if clearances[at] > <float>-0.2:
                    clear.push_back(values[at])
                    least = min(least, values[at])
            usual = median(clear, 0)
            for at in range(self.count):
                found.begin(at)
                found.put_as(name, "_over_usual", values[at] - usual)
                found.put_as(name, "_over_least", values[at] - least)
        for at in range(self.count):
            ruled, shaded = ruled + (rules[at] > RULED), shaded + (shades[at] > RULED)
            previous.push_back(at - 1)
            following.push_back(at + 1 if at + 1 < self.count else -1)
        for at in range(self.count):
            found.begin(at)
            found.put("rules_before", passed)
            passed += rules[at] > RULED
            found.put("rules_after", ruled - passed)
        found.gather(found, OF_OTHER_SEPARATORS, "previous.", previous)
        found.gather(found, OF_OTHER_SEPARATORS, "following.", following)
        found.fill("rules_share", <double>ruled / max(<int>clear.size(), 1))
        found.fill("shades_share", <double>shaded / max(<int>clear.size(), 1))
        return found.fill("is_straight", self.lines.is_straight)

    def bands(self, answer, truth=None):
        """Given the odds of the separators: the starts, ends, costs, features and truth of a `Choice`."""
        cdef vector[float] odds = floats(answer, self.count)
        cdef vector[int] is_true = vector[int](self.count, False)
        if truth is not None:
            is_true = ints(truth, self.count)
        cdef Rect hull = hull_of(self.lines.rects)
        cdef Bands bands = Bands()
        cdef Features separators = Features(self.count)
        cdef float* clipped = separators.add("odds")
        cdef int at
        self.kept.clear()
        bands.edges.push_back(low(hull, self.axis))
        for at in range(self.count):
            clipped[at] = min(max(<float>odds[at], -MOST_ODDS), MOST_ODDS)
            if clipped[at] > UNLIKELY or is_true[at]:
                self.kept.push_back(at)
                bands.edges.push_back(self.places[at])
                bands.odds.push_back(clipped[at])
                bands.is_cut.push_back(is_true[at])
        bands.edges.push_back(high(hull, self.axis))
        for at in self.strips:
            bands.strips.push_back(count_less(self.kept, at))
        bands.propose(truth is not None)
        bands.measure(self.own, self.across)
        cdef vector[int] before, after
        cdef vector[float] costs
        for at in range(bands.features.count):
            before.push_back(-1)
            after.push_back(-1)
            if bands.starts[at]:
                before[at] = self.kept[bands.starts[at] - 1]
            if bands.ends[at] < bands.count:
                after[at] = self.kept[bands.ends[at] - 1]
            costs.push_back(-clipped[after[at]] if after[at] >= 0 else 0)
        for source, names in (separators, None), (self.features, OF_BOUNDS):
            bands.features.gather(source, names, "start.", before)
            bands.features.gather(source, names, "end.", after)
        bands.features.fill("is_straight", self.lines.is_straight)
        self.ends = bands.ends
        return (index_array(bands.starts), index_array(bands.ends), float_array(costs), bands.features,
                None if truth is None else bool_array(bands.truth))

    def cuts(self, chosen):
        """For the `chosen` bands: the separators between them, their places, and the band of each line."""
        cdef vector[int] is_chosen = ints(chosen, self.ends.size()), cuts, bands
        cdef int at
        for at in range(<int>self.ends.size()):
            if is_chosen[at] and self.ends[at] <= <int>self.kept.size():
                cuts.push_back(self.kept[self.ends[at] - 1])
        for at in self.strips:
            bands.push_back(count_less(cuts, at))
        return index_array(cuts), np.array([self.places[at] for at in cuts], float), index_array(bands)


@cython.final
cdef class Bands:
    """Every run of a few strips may be a band. Here a strip lies between two separators that are not unlikely."""

    cdef Features features
    cdef int count  # of strips
    cdef vector[int] strips  # of the lines
    cdef vector[double] edges  # of the strips
    cdef vector[double] odds  # of the separator after each strip but the last
    cdef vector[char] is_cut  # there, in truth
    cdef vector[int] starts, ends  # of the bands
    cdef vector[char] truth
    cdef vector[int] likely  # the edges at the table's ends, and one from each cluster of rival separators

    cdef int propose(self, bint has_truth) except -1:
        cdef vector[double] passed, best
        cdef int start, end, at
        cdef double total, most
        cdef bint is_within, is_true  # within a true band, and one
        self.count = self.odds.size() + 1
        for start in range(self.count):
            total, most, is_within = 0, -9, has_truth and (start == 0 or self.is_cut[start - 1])
            for end in range(start + 1, min(start + MOST_STRIPS, self.count) + 1):
                if end > start + 1:
                    total, most = total + max(<double>self.odds[end - 2], 0), max(most, <double>self.odds[end - 2])
                    is_within = is_within and not self.is_cut[end - 2]
                is_true = is_within and (end == self.count or self.is_cut[end - 1])
                if total < 1.5 * MOST_ODDS or is_true:
                    self.starts.push_back(start)
                    self.ends.push_back(end)
                    self.truth.push_back(is_true)
                    passed.push_back(total)
                    best.push_back(most)
        self.features = Features(self.starts.size())
        for at in range(self.features.count):
            self.features.begin(at)
            self.features.put("strips", self.ends[at] - self.starts[at] - 1)
            self.features.put("passed", passed[at])
            self.features.put("best_passed", best[at])
        for at in range(self.count + 1):
            if at == 0 or at == self.count or self.is_peak(at):
                self.likely.push_back(at)
        return 0

    cdef bint is_peak(self, int edge) noexcept:
        cdef int step, other
        for step in range(-1, 2, 2):
            other = edge + step
            while 0 < other < self.count and self.edges[edge] - 1 <= self.edges[other] <= self.edges[edge] + 1:
                if self.odds[other - 1] > self.odds[edge - 1]:
                    return False
                other += step
        return self.odds[edge - 1] > -1

    cdef vector[double] totals(self, const float* values) except *:
        """Over the lines before each edge. Without values, their number."""
        cdef vector[double] found = vector[double](self.count + 1, 0)
        cdef int at
        for at in range(<int>self.strips.size()):
            found[self.strips[at] + 1] += 1 if values == NULL else values[at]
        for at in range(self.count):
            found[at + 1] += found[at]
        return found

    cdef vector[double] between_likely(self, vector[double]& totals) except *:
        cdef vector[double] found
        cdef size_t at
        for at in range(1, self.likely.size()):
            found.push_back(totals[self.likely[at]] - totals[self.likely[at - 1]])
        return found

    cdef int measure(self, Features own, vector[Linked]& across) except -1:
        cdef Features found = self.features
        cdef vector[double] lines = self.totals(NULL), steps = self.between_likely(self.edges), totals
        cdef vector[double] apart = self.parted_links(across)
        cdef double usual_size = max(median(steps, 0), 0.1), usual_lines = max(median(self.between_likely(lines), 0), 0.1)
        cdef double size, held
        cdef int at, start, end
        for at in range(<int>steps.size()):
            steps[at] = max(<double>steps[at], 0.1)
        found.fill("spread", relative_spread(steps))
        steps.insert(steps.begin(), 99)
        steps.push_back(99)
        for at in range(found.count):
            start, end = self.starts[at], self.ends[at]
            size, held = self.edges[end] - self.edges[start], lines[end] - lines[start]
            found.begin(at)
            found.put("size", size)
            found.put("size_over_usual", size / usual_size)
            found.put("lines", held)
            found.put("lines_over_usual", held / usual_lines)
            found.put("size_over_previous", size / steps[count_less(self.likely, start)])
            found.put("size_over_following", size / steps[count_less(self.likely, end + 1)])
            found.put("apart", apart[at])
            found.put("apart_a_line", apart[at] / max(held, 1))
        for name in "digits", "bold", "same_level", "covering", "width":
            totals = self.totals(own.get(name))
            for at in range(found.count):
                start, end = self.starts[at], self.ends[at]
                found.begin(at)
                found.put_as("mean_", name, (totals[end] - totals[start]) / max(lines[end] - lines[start], 1))
        return self.measure_cells(own.get("column")) if "column" in own.numbers else 0

    cdef vector[double] parted_links(self, vector[Linked]& links) except *:
        """For each band: the summed chances that the links within it should be cut."""
        cdef vector[double] by_end = vector[double](self.count * MOST_STRIPS, 0), found  # of links up to each length
        cdef int at, first, last
        cdef Linked link
        for link in links:
            first, last = self.strips[link.one], self.strips[link.two]
            first, last = min(first, last), max(first, last)
            if last - first < MOST_STRIPS:
                by_end[last * MOST_STRIPS + last - first] += chance_of(-link.odds)
        for at in range(<int>by_end.size()):
            if at % MOST_STRIPS:
                by_end[at] += by_end[at - 1]
        found.assign(self.starts.size(), 0)
        for at in range(<int>found.size()):
            for last in range(self.starts[at], self.ends[at]):
                found[at] += by_end[last * MOST_STRIPS + last - self.starts[at]]
        return found

    cdef int measure_cells(self, const float* columns) except -1:
        """Of rows, which the columns part into cells."""
        cdef int width = 1, at, column, lines, cells, deepest, own
        for at in range(<int>self.strips.size()):
            width = min(max(width, <int>columns[at] + 1), <int>MOST_COLUMNS)
        cdef vector[int] held = vector[int]((self.count + 1) * width, 0)  # before each edge, by column
        for at in range(<int>self.strips.size()):
            held[(self.strips[at] + 1) * width + <int>columns[at] % width] += 1
        for at in range(width, <int>held.size()):
            held[at] += held[at - width]
        cdef vector[int] uses = vector[int](width, 0)  # how many of the likely rows fill each column
        cdef double all_uses = 0, filled
        for at in range(1, <int>self.likely.size()):
            for column in range(width):
                own = held[self.likely[at] * width + column] > held[self.likely[at - 1] * width + column]
                uses[column] += own
                all_uses += own
        for at in range(self.features.count):
            filled = lines = cells = deepest = 0
            for column in range(width):
                own = held[self.ends[at] * width + column] - held[self.starts[at] * width + column]
                lines, deepest = lines + own, max(deepest, own)
                if own:
                    filled, cells = filled + uses[column], cells + 1
            self.features.begin(at)
            self.features.put("filled", filled / all_uses)
            self.features.put("in_first", held[self.ends[at] * width] - held[self.starts[at] * width])
            self.features.put("deepest", deepest)
            self.features.put("lines_a_cell", <double>lines / max(cells, 1))
        return 0


cdef vector[Linked] linked(links, int count) except *:
    cdef vector[float] odds = floats(links.odds)
    cdef vector[int] ones = ints(links.one, odds.size()), twos = ints(links.two, odds.size())
    cdef vector[Linked] found
    cdef size_t at
    for at in range(odds.size()):
        if not (0 <= ones[at] < count and 0 <= twos[at] < count):
            raise ValueError("a link names a line that is not there")
        found.push_back(Linked(ones[at], twos[at], odds[at]))
    return found


cdef inline int count_less(vector[int]& ascending, int value) noexcept:
    return lower_bound(ascending.begin(), ascending.end(), value) - ascending.begin()


cdef double relative_spread(vector[double]& values) noexcept:
    cdef double mean = 0, squares = 0, value
    for value in values:
        mean += value
    mean /= values.size()
    for value in values:
        squares += (value - mean) * (value - mean)
    return sqrt(squares / values.size()) / mean


def lattice_arrays(band_starts, band_ends):
    """The `sizes`, `offsets`, `first`, `second` and `relation` of a `Lattice`. There is a band, and they ascend."""
    cdef vector[int] starts = ints(band_starts), ends = ints(band_ends, starts.size())
    cdef int bands = starts.size(), count = 0, at
    for at in range(bands):
        if not 0 <= starts[at] < ends[at]:
            raise ValueError("a band is empty")
        count = max(count, <int>ends[at])
    result = (np.empty(count + 2, np.int32), np.zeros(count + 3, np.int32), np.zeros(bands, np.int32),
              np.empty(bands, np.int32), np.full(bands, ABOVE, np.uint8))
    cdef int* sizes = <int*>data_of(result[0])
    cdef int* offsets = <int*>data_of(result[1])
    cdef int* tails = <int*>data_of(result[3])
    for at in range(bands):
        offsets[count + 2 - starts[at]] += 1
        tails[bands - 1 - at] = 1 + count - ends[at]
    for at in range(count + 2):
        sizes[at] = max(at, 1)
        offsets[at + 1] += offsets[at]
    return result
