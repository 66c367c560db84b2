"""A page's lines and the links between neighbours, measured for the first pass."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.engine.lines import features as line
from docgram.engine.lines.geometry import Geometry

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


@dataclass(frozen=True, slots=True)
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
        up, down, _, right = geometry.near
        count, own = len(up), np.arange(len(up))
        sources, targets = np.concatenate([own, up, own]), np.concatenate([down, own, right])
        codes = np.unique((sources * count + targets)[(sources < count) & (targets < count)])
        links = np.stack(np.divmod(codes, count))
        return Lines(
            geometry,
            line.line_features(geometry),
            links,
            right[links[0]] == links[1],
            _engine_features(geometry),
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
        features, (up, down, _, _) = self.features, self.geometry.near
        count, own = len(up), np.arange(len(up))
        close = features[:count, line.columns("pitch_up", "pitch_down")] < 1.15
        first, last = np.where(close[:, 0], up, own), np.where(close[:, 1], down, own)
        for _ in range(6):
            first, last = first[first], last[last]
        level = features[:count, line.COLUMN["from_top"]]
        members = np.bincount(first)[first]
        means = [
            np.bincount(first, features[:count, column])[first] / members
            for column in line.columns("letter_width", "relative_thickness")
        ]
        block = [
            level - level[first],
            level[last] - level,
            members,
            features[last, line.COLUMN["from_bottom"]],
            *means,
        ]
        context = features[:, CONTEXT]
        parts = [
            features[:count],
            context[up],
            context[down],
            features[:, INHERITED][first],
            np.array(block).T,
            self.extras,
        ]
        return np.hstack(parts, dtype=np.float32)

    def link_features(self) -> Floats:
        """Both lines, the lines before and after them, and how they lie."""
        features, (up, down, _, _), (one, two) = self.features, self.geometry.near, self.links
        a, b = self.geometry.rects[one].T, self.geometry.rects[two].T
        level = features[:, line.COLUMN["from_top"]]
        step = level[two] - level[one]
        word = features[two, line.COLUMN["first_word"]] / np.maximum(
            features[two, line.COLUMN["characters"]], 1
        )
        pair = [
            self.sideways, step, b[1] - a[3], b[0] - a[2], b[0] - a[0], b[2] - a[2],
            np.abs(b[0] + b[2] - a[0] - a[2]) / 2, (b[3] - b[1] + 0.1) / (a[3] - a[1] + 0.1),
            down[one] == two, up[two] == one,
            step - features[one, line.COLUMN["pitch_up"]], step - features[two, line.COLUMN["pitch_down"]],
            features[one, line.COLUMN["shortfall"]] - np.minimum(word, 1) * (b[2] - b[0]),
        ]  # fmt: skip
        context = features[:, CONTEXT]
        parts = [features[one], features[two], context[up[one]], context[down[two]], np.array(pair).T]
        return np.hstack([*parts, self.extras[one], self.extras[two]], dtype=np.float32)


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
