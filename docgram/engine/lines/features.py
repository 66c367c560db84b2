"""What each line looks like, alone and beside its neighbours. Lengths are in line pitches."""

from functools import cache

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.lines import text_cues, typography
from docgram.engine.lines.geometry import Geometry
from docgram_ext.engine.line_measures import fill_shapes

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


@cache
def columns(*names: str) -> Ints:
    return np.array([COLUMN[name] for name in names])


def line_features(geometry: Geometry) -> Floats:
    """A column for each of NAMES; a row for each line, and a last one for a neighbour that is not there."""
    features = np.empty((len(geometry.boxes) + 1, len(NAMES)), np.float32)
    features[-1] = -2
    cues = features[:-1, len(SHAPE) : -len(typography.NAMES)]
    text_cues.fill_text_cues(cues, [box.text for box in geometry.boxes])
    fill_shapes(features, geometry, cues[:, 0])
    typography.fill_features(features[:-1, -len(typography.NAMES) :], geometry)
    return features
