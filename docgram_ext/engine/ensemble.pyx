"""Evaluates sums of decision trees, and the pairwise feature combinations that they kept."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int8_t
from libcpp.vector cimport vector

cdef extern from "engine/tree_lanes.h" nogil:
    enum: LANES, MOST_LEAVES, MOST_TESTS, MOST_FEATURES
    struct TreeNode:
        int feature
        float threshold
        int left
        float value
    cppclass LaneTrees:
        void lay_out(vector[TreeNode]& nodes, vector[int]& leaves, vector[int]& roots, vector[int]& outputs,
                     int features) except +
        bint is_laid_out()
        size_t bin_bytes()
        void add(const float* features, int size, int8_t* bins, float* sums)
    bint has_lanes()
    void transpose(const float** rows, int lanes, Py_ssize_t width, float* columns)

cdef enum:
    FEWEST_IN_LANES = 3  # rows; fewer are walked
    FIRST_WALKED = 150   # rows, which take about as long as laying out the lanes; one page has fewer

cdef cppclass Block:  # of up to LANES rows
    int size
    const float* rows[LANES]
    vector[float] columns, sums  # LANES for each feature, and for each output
    vector[int8_t] bins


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


@cython.final
cdef class Ensemble:
    """Trees over `width` features and their `pairs`, each adding to one of `outputs` sums. Checks its arrays once, here.

    `links` has a feature (-1 at a leaf) and a left child for each node, `numbers` its threshold or, at a
    leaf, its value. `trees` has a root and an output for each tree. Children come after their parent.
    """

    cdef vector[TreeNode] nodes
    cdef vector[int] leaves, roots, targets, depths
    cdef LaneTrees lanes
    cdef const int[:, ::1] pairs
    cdef Py_ssize_t width, outputs
    cdef public bint uses_lanes
    cdef public Py_ssize_t rows_before_lanes

    def __init__(self, const int[:, ::1] links, const float[::1] numbers, const int[:, ::1] trees,
                 const int[:, ::1] pairs, Py_ssize_t width, Py_ssize_t outputs):
        cdef Py_ssize_t count = links.shape[0], at
        cdef vector[int] heights = vector[int](count, 0)
        cdef int left
        if links.shape[1] != 2 or trees.shape[1] != 2 or numbers.shape[0] != count or width < 1:
            raise ValueError("the trees' arrays do not fit each other")
        check_pairs(pairs, width)
        self.pairs, self.width, self.outputs = pairs, width, outputs
        self.uses_lanes = has_lanes() and count < MOST_TESTS and width + pairs.shape[0] < MOST_FEATURES
        self.rows_before_lanes = FIRST_WALKED
        self.nodes.resize(count)
        self.leaves.assign(count, 1)
        for at in range(count - 1, -1, -1):
            left = links[at, 1]
            if not -INFINITY < numbers[at] < INFINITY:
                raise ValueError("a tree holds a number that is not finite")
            if links[at, 0] < 0:
                self.nodes[at] = TreeNode(0, INFINITY, at, numbers[at])
            elif links[at, 0] < width + pairs.shape[0] and at < left < count - 1:
                self.nodes[at] = TreeNode(links[at, 0], numbers[at], left, 0)
                heights[at] = 1 + max(heights[left], heights[left + 1])
                self.leaves[at] = min(self.leaves[left] + self.leaves[left + 1], MOST_LEAVES + 1)
            else:
                raise ValueError("a tree points outside itself")
        for at in range(trees.shape[0]):
            if not (0 <= trees[at, 0] < count and 0 <= trees[at, 1] < outputs):
                raise ValueError("a tree's root or output is not there")
            self.roots.push_back(trees[at, 0])
            self.targets.push_back(trees[at, 1])
            self.depths.push_back(heights[trees[at, 0]])
            self.uses_lanes &= self.leaves[trees[at, 0]] <= MOST_LEAVES

    def score(self, const float[:, :] features, const Py_ssize_t[::1] chosen=None):
        """A row for each row of `features`, or for each of the `chosen` ones. NaN counts as 0, as in LightGBM."""
        cdef bint takes_all = chosen is None
        cdef Py_ssize_t count = features.shape[0] if takes_all else chosen.shape[0], start = 0, output
        cdef Block block
        cdef int lane
        self.prepare(block, features.shape[1], count)
        result = np.zeros((count, self.outputs), np.float32)
        if self.roots.empty():
            return result
        cdef float[:, ::1] out = result
        with nogil:
            while start < count:
                block.size = min(LANES, count - start)
                for lane in range(block.size):
                    block.rows[lane] = &features[start + lane if takes_all else chosen[start + lane], 0]
                self.sum_up(block, features.strides[1] // <Py_ssize_t>sizeof(float))
                for lane in range(block.size):
                    for output in range(self.outputs):
                        out[start + lane, output] = block.sums[output * LANES + lane]
                start += block.size
        return result

    cdef int prepare(self, Block& block, Py_ssize_t width, Py_ssize_t rows) except -1:
        """The lanes are laid out once they pay, with the GIL."""
        if width != self.width:
            raise ValueError(f"the trees need {self.width} features, not {width}")
        width += self.pairs.shape[0]
        if self.uses_lanes and rows >= FEWEST_IN_LANES and not self.lanes.is_laid_out() and self.roots.size():
            self.rows_before_lanes -= rows
            if self.rows_before_lanes < 0:
                self.lanes.lay_out(self.nodes, self.leaves, self.roots, self.targets, width)
        block.columns.resize(max(block.columns.size(), <size_t>(LANES * width)))
        block.bins.resize(max(block.bins.size(), self.lanes.bin_bytes()))
        return 0

    cdef void sum_up(self, Block& block, Py_ssize_t step) noexcept nogil:
        self.gather(block, step)
        block.sums.assign(LANES * self.outputs, 0)
        if self.uses_lanes and self.lanes.is_laid_out() and block.size >= FEWEST_IN_LANES:
            self.lanes.add(block.columns.data(), block.size, block.bins.data(), block.sums.data())
        else:
            self.walk(block.columns.data(), block.size, block.sums.data())

    cdef void gather(self, Block& block, Py_ssize_t step) noexcept nogil:
        """A column for each feature, and then for each pair."""
        cdef Py_ssize_t at
        cdef int lane, operation, size = block.size, lanes = (size + 7) // 8 * 8
        cdef float* columns = block.columns.data()
        cdef const float *one
        cdef const float *two
        if self.uses_lanes and step == 1 and self.width >= 8:
            for lane in range(size, lanes):
                block.rows[lane] = block.rows[0]
            transpose(block.rows, lanes, self.width, columns)
        else:
            for at in range(self.width):
                for lane in range(size):
                    columns[at * LANES + lane] = block.rows[lane][at * step]
        for at in range(self.pairs.shape[0]):
            operation, one, two = self.pairs[at, 0], columns + self.pairs[at, 1] * LANES, columns + self.pairs[at, 2] * LANES
            for lane in range(size):
                columns[(self.width + at) * LANES + lane] = combine(operation, one[lane], two[lane])

    cdef void walk(self, const float* columns, int size, float* sums) noexcept nogil:
        """The rows walk a tree in step: their loads overlap, and no branch is mispredicted."""
        cdef int places[LANES]
        cdef const TreeNode* nodes = self.nodes.data()
        cdef const TreeNode* node
        cdef int lane, level
        cdef float value
        cdef size_t tree
        for tree in range(self.roots.size()):
            for lane in range(size):
                places[lane] = self.roots[tree]
            for level in range(self.depths[tree]):
                for lane in range(size):
                    node = nodes + places[lane]
                    value = columns[node.feature * LANES + lane]
                    places[lane] = node.left + ((value if value == value else 0) > node.threshold)
            for lane in range(size):
                sums[self.targets[tree] * LANES + lane] += nodes[places[lane]].value


@cython.final
cdef class Pricer:
    """Trees with one output, their linear weights with the bias last, and the columns of costs that they add to."""

    cdef Ensemble trees
    cdef vector[float] weights
    cdef vector[int] columns
    cdef bint is_linear

    def __init__(self, Ensemble trees, weights, columns):
        self.trees, self.weights, self.columns = trees, weights.tolist(), columns
        self.is_linear = weights[:len(weights) - 1].any()
        if trees.outputs != 1 or len(weights) != trees.width + trees.pairs.shape[0] + 1:
            raise ValueError("the weights do not fit the trees")

    cdef bint wants(self, const float* usable) noexcept nogil:
        cdef int column
        for column in self.columns:
            if usable[column] > 0:
                return True
        return False

    cdef void add(self, Block& block, float** costs) noexcept nogil:
        cdef int lane, column, feature
        self.trees.sum_up(block, 1)
        cdef float* sums = block.sums.data()
        for feature in range(<int>self.weights.size() - 1 if self.is_linear else 0):
            for lane in range(block.size):
                sums[lane] += self.weights[feature] * block.columns[feature * LANES + lane]
        for lane in range(block.size):
            for column in self.columns:
                costs[lane][column] += sums[lane] + self.weights.back()
        block.size = 0


def add_prices(list pricers, const float[:, ::1] features, const Py_ssize_t[::1] rows, const float[:, ::1] usable,
               float[:, ::1] costs):
    """`features` are those of the `rows` of `costs`. Each pricer scores a row only if it has a `usable` cell there."""
    cdef Pricer pricer
    cdef Block block
    cdef float* targets[LANES]
    cdef Py_ssize_t at
    if features.shape[0] != rows.shape[0] or usable.shape[1] != costs.shape[1]:
        raise ValueError("the features do not fit the costs")
    block.size = 0
    for pricer in pricers:
        pricer.trees.prepare(block, features.shape[1], rows.shape[0])
        with nogil:
            for at in range(rows.shape[0]):
                if pricer.wants(&usable[rows[at], 0]):
                    block.rows[block.size], targets[block.size] = &features[at, 0], &costs[rows[at], 0]
                    block.size += 1
                    if block.size == LANES:
                        pricer.add(block, targets)
            if block.size:
                pricer.add(block, targets)
