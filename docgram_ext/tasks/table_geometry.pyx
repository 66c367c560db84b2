"""Neighbours, rules and chains among the boxes of a page, in nearly linear time. Axis 0 is x, and 1 is y."""

import numpy as np

from libc.math cimport INFINITY
from libcpp.algorithm cimport lower_bound, nth_element, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

ctypedef pair[float, int] Entry  # a centre on the axis, and whose it is

cdef float SAME_PLACE = 0.3  # of two targets that are this nearly equally far, the one more in line wins
cdef int MOST_LANES = 2048
cdef int MOST_LOOKS = 200  # in one lane, for one query


cdef vector[Entry] by_centre(const float[:, ::1] rects, int axis):
    cdef vector[Entry] order
    cdef int at
    for at in range(rects.shape[0]):
        order.push_back(Entry((rects[at, axis] + rects[at, axis + 2]) / 2, at))
    sort(order.begin(), order.end())
    return order


cdef inline float overlap(const float* one, const float* two, int axis) noexcept nogil:
    return min(one[axis + 2], two[axis + 2]) - max(one[axis], two[axis])


def nearest(const float[:, ::1] queries, const float[:, ::1] targets, int axis):
    """Two rows: the nearest target before each query on `axis`, and after it; -1 where there is none.

    A target counts if it overlaps the query on the other axis, and its centre lies beyond the query's.
    """
    result = np.full((2, queries.shape[0]), -1, np.intp)
    if not queries.shape[0] or not targets.shape[0]:
        return result
    cdef Py_ssize_t[:, ::1] found = result
    cdef int other = 1 - axis, at, lane, side, place, start, step, target
    cdef float low = INFINITY, high = -INFINITY, width = 0, centre, distance, shared, best, most
    for at in range(queries.shape[0]):
        low, high = min(low, queries[at, other]), max(high, queries[at, other + 2])
        width += (queries[at, other + 2] - queries[at, other]) / queries.shape[0]
    width = max(width, (high - low) / MOST_LANES, 0.5)
    cdef vector[vector[Entry]] lanes = vector[vector[Entry]](<int>((high - low) / width) + 2)
    cdef Entry entry
    for entry in by_centre(targets, axis):
        at = entry.second
        if targets[at, other] <= high and targets[at, other + 2] >= low:
            start = <int>((max(targets[at, other], low) - low) / width)
            for lane in range(start, <int>((min(targets[at, other + 2], high) - low) / width) + 1):
                lanes[lane].push_back(entry)
    for at in range(queries.shape[0]):
        centre = (queries[at, axis] + queries[at, axis + 2]) / 2
        for side in range(2):
            best, most, step = INFINITY, 0, 2 * side - 1
            for lane in range(<int>((queries[at, other] - low) / width), <int>((queries[at, other + 2] - low) / width) + 1):
                start = lower_bound(lanes[lane].begin(), lanes[lane].end(), Entry(centre, 0)) - lanes[lane].begin()
                place = start + side - 1
                while 0 <= place < <int>lanes[lane].size() and abs(place - start) < MOST_LOOKS:
                    distance, target = step * (lanes[lane][place].first - centre), lanes[lane][place].second
                    if distance > best + SAME_PLACE:
                        break
                    shared = overlap(&queries[at, 0], &targets[target, 0], other)
                    if shared > 0 and distance > 0 and (distance < best - SAME_PLACE or shared > most):
                        best, most, found[side, at] = distance, shared, target
                    place += step
    return result


def crossing(const float[:, ::1] gaps, const float[:, ::1] rules, int axis):
    """For each gap: how much of its breadth the rules cover whose centre lies in it. Two rules count twice."""
    result = np.zeros(gaps.shape[0], np.float32)
    cdef float[::1] shares = result
    cdef vector[Entry] order = by_centre(rules, axis)
    cdef int other = 1 - axis, at, place
    for at in range(gaps.shape[0]):
        place = lower_bound(order.begin(), order.end(), Entry(gaps[at, axis], 0)) - order.begin()
        while place < <int>order.size() and order[place].first <= gaps[at, axis + 2]:
            shares[at] += max(overlap(&gaps[at, 0], &rules[order[place].second, 0], other), 0)
            place += 1
        shares[at] /= max(gaps[at, other + 2] - gaps[at, other], 1e-3)
    return result


def chain_means(const Py_ssize_t[::1] following, const float[:, ::1] values, int steps):
    """Each row of `values`, averaged over the next `steps` boxes of each box's chain, or -1; then their number."""
    if values.shape[1] != following.shape[0]:
        raise ValueError("each box needs a value")
    result = np.zeros((values.shape[0] + 1, following.shape[0]), np.float32)
    cdef float[:, ::1] means = result
    cdef Py_ssize_t at, box, row, count
    for at in range(following.shape[0]):
        box, count = following[at], 0
        while 0 <= box < following.shape[0] and count < steps:
            for row in range(values.shape[0]):
                means[row, at] += values[row, box]
            box, count = following[box], count + 1
        for row in range(values.shape[0]):
            means[row, at] = means[row, at] / count if count else -1
        means[values.shape[0], at] = count
    return result


