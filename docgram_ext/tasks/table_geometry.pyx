"""Neighbours, rules and groups among the boxes of a page, in nearly linear time."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport lower_bound, nth_element, sort

from docgram_ext.vectors cimport height, index_array, ints, rects, unite

cdef float SAME_PLACE = 0.3  # of two targets that are this nearly equally far, the one more in line wins

cdef enum:
    MOST_LANES = 2048
    MOST_LOOKS = 200  # in one lane, for one query

# Strips along an axis, so that a query meets only the targets in line with it.
cdef struct Lanes:
    float start, end, width
    int count


cdef vector[Entry] by_centre(const vector[Rect]& boxes, int axis) except *:
    cdef vector[Entry] order = vector[Entry](boxes.size())
    cdef size_t at
    for at in range(boxes.size()):
        order[at].first, order[at].second = centre(boxes[at], axis), at
    sort(order.begin(), order.end())
    return order


cdef Lanes lanes_for(const vector[Rect]& queries, int across) noexcept:
    cdef Rect hull = hull_of(queries)
    cdef Lanes lanes = Lanes(low(hull, across), high(hull, across), 0, 0)
    cdef size_t at
    for at in range(queries.size()):
        lanes.width += (high(queries[at], across) - low(queries[at], across)) / queries.size()
    lanes.width = max(lanes.width, (lanes.end - lanes.start) / <float>MOST_LANES, 0.5)
    if 0 <= lanes.end - lanes.start < INFINITY:
        lanes.count = <int>((lanes.end - lanes.start) / lanes.width) + 2
    return lanes


cdef inline int lane_at(Lanes lanes, float place) noexcept:
    return <int>((min(place, lanes.end) - lanes.start) / lanes.width) if place > lanes.start else 0


cdef Around facing(const vector[Rect]& queries, const vector[Rect]& targets, int axis) except *:
    """The nearest target before each query on `axis`, and after it.

    A target counts if it overlaps the query on the other axis, and its centre lies beyond the query's.
    """
    cdef Around found = Around(2, vector[int](queries.size(), -1))
    if queries.empty() or targets.empty():
        return found
    cdef int across = 1 - axis, lane, side, place, start, step, target
    cdef Lanes lanes = lanes_for(queries, across)
    cdef vector[int] bounds
    cdef vector[Entry] entries = in_lanes(targets, axis, lanes, bounds)
    cdef float middle, distance, shared
    cdef float best[2]
    cdef float most[2]
    cdef Rect query
    cdef size_t at
    for at in range(queries.size() if lanes.count else 0):
        query, middle = queries[at], centre(queries[at], axis)
        best[0] = best[1] = INFINITY
        most[0] = most[1] = 0
        for lane in range(lane_at(lanes, low(query, across)), lane_at(lanes, high(query, across)) + 1):
            start = lower_bound(
                entries.begin() + bounds[lane], entries.begin() + bounds[lane + 1], Entry(middle, 0)
            ) - entries.begin()
            for side in range(2):
                place, step = start + side - 1, 2 * side - 1
                while bounds[lane] <= place < bounds[lane + 1] and step * (place - start) < MOST_LOOKS:
                    distance, target = step * (entries[place].first - middle), entries[place].second
                    if distance > best[side] + SAME_PLACE:
                        break
                    shared = overlap(query, targets[target], across)
                    if shared > 0 and distance > 0 and (distance < best[side] - SAME_PLACE or shared > most[side]):
                        best[side], most[side], found[side][at] = distance, shared, target
                    place += step
    return found


cdef vector[Entry] in_lanes(const vector[Rect]& targets, int axis, Lanes lanes, vector[int]& bounds) except *:
    """Lane after lane, each by centre. Fills in the `bounds` of the lanes."""
    cdef vector[Entry] order = by_centre(targets, axis), entries
    cdef int across = 1 - axis, lane
    cdef bint is_counting
    cdef Entry entry
    cdef Rect target
    bounds.assign(lanes.count + 2, 0)
    for is_counting in (True, False) if lanes.count else ():
        for entry in order:
            target = targets[entry.second]
            if low(target, across) <= lanes.end and high(target, across) >= lanes.start:
                for lane in range(lane_at(lanes, low(target, across)), lane_at(lanes, high(target, across)) + 1):
                    if not is_counting:
                        entries[bounds[lane + 1]] = entry
                    bounds[lane + 1 + is_counting] += 1
        if is_counting:
            for lane in range(lanes.count + 1):
                bounds[lane + 1] += bounds[lane]
            entries.resize(bounds.back())
    return entries


def nearest(queries, targets, int axis):
    """Two rows: the nearest target before each query on `axis`, and after it; -1 where there is none."""
    cdef Around found = facing(rects(queries), rects(targets), axis)
    return np.array([index_array(found[0]), index_array(found[1])])


cdef vector[Rect] cores(const vector[Rect]& boxes) except *:
    """The middle half of each box's height: the boxes of neighbouring lines may overlap."""
    cdef vector[Rect] inner = boxes
    cdef float quarter
    cdef size_t at
    for at in range(inner.size()):
        quarter = height(boxes[at]) / 4
        inner[at].top, inner[at].bottom = boxes[at].top + quarter, boxes[at].bottom - quarter
    return inner


