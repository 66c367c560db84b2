"""Measures pairs of neighbours in a table: of words that may share a cell, and of lines that may share a band."""

cimport cython
from libc.math cimport fabs
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from docgram_ext.tasks.table_features cimport FAR, Features, joined
from docgram_ext.tasks.table_geometry cimport (
    LEFT, RIGHT, X, Y, Around, Link, Rules, Spread, centre, cores, count_near, facing, group_means, group_quantiles,
    high, hull_of, links_of, low, median, neighbours, overlap, spread_of,
)
from docgram_ext.tasks.table_words cimport LOWER, RULE, SHADE, WordArrays
from docgram_ext.vectors cimport Rect, height, index_array, ints, width

cdef tuple OF_OTHER_GAPS = tuple(
    "gap rules free covered_middle one.digits two.digits two.first one.last one.characters".split()
)
cdef tuple OF_COLUMN_OF_GAPS = ("gap", "rules", "one.digits", "two.digits")
cdef float WIDE = 0.7  # in heights of the text: a gap that is no word space


def word_gaps(WordArrays words not None):
    """The words that are each other's neighbours in a row: one, two, and the features of the gap between."""
    cdef Around near = facing(cores(words.rects), words.rects, X)
    cdef vector[int] ones, twos
    cdef int at
    for at in range(words.count):
        if near[1][at] >= 0 and near[0][near[1][at]] == at:
            ones.push_back(at)
            twos.push_back(near[1][at])
    cdef Features found = Features(ones.size())
    found.gather(words.features(), None, "one.", ones)
    found.gather(words.features(), None, "two.", twos)
    measure_gaps(found, words, ones, twos)
    add_other_gaps(found, words, ones, twos)
    compare_with_usual_gaps(found, words, ones, twos)
    return index_array(ones), index_array(twos), found


cdef int measure_gaps(Features found, WordArrays words, vector[int]& ones, vector[int]& twos) except -1:
    cdef Rules rules = words.rules(RULE, X), shades = words.rules(SHADE, X)
    cdef Spread spread = spread_of(words.rects, X)
    cdef double lines = max(words.count - found.count, 1)
    cdef double free[2]
    cdef vector[Rect] channels
    cdef Rect one, two
    cdef float middle
    cdef int at, side
    for at in range(found.count):
        one, middle = words.rects[ones[at]], (words.rects[ones[at]].right + words.rects[twos[at]].left) / 2
        channels.push_back(Rect(middle - <float>0.05, one.top, middle + <float>0.05, one.bottom))
    cdef Around ends = facing(channels, words.rects, Y)
    for at in range(found.count):
        one, two = words.rects[ones[at]], words.rects[twos[at]]
        middle = (one.right + two.left) / 2
        for side in range(2):
            free[side] = centre(words.rects[ends[side][at]], Y) if ends[side][at] >= 0 else 1e4
            free[side] = min(fabs(free[side] - centre(one, Y)), <double>FAR)
        found.begin(at)
        words.put_offsets(found, one, two, X, rules, shades)
        found.put("covered_middle", spread.covering(middle) / lines)
        found.put("covered_start", spread.covering(one.right + <float>0.1) / lines)
        found.put("covered_end", spread.covering(two.left - <float>0.1) / lines)
        found.put("one_aligned0", (count_near(spread.lows, one.left, 0.12) - 1) / lines)
        found.put("one_aligned2", (count_near(spread.highs, one.right, 0.12) - 1) / lines)
        found.put("two_aligned0", (count_near(spread.lows, two.left, 0.12) - 1) / lines)
        found.put("two_aligned2", (count_near(spread.highs, two.right, 0.12) - 1) / lines)
        found.put("free_above", free[0])
        found.put("free_below", free[1])
        found.put("free", free[0] + free[1])
        found.put("gap_in_height", (two.left - one.right) / max(height(one), height(two), <float>0.3))
        found.put("from_top", centre(one, Y))
        found.put("from_left", middle)
    found.fill("lines", lines)
    return found.fill("is_straight", words.is_straight)


