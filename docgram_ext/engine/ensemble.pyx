"""Evaluates sums of decision trees, and the pairwise feature combinations that they kept."""

import numpy as np

from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

cdef extern from "engine/tree_lanes.h" nogil:
    enum: LANES
    struct Test:
        int feature
        float threshold
        uint32_t first, skip
    struct LaneTree:
        int tests, test_end, leaves, output
    bint has_lanes()
    void transpose(const float** rows, Py_ssize_t width, float* columns)
    void add_trees(const LaneTree* trees, size_t count, const Test* tests, const float* values,
                   const float* columns, float* sums)

cdef enum:
    FEWEST_IN_LANES = 5  # rows; fewer are walked
    MOST_LEAVES = 255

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
    """Trees over `width` features and their `pairs`, each adding to one of `outputs` sums. Checks its arrays once, here.

    `links` has a feature (-1 at a leaf) and a left child for each node, `numbers` its threshold or, at a
    leaf, its value. `trees` has a root and an output for each tree. Children come after their parent.
    """

    cdef vector[Node] nodes
    cdef vector[int] roots, targets, depths
    cdef vector[Test] tests
    cdef vector[float] values
    cdef vector[LaneTree] lane_trees
    cdef const int[:, ::1] pairs
    cdef Py_ssize_t width, outputs
    cdef public bint uses_lanes

    def __init__(self, const int[:, ::1] links, const float[::1] numbers, const int[:, ::1] trees,
                 const int[:, ::1] pairs, Py_ssize_t width, Py_ssize_t outputs):
        cdef Py_ssize_t count = links.shape[0], at
        cdef vector[int] heights = vector[int](count, 0), leaves = vector[int](count, 1)
        cdef int left
        if links.shape[1] != 2 or trees.shape[1] != 2 or numbers.shape[0] != count or width < 1:
            raise ValueError("the trees' arrays do not fit each other")
        if not np.isfinite(numbers).all():
            raise ValueError("a tree holds a number that is not finite")
        check_pairs(pairs, width)
        self.pairs, self.width, self.outputs, self.uses_lanes = pairs, width, outputs, has_lanes()
        self.nodes.resize(count)
        for at in range(count - 1, -1, -1):
            left = links[at, 1]
            if links[at, 0] < 0:
                self.nodes[at] = Node(0, float("inf"), at, numbers[at])
            elif links[at, 0] < width + pairs.shape[0] and at < left < count - 1:
                self.nodes[at] = Node(links[at, 0], numbers[at], left, 0)
                heights[at] = 1 + max(heights[left], heights[left + 1])
                leaves[at] = min(leaves[left] + leaves[left + 1], MOST_LEAVES + 1)
            else:
                raise ValueError("a tree points outside itself")
        for at in range(trees.shape[0]):
            if not (0 <= trees[at, 0] < count and 0 <= trees[at, 1] < outputs):
                raise ValueError("a tree's root or output is not there")
            self.roots.push_back(trees[at, 0])
            self.targets.push_back(trees[at, 1])
            self.depths.push_back(heights[trees[at, 0]])
            self.uses_lanes &= leaves[trees[at, 0]] <= MOST_LEAVES
        for at in range(trees.shape[0] if self.uses_lanes else 0):
            self.lane_trees.push_back(LaneTree(self.tests.size(), 0, self.values.size(), trees[at, 1]))
            self.lay_out(trees[at, 0], 0, leaves.data())
            self.lane_trees.back().test_end = self.tests.size()
        self.values.resize(self.values.size() + 16)

    cdef void lay_out(self, int at, int first, const int* leaves) noexcept:
        cdef Node node = self.nodes[at]
        if node.left == at:
            self.values.push_back(node.value)
            return
        cdef uint32_t each_byte = 0x01010101
        self.tests.push_back(Test(node.feature, node.threshold, first * each_byte, leaves[node.left] * each_byte))
        self.lay_out(node.left, first, leaves)
        self.lay_out(node.left + 1, first + leaves[node.left], leaves)

    def score(self, const float[:, :] features, const Py_ssize_t[::1] chosen=None):
        """A row for each row of `features`, or for each of the `chosen` ones. NaN counts as 0, as in LightGBM."""
        if features.shape[1] != self.width:
            raise ValueError(f"the trees need {self.width} features, not {features.shape[1]}")
        cdef bint takes_all = chosen is None
        cdef Py_ssize_t count = features.shape[0] if takes_all else chosen.shape[0], start = 0, output
        result = np.zeros((count, self.outputs), np.float32)
        if self.roots.empty():
            return result
        cdef float[:, ::1] out = result
        cdef vector[float] columns = vector[float](LANES * (self.width + self.pairs.shape[0])), sums
        cdef const float* rows[LANES]
        cdef int size, lane
        with nogil:
            while start < count:
                size = min(LANES, count - start)
                for lane in range(LANES):
                    output = start + min(lane, size - 1)
                    rows[lane] = &features[output if takes_all else chosen[output], 0]
                self.gather(rows, features.strides[1] // <Py_ssize_t>sizeof(float), columns.data())
                sums.assign(LANES * self.outputs, 0)
                if self.uses_lanes and size >= FEWEST_IN_LANES:
                    add_trees(self.lane_trees.data(), self.lane_trees.size(), self.tests.data(), self.values.data(),
                              columns.data(), sums.data())
                else:
                    self.walk(columns.data(), size, sums.data())
                for lane in range(size):
                    for output in range(self.outputs):
                        out[start + lane, output] = sums[output * LANES + lane]
                start += size
        return result

    cdef void gather(self, const float** rows, Py_ssize_t step, float* columns) noexcept nogil:
        """LANES values of each feature, and then of each pair."""
        cdef Py_ssize_t at, total = self.width + self.pairs.shape[0]
        cdef int lane, operation
        cdef const float *one
        cdef const float *two
        if self.uses_lanes and step == 1 and self.width >= 8:
            transpose(rows, self.width, columns)
        else:
            for at in range(self.width):
                for lane in range(LANES):
                    columns[at * LANES + lane] = rows[lane][at * step]
        for at in range(self.pairs.shape[0]):
            operation, one, two = self.pairs[at, 0], columns + self.pairs[at, 1] * LANES, columns + self.pairs[at, 2] * LANES
            for lane in range(LANES):
                columns[(self.width + at) * LANES + lane] = combine(operation, one[lane], two[lane])
        for at in range(total * LANES):
            columns[at] = columns[at] if columns[at] == columns[at] else 0

    cdef void walk(self, const float* columns, int size, float* sums) noexcept nogil:
        """The rows walk a tree in step: their loads overlap, and no branch is mispredicted."""
        cdef int places[LANES]
        cdef const Node* nodes = self.nodes.data()
        cdef const Node* node
        cdef int lane, level
        cdef size_t tree
        for tree in range(self.roots.size()):
            for lane in range(size):
                places[lane] = self.roots[tree]
            for level in range(self.depths[tree]):
                for lane in range(size):
                    node = nodes + places[lane]
                    places[lane] = node.left + (columns[node.feature * LANES + lane] > node.threshold)
            for lane in range(size):
                sums[self.targets[tree] * LANES + lane] += nodes[places[lane]].value