cdef Around neighbours(const vector[Rect]& boxes) except *:
    cdef Around found = facing(cores(boxes), boxes, X), upright = facing(boxes, boxes, Y)
    found.insert(found.end(), upright.begin(), upright.end())
    return found


cdef vector[Link] links_of(const vector[int]& before, const vector[int]& after) except *:
    """Each pair of which one is the other's neighbour, once."""
    cdef vector[Link] found
    cdef int at
    for at in range(<int>after.size()):
        if after[at] >= 0:
            found.push_back(Link(at, after[at]))
    for at in range(<int>before.size()):
        if before[at] >= 0 and after[before[at]] != at:
            found.push_back(Link(before[at], at))
    return found


cdef inline int root(vector[int]& parents, int at) noexcept nogil:
    while parents[at] != at:
        parents[at] = parents[parents[at]]
        at = parents[at]
    return at


cdef vector[int] connected(int count, const vector[Link]& links) except *:
    """The connected component of each of `count` nodes, numbered in the order of their first nodes."""
    cdef vector[int] parents = vector[int](count), numbers = vector[int](count)
    cdef int at, one, two, found = 0
    for at in range(count):
        parents[at] = at
    for at in range(<int>links.size()):
        one, two = root(parents, links[at].one), root(parents, links[at].two)
        parents[max(one, two)] = min(one, two)
    for at in range(count):
        one = root(parents, at)
        if one == at:
            numbers[at], found = found, found + 1
        else:
            numbers[at] = numbers[one]
    return numbers


def components(int count, one, two):
    """The connected component of each of `count` nodes, where links join `one` and `two`."""
    cdef vector[int] firsts = ints(one), seconds = ints(two, firsts.size())
    cdef vector[Link] links
    cdef size_t at
    for at in range(firsts.size()):
        if not (0 <= firsts[at] < count and 0 <= seconds[at] < count):
            raise ValueError("a link names a node that is not there")
        links.push_back(Link(firsts[at], seconds[at]))
    return index_array(connected(count, links))


@cython.final
cdef class Rules:
    """Rules, or edges of shades, that cut one axis."""

    cdef float crossing(self, Rect gap) noexcept:
        """How much of the gap's breadth the rules cover whose centre lies in it. Two rules count twice."""
        cdef int across = 1 - self.axis
        cdef size_t at = count_below(self.places, low(gap, self.axis))
        cdef float covered = 0
        while at < self.places.size() and self.places[at] <= high(gap, self.axis):
            covered += max(overlap(gap, self.ordered[at], across), 0)
            at += 1
        return covered / max(high(gap, across) - low(gap, across), 1e-3)

    cdef float between(self, Rect one, Rect two) noexcept:
        """How many rules part a box from one after it."""
        if self.places.empty():
            return 0
        cdef float level = centre(one, Y), slack = 0.2, inset = 0.1
        cdef float start = max(one.left, two.left), end = min(one.right, two.right)
        if self.axis == X:
            return self.crossing(Rect(one.right - slack, level - slack, two.left + slack, level + slack))
        if not start < end:
            start, end = two.left, two.right
        return self.crossing(Rect(start, level + inset, end, centre(two, Y) - inset))


