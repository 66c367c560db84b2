"""What the layout's first pass sees of lines and links, and the runs of lines that follow from its guess.

`docgram.tasks.layout.lines` and `guess` name the features.
"""

import numpy as np

from libc.math cimport INFINITY, expf, fabs, logf
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.rows cimport copy, pick

cdef enum:
    UP, DOWN, LEFT, RIGHT
cdef enum:
    BLOCK = 6
    PAIR = 13
cdef float CLOSE = 1.15  # line pitches
cdef double SLIVER = 1.0 / 32  # of a line


def find_links(const Py_ssize_t[:, :] near):
    """Rows of sources, in rising order, and of targets; and for each link whether it leads to the right."""
    cdef Py_ssize_t count = near.shape[1], at, size = 0
    cdef vector[pair[Py_ssize_t, Py_ssize_t]] found
    for at in range(count):
        if near[UP, at] < count:
            found.push_back((near[UP, at], at))
        if near[DOWN, at] < count:
            found.push_back((at, near[DOWN, at]))
        if near[RIGHT, at] < count:
            found.push_back((at, near[RIGHT, at]))
    sort(found.begin(), found.end())
    for at in range(<Py_ssize_t>found.size()):
        if not size or found[at] != found[size - 1]:
            found[size] = found[at]
            size += 1
    result = np.empty((2, size), np.intp), np.empty(size, np.bool_)
    cdef Py_ssize_t[:, ::1] links = result[0]
    cdef unsigned char[::1] sideways = result[1]
    for at in range(size):
        links[0, at], links[1, at] = found[at].first, found[at].second
        sideways[at] = near[RIGHT, found[at].first] == found[at].second
    return result


cdef class LineReader:
    """Knows where each feature of a line stands. `context` and `inherited` are columns."""

    cdef vector[int] context, inherited
    cdef int pitch_up, pitch_down, level, from_bottom, letter_width, thickness, first_word, characters
    cdef int shortfall, aspect

    def __init__(self, column, context, inherited):
        self.context, self.inherited = context, inherited
        self.pitch_up, self.pitch_down, self.level = column["pitch_up"], column["pitch_down"], column["from_top"]
        self.from_bottom, self.letter_width = column["from_bottom"], column["letter_width"]
        self.thickness, self.first_word = column["relative_thickness"], column["first_word"]
        self.characters, self.shortfall, self.aspect = column["characters"], column["shortfall"], column["aspect"]

    def type_features(self, const float[:, ::1] features, const Py_ssize_t[:, :] near, const float[:, :] extras):
        cdef Py_ssize_t count = near.shape[1], width = features.shape[1], at, top, extra
        result = np.empty(
            (count, width + 2 * self.context.size() + self.inherited.size() + BLOCK + extras.shape[1]), np.float32)
        cdef float[:, ::1] rows = result
        cdef vector[int] first = block_ends(features, near[UP], self.pitch_up)
        cdef vector[int] last = block_ends(features, near[DOWN], self.pitch_down)
        cdef vector[double] members = vector[double](count, 0), letters = members, thicknesses = members
        cdef float* out
        with nogil:
            for at in range(count):
                members[first[at]] += 1
                letters[first[at]] += features[at, self.letter_width]
                thicknesses[first[at]] += features[at, self.thickness]
            for at in range(count):
                top = first[at]
                out = copy(&rows[at, 0], &features[at, 0], width)
                out = pick(out, &features[near[UP, at], 0], self.context)
                out = pick(out, &features[near[DOWN, at], 0], self.context)
                out = pick(out, &features[top, 0], self.inherited)
                out[0] = features[at, self.level] - features[top, self.level]
                out[1] = features[last[at], self.level] - features[at, self.level]
                out[2], out[3] = members[top], features[last[at], self.from_bottom]
                out[4], out[5] = letters[top] / members[top], thicknesses[top] / members[top]
                for extra in range(extras.shape[1]):
                    out[BLOCK + extra] = extras[at, extra]
        return result

    def link_features(self, const float[:, ::1] features, const Py_ssize_t[:, :] near, const float[:, :] extras,
                      const double[:, :] rects, const Py_ssize_t[:, :] links, const unsigned char[:] sideways):
        cdef Py_ssize_t width = features.shape[1], at, one, two, extra
        result = np.empty((links.shape[1], 2 * (width + self.context.size() + extras.shape[1]) + PAIR), np.float32)
        cdef float[:, ::1] rows = result
        cdef float* out
        cdef float step, word
        with nogil:
            for at in range(links.shape[1]):
                one, two = links[0, at], links[1, at]
                out = copy(copy(&rows[at, 0], &features[one, 0], width), &features[two, 0], width)
                out = pick(out, &features[near[UP, one], 0], self.context)
                out = pick(out, &features[near[DOWN, two], 0], self.context)
                step = features[two, self.level] - features[one, self.level]
                word = features[two, self.first_word] / max(features[two, self.characters], <float>1)
                out[:PAIR] = [
                    sideways[at], step, rects[two, 1] - rects[one, 3], rects[two, 0] - rects[one, 2],
                    rects[two, 0] - rects[one, 0], rects[two, 2] - rects[one, 2],
                    fabs(rects[two, 0] + rects[two, 2] - rects[one, 0] - rects[one, 2]) / 2,
                    (rects[two, 3] - rects[two, 1] + 0.1) / (rects[one, 3] - rects[one, 1] + 0.1),
                    near[DOWN, one] == two, near[UP, two] == one,
                    step - features[one, self.pitch_up], step - features[two, self.pitch_down],
                    features[one, self.shortfall] - min(word, <float>1) * (rects[two, 2] - rects[two, 0]),
                ]
                for extra in range(extras.shape[1]):
                    out[PAIR + extra], out[PAIR + extras.shape[1] + extra] = extras[one, extra], extras[two, extra]
        return result

    def free_initials(self, double[:, ::1] shapes, const float[:, ::1] features, const double[:, :] rects):
        """An initial lies inside its paragraph's hull, so only a cut left of all the text can set it apart."""
        cdef Py_ssize_t at
        for at in range(shapes.shape[0]):
            if (features[at, self.thickness] > <float>1.3 and features[at, self.aspect] < <float>1.8
                    and features[at, self.characters] < 4):
                shapes[at, 0] = shapes[at, 2] = rects[at, 0] - 0.5
                shapes[at, 1] = shapes[at, 3] = rects[at, 1] + 0.8


