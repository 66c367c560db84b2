"""Builds, from the whole page down, the forest of regions and splits that a region type admits."""

import numpy as np

from libc.math cimport INFINITY
from libc.string cimport memcmp, memcpy
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from docgram_ext.engine.bits cimport list_members, lowest_bit, put


cdef class RegionType:
    def __init__(self, rects):
        self.rects = rects

    cdef void split(self, Builder forest, vector[int]& members) noexcept nogil:
        pass


cdef void hull_of(const double[:, ::1] rects, vector[int]& members, double* hull) noexcept nogil:
    cdef int box, axis
    hull[0] = hull[1] = INFINITY
    hull[2] = hull[3] = -INFINITY
    for box in members:
        for axis in range(2):
            hull[axis] = min(hull[axis], rects[box, axis])
            hull[axis + 2] = max(hull[axis + 2], rects[box, axis + 2])


cdef class Builder:
    cdef void clear_part(self) noexcept nogil:
        self.part.assign(self.words, 0)

    cdef int find_slot(self, const Word* set) noexcept nogil:
        cdef Word code = 0
        cdef int at
        for at in range(self.words):
            code = (code ^ set[at]) * 0x9E3779B97F4A7C15ULL
            code ^= code >> 29
        code *= 0x9E3779B97F4A7C15ULL
        at = (code >> 32) & (self.slots.size() - 1)
        while self.slots[at] >= 0 and memcmp(&self.sets[<size_t>self.slots[at] * self.words], set, 8 * self.words):
            at = (at + 1) & (self.slots.size() - 1)
        return at

    cdef int intern(self, const Word* set, int size) noexcept nogil:
        """The number of the region `set`, which is queued if it is new."""
        cdef int slot = self.find_slot(set), region = self.sizes.size(), at
        if self.slots[slot] >= 0:
            return self.slots[slot]
        self.slots[slot] = region
        for at in range(self.words):
            self.sets.push_back(set[at])
        self.sizes.push_back(size)
        self.narrow.push_back(True)
        self.latest.push_back(-1)
        self.waiting[size].push_back(region)
        if 2 * self.sizes.size() > self.slots.size():
            self.slots.assign(4 * self.slots.size(), -1)
            for at in range(region + 1):
                self.slots[self.find_slot(&self.sets[<size_t>at * self.words])] = at
        return region

    cdef bint is_connected(self, const Word* set, const Word[:, ::1] neighbours) noexcept nogil:
        cdef vector[Word] left
        cdef Word found
        cdef int at = 0, box
        left.assign(set, set + self.words)
        while not left[at]:
            at += 1
        self.queue.assign(1, 64 * at + lowest_bit(left[at]))
        left[at] &= left[at] - 1
        while not self.queue.empty():
            box = self.queue.back()
            self.queue.pop_back()
            self.steps_left -= self.words
            for at in range(self.words):
                found = left[at] & neighbours[box, at]
                left[at] ^= found
                while found:
                    self.queue.push_back(64 * at + lowest_bit(found))
                    found &= found - 1
        for at in range(self.words):
            if left[at]:
                return False
        return True

    cdef void add_split(self, int size, int relation, bint narrow_first) noexcept nogil:
        """Split the current region into `part`, of `size` boxes, and the rest."""
        cdef int at, first, second
        self.steps_left -= self.words
        for at in range(self.words):
            self.rest[at] = self.sets[<size_t>self.current * self.words + at] ^ self.part[at]
        if self.filtered and not (
            self.is_connected(self.part.data(), self.neighbours)
            and self.is_connected(self.rest.data(), self.neighbours)
        ):
            return
        first = self.intern(self.part.data(), size)
        second = self.intern(self.rest.data(), self.sizes[self.current] - size)
        self.made_first, self.made_second = first, second
        if not self.narrow[self.current]:
            self.narrow[second] = False
            self.narrow[first] &= narrow_first
        if self.latest[first] >= self.current_start:
            self.relation[self.latest[first]] |= relation
            return
        self.latest[first] = self.first.size()
        self.first.push_back(first)
        self.second.push_back(second)
        self.relation.push_back(relation)
        if <Py_ssize_t>self.first.size() > self.max_splits:
            self.steps_left = -1

    cdef void add_placed_split(self, int size, bint may_swap) noexcept nogil:
        """As `add_split`, with the relation (and, if `may_swap`, the order) that the two hulls suggest."""
        cdef double one[4]
        cdef double two[4]
        cdef int at, axis
        for at in range(self.words):
            self.rest[at] = self.sets[<size_t>self.current * self.words + at] ^ self.part[at]
        list_members(self.part.data(), self.words, self.listed)
        hull_of(self.kind.rects, self.listed, one)
        list_members(self.rest.data(), self.words, self.listed)
        hull_of(self.kind.rects, self.listed, two)
        self.steps_left -= self.sizes[self.current]
        cdef double across = max(two[0] - one[2], one[0] - two[2]), down = max(two[1] - one[3], one[1] - two[3])
        axis = down > 0 or down >= across
        cdef int relation = ABOVE if axis else LEFT_OF
        cdef vector[Word] kept = self.part
        if may_swap and one[axis] + one[axis + 2] > two[axis] + two[axis + 2]:
            self.part = self.rest
            size = self.sizes[self.current] - size
            relation |= LEFT_OF * (two[2] < one[0])
        else:
            relation |= LEFT_OF * (one[2] < two[0])
        self.add_split(size, relation, False)
        self.part = kept

    cdef void force_split(self, vector[int]& members, int axis) noexcept nogil:
        """Where boxes overlap too much for any split: the cut along this axis that does least harm."""
        cdef vector[pair[double, int]] order
        cdef vector[double] lowest
        cdef int count = members.size(), box, at, best = 1
        cdef double reach = -INFINITY, least = INFINITY, overlap
        cdef bint filtered = self.filtered
        lowest.resize(count + 1, INFINITY)
        for box in members:
            order.push_back(pair[double, int](self.kind.rects[box, axis] + self.kind.rects[box, axis + 2], box))
        sort(order.begin(), order.end())
        for at in range(count - 1, -1, -1):
            lowest[at] = min(lowest[at + 1], self.kind.rects[order[at].second, axis])
        for at in range(1, count):
            reach = max(reach, self.kind.rects[order[at - 1].second, axis + 2])
            overlap = reach - lowest[at]
            if overlap < least:
                least, best = overlap, at
        self.clear_part()
        for at in range(best):
            put(self.part.data(), order[at].second)
        self.filtered = False
        self.add_split(best, ABOVE if axis else LEFT_OF, False)
        self.filtered = filtered


