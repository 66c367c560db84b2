"""The table task's first look at a page: words from glyphs, their spelling, and the phrases that they make."""

import numpy as np

from libc.math cimport INFINITY, fabs

cdef enum:  # as in docgram.tasks.table.words
    LOWER = 0
    UPPER = 1
    DIGIT = 2
    MATHS = 8
    COUNTS = 10

cdef enum:
    DOT = 1
    DASH = 2
    FEWEST_DOTS = 4    # of a leader
    FEWEST_DASHES = 6  # of a rule that is typed

cdef float FAR = 99


cdef inline int mark_of(int code) noexcept nogil:
    if code in (0x2E, 0xB7, 0x2026, 0x2024):  # . · … ․
        return DOT
    return DASH * (code in (0x2D, 0x5F, 0x3D, 0x2013, 0x2014, 0x2500, 0x2550))  # - _ = – — ─ ═


def word_starts(const int[:] codes, const unsigned char[:] spaced, const Py_ssize_t[:] line_starts):
    """Rows of the first place of each word, its line, and its kind: 0, a leader's 1 or a typed rule's 2."""
    result = np.empty((3, codes.shape[0]), np.intp)
    cdef Py_ssize_t[:, ::1] words = result
    cdef Py_ssize_t line, at, end, count = 0
    cdef int mark, kind = 0, before
    with nogil:
        for line in range(line_starts.shape[0] - 1):
            end = line_starts[line]
            for at in range(line_starts[line], line_starts[line + 1]):
                before = kind
                if at >= end:
                    mark, end = mark_of(codes[at]), at + 1
                    while mark and end < line_starts[line + 1] and mark_of(codes[end]) == mark:
                        end += 1
                    kind = mark if end - at >= (FEWEST_DOTS if mark == DOT else FEWEST_DASHES) else 0
                if at == line_starts[line] or kind != before or (spaced[at] and not kind):
                    words[0, count], words[1, count], words[2, count] = at, line, kind
                    count += 1
    return result[:, :count]


def spell(const int[:] codes, const signed char[:] kinds, const Py_ssize_t[:] starts, const float[:, :] styles,
          const Py_ssize_t[:, :] cues):
    """`counts` and `ends` of `Words`. `cues` has rows of three letters' key and their cue."""
    cdef Py_ssize_t count = starts.shape[0], word, start, end, at, key
    result = np.zeros((COUNTS, count), np.float32), np.zeros((3, count), np.intp)
    cdef float[:, ::1] counts = result[0]
    cdef Py_ssize_t[:, ::1] ends = result[1]
    cdef int tally[13]
    with nogil:
        for word in range(count):
            start, end = starts[word], starts[word + 1] if word + 1 < count else codes.shape[0]
            if start >= end:
                continue
            tally[LOWER] = tally[UPPER] = tally[DIGIT] = tally[MATHS] = 0
            for at in range(start, end):
                tally[kinds[at]] += 1
            counts[0, word], counts[1, word], counts[2, word] = end - start, 1, tally[DIGIT]
            counts[3, word], counts[4, word], counts[5, word] = tally[LOWER] + tally[UPPER], tally[UPPER], tally[MATHS]
            for at in range(3):
                counts[6 + at, word] = styles[word, at] * (end - start)
            ends[0, word], ends[2, word] = kinds[start], kinds[end - 1]
            if kinds[start] == UPPER and start + 3 <= codes.shape[0]:
                key = 0
                for at in range(start, start + 3):
                    key = key << 8 | min(codes[at] | 32, 255)
                for at in range(cues.shape[0]):
                    ends[1, word] += cues[at, 1] * (cues[at, 0] == key)
    return result


def merge(const float[:, :] rects, const float[:, :] counts, const Py_ssize_t[:] groups, Py_ssize_t count):
    """Each group's rectangle, counts, and leftmost and rightmost word. No group may be empty."""
    result = (np.empty((count, 4), np.float32), np.zeros((counts.shape[0], count), np.float32),
              np.full(count, -1, np.intp), np.empty(count, np.intp))
    cdef float[:, ::1] hulls = result[0], sums = result[1]
    cdef Py_ssize_t[::1] first = result[2], last = result[3]
    cdef double[:, ::1] levels = np.zeros((count, 2))
    cdef Py_ssize_t word, group, row
    with nogil:
        for word in range(groups.shape[0]):
            group = groups[word]
            if first[group] < 0:
                first[group] = last[group] = word
                hulls[group, 2] = -INFINITY
            first[group] = word if rects[word, 0] < rects[first[group], 0] else first[group]
            last[group] = word if rects[word, 0] >= rects[last[group], 0] else last[group]
            hulls[group, 0], hulls[group, 2] = rects[first[group], 0], max(hulls[group, 2], rects[word, 2])
            levels[group, 0] += rects[word, 1] * counts[0, word]
            levels[group, 1] += rects[word, 3] * counts[0, word]
            for row in range(counts.shape[0]):
                sums[row, group] += counts[row, word]
        for group in range(count):  # a raised mark or a tall bracket does not move its line
            hulls[group, 1], hulls[group, 3] = levels[group, 0] / sums[0, group], levels[group, 1] / sums[0, group]
    return result


def spacings(const float[:, :] rects, const Py_ssize_t[:] before, const Py_ssize_t[:] after, int axis):
    """For each of `features.offsets`, each side and each box: the offset in its height. Then the pairs' boxes."""
    cdef Py_ssize_t count = rects.shape[0], box, side, one, two, at
    result = np.full((5, 2, count), FAR, np.float32), np.empty((2, 2 * count, 4), np.float32)
    cdef float[:, :, ::1] table = result[0], pairs = result[1]
    cdef int other = 1 - axis
    cdef float height, start, end
    with nogil:
        for box in range(count):
            height = max(rects[box, 3] - rects[box, 1], <float>0.3)
            for side in range(2):
                one, two = box if side else before[box], after[box] if side else box
                for at in range(4):
                    pairs[0, side * count + box, at] = rects[one, at] if one >= 0 else -1e4
                    pairs[1, side * count + box, at] = rects[two, at] if two >= 0 else 1e4
                if one < 0 or two < 0:
                    continue
                start, end = rects[two, other] - rects[one, other], rects[two, other + 2] - rects[one, other + 2]
                table[0, side, box] = (rects[two, axis] - rects[one, axis + 2]) / height
                table[1, side, box], table[2, side, box] = start / height, end / height
                table[3, side, box] = (start + end) / 2 / height
                table[4, side, box] = <float>min(fabs(start), fabs(end), fabs(start + end) / 2) / height
    return result
