"""The measurements of a page's regions, and from them the prior costs and the features of regions and splits.

`docgram.tasks.layout.evidence` names the features.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, expf, fabsf, log1pf, logf, rintf, sqrt
from libcpp.algorithm cimport nth_element, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport Word, has, list_members
from docgram_ext.engine.forest cimport ABOVE, LEFT_OF
from docgram_ext.engine.rows cimport copy, pick

cdef enum:
    UP, DOWN
cdef enum:  # how many features each has
    PART = 15
    LINKS = 6
    STATISTICS = 5
    SPLIT = 18
cdef float UNLINKED_COST = 3  # of a line that no link joins to the rest of its region
cdef float SIDEWAYS_COST = 1  # before training, going right costs this much more than going down
cdef float AGAINST_DRAWING_COST = 1.5  # and so much more between columns that a PDF draws by turns, as side headings are
cdef float NO_LINK = -18, UNKNOWN = -9, TENTH = 0.1

cdef struct Region:
    float left, top, right, bottom
    int top_line, bottom_line
    int first_drawn, last_drawn  # ranks of lines, as a PDF draws them
    float rule_right, longest
    float lines, length, touching  # sums; the last of the costs of cutting its lines' links
    float bridged, weakest  # the sum and the largest of the costs of keeping the links inside it
    float severed, unlinked

cdef struct Link:
    int target  # a run
    float keeping, cutting


cdef inline float softplus(float x) noexcept nogil:
    return max(x, <float>0) + log1pf(expf(-fabsf(x)))


cdef inline float whole_cost(const Region* region) noexcept nogil:
    """What the first pass thinks of a region as a whole one, whatever its type."""
    return region.bridged + region.severed / 2 + UNLINKED_COST * region.unlinked


@cython.final
cdef class Columns:
    """Where some features of a line stand."""

    cdef vector[int] summarised, at_ends, at_cut
    cdef int rule_right, length, pitch_up, pitch_down

    def __init__(self, column, summarised, at_ends, at_cut):
        self.summarised, self.at_ends, self.at_cut = summarised, at_ends, at_cut
        self.rule_right, self.length = column["rule_right"], column["length"]
        self.pitch_up, self.pitch_down = column["pitch_up"], column["pitch_down"]


@cython.final
cdef class RegionMeasures:
    """`drawn` has each line's place in the order of drawing, or is empty."""

    cdef Columns columns
    cdef const float[:, ::1] features
    cdef const Py_ssize_t[:, :] near
    cdef const Py_ssize_t[::1] order
    cdef const int[::1] starts, offsets, first, second
    cdef const unsigned char[::1] relation
    cdef const Word[:, ::1] sets
    cdef Py_ssize_t kinds
    cdef bint is_drawn
    cdef vector[Region] regions
    cdef vector[float] types     # of each line, and zeros for none
    cdef vector[float] totals    # of each region: its lines' probabilities of each type, and then their costs
    cdef vector[float] leaving, arriving  # the best odds of a link from each line, and of one to it

    def __init__(self, Columns columns, lines, guess, runs, forest, vector[double] drawn):
        self.columns, self.features, self.near = columns, lines.features, lines.geometry.near
        self.order, self.starts, self.sets, self.offsets = runs.order, runs.starts, forest.sets, forest.offsets
        self.first, self.second, self.relation = forest.first, forest.second, forest.relation
        cdef const float[:, ::1] types = guess.types
        cdef const float[::1] odds = guess.odds
        cdef const double[:, :] rects = lines.geometry.rects
        cdef const Py_ssize_t[:, :] links = lines.links
        cdef const Py_ssize_t[::1] leaves = forest.leaf_boxes
        if types.shape[0] != self.order.shape[0] or odds.shape[0] != links.shape[1]:
            raise ValueError("the guess does not fit the lines")
        self.kinds, self.is_drawn = types.shape[1], <Py_ssize_t>drawn.size() == types.shape[0]
        with nogil:
            self.types.assign(&types[0, 0], &types[0, 0] + types.shape[0] * self.kinds)
            self.types.resize(self.types.size() + self.kinds, 0)
            self.regions.resize(self.sets.shape[0])
            self.totals.assign(self.sets.shape[0] * 2 * self.kinds, 0)
            self.measure_runs(leaves, rects, links, odds, drawn)
            self.unite(leaves.shape[0])
            self.measure_links(links, odds)

    cdef void measure_runs(self, const Py_ssize_t[::1] leaves, const double[:, :] rects, const Py_ssize_t[:, :] links,
                           const float[::1] odds, vector[double]& drawn) noexcept nogil:
        cdef int count = self.order.shape[0], leaf, at, line, kind
        cdef vector[double] touching = vector[double](count, 0), sums
        cdef vector[int] ranks = vector[int](count, 0)
        cdef vector[pair[double, int]] by_drawing
        cdef double length, touched
        cdef Region* own
        for kind in range(2):
            for at in range(links.shape[1]):
                touching[links[kind, at]] += softplus(odds[at])
        for at in range(count if self.is_drawn else 0):
            by_drawing.push_back(pair[double, int](drawn[at], at))
        sort(by_drawing.begin(), by_drawing.end())
        for at in range(<int>by_drawing.size()):
            ranks[by_drawing[at].second] = at
        for leaf in range(leaves.shape[0]):
            own, length, touched = &self.regions[leaf], 0, 0
            own[0] = Region(INFINITY, INFINITY, -INFINITY, -INFINITY, count, 0, count, 0, INFINITY, -INFINITY,
                            0, 0, 0, 0, 0, 0, 0)
            sums.assign(2 * self.kinds, 0)
            for at in range(self.starts[leaves[leaf]], self.starts[leaves[leaf] + 1]):
                line = self.order[at]
                own[0] = united(own[0], Region(
                    rects[line, 0], rects[line, 1], rects[line, 2], rects[line, 3], line, line, ranks[line], ranks[line],
                    self.features[line, self.columns.rule_right], rects[line, 2] - rects[line, 0], 1, 0, 0, 0, 0, 0, 0))
                length, touched = length + (rects[line, 2] - rects[line, 0]), touched + touching[line]
                for kind in range(self.kinds):
                    sums[kind] += self.types[line * self.kinds + kind]
                    sums[self.kinds + kind] -= logf(self.types[line * self.kinds + kind] + <float>1e-4)
            own.length, own.touching = length, touched
            for kind in range(2 * self.kinds):
                self.totals[leaf * 2 * self.kinds + kind] = sums[kind]

    cdef void unite(self, Py_ssize_t leaves) noexcept nogil:
        """A region comes from the two parts of one split, so it costs the same for any number of lines."""
        cdef Py_ssize_t region, one, two, at, width = 2 * self.kinds
        for region in range(leaves, <Py_ssize_t>self.regions.size()):
            if self.offsets[region] < self.offsets[region + 1]:
                one, two = self.first[self.offsets[region]], self.second[self.offsets[region]]
                self.regions[region] = united(self.regions[one], self.regions[two])
                for at in range(width):
                    self.totals[region * width + at] = self.totals[one * width + at] + self.totals[two * width + at]

    cdef void measure_links(self, const Py_ssize_t[:, :] links, const float[::1] odds) noexcept nogil:
        cdef int count = self.order.shape[0], run, at, kept
        cdef vector[int] runs = vector[int](count), members
        cdef vector[vector[Link]] by_source = vector[vector[Link]](self.starts.shape[0] - 1)
        cdef Py_ssize_t region
        cdef Region* own
        cdef Link link
        cdef float inside
        for run in range(self.starts.shape[0] - 1):
            for at in range(self.starts[run], self.starts[run + 1]):
                runs[self.order[at]] = run
        self.leaving.assign(count, NO_LINK)
        self.arriving.assign(count, NO_LINK)
        for at in range(links.shape[1]):
            by_source[runs[links[0, at]]].push_back(Link(runs[links[1, at]], softplus(-odds[at]), softplus(odds[at])))
            self.leaving[links[0, at]] = max(self.leaving[links[0, at]], odds[at])
            self.arriving[links[1, at]] = max(self.arriving[links[1, at]], odds[at])
        for region in range(self.sets.shape[0]):
            own, inside, kept = &self.regions[region], 0, 0
            list_members(&self.sets[region, 0], self.sets.shape[1], members)
            for run in members:
                for link in by_source[run]:
                    if has(&self.sets[region, 0], link.target):
                        own.bridged, own.weakest = own.bridged + link.keeping, max(own.weakest, link.keeping)
                        inside, kept = inside + link.cutting, kept + 1
            own.lines = max(own.lines, <float>1)
            own.severed = rintf(max(own.touching - 2 * inside, <float>0) * 100) / 100
            own.unlinked = max(own.lines - 1 - kept, <float>0)

    def outlines(self):
        """For each region: its rectangle, and its top line and its bottom line."""
        hulls = [(own.left, own.top, own.right, own.bottom) for own in self.regions]
        return np.array(hulls, np.float32), np.array([(own.top_line, own.bottom_line) for own in self.regions])

    def fill_priors(self, float[:, ::1] splits, float[:, ::1] regions, const int[::1] sizes,
                    const unsigned char[::1] counted, float hopeless):
        """A region with a link that costs over `hopeless` to keep is forbidden, and so is a run in a `counted` type.

        An infinite `hopeless` forbids nothing. `sizes` counts each region's runs.
        """
        cdef Py_ssize_t at, column
        cdef const Region* own
        cdef bint prunes = hopeless < INFINITY, is_hopeless
        cdef float cost
        for at in range(regions.shape[0]):
            own = &self.regions[at]
            is_hopeless = (own.weakest > hopeless or own.unlinked > 1) and sizes[at] > 1
            for column in range(self.kinds):
                if prunes and (own.lines > sizes[at] if counted[column] else is_hopeless):
                    regions[at, column] = INFINITY
                else:
                    regions[at, column] = whole_cost(own) + self.totals[(2 * at + 1) * self.kinds + column] / own.lines
        for at in range(splits.shape[0]):
            if not self.relation[at] & ABOVE:
                cost = SIDEWAYS_COST
                if self.is_drawn and self.regions[self.second[at]].first_drawn < self.regions[self.first[at]].last_drawn:
                    cost += AGAINST_DRAWING_COST
                for column in range(splits.shape[1]):
                    splits[at, column] = cost

    cdef float* part(self, float* out, Py_ssize_t region) noexcept nogil:
        cdef const Region* own = &self.regions[region]
        cdef const Region* page = &self.regions.back()
        cdef float left = own.left - page.left, top = own.top - page.top
        cdef float right = own.right - page.left, bottom = own.bottom - page.top, width = own.right - own.left + TENTH
        out[:PART] = [
            left, top, right, bottom, (left + right) / 2, (top + bottom) / 2, right - left, bottom - top, own.lines,
            own.length / own.lines / width, own.longest / width, page.bottom - own.bottom, page.right - own.right,
            width / (page.right - page.left + TENTH), own.severed,
        ]
        return out + PART

    cdef float* mean_types(self, float* out, Py_ssize_t region) noexcept nogil:
        cdef Py_ssize_t kind
        for kind in range(self.kinds):
            out[kind] = self.totals[2 * region * self.kinds + kind] / self.regions[region].lines
        return out + self.kinds

    cdef inline float* types_of(self, float* out, Py_ssize_t line) noexcept nogil:
        return copy(out, &self.types[line * self.kinds], self.kinds)

    cdef float* statistics(self, float* out, vector[int]& runs, vector[float]& sample) noexcept nogil:
        """Minimum, maximum, mean, standard deviation and median of some features over the lines of `runs`."""
        cdef int column, run, at
        cdef float value
        cdef double total, squares, mean
        for column in self.columns.summarised:
            sample.clear()
            out[0], out[1], total, squares = INFINITY, -INFINITY, 0, 0
            for run in runs:
                for at in range(self.starts[run], self.starts[run + 1]):
                    value = self.features[self.order[at], column]
                    sample.push_back(value)
                    out[0], out[1] = min(out[0], value), max(out[1], value)
                    total, squares = total + value, squares + <double>value * value
            mean = total / sample.size()
            nth_element(sample.begin(), sample.begin() + sample.size() // 2, sample.end())
            out[2], out[3], out[4] = mean, sqrt(max(squares / sample.size() - mean * mean, 0.0)), sample[sample.size() // 2]
            out += STATISTICS
        return out

    def of_regions(self, const Py_ssize_t[::1] chosen):
        cdef Py_ssize_t width = PART + LINKS + 4 * self.kinds, row, region
        width += STATISTICS * self.columns.summarised.size() + 2 * self.columns.at_ends.size()
        result = np.empty((chosen.shape[0], width), np.float32)
        cdef float[:, ::1] rows = result
        cdef vector[int] runs
        cdef vector[float] sample
        cdef const Region* own
        cdef float* out
        with nogil:
            for row in range(chosen.shape[0]):
                region = chosen[row]
                own, out = &self.regions[region], self.part(&rows[row, 0], region)
                out[:LINKS] = [
                    own.bridged, own.weakest, own.unlinked, whole_cost(own), self.arriving[own.top_line],
                    self.leaving[own.bottom_line],
                ]
                out = self.types_of(self.mean_types(out + LINKS, region), own.top_line)
                out = self.types_of(self.types_of(out, self.near[UP, own.top_line]), self.near[DOWN, own.bottom_line])
                list_members(&self.sets[region, 0], self.sets.shape[1], runs)
                out = pick(self.statistics(out, runs, sample), &self.features[own.top_line, 0], self.columns.at_ends)
                pick(out, &self.features[own.bottom_line, 0], self.columns.at_ends)
        return result

    def of_splits(self, const Py_ssize_t[::1] chosen, const int[::1] parents):
        result = np.empty((chosen.shape[0], 3 * PART + 4 * self.kinds + 2 * self.columns.at_cut.size() + SPLIT), np.float32)
        cdef float[:, ::1] rows = result
        cdef Py_ssize_t row, split, one, two, before, after
        cdef float* out
        with nogil:
            for row in range(chosen.shape[0]):
                split = chosen[row]
                one, two = self.first[split], self.second[split]
                before, after = self.regions[one].bottom_line, self.regions[two].top_line
                out = self.part(self.part(self.part(&rows[row, 0], parents[split]), one), two)
                out = self.types_of(self.types_of(self.mean_types(self.mean_types(out, one), two), before), after)
                out = pick(out, &self.features[before, 0], self.columns.at_cut)
                out = pick(out, &self.features[after, 0], self.columns.at_cut)
                self.cut(out, self.relation[split], &self.regions[parents[split]], &self.regions[one], &self.regions[two])
        return result

    cdef void cut(self, float* out, int relation, const Region* whole, const Region* one, const Region* two) noexcept nogil:
        # A gutter that goes on past the region has different lines beyond its two sides.
        cdef Py_ssize_t over_one = self.near[UP, one.top_line], over_two = self.near[UP, two.top_line]
        cdef Py_ssize_t under_one = self.near[DOWN, one.bottom_line], under_two = self.near[DOWN, two.bottom_line]
        cdef int length = self.columns.length
        cdef float width = whole.right - whole.left + TENTH
        out[:SPLIT] = [
            relation & ABOVE, relation & LEFT_OF, two.left - one.right, two.top - one.bottom,
            shared(one.left, one.right, two.left, two.right), shared(one.top, one.bottom, two.top, two.bottom),
            (one.severed + two.severed - whole.severed) / 2, under_one == two.top_line,
            one.rule_right - (two.left - one.right), over_one == over_two, under_one == under_two,
            max(self.features[over_one, length], self.features[over_two, length]) / width,
            max(self.features[under_one, length], self.features[under_two, length]) / width,
            self.features[whole.top_line, self.columns.pitch_up], self.features[whole.bottom_line, self.columns.pitch_down],
            UNKNOWN, UNKNOWN, UNKNOWN,
        ]
        if self.is_drawn:  # how many other lines are drawn between the parts, and amid each
            out[SPLIT - 3] = min(max(two.first_drawn - one.last_drawn - 1, -5), 5)
            out[SPLIT - 2] = one.last_drawn - one.first_drawn + 1 - one.lines
            out[SPLIT - 1] = two.last_drawn - two.first_drawn + 1 - two.lines


cdef inline float shared(float start, float end, float other_start, float other_end) noexcept nogil:
    return (min(end, other_end) - max(start, other_start)) / (min(end - start, other_end - other_start) + TENTH)


cdef inline Region united(Region one, Region two) noexcept nogil:
    return Region(
        min(one.left, two.left), min(one.top, two.top), max(one.right, two.right), max(one.bottom, two.bottom),
        min(one.top_line, two.top_line), max(one.bottom_line, two.bottom_line),
        min(one.first_drawn, two.first_drawn), max(one.last_drawn, two.last_drawn),
        min(one.rule_right, two.rule_right), max(one.longest, two.longest),
        one.lines + two.lines, one.length + two.length, one.touching + two.touching, 0, 0, 0, 0,
    )
