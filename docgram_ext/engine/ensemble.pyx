"""Evaluates sums of decision trees, and the pairwise feature combinations that they kept."""

import numpy as np

from libcpp.vector cimport vector

cdef enum:
    BLOCK = 16  # rows that walk a tree in step: their loads overlap, and no branch is mispredicted

cdef struct Node:
    int feature
    float threshold
    int left      # where to go if the feature is at most the threshold; else to the node after that one
    float value   # a leaf leads to itself and has a value


cdef inline float combine(int operation, float one, float two) noexcept nogil:
    if operation == 0:
        return one - two
    if operation == 1:
        return one + two
    if operation == 2:
        return one * two
    if operation == 3:
        return one / (two + 1e-3 if two >= 0 else two - 1e-3)
    return min(one, two) if operation == 4 else max(one, two)


cdef bint has_nan(const float* values, Py_ssize_t count) noexcept nogil:
    cdef int found = 0
    cdef Py_ssize_t at
    for at in range(count):
        found |= values[at] != values[at]
    return found


cdef check_pairs(const int[:, ::1] pairs, Py_ssize_t width):
    cdef Py_ssize_t at
    if pairs.shape[1] != 3:
        raise ValueError("a pair has an operation and two features")
    for at in range(pairs.shape[0]):
        if not (0 <= pairs[at, 1] < width and 0 <= pairs[at, 2] < width):
            raise ValueError("a pair names a feature that is not there")


def with_pairs(const float[:, ::1] features, const int[:, ::1] pairs):
    """`features`, then a column for each (operation, one, two): difference, sum, product, ratio, min, max."""
    cdef Py_ssize_t width = features.shape[1], row, at
    check_pairs(pairs, width)
    result = np.empty((features.shape[0], width + pairs.shape[0]), np.float32)
    result[:, :width] = features
    cdef float[:, ::1] out = result
    with nogil:
        for row in range(features.shape[0]):
            for at in range(pairs.shape[0]):
                out[row, width + at] = combine(pairs[at, 0], features[row, pairs[at, 1]], features[row, pairs[at, 2]])
    return result


cdef class Ensemble:
    """Trees over `width` features, each adding to one of `outputs` sums. Checks its arrays once, here.

    `links` has a feature (-1 at a leaf) and a left child for each node, `numbers` its threshold or, at a
    leaf, its value. `trees` has a root and an output for each tree. Children come after their parent.
    """

    cdef vector[Node] nodes
    cdef vector[int] roots, targets, depths
    cdef Py_ssize_t width, outputs

    def __init__(self, const int[:, ::1] links, const float[::1] numbers, const int[:, ::1] trees,
                 Py_ssize_t width, Py_ssize_t outputs):
        cdef Py_ssize_t count = links.shape[0], at
        cdef vector[int] heights = vector[int](count, 0)
        cdef int left
        if links.shape[1] != 2 or trees.shape[1] != 2 or numbers.shape[0] != count or width < 1:
            raise ValueError("the trees' arrays do not fit each other")
        if not np.isfinite(numbers).all():
            raise ValueError("a tree holds a number that is not finite")
        self.width, self.outputs = width, outputs
        self.nodes.resize(count)
        for at in range(count - 1, -1, -1):
            left = links[at, 1]
            if links[at, 0] < 0:
                self.nodes[at] = Node(0, float("inf"), at, numbers[at])
            elif links[at, 0] < width and at < left < count - 1:
                self.nodes[at] = Node(links[at, 0], numbers[at], left, 0)
                heights[at] = 1 + max(heights[left], heights[left + 1])
            else:
                raise ValueError("a tree points outside itself")
        for at in range(trees.shape[0]):
            if not (0 <= trees[at, 0] < count and 0 <= trees[at, 1] < outputs):
                raise ValueError("a tree's root or output is not there")
            self.roots.push_back(trees[at, 0])
            self.targets.push_back(trees[at, 1])
            self.depths.push_back(heights[trees[at, 0]])

    def score(self, const float[:, ::1] features):
        if features.shape[1] != self.width:
            raise ValueError(f"the trees need {self.width} features, not {features.shape[1]}")
        cdef Py_ssize_t count = features.shape[0], start = 0, tree
        if count and has_nan(&features[0, 0], count * self.width):
            features = np.where(np.isnan(features), np.float32(0), features)  # as LightGBM reads it
        result = np.zeros((self.outputs, count), np.float32)
        cdef float[:, ::1] sums = result
        cdef int places[BLOCK]
        cdef const float* rows[BLOCK]
        cdef const Node* nodes = self.nodes.data()
        cdef const Node* node
        cdef float* out
        cdef int size, lane, level
        with nogil:
            while start < count:
                size = min(BLOCK, count - start)
                for lane in range(size):
                    rows[lane] = &features[start + lane, 0]
                for tree in range(<Py_ssize_t>self.roots.size()):
                    for lane in range(size):
                        places[lane] = self.roots[tree]
                    for level in range(self.depths[tree]):
                        for lane in range(size):
                            node = nodes + places[lane]
                            places[lane] = node.left + (rows[lane][node.feature] > node.threshold)
                    out = &sums[self.targets[tree], start]
                    for lane in range(size):
                        out[lane] += nodes[places[lane]].value
                start += size
        return result.T