cdef int add_other_gaps(Features found, WordArrays words, vector[int]& ones, vector[int]& twos) except -1:
    cdef vector[int] ending = vector[int](words.count, -1), beginning = ending, before, after
    cdef vector[Rect] spaces
    cdef Rect one, two
    cdef float middle
    cdef int at
    for at in range(found.count):
        one, two = words.rects[ones[at]], words.rects[twos[at]]
        middle, ending[twos[at]], beginning[ones[at]] = (one.right + two.left) / 2, at, at
        spaces.push_back(Rect(min(one.right, middle - <float>0.1), one.top, max(two.left, middle + <float>0.1), one.bottom))
    for at in range(found.count):
        before.push_back(ending[ones[at]])
        after.push_back(beginning[twos[at]])
    cdef Around upright = facing(spaces, spaces, Y)
    found.gather(found, OF_OTHER_GAPS, "before.", before)
    found.gather(found, OF_OTHER_GAPS, "after.", after)
    found.gather(found, OF_OTHER_GAPS, "above.", upright[0])
    found.gather(found, OF_OTHER_GAPS, "below.", upright[1])
    found.follow(found, OF_COLUMN_OF_GAPS, "above6.", upright[0], 6)
    return found.follow(found, OF_COLUMN_OF_GAPS, "below6.", upright[1], 6)


cdef int compare_with_usual_gaps(Features found, WordArrays words, vector[int]& ones, vector[int]& twos) except -1:
    cdef float* gaps = found.get("gap")
    cdef float* ruled = found.get("rules")
    cdef float* before = found.get("before.gap")
    cdef float* after = found.get("after.gap")
    cdef vector[double] spaces, wide, levels
    cdef int at, parted = 0
    for at in range(found.count):
        levels.push_back(centre(words.rects[ones[at]], Y))
        if gaps[at] < 1 and words.spellings[twos[at]].first == LOWER:
            spaces.push_back(gaps[at])
        if gaps[at] > WIDE:
            wide.push_back(gaps[at])
            parted += ruled[at] > 0.5
    cdef float space = median(spaces, 0.3), wide_gap = median(wide, 1), level = median(levels, 0)
    cdef Rules rules = words.rules(RULE, X)
    cdef Rect one, two
    for at in range(found.count):
        one, two = words.rects[ones[at]], words.rects[twos[at]]
        one.top = one.bottom = two.top = two.bottom = level
        found.begin(at)
        found.put("gap_over_before", gaps[at] - before[at])
        found.put("gap_over_after", gaps[at] - after[at])
        found.put("gap_over_space", gaps[at] - space)
        found.put("gap_over_wide", gaps[at] / wide_gap)
        found.put("rules_elsewhere", rules.between(one, two))
    return found.fill("ruled_share", <double>parted / max(<int>wide.size(), 1))


@cython.final
cdef class LineMeasures:
    """The `features` of a table's lines, in their `columns` once those are known, and of their pairs."""

    cdef readonly Features features
    cdef WordArrays lines
    cdef Around around
    cdef bint has_columns

    def __init__(self, WordArrays lines not None, columns=None):
        cdef vector[int] numbers
        cdef int count = 0, number
        self.lines, self.features, self.has_columns = lines, Features(lines.count), columns is not None
        if self.has_columns:
            numbers = ints(columns, lines.count)
            for number in numbers:
                count = max(count, number + 1)
            self.around = neighbours(widened(lines.rects, numbers, count))
        else:
            self.around = neighbours(lines.rects)
        self.features.copy(lines.features())
        self.features.copy(placement(lines))
        lines.add_spacing(self.features, self.around)
        self.features.follow(self.features, ("digits", "up_gap", "down_gap"), "left4.", self.around[LEFT], 4)
        self.features.follow(self.features, ("digits", "up_gap", "down_gap"), "right4.", self.around[RIGHT], 4)
        if self.has_columns:
            add_columns(self.features, lines, numbers, count)
            add_rows(self.features, lines, numbers, count)

    def pairs(self, int axis):
        """The neighbours on `axis`: one, two, and their features."""
        cdef vector[int] ones, twos
        cdef Link link
        for link in links_of(self.around.at(2 * axis), self.around.at(2 * axis + 1)):
            ones.push_back(link.one)
            twos.push_back(link.two)
        cdef Features found = Features(ones.size()), own = self.features
        found.gather(own, None, "one.", ones)
        found.gather(own, None, "two.", twos)
        measure_pairs(found, self.lines, ones, twos, axis)
        for name in "height", "bold", "digits", "width", "same_level":
            add_differences(found.add(joined(name, "_change")), own.get(name), twos, own.get(name), ones)
        if self.has_columns:
            add_differences(found.add("column_change"), own.get("column"), twos, own.get("column"), ones)
            add_differences(found.add("room"), own.get("slack"), ones, own.get("word_width"), twos)
        return index_array(ones), index_array(twos), found


