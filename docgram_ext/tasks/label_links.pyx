"""Links between labelled nodes, and inference over them: sums over groups, exact chains, and Gibbs sampling."""

import numpy as np

from libc.math cimport exp, log, log1p
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport lower_bound, upper_bound
from libcpp.vector cimport vector

from docgram_ext.tasks.label_codes cimport NONE, mixed, scrambled

cdef enum:
    MEAN = 0  # as in docgram.tasks.labels.templates.AGGREGATES
    ANY = 1
    RANDOM = 0  # the ways to visit the nodes
    ORDERED = 1
    BLOCKED = 2


cdef class Numbering:
    """Numbers codes from 0, in the order in which they first come."""

    cdef vector[int] slots
    cdef vector[int64_t] codes

    def __cinit__(self, size_t most):
        cdef size_t size = 16
        while size < 2 * most:
            size *= 2
        self.slots.assign(size, NONE)

    cdef int find(self, int64_t code, bint adds) except -2:
        if code == NONE:
            return NONE
        cdef size_t mask = self.slots.size() - 1, slot = code & mask
        while self.slots[slot] != NONE and self.codes[self.slots[slot]] != code:
            slot = (slot + 1) & mask
        if adds and self.slots[slot] == NONE:
            self.slots[slot] = self.codes.size()
            self.codes.push_back(code)
        return self.slots[slot]


cdef vector[int64_t] joint_codes(vector[int64_t] codes, list columns) except *:
    """Each of `codes` together with its value in each column; NONE if any of them is."""
    cdef const int64_t[::1] values
    cdef size_t at
    for at in range(codes.size()):
        codes[at] = NONE if codes[at] == NONE else mixed(0, codes[at])
    for values in columns:
        if <size_t>values.shape[0] != codes.size():
            raise ValueError("the attributes do not fit the nodes")
        for at in range(codes.size()):
            codes[at] = NONE if codes[at] == NONE or values[at] == NONE else mixed(codes[at], values[at])
    return codes


def numbered(*columns):
    """Equal numbers, from 0, for the rows that are equal in all columns; NONE for one that lacks a value."""
    cdef vector[int64_t] codes = joint_codes(vector[int64_t](len(columns[0]), 0), list(columns))
    cdef Numbering numbering = Numbering(codes.size())
    result = np.empty(codes.size(), np.int32)
    cdef int[::1] numbers = result
    cdef size_t at
    for at in range(codes.size()):
        numbers[at] = numbering.find(codes[at], True)
    return result


def matching(const int[::1] paths, const int[::1] scopes, const int[::1] target_scopes, list own, list reached):
    """A group for each path and for each target: the same where they share a scope, and `own` equals `reached`.

    A path has come to a node, which has one of `scopes`, or to NONE.
    """
    cdef vector[int64_t] ours, theirs
    cdef Py_ssize_t at
    for at in range(paths.shape[0]):
        ours.push_back(scopes[paths[at]] if 0 <= paths[at] < scopes.shape[0] else NONE)
    for at in range(target_scopes.shape[0]):
        theirs.push_back(target_scopes[at])
    ours, theirs = joint_codes(ours, own), joint_codes(theirs, reached)
    cdef Numbering numbering = Numbering(theirs.size())
    result = np.empty(ours.size(), np.int32), np.empty(theirs.size(), np.int32)
    cdef int[::1] groups = result[0], members = result[1]
    for at in range(members.shape[0]):
        members[at] = numbering.find(theirs[at], True)
    for at in range(groups.shape[0]):
        groups[at] = numbering.find(ours[at], False)
    return result


cdef vector[int] group_sizes(const int[::1] groups, const int[::1] members) except *:
    cdef int greatest = NONE
    cdef Py_ssize_t at
    for at in range(groups.shape[0]):
        greatest = max(greatest, groups[at])
    for at in range(members.shape[0]):
        greatest = max(greatest, members[at])
    cdef vector[int] sizes = vector[int](greatest + 1, 0)
    for at in range(members.shape[0]):
        if members[at] >= 0:
            sizes[members[at]] += 1
    return sizes


