"""CYK for two-dimensional stochastic grammars (Álvaro et al., equations 1 and 2), in log space."""

import numpy as np

from libc.math cimport INFINITY

cdef enum:
    UNARY = 0
    HORIZONTAL = 1
    VERTICAL = 2


cdef struct Table:
    # One symbol's scores, with those of neighbouring tops side by side, so that the inner loops run
    # over whole rows. A side that always lies on the page's edge has a step of 0 and no storage.
    float* scores
    Py_ssize_t left, right, height, top


cdef struct Choice:
    float score
    int rule
    int cut


cdef inline float* entry(Table* table, int left, int top, int right, int bottom) noexcept nogil:
    return table.scores + left * table.left + right * table.right + (bottom - top) * table.height + top * table.top


cdef inline void improve(float* scores, float weight, float* firsts, float* seconds, int count) noexcept nogil:
    cdef int i
    cdef float score
    for i in range(count):
        score = weight + firsts[i] + seconds[i]
        scores[i] = score if score > scores[i] else scores[i]


cdef class Chart:
    """The best score of each symbol on each rectangle between the given lines. See the stub."""

    cdef const double[:, :, ::1] sums
    cdef const int[::1] xs, ys, first_rule
    cdef const int[:, ::1] rules
    cdef const float[::1] weights
    cdef const float[:, :, ::1] sizes
    cdef const unsigned char[:, ::1] anchors
    cdef unsigned char[::1] table_memory
    cdef float[::1] score_memory, zeros
    cdef Table* tables
    cdef int terminals, symbols, columns, rows

    def __init__(self, sums, xs, ys, rules, weights, sizes, anchors):
        self.sums, self.xs, self.ys = sums, xs, ys
        self.rules, self.weights, self.sizes, self.anchors = rules, weights, sizes, anchors
        self.terminals, self.symbols = sums.shape[0], sizes.shape[0]
        self.columns, self.rows = len(xs) - 1, len(ys) - 1
        self.check(sums, xs, ys, rules, weights, sizes, anchors)
        self.first_rule = np.searchsorted(rules[:, 0], np.arange(self.symbols + 1)).astype(np.intc)
        self.allocate()
        with nogil:
            self.fill()

    cdef check(self, sums, xs, ys, rules, weights, sizes, anchors):
        """Everything that the unchecked indexing below relies on."""
        if not (
            self.columns > 0 and self.rows > 0 and xs[0] == 0 and ys[0] == 0
            and (np.diff(xs) > 0).all() and (np.diff(ys) > 0).all()
            and sums.shape[1:] == (len(xs), len(ys))
            and sizes.shape[1:] == (ys[self.rows] + 1, xs[self.columns] + 1)
            and anchors.shape == (self.symbols, 4) and self.terminals <= self.symbols
            and rules.shape == (len(weights), 4)
        ):
            raise ValueError("the chart's arrays do not fit together")
        parent, first, second, kind = rules.T
        if not (
            (rules >= 0).all() and (rules[:, :3] < self.symbols).all() and (kind <= VERTICAL).all()
            and (parent >= self.terminals).all() and (np.diff(parent) >= 0).all()
            and (first < parent)[kind == UNARY].all()
        ):
            raise ValueError("the chart's rules are out of range or out of order")

    cdef allocate(self):
        cdef int symbol
        cdef Py_ssize_t start = 0
        left, top, right, bottom = 1 - np.asarray(self.anchors, np.int64).clip(0, 1).T
        free = np.stack([left, right, top | bottom, top & bottom], axis=1)
        extents = np.where(free, [self.columns + 1, self.columns + 1, self.rows + 1, self.rows], 1)
        self.score_memory = np.empty(extents.prod(axis=1).sum(), np.float32)
        self.zeros = np.zeros(self.rows, np.float32)
        self.table_memory = np.empty(self.symbols * sizeof(Table), np.uint8)
        self.tables = <Table*> &self.table_memory[0]
        for symbol in range(self.symbols):
            left, right, height, top = [free[symbol, i] * extents[symbol, i + 1:].prod() for i in range(4)]
            self.tables[symbol] = Table(&self.score_memory[start], left, right, height, top)
            start += extents[symbol].prod()

    cdef void fill(self) noexcept nogil:
        """Narrow before wide, low before high: the parts of a rectangle always come before it."""
        cdef int width, height, left, symbol, top, last_top
        cdef const unsigned char* edge
        for width in range(1, self.columns + 1):
            for left in range(self.columns - width + 1):
                for height in range(1, self.rows + 1):
                    for symbol in range(self.symbols):
                        edge = &self.anchors[symbol, 0]
                        if edge[0] and left > 0 or edge[2] and left + width < self.columns:
                            continue
                        top, last_top = self.rows - height if edge[3] else 0, 0 if edge[1] else self.rows - height
                        if top <= last_top:
                            self.fill_run(symbol, left, top, left + width, top + height, last_top - top + 1)

    cdef inline void fill_run(self, int symbol, int left, int top, int right, int bottom, int count) noexcept nogil:
        """Equation 2 for a rectangle, and for it moved down line by line: `count` rectangles in all."""
        cdef float* scores = entry(&self.tables[symbol], left, top, right, bottom)
        cdef const float* sizes = &self.sizes[symbol, 0, self.xs[right] - self.xs[left]]
        cdef Py_ssize_t row = self.sizes.shape[2]
        cdef int i, rule, cut
        cdef bint is_possible = False
        cdef float weight
        cdef Table* first
        cdef Table* second
        for i in range(count):
            scores[i] = -INFINITY
            is_possible = is_possible or sizes[row * (self.ys[bottom + i] - self.ys[top + i])] > -INFINITY
        if not is_possible:
            return
        if symbol < self.terminals:
            for i in range(count):
                scores[i] = self.cells(symbol, left, top + i, right, bottom + i)
        for rule in range(self.first_rule[symbol], self.first_rule[symbol + 1]):
            first, second = &self.tables[self.rules[rule, 1]], &self.tables[self.rules[rule, 2]]
            weight = self.weights[rule]
            if self.rules[rule, 3] == UNARY:
                improve(scores, weight, entry(first, left, top, right, bottom), &self.zeros[0], count)
            elif self.rules[rule, 3] == HORIZONTAL:
                for cut in range(left + 1, right):
                    improve(
                        scores, weight,
                        entry(first, left, top, cut, bottom), entry(second, cut, top, right, bottom), count,
                    )
            else:
                for cut in range(top + 1, bottom):
                    improve(
                        scores, weight,
                        entry(first, left, top, right, cut), entry(second, left, cut, right, bottom), count,
                    )
        for i in range(count):
            scores[i] += sizes[row * (self.ys[bottom + i] - self.ys[top + i])]

    cdef inline float cells(self, int terminal, int left, int top, int right, int bottom) noexcept nogil:
        """Equation 1, summed over a whole rectangle of one class."""
        return (
            self.sums[terminal, right, bottom] - self.sums[terminal, right, top]
            - self.sums[terminal, left, bottom] + self.sums[terminal, left, top]
        )

    cdef Choice best(self, int symbol, int left, int top, int right, int bottom) noexcept nogil:
        """The rule and the cut behind an entry. Finding them again is cheaper than keeping them all."""
        cdef Choice best = Choice(-INFINITY, -1, 0)
        cdef int rule, kind, cut, start, stop
        cdef float score
        cdef Table* first
        cdef Table* second
        for rule in range(self.first_rule[symbol], self.first_rule[symbol + 1]):
            first, second = &self.tables[self.rules[rule, 1]], &self.tables[self.rules[rule, 2]]
            kind = self.rules[rule, 3]
            start, stop = (left, right) if kind == HORIZONTAL else (top, bottom)
            for cut in range(start + 1, start + 2 if kind == UNARY else stop):
                score = self.weights[rule]
                if kind == UNARY:
                    score += entry(first, left, top, right, bottom)[0]
                elif kind == HORIZONTAL:
                    score += entry(first, left, top, cut, bottom)[0] + entry(second, cut, top, right, bottom)[0]
                else:
                    score += entry(first, left, top, right, cut)[0] + entry(second, left, cut, right, bottom)[0]
                if score > best.score:
                    best = Choice(score, rule, cut)
        return best

    def derivation(self, int start):
        if not 0 <= start < self.symbols:
            raise ValueError("no such start symbol")
        cdef float score = entry(&self.tables[start], 0, 0, self.columns, self.rows)[0]
        cdef Choice choice
        cdef int symbol, parent, left, top, right, bottom
        steps = []
        pending = [(start, -1, 0, 0, self.columns, self.rows)] if score > -INFINITY else []
        while pending:
            symbol, parent, left, top, right, bottom = pending.pop()
            choice = self.best(symbol, left, top, right, bottom)
            here = len(steps)
            steps.append(
                (symbol, choice.rule, parent, self.xs[left], self.ys[top], self.xs[right], self.ys[bottom])
            )
            if choice.rule < 0:
                continue
            first, second = self.rules[choice.rule, 1], self.rules[choice.rule, 2]
            if self.rules[choice.rule, 3] == UNARY:
                pending.append((first, here, left, top, right, bottom))
            elif self.rules[choice.rule, 3] == HORIZONTAL:
                pending.append((second, here, choice.cut, top, right, bottom))
                pending.append((first, here, left, top, choice.cut, bottom))
            else:
                pending.append((second, here, left, choice.cut, right, bottom))
                pending.append((first, here, left, top, right, choice.cut))
        return score, steps
