"""The coarse pass: each line's likely type, and whether it shares a region with each neighbour."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.learning.boosting import fit_trees
from docgram.learning.scorer import Scorer, softmax
from docgram.lines import features as line
from docgram.lines.geometry import Geometry

CONTEXT = line.columns(
    "relative_length", "relative_thickness", "pitch_up", "pitch_down", "indent", "shortfall", "column_shift",
    "indent_up", "indent_down", "letter_width", "font_size", "bold", "first_character", "last_character",
    "share_maths", "share_lower", "opens_caption", "lines_below", "lines_above", "maths",
)  # fmt: skip
INHERITED = line.columns(
    "pitch_up", "rule_between_up", "figure_up", "opens_caption", "opens_note", "opens_item", "opens_citation",
    "opens_section", "opens_subsection", "lines_above", "relative_length", "font_size",
)  # fmt: skip
TYPE_WIDTH = len(line.NAMES) + 2 * len(CONTEXT) + len(INHERITED) + 6
PAIR = (
    "sideways", "step", "gap_y", "gap_x", "indent", "overhang", "shift", "thickness_ratio", "is_down", "is_up",
    "step_over_last", "step_over_next", "room_for_word", "same_type",
)  # fmt: skip
LINK_WIDTH = 2 * len(line.NAMES) + 2 * len(CONTEXT) + len(PAIR)
# What can only speak for a break. Saying so lets twenty pages teach what would otherwise take hundreds.
ENDS_REGION = ("pitch_down", "gap_down", "shortfall", "equation_number", "rule_between_down", "share_maths")
BEGINS_REGION = (
    "pitch_up",
    "gap_up",
    "equation_number",
    "rule_between_up",
    "opens_anything",
    "opens_statement",
)
PARTS_LINES = ("step", "gap_y", "step_over_last", "step_over_next", "room_for_word")
MOST_ODDS = 9.0


@dataclass(frozen=True, slots=True)
class Lines:
    """A page's lines, and the links from each to its neighbours below and to the right."""

    geometry: Geometry
    features: Floats
    links: Ints  # rows of sources, in rising order, and of targets
    sideways: Array  # for each link

    @staticmethod
    def of(geometry: Geometry) -> Lines:
        up, down, _, right = geometry.near
        count, own = len(up), np.arange(len(up))
        sources, targets = np.concatenate([own, up, own]), np.concatenate([down, own, right])
        codes = np.unique((sources * count + targets)[(sources < count) & (targets < count)])
        links = np.stack(np.divmod(codes, count))
        return Lines(geometry, line.line_features(geometry), links, right[links[0]] == links[1])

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
        ]
        return np.hstack(parts, dtype=np.float32)

    def link_features(self, types: Floats) -> Floats:
        """Both lines, the lines before and after them, how they lie, and their likely types."""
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
            (types[one] * types[two]).sum(axis=1),
        ]  # fmt: skip
        context = features[:, CONTEXT]
        parts = [features[one], features[two], context[up[one]], context[down[two]], np.array(pair).T]
        return np.hstack([*parts, types[one], types[two]], dtype=np.float32)


@dataclass(frozen=True, slots=True)
class Guess:
    types: Floats  # the probability of each type for each line
    odds: Floats  # for each link, the log odds that both lines lie in one region


@dataclass(frozen=True, slots=True)
class FirstPass:
    types: Scorer
    links: Scorer

    def guess(self, lines: Lines) -> Guess:
        types = guess_types(self.types, lines)
        return Guess(types, guess_links(self.links, lines, types))

    def as_arrays(self) -> dict[str, Array]:
        return self.types.as_arrays("types/") | self.links.as_arrays("links/")

    @staticmethod
    def from_arrays(arrays: Mapping[str, Array], types: int) -> FirstPass:
        return FirstPass(
            Scorer.from_arrays(arrays, "types/", TYPE_WIDTH, types),
            Scorer.from_arrays(arrays, "links/", LINK_WIDTH + 2 * types),
        )


def guess_types(scorer: Scorer, lines: Lines) -> Floats:
    return softmax(scorer.score(lines.type_features()))


def guess_links(scorer: Scorer, lines: Lines, types: Floats) -> Floats:
    return np.clip(scorer.score(lines.link_features(types))[:, 0], -MOST_ODDS, MOST_ODDS)


def fit_types(
    features: Sequence[Floats], types: Sequence[Ints], weights: Sequence[Floats], count: int, seed: int
) -> Scorer:
    if count == 1 or sum(map(len, features)) < 2:
        return Scorer.zero(TYPE_WIDTH, count)
    return fit_trees(
        np.vstack(features), np.concatenate(types), 60, np.concatenate(weights),
        objective="multiclass", num_class=count, learning_rate=0.15, max_depth=5, num_leaves=16,
        min_data_in_leaf=5, lambda_l2=1, max_delta_step=3, min_gain_to_split=0.02, feature_fraction=0.2,
        extra_trees=True, seed=seed,
    )  # fmt: skip


def fit_links(features: Sequence[Floats], joined: Sequence[Array], width: int, seed: int) -> Scorer:
    targets = np.concatenate([*joined, []])
    if len(set(targets)) < 2:
        return Scorer.zero(width)
    trends = np.zeros(width, int)
    trends[line.columns(*ENDS_REGION)] = trends[len(line.NAMES) + line.columns(*BEGINS_REGION)] = -1
    trends[[LINK_WIDTH - len(PAIR) + PAIR.index(name) for name in PARTS_LINES]] = -1
    trends[LINK_WIDTH - len(PAIR) + PAIR.index("same_type")] = 1
    return fit_trees(
        np.vstack(features), targets, 250, monotone_constraints=trends.tolist(), extra_trees=True,
        learning_rate=0.08, max_depth=6, num_leaves=24, min_data_in_leaf=8, lambda_l2=2,
        feature_fraction=0.25, seed=seed,
    )  # fmt: skip
