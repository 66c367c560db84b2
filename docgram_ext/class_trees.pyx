"""Sums of regression trees, one sum for each class."""

import numpy as np


def class_scores(
    const float[:, ::1] rows,
    const int[:, ::1] roots,
    const int[:, ::1] nodes,
    const float[::1] values,
):
    cdef double[:, ::1] scores = np.zeros((rows.shape[0], roots.shape[1]))
    cdef Py_ssize_t block, row, stage, label
    cdef int node
    with nogil:
        # A block of rows stays in the cache while all the trees pass over it.
        for block in range(0, rows.shape[0], 128):
            for stage in range(roots.shape[0]):
                for label in range(roots.shape[1]):
                    for row in range(block, min(block + 128, rows.shape[0])):
                        node = roots[stage, label]
                        while nodes[node, 0] >= 0:
                            node = nodes[node, 1] + (rows[row, nodes[node, 0]] > values[node])
                        scores[row, label] += values[node]
    return np.asarray(scores)
