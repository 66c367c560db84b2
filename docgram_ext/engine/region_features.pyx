"""Measurements of a forest's regions, from measurements of their boxes."""

import numpy as np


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
