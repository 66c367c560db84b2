"""The words of a PDF page, straight from the arrays of its glyphs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.direction import turn
from docgram.model.page import Box, Page
from docgram.model.tree import Node
from docgram.read.pdf.floats import mark_table
from docgram.read.pdf.glyph_table import INVISIBLE
from docgram.read.pdf.graphics import inside
from docgram.read.pdf.lines import TextLines
from docgram.read.pdf.reader import fill_page
from docgram.read.pdf.right_to_left import has_right_to_left, is_mostly_right_to_left
from docgram.read.pdf.upright import turn_points, turn_rects
from docgram.tasks.table.sources import ParsedTable, View, table_nodes
from docgram.tasks.table.words import Drawing, Words, kinds_of
from docgram_ext.read.page_shapes import drawn_parts
from docgram_ext.tasks.table_words import word_starts, words_at_angle

FEWEST_WORDS = 4


class PdfWords:
    """A leader is no word: it goes with the one before it. A row of dashes counts as a rule."""

    def __init__(self, page: Page, direction: str | None = None):
        lines: TextLines = page.origin
        self.page, self.lines = page, lines
        self.starts, self.line_of, self.kinds = word_starts(lines.codes, lines.spaced, lines.starts)
        if not direction and has_right_to_left(lines.codes) and is_mostly_right_to_left(lines.string):
            direction = "right-to-left"
        self.direction = "right-to-left" if direction == "right-to-left" else ""
        uses = np.bincount(lines.angles[self.line_of[self.kinds == 0]], minlength=360)
        self.views = [self._view(angle) for angle in (0, 90, 180, 270) if uses[angle] >= FEWEST_WORDS]

    def _view(self, angle: int) -> View:
        glyphs = self.lines.glyphs
        boxes, origins = glyphs.boxes, glyphs.origins
        if angle:
            boxes, origins = turn_rects(boxes, angle), turn_points(origins, angle)
        numbers, size, rects, spelt, typed = words_at_angle(
            self, angle, boxes, origins, kinds_of(self.lines.codes)
        )

        def placed(own: Floats, is_turned: bool = False) -> Floats:
            if not len(own):
                return own
            own = turn_rects(own, angle) if angle and not is_turned else own
            return (turn(own, self.direction) if self.direction else own) / np.float32(max(size, 0.01))

        strokes, fills, pictures = map(placed, drawn_parts(glyphs))
        if len(typed):
            strokes = np.concatenate([strokes, placed(typed, True)])
        is_typeset = bool(2 * np.count_nonzero(glyphs.flags & INVISIBLE) < len(glyphs))
        return View(
            Words(placed(rects, True), *spelt, Drawing.of(strokes, fills, pictures), is_typeset), numbers
        )

    def nodes(self, tables: Sequence[ParsedTable]) -> list[Node]:
        followers: dict[Box, list[Box]] = {}
        nodes = table_nodes(tables, len(self.starts), partial(self._cut, followers))
        for cell in (cell for node in nodes for cell in node.nodes()) if followers else ():
            cell.children = [
                own
                for child in cell.children
                for own in (child, *(followers.get(child, ()) if isinstance(child, Box) else ()))
            ]
        for node in nodes:
            mark_table(self.page, node.boxes())
        return nodes

    def _cut(self, followers: dict[Box, list[Box]], owners: Ints) -> list[Box]:
        """A line that is only a leader or a typed rule, amid a table's words, is added to `followers`."""
        lines, numbers, is_word = self.lines, np.arange(len(owners)), self.kinds == 0
        before = np.maximum.accumulate(np.where(is_word, numbers, 0))
        after = np.minimum.accumulate(np.where(is_word, numbers, numbers[-1])[::-1])[::-1]
        follows = (self.line_of[before] == self.line_of) | (owners[after] >= 0)
        owners = np.where(is_word | follows, owners[before], -1)
        begins = np.append(True, (np.diff(owners) != 0) | (np.diff(self.line_of) != 0))
        starts, spaced = self.starts[begins], lines.spaced.copy()
        spaced[starts] = False
        rects = lines.glyphs.boxes[lines.order[self.starts]]
        figures = [
            frame
            for frame in lines.figures
            if 2 * (held := owners[inside(rects, frame)] >= 0).sum() <= len(held)
        ]
        angles = lines.angles[self.line_of[begins]]
        fill_page(
            self.page,
            replace(
                lines, starts=np.append(starts, len(spaced)), angles=angles, spaced=spaced, figures=figures
            ),
        )
        pieces = np.cumsum(begins) - 1
        boxes = [self.page.boxes[at] for at in pieces.tolist()]
        is_wordless = np.bincount(pieces, is_word)[pieces] == 0
        for at in np.flatnonzero(begins & is_wordless & (owners >= 0)).tolist():
            followers.setdefault(boxes[before[at]], []).append(boxes[at])
        return boxes
