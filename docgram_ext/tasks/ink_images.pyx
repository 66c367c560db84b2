"""Rectangle features of ink at any scale, through integral images; and seams that part touching glyphs."""

import numpy as np

from libc.math cimport INFINITY
from libcpp.vector cimport vector

cdef cppclass Integral:
    int left, top, width, height
    vector[double] sums  # (height + 1) by (width + 1)


cdef inline double sum_before(const Integral& image, double x, double y) noexcept nogil:
    """Of the ink above and to the left of a point, which may lie inside a pixel."""
    x = min(max(x - image.left, 0.0), <double>image.width)
    y = min(max(y - image.top, 0.0), <double>image.height)
    cdef int column = min(<int>x, image.width - 1), row = min(<int>y, image.height - 1)
    cdef const double* upper = &image.sums[<size_t>row * (image.width + 1) + column]
    cdef const double* lower = upper + image.width + 1
    x, y = x - column, y - row
    return (1 - y) * (upper[0] + x * (upper[1] - upper[0])) + y * (lower[0] + x * (lower[1] - lower[0]))


cdef class InkImages:
    """Patches of ink, each with its place. A set of them is rendered by adding their sums."""

    cdef vector[Integral] images

    def add(self, const unsigned char[:, :] patch, int left, int top):
        """Returns its number. 255 is full ink."""
        if not patch.shape[0] or not patch.shape[1]:
            raise ValueError("an empty patch")
        self.images.resize(self.images.size() + 1)
        cdef Integral* image = &self.images.back()
        cdef Py_ssize_t row, column, stride = patch.shape[1] + 1
        cdef double across
        image.left, image.top, image.width, image.height = left, top, patch.shape[1], patch.shape[0]
        image.sums.assign(stride * (image.height + 1), 0)
        for row in range(image.height):
            across = 0
            for column in range(image.width):
                across += patch[row, column]
                image.sums[(row + 1) * stride + column + 1] = image.sums[row * stride + column + 1] + across
        return self.images.size() - 1

    def grids(self, const int[::1] offsets, const int[::1] members, const double[:, ::1] frames, int side):
        """For each set `members[offsets[s]:offsets[s + 1]]`: the mean ink in the cells of its frame."""
        cdef Py_ssize_t count = frames.shape[0], group, at
        self.check(offsets, members, frames)
        result = np.zeros((count, side * side), np.uint8)
        cdef unsigned char[:, ::1] cells = result
        cdef vector[double] corners
        cdef double left, top, width, height, total
        cdef int row, column, stride = side + 1
        for group in range(count):
            left, top = frames[group, 0], frames[group, 1]
            width, height = (frames[group, 2] - left) / side, (frames[group, 3] - top) / side
            corners.assign(stride * stride, 0)
            for at in range(offsets[group], offsets[group + 1]):
                for row in range(stride):
                    for column in range(stride):
                        corners[row * stride + column] += sum_before(
                            self.images[members[at]], left + column * width, top + row * height)
            for row in range(side):
                for column in range(side):
                    at = row * stride + column
                    total = corners[at + stride + 1] - corners[at + stride] - corners[at + 1] + corners[at]
                    total = min(max(total / (width * height) + 0.5, 0.0), 255.0)
                    cells[group, row * side + column] = <unsigned char>total
        return result

    def rectangles(self, const int[::1] offsets, const int[::1] members, const double[:, ::1] frames,
                   const double[:, ::1] windows):
        """As `grids`, but the mean ink, from 0 to 1, in any `windows`, given in shares of the frame."""
        cdef Py_ssize_t count = frames.shape[0], group, at, window
        self.check(offsets, members, frames)
        if windows.shape[1] != 4:
            raise ValueError("a window has four sides")
        result = np.zeros((count, windows.shape[0]), np.float32)
        cdef float[:, ::1] means = result
        cdef const Integral* image
        cdef double x, y, width, height, left, top, right, bottom, total
        for group in range(count):
            x, y = frames[group, 0], frames[group, 1]
            width, height = frames[group, 2] - x, frames[group, 3] - y
            for window in range(windows.shape[0]):
                left, right = x + width * windows[window, 0], x + width * windows[window, 2]
                top, bottom = y + height * windows[window, 1], y + height * windows[window, 3]
                total = 0
                for at in range(offsets[group], offsets[group + 1]):
                    image = &self.images[members[at]]
                    if (left < image.left + image.width and right > image.left
                            and top < image.top + image.height and bottom > image.top):
                        total += (sum_before(image[0], right, bottom) - sum_before(image[0], left, bottom)
                                  - sum_before(image[0], right, top) + sum_before(image[0], left, top))
                means[group, window] = total / (255 * (right - left) * (bottom - top))
        return result

    cdef check(self, const int[::1] offsets, const int[::1] members, const double[:, ::1] frames):
        cdef Py_ssize_t at
        if offsets.shape[0] != frames.shape[0] + 1 or frames.shape[1] != 4 or not np.isfinite(frames).all():
            raise ValueError("each set needs a frame")
        for at in range(frames.shape[0]):
            if not (0 <= offsets[at] <= offsets[at + 1] <= members.shape[0]
                    and frames[at, 0] < frames[at, 2] and frames[at, 1] < frames[at, 3]):
                raise ValueError("a set or its frame is not sound")
        for at in range(members.shape[0]):
            if not 0 <= members[at] < <int>self.images.size():
                raise ValueError("a set names a patch that is not there")


