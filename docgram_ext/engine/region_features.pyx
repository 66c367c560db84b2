"""Measurements of a forest's regions, from measurements of their boxes."""

import numpy as np

from libc.math cimport INFINITY, sqrt
from libcpp.algorithm cimport nth_element
from libcpp.vector cimport vector

from docgram_ext.engine.bits cimport Word, has, list_members


def accumulate(const int[::1] offsets, const int[::1] first, const int[::1] second, const float[:, ::1] leaves,
               int minima, int maxima):
    """For each region: the minimum of the first `minima` columns, the maximum of the next, the sum of the rest.

    Each row comes from the two parts of one split, so it costs the same for any number of boxes.
    """
    cdef Py_ssize_t regions = offsets.shape[0] - 1, columns = leaves.shape[1], region, at
    result = np.zeros((regions, columns), np.float32)
    result[: leaves.shape[0]] = leaves
    cdef float[:, ::1] rows = result
    cdef const float* one
    cdef const float* two
    with nogil:
        for region in range(leaves.shape[0], regions):
            if offsets[region] == offsets[region + 1]:
                continue
            one, two = &rows[first[offsets[region]], 0], &rows[second[offsets[region]], 0]
            for at in range(minima):
                rows[region, at] = min(one[at], two[at])
            for at in range(minima, minima + maxima):
                rows[region, at] = max(one[at], two[at])
            for at in range(minima + maxima, columns):
                rows[region, at] = one[at] + two[at]
    return result


def statistics(const Word[:, ::1] sets, const int[::1] starts, const float[:, ::1] values):
    """Minimum, maximum, mean, standard deviation and median of each column over each set's boxes.

    Terminal `t` stands for the rows `starts[t]` up to `starts[t + 1]` of `values`.
    """
    cdef Py_ssize_t columns = values.shape[1], region, column
    result = np.empty((sets.shape[0], 5 * columns), np.float32)
    cdef float[:, ::1] out = result
    cdef vector[int] members
    cdef vector[float] sample
    cdef int member, row
    cdef float value, least, most
    cdef double total, squares, mean
    with nogil:
        for region in range(sets.shape[0]):
            list_members(&sets[region, 0], sets.shape[1], members)
            for column in range(columns):
                sample.clear()
                least, most, total, squares = INFINITY, -INFINITY, 0, 0
                for member in members:
                    for row in range(starts[member], starts[member + 1]):
                        value = values[row, column]
                        sample.push_back(value)
                        least, most = min(least, value), max(most, value)
                        total += value
                        squares += <double>value * value
                mean = total / sample.size()
                nth_element(sample.begin(), sample.begin() + sample.size() // 2, sample.end())
                out[region, 5 * column] = least
                out[region, 5 * column + 1] = most
                out[region, 5 * column + 2] = mean
                out[region, 5 * column + 3] = sqrt(max(squares / sample.size() - mean * mean, 0.0))
                out[region, 5 * column + 4] = sample[sample.size() // 2]
    return result


def edges_inside(const Word[:, ::1] sets, const int[::1] starts, const int[::1] targets,
                 const float[:, ::1] values):
    """The sums, then the maxima (at least 0), of `values` over the edges with both ends in each set.

    The edges from terminal `t` are the rows `starts[t]` up to `starts[t + 1]`.
    """
    cdef Py_ssize_t columns = values.shape[1], region, column
    result = np.zeros((sets.shape[0], 2 * columns), np.float32)
    cdef float[:, ::1] out = result
    cdef vector[int] members
    cdef int member, edge
    with nogil:
        for region in range(sets.shape[0]):
            list_members(&sets[region, 0], sets.shape[1], members)
            for member in members:
                for edge in range(starts[member], starts[member + 1]):
                    if has(&sets[region, 0], targets[edge]):
                        for column in range(columns):
                            out[region, column] += values[edge, column]
                            out[region, columns + column] = max(out[region, columns + column], values[edge, column])
    return result