cdef void add_differences(float* column, float* values, vector[int]& examples, float* less, vector[int]& others) noexcept:
    cdef size_t at
    for at in range(examples.size()):
        column[at] = values[examples[at]] - less[others[at]]


cdef vector[Rect] widened(vector[Rect]& boxes, vector[int]& columns, int count) except *:
    """So that the lines of one column face each other, however they are aligned."""
    cdef vector[Rect] found = boxes
    cdef vector[float] centres
    cdef size_t at
    for at in range(boxes.size()):
        centres.push_back(centre(boxes[at], X))
    cdef vector[double] middles = group_quantiles(columns, centres.data(), count, 0.5)
    for at in range(boxes.size()):
        found[at].left = min(boxes[at].left, middles.at(columns[at]) - 0.3)
        found[at].right = max(boxes[at].right, middles[columns[at]] + 0.3)
    return found


cdef Features placement(WordArrays lines):
    """Among all lines, rules and shades. Columns and rows share it."""
    if lines.placed is not None:
        return lines.placed
    cdef Features found = Features(lines.count)
    cdef Spread across = spread_of(lines.rects, X), down = spread_of(lines.rects, Y)
    cdef Rect hull = hull_of(lines.rects), box
    cdef vector[int] covering, beside
    cdef double most = 1, most_beside = 1
    cdef int at
    for box in lines.rects:
        covering.push_back(across.covering(centre(box, X)))
        beside.push_back(count_near(down.centres, centre(box, Y), 0.25))
        most, most_beside = max(most, <double>covering.back()), max(most_beside, <double>beside.back())
    for at in range(lines.count):
        box = lines.rects[at]
        found.begin(at)
        found.put("from_left", box.left)
        found.put("from_top", box.top)
        found.put("from_right", hull.right - box.right)
        found.put("from_bottom", hull.bottom - box.bottom)
        found.put("same_left", count_near(across.lows, box.left, 0.15) / most)
        found.put("same_right", count_near(across.highs, box.right, 0.15) / most)
        found.put("same_middle", count_near(across.centres, centre(box, X), 0.3) / most)
        found.put("covering", covering[at] / most)
        found.put("covering_left", across.covering(box.left - <float>0.3) / most)
        found.put("covering_right", across.covering(box.right + <float>0.3) / most)
        found.put("same_level", beside[at] / most_beside)
    lines.add_framing(found, False)
    lines.placed = found
    return found


cdef int add_columns(Features found, WordArrays lines, vector[int]& columns, int count) except -1:
    """Each line against the others of its column."""
    cdef float* up = found.get("up_gap")
    cdef float* words = found.get("words")
    cdef vector[float] gaps, starts, ends, lower
    cdef vector[double] all_gaps
    cdef vector[int] sizes = vector[int](count, 0)
    cdef int at, column, largest = 0
    for at in range(lines.count):
        gaps.push_back(min(up[at], 9))
        starts.push_back(lines.rects[at].left)
        ends.push_back(lines.rects[at].right)
        lower.push_back(lines.spellings[at].first == LOWER)
        sizes[columns[at]] += 1
        largest = max(largest, <int>sizes[columns[at]])
    all_gaps.assign(gaps.begin(), gaps.end())
    cdef vector[double] left = group_quantiles(columns, starts.data(), count, 0.1)
    cdef vector[double] right = group_quantiles(columns, ends.data(), count, 0.9)
    cdef vector[double] least = group_quantiles(columns, gaps.data(), count, 0.15)
    cdef vector[double] usual = group_quantiles(columns, gaps.data(), count, 0.5)
    cdef vector[double] most = group_quantiles(columns, gaps.data(), count, 0.85)
    cdef vector[double] digit_shares = group_means(columns, found.get("digits"), count)
    cdef vector[double] lower_shares = group_means(columns, lower.data(), count)
    cdef vector[double] lengths = group_means(columns, words, count)
    cdef double of_table = median(all_gaps, 0)
    for at in range(lines.count):
        column = columns[at]
        found.begin(at)
        found.put("column", column)
        found.put("columns_after", count - 1 - column)
        found.put("column_size", <double>sizes[column] / largest)
        found.put("column_width", right[column] - left[column])
        found.put("slack", right[column] - left[column] - width(lines.rects[at]))
        found.put("indent", starts[at] - left[column])
        found.put("word_width", width(lines.rects[at]) / words[at])
        found.put("column_digits", digit_shares[column])
        found.put("column_lower", lower_shares[column])
        found.put("column_words", lengths[column])
        found.put("gap_over_least", gaps[at] - least[column])
        found.put("gap_over_usual", gaps[at] - usual[column])
        found.put("gap_over_most", gaps[at] - most[column])
        found.put("gap_over_table", gaps[at] - of_table)
    return 0


