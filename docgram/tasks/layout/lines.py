"""A page's lines and the links between neighbours, measured for the first pass."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.engine.lines import features as line
from docgram.engine.lines.geometry import Geometry
from docgram.records import record
from docgram_ext.tasks.layout_lines import LineReader, find_links

CONTEXT = line.columns(
    "relative_length", "relative_thickness", "pitch_up", "pitch_down", "indent", "shortfall", "column_shift",
    "indent_up", "indent_down", "letter_width", "font_size", "bold", "first_character", "last_character",
    "share_maths", "share_lower", "opens_caption", "lines_below", "lines_above", "maths",
)  # fmt: skip
INHERITED = line.columns(
    "pitch_up", "rule_between_up", "figure_up", "opens_caption", "opens_note", "opens_item", "opens_citation",
    "opens_section", "opens_subsection", "lines_above", "relative_length", "font_size", "label",
    "hang_down", "indent_up", "opens_raised",
)  # fmt: skip
BLOCK = ("above", "below", "lines", "from_bottom", "letter_width", "relative_thickness")
PAIR = (
    "sideways", "step", "gap_y", "gap_x", "indent", "overhang", "shift", "thickness_ratio", "is_down",
    "is_up", "step_over_last", "step_over_next", "room_for_word",
)  # fmt: skip
ENGINE = ("engine_block_up", "engine_block_down", "engine_follows", "ocr_confidence")  # the extras of lines
_CONTEXT_NAMES = [line.NAMES[at] for at in CONTEXT]
READER = LineReader(line.COLUMN, CONTEXT, INHERITED)


def prefixed(prefixes: Sequence[str], names: Sequence[str]) -> list[str]:
    return [f"{prefix}.{name}" for prefix in prefixes for name in names]


def type_feature_names(extras: Sequence[str]) -> list[str]:
    inherited = prefixed(["block_top"], [line.NAMES[at] for at in INHERITED])
    return [
        *line.NAMES,
        *prefixed(["up", "down"], _CONTEXT_NAMES),
        *inherited,
        *prefixed(["block"], BLOCK),
        *extras,
    ]


def link_feature_names(extras: Sequence[str]) -> list[str]:
    near = [*prefixed(["one", "two"], line.NAMES), *prefixed(["before", "after"], _CONTEXT_NAMES)]
    return [*near, *prefixed(["pair"], PAIR), *prefixed(["one", "two"], extras)]


@record(frozen=True, slots=True)
class Lines:
    """A page's terminals, and the links from each to its neighbours below and to the right."""

    geometry: Geometry
    features: Floats
    links: Ints  # rows of sources, in rising order, and of targets
    sideways: Array  # for each link
    extras: Floats  # further features that only the first pass sees; a row for each terminal
    fingerprint: int = 0  # of the page, where it may be one that a pretrained stage has seen

    @staticmethod
    def of(geometry: Geometry) -> Lines:
        return Lines(
            geometry, line.line_features(geometry), *find_links(geometry.near), _engine_features(geometry)
        )

    def corners(self, top: Ints, bottom: Ints, holds: Callable[[Ints, Ints], Bools]) -> tuple[Ints, Ints]:
        """The first and the last line of some sets: left in the top row, right in the bottom one.

        `holds` tells for pairs of a set's index and a line whether the one has the other.
        """
        first, last = top.copy(), bottom.copy()
        for ends, beside in zip((first, last), self.geometry.near[2:], strict=True):
            moving: Ints = np.arange(len(ends))
            while len(moving := moving[beside[ends[moving]] < len(beside)]):
                moving = moving[holds(moving, beside[ends[moving]])]
                ends[moving] = beside[ends[moving]]
        return first, last

    def type_features(self) -> Floats:
        """Each line, its neighbours, and the block of closely set lines that it lies in."""
        return READER.type_features(self.features, self.geometry.near, self.extras)

    def link_features(self) -> Floats:
        """Both lines, the lines before and after them, and how they lie."""
        near, rects = self.geometry.near, self.geometry.rects
        return READER.link_features(self.features, near, self.extras, rects, self.links, self.sideways)


def _engine_features(geometry: Geometry) -> Floats:
    """Whether the OCR engine had a line in one block with its neighbours, and read it after the one above."""
    features = np.full((len(geometry.boxes), len(ENGINE)), -1, np.float32)
    if any(box.engine for box in geometry.boxes):
        block, rank, confidence = np.array(
            [box.engine or (-1, -9, -1) for box in geometry.boxes] + [(-2, -9, -1)]
        ).T
        up, down, _, _ = geometry.near
        known = np.array(
            [block[:-1] == block[up], block[:-1] == block[down], rank[:-1] == rank[up] + 1, confidence[:-1]]
        )
        features[block[:-1] >= 0] = known.T[block[:-1] >= 0]
    return features