def seams(const unsigned char[:, :] patch, float swerve):
    """Cheap paths from top to bottom: for each pixel the cost of the best path through it, and the step
    (-1, 0 or 1) that such a path takes from there upward and downward. A step aside costs `swerve`.
    """
    cdef Py_ssize_t height = patch.shape[0], width = patch.shape[1], row, column, previous, at
    arrays = np.zeros((2, height, width), np.float32), np.zeros((2, height, width), np.int8)
    cdef float[:, :, ::1] costs = arrays[0]
    cdef signed char[:, :, ::1] steps = arrays[1]
    cdef int way, step
    cdef float best, cost
    for way in range(2):
        for at in range(height):
            row, previous = (height - 1 - at, height - at) if way else (at, at - 1)
            for column in range(width):
                best = INFINITY if at else 0
                for step in range(-1, 2 if at else -1):
                    if 0 <= column + step < width:
                        cost = costs[way, previous, column + step]
                        if step:  # it must not slip between two pixels that meet at a corner
                            cost += swerve + min(patch[row, column + step], patch[previous, column]) / 255.0
                        if cost < best:
                            best, steps[way, row, column] = cost, step
                costs[way, row, column] = best + patch[row, column] / 255.0
    return arrays[0].sum(axis=0) - np.asarray(patch) / np.float32(255), arrays[1]


def left_of_seam(const signed char[:, :, ::1] steps, int row, int column):
    """The pixels to the left of the best path through one pixel. `steps` are those of `seams`."""
    result = np.zeros((steps.shape[1], steps.shape[2]), np.bool_)
    cdef unsigned char[:, ::1] left = result.view(np.uint8)
    cdef int way, at, x, before
    for way in range(2):
        at, x = row, column
        while 0 <= at < steps.shape[1] and 0 <= x < steps.shape[2]:
            for before in range(x):
                left[at, before] = True
            x += steps[way, at, x]
            at += 2 * way - 1
    return result


def extents(const int[:, ::1] labels, int count):
    """For each label under `count`: left, top, right, bottom and area. The row of label 0 means nothing."""
    result = np.tile(np.array([labels.shape[1], labels.shape[0], 0, 0, 0], np.int32), (count, 1))
    cdef int[:, ::1] rows = result
    cdef int y, x, label
    cdef int* own
    for y in range(labels.shape[0]):
        for x in range(labels.shape[1]):
            label = labels[y, x]
            if 0 < label < count:
                own = &rows[label, 0]
                own[0], own[1], own[2], own[3] = min(own[0], x), min(own[1], y), max(own[2], x + 1), y + 1
                own[4] += 1
    return result