def at_position(const int[::1] paths, const int[::1] groups, const int[::1] members, int side, bint from_end,
                int skipped):
    """For each path, one member of its group: of those before it (`side` -1), after it (1), or of all (0)."""
    cdef vector[int] starts = group_sizes(groups, members), ordered = vector[int](members.shape[0])
    cdef Py_ssize_t at
    cdef vector[int].iterator low, high
    starts.push_back(0)
    for at in range(1, <Py_ssize_t>starts.size()):
        starts[at] += starts[at - 1]
    for at in range(members.shape[0] - 1, -1, -1):
        if members[at] >= 0:
            starts[members[at]] -= 1
            ordered[starts[members[at]]] = at
    result = np.full(paths.shape[0], NONE, np.int32)
    cdef int[::1] targets = result
    for at in range(min(paths.shape[0], groups.shape[0])):
        if groups[at] >= 0:
            low, high = ordered.begin() + starts[groups[at]], ordered.begin() + starts[groups[at] + 1]
            if side < 0:
                high = lower_bound(low, high, paths[at])
            elif side > 0:
                low = upper_bound(low, high, paths[at])
            if skipped < high - low:
                targets[at] = ordered[high - ordered.begin() - 1 - skipped if from_end
                                      else low - ordered.begin() + skipped]
    return result


cdef class LinkedBeliefs:
    """For each source node: the aggregate of `beliefs` over the members of its group, less the node itself."""

    cdef const int[::1] groups, members
    cdef const float[:, ::1] beliefs
    cdef bint among_sources
    cdef int aggregate
    cdef vector[int] sizes
    cdef vector[size_t] rows  # of each group: in `beliefs` if it has one member, else in `totals`
    cdef vector[double] totals
    cdef vector[float] log_sizes
    cdef readonly Py_ssize_t width  # a column for each label, and one for the log of the links' count

    def __init__(self, const int[::1] groups, const int[::1] members, const float[:, ::1] beliefs,
                 bint among_sources, int aggregate):
        cdef Py_ssize_t labels = beliefs.shape[1], node, label, several = 0
        cdef int group
        if members.shape[0] != beliefs.shape[0] or (among_sources and groups.shape[0] != members.shape[0]):
            raise ValueError("the links do not fit the nodes")
        self.groups, self.members, self.beliefs, self.width = groups, members, beliefs, labels + 1
        self.among_sources, self.aggregate, self.sizes = among_sources, aggregate, group_sizes(groups, members)
        for group in range(<int>self.sizes.size()):
            self.rows.push_back(several)
            several += self.sizes[group] > 1
            self.log_sizes.push_back(log1p(self.sizes[group] - 1) if self.sizes[group] > 1 else 0)
        self.totals.assign(several * labels, 0)
        for node in range(members.shape[0]):
            group = members[node]
            if group >= 0 and self.sizes[group] == 1:
                self.rows[group] = node
            elif group >= 0:
                for label in range(labels):
                    self.totals[self.rows[group] * labels + label] += beliefs[node, label]

    def fill(self, float[:, ::1] out, Py_ssize_t column, Py_ssize_t first):
        """The rows of `out` are those of the source nodes from `first` on."""
        cdef Py_ssize_t row
        if not (0 <= column <= out.shape[1] - self.width and 0 <= first <= self.groups.shape[0] - out.shape[0]):
            raise ValueError("the features do not fit the nodes")
        with nogil:
            for row in range(out.shape[0]):
                self.fill_row(first + row, &out[row, column])

    cdef void fill_row(self, Py_ssize_t node, float* out) noexcept nogil:
        cdef Py_ssize_t labels = self.width - 1, label
        cdef int group = self.groups[node]
        cdef bint is_member = self.among_sources and self.members[node] == group
        cdef int size = self.sizes[group] - is_member if group >= 0 else 0
        cdef const float* own
        cdef const double* totals
        if not size:
            for label in range(labels + 1):
                out[label] = 0
            return
        if self.sizes[group] == 1:
            own = &self.beliefs[self.rows[group], 0]
            for label in range(labels):
                out[label] = own[label]
        else:
            totals = self.totals.data() + self.rows[group] * labels
            own = &self.beliefs[node if is_member else 0, 0]
            for label in range(labels):
                out[label] = max(<float>(totals[label] - own[label] * is_member), 0)
        if self.aggregate == MEAN:
            for label in range(labels if size > 1 else 0):
                out[label] /= <float>size
        elif self.aggregate == ANY:
            for label in range(labels):
                out[label] = min(out[label], 1)
        else:
            for label in range(labels):
                out[label] = log1p(out[label])
        out[labels] = self.log_sizes[group] if is_member else log(2.0) if size == 1 else log1p(size)


