"""The candidates for the symbols of some formulas, and the few of them that characterise a region."""

import numpy as np

cimport cython
from libc.math cimport INFINITY

cdef enum:
    OPEN_TO_CHOICE = -1


@cython.final
cdef class Shapes:
    """Candidate c has row c of `table` and the pieces `members[offsets[c]:offsets[c + 1]]`.

    Likelier candidates come first, and each piece is a candidate on its own. `formulas` never falls.
    """

    def __init__(self, const float[:, ::1] rects, const int[::1] formulas, const float[:, ::1] table,
                 const int[::1] offsets, const int[::1] members):
        cdef Py_ssize_t count = rects.shape[0], candidate, at, piece
        if (rects.shape[1] != 4 or formulas.shape[0] != count or table.shape[1] != 7
                or offsets.shape[0] != table.shape[0] + 1):
            raise ValueError("the candidates' arrays do not fit each other")
        cdef vector[char] alone = vector[char](count, False)
        self.options.resize(count)
        self.pieces.resize(table.shape[0])
        self.chosen.assign(count, 0)
        for candidate in range(table.shape[0]):
            self.shapes.push_back(shape_of(&table[candidate, 0]))
            self.has_radical |= self.shapes.back().kind == RADICAL
            if not 0 <= offsets[candidate] < offsets[candidate + 1] <= members.shape[0]:
                raise ValueError("a candidate has no pieces")
            for at in range(offsets[candidate], offsets[candidate + 1]):
                if not 0 <= members[at] < count:
                    raise ValueError("a candidate names a piece that is not there")
                self.pieces[candidate].push_back(members[at])
                self.options[members[at]].push_back(candidate)
                alone[members[at]] |= offsets[candidate + 1] - offsets[candidate] == 1
        self.has_unions = offsets[table.shape[0]] - offsets[0] > count
        self.eroded = np.empty((count, 4))
        cdef double[:, ::1] eroded = self.eroded
        for piece in range(count):
            if not alone[piece]:
                raise ValueError("a piece is no candidate on its own")
            self.formulas.push_back(formulas[piece])
            self.likeliest.push_back(&self.shapes[self.options[piece][0]])
            erode(&rects[piece, 0], self.likeliest[piece], &eroded[piece, 0])

    cdef void choose(self, const int* members, int count) noexcept nogil:
        """Read the pieces as the likeliest candidates that lie wholly among them."""
        cdef int at, candidate, piece
        cdef bint fits
        self.flat.clear()
        if not self.has_unions:
            self.symbols.resize(count)
            for at in range(count):
                self.symbols[at] = self.likeliest[members[at]]
                if self.symbols[at].is_flat:
                    self.flat.push_back(self.symbols[at])
            return
        self.symbols.clear()
        for at in range(count):
            self.chosen[members[at]] = OPEN_TO_CHOICE
        for at in range(count):
            if self.chosen[members[at]] != OPEN_TO_CHOICE:
                continue
            for candidate in self.options[members[at]]:
                fits = True
                for piece in self.pieces[candidate]:
                    fits &= self.chosen[piece] == OPEN_TO_CHOICE
                if fits:
                    for piece in self.pieces[candidate]:
                        self.chosen[piece] = candidate
                    self.symbols.push_back(&self.shapes[candidate])
                    if self.shapes[candidate].is_flat:
                        self.flat.push_back(self.symbols.back())
                    break

    cdef Summary outline(self, const int* members, int count) noexcept nogil:
        """A summary without its lead and its major, and of size 0 if all stretch. Leaves the symbols in `symbols`."""
        self.choose(members, count)
        cdef Summary s = alone(self.symbols[0])
        cdef size_t at
        for at in range(1, self.symbols.size()):
            extend(s, alone(self.symbols[at]))
        return s

    cdef inline Summary stretch(self, const int* members, int count) noexcept nogil:
        """The outline of pieces that are symbols on their own."""
        cdef Summary s = alone(self.likeliest[members[0]])
        cdef int at
        for at in range(1, count):
            extend(s, alone(self.likeliest[members[at]]))
        return s

    cdef void outline_cuts(self, vector[int]& order, vector[int]& cuts, vector[Summary]& before,
                           vector[Summary]& after) noexcept nogil:
        """The outlines on both sides of each cut. Without unions, each piece is looked at once."""
        cdef int count = cuts.size(), at
        before.resize(count)
        after.resize(count)
        if self.has_unions:
            for at in range(count):
                before[at] = self.outline(&order[0], cuts[at])
                after[at] = self.outline(&order[cuts[at]], order.size() - cuts[at])
        elif count:
            for at in range(count):
                after[at] = self.stretch(&order[cuts[at]], (cuts[at + 1] if at + 1 < count else <int>order.size()) - cuts[at])
            before[0] = self.stretch(&order[0], cuts[0])
            for at in range(1, count):
                before[at] = before[at - 1]
                extend(before[at], after[at - 1])
            for at in range(count - 2, -1, -1):
                extend(after[at], after[at + 1])
        for at in range(count):
            before[at].size, after[at].size = before[at].size or before[at].largest, after[at].size or after[at].largest

    cdef Summary summarise(self, const int* members, int count) noexcept nogil:
        """Leaves the region's symbols in `symbols`."""
        cdef Summary s = self.outline(members, count)
        s.size = s.size or s.largest
        complete(s, self.run(), NULL)
        return s


