"""Joins the glyphs and rules that print one symbol together, and finds the rules of each formula."""

import numpy as np

from libc.math cimport INFINITY
from libcpp.vector cimport vector


cdef inline int root_of(int[::1] roots, int at) noexcept nogil:
    while roots[at] != at:
        at = roots[at]
    return at


def link_parts(const float[:, ::1] rects, const float[::1] sizes, const int[::1] parts,
               const int[::1] formulas, const int[:, ::1] pairs, const float[:, ::1] ranges):
    """For each box, the first box of its symbol.

    Boxes of the two `parts` in a row of `pairs` join if their gap across, their gap down and the step from
    the first's centre to the second's lie in that row of `ranges`. `pairs` is sorted.
    """
    cdef int count = rects.shape[0], links = pairs.shape[0], one, two, link, low, high, axis, first, second
    result = np.arange(count, dtype=np.int32)
    cdef int[::1] roots = result
    cdef float measures[4]
    cdef float size
    cdef bint fits
    cdef int start = 0
    for one in range(count):
        if formulas[one] != formulas[start]:
            start = one
        low, high = 0, links
        while low < high:
            if pairs[(low + high) // 2, 0] < parts[one]:
                low = (low + high) // 2 + 1
            else:
                high = (low + high) // 2
        if low == links or pairs[low, 0] != parts[one]:
            continue
        for two in range(start, count):
            if formulas[two] != formulas[one]:
                break
            size = max(sizes[one], sizes[two])
            measures[0] = max(rects[two, 0] - rects[one, 2], rects[one, 0] - rects[two, 2]) / size
            measures[1] = max(rects[two, 1] - rects[one, 3], rects[one, 1] - rects[two, 3]) / size
            if two == one or max(measures[0], measures[1]) > 0.6:
                continue
            measures[2] = (rects[two, 0] + rects[two, 2] - rects[one, 0] - rects[one, 2]) / 2 / size
            measures[3] = (rects[two, 1] + rects[two, 3] - rects[one, 1] - rects[one, 3]) / 2 / size
            link = low
            while link < links and pairs[link, 0] == parts[one]:
                fits = pairs[link, 1] == parts[two]
                for axis in range(4):
                    fits = fits and ranges[link, 2 * axis] <= measures[axis] <= ranges[link, 2 * axis + 1]
                if fits:
                    first, second = root_of(roots, one), root_of(roots, two)
                    roots[max(first, second)] = min(first, second)
                link += 1
    for one in range(count):
        roots[one] = roots[roots[one]]
    return result


def claim_rules(const float[:, ::1] rules, const float[:, ::1] rects, const float[::1] sizes,
                const int[::1] formulas):
    """For each rule the formula that it belongs to, or -1."""
    owners = np.full(rules.shape[0], -1, np.int32)
    cdef int[::1] owner = owners
    cdef Py_ssize_t count = rects.shape[0], start = 0, end, at, rule
    cdef vector[float] nearest = vector[float](rules.shape[0], INFINITY)
    cdef float left, top, right, bottom, em, gap, width
    cdef bint is_within
    while start < count:
        left, top, right, bottom, em, end = INFINITY, INFINITY, -INFINITY, -INFINITY, 0, start
        while end < count and formulas[end] == formulas[start]:
            left, top = min(left, rects[end, 0]), min(top, rects[end, 1])
            right, bottom = max(right, rects[end, 2]), max(bottom, rects[end, 3])
            em = max(em, sizes[end])
            end += 1
        for rule in range(rules.shape[0]):
            width = rules[rule, 2] - rules[rule, 0]
            if not (top - 0.45 * em < rules[rule, 1] and rules[rule, 3] < bottom + 0.3 * em
                    and left - 0.6 * em < rules[rule, 0] and rules[rule, 2] < right + 0.6 * em
                    and width > rules[rule, 3] - rules[rule, 1]):
                continue
            is_within = top - 0.05 * em < rules[rule, 1] and rules[rule, 3] < bottom + 0.05 * em
            if not is_within and not left < (rules[rule, 0] + rules[rule, 2]) / 2 < right:
                continue
            for at in range(start, end):
                gap = max(rects[at, 0] - rules[rule, 2], rules[rule, 0] - rects[at, 2])
                if gap < (0.15 * em if is_within else 0):
                    gap = max(rects[at, 1] - rules[rule, 3], rules[rule, 1] - rects[at, 3], 0)
                    if (is_within or gap < 0.45 * em) and gap - em * is_within < nearest[rule]:
                        nearest[rule], owner[rule] = gap - em * is_within, formulas[start]
        start = end
    return owners