cdef inline double normalise(double* values, int count) noexcept nogil:
    cdef double total = 0
    cdef int at
    for at in range(count):
        total += values[at]
    for at in range(count):
        values[at] /= total
    return total


cdef inline double exponentiate(double* scores, int count) noexcept nogil:
    """In place, less the greatest score, which it returns."""
    cdef double best = scores[0]
    cdef int at
    for at in range(count):
        best = max(best, scores[at])
    for at in range(count):
        scores[at] = exp(scores[at] - best)
    return best


cdef double step_forward(double* weights, const double* before, const double* steps, int labels) noexcept nogil:
    """Turns a node's own weights into its forward probabilities, and returns their scale."""
    cdef int one, two
    cdef double arriving
    for two in range(labels if before != NULL else 0):
        arriving = 0
        for one in range(labels):
            arriving += before[one] * steps[one * labels + two]
        weights[two] *= arriving
    return normalise(weights, labels)


def chain_marginals(const double[:, ::1] scores, const double[:, ::1] transitions, const int[::1] starts):
    """Forward-backward on the chains between `starts`: each node's probabilities, the expected number of
    each transition, and the log of the partition function."""
    cdef int labels = scores.shape[1], chain, node, one, two
    if transitions.shape[0] != labels or transitions.shape[1] != labels:
        raise ValueError("the transitions do not fit the labels")
    result, expected = np.array(scores), np.zeros((labels, labels))
    cdef double[:, ::1] chances = result, pairs = expected, steps = np.exp(np.clip(transitions, -60, 60))
    cdef vector[double] ratio = vector[double](labels)
    cdef double total = 0, joint, arriving, sum
    with nogil:
        for chain in range(starts.shape[0] - 1):
            for node in range(starts[chain], starts[chain + 1]):
                total += exponentiate(&chances[node, 0], labels)
                total += log(step_forward(
                    &chances[node, 0], &chances[node - 1, 0] if node > starts[chain] else NULL, &steps[0, 0], labels
                ))
            for node in range(starts[chain + 1] - 2, starts[chain] - 1, -1):
                for two in range(labels):
                    arriving = 0
                    for one in range(labels):
                        arriving += chances[node, one] * steps[one, two]
                    ratio[two] = chances[node + 1, two] / arriving
                for one in range(labels):
                    sum = 0
                    for two in range(labels):
                        joint = chances[node, one] * steps[one, two] * ratio[two]
                        pairs[one, two] += joint
                        sum += joint
                    chances[node, one] = sum
    return result, expected, total


