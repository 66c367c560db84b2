"""The chart: equation 1 over a forest, and inside-outside on the same forest."""

import numpy as np

from libc.math cimport INFINITY, exp, fabs, log1p
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair


cdef inline double combine(double one, double two, bint total) noexcept nogil:
    """The cheaper of two costs or, if `total`, the cost of their summed probability."""
    if not total or one == INFINITY or fabs(one - two) > 20:
        return min(one, two)
    return min(one, two) - log1p(exp(-fabs(one - two)))


cdef class Chart:
    """A rule's cost at a split is its own cost, plus its columns of the split's and the region's rows.

    `rules` has a row of `Rule` fields for each: the binary ones, then the unary ones, children first.
    `leaves` has the terminal symbol of each one-box region, which come first in a forest.
    """

    def __init__(self, offsets, first, second, relation, leaves, const int[:, ::1] rules,
                 const double[::1] rule_costs, int symbols, int start, split_costs, region_costs):
        self.offsets, self.first, self.second, self.relation = offsets, first, second, relation
        self.leaves, self.split_costs, self.region_costs = leaves, split_costs, region_costs
        self.symbols, self.start, self.regions = symbols, start, self.offsets.shape[0] - 1
        self.goal = (self.regions - 1) * symbols + start
        if self.split_costs.shape[0] != self.first.shape[0] or self.region_costs.shape[0] != self.regions:
            raise ValueError("the cost tables do not fit the forest")
        if rules.shape[1] != 7 or rule_costs.shape[0] != rules.shape[0] or not 0 <= start < symbols:
            raise ValueError("the rule table has the wrong shape")
        cdef Rule rule
        cdef Py_ssize_t at
        cdef vector[char] used = vector[char](symbols, False)
        self.by_head.resize(symbols)
        for at in range(rules.shape[0]):
            rule = (<const Rule*>&rules[at, 0])[0]
            if not (0 <= rule.head < symbols and 0 <= rule.first < symbols and -1 <= rule.second < symbols
                    and rule.split_column < self.split_costs.shape[1]
                    and rule.region_column < self.region_costs.shape[1]):
                raise ValueError("a rule points outside the tables")
            if rule.second < 0:
                used[rule.first] = True
            if (self.binary_rules < at if rule.second >= 0 else used[rule.head]):
                raise ValueError("the rules are out of order")
            self.binary_rules += rule.second >= 0
            self.rules.push_back(rule)
            self.rule_costs.push_back(rule_costs[at])
            self.by_head[rule.head].push_back(at)
        for at in range(self.leaves.shape[0]):
            if not (0 <= self.leaves[at] < symbols and at < self.regions):
                raise ValueError("a leaf is no symbol")
        self.best.assign(self.regions * symbols, INFINITY)
        with nogil:
            self.fill(self.best.data(), False)

    @property
    def cost(self):
        """Of the best tree; infinite if there is none."""
        return self.best[self.goal]

    cdef void fill(self, double* inside, bint total) noexcept nogil:
        cdef Py_ssize_t region, split, symbols = self.symbols
        cdef int at, rules = self.rules.size()
        cdef double cost, shared
        cdef double* cell
        cdef const double* one
        cdef const double* two
        cdef const Rule* rule
        cdef const int* firsts
        cdef const int* seconds
        for region in range(self.regions):
            cell = inside + region * symbols
            if region < self.leaves.shape[0]:
                cell[self.leaves[region]] = 0
            for at in range(rules):
                rule = &self.rules[at]
                if rule.second < 0 and cell[rule.first] == INFINITY:
                    continue
                shared = self.rule_costs[at]
                if rule.region_column >= 0:
                    shared += self.region_costs[region, rule.region_column]
                if not shared < INFINITY:
                    continue
                if rule.second < 0:
                    cell[rule.head] = combine(cell[rule.head], cell[rule.first] + shared, total)
                    continue
                firsts, seconds = &self.first[0], &self.second[0]
                if rule.reversed:
                    firsts, seconds = seconds, firsts
                one, two = inside + rule.first, inside + rule.second
                for split in range(self.offsets[region], self.offsets[region + 1]):
                    if self.relation[split] & rule.relations:
                        cost = one[firsts[split] * symbols] + two[seconds[split] * symbols] + shared
                        if rule.split_column >= 0:
                            cost += self.split_costs[split, rule.split_column]
                        if cost < INFINITY:
                            cell[rule.head] = combine(cell[rule.head], cost, total)

    cdef void edges_of(self, Py_ssize_t item, vector[Edge]& edges) noexcept nogil:
        """Every way to make `item` at a finite cost."""
        cdef Py_ssize_t region = item // self.symbols, one, two
        cdef int at, split
        cdef double shared, cost
        cdef const Rule* rule
        edges.clear()
        for at in self.by_head[item % self.symbols]:
            rule = &self.rules[at]
            shared = self.rule_costs[at]
            if rule.region_column >= 0:
                shared += self.region_costs[region, rule.region_column]
            if rule.second < 0:
                one = region * self.symbols + rule.first
                if self.best[one] + shared < INFINITY:
                    edges.push_back(Edge(at, -1, one, -1, shared))
                continue
            for split in range(self.offsets[region], self.offsets[region + 1]):
                if self.relation[split] & rule.relations:
                    one, two = self.first[split], self.second[split]
                    if rule.reversed:
                        one, two = two, one
                    one, two = one * self.symbols + rule.first, two * self.symbols + rule.second
                    cost = shared + (self.split_costs[split, rule.split_column] if rule.split_column >= 0 else 0)
                    if self.best[one] + self.best[two] + cost < INFINITY:
                        edges.push_back(Edge(at, split, one, two, cost))

    cdef void count(self, Edge& edge, Py_ssize_t region, double amount, float[:, ::1] splits,
                    float[:, ::1] regions) noexcept nogil:
        cdef const Rule* rule = &self.rules[edge.rule]
        if rule.split_column >= 0 and edge.split >= 0:
            splits[edge.split, rule.split_column] += amount
        if rule.region_column >= 0:
            regions[region, rule.region_column] += amount

    def _tables(self):
        return (np.zeros((self.split_costs.shape[0], self.split_costs.shape[1]), np.float32),
                np.zeros((self.regions, self.region_costs.shape[1]), np.float32))

    def marginals(self):
        """With P(tree) ∝ exp(-cost): the probability of each split cell, region cell and (region, symbol)."""
        tables = *self._tables(), np.zeros((self.regions, self.symbols), np.float32)
        cdef float[:, ::1] splits = tables[0], regions = tables[1], nodes = tables[2]
        cdef float* mass = &nodes[0, 0]
        cdef vector[double] inside = vector[double](self.best.size(), INFINITY)
        cdef vector[int] order = parents_first(self)
        cdef vector[Edge] edges
        cdef Py_ssize_t region, item, at
        cdef int symbol
        cdef double share
        with nogil:
            self.fill(inside.data(), True)
            mass[self.goal] = self.best[self.goal] < INFINITY
            for region in range(self.regions - 1, -1, -1):
                for symbol in order:
                    item = region * self.symbols + symbol
                    if mass[item] < 1e-12:
                        continue
                    self.edges_of(item, edges)
                    for at in range(<Py_ssize_t>edges.size()):
                        share = inside[item] - edges[at].cost - inside[edges[at].first]
                        share = mass[item] * exp(share - (inside[edges[at].second] if edges[at].split >= 0 else 0))
                        mass[edges[at].first] += share
                        if edges[at].split >= 0:
                            mass[edges[at].second] += share
                        self.count(edges[at], region, share, splits, regions)
        return tables

    def entries(self, int k=0):
        """How often each split cell and region cell is among the `k` best edges of an entry of the chart.

        Only entries that some whole tree has count. With `k` = 0 all their edges do.
        """
        tables = self._tables()
        cdef float[:, ::1] splits = tables[0], regions = tables[1]
        cdef vector[char] reached = vector[char](self.best.size(), False)
        cdef vector[int] order = parents_first(self)
        cdef vector[Edge] edges
        cdef vector[pair[double, int]] ranked
        cdef Py_ssize_t region, at
        cdef int symbol
        cdef double cost
        with nogil:
            reached[self.goal] = True
            for region in range(self.regions - 1, -1, -1):
                for symbol in order:
                    if not reached[region * self.symbols + symbol]:
                        continue
                    self.edges_of(region * self.symbols + symbol, edges)
                    ranked.clear()
                    for at in range(<Py_ssize_t>edges.size()):
                        reached[edges[at].first] = True
                        cost = edges[at].cost + self.best[edges[at].first]
                        if edges[at].split >= 0:
                            reached[edges[at].second] = True
                            cost += self.best[edges[at].second]
                        ranked.push_back(pair[double, int](cost, at))
                    if 0 < k < <int>ranked.size():
                        sort(ranked.begin(), ranked.end())
                        ranked.resize(k)
                    for at in range(<Py_ssize_t>ranked.size()):
                        self.count(edges[ranked[at].second], region, 1, splits, regions)
        return tables


cdef vector[int] parents_first(Chart chart):
    """The symbols that have rules, each before those that its unary rules lead to."""
    cdef vector[int] order
    cdef vector[char] seen = vector[char](chart.symbols, False)
    cdef int at
    for at in range(<int>chart.rules.size() - 1, -1, -1):
        if not seen[chart.rules[at].head]:
            seen[chart.rules[at].head] = True
            order.push_back(chart.rules[at].head)
    return order
