"""Plain NumPy twins of the Cython routines that measure lines."""

import numpy as np

from docgram.engine.lines.features import FAR
from docgram.engine.lines.geometry import MOST_SKEW, Geometry, middle
from docgram.engine.lines.text_cues import (
    _LATIN,
    CLASSES,
    EQUATION_NUMBER,
    NAMES,
    OPENING,
    OPENING_NUMBER,
    UNMAPPED,
    _class_of,
)
from docgram.engine.lines.typography import LEADER, OF_PDF, OF_TEXT, UNKNOWN
from docgram.model.direction import direction_of, turn
from docgram.model.lists import label_kind
from docgram.model.page import DRAWN_BULLET, Typography
from docgram_ext.engine.neighbours import clearances, neighbours

GRID, FARTHEST = 512, 1e5


def snap(values):
    return np.floor(np.minimum(np.maximum(values, -FARTHEST), FARTHEST) * GRID + 0.4871) / GRID


def measure_page(page, direction=None):
    """The page must have at least one box."""
    count = len(page.boxes)
    raw = np.array([box.rect for box in page.boxes] + [g.rect for g in page.graphics], np.float64)
    direction = direction or direction_of(page, raw[:count])
    raw = turn(raw, direction)
    origin = raw[:count, :2].min(axis=0)
    x, y = ((raw[:, :2] + raw[:, 2:]) / 2 - origin).T
    width, height = (raw[:, 2:] - raw[:, :2]).T
    slope, level = _baselines(page, direction)
    scale = middle(height[:count][height[:count] > 0]) or float(width[:count].max()) or 1.0
    x, y, width, height, level = (snap(v / scale) for v in (x, y, width, height, level - origin[1]))
    height = np.maximum(height - abs(slope) * width, height / 2 * (np.arange(len(x)) < count))
    offsets = level - y[:count]
    known = np.abs(offsets) < height[:count]
    centre = np.where(known, level - middle(offsets[known]), y[:count]) - slope * x[:count]
    y = y - slope * x
    texts = [(box.text, box.id) for box in page.boxes]
    keys = zip(
        centre.tolist(), x.tolist(), width.tolist(), height.tolist(), texts, range(count), strict=False
    )
    order = np.array([key[-1] for key in sorted(keys)])

    def frame(at, y, height):
        return np.stack(
            [x[at] - width[at] / 2, y - height / 2, x[at] + width[at] / 2, y + height / 2], axis=1
        )

    usual = middle(height[:count], 1) or 1
    stacked = frame(order, centre[order], np.full(count, usual))
    below = neighbours(_cores(stacked, usual))[1]
    pairs = np.flatnonzero(below < count)
    steps = stacked[below[pairs]] - stacked[pairs]
    common = float(np.sort(steps[:, 1])[len(steps) // 3]) if len(steps) else usual
    pitch = min(max(common, 0.6 * usual), 2 * usual)
    x = x - _lean(stacked, pairs, steps, pitch, x) * y
    rects = snap(frame(slice(None), y, height) / pitch)
    bodies = snap(frame(order, centre[order], np.minimum(height[order], pitch)) / pitch)
    is_rule = np.array([graphic.kind == "rule" for graphic in page.graphics], bool)
    level_bodies = snap(frame(order, centre[order], np.full(count, pitch)) / pitch)
    return Geometry(
        [page.boxes[at] for at in order.tolist()],
        order,
        rects[order],
        bodies,
        neighbours(_cores(level_bodies, 1)),
        rects[count:][is_rule],
        rects[count:][~is_rule],
        direction,
    )


def _cores(rects, unit):
    inset = np.minimum(0.5 * unit, 0.3 * (rects[:, 2] - rects[:, 0]))
    return np.stack(
        [rects[:, 0] + inset, rects[:, 1] + unit / 4, rects[:, 2] - inset, rects[:, 3] - unit / 4], 1
    )


def _lean(rects, pairs, steps, pitch, x):
    """How far the columns drift sideways for each step down. It may differ across a double page."""
    flush = (
        (np.abs(steps[:, 0]) < 0.4 * pitch) & (np.abs(steps[:, 2]) < 0.4 * pitch) & (steps[:, 1] < 2 * pitch)
    )
    if flush.sum() < 8:
        return 0.0
    drift, drop = ((steps[flush, 0] + steps[flush, 2]) / 2, steps[flush, 1])
    where = (rects[pairs[flush], 0] + rects[pairs[flush], 2]) / 2
    away = where - where.mean()
    total = drop.sum() + 10 * pitch
    change = drift @ away / (drop @ away**2 + total * (10 * pitch) ** 2)
    lean = np.clip(drift.sum() / total + change * (x - where.mean()), -MOST_SKEW, MOST_SKEW)
    return lean


def text_cues(texts):
    """A row for each text, a column for each of NAMES."""
    texts = [UNMAPPED.sub("∑", text).strip() if "(cid:" in text else text.strip() for text in texts]
    lengths = np.array([len(text) for text in texts])
    cues = np.zeros((len(texts), len(NAMES)), np.float32)
    codes = np.frombuffer("".join(texts).encode("utf-32-le", "surrogatepass"), np.uint32)
    if len(codes):
        classes = _LATIN[codes & 255]
        rare = np.flatnonzero(codes > 255)
        classes[rare] = [_class_of(code) for code in codes[rare].tolist()]
        kinds, ends = (len(CLASSES), np.cumsum(lengths))
        owner = np.repeat(np.arange(len(texts)), lengths)
        counts = np.bincount(owner * kinds + classes, minlength=len(texts) * kinds)
        cues[:, 0] = lengths
        cues[:, 1 : 1 + kinds] = counts.reshape(-1, kinds) / np.maximum(lengths, 1)[:, None]
        starts, longer = (ends - lengths, lengths > 1)
        spots = np.stack([starts, starts + longer, ends - 1, ends - 1 - longer], axis=1)
        cues[:, 1 + kinds : 5 + kinds] = classes.take(spots, mode="clip")
        cues[:, 5 + kinds : 9 + kinds] = [
            (text.find(" ") % 99, text.find(". ") % 99, bool(EQUATION_NUMBER.search(text[-10:])), "@" in text)
            for text in texts
        ]
        small = classes == 0
        in_word = np.append(small[:-2] & small[1:-1] & small[2:], [False, False])[: len(codes)]
        cues[:, 9 + kinds] = np.bincount(owner, in_word, len(texts)) / np.maximum(lengths, 1)
        for row, text in enumerate(texts):
            if opening := OPENING.match(text):
                cues[row, 10 + kinds] = cues[row, 11 + kinds + OPENING_NUMBER[opening.lastgroup or ""]] = 1
    cues[lengths == 0] = -1
    return cues


def line_features(geometry):
    """A column for each of NAMES; a row for each line, and a last one for a neighbour that is not there."""
    count = len(geometry.boxes)
    cues = text_cues([box.text for box in geometry.boxes])
    left, top, right, bottom = geometry.rects.T
    level = (geometry.bodies[:, 1] + geometry.bodies[:, 3]) / 2
    length, thickness, centre = (right - left, bottom - top, (left + right) / 2)
    own = np.arange(count)
    has_up, has_down, has_left, has_right = present = geometry.near < count
    up, down, before, after = np.where(present, geometry.near, own)
    up2, down2 = (up[up], down[down])
    window = np.stack([own, up, up2, up[up2], up2[up2], down, down2, down[down2], down2[down2]])
    column_left, column_right = (np.sort(left[window], axis=0)[3], np.sort(right[window], axis=0)[5])
    column_length = column_right - column_left + 0.1
    usual_length = _weighted_middle(length, length) + 0.1
    page_left, page_right, page_top, page_bottom = (left.min(), right.max(), level[0], level[-1])
    has_text = cues[:, 0] > 0
    letter = np.where(has_text, (length + 0.01) / np.maximum(cues[:, 0], 1), 1)
    letter_width = np.where(has_text, letter / _weighted_middle(letter, length * has_text), -1)
    pitch_up, pitch_down = (
        np.where(has_up, level - level[up], FAR),
        np.where(has_down, level[down] - level, FAR),
    )
    gap_left, gap_right = (
        np.where(has_left, left - right[before], FAR),
        np.where(has_right, left[after] - right, FAR),
    )
    long = length >= 0.8 * (usual_length - 0.1)
    rules = clearances(geometry.rects, geometry.rules, FAR)
    figures = clearances(geometry.rects, geometry.figures, FAR)
    shape = [
        length,
        thickness,
        length / (thickness + 0.1),
        length / usual_length,
        thickness / (middle(thickness) + 0.01),
        level - page_top,
        page_bottom - level,
        left - page_left,
        page_right - right,
        np.abs(centre - (page_left + page_right) / 2),
        (level - page_top) / (page_bottom - page_top + 1),
        length / (page_right - page_left + 0.1),
        np.searchsorted(level, level - 0.5),
        count - np.searchsorted(level, level + 0.5),
        np.maximum(left[long].min() - centre, centre - right[long].max()),
        np.minimum(gap_left, gap_right),
        np.maximum(length[before] * has_left, length[after] * has_right) / (length + 1),
        pitch_up,
        pitch_down,
        np.where(has_up, top - bottom[up], FAR),
        np.where(has_down, top[down] - bottom, FAR),
        gap_left,
        gap_right,
        length[before] * has_left,
        length[after] * has_right,
        left - left[up],
        left - left[down],
        right[up] - right,
        right[down] - right,
        np.abs(centre - centre[up]),
        np.abs(centre - centre[down]),
        left - column_left,
        column_right - right,
        np.abs(centre - (column_left + column_right) / 2),
        length / column_length,
        column_length / usual_length,
        _flush(left),
        _flush(right),
        letter_width,
        np.where(has_text & has_text[up], letter / letter[up], -1),
        np.where(has_text & has_text[down], letter / letter[down], -1),
        *_font_features(geometry, length, up, down),
        [box.maths for box in geometry.boxes],
        *rules[:4],
        rules[5] / (length + 0.1),
        rules[0] < pitch_up,
        rules[1] < pitch_down,
        figures[0],
        figures[1],
        figures[4],
    ]
    return np.array(shape, np.float32).T


def _weighted_middle(values, weights):
    order = np.argsort(values, kind="stable")
    totals = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(totals, totals[-1] / 2)]])