def build_forest(RegionType kind, Py_ssize_t max_splits, long long max_steps, bint force, neighbours=None):
    """Sets, sizes, split offsets, first parts, second parts and relations; None if over the budget.

    Regions come smallest first, so the page is the last. `force` gives each region at least one split.
    """
    cdef Builder forest = Builder()
    cdef int count = kind.rects.shape[0], size, box, region
    cdef vector[int] members, visited, starts
    cdef Py_ssize_t at
    if count == 0:
        raise ValueError("a forest needs at least one box")
    forest.kind, forest.words = kind, (count + 63) // 64
    forest.max_splits, forest.steps_left = max_splits, max_steps
    forest.filtered = neighbours is not None
    if forest.filtered:
        forest.neighbours = neighbours
    forest.slots.assign(256, -1)
    forest.waiting.resize(count + 1)
    forest.rest.resize(forest.words)
    with nogil:
        forest.clear_part()
        for box in range(count):
            put(forest.part.data(), box)
        region = forest.intern(forest.part.data(), count)
        forest.narrow[region] = False
        for size in range(count, 0, -1):
            for at in range(<Py_ssize_t>forest.waiting[size].size()):
                region = forest.waiting[size][at]
                visited.push_back(region)
                starts.push_back(forest.first.size())
                if size == 1 or forest.steps_left < 0:
                    continue
                forest.current, forest.current_start = region, forest.first.size()
                list_members(&forest.sets[<size_t>region * forest.words], forest.words, members)
                forest.steps_left -= size
                kind.split(forest, members)
                if force and <Py_ssize_t>forest.first.size() == forest.current_start:
                    forest.force_split(members, 1)
                    forest.force_split(members, 0)
        starts.push_back(forest.first.size())
    return None if forest.steps_left < 0 else _smallest_first(forest, visited, starts)


cdef _smallest_first(Builder forest, vector[int]& visited, vector[int]& starts):
    cdef Py_ssize_t regions = visited.size(), splits = forest.first.size(), new, old, at, split = 0
    arrays = (
        np.empty((regions, forest.words), np.uint64),
        np.empty(regions, np.int32),
        np.zeros(regions + 1, np.int32),
        np.empty(splits, np.int32),
        np.empty(splits, np.int32),
        np.empty(splits, np.uint8),
    )
    cdef Word[:, ::1] sets = arrays[0]
    cdef int[::1] sizes = arrays[1], offsets = arrays[2], first = arrays[3], second = arrays[4]
    cdef unsigned char[::1] relation = arrays[5]
    cdef vector[int] renamed = visited
    for new in range(regions):
        old = regions - 1 - new
        renamed[visited[old]] = new
        memcpy(&sets[new, 0], &forest.sets[<size_t>visited[old] * forest.words], 8 * forest.words)
        sizes[new] = forest.sizes[visited[old]]
        for at in range(starts[old], starts[old + 1]):
            first[split], second[split] = renamed[forest.first[at]], renamed[forest.second[at]]
            relation[split] = forest.relation[at]
            split += 1
        offsets[new + 1] = split
    return arrays


def leaf_boxes(const Word[:, ::1] sets, const int[::1] sizes):
    """The box of each one-box region."""
    cdef Py_ssize_t count = 0, region, word
    while count < sizes.shape[0] and sizes[count] < 2:
        count += 1
    result = np.zeros(count, np.intp)
    cdef Py_ssize_t[::1] boxes = result
    for region in range(count):
        for word in range(sets.shape[1]):
            if sets[region, word]:
                boxes[region] = 64 * word + lowest_bit(sets[region, word])
    return result


def parents(const int[::1] offsets):
    """The region of each split."""
    result = np.empty(offsets[offsets.shape[0] - 1], np.int32)
    cdef int[::1] regions = result
    cdef int region, split
    for region in range(offsets.shape[0] - 1):
        for split in range(offsets[region], offsets[region + 1]):
            regions[split] = region
    return result


def eroded(const double[:, :] rects, double amount, double unit):
    """See `regions.erode`."""
    result = np.empty((rects.shape[0], 4))
    cdef double[:, ::1] cores = result
    cdef Py_ssize_t box, axis
    cdef double inset
    for box in range(rects.shape[0]):
        for axis in range(2):
            inset = amount * (rects[box, axis + 2] - rects[box, axis]) / 2
            if not axis and 0 < amount < 1:
                inset = min(inset, amount / (1 - amount) * unit / 2)
            cores[box, axis] = rects[box, axis] + inset
            cores[box, axis + 2] = max(rects[box, axis + 2] - inset, cores[box, axis])
    return result
