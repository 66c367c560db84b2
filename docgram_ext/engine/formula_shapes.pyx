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
        if (rects.shape[1] != 4 or formulas.shape[0] != count or table.shape[1] * 4 != sizeof(Shape)
                or offsets.shape[0] != table.shape[0] + 1):
            raise ValueError("the candidates' arrays do not fit each other")
        cdef vector[char] alone = vector[char](count, False)
        self.options.resize(count)
        self.pieces.resize(table.shape[0])
        self.chosen.assign(count, 0)
        for candidate in range(table.shape[0]):
            self.shapes.push_back((<const Shape*>&table[candidate, 0])[0])
            if not 0 <= offsets[candidate] < offsets[candidate + 1] <= members.shape[0]:
                raise ValueError("a candidate has no pieces")
            for at in range(offsets[candidate], offsets[candidate + 1]):
                if not 0 <= members[at] < count:
                    raise ValueError("a candidate names a piece that is not there")
                self.pieces[candidate].push_back(members[at])
                self.options[members[at]].push_back(candidate)
                alone[members[at]] |= offsets[candidate + 1] - offsets[candidate] == 1
        self.eroded = np.empty((count, 4))
        cdef double[:, ::1] eroded = self.eroded
        for piece in range(count):
            if not alone[piece]:
                raise ValueError("a piece is no candidate on its own")
            self.formulas.push_back(formulas[piece])
            erode(&rects[piece, 0], self.likeliest(piece), &eroded[piece, 0])

    cdef void choose(self, const int* members, int count) noexcept nogil:
        """Read the pieces as the likeliest candidates that lie wholly among them."""
        cdef int at, candidate, piece
        cdef bint fits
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
                    break

    cdef Summary summarise(self, const int* members, int count) noexcept nogil:
        """Leaves the region's symbols in `symbols`."""
        self.choose(members, count)
        cdef const Shape* shape = self.symbols[0]
        cdef Summary s = Summary(INFINITY, INFINITY, -INFINITY, -INFINITY, 0, INFINITY, -INFINITY,
                                 self.symbols.size(), NULL, NULL, shape, shape, shape)
        cdef float largest = 0
        for shape in self.symbols:
            s.left, s.top = min(s.left, shape.left), min(s.top, shape.top)
            s.right, s.bottom = max(s.right, shape.right), max(s.bottom, shape.bottom)
            largest = max(largest, shape.size)
            if not stretches(shape):
                s.size = max(s.size, shape.size)
            if shape.kind < RADICAL:
                s.highest, s.lowest = min(s.highest, shape.axis), max(s.lowest, shape.axis)
            if shape.right > s.last.right:
                s.last = shape
            if shape.top + shape.bottom < s.upper.top + s.upper.bottom:
                s.upper = shape
            if shape.top + shape.bottom > s.lower.top + s.lower.bottom:
                s.lower = shape
        s.size = s.size or largest
        for shape in self.symbols:
            if shape.kind < RADICAL:
                if s.lead == NULL or place(shape) < place(s.lead):
                    s.lead = shape
                if (shape.size > 0.85 * s.size or stretches(shape)) and (
                        s.major == NULL or place(shape) < place(s.major)):
                    s.major = shape
        if s.lead == NULL:
            s.lead = s.lower
            s.highest = s.lowest = s.lead.axis
        if s.major == NULL:
            s.major = s.lead
        if s.major.left < middle(s.lead) and (s.major.top > s.lead.bottom or s.major.bottom < s.lead.top):
            s.lead = s.major
        if s.major == s.lead:
            s.lead = s.major = self.bar_over(s.lead, s.size)
        else:
            s.lead, s.major = self.bar_over(s.lead, s.size), self.bar_over(s.major, s.size)
        return s

    cdef const Shape* bar_over(self, const Shape* shape, float size) noexcept nogil:
        """The widest fraction bar among `symbols` that spans `shape`; else `shape` itself."""
        cdef const Shape* best = shape
        cdef const Shape* bar
        cdef const Shape* other
        cdef float widest = 0
        cdef bint above, below
        for bar in self.symbols:
            if bar.left <= middle(shape) <= bar.right and bar.right - bar.left > widest and is_flat(bar):
                above = below = False
                for other in self.symbols:
                    if other != bar and bar.left <= middle(other) <= bar.right:
                        above |= -0.1 * size < bar.top - other.bottom < 0.8 * size and other.top < bar.top
                        below |= -0.1 * size < other.top - bar.bottom < 0.8 * size and other.bottom > bar.bottom
                if above and below:
                    best, widest = bar, bar.right - bar.left
        return best


cdef inline float place(const Shape* shape) noexcept nogil:
    return shape.left + min((shape.right - shape.left) / 2, 0.2 * shape.size)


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
    elif is_flat(shape):
        left, right = min(0.1 * width, 0.06 * size), min(0.2 * width, 0.1 * size)
    core[0], core[1], core[2], core[3] = rect[0] + left, rect[1] + down, rect[2] - right, rect[3] - down
