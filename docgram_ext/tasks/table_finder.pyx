"""What the finder of tables measures: a page's phrases, the links between the likely ones, and their groups."""

cimport cython
from libc.math cimport fabs
from libcpp.map cimport map as ordered_map
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.tasks.table_features cimport ABSENT, FAR, Features
from docgram_ext.tasks.table_geometry cimport (
    DOWN, LEFT, RIGHT, UP, X, Y, Around, Link, Rules, Spread, centre, chance_of, connected, count_near, facing,
    group_hulls, group_means, high, hull_of, links_of, low, neighbours, spread_of,
)
from docgram_ext.tasks.table_words cimport DIGITS, LEADERS, LETTERS, RULE, SHADE, Spelling, WordArrays
from docgram_ext.vectors cimport Rect, floats, has_centre_in, height, index_array, ints, ranked, unite, width

cdef double PHRASE_GAP = 0.85, NUMBER_GAP = 0.4  # in heights: the widest gap in a phrase, and between two of its numbers
cdef float SURE_LINK = 4
cdef float ASKEW = 6  # in heights: how far aside a neighbour may lie, where none is in line

cdef tuple OF_NEIGHBOURS = tuple("width height characters digits bold first last cue leaders beside up_gap down_gap".split())
cdef tuple OF_LINKED = tuple("""odds width height digits bold beside left_gap right_gap up_gap down_gap left8.count
    right8.count up4.digits down4.digits up4.beside down4.beside up_rule down_rule left_rule right_rule y_rules_unlike
    up_rule_before up_rule_beyond down_rule_before down_rule_beyond up_rule.twin_above up_rule.twin_below
    down_rule.twin_above down_rule.twin_below up_shade_beyond up_shade_before up.cue down.cue
    from_left from_right""".split())
cdef tuple OF_GROUPS = tuple(
    "odds width height words digits letters maths italic fixed leaders beside aligned ruled first is_straight".split()
)
cdef tuple FACED = ("rule00", "rule01", "rule10", "rule11", "shade00", "shade01", "shade10", "shade11")

ctypedef pair[double, pair[int, int]] Merger  # the summed odds, and two groups, negated


