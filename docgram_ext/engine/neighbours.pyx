"""The nearest box, or the nearest obstacle, on each side of each box."""

import numpy as np


def neighbours(const double[:, ::1] rects):
    """Rows of up, down, left and right for boxes sorted by their top; the number of boxes stands for none.

    Up and down share some width with the box; left and right share some height, and no width.
    """
    cdef int count = rects.shape[0], one, two, side
    result = np.full((4, count), count, np.intp)
    cdef Py_ssize_t[:, ::1] near = result
    with nogil:
        for one in range(count):
            for two in range(one - 1, -1, -1):
                if rects[two, 0] <= rects[one, 2] and rects[one, 0] <= rects[two, 2]:
                    near[0, one] = two
                    break
            for two in range(one + 1, count):
                if rects[two, 0] <= rects[one, 2] and rects[one, 0] <= rects[two, 2]:
                    if near[1, one] == count:
                        near[1, one] = two
                elif rects[two, 1] <= rects[one, 3]:
                    side = rects[two, 0] > rects[one, 2]
                    offer(rects, near, one if side else two, two if side else one)
                if rects[two, 1] > rects[one, 3] and near[1, one] < count:
                    break
    return result


cdef inline void offer(const double[:, ::1] rects, Py_ssize_t[:, ::1] near, int left, int right) noexcept nogil:
    cdef Py_ssize_t count = rects.shape[0]
    if near[3, left] == count or rects[right, 0] < rects[near[3, left], 0]:
        near[3, left] = right
    if near[2, right] == count or rects[left, 2] > rects[near[2, right], 2]:
        near[2, right] = left


def clearances(const double[:, ::1] rects, const double[:, ::1] obstacles, double far):
    """Rows of the distance from each box's centre line to an obstacle above, below, to the left and right.

    A fifth row is 1 where the centre lies inside an obstacle, and a sixth has the width of the one above.
    """
    cdef Py_ssize_t box, at
    result = np.full((6, rects.shape[0]), far)
    result[4:] = 0
    cdef double[:, ::1] out = result
    cdef double x, y
    with nogil:
        for box in range(rects.shape[0]):
            x, y = (rects[box, 0] + rects[box, 2]) / 2, (rects[box, 1] + rects[box, 3]) / 2
            for at in range(obstacles.shape[0]):
                if obstacles[at, 1] <= y <= obstacles[at, 3]:
                    if x < obstacles[at, 0]:
                        out[3, box] = min(out[3, box], obstacles[at, 0] - rects[box, 2])
                    elif x > obstacles[at, 2]:
                        out[2, box] = min(out[2, box], rects[box, 0] - obstacles[at, 2])
                    else:
                        out[4, box] = 1
                elif obstacles[at, 0] < rects[box, 2] and rects[box, 0] < obstacles[at, 2]:
                    if y < obstacles[at, 1]:
                        out[1, box] = min(out[1, box], obstacles[at, 1] - y)
                    elif y - obstacles[at, 3] < out[0, box]:
                        out[0, box] = y - obstacles[at, 3]
                        out[5, box] = obstacles[at, 2] - obstacles[at, 0]
    return result
