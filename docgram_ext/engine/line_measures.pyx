"""A page's lines in their standard frame, and their features. `docgram.engine.lines` has the names."""

import numpy as np

from libc.math cimport INFINITY, fabs, floor, rint
from libcpp.algorithm cimport lower_bound, nth_element, sort
from libcpp.map cimport map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from docgram_ext.engine.neighbours import clearances, neighbours

cdef double GRID = 512  # lengths are rounded to this part of a line, so that rounding noise breaks no ties
cdef double FARTHEST = 1e5  # in lines; keeps a stray box from overflowing the features
cdef double MOST_SKEW = 0.1  # as in geometry.py
cdef double FAR = 50
cdef enum:
    SHAPE = 58
    CLASSES = 12
    OF_PDF = 23
    DRAWN_BULLET = 1

cdef struct Style:  # as `Typography`
    double drawn, second_word, first_gap, widest_gap, bold, italic, opens_stressed, monospace, underlined, colour
    double framed, bullet, opens_raised


cdef inline double snap(double value) noexcept nogil:
    # The odd offset keeps round numbers away from the rounding boundaries.
    return floor(min(max(value, -FARTHEST), FARTHEST) * GRID + 0.4871) / GRID


cdef double ranked(vector[double] values, size_t rank, double default) noexcept nogil:
    if values.empty():
        return default
    nth_element(values.begin(), values.begin() + rank, values.end())
    return values[rank]