@cython.final
cdef class Phrases:
    """They only make the page small: the cells are made from the words again.

    `features` begins with enough to pass over most pages without a table. Each further step adds to it.
    """

    cdef readonly Features features
    cdef WordArrays phrases
    cdef vector[int] owners, firsts  # the phrase of each word, and the first word of each phrase
    cdef Around around
    cdef Around faced  # the nearest rules and edges of shades, as FACED
    cdef vector[int] members  # those that are likely in a table
    cdef vector[Link] links  # between members
    cdef vector[int] groups  # of each phrase, or -1

    def __init__(self, WordArrays words not None):
        self.owners = phrases_of(words)
        self.phrases = words.merge(self.owners, self.firsts)
        self.around = neighbours(self.phrases.rects)
        self.features = Features(self.phrases.count)
        self.glance()

    @property
    def first_words(self):
        return index_array(self.firsts)

    cdef int follow(self, names, int axis, int steps, str before, str after) except -1:
        self.features.follow(self.features, names, before, self.around[2 * axis], steps)
        return self.features.follow(self.features, names, after, self.around[2 * axis + 1], steps)

    cdef int gather(self, names) except -1:
        cdef int side
        for side, prefix in enumerate(("left.", "right.", "up.", "down.")):
            self.features.gather(self.features, names, prefix, self.around[side])
        return 0

    cdef int glance(self) except -1:
        cdef Features found = self.features
        cdef int at
        found.copy(self.phrases.features())
        self.phrases.add_spacing(found, self.around)
        cdef float* up = found.get("up_misalignment")
        cdef float* down = found.get("down_misalignment")
        cdef float* up_ruled = found.get("up_ruled")
        cdef float* down_ruled = found.get("down_ruled")
        cdef float* left = found.get("left_gap")
        cdef float* right = found.get("right_gap")
        for at in range(found.count):
            found.begin(at)
            found.put("aligned", 0.5 * (up[at] < <float>0.1) + 0.5 * (down[at] < <float>0.1))
            found.put("ruled", min(up_ruled[at], 1) + min(down_ruled[at], 1))
            found.put("free", min(left[at], right[at], 9))
        self.follow(("width", "digits", "maths", "aligned"), X, 8, "left8.", "right8.")
        left, right = found.get("left8.count"), found.get("right8.count")
        for at in range(found.count):
            found.begin(at)
            found.put("beside", left[at] + right[at])
        self.follow(("width", "digits", "maths", "first", "beside", "free", "aligned", "ruled"), Y, 4, "up4.", "down4.")
        return found.fill("is_straight", self.phrases.is_straight)

    def look_closer(self):
        cdef Features found = self.features
        cdef vector[Rect] boxes = self.phrases.rects, pictures = self.phrases.pictures
        cdef Around beside = facing(boxes, pictures, X), upright = facing(boxes, pictures, Y), near
        cdef Spread across = spread_of(boxes, X), down = spread_of(boxes, Y)
        cdef Rect hull = hull_of(boxes), box
        cdef int at
        self.phrases.add_framing(found, True)
        self.gather(OF_NEIGHBOURS)
        self.follow(("cue", "height", "bold", "ruled", "up_gap", "down_gap"), X, 8, "left8.", "right8.")
        self.follow(("width", "words", "beside", "leaders", "ruled"), Y, 12, "up12.", "down12.")
        for at in range(found.count):
            box = boxes[at]
            found.begin(at)
            found.put("x_picture", distance_to(pictures, beside[0][at], beside[1][at], box, X))
            found.put("y_picture", distance_to(pictures, upright[0][at], upright[1][at], box, Y))
            found.put("from_left", box.left - hull.left)
            found.put("from_right", hull.right - box.right)
            found.put("from_top", box.top - hull.top)
            found.put("from_bottom", hull.bottom - box.bottom)
            found.put("same_left", <double>count_near(across.lows, box.left, 0.1) / found.count)
            found.put("same_level", count_near(down.highs, box.bottom, 0.3))
        self.faced.clear()
        for at in range(4):
            near = facing(boxes, self.phrases.rules(at // 2, at % 2).rects, at % 2)
            self.faced.insert(self.faced.end(), near.begin(), near.end())

    cdef vector[float] take_odds(self, answer) except *:
        cdef vector[float] odds = floats(answer, self.features.count)
        cdef int at
        for at in range(self.features.count):
            self.features.begin(at)
            self.features.put("odds", odds[at])
            self.features.put("chance", chance_of(odds[at]))
        return odds

    def add_context(self, answer):
        """What the last look, with these odds, made of the phrases around each."""
        cdef Features found = self.features
        cdef vector[float] odds = self.take_odds(answer)
        cdef int at, side
        self.gather(("odds",))
        self.follow(("chance",), X, 8, "left8.", "right8.")
        cdef float* chances = found.get("chance")
        cdef float* left = found.get("left8.chance")
        cdef float* right = found.get("right8.chance")
        cdef float* lefts = found.get("left8.count")
        cdef float* rights = found.get("right8.count")
        cdef float total
        cdef vector[Rect] likely
        for at in range(found.count):
            total = chances[at] + left[at] * lefts[at] + right[at] * rights[at]
            found.begin(at)
            found.put("row_sum", total)
            found.put("row_chance", total / (1 + lefts[at] + rights[at]))
            if odds[at] > 0:
                likely.push_back(self.phrases.rects[at])
        of_row = ("chance", "row_chance", "row_sum")
        self.follow(of_row, Y, 1, "up1.", "down1.")
        self.follow(of_row, Y, 3, "up3.", "down3.")
        self.follow(of_row, Y, 10, "up10.", "down10.")
        # A heading in a table, or a cell among empty ones, has the table's phrases near it but not in line.
        cdef Around near = askew(self.phrases.rects, likely, 12)
        cdef double level
        for at in range(found.count):
            found.begin(at)
            for side in range(2):
                level = centre(likely[near[side][at]], Y) if near[side][at] >= 0 else 1e4
                found.put("table_below" if side else "table_above", min(fabs(level - centre(self.phrases.rects[at], Y)), 50))
        cdef vector[double] means
        for side in range(<int>self.faced.size()):
            means = group_means(self.faced[side], chances, self.phrases.rules(side // 4, side // 2 % 2).rects.size())
            means.insert(means.begin(), -1)
            for at in range(found.count):
                found.begin(at)
                found.put_as(<str>FACED[side], ".chance", means[self.faced[side][at] + 1])

    def link(self, answer, likely):
        """The neighbours among the `likely` phrases, given the last odds of all: one, two, and their features."""
        self.take_odds(answer)
        self.members = ints(likely)
        cdef vector[Rect] boxes
        cdef int at, axis, side
        for at in self.members:
            boxes.push_back(self.phrases.rects.at(at))
        # A centred heading may stand over none of the cells in its column.
        cdef Around around = neighbours(boxes), aside = askew(boxes, boxes, ASKEW)
        for side in range(2):
            for at in range(<int>boxes.size()):
                if around[UP + side][at] < 0:
                    around[UP + side][at] = aside[side][at]
        cdef vector[Link] upright = links_of(around[UP], around[DOWN])
        self.links = links_of(around[LEFT], around[RIGHT])
        cdef int level = self.links.size()
        self.links.insert(self.links.end(), upright.begin(), upright.end())
        cdef Features found = Features(self.links.size())
        cdef vector[int] ones, twos
        cdef Spread spread
        cdef Rules rules, shades
        cdef Rect one, two
        for axis in range(2):
            spread = spread_of(self.phrases.rects, axis)
            rules, shades = self.phrases.rules(RULE, axis), self.phrases.rules(SHADE, axis)
            for at in range(level if axis else 0, found.count if axis else level):
                ones.push_back(self.members[self.links[at].one])
                twos.push_back(self.members[self.links[at].two])
                one, two = boxes[self.links[at].one], boxes[self.links[at].two]
                found.begin(at)
                self.phrases.put_offsets(found, one, two, axis, rules, shades)
                found.put("crossed", <double>spread.covering((high(one, axis) + low(two, axis)) / 2) / self.phrases.count)
                found.put("axis", axis)
        found.gather(self.features, OF_LINKED, "one.", ones)
        found.gather(self.features, OF_LINKED, "two.", twos)
        self.compare_linked(found, ones, twos, level)
        return index_array(ones), index_array(twos), found

    cdef int compare_linked(self, Features found, vector[int]& ones, vector[int]& twos, int level) except -1:
        """The first `level` links lie in a row."""
        cdef Features own = self.features
        cdef float* values
        cdef int at, one, two
        for name in "height", "beside", "up_rule", "down_rule", "up_gap", "down_gap":
            values = own.get(name)
            for at in range(found.count):
                found.begin(at)
                found.put_as(name, "_change", values[twos[at]] - values[ones[at]])
        cdef float* gaps = found.get("gap")
        cdef float* heights = own.get("height")
        cdef float* right = own.get("right_gap")
        cdef float* up = own.get("up_gap")
        cdef float* up_before = own.get("up_rule_before")
        cdef float* up_beyond = own.get("up_rule_beyond")
        cdef float* down = own.get("down_gap")
        cdef float* before = own.get("down_rule_before")
        cdef float* beyond = own.get("down_rule_beyond")
        cdef Rect* boxes = self.phrases.rects.data()
        for at in range(found.count):
            one, two = ones[at], twos[at]
            found.begin(at)
            found.put("rule_shift_before", fabs((boxes[one].left - before[one]) - (boxes[two].left - up_before[two])))
            found.put("rule_shift_beyond", fabs((boxes[one].right + beyond[one]) - (boxes[two].right + up_beyond[two])))
            found.put("gap_over_above", gaps[at] / heights[one] - up[one])
            found.put("gap_over_below", gaps[at] / heights[two] - down[two])
            found.put("skipped", gaps[at] / heights[one] - (right[one] if at < level else down[one]))
        return 0

    def group(self, link_odds, int fewest):
        """The group of each phrase or -1, and the features of the groups."""
        cdef vector[int] clustered = clusters(self.members.size(), self.links, floats(link_odds, self.links.size()))
        cdef int count = self.fill_hulls(clustered, fewest), at
        cdef Features found = Features(count), own = self.features, marks = Features(own.count)
        cdef float* unlike = own.get("y_rules_unlike")
        cdef float* ruled = own.get("left_ruled")
        cdef float* shifts = own.get("right_end_shift")
        cdef float* beside = own.get("x_picture")
        cdef float* upright = own.get("y_picture")
        for at in range(own.count):
            marks.begin(at)
            marks.put("framed", unlike[at] < 0.5)
            marks.put("barred", ruled[at] > 0.5)
            marks.put("pictured", min(beside[at], upright[at]) < 3)
            marks.put("level", fabs(shifts[at]) < <float>0.1)
        for name in (*OF_GROUPS, "chance"):
            add_means(found.add(name), self.groups, own.get(name), count)
        for name in marks.numbers:
            add_means(found.add(name), self.groups, marks.get(name), count)
        self.describe_hulls(found)
        return index_array(self.groups), found

    cdef int fill_hulls(self, vector[int]& clustered, int fewest) except -1:
        """Each group takes the phrases in its hull. One that reaches into a larger one's hull joins that."""
        cdef vector[Rect] boxes = self.phrases.rects, of_members
        cdef vector[double] sizes  # negated
        cdef int at, cluster, met, count = 0
        for at in range(<int>clustered.size()):
            of_members.push_back(boxes[self.members[at]])
            sizes.resize(max(<int>sizes.size(), clustered[at] + 1))
            sizes[clustered[at]] -= 1
        cdef vector[Rect] hulls = group_hulls(of_members, clustered, sizes.size())
        cdef vector[int] holders = vector[int](boxes.size(), -1), order = ranked(sizes)
        cdef Rect hull, grown
        for cluster in range(<int>order.size()):
            if sizes[order[cluster]] > -2:
                break
            hull = hulls[order[cluster]]
            while True:
                met = cluster
                for at in range(<int>boxes.size()):
                    if 0 <= holders[at] < met and has_centre_in(boxes[at], hull):
                        met = holders[at]
                if met == cluster:
                    break
                grown = Rect(1e9, 1e9, -1e9, -1e9)
                for at in range(<int>boxes.size()):
                    if holders[at] == met or has_centre_in(boxes[at], hull):
                        grown = unite(grown, boxes[at])
                    if holders[at] == met:
                        holders[at] = -1
                hull = grown
            for at in range(<int>boxes.size()):
                if has_centre_in(boxes[at], hull):
                    holders[at] = cluster
        # The groups that are large enough are numbered in their order.
        cdef vector[int] numbers = vector[int](order.size() + 1, 0)
        for at in holders:
            numbers[at + 1] += at >= 0
        for at in range(<int>numbers.size()):
            met = numbers[at] >= max(fewest, 1)
            numbers[at] = count if met else -1
            count += met
        self.groups.clear()
        for at in holders:
            self.groups.push_back(numbers[at + 1])
        return count

    cdef int describe_hulls(self, Features found) except -1:
        cdef vector[Rect] hulls = group_hulls(self.phrases.rects, self.groups, found.count), cued
        cdef vector[int] sizes = vector[int](found.count + 1, 0), cues
        cdef int at, side, other
        for at in range(self.phrases.count):
            sizes[self.groups[at] + 1] += 1
            if self.phrases.spellings[at].cue > 0:
                cued.push_back(self.phrases.rects[at])
                cues.push_back(self.phrases.spellings[at].cue)
        cdef Around near = facing(hulls, cued, Y)
        cdef float* widths = found.get("width")
        cdef float level, cue
        for at in range(found.count):
            found.begin(at)
            found.put("count", sizes[at + 1])
            found.put("across", width(hulls[at]))
            found.put("down", height(hulls[at]))
            found.put("filled", sizes[at + 1] * <double>widths[at] / max(width(hulls[at]) * height(hulls[at]), <float>0.1))
            for side in range(2):
                other, level, cue = near[side][at], ABSENT, ABSENT
                if other >= 0:
                    level, cue = centre(cued[other], Y), cues[other]
                name = "below." if side else "above."
                found.put_as(name, "cue", cue)
                found.put_as(name, "level", level - hulls[at].bottom if side else hulls[at].top - level)
        return 0

    def words_of(self, int group):
        cdef vector[int] found
        cdef int word
        for word in range(<int>self.owners.size()):
            if self.groups.at(self.owners[word]) == group:
                found.push_back(word)
        return index_array(found)


cdef vector[int] phrases_of(WordArrays words) except *:
    cdef vector[int] owners = vector[int](words.count, 0)
    cdef Rules rules = words.rules(RULE, X)
    cdef Spelling* first
    cdef Spelling* second
    cdef Rect one, two
    cdef double widest
    cdef int at
    for at in range(1, words.count):
        one, two, first, second = words.rects[at - 1], words.rects[at], &words.spellings[at - 1], &words.spellings[at]
        widest = PHRASE_GAP
        if first.counts[DIGITS] > first.counts[LETTERS] and second.counts[DIGITS] > second.counts[LETTERS]:
            widest = NUMBER_GAP
        owners[at] = owners[at - 1] + (
            first.line != second.line or first.counts[LEADERS] > 0
            or max(two.left - one.right, one.left - two.right) > widest * max(height(one), height(two))
            or rules.between(one, two) > 0.5
        )
    return owners


cdef float distance_to(vector[Rect]& pictures, int before, int after, Rect box, int axis) noexcept:
    """From the box's centre; negative within a picture."""
    cdef float distance = FAR
    if before >= 0:
        distance = min(distance, centre(box, axis) - high(pictures[before], axis))
    if after >= 0:
        distance = min(distance, low(pictures[after], axis) - centre(box, axis))
    return distance


cdef Around askew(vector[Rect]& boxes, vector[Rect]& targets, float reach) except *:
    """The nearest target on another row above each box, and below it, that lies at most so far aside."""
    cdef vector[Rect] raised, lowered
    cdef Rect box
    for box in boxes:
        raised.push_back(Rect(box.left - reach, box.top - 0.5, box.right + reach, box.bottom - 0.5))
        lowered.push_back(Rect(box.left - reach, box.top + 0.5, box.right + reach, box.bottom + 0.5))
    cdef Around found = facing(raised, targets, Y), below = facing(lowered, targets, Y)
    found[1].swap(below[1])
    return found


cdef int add_means(float* column, vector[int]& groups, const float* values, int count) except -1:
    cdef vector[double] means = group_means(groups, values, count)
    cdef int at
    for at in range(count):
        column[at] = means[at]
    return 0


cdef vector[int] clusters(int count, vector[Link]& links, const vector[float]& odds) except *:
    """Joins groups, the surest first, while the links between two speak for it in sum."""
    cdef vector[Link] joined
    cdef int at, one, two, other
    for at in range(<int>links.size()):
        if odds[at] > SURE_LINK:
            joined.push_back(links[at])
    cdef vector[int] seeds = connected(count, joined)
    cdef vector[ordered_map[int, double]] sums = vector[ordered_map[int, double]](count)
    for at in range(<int>links.size()):
        one, two = seeds[links[at].one], seeds[links[at].two]
        if one != two:
            sums[one][two] += odds[at]
            sums[two][one] += odds[at]
    cdef priority_queue[Merger] queue
    cdef pair[int, double] entry
    cdef double total
    for one in range(count):
        for entry in sums[one]:
            if one < entry.first and entry.second > 0:
                queue.push(Merger(entry.second, pair[int, int](-one, -entry.first)))
    joined.clear()
    while not queue.empty():
        total, one, two = queue.top().first, -queue.top().second.first, -queue.top().second.second
        queue.pop()
        if not sums[one].count(two) or sums[one][two] != total:
            continue
        if sums[one].size() <= sums[two].size():
            one, two = two, one
        joined.push_back(Link(one, two))
        for entry in sums[two]:
            other = entry.first
            sums[other].erase(two)
            if other != one:
                total = sums[one][other] + entry.second
                sums[one][other] = sums[other][one] = total
                if total > 0:
                    queue.push(Merger(total, pair[int, int](-one, -other)))
        sums[two].clear()
    cdef vector[int] groups = connected(count, joined)
    for at in range(count):
        seeds[at] = groups[seeds[at]]
    return seeds
