"""What lists, code and headings are known by: labels, hanging indents, and a PDF's styles."""

import numpy as np

from docgram.arrays import Floats
from docgram.engine.lines.geometry import Geometry
from docgram.model.lists import label_kind
from docgram.patterns import lazy_pattern
from docgram_ext.engine.line_measures import fill_typography

OF_TEXT = ("label", "label_up", "label_down", "leader", "opens_quotation")
OF_PDF = (
    "hang_up", "hang_down", "first_gap", "widest_gap", "share_bold", "share_italic", "opens_stressed",
    "monospace", "monospace_in_page", "underlined", "coloured", "same_colour_up", "same_colour_down",
    "framed", "same_frame_up", "same_frame_down", "drawn_after_up", "drawn_before_down", "size_up",
    "size_down", "bolder_than_up", "bolder_than_down", "opens_raised",
)  # fmt: skip
NAMES = (*OF_TEXT, *OF_PDF)
UNKNOWN = -9
LEADER = lazy_pattern(r"[.…·_] ?[.…·_] ?[.…·_] ?[\divx]{1,4}$")
QUOTATION_MARKS = ("“", "‘", "„", "«", '"')
_DEFAULTS = np.array([0] * len(OF_TEXT) + [UNKNOWN] * len(OF_PDF), np.float32)
_LEADER, _QUOTATION, _BULLET = NAMES.index("leader"), NAMES.index("opens_quotation"), label_kind("•")


def fill_features(features: Floats, geometry: Geometry) -> None:
    """A column for each of NAMES. A line without a neighbour stands in for it."""
    texts = [box.text for box in geometry.boxes]
    features[:] = _DEFAULTS
    fill_typography(features, geometry, [*map(label_kind, texts)], _BULLET)
    for row, text in enumerate(texts):
        last = text[-1:]
        if (last.isdecimal() or last in "ivx\n") and LEADER.search(text[-12:]):
            features[row, _LEADER] = 1
        if text.startswith(QUOTATION_MARKS):
            features[row, _QUOTATION] = 1
