"""A page's glyphs, grouped into words and lines. A line stays whole across scripts and fractions."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints, run_hulls
from docgram.model.direction import RIGHT_TO_LEFT
from docgram.model.page import Rect
from docgram.read.pdf.characters import attach_accents, composed, logical_order, readable_codes
from docgram.read.pdf.glyphs import SPACE_BEFORE, Glyphs
from docgram.read.pdf.graphics import find_figures, find_tables, inside
from docgram.read.pdf.upright import VERTICAL, directions, turn_points, turn_rects, visible
from docgram_ext.read.glyph_lines import join_pieces, trace_pieces

WORD_GAP = 0.15  # in ems
PUNCTUATION_GAP = 0.24  # less is only the room that a script or a slanted letter takes
CLOSING = [ord(mark) for mark in ",.;)]"]
ITEM_LABEL = re.compile(r"\[[^\[\]]+\]|[•◦▪]|\d{1,2}[.)]|\(?([a-z]|[ivx]+)\)")
Span = tuple[int, int]  # of places
MOST_PIECES = 8000  # joining compares all pairs; beyond this many the page is a plot, and they stay apart


@dataclass(frozen=True, slots=True)
class TextLines:
    """A `place` is a position in `order`."""

    glyphs: Glyphs
    order: Ints  # the visible glyphs, line by line
    starts: Ints  # line n has the places starts[n] up to starts[n + 1]
    angles: Ints  # of each line
    codes: Ints  # by place
    gaps: Floats  # by place: before the glyph, in ems
    spaced: Bools  # by place: a word begins here
    string: str  # all characters and spaces
    offsets: Ints  # of each place in `string`
    figures: list[Floats]
    tables: list[Floats]

    def text(self, start: int, end: int) -> str:
        return composed(self.string[self.offsets[start] : self.offsets[end - 1] + 1])

    def rect(self, start: int, end: int) -> Rect:
        boxes = self.glyphs.boxes[self.order[start:end]]
        return (*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())


def main_level(sizes: Floats, baselines: Floats, hanging: Bools, starts: Ints) -> tuple[Floats, Floats]:
    """The font size and the baseline of each run of glyphs, leaving scripts and big symbols aside."""
    lengths = np.diff(starts, append=len(sizes))
    usual = np.repeat(np.add.reduceat(sizes, starts) / lengths, lengths)
    weights = np.where((sizes >= 0.97 * usual) & ~hanging, np.float32(1), np.float32(1e-3))
    total = np.add.reduceat(weights, starts)
    return np.add.reduceat(weights * sizes, starts) / total, np.add.reduceat(
        weights * baselines, starts
    ) / total


def find_lines(glyphs: Glyphs) -> TextLines:
    drawn = np.argsort(glyphs.orders, kind="stable")
    drawn, angles = drawn[visible(glyphs)[drawn]], directions(glyphs)
    gaps, codes = np.zeros(len(glyphs), np.float32), readable_codes(glyphs)
    lines: list[Ints] = []
    line_angles: list[int] = []
    figures: list[Floats] = []
    tables: list[Floats] = []
    for angle in sorted({0, *np.flatnonzero(np.bincount(angles[drawn])).tolist()}):
        members = drawn[angles[drawn] == angle]
        pieces = _Pieces(glyphs, codes, members, angle)
        if angle == 0:
            figures = find_figures(glyphs, pieces.rects, pieces.lengths)
            tables = find_tables(glyphs.rules, pieces.rects, pieces.lengths)
            tables = [
                table for table in tables if not any(inside(table[None], frame)[0] for frame in figures)
            ]
        found = pieces.lines([] if angle else [*figures, *tables])
        gaps[members] = pieces.gaps
        lines += found
        line_angles += [angle] * len(found)
    return _spell(glyphs, codes, lines, np.array(line_angles, int), gaps, figures, tables)


class _Pieces:
    """Runs of glyphs of one direction that were drawn in a row, with no wide gap."""

    def __init__(self, glyphs: Glyphs, codes: Ints, members: Ints, angle: int):
        self.codes, self.members = codes, members
        boxes, loose, origins = glyphs.boxes[members], glyphs.loose_boxes[members], glyphs.origins[members]
        sizes = glyphs.sizes[members]
        bars = np.argsort(glyphs.rule_orders, kind="stable")[: 0 if angle else None]
        if angle == VERTICAL:
            boxes = turn_rects(boxes, 270)
            centres = turn_points((loose[:, :2] + loose[:, 2:]) / 2, 270)
            origins, loose = (
                centres + sizes[:, None] * np.array([-0.5, 0.35], np.float32),
                np.tile(centres + sizes[:, None] / 2, 2),
            )
        elif angle:
            boxes, loose, origins = (
                turn_rects(boxes, angle),
                turn_rects(loose, angle),
                turn_points(origins, angle),
            )
        advances = np.ascontiguousarray(loose[:, 2])
        begins, gaps = trace_pieces(
            boxes,
            origins,
            advances,
            sizes,
            glyphs.orders[members],
            glyphs.rules[bars],
            glyphs.rule_orders[bars],
        )
        self.gaps, self.starts = gaps / sizes, np.flatnonzero(begins)
        self.lengths = np.diff(self.starts, append=len(members))
        self.rects = np.zeros((0, 4), np.float32)
        if len(members):
            hanging = boxes[:, 3] - origins[:, 1] > 0.4 * sizes
            self.sizes, self.baselines = main_level(sizes, origins[:, 1], hanging, self.starts)
            self.rects = run_hulls(boxes, self.starts)
            self.rects[:, 1] = np.minimum(self.rects[:, 1], self.baselines - 0.5 * self.sizes)

    def _attach_labels(self, following: Ints, apart: Bools) -> None:
        """The labels of a list's items line up like a column, but each belongs to the text beside it."""
        taken = set(following.tolist())
        for at in np.flatnonzero((following[:-1] < 0) & (self.lengths[:-1] < 12) & ~apart[:-1]).tolist():
            em, gap = self.sizes[at + 1], self.rects[at + 1, 0] - self.rects[at, 2]
            is_beside = 0 < gap < 5 * em and abs(self.baselines[at] - self.baselines[at + 1]) < 0.3 * em
            codes = self.codes[self.members[self.starts[at] : self.starts[at + 1]]]
            if is_beside and not {at, at + 1} & taken and ITEM_LABEL.fullmatch(decoded(codes)):
                following[at] = at + 1

    def lines(self, frames: list[Floats]) -> list[Ints]:
        """The glyphs of each line. In a figure or a table, each piece is a line."""
        if not len(self.members):
            return []
        apart = np.zeros(len(self.rects), bool)
        for frame in frames:
            apart |= inside(self.rects, frame)
        following = np.full(len(apart), -1)
        if len(apart) <= MOST_PIECES:
            following = join_pieces(self.rects, self.baselines, self.sizes, apart.view(np.uint8))
        self._attach_labels(following, apart)
        joined = np.flatnonzero(following >= 0)
        later = following[joined]
        self.gaps[self.starts[later]] = (self.rects[later, 0] - self.rects[joined, 2]) / self.sizes[later]
        pieces = [
            self.members[start:end] for start, end in pairwise([*self.starts.tolist(), len(self.members)])
        ]
        lines, next_of = [], following.tolist()
        for piece in sorted(set(range(len(pieces))) - set(next_of)):
            chain = [piece]
            while next_of[chain[-1]] >= 0:
                chain.append(next_of[chain[-1]])
            lines.append(pieces[piece] if len(chain) == 1 else np.concatenate([pieces[at] for at in chain]))
        return lines