cdef vector[int] block_ends(const float[:, ::1] features, const Py_ssize_t[:] beyond, int pitch) noexcept nogil:
    """For each line, the farthest of up to 64 closely set ones in one direction."""
    cdef int count = beyond.shape[0], at, doubling
    cdef vector[int] ends, nearer
    for at in range(count):
        ends.push_back(beyond[at] if features[at, pitch] < CLOSE and beyond[at] < count else at)
    for doubling in range(6):
        nearer = ends
        for at in range(count):
            ends[at] = nearer[nearer[at]]
    return ends


def to_chances(float[:, ::1] scores):
    """In place: the softmax of each row."""
    cdef Py_ssize_t row, at
    cdef float most, total
    for row in range(scores.shape[0]):
        most, total = -INFINITY, 0
        for at in range(scores.shape[1]):
            most = max(most, scores[row, at])
        for at in range(scores.shape[1]):
            scores[row, at] = expf(scores[row, at] - most)
            total += scores[row, at]
        for at in range(scores.shape[1]):
            scores[row, at] /= total


def with_guess(const float[:, ::1] of_lines, const float[:, ::1] of_links, const float[:, :] types,
               const float[:] odds, const Py_ssize_t[:, :] near, const Py_ssize_t[:, :] links):
    """Both tables, with the log probabilities of a line and its neighbours, and a link's log odds."""
    cdef Py_ssize_t count = types.shape[0], kinds = types.shape[1], at, kind
    cdef vector[float] logs = vector[float]((count + 1) * kinds, logf(1e-3))
    result = (np.empty((count, of_lines.shape[1] + 3 * kinds), np.float32),
              np.empty((links.shape[1], of_links.shape[1] + 1 + 2 * kinds), np.float32))
    cdef float[:, ::1] lines = result[0], pairs = result[1]
    cdef float* out
    with nogil:
        for at in range(count):
            for kind in range(kinds):
                logs[at * kinds + kind] = logf(types[at, kind] + <float>1e-3)
        for at in range(count):
            out = copy(copy(&lines[at, 0], &of_lines[at, 0], of_lines.shape[1]), &logs[at * kinds], kinds)
            copy(copy(out, &logs[near[UP, at] * kinds], kinds), &logs[near[DOWN, at] * kinds], kinds)
        for at in range(links.shape[1]):
            out = copy(&pairs[at, 0], &of_links[at, 0], of_links.shape[1])
            out[0] = odds[at]
            copy(copy(out + 1, &logs[links[0, at] * kinds], kinds), &logs[links[1, at] * kinds], kinds)
    return result


def with_types(const float[:, ::1] of_links, const float[:, :] types, const Py_ssize_t[:, :] links):
    """Each link's row, the probabilities of both lines' types, and the chance that they have the same."""
    cdef Py_ssize_t kinds = types.shape[1], at, kind
    result = np.empty((links.shape[1], of_links.shape[1] + 2 * kinds + 1), np.float32)
    cdef float[:, ::1] rows = result
    cdef float* out
    cdef double same
    with nogil:
        for at in range(links.shape[1]):
            out, same = copy(&rows[at, 0], &of_links[at, 0], of_links.shape[1]), 0
            for kind in range(kinds):
                out[kind], out[kinds + kind] = types[links[0, at], kind], types[links[1, at], kind]
                same += out[kind] * out[kinds + kind]
            out[2 * kinds] = same
    return result


