"""The labels of a page's lines revise the layout's guess. `docgram.pipeline.evidence` says who votes on what."""

import numpy as np

from libcpp.vector cimport vector

cdef double PAGE_VOTE = 0.35  # against the labels' 1, since they have seen the other pages
cdef double MARGIN = 0.25, SAME_ROW = 0.003  # of the page's height
cdef double UNLIKELY = 0.01


cdef class Ballot:
    """All numbers are indexes of the layout's types; -1 where it lacks that type.

    For each label: the type that it counts for on the upper half of the page, and on the lower. The probability
    of the `shared` types is dealt out anew. The `yielding` ones give way to a label whose chance is `sure`.
    """

    cdef vector[int] upper, lower, shared, yielding, front, furniture, headings
    cdef int plain, formula, heading
    cdef float sure

    def __init__(self, upper, lower, shared, yielding, front, furniture, int plain, int formula, int heading, float sure):
        self.upper, self.lower, self.shared, self.yielding = upper, lower, shared, yielding
        self.front, self.furniture, self.plain, self.formula, self.heading = front, furniture, plain, formula, heading
        self.sure = sure
        if heading >= 0:
            self.headings.push_back(heading)

    def revised(self, types, odds, const Py_ssize_t[:, :] links, const float[:, :] labels, vector[int] rows,
                const double[:, :] rects, vector[bint] is_prose, float most_odds):
        """The types' probabilities, the links' odds, and the links between two lines of headings.

        `rows` are the lines' among `labels` and `rects`, which are in parts of the page.
        """
        result = np.array(types, np.float32, order="C"), np.array(odds, np.float32), []
        cdef float[:, ::1] chances = result[0]
        cdef float[::1] link_odds = result[1]
        cdef Py_ssize_t count = chances.shape[0], kinds = chances.shape[1], line, label, link
        cdef vector[float] labelled = vector[float](count * kinds, 0)
        cdef vector[double] levels, votes = vector[double](kinds)
        cdef vector[int] formulas = [self.formula]
        cdef double top, bottom
        cdef int kind
        for line in range(count):
            top, bottom = rects[rows[line], 1], rects[rows[line], 3]
            levels.push_back((top + bottom) / 2)
            if is_prose[line] and self.formula >= 0:
                self.make_plain(&chances[line, 0], formulas)
            for label in range(labels.shape[1]):
                kind = self.upper[label] if top < 0.5 else self.lower[label]
                if kind >= 0:
                    labelled[line * kinds + kind] += labels[rows[line], label]
            if self.shared.size():
                self.vote(&chances[line, 0], &labelled[line * kinds], votes)
        self.clear_body(chances, levels)
        self.part(self.headings, chances, labelled, links, link_odds, most_odds)
        self.part(self.furniture, chances, labelled, links, link_odds, most_odds)
        for link in range(links.shape[1] if self.heading >= 0 else 0):
            if min(chances[links[0, link], self.heading], chances[links[1, link], self.heading]) > 0.5:
                result[2].append(link)
        return result

    cdef void make_plain(self, float* chances, vector[int]& sources) noexcept:
        cdef int kind
        cdef float moved
        for kind in sources:
            moved = chances[kind] * <float>(1 - UNLIKELY * UNLIKELY) if self.plain >= 0 else 0
            chances[kind] -= moved
            chances[max(self.plain, 0)] += moved

    cdef void vote(self, float* own, const float* labelled, vector[double]& votes) noexcept:
        cdef double in_shared = total(own, self.shared) + 1e-9, cast = 0, kept = 0
        cdef bint is_front = total(own, self.front) > 0.5, is_sure = False
        cdef int kind
        for kind in range(<int>votes.size()):
            is_sure |= kind != self.plain and labelled[kind] >= self.sure
        for kind in self.shared:
            votes[kind] = labelled[kind] + PAGE_VOTE * own[kind] / in_shared + 1e-9
            if kind == self.heading and is_front and labelled[kind] < <float>0.98:
                votes[kind] = 1e-9
            cast, own[kind] = cast + votes[kind], 0
        for kind in self.yielding:
            own[kind] *= UNLIKELY if is_sure else 1
        for kind in range(<int>votes.size()):
            kept += own[kind]
        for kind in self.shared:
            own[kind] = max(votes[kind] / cast * (1 - kept), 0.0)

    cdef void clear_body(self, float[:, ::1] chances, vector[double]& levels) noexcept:
        """Running text leaves furniture out, so a wrong guess must not cost a line from the body of the page."""
        cdef double top = MARGIN, bottom = 1 - MARGIN
        cdef Py_ssize_t line
        for line in range(chances.shape[0]):
            if total(&chances[line, 0], self.furniture) < 0.5:
                top, bottom = min(top, levels[line]), max(bottom, levels[line])
        for line in range(chances.shape[0]):
            if top - SAME_ROW < levels[line] < bottom + SAME_ROW:
                self.make_plain(&chances[line, 0], self.furniture)

    cdef void part(self, vector[int]& role, float[:, ::1] chances, vector[float]& labelled, const Py_ssize_t[:, :] links,
                   float[::1] odds, float most_odds) noexcept:
        """No link joins a line that surely has the role with one that surely lacks it."""
        cdef vector[int] sides
        cdef Py_ssize_t line, link
        cdef float share
        for line in range(chances.shape[0]):
            share = total(&labelled[line * chances.shape[1]], role)
            sides.push_back((share > self.sure and total(&chances[line, 0], role) > 0.5) - (share < 1 - self.sure))
        for link in range(links.shape[1]):
            if sides[links[0, link]] * sides[links[1, link]] < 0:
                odds[link] = -most_odds


cdef inline float total(const float* chances, vector[int]& kinds) noexcept:
    cdef float found = 0
    cdef int kind
    for kind in kinds:
        found += chances[kind]
    return found
