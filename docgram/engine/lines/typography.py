"""What lists, code and headings are known by: labels, hanging indents, and a PDF's styles."""

import re

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.lines.geometry import Geometry
from docgram.model.lists import label_kind
from docgram.model.page import DRAWN_BULLET, Typography

OF_TEXT = ("label", "label_up", "label_down", "leader", "opens_quotation")
OF_PDF = (
    "hang_up", "hang_down", "first_gap", "widest_gap", "share_bold", "share_italic", "opens_stressed",
    "monospace", "monospace_in_page", "underlined", "coloured", "same_colour_up", "same_colour_down",
    "framed", "same_frame_up", "same_frame_down", "drawn_after_up", "drawn_before_down", "size_up",
    "size_down", "bolder_than_up", "bolder_than_down", "opens_raised",
)  # fmt: skip
NAMES = (*OF_TEXT, *OF_PDF)
UNKNOWN = -9
LEADER = re.compile(r"[.…·_] ?[.…·_] ?[.…·_] ?[\divx]{1,4}$")


def typography_features(geometry: Geometry, up: Ints, down: Ints) -> Floats:
    """A row for each of NAMES. A line without a neighbour is its own in `up` and `down`."""
    boxes = geometry.boxes
    features = np.full((len(NAMES), len(boxes)), UNKNOWN, np.float32)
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
