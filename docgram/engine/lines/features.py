"""What each line looks like, alone and beside its neighbours. Lengths are in line pitches."""

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.lines import text_cues, typography
from docgram.engine.lines.geometry import Geometry, middle
from docgram_ext.engine.neighbours import clearances

FAR = 50.0  # stands for the distance to something that is not there
SHAPE = (
    "length", "thickness", "aspect", "relative_length", "relative_thickness",
    "from_top", "from_bottom", "from_left", "from_right", "off_centre", "page_y", "page_length",
    "lines_above", "lines_below", "outside", "side_gap", "side_ratio",
    "pitch_up", "pitch_down", "gap_up", "gap_down", "gap_left", "gap_right", "left_length", "right_length",
    "indent_up", "indent_down", "shortfall_up", "shortfall_down", "shift_up", "shift_down",
    "indent", "shortfall", "column_shift", "column_fill", "column_length", "flush_left", "flush_right",
    "letter_width", "letter_ratio_up", "letter_ratio_down",
    "font_size", "bold", "italic", "font_share", "same_font_up", "same_font_down", "maths",
    "rule_up", "rule_down", "rule_left", "rule_right", "rule_length", "rule_between_up", "rule_between_down",
    "figure_up", "figure_down", "in_figure",
)  # fmt: skip
NAMES = (*SHAPE, *text_cues.NAMES, *typography.NAMES)
COLUMN = {name: place for place, name in enumerate(NAMES)}


def columns(*names: str) -> Ints:
    return np.array([COLUMN[name] for name in names])


def line_features(geometry: Geometry) -> Floats:
    """A column for each of NAMES; a row for each line, and a last one for a neighbour that is not there."""
    count = len(geometry.boxes)
    cues = text_cues.text_cues([box.text for box in geometry.boxes])
    left, top, right, bottom = geometry.rects.T
    level = (geometry.bodies[:, 1] + geometry.bodies[:, 3]) / 2
    length, thickness, centre = right - left, bottom - top, (left + right) / 2
    own = np.arange(count)
    has_up, has_down, has_left, has_right = present = geometry.near < count
    up, down, before, after = np.where(present, geometry.near, own)

    # The column's edges: where most of the nearby lines above and below begin and end.
    up2, down2 = up[up], down[down]
    window = np.stack([own, up, up2, up[up2], up2[up2], down, down2, down[down2], down2[down2]])
    column_left, column_right = np.sort(left[window], axis=0)[3], np.sort(right[window], axis=0)[5]
    column_length = column_right - column_left + 0.1
    usual_length = _weighted_middle(length, length) + 0.1
    page_left, page_right, page_top, page_bottom = left.min(), right.max(), level[0], level[-1]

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
        length, thickness, length / (thickness + 0.1), length / usual_length,
        thickness / (middle(thickness) + 0.01), level - page_top, page_bottom - level, left - page_left,
        page_right - right, np.abs(centre - (page_left + page_right) / 2),
        (level - page_top) / (page_bottom - page_top + 1), length / (page_right - page_left + 0.1),
        np.searchsorted(level, level - 0.5), count - np.searchsorted(level, level + 0.5),
        np.maximum(left[long].min() - centre, centre - right[long].max()), np.minimum(gap_left, gap_right),
        np.maximum(length[before] * has_left, length[after] * has_right) / (length + 1), pitch_up, pitch_down,
        np.where(has_up, top - bottom[up], FAR), np.where(has_down, top[down] - bottom, FAR), gap_left,
        gap_right, length[before] * has_left, length[after] * has_right, left - left[up], left - left[down],
        right[up] - right, right[down] - right, np.abs(centre - centre[up]), np.abs(centre - centre[down]),
        left - column_left, column_right - right, np.abs(centre - (column_left + column_right) / 2),
        length / column_length, column_length / usual_length, _flush(left), _flush(right), letter_width,
        np.where(has_text & has_text[up], letter / letter[up], -1),
        np.where(has_text & has_text[down], letter / letter[down], -1),
        *_font_features(geometry, length, up, down),
        [box.maths for box in geometry.boxes], *rules[:4],
        rules[5] / (length + 0.1), rules[0] < pitch_up, rules[1] < pitch_down, figures[0], figures[1],
        figures[4],
    ]  # fmt: skip
    features = np.full((count + 1, len(NAMES)), -2, np.float32)
    features[:count, : len(SHAPE)] = np.array(shape, np.float32).T
    features[:count, len(SHAPE) : -len(typography.NAMES)] = cues
    features[:count, -len(typography.NAMES) :] = typography.typography_features(geometry, up, down).T
    return features


def _weighted_middle(values: Floats, weights: Floats) -> float:
    order = np.argsort(values, kind="stable")
    totals = np.cumsum(weights[order])
    return float(values[order[np.searchsorted(totals, totals[-1] / 2)]])


def _flush(edges: Floats) -> Floats:
    """The share of the page's lines whose edge is in line with each one's."""
    ordered = np.sort(edges)
    return (np.searchsorted(ordered, edges + 0.2) - np.searchsorted(ordered, edges - 0.2) - 1) / len(edges)


def _font_features(geometry: Geometry, length: Floats, up: Ints, down: Ints) -> Floats:
    boxes = geometry.boxes
    size = np.array([box.size for box in boxes])
    if not size.any():
        return np.full((6, len(boxes)), -1.0)
    fonts: dict[tuple[str, float], int] = {}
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