cdef double middle(vector[double]& values, double default=0) noexcept nogil:
    return ranked(values, values.size() // 2, default)


cdef double weighted_middle(vector[double]& values, vector[double]& weights) noexcept nogil:
    cdef vector[pair[double, int]] order
    cdef double total = 0, reached = 0
    cdef int at = 0
    for at in range(<int>values.size()):
        order.push_back(pair[double, int](values[at], at))
    sort(order.begin(), order.end())
    for at in range(<int>values.size()):
        total += weights[order[at].second]
    for at in range(<int>values.size()):
        reached += weights[order[at].second]
        if reached >= total / 2:
            break
    return order[at].first


cdef inline void frame(double* rect, double x, double y, double width, double height, double unit) noexcept nogil:
    """With a `unit`: in that, and snapped."""
    cdef int side
    rect[0], rect[1], rect[2], rect[3] = x - width / 2, y - height / 2, x + width / 2, y + height / 2
    for side in range(4 if unit else 0):
        rect[side] = snap(rect[side] / unit)


cdef cores(const double[:, ::1] rects, double unit):
    result = np.empty((rects.shape[0], 4))
    cdef double[:, ::1] out = result
    cdef double inset
    cdef Py_ssize_t at
    for at in range(rects.shape[0]):
        inset = min(0.5 * unit, 0.3 * (rects[at, 2] - rects[at, 0]))
        out[at, 0], out[at, 1] = rects[at, 0] + inset, rects[at, 1] + unit / 4
        out[at, 2], out[at, 3] = rects[at, 2] - inset, rects[at, 3] - unit / 4
    return result


def rects_of(list items):
    result = np.empty((len(items), 4))
    cdef double[:, ::1] rects = result
    cdef Py_ssize_t at
    for at in range(len(items)):
        rects[at, 0], rects[at, 1], rects[at, 2], rects[at, 3] = items[at].rect
    return result


def baselines(list boxes, const double[:, :] rects):
    """Their middle slope, and the level of each; minus infinity where a line has none."""
    result = np.empty(len(boxes))
    cdef double[::1] levels = result
    cdef vector[double] points, slopes
    cdef Py_ssize_t at, point, count
    cdef double run, total
    for at in range(len(boxes)):
        points, levels[at], total = boxes[at].baseline, -INFINITY, 0
        count = points.size()
        run = points[count - 2] - points[0] if count >= 4 else 0
        if run:
            for point in range(1, count, 2):
                total += points[point]
            levels[at] = (points[1] + points.back() + 2 * total / (count // 2)) / 4
            if fabs(run) > 5 * (rects[at, 3] - rects[at, 1]):
                slopes.push_back((points.back() - points[1]) / run)
    return middle(slopes), result


def standard_frame(const double[:, :] raw, const double[:] levels, double slope, list boxes):
    """The lines' order; in that, their rectangles, bodies and neighbours; and the graphics' rectangles.

    `raw` has the lines' rectangles and then the graphics', `levels` the lines' baselines.
    """
    cdef Py_ssize_t count = levels.shape[0], total = raw.shape[0], at, own, below
    cdef vector[double] x, y, width, height, centre, chosen
    cdef double left = INFINITY, top = INFINITY, widest = -INFINITY
    for at in range(count):
        left, top, widest = min(left, raw[at, 0]), min(top, raw[at, 1]), max(widest, raw[at, 2] - raw[at, 0])
        if raw[at, 3] - raw[at, 1] > 0:
            chosen.push_back(raw[at, 3] - raw[at, 1])
    cdef double scale = middle(chosen) or widest or 1
    chosen.clear()
    for at in range(total):
        x.push_back(snap(((raw[at, 0] + raw[at, 2]) / 2 - left) / scale))
        y.push_back(snap(((raw[at, 1] + raw[at, 3]) / 2 - top) / scale))
        width.push_back(snap((raw[at, 2] - raw[at, 0]) / scale))
        height.push_back(snap((raw[at, 3] - raw[at, 1]) / scale))
        height[at] = max(height[at] - fabs(slope) * width[at], height[at] / 2 * (at < count))
        if at < count:
            centre.push_back(snap((levels[at] - top) / scale))
            if fabs(centre[at] - y[at]) < height[at]:  # not where there is no baseline, or a wild one
                chosen.push_back(centre[at] - y[at])
    cdef double offset = middle(chosen)
    for at in range(total):
        if at < count:
            centre[at] = (centre[at] - offset if fabs(centre[at] - y[at]) < height[at] else y[at]) - slope * x[at]
        y[at] -= slope * x[at]
    keys = [(centre[at], x[at], width[at], height[at], boxes[at].text, boxes[at].id, at) for at in range(count)]
    keys.sort()
    places = np.array([key[6] for key in keys], np.intp)
    cdef const Py_ssize_t[::1] order = places
    chosen.assign(height.begin(), height.begin() + count)
    cdef double usual = middle(chosen, 1) or 1
    result = np.empty((total, 4)), np.empty((count, 4)), np.empty((count, 4))
    cdef double[:, ::1] rects = result[0], bodies = result[1], stacked = result[2]
    for at in range(count):
        own = order[at]
        frame(&stacked[at, 0], x[own], centre[own], width[own], usual, 0)
    cdef const Py_ssize_t[:, ::1] near = neighbours(cores(stacked, usual))
    chosen.clear()
    for at in range(count):
        if near[1, at] < count:
            chosen.push_back(stacked[near[1, at], 1] - stacked[at, 1])
    # Below the median, since on a page of short paragraphs and formulas most steps are wide ones.
    cdef double pitch = min(max(ranked(chosen, chosen.size() // 3, usual), 0.6 * usual), 2 * usual)

    # How far the columns drift sideways for each step down. It may differ across a double page.
    cdef vector[double] drifts, drops, wheres
    cdef double mean = 0, drift = 0, drop = 10 * pitch, moment = 0, spread = 0, one, two
    for at in range(count):
        below = near[1, at]
        if below < count:
            one, two = stacked[below, 0] - stacked[at, 0], stacked[below, 2] - stacked[at, 2]
            if fabs(one) < 0.4 * pitch and fabs(two) < 0.4 * pitch and stacked[below, 1] - stacked[at, 1] < 2 * pitch:
                drifts.push_back((one + two) / 2)
                drops.push_back(stacked[below, 1] - stacked[at, 1])
                wheres.push_back((stacked[at, 0] + stacked[at, 2]) / 2)
                mean += wheres.back()
    if drifts.size() >= 8:
        mean /= drifts.size()
        # Drifts telescope along a column, so their sums are far surer than any one of them.
        for at in range(<Py_ssize_t>drifts.size()):
            drift, drop = drift + drifts[at], drop + drops[at]
            moment += drifts[at] * (wheres[at] - mean)
            spread += drops[at] * (wheres[at] - mean) * (wheres[at] - mean)
        moment /= spread + drop * (10 * pitch) * (10 * pitch)
        for at in range(total):
            x[at] -= min(max(drift / drop + moment * (x[at] - mean), -MOST_SKEW), MOST_SKEW) * y[at]
    for at in range(total):
        own = order[at] if at < count else at
        frame(&rects[at, 0], x[own], y[own], width[own], height[own], pitch)
        if at < count:
            frame(&bodies[at, 0], x[own], centre[own], width[own], min(height[own], pitch), pitch)
            frame(&stacked[at, 0], x[own], centre[own], width[own], pitch, pitch)
    return places, result[0][:count], result[1], neighbours(cores(stacked, 1)), result[0][count:]


cdef inline Py_ssize_t before(vector[double]& ordered, double value) noexcept nogil:
    return lower_bound(ordered.begin(), ordered.end(), value) - ordered.begin()


cdef double ranked_edge(const double* edges, const Py_ssize_t* lines, int rank) noexcept nogil:
    """Among nine lines. Counting the smaller ones mispredicts no branch, as sorting would."""
    cdef double found = -INFINITY
    cdef int one, two, smaller
    for one in range(9):
        smaller = 0
        for two in range(9):
            smaller += edges[4 * lines[two]] < edges[4 * lines[one]]
        found = max(found, edges[4 * lines[one]] if smaller <= rank else -INFINITY)
    return found


def fill_shapes(float[:, :] features, geometry, const float[:] characters):
    """The columns `features.SHAPE`."""
    cdef const double[:, ::1] rects = geometry.rects, bodies = geometry.bodies
    cdef const Py_ssize_t[:, :] near = geometry.near
    cdef const double[:, ::1] rules = clearances(geometry.rects, geometry.rules, FAR)
    cdef const double[:, ::1] figures = clearances(geometry.rects, geometry.figures, FAR)
    cdef list boxes = geometry.boxes
    cdef Py_ssize_t count = rects.shape[0], at, step, up, down, left, right
    cdef vector[double] level, length, thickness, letter, weights, lefts, rights, sizes, size_weights
    cdef double total = 0, any_size = 0
    for at in range(count):
        level.push_back((bodies[at, 1] + bodies[at, 3]) / 2)
        length.push_back(rects[at, 2] - rects[at, 0])
        thickness.push_back(rects[at, 3] - rects[at, 1])
        letter.push_back((length[at] + 0.01) / max(characters[at], 1) if characters[at] > 0 else 1)
        weights.push_back(length[at] * (characters[at] > 0))
        lefts.push_back(rects[at, 0])
        rights.push_back(rects[at, 2])
        sizes.push_back(boxes[at].size)
        size_weights.push_back((length[at] + 0.1) * (sizes[at] > 0))
        total, any_size = total + length[at], any_size or sizes[at]
    sort(lefts.begin(), lefts.end())
    sort(rights.begin(), rights.end())
    cdef double usual = weighted_middle(length, length) + 0.1, usual_letter = weighted_middle(letter, weights)
    cdef double usual_thickness = middle(thickness) + 0.01, usual_size = weighted_middle(sizes, size_weights)
    cdef double page_left = lefts[0], page_right = rights.back(), long_left = INFINITY, long_right = -INFINITY
    cdef vector[int] fonts
    cdef vector[double] font_lengths = vector[double](count, 0)
    cdef dict numbers = {}
    for at in range(count):
        if length[at] >= 0.8 * (usual - 0.1):
            long_left, long_right = min(long_left, rects[at, 0]), max(long_right, rects[at, 2])
        if any_size:
            sizes[at] = rint(100 * min(sizes[at] / usual_size, FAR)) / 100
            fonts.push_back(numbers.setdefault((boxes[at].font, sizes[at]), len(numbers)))
            font_lengths[fonts[at]] += length[at]
    cdef double row[SHAPE]
    cdef Py_ssize_t around[9]
    cdef double l, t, r, b, centre, column_left, column_right, pitch_up, pitch_down, gap_left, gap_right
    cdef double on_left, on_right
    for at in range(count):
        # The column's edges: where most of the nearby lines above and below begin and end.
        around[0] = up = down = at
        for step in range(4):
            up, down = near[0, up] if near[0, up] < count else up, near[1, down] if near[1, down] < count else down
            around[1 + step], around[5 + step] = up, down
        column_left, column_right = ranked_edge(&rects[0, 0], around, 3), ranked_edge(&rects[0, 2], around, 5)
        up, down, left, right = around[1], around[5], near[2, at], near[3, at]
        l, t, r, b = rects[at, 0], rects[at, 1], rects[at, 2], rects[at, 3]
        centre, box = (l + r) / 2, boxes[at]
        pitch_up, pitch_down = level[at] - level[up] if up != at else FAR, level[down] - level[at] if down != at else FAR
        gap_left, on_left = l - rects[left, 2] if left < count else FAR, length[left] if left < count else 0
        gap_right, on_right = rects[right, 0] - r if right < count else FAR, length[right] if right < count else 0
        row[:41] = [
            length[at], thickness[at], length[at] / (thickness[at] + 0.1), length[at] / usual,
            thickness[at] / usual_thickness, level[at] - level[0], level.back() - level[at], l - page_left,
            page_right - r, fabs(centre - (page_left + page_right) / 2),
            (level[at] - level[0]) / (level.back() - level[0] + 1), length[at] / (page_right - page_left + 0.1),
            before(level, level[at] - 0.5), count - before(level, level[at] + 0.5),
            max(long_left - centre, centre - long_right), min(gap_left, gap_right),
            max(on_left, on_right) / (length[at] + 1), pitch_up, pitch_down,
            t - rects[up, 3] if up != at else FAR, rects[down, 1] - b if down != at else FAR, gap_left, gap_right,
            on_left, on_right, l - rects[up, 0], l - rects[down, 0], rects[up, 2] - r, rects[down, 2] - r,
            fabs(centre - (rects[up, 0] + rects[up, 2]) / 2), fabs(centre - (rects[down, 0] + rects[down, 2]) / 2),
            l - column_left, column_right - r, fabs(centre - (column_left + column_right) / 2),
            length[at] / (column_right - column_left + 0.1), (column_right - column_left + 0.1) / usual,
            (before(lefts, l + 0.2) - before(lefts, l - 0.2) - 1.0) / count,
            (before(rights, r + 0.2) - before(rights, r - 0.2) - 1.0) / count,
            letter[at] / usual_letter if characters[at] > 0 else -1,
            letter[at] / letter[up] if characters[at] > 0 and characters[up] > 0 else -1,
            letter[at] / letter[down] if characters[at] > 0 and characters[down] > 0 else -1,
        ]
        row[41:47] = [-1, -1, -1, -1, -1, -1]
        if any_size:
            row[41], row[42], row[43], row[44] = sizes[at], box.bold, box.italic, font_lengths[fonts[at]] / (total + 0.1)
            row[45], row[46] = fonts[at] == fonts[up], fonts[at] == fonts[down]
        row[47] = box.maths
        row[48:58] = [
            rules[0, at], rules[1, at], rules[2, at], rules[3, at], rules[5, at] / (length[at] + 0.1),
            rules[0, at] < pitch_up, rules[1, at] < pitch_down, figures[0, at], figures[1, at], figures[4, at],
        ]
        for step in range(SHAPE):
            features[at, step] = row[step]


def fill_spelling(float[:, :] cues, list texts, const signed char[::1] latin, class_of):
    """The columns of `text_cues.NAMES`, with 0 in those that need a pattern; a row of -1 for an empty text."""
    cdef Py_ssize_t row, at, length
    cdef str text
    cdef Py_UCS4 character
    cdef int in_words
    cdef int counts[CLASSES]
    cdef vector[signed char] classes
    for text in texts:
        for character in text:
            classes.push_back(latin[character] if character < 256 else class_of(<int>character))
    classes.resize(classes.size() + 2, -1)
    cdef const signed char* own = classes.data()
    for row, text in enumerate(texts):
        length, in_words = len(text), 0
        for at in range(cues.shape[1]):
            cues[row, at] = 0 if length else -1
        if not length:
            continue
        for at in range(CLASSES):
            counts[at] = 0
        for at in range(length):
            counts[own[at]] += 1
            in_words += not (own[at] | own[at + 1] | own[at + 2])
        cues[row, 0] = length
        for at in range(CLASSES):
            cues[row, 1 + at] = <double>counts[at] / length
        cues[row, 13], cues[row, 14] = own[0], own[length > 1]
        cues[row, 15], cues[row, 16] = own[length - 1], own[length - 1 - (length > 1)]
        cues[row, 17], cues[row, 18] = (text.find(" ") + 99) % 99, (text.find(". ") + 99) % 99
        cues[row, 20], cues[row, 21] = "@" in text, <double>in_words / length
        own += length


def fill_typography(float[:, :] features, geometry, vector[int] labels, int bullet):
    """The columns `typography.NAMES`, but for the two that follow the `labels`' kinds. Unknown ones stay."""
    cdef const double[:, ::1] rects = geometry.rects
    cdef const Py_ssize_t[:, :] near = geometry.near
    cdef list boxes = geometry.boxes
    cdef Py_ssize_t count = rects.shape[0], at, up, down, column
    cdef vector[Style] styles = styles_of(boxes)
    cdef vector[double] hangs, sizes
    cdef map[double, double] colours
    cdef pair[double, double] colour, usual = (0.0, -INFINITY)
    cdef double monospace = 0
    cdef double row[OF_PDF]
    cdef const Style* own
    for at in range(<Py_ssize_t>styles.size()):
        own = &styles[at]
        labels[at] = bullet if own.bullet > 0 else labels[at]
        hangs.push_back(rects[at, 0] + (rects[at, 2] - rects[at, 0]) * own.second_word * (own.bullet != DRAWN_BULLET))
        sizes.push_back(boxes[at].size + 0.01)
        colours[own.colour] += rects[at, 2] - rects[at, 0]
        monospace += own.monospace
    for colour in colours:
        usual = colour if colour.second > usual.second else usual
    for at in range(count):
        up, down = near[0, at] if near[0, at] < count else at, near[1, at] if near[1, at] < count else at
        features[at, 0], features[at, 1], features[at, 2] = labels[at], labels[up], labels[down]
        if styles.empty():
            continue
        own = &styles[at]
        row = [
            min(fabs(rects[at, 0] - hangs[up]), 3), min(fabs(rects[down, 0] - hangs[at]), 3), own.first_gap,
            own.widest_gap, own.bold, own.italic, own.opens_stressed, own.monospace, monospace / count, own.underlined,
            own.colour != usual.first, own.colour == styles[up].colour, own.colour == styles[down].colour, own.framed,
            own.framed == styles[up].framed, own.framed == styles[down].framed, own.drawn == styles[up].drawn + 1,
            own.drawn == styles[down].drawn - 1, rint(sizes[up] / sizes[at] * 100) / 100,
            rint(sizes[down] / sizes[at] * 100) / 100, own.bold - styles[up].bold, own.bold - styles[down].bold,
            own.opens_raised,
        ]
        for column in range(OF_PDF):
            features[at, 5 + column] = row[column]


cdef vector[Style] styles_of(list boxes) except *:
    """None unless each line has its own."""
    cdef vector[Style] styles = vector[Style](len(boxes))
    cdef Py_ssize_t at, field
    for at in range(len(boxes)):
        if (typography := boxes[at].typography) is None:
            return vector[Style]()
        for field in range(<Py_ssize_t>(sizeof(Style) // sizeof(double))):
            (<double*>&styles[at])[field] = typography[field]
    return styles