def _spell(
    glyphs: Glyphs,
    codes: Ints,
    lines: list[Ints],
    angles: Ints,
    gaps: Floats,
    figures: list[Floats],
    tables: list[Floats],
) -> TextLines:
    if len(codes) and codes.max() >= 0x590 and RIGHT_TO_LEFT.search(decoded(codes)):
        for at, members in enumerate(lines):
            if RIGHT_TO_LEFT.search(decoded(codes[members])):
                lines[at] = members = logical_order(members, codes, glyphs)
                one, two = glyphs.loose_boxes[members[:-1]], glyphs.loose_boxes[members[1:]]
                gaps[members[1:]] = (
                    np.maximum(two[:, 0] - one[:, 2], one[:, 0] - two[:, 2]) / glyphs.sizes[members[1:]]
                )
    order = np.concatenate([np.zeros(0, np.intp), *lines])
    starts = np.cumsum([0, *map(len, lines)])
    begins = np.zeros(len(order) + 1, bool)
    begins[starts] = True
    gaps, flagged = gaps[order], glyphs.flags[order] & SPACE_BEFORE > 0
    attach_accents(order, codes, gaps, glyphs, begins[1:])
    codes = codes[order]
    is_wide: Array = (codes >= 0x2E80) & (codes < 0xA000)
    spaced = (gaps > np.where(is_wide, 0.6, np.where(flagged, WORD_GAP / 3, WORD_GAP))) & ~begins[:-1]
    spaced &= (gaps > PUNCTUATION_GAP) | ~np.isin(codes, CLOSING)
    spaced &= (codes < 0x300) | (codes > 0x36F)
    offsets = np.arange(len(order)) + np.cumsum(spaced)
    characters = np.full(len(order) + spaced.sum(), 0x20)
    characters[offsets] = codes
    return TextLines(
        glyphs, order, starts, angles, codes, gaps, spaced, decoded(characters), offsets, figures, tables
    )


def decoded(codes: Ints) -> str:
    return codes.astype("<u4").tobytes().decode("utf-32-le")