cdef inline Py_ssize_t root(Py_ssize_t[::1] parents, Py_ssize_t at) noexcept nogil:
    while parents[at] != at:
        parents[at] = parents[parents[at]]
        at = parents[at]
    return at


def components(Py_ssize_t count, const Py_ssize_t[:] one, const Py_ssize_t[:] two):
    """The connected component of each of `count` nodes, numbered in the order of their first nodes."""
    result = np.empty(count, np.intp)
    cdef Py_ssize_t[::1] numbers = result, parents = np.arange(count, dtype=np.intp)
    cdef Py_ssize_t at, a, b, found = 0
    for at in range(min(one.shape[0], two.shape[0])):
        if not (0 <= one[at] < count and 0 <= two[at] < count):
            raise ValueError("a link names a node that is not there")
        a, b = root(parents, one[at]), root(parents, two[at])
        parents[max(a, b)] = min(a, b)
    for at in range(count):
        a = root(parents, at)
        numbers[at] = found if a == at else numbers[a]
        found += a == at
    return result


def gaps_between(const float[:, :] one, const float[:, :] two, int axis):
    """Where a rule would part each box of `one` from the one after it in `two`."""
    result = np.empty((one.shape[0], 4), np.float32)
    cdef float[:, ::1] gaps = result
    cdef float level, start, end, slack = 0.2, inset = 0.1
    cdef Py_ssize_t at
    for at in range(one.shape[0]):
        level = (one[at, 1] + one[at, 3]) / 2
        if axis == 0:
            gaps[at, 0], gaps[at, 1], gaps[at, 2], gaps[at, 3] = one[at, 2] - slack, level - slack, two[at, 0] + slack, level + slack
            continue
        start, end = max(one[at, 0], two[at, 0]), min(one[at, 2], two[at, 2])
        if not start < end:
            start, end = two[at, 0], two[at, 2]
        gaps[at, 0], gaps[at, 1], gaps[at, 2], gaps[at, 3] = start, level + inset, end, <float>(two[at, 1] + two[at, 3]) / 2 - inset
    return result


def frames(const float[:, :] rects, const float[:, :] lines, const Py_ssize_t[:, :] near, int axis, float far):
    """For the `near` line on each side: its distance, how far it juts at both ends, and its length.

    A last row tells how unlike the ends of the two lines are.
    """
    result = np.full((9, rects.shape[0]), far, np.float32)
    cdef float[:, ::1] rows = result
    cdef Py_ssize_t at, line, side, other = 1 - axis
    for at in range(rects.shape[0]):
        for side in range(2):
            line = near[side, at]
            if line >= 0:
                rows[4 * side, at] = (lines[line, axis] - rects[at, axis + 2 * side]) * (2 * side - 1)
                rows[4 * side + 1, at] = rects[at, other] - lines[line, other]
                rows[4 * side + 2, at] = lines[line, other + 2] - rects[at, other + 2]
                rows[4 * side + 3, at] = lines[line, other + 2] - lines[line, other]
        if near[0, at] >= 0 and line >= 0:
            rows[8, at] = min(far, abs(lines[near[0, at], other] - lines[line, other])
                              + abs(lines[near[0, at], other + 2] - lines[line, other + 2]))
    return result


def hulls_of_groups(const float[:, :] rects, const Py_ssize_t[:] groups, Py_ssize_t count):
    result = np.empty((count, 4), np.float32)
    cdef float[:, ::1] hulls = result
    cdef Py_ssize_t at, side
    hulls[:, :2] = 1e6
    hulls[:, 2:] = -1e6
    for at in range(groups.shape[0]):
        if not 0 <= groups[at] < count:
            raise ValueError("a box is in a group that is not there")
        for side in range(2):
            hulls[groups[at], side] = min(hulls[groups[at], side], rects[at, side])
            hulls[groups[at], side + 2] = max(hulls[groups[at], side + 2], rects[at, side + 2])
    return result


def quantiles_of_groups(const Py_ssize_t[:] groups, const double[:] values, Py_ssize_t count, double share):
    result = np.zeros(count)
    cdef double[::1] found = result
    cdef vector[vector[double]] members = vector[vector[double]](count)
    cdef Py_ssize_t at, rank
    for at in range(groups.shape[0]):
        members.at(groups[at]).push_back(values[at])
    for at in range(count):
        if not members[at].empty():
            rank = <Py_ssize_t>(share * (members[at].size() - 1) + 0.5)
            nth_element(members[at].begin(), members[at].begin() + rank, members[at].end())
            found[at] = members[at][rank]
    return result