cdef int add_rows(Features found, WordArrays lines, vector[int]& columns, int count) except -1:
    """What lies beside each line, and how much of the table's text lies just above it and just below."""
    cdef float* digits = found.get("digits")
    cdef vector[float] levels, first, last, numbers
    cdef float level
    cdef int at
    for at in range(lines.count):
        level = centre(lines.rects[at], Y)
        levels.push_back(level)
        if columns[at] == 0:
            first.push_back(level)
        if columns[at] == count - 1:
            last.push_back(level)
        if digits[at] > 0.5:
            numbers.push_back(level)
    sort(levels.begin(), levels.end())
    sort(first.begin(), first.end())
    sort(last.begin(), last.end())
    sort(numbers.begin(), numbers.end())
    for at in range(lines.count):
        level = centre(lines.rects[at], Y)
        found.begin(at)
        found.put("first_beside", count_near(first, level, 0.35))
        found.put("last_beside", count_near(last, level, 0.35))
        found.put("numbers_beside", count_near(numbers, level, 0.35))
        found.put("text_above0.5", <double>count_near(levels, level - 0.75, 0.25) / count)
        found.put("text_below0.5", <double>count_near(levels, level + 0.75, 0.25) / count)
        found.put("text_above1.0", <double>count_near(levels, level - 1, 0.5) / count)
        found.put("text_below1.0", <double>count_near(levels, level + 1, 0.5) / count)
    return 0


cdef int measure_pairs(Features found, WordArrays lines, vector[int]& ones, vector[int]& twos, int axis) except -1:
    cdef Rules rules = lines.rules(RULE, axis), shades = lines.rules(SHADE, axis)
    cdef Spread spread = spread_of(lines.rects, axis), inner = spread_of(cores(lines.rects), Y) if axis else spread
    cdef vector[double] pitches
    cdef int at, across = 1 - axis, parted = 0
    cdef double most = 1
    cdef float middle
    cdef Rect one, two
    for middle in spread.centres:
        most = max(most, <double>spread.covering(middle))
    for at in range(found.count):
        pitches.push_back(centre(lines.rects[twos[at]], axis) - centre(lines.rects[ones[at]], axis))
    cdef float usual = max(median(pitches, 0), 0.1)
    for at in range(found.count):
        one, two = lines.rects[ones[at]], lines.rects[twos[at]]
        middle = (high(one, axis) + low(two, axis)) / 2
        found.begin(at)
        lines.put_offsets(found, one, two, axis, rules, shades)
        found.put("pitch", pitches[at])
        found.put("pitch_over_usual", pitches[at] / usual)
        found.put("one_shared", overlap(one, two, across) / max(high(one, across) - low(one, across), <float>0.1))
        found.put("two_shared", overlap(one, two, across) / max(high(two, across) - low(two, across), <float>0.1))
        found.put("covered", inner.covering(middle) / most)
        found.put("near0.5", count_near(spread.centres, middle, 0.5) / most)
        found.put("near1.0", count_near(spread.centres, middle, 1) / most)
        found.put("near2.0", count_near(spread.centres, middle, 2) / most)
    cdef float* ruled = found.get("rules")
    for at in range(found.count):
        parted += ruled[at] > 0.5
    found.fill("ruled_share", <double>parted / max(found.count, 1))
    found.fill("most", most)
    return found.fill("is_straight", lines.is_straight)