cdef void complete(Summary& s, Run run, const float* least_places) noexcept nogil:
    """Finds an outline's lead and major. `least_places` may bound, for each symbol, its place and all later ones."""
    cdef const Shape* shape
    cdef float lead = INFINITY, major = INFINITY
    cdef int at
    for at in range(run.count):
        if least_places and least_places[at] >= major:
            break
        shape = run.symbols[at]
        if shape.place < major and shape.kind < RADICAL:
            if shape.place < lead:
                s.lead, lead = shape, shape.place
            if shape.size > 0.85 * s.size or shape.stretches:
                s.major, major = shape, shape.place
    if s.lead == NULL:
        s.lead = s.lower
        s.highest = s.lowest = s.lead.axis
    if s.major == NULL:
        s.major = s.lead
    if s.major.left < middle(s.lead) and (s.major.top > s.lead.bottom or s.major.bottom < s.lead.top):
        s.lead = s.major
    if s.major == s.lead:
        s.lead = s.major = bar_over(run, s.lead, s.size)
    else:
        s.lead, s.major = bar_over(run, s.lead, s.size), bar_over(run, s.major, s.size)


cdef const Shape* bar_over(Run run, const Shape* shape, float size) noexcept nogil:
    """The widest fraction bar of the run that spans `shape`; else `shape` itself."""
    cdef const Shape* best = shape
    cdef const Shape* bar
    cdef const Shape* other
    cdef float widest = 0
    cdef bint above, below
    for bar in run.flat[:run.flats]:
        if bar.left <= middle(shape) <= bar.right and bar.right - bar.left > widest:
            above = below = False
            for other in run.symbols[:run.count]:
                if (bar.left <= middle(other)) & (middle(other) <= bar.right) and other != bar:
                    above |= -0.1 * size < bar.top - other.bottom < 0.8 * size and other.top < bar.top
                    below |= -0.1 * size < other.top - bar.bottom < 0.8 * size and other.bottom > bar.bottom
                    if above and below:
                        best, widest = bar, bar.right - bar.left
                        break
    return best


cdef Shape shape_of(const float* row) noexcept nogil:
    cdef float width = row[2] - row[0], height = row[3] - row[1], size = row[5], kind = row[6]
    return Shape(
        row[0], row[1], row[2], row[3], row[4], size, kind, row[0] + min(width / 2, 0.2 * size),
        kind == RULE or (4 * height < width and height < 0.13 * size), kind >= OPERATOR or height > 1.15 * size,
    )


cdef inline Summary alone(const Shape* shape) noexcept nogil:
    cdef float highest = shape.axis if shape.kind < RADICAL else <float>INFINITY
    cdef float lowest = shape.axis if shape.kind < RADICAL else -<float>INFINITY
    cdef float level = shape.top + shape.bottom
    cdef float fence = (shape.bottom - shape.top) * ((OPEN <= shape.kind) & (shape.kind < OPERATOR))
    return Summary(shape.left, shape.top, shape.right, shape.bottom, shape.size * (not shape.stretches), highest, lowest,
                   shape.size, level, level, fence, 1, shape.is_flat, NULL, NULL, shape, shape, shape)


cdef inline void extend(Summary& s, Summary later) noexcept nogil:
    """In a tie, the earlier symbol stays."""
    s.last = later.last if later.right > s.right else s.last
    s.upper = later.upper if later.upper_level < s.upper_level else s.upper
    s.lower = later.lower if later.lower_level > s.lower_level else s.lower
    s.upper_level, s.lower_level = min(s.upper_level, later.upper_level), max(s.lower_level, later.lower_level)
    s.right, s.fence = max(s.right, later.right), max(s.fence, later.fence)
    s.left, s.top, s.bottom = min(s.left, later.left), min(s.top, later.top), max(s.bottom, later.bottom)
    s.size, s.largest = max(s.size, later.size), max(s.largest, later.largest)
    s.highest, s.lowest = min(s.highest, later.highest), max(s.lowest, later.lowest)
    s.count, s.flats = s.count + later.count, s.flats + later.flats


cdef void erode(const float* rect, const Shape* shape, double* core) noexcept nogil:
    """What is left of a piece without the parts that may hang over its neighbours."""
    cdef float width = rect[2] - rect[0], size = shape.size
    cdef float left = min(0.3 * width, 0.18 * size), right = min(0.42 * width, 0.28 * size)
    cdef float down = min(0.2 * (rect[3] - rect[1]), 0.12 * size)
    if shape.kind == RADICAL:
        left, right = min(0.45 * width, 0.56 * size), min(0.1 * width, 0.08 * size)
    elif shape.kind == OPERATOR:
        right = min(0.58 * width, 0.52 * size)
    elif shape.kind >= ACCENT and width < 0.7 * size:
        right = 0.6 * width
    elif shape.is_flat:
        left, right = min(0.1 * width, 0.06 * size), min(0.2 * width, 0.1 * size)
    core[0], core[1], core[2], core[3] = rect[0] + left, rect[1] + down, rect[2] - right, rect[3] - down
