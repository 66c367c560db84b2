"""The tree edit distance of Zhang and Shasha, and a nearest-neighbour search that mostly avoids it."""

import numpy as np

from libc.math cimport INFINITY, fabsf

cdef enum:
    ATTRIBUTES = 6
    LABELS = 8

# Bounds and distances add the same floats in different orders; the slack keeps rounding from pruning.
cdef float SLACK = 1.0001


cdef struct Tree:
    int size
    const int* labels  # all in postorder
    const int* leftmost  # the leftmost leaf under each node
    const unsigned char* is_keyroot
    const float* weights  # the cost of deleting or inserting each node
    const float* attributes


cdef inline float least(float a, float b) noexcept nogil:
    return a if a < b else b


cdef class Forest:
    """Many trees in flat arrays. See the stub."""

    cdef const int[::1] starts, labels, leftmost
    cdef const float[::1] weights
    cdef const float[:, ::1] attributes
    cdef unsigned char[::1] is_keyroot
    cdef float[::1] total_weight
    cdef readonly int count, largest

    def __init__(self, starts, labels, leftmost, weights, attributes):
        self.starts, self.labels, self.leftmost = starts, labels, leftmost
        self.weights, self.attributes = weights, attributes
        sizes = np.diff(starts.astype(np.int64))
        if not (
            len(sizes) and starts[0] == 0 and (sizes > 0).all()
            and starts[len(sizes)] == len(labels) == len(leftmost) == len(weights)
            and attributes.shape == (len(labels), ATTRIBUTES)
        ):
            raise ValueError("the trees' arrays do not fit together")
        first = np.repeat(starts[:len(sizes)], sizes)
        if not (
            (labels >= 0).all() and (labels < LABELS).all()
            and (leftmost >= 0).all() and (leftmost <= np.arange(len(labels)) - first).all()
            and (weights >= 0).all() and np.isfinite(weights).all() and np.isfinite(attributes).all()
        ):
            raise ValueError("a tree's node is out of range")
        self.count, self.largest = len(sizes), sizes.max()
        # A keyroot is the highest node over its leftmost leaf.
        highest = np.full(len(labels), -1)
        np.maximum.at(highest, first + leftmost, np.arange(len(labels)))
        self.is_keyroot = (highest[first + leftmost] == np.arange(len(labels))).astype(np.uint8)
        self.total_weight = np.add.reduceat(weights, starts[:len(sizes)])

    cdef inline Tree tree(self, int index) noexcept nogil:
        cdef int start = self.starts[index]
        return Tree(
            self.starts[index + 1] - start,
            &self.labels[start],
            &self.leftmost[start],
            &self.is_keyroot[start],
            &self.weights[start],
            &self.attributes[start, 0],
        )


