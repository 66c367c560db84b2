"""Inference over linked labels: sums over groups, exact chains, and Gibbs sampling."""

import numpy as np

from libc.math cimport exp, log, log1p
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

cdef enum:
    MEAN = 0  # as in docgram.labels.templates.AGGREGATES
    ANY = 1
    RANDOM = 0  # the ways to visit the nodes
    ORDERED = 1
    BLOCKED = 2


def group_sums(const int[::1] groups, const int[::1] members, const unsigned char[::1] in_own_group,
               const float[:, ::1] beliefs, Py_ssize_t count):
    """For each source node, the sum of `beliefs` over the other members of its group."""
    cdef Py_ssize_t labels = beliefs.shape[1], node, label
    if members.shape[0] != beliefs.shape[0] or groups.shape[0] != in_own_group.shape[0]:
        raise ValueError("the links do not fit the nodes")
    cdef double[:, ::1] totals = np.zeros((count, labels))
    result = np.zeros((groups.shape[0], labels), np.float32)
    cdef float[:, ::1] sums = result
    with nogil:
        for node in range(members.shape[0]):
            if members[node] >= 0:
                for label in range(labels):
                    totals[members[node], label] += beliefs[node, label]
        for node in range(groups.shape[0]):
            if groups[node] >= 0:
                for label in range(labels):
                    sums[node, label] = max(
                        totals[groups[node], label] - (beliefs[node, label] if in_own_group[node] else 0), 0
                    )
    return result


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
        cdef uint64_t bits = self.random
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
        return ((bits ^ (bits >> 31)) >> 11) / 9007199254740992.0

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
