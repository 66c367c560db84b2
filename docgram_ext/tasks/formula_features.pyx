"""The geometry of a formula's splits, in units of the font size."""

import numpy as np

from libc.math cimport INFINITY, fabs, fabsf
from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport Word, has, list_members
from docgram_ext.engine.formula_shapes cimport OPEN, OPERATOR, Shape, Shapes, Summary, middle

# A is a split's first part and B its second. See `Summary` for lead, major, last, upper and lower.
FEATURES = tuple("""
    gap_across gap_down lefts rights centres tops bottoms middles A_wide A_high B_wide B_high widths
    A_count B_count sizes size_in_formula
    A_lead_kind A_lead_size A_lead_high A_major_kind A_major_high A_last_kind A_lower_kind A_lower_span
    B_lead_kind B_lead_size B_lead_high B_major_kind B_major_size B_upper_kind B_upper_span B_last_kind
    lead_over_lead lead_over_major major_over_major lead_over_last lead_over_middle major_over_middle
    middle_over_major A_major_over_lead B_major_over_lead lead_over_top lead_over_bottom
    lead_size_to_major lead_size_to_last lead_after_last B_major_indent A_major_indent
    A_highest A_lowest B_highest B_lowest A_last_over_major last_over_major
    fence_high fence_distance gutter_hits gutter_alignment stacked_outside
""".split())
cdef enum:
    WIDTH = 60
assert len(FEATURES) == WIDTH
cdef float SCRIPTED_OPENER = 6  # they are rather a small binomial