cdef class Query:
    """One tree, to be compared with the trees of a forest. See the stub."""

    cdef Forest own, others
    cdef Tree tree
    cdef float total_weight
    cdef float[:, ::1] attributes_by_column, relabel_by_label, change, subtrees, forests
    cdef readonly int exact_runs

    def __init__(self, Forest own not None, int index, Forest others not None, relabel):
        if not 0 <= index < own.count or relabel.shape != (LABELS, LABELS) or not (relabel >= 0).all():
            raise ValueError("no such tree, or no table of relabelling costs")
        self.own, self.others, self.tree = own, others, own.tree(index)
        self.total_weight = own.total_weight[index]
        nodes = slice(own.starts[index], own.starts[index + 1])
        self.attributes_by_column = np.array(np.asarray(own.attributes)[nodes].T, order="C")
        self.relabel_by_label = np.array(relabel[np.asarray(own.labels)[nodes]].T, np.float32, order="C")
        self.change, self.subtrees, self.forests = np.zeros(
            (3, others.largest + 1, self.tree.size + 1), np.float32
        )

    def distances(self):
        cdef float[::1] found = np.empty(self.others.count, np.float32)
        cdef int index, node
        cdef Tree other
        with nogil:
            for index in range(self.others.count):
                other = self.others.tree(index)
                for node in range(other.size):
                    self.price_changes(&other, node)
                found[index] = self.zhang_shasha(&other)
        return np.asarray(found)

    def nearest(self, int k, const int[::1] groups, const float[::1] penalties):
        if k < 1 or not groups.shape[0] == penalties.shape[0] == self.others.count:
            raise ValueError("a group and a penalty are needed for each tree")
        # No edit changes the total weight by more than it costs: a first bound, and an order to search in.
        floors = np.abs(np.asarray(self.others.total_weight) - self.total_weight) + penalties
        cdef float[::1] floor = floors
        cdef Py_ssize_t[::1] order = np.argsort(floors)
        cdef float[::1] best = np.full(k, INFINITY, np.float32)
        cdef int[::1] found = np.full(k, -1, np.intc)
        cdef int step, index, slot
        cdef float distance
        cdef Tree other
        with nogil:
            for step in range(self.others.count):
                index = order[step]
                if floor[index] > best[k - 1] * SLACK + 1e-3:
                    break
                slot = 0  # the place of this tree's group, or else the last
                while slot < k - 1 and not (found[slot] >= 0 and groups[found[slot]] == groups[index]):
                    slot += 1
                other = self.others.tree(index)
                if self.exceeds(&other, best[slot] * SLACK + 1e-3 - penalties[index]):
                    continue
                distance = self.zhang_shasha(&other) + penalties[index]
                if distance > best[slot] or distance == best[slot] and index > found[slot]:
                    continue
                while slot > 0 and (
                    distance < best[slot - 1] or distance == best[slot - 1] and index < found[slot - 1]
                ):
                    best[slot], found[slot] = best[slot - 1], found[slot - 1]
                    slot -= 1
                best[slot], found[slot] = distance, index
        return [(found[slot], best[slot]) for slot in range(k) if found[slot] >= 0]

    cdef inline void price_changes(self, Tree* other, int node) noexcept nogil:
        """The cost of changing each of our nodes into `node` of the other tree."""
        cdef float* costs = &self.change[node, 0]
        cdef const float* ours = &self.relabel_by_label[other.labels[node], 0]
        cdef float theirs = other.weights[node]
        cdef int i, attribute, size = self.tree.size
        for i in range(size):
            costs[i] = ours[i] + fabsf(self.tree.weights[i] - theirs)
        for attribute in range(ATTRIBUTES):
            ours, theirs = &self.attributes_by_column[attribute, 0], other.attributes[node * ATTRIBUTES + attribute]
            for i in range(size):
                costs[i] += fabsf(ours[i] - theirs)

    cdef bint exceeds(self, Tree* other, float limit) noexcept nogil:
        """Whether the edit distance of the postorder strings, a lower bound, is over the limit.

        It stops at the first row from which no path can stay under it. Otherwise `change` is left filled.
        """
        cdef int i, j, size = self.tree.size
        cdef float* row = &self.forests[0, 0]
        cdef float* ours_left = &self.subtrees[0, 0]
        cdef float* change
        cdef float theirs_left = 0, weight, diagonal, cost, lowest
        row[0], ours_left[0] = 0, self.total_weight
        for i in range(size):
            row[i + 1] = row[i] + self.tree.weights[i]
            ours_left[i + 1] = ours_left[i] - self.tree.weights[i]
        for j in range(other.size):
            theirs_left += other.weights[j]
        for j in range(other.size):
            self.price_changes(other, j)
            change, weight = &self.change[j, 0], other.weights[j]
            theirs_left -= weight
            diagonal = row[0]
            row[0] = cost = diagonal + weight
            lowest = cost + fabsf(ours_left[0] - theirs_left)
            for i in range(size):
                cost = least(cost + self.tree.weights[i], least(row[i + 1] + weight, diagonal + change[i]))
                diagonal, row[i + 1] = row[i + 1], cost
                lowest = least(lowest, cost + fabsf(ours_left[i + 1] - theirs_left))
            if lowest > limit:
                return True
        return False

    cdef float zhang_shasha(self, Tree* other) noexcept nogil:
        cdef int i, j
        self.exact_runs += 1
        for j in range(other.size):
            if other.is_keyroot[j]:
                for i in range(self.tree.size):
                    if self.tree.is_keyroot[i]:
                        self.compare_keyroots(other, i, j)
        return self.subtrees[other.size - 1, self.tree.size - 1]

    cdef inline void compare_keyroots(self, Tree* other, int our_root, int their_root) noexcept nogil:
        """Distances between the prefixes of two subtrees. Prefixes that are whole trees are kept."""
        cdef int our_first = self.tree.leftmost[our_root], their_first = other.leftmost[their_root]
        cdef int i, j
        cdef float cost, weight
        cdef bint whole
        cdef float* above
        cdef float* before
        cdef float* subtrees
        cdef float* row = &self.forests[their_first, 0]
        row[our_first] = 0
        for i in range(our_first, our_root + 1):
            row[i + 1] = row[i] + self.tree.weights[i]
        for j in range(their_first, their_root + 1):
            above, row = row, &self.forests[j + 1, 0]
            before, subtrees = &self.forests[other.leftmost[j], 0], &self.subtrees[j, 0]
            weight, whole = other.weights[j], other.leftmost[j] == their_first
            row[our_first] = cost = above[our_first] + weight
            for i in range(our_first, our_root + 1):
                cost = least(cost + self.tree.weights[i], above[i + 1] + weight)
                if whole and self.tree.leftmost[i] == our_first:
                    subtrees[i] = cost = least(cost, above[i] + self.change[j, i])
                else:
                    cost = least(cost, before[self.tree.leftmost[i]] + subtrees[i])
                row[i + 1] = cost