def _flush(edges):
    """The share of the page's lines whose edge is in line with each one's."""
    ordered = np.sort(edges)
    return (np.searchsorted(ordered, edges + 0.2) - np.searchsorted(ordered, edges - 0.2) - 1) / len(edges)


def _font_features(geometry, length, up, down):
    boxes = geometry.boxes
    size = np.array([box.size for box in boxes])
    if not size.any():
        return np.full((6, len(boxes)), -1.0)
    fonts = {}
    usual = _weighted_middle(size, (length + 0.1) * (size > 0))
    size = np.round(np.minimum(size / usual, FAR), 2)
    font = np.array(
        [
            fonts.setdefault(key, len(fonts))
            for key in zip([b.font for b in boxes], size.tolist(), strict=True)
        ]
    )
    share = np.bincount(font, length)[font] / (length.sum() + 0.1)
    styles = [[box.bold for box in boxes], [box.italic for box in boxes]]
    return np.array([size, *styles, share, font == font[up], font == font[down]])


def _baselines(page, direction):
    """Their usual slope, and the level of each; minus infinity where a line has none."""
    levels = np.full(len(page.boxes), -np.inf)
    slopes = []
    for at, box in enumerate(page.boxes if direction != "top-to-bottom" else ()):
        points = box.baseline
        if len(points) >= 4 and (run := points[-2] - points[0]):
            levels[at] = (points[1] + points[-1] + 2 * sum(points[1::2]) / (len(points) // 2)) / 4
            if abs(run) > 5 * (box.rect[3] - box.rect[1]):
                slopes.append((points[-1] - points[1]) / run)
    slope = round(middle(np.array(slopes)), 5) * (-1 if direction == "right-to-left" else 1)
    return (slope if abs(slope) < MOST_SKEW else 0.0), levels


def typography_features(geometry):
    boxes = geometry.boxes
    up, down = np.where(geometry.near[:2] < len(boxes), geometry.near[:2], np.arange(len(boxes)))
    features = np.full((len(OF_TEXT + OF_PDF), len(boxes)), UNKNOWN, np.float32)
    label = np.array([label_kind(box.text) for box in boxes])
    if all(box.typography for box in boxes):
        own = dict(zip(Typography._fields, np.array([box.typography for box in boxes]).T, strict=True))
        label[own["bullet"] > 0] = label_kind("•")
        left, length = geometry.rects[:, 0], geometry.rects[:, 2] - geometry.rects[:, 0]
        after_label = left + length * own["second_word"] * (own["bullet"] != DRAWN_BULLET)
        colour, framed, drawn, bold = own["colour"], own["framed"], own["drawn"], own["bold"]
        colours, uses = np.unique(colour, return_inverse=True)
        size = np.array([box.size for box in boxes]) + 0.01
        features[len(OF_TEXT) :] = np.array([
            np.minimum(np.abs(left - after_label[up]), 3), np.minimum(np.abs(left[down] - after_label), 3),
            own["first_gap"], own["widest_gap"], bold, own["italic"], own["opens_stressed"], own["monospace"],
            np.full(len(boxes), own["monospace"].mean()), own["underlined"],
            colour != colours[np.bincount(uses, length).argmax()], colour == colour[up],
            colour == colour[down], framed, framed == framed[up], framed == framed[down],
            drawn == drawn[up] + 1, drawn == drawn[down] - 1, (size[up] / size).round(2),
            (size[down] / size).round(2), bold - bold[up], bold - bold[down], own["opens_raised"],
        ])  # fmt: skip
    features[: len(OF_TEXT)] = np.array([
        label, label[up], label[down], [bool(LEADER.search(box.text[-12:])) for box in boxes],
        [box.text.startswith(("“", "‘", "„", "«", '"')) for box in boxes],
    ])  # fmt: skip
    return features