cdef class SplitFeatures:
    """`hulls` has each region's rectangle, and `candidates` the candidate of just its pieces, or -1."""

    cdef Shapes shapes
    cdef const Word[:, ::1] sets
    cdef vector[Summary] summaries
    cdef vector[int] formulas, starts  # of each region; and the first piece of each formula
    cdef vector[float] sizes           # of each formula
    cdef int surrounded                # the region that the next are for:
    cdef vector[float] lefts, rights   # of its formula's pieces above or below it
    cdef vector[Shape] fences          # beside it
    cdef int stacked
    cdef readonly object hulls, candidates

    def __init__(self, Shapes shapes, const Word[:, ::1] sets):
        cdef Py_ssize_t region, count = sets.shape[0], piece
        cdef vector[int] members
        cdef Summary s
        cdef int candidate, formula
        self.shapes, self.sets, self.surrounded = shapes, sets, -1
        self.hulls, self.candidates = np.zeros((count, 4), np.float32), np.full(count, -1, np.int32)
        cdef float[:, ::1] hulls = self.hulls
        cdef int[::1] candidates = self.candidates
        cdef vector[int] numbers
        for piece in range(<Py_ssize_t>shapes.formulas.size()):
            if not piece or shapes.formulas[piece] != shapes.formulas[piece - 1]:
                self.starts.push_back(piece)
                self.sizes.push_back(0)
            numbers.push_back(self.starts.size() - 1)
        self.starts.push_back(shapes.formulas.size())
        self.summaries.resize(count)
        self.formulas.assign(count, -1)
        for region in range(count):
            list_members(&sets[region, 0], sets.shape[1], members)
            if members.empty() or members.back() >= <int>numbers.size():
                raise ValueError("a region does not fit the pieces")
            formula = numbers[members[0]]
            if formula != numbers[members.back()]:
                continue
            s = shapes.summarise(members.data(), members.size())
            self.summaries[region], self.formulas[region] = s, formula
            hulls[region, 0], hulls[region, 1], hulls[region, 2], hulls[region, 3] = s.left, s.top, s.right, s.bottom
            if <int>members.size() == self.starts[formula + 1] - self.starts[formula]:
                self.sizes[formula] = s.size
            for candidate in shapes.options[members[0]]:
                if shapes.pieces[candidate] == members:
                    candidates[region] = candidate

    def fill_priors(self, float[:, ::1] splits, float[:, ::1] regions, const int[::1] firsts, const float[:, :] costs,
                    const Py_ssize_t[::1] script_columns):
        """A region can be a symbol at the `costs` of its candidate. Scripts on an opening delimiter cost more."""
        cdef const int[::1] own = self.candidates
        cdef Py_ssize_t at, column
        for at in range(regions.shape[0]):
            for column in range(regions.shape[1]):
                regions[at, column] = costs[own[at], column] if own[at] >= 0 else INFINITY
        for at in range(splits.shape[0]):
            if own[firsts[at]] >= 0 and self.shapes.shapes[own[firsts[at]]].kind == OPEN:
                for column in range(script_columns.shape[0]):
                    splits[at, script_columns[column]] = SCRIPTED_OPENER

    def measure(self, const int[::1] parents, const int[::1] firsts, const int[::1] seconds, const Py_ssize_t[::1] splits):
        """A row of FEATURES for each of `splits`."""
        result = np.zeros((splits.shape[0], WIDTH), np.float32)
        cdef float[:, ::1] rows = result
        cdef Py_ssize_t row, at
        for row in range(splits.shape[0]):
            at = splits[row]
            if self.formulas[parents[at]] >= 0:
                self.describe(parents[at], self.summaries[firsts[at]], self.summaries[seconds[at]], &rows[row, 0])
        return result

    cdef void describe(self, int region, Summary& a, Summary& b, float* out) noexcept nogil:
        cdef Summary* whole = &self.summaries[region]
        cdef float em = whole.size, width = max(whole.right - whole.left, 0.01 * em)
        cdef float a_middle = (a.top + a.bottom) / 2, b_middle = (b.top + b.bottom) / 2
        if a.major.kind == OPERATOR or b.major.kind == OPERATOR:
            em = max(em, min(1.5 * em, max(a.major.size, b.major.size)))
        out[:55] = [
            (b.left - a.right) / em, (b.top - a.bottom) / em, (b.left - a.left) / em, (b.right - a.right) / em,
            fabs(b.left + b.right - a.left - a.right) / 2 / em, (b.top - a.top) / em, (b.bottom - a.bottom) / em,
            (b_middle - a_middle) / em, (a.right - a.left) / em, (a.bottom - a.top) / em,
            (b.right - b.left) / em, (b.bottom - b.top) / em, (a.right - a.left - b.right + b.left) / width,
            a.count, b.count, b.size / a.size, em / self.sizes[self.formulas[region]],

            a.lead.kind, a.lead.size / em, (a.lead.bottom - a.lead.top) / em, a.major.kind,
            (a.major.bottom - a.major.top) / em, a.last.kind, a.lower.kind, (a.lower.right - a.lower.left) / width,

            b.lead.kind, b.lead.size / em, (b.lead.bottom - b.lead.top) / em, b.major.kind, b.major.size / em,
            b.upper.kind, (b.upper.right - b.upper.left) / width, b.last.kind,

            (a.lead.axis - b.lead.axis) / em, (a.major.axis - b.lead.axis) / em, (a.major.axis - b.major.axis) / em,
            (a.last.axis - b.lead.axis) / em, (a_middle - b.lead.axis) / em, (a_middle - b.major.axis) / em,

            (a.major.axis - b_middle) / em, (a.lead.axis - a.major.axis) / em, (b.lead.axis - b.major.axis) / em,
            (a.major.top - b.lead.axis) / em, (a.major.bottom - b.lead.axis) / em,

            b.lead.size / a.major.size, b.lead.size / a.last.size, (b.lead.left - a.last.right) / em,
            (b.major.left - b.left) / em, (a.major.left - a.left) / em,

            (a.major.axis - a.highest) / em, (a.major.axis - a.lowest) / em, (a.major.axis - b.highest) / em,
            (a.major.axis - b.lowest) / em, (a.major.axis - a.last.axis) / em, (a.major.axis - b.last.axis) / em,
        ]
        self.surroundings(region, a, b, em, out + 55)

    cdef void surroundings(self, int region, Summary& a, Summary& b, float em, float* out) noexcept nogil:
        """What the rest of the formula says: a tall fence before the region, and other lines of a table."""
        cdef Summary* whole = &self.summaries[region]
        cdef const Shape* other
        cdef float gutter = (a.right + b.left) / 2, nearest = 20 * em, high = 0, alignment = 2 * em
        cdef float margin = 0.2 * em
        cdef int hits = 0
        cdef size_t at
        if region != self.surrounded:
            self.look_around(region)
        for at in range(self.lefts.size()):
            hits += (self.lefts[at] - margin < gutter) & (gutter < self.rights[at] + margin)
        for at in range(self.lefts.size()):
            alignment = min(alignment, fabsf(self.lefts[at] - b.left))
        for at in range(self.fences.size()):
            other = &self.fences[at]
            if other.bottom - other.top > 1.3 * em and 0 < whole.left - other.left < nearest:
                nearest, high = whole.left - other.left, other.bottom - other.top
        out[0], out[1], out[2], out[3], out[4] = high / em, nearest / em, hits, alignment / em, self.stacked

    cdef void look_around(self, int region) noexcept nogil:
        cdef Summary* whole = &self.summaries[region]
        cdef const Word* set = &self.sets[region, 0]
        cdef const Shape* other
        cdef int piece
        self.surrounded, self.stacked = region, 0
        self.lefts.clear()
        self.rights.clear()
        self.fences.clear()
        for piece in range(self.starts[self.formulas[region]], self.starts[self.formulas[region] + 1]):
            if has(set, piece):
                continue
            other = self.shapes.likeliest[piece]
            if other.bottom < whole.top or other.top > whole.bottom:
                self.lefts.push_back(other.left)
                self.rights.push_back(other.right)
                self.stacked += (whole.left < middle(other)) & (middle(other) < whole.right)
            elif OPEN <= other.kind < OPERATOR:
                self.fences.push_back(other[0])
