"""The chart: equation 1 over a forest, and inside-outside on the same forest."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, exp, fabs, log1p
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

cdef enum:
    DERIVABLE = 1
    IN_A_TREE = 2


cdef inline double combine(double one, double two, bint total) noexcept nogil:
    """The cheaper of two costs or, if `total`, the cost of their summed probability."""
    if not total or one == INFINITY or fabs(one - two) > 20:
        return min(one, two)
    return min(one, two) - log1p(exp(-fabs(one - two)))


@cython.final
cdef class Chart:
    """A rule's cost at a split is its own cost, plus its columns of the split's and the region's rows.

    `rules` has a row of `Rule` fields for each: the binary ones, then the unary ones, children first.
    `leaves` has the terminal symbol of each one-box region, which come first in a forest.
    Unless it `fills`, it tells only its `entries()` until `refill` is called.
    """

    def __init__(self, offsets, first, second, relation, leaves, const int[:, ::1] rules,
                 const double[::1] rule_costs, int symbols, int start, split_costs, region_costs, bint fills=True):
        self.offsets, self.first, self.second, self.relation = offsets, first, second, relation
        self.leaves, self.split_costs, self.region_costs = leaves, split_costs, region_costs
        self.symbols, self.regions = symbols, self.offsets.shape[0] - 1
        self.goal = (self.regions - 1) * symbols + start
        if self.split_costs.shape[0] != self.first.shape[0] or self.region_costs.shape[0] != self.regions:
            raise ValueError("the cost tables do not fit the forest")
        if rules.shape[1] != 7 or rule_costs.shape[0] != rules.shape[0] or not 0 <= start < symbols:
            raise ValueError("the rule table has the wrong shape")
        cdef Rule rule
        cdef Py_ssize_t at, binary_rules = 0
        cdef vector[char] used = vector[char](symbols, False)
        for at in range(rules.shape[0]):
            rule = (<const Rule*>&rules[at, 0])[0]
            if not (0 <= rule.head < symbols and 0 <= rule.first < symbols and -1 <= rule.second < symbols
                    and rule.split_column < self.split_costs.shape[1]
                    and rule.region_column < self.region_costs.shape[1]):
                raise ValueError("a rule points outside the tables")
            if rule.second < 0:
                used[rule.first] = True
            if (binary_rules < at if rule.second >= 0 else used[rule.head]):
                raise ValueError("the rules are out of order")
            binary_rules += rule.second >= 0
            self.rules.push_back(rule)
            self.rule_costs.push_back(rule_costs[at])
        for at in range(self.leaves.shape[0]):
            if not (0 <= self.leaves[at] < symbols and at < self.regions):
                raise ValueError("a leaf is no symbol")
        cdef vector[char] derivable = vector[char](self.regions * symbols, 0)
        with nogil:
            self.derive(derivable.data())
            self.find_ways(derivable.data())
        if fills:
            self.refill()

    @property
    def cost(self):
        """Of the best tree; infinite if there is none."""
        return self.best.at(self.goal)

    def refill(self):
        """After finite costs were added to its tables."""
        with nogil:
            self.fill(self.best, False)

    cdef inline bint is_open(self, Py_ssize_t region, int rule) noexcept nogil:
        cdef int column = self.rules[rule].region_column
        return self.rule_costs[rule] < INFINITY and (column < 0 or self.region_costs[region, column] < INFINITY)

    cdef inline bint takes(self, int split, const Rule* rule, const char* derivable) noexcept nogil:
        if not self.relation[split] & rule.relations:
            return False
        cdef Py_ssize_t one = self.first[split], two = self.second[split]
        if rule.reversed:
            one, two = two, one
        return (derivable[one * self.symbols + rule.first] and derivable[two * self.symbols + rule.second]
                and (rule.split_column < 0 or self.split_costs[split, rule.split_column] < INFINITY))

    cdef void derive(self, char* derivable) noexcept nogil:
        """From the boxes up: the items that have a derivation at a finite cost."""
        cdef Py_ssize_t region
        cdef int at, split, relations
        cdef char* cell
        cdef const Rule* rule
        for region in range(self.regions):
            cell, relations = derivable + region * self.symbols, 0
            if region < self.leaves.shape[0]:
                cell[self.leaves[region]] = DERIVABLE
            for split in range(self.offsets[region], self.offsets[region + 1]):
                relations |= self.relation[split]
            for at in range(<int>self.rules.size()):
                rule = &self.rules[at]
                if rule.second < 0:
                    if cell[rule.first] and self.is_open(region, at):
                        cell[rule.head] = DERIVABLE
                elif relations & rule.relations and not cell[rule.head] and self.is_open(region, at):
                    for split in range(self.offsets[region], self.offsets[region + 1]):
                        if self.takes(split, rule, derivable):
                            cell[rule.head] = DERIVABLE
                            break

    cdef void find_ways(self, char* derivable) noexcept nogil:
        """From the page down. All later passes visit only these edges."""
        cdef vector[vector[int]] heads = parents_first(self.rules, self.symbols)
        cdef size_t head
        cdef Py_ssize_t region, one, two
        cdef int at, split
        cdef char* cell
        cdef const Rule* rule
        self.ends.assign(self.regions + 1, 0)
        derivable[self.goal] *= IN_A_TREE
        for region in range(self.regions - 1, -1, -1):
            cell = derivable + region * self.symbols
            for head in range(heads.size()):
                if cell[self.rules[heads[head][0]].head] != IN_A_TREE:
                    continue
                for at in heads[head]:
                    rule = &self.rules[at]
                    if not self.is_open(region, at):
                        continue
                    if rule.second < 0:
                        if cell[rule.first]:
                            cell[rule.first] = IN_A_TREE
                            self.ways.push_back(Way(at, -1))
                        continue
                    for split in range(self.offsets[region], self.offsets[region + 1]):
                        if self.takes(split, rule, derivable):
                            one, two = self.first[split], self.second[split]
                            if rule.reversed:
                                one, two = two, one
                            derivable[one * self.symbols + rule.first] = IN_A_TREE
                            derivable[two * self.symbols + rule.second] = IN_A_TREE
                            self.ways.push_back(Way(at, split))
            self.ends[region] = self.ways.size()

    cdef inline Edge edge(self, Py_ssize_t region, Way way) noexcept nogil:
        cdef const Rule* rule = &self.rules[way.rule]
        cdef double cost = self.rule_costs[way.rule]
        if rule.region_column >= 0:
            cost += self.region_costs[region, rule.region_column]
        if way.split < 0:
            return Edge(way.rule, -1, region * self.symbols + rule.first, -1, cost)
        cdef Py_ssize_t one = self.first[way.split], two = self.second[way.split]
        if rule.reversed:
            one, two = two, one
        if rule.split_column >= 0:
            cost += self.split_costs[way.split, rule.split_column]
        return Edge(way.rule, way.split, one * self.symbols + rule.first, two * self.symbols + rule.second, cost)

    cdef void fill(self, vector[double]& inside, bint total) noexcept nogil:
        cdef Py_ssize_t region, at
        cdef double* cell
        cdef double cost
        inside.assign(self.regions * self.symbols, INFINITY)
        for region in range(self.regions):
            cell = &inside[region * self.symbols]
            if region < self.leaves.shape[0]:
                cell[self.leaves[region]] = 0
            for at in range(self.ends[region] - 1, self.ends[region + 1] - 1, -1):
                cost = with_parts(self.edge(region, self.ways[at]), inside.data())
                if cost < INFINITY:
                    cell[self.rules[self.ways[at].rule].head] = combine(cell[self.rules[self.ways[at].rule].head], cost, total)

    cdef void edges_of(self, Py_ssize_t item, vector[Edge]& edges) noexcept nogil:
        """Every way to make `item`, which some whole tree must have."""
        cdef Py_ssize_t region = item // self.symbols, at
        cdef int symbol = item - region * self.symbols
        edges.clear()
        for at in range(self.ends[region + 1], self.ends[region]):
            if self.rules[self.ways[at].rule].head == symbol:
                edges.push_back(self.edge(region, self.ways[at]))

    cdef inline void count(self, Way way, Py_ssize_t region, double amount, float* splits, float* regions) noexcept nogil:
        cdef const Rule* rule = &self.rules[way.rule]
        if rule.split_column >= 0 and way.split >= 0:
            splits[way.split * self.split_costs.shape[1] + rule.split_column] += amount
        if rule.region_column >= 0:
            regions[region * self.region_costs.shape[1] + rule.region_column] += amount

    def _tables(self):
        return (np.zeros((self.split_costs.shape[0], self.split_costs.shape[1]), np.float32),
                np.zeros((self.regions, self.region_costs.shape[1]), np.float32))

    def marginals(self):
        """With P(tree) ∝ exp(-cost): the probability of each split cell, region cell and (region, symbol)."""
        tables = *self._tables(), np.zeros((self.regions, self.symbols), np.float32)
        cdef float[:, ::1] splits = tables[0], regions = tables[1], nodes = tables[2]
        cdef float* mass = &nodes[0, 0]
        cdef vector[double] inside
        cdef Py_ssize_t region, item, at
        cdef Edge edge
        cdef double share
        with nogil:
            self.fill(inside, True)
            mass[self.goal] = self.best[self.goal] < INFINITY
            for region in range(self.regions - 1, -1, -1):
                for at in range(self.ends[region + 1], self.ends[region]):
                    item = region * self.symbols + self.rules[self.ways[at].rule].head
                    if mass[item] < 1e-12:
                        continue
                    edge = self.edge(region, self.ways[at])
                    share = mass[item] * exp(inside[item] - with_parts(edge, inside.data()))
                    mass[edge.first] += share
                    if edge.split >= 0:
                        mass[edge.second] += share
                    self.count(self.ways[at], region, share, &splits[0, 0], &regions[0, 0])
        return tables

    def entries(self, int k=0):
        """How often each split cell and region cell is among the `k` best edges of an entry of the chart.

        Only entries that some whole tree has count. With `k` = 0 all their edges do.
        """
        tables = self._tables()
        cdef float[:, ::1] splits = tables[0], regions = tables[1]
        cdef vector[pair[double, Py_ssize_t]] ranked
        cdef Py_ssize_t region, at, rank
        with nogil:
            for region in range(self.regions):
                for at in range(self.ends[region + 1], self.ends[region]):
                    if not k:
                        self.count(self.ways[at], region, 1, &splits[0, 0], &regions[0, 0])
                        continue
                    ranked.push_back(pair[double, Py_ssize_t](
                        with_parts(self.edge(region, self.ways[at]), self.best.data()), at))
                    if (at + 1 == self.ends[region]
                            or self.rules[self.ways[at + 1].rule].head != self.rules[self.ways[at].rule].head):
                        sort(ranked.begin(), ranked.end())
                        for rank in range(min(k, <int>ranked.size())):
                            self.count(self.ways[ranked[rank].second], region, 1, &splits[0, 0], &regions[0, 0])
                        ranked.clear()
        return tables


cdef inline double with_parts(Edge edge, const double* costs) noexcept nogil:
    return edge.cost + costs[edge.first] + (costs[edge.second] if edge.split >= 0 else 0)


cdef vector[vector[int]] parents_first(vector[Rule]& rules, int symbols) noexcept nogil:
    """The rules, head by head. Each head comes before those that its unary rules lead to."""
    cdef vector[vector[int]] order
    cdef vector[char] seen = vector[char](symbols, False)
    cdef int last, at
    for last in range(<int>rules.size() - 1, -1, -1):
        if not seen[rules[last].head]:
            seen[rules[last].head] = True
            order.resize(order.size() + 1)
            for at in range(last + 1):
                if rules[at].head == rules[last].head:
                    order[order.size() - 1].push_back(at)
    return order


def rows_in_use(const float[:, ::1] table):
    """Those with a cell that is not 0."""
    result = np.empty(table.shape[0], np.intp)
    cdef Py_ssize_t[::1] rows = result
    cdef Py_ssize_t row, column, count = 0
    cdef bint is_used
    for row in range(table.shape[0]):
        is_used = False
        for column in range(table.shape[1]):
            is_used |= table[row, column] != 0
        rows[count] = row
        count += is_used
    return result[:count]