cdef Rules rules_of(const vector[Rect]& rects, int axis):
    cdef Rules rules = Rules.__new__(Rules)
    cdef Entry entry
    rules.axis, rules.rects = axis, rects
    for entry in by_centre(rects, axis):
        rules.places.push_back(entry.first)
        rules.ordered.push_back(rects[entry.second])
    return rules


@cython.final
cdef class Spread:
    """Where some boxes begin, end and have their centres on one axis."""

    cdef int covering(self, float place) noexcept:
        return count_below(self.lows, place) - count_below(self.highs, place)


cdef Spread spread_of(const vector[Rect]& boxes, int axis):
    cdef Spread spread = Spread.__new__(Spread)
    cdef size_t at, count = boxes.size()
    spread.lows.resize(count)
    spread.highs.resize(count)
    spread.centres.resize(count)
    for at in range(count):
        spread.lows[at], spread.highs[at] = low(boxes[at], axis), high(boxes[at], axis)
        spread.centres[at] = centre(boxes[at], axis)
    sort(spread.lows.begin(), spread.lows.end())
    sort(spread.highs.begin(), spread.highs.end())
    sort(spread.centres.begin(), spread.centres.end())
    return spread


cdef Rect hull_of(const vector[Rect]& boxes) noexcept:
    cdef Rect hull = Rect(INFINITY, INFINITY, -INFINITY, -INFINITY)
    cdef size_t at
    for at in range(boxes.size()):
        hull = unite(hull, boxes[at])
    return hull


# In these three, a negative group is none.

cdef vector[Rect] group_hulls(const vector[Rect]& boxes, const vector[int]& groups, int count) except *:
    """An empty group's is turned inside out."""
    cdef vector[Rect] hulls = vector[Rect](count, Rect(1e6, 1e6, -1e6, -1e6))
    cdef size_t at
    for at in range(groups.size()):
        if groups[at] >= 0:
            hulls[groups[at]] = unite(hulls[groups[at]], boxes[at])
    return hulls


cdef vector[double] group_means(const vector[int]& groups, const float* values, int count) except *:
    """0 for an empty group."""
    cdef vector[double] means = vector[double](count, 0)
    cdef vector[int] sizes = vector[int](count, 0)
    cdef size_t at
    for at in range(groups.size()):
        if groups[at] >= 0:
            means[groups[at]] += values[at]
            sizes[groups[at]] += 1
    for at in range(means.size()):
        if sizes[at]:
            means[at] /= sizes[at]
    return means


cdef vector[double] group_quantiles(const vector[int]& groups, const float* values, int count, double share) except *:
    """0 for an empty group."""
    cdef vector[double] found = vector[double](count, 0)
    cdef vector[int] ends = vector[int](count + 1, 0)
    cdef vector[float] grouped = vector[float](groups.size())
    cdef int at, start = 0, rank
    for at in range(<int>groups.size()):
        if groups[at] >= 0:
            ends[groups[at] + 1] += 1
    for at in range(count):
        ends[at + 1] += ends[at]
    for at in range(<int>groups.size()):
        if groups[at] >= 0:
            grouped[ends[groups[at]]] = values[at]
            ends[groups[at]] += 1
    for at in range(count):
        if ends[at] > start:
            rank = start + <int>(share * (ends[at] - start - 1) + 0.5)
            nth_element(grouped.begin() + start, grouped.begin() + rank, grouped.begin() + ends[at])
            found[at], start = grouped[rank], ends[at]
    return found


cdef double median(vector[double] values, double default) noexcept:
    """The upper one."""
    if values.empty():
        return default
    nth_element(values.begin(), values.begin() + values.size() // 2, values.end())
    return values[values.size() // 2]