cdef class Gibbs:
    """Nodes of all types in one numbering. For template t, a node looks at group `groups[t]` and belongs to
    `members[t]`, or -1; `weights[t]` has a row for each linked label and a column for each own one.

    `previous` and `next` are the templates that link neighbours in a block, or -1.
    """

    cdef const double[:, ::1] scores
    cdef const int[:, ::1] groups, members
    cdef const double[:, :, ::1] weights
    cdef const int[::1] aggregates, blocks
    cdef int previous, next, labels
    cdef int[::1] state
    cdef int[:, ::1] counts  # of each label in each group; the last column has their sum
    cdef double[:, ::1] chances, sums
    cdef vector[double] steps
    cdef uint64_t random

    def __init__(self, scores, groups, members, weights, aggregates, blocks, int previous, int next):
        self.scores, self.groups, self.members, self.weights = scores, groups, members, weights
        self.aggregates, self.blocks, self.previous, self.next = aggregates, blocks, previous, next
        self.labels = scores.shape[1]
        # The two conditionals of a pair need not agree; their mean is the pair's potential.
        sides = [weights[previous]] if previous >= 0 else []
        sides += [weights[next].T] if next >= 0 else []
        pair = np.mean(sides, axis=0) if sides else np.zeros((self.labels, self.labels))
        self.steps = np.exp(np.clip(pair, -60, 60)).ravel()

    def sample(self, start, int sweeps, int way, uint64_t seed):
        """Each node's mean probabilities over the sweeps, less the first fifth, from the labels `start`."""
        cdef int nodes = self.scores.shape[0], sweep, at, node, block
        self.state, self.random = np.array(start, np.int32), seed
        groups = max(np.max(self.groups, initial=0), np.max(self.members, initial=0)) + 1
        self.counts = np.zeros((groups, self.labels + 1), np.int32)
        self.chances, self.sums = np.zeros((nodes, self.labels)), np.zeros((nodes, self.labels))
        cdef vector[int] order = range(nodes)
        with nogil:
            for node in range(nodes):
                self.count(node, 1)
            for sweep in range(sweeps):
                if sweep == sweeps // 5:
                    self.sums[:, :] = 0
                if way == BLOCKED:
                    for block in range(self.blocks.shape[0] - 1):
                        self.draw_block(self.blocks[block], self.blocks[block + 1])
                    continue
                for at in range(nodes):
                    node = at + <int>(self.uniform() * (nodes - at)) if way == RANDOM else at
                    order[at], order[node] = order[node], order[at]
                    self.draw_block(order[at], order[at] + 1)
        return np.asarray(self.sums) / (sweeps - sweeps // 5)

    cdef double uniform(self) noexcept nogil:
        """SplitMix64."""
        self.random += 0x9E3779B97F4A7C15ULL
        return (scrambled(self.random) >> 11) / 9007199254740992.0

    cdef void count(self, int node, int change) noexcept nogil:
        cdef int template, group
        for template in range(self.members.shape[0]):
            group = self.members[template, node]
            if group >= 0:
                self.counts[group, self.state[node]] += change
                self.counts[group, self.labels] += change

    cdef void weigh(self, int node, bint skip_previous, bint skip_next) noexcept nogil:
        """The node's unnormalised probabilities, given the labels that it is linked to."""
        cdef double* own = &self.chances[node, 0]
        cdef int template, group, label, linked, number, total, own_label
        cdef double share
        for label in range(self.labels):
            own[label] = self.scores[node, label]
        for template in range(self.groups.shape[0]):
            group = self.groups[template, node]
            if group < 0 or (skip_previous and template == self.previous) or (skip_next and template == self.next):
                continue
            own_label = self.state[node] if self.members[template, node] == group else -1
            total = self.counts[group, self.labels] - (own_label >= 0)
            for linked in range(self.labels):
                number = self.counts[group, linked] - (linked == own_label)
                if number:
                    if self.aggregates[template] == MEAN:
                        share = <double>number / total
                    else:
                        share = 1 if self.aggregates[template] == ANY else log1p(number)
                    for label in range(self.labels):
                        own[label] += share * self.weights[template, linked, label]
        exponentiate(own, self.labels)

    cdef void draw_block(self, int start, int end) noexcept nogil:
        """Exact on the chain from `start` up to `end`: filter forward, then sample backward."""
        cdef int node, label, drawn = 0
        cdef double* own
        cdef double left
        for node in range(start, end):
            self.weigh(node, node > start, node + 1 < end)
            step_forward(
                &self.chances[node, 0], &self.chances[node - 1, 0] if node > start else NULL,
                self.steps.data(), self.labels,
            )
        for node in range(end - 1, start - 1, -1):
            own = &self.chances[node, 0]
            if node + 1 < end:
                for label in range(self.labels):
                    own[label] *= self.steps[label * self.labels + drawn]
                normalise(own, self.labels)
            left, drawn = self.uniform(), 0
            for label in range(self.labels):
                self.sums[node, label] += own[label]
                if left >= 0 and own[label] > 0:
                    drawn = label
                left -= own[label]
            self.count(node, -1)
            self.state[node] = drawn
            self.count(node, 1)