def join_runs(Py_ssize_t count, const Py_ssize_t[:, :] links, const unsigned char[:] sideways, const float[:] odds,
              float sure, const unsigned char[:] allowed=None):
    """The lines, run by run, and where each run starts among them."""
    cdef vector[int] leaving = vector[int](count, 0), arriving = leaving, heads, nearer
    cdef vector[char] in_a_row = vector[char](count, False)
    cdef vector[pair[int, int]] ranked
    cdef Py_ssize_t at, one, two, reach = 1, runs = 0
    for at in range(links.shape[1]):
        if odds[at] > -sure:
            leaving[links[0, at]] += 1
            arriving[links[1, at]] += 1
            if sideways[at]:
                in_a_row[links[0, at]] = in_a_row[links[1, at]] = True
    for at in range(count):
        heads.push_back(at)
    for at in range(links.shape[1]):
        one, two = links[0, at], links[1, at]
        if (odds[at] > sure and leaving[one] == 1 == arriving[two] and not (in_a_row[one] or in_a_row[two])
                and (allowed is None or allowed[at])):
            heads[two] = one
    while reach <= count:
        nearer, reach = heads, 2 * reach
        for at in range(count):
            heads[at] = nearer[nearer[at]]
    for at in range(count):
        ranked.push_back(pair[int, int](heads[at], at))
    sort(ranked.begin(), ranked.end())
    result = np.empty(count, np.intp), np.empty(count + 1, np.int32)
    cdef Py_ssize_t[::1] order = result[0]
    cdef int[::1] starts = result[1]
    for at in range(count):
        order[at] = ranked[at].second
        if not at or ranked[at].first != ranked[at - 1].first:
            starts[runs] = at
            runs += 1
    starts[runs] = count
    return result[0], result[1][:runs + 1]


cdef inline int leader(int[::1] leaders, int run) noexcept nogil:
    while leaders[run] != run:
        leaders[run] = leaders[leaders[run]]
        run = leaders[run]
    return run


def linked_groups(const Py_ssize_t[::1] order, const int[::1] starts, const Py_ssize_t[:, :] links,
                  const float[:] odds, float least):
    """A number for each run: the same for runs that links above the `least` odds connect."""
    result = np.arange(starts.shape[0] - 1, dtype=np.int32)
    cdef int[::1] leaders = result
    cdef vector[int] runs = vector[int](order.shape[0])
    cdef int run, at, one
    for run in range(leaders.shape[0]):
        for at in range(starts[run], starts[run + 1]):
            runs[order[at]] = run
    for at in range(links.shape[1]):
        if odds[at] > least:
            one = leader(leaders, runs[links[0, at]])
            leaders[leader(leaders, runs[links[1, at]])] = one
    for run in range(leaders.shape[0]):
        leaders[run] = leader(leaders, run)
    return result


def hulls_of_runs(const double[:, :] rects, const Py_ssize_t[::1] order, const int[::1] starts):
    result = np.empty((starts.shape[0] - 1, 4))
    cdef double[:, ::1] hulls = result
    cdef Py_ssize_t run, at, axis
    for run in range(hulls.shape[0]):
        for axis in range(2):
            hulls[run, axis], hulls[run, axis + 2] = INFINITY, -INFINITY
            for at in range(starts[run], starts[run + 1]):
                hulls[run, axis] = min(hulls[run, axis], rects[order[at], axis])
                hulls[run, axis + 2] = max(hulls[run, axis + 2], rects[order[at], axis + 2])
    return result


def part_shared_rows(double[:, ::1] shapes, const Py_ssize_t[:, :] near):
    """A run-in title shares a paragraph's first row, and a signature its last. So that a straight cut can set
    them apart, the one becomes a sliver just above its row and the other a sliver just below."""
    cdef Py_ssize_t count = near.shape[1], one, two
    cdef vector[pair[Py_ssize_t, double]] opening, closing
    cdef pair[Py_ssize_t, double] sliver
    for one in range(count):
        two = near[RIGHT, one]
        if two < count and near[DOWN, one] == near[DOWN, two] < count:
            opening.push_back((one, min(shapes[one, 1], shapes[two, 1]) - SLIVER))
        if two < count and near[UP, one] == near[UP, two] < count:
            closing.push_back((two, max(shapes[one, 3], shapes[two, 3]) + SLIVER))
    closing.insert(closing.end(), opening.begin(), opening.end())
    for sliver in closing:
        shapes[sliver.first, 1] = shapes[sliver.first, 3] = sliver.second
