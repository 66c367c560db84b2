"""The words of a PDF page, straight from the arrays of its glyphs."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from docgram.arrays import Bools, Floats, Ints, run_hulls
from docgram.model.direction import turn
from docgram.model.page import Box, Page
from docgram.model.tree import Node
from docgram.read.pdf.floats import mark_table
from docgram.read.pdf.glyph_table import INVISIBLE
from docgram.read.pdf.graphics import drawn_parts, inside
from docgram.read.pdf.lines import TextLines, main_level
from docgram.read.pdf.reader import fill_page
from docgram.read.pdf.right_to_left import has_right_to_left, is_mostly_right_to_left
from docgram.read.pdf.upright import turn_points, turn_rects
from docgram.tasks.table.features import median
from docgram.tasks.table.sources import ParsedTable, View, table_nodes
from docgram.tasks.table.words import Drawing, Words, spelling

FEWEST_WORDS = 4
FEWEST_DOTS, FEWEST_DASHES = 4, 6  # of a leader, and of a rule that is typed
DOTS, DASHES = ".·…․", "-_=–—─═"


def _runs_of(marks: str, fewest: int, codes: Ints, begins_line: Bools) -> Bools:
    is_mark = (codes == np.array([[ord(mark)] for mark in marks])).any(axis=0)
    runs = np.cumsum(~is_mark | begins_line)
    found: Bools = is_mark & (np.bincount(runs, is_mark) >= fewest)[runs]
    return found


class PdfWords:
    """A leader is no word: it goes with the one before it. A row of dashes counts as a rule."""

    def __init__(self, page: Page, direction: str | None = None):
        lines: TextLines = page.origin
        self.page, self.lines = page, lines
        begins_line = np.zeros(len(lines.order), bool)
        begins_line[lines.starts[:-1]] = True
        is_dot = _runs_of(DOTS, FEWEST_DOTS, lines.codes, begins_line)
        is_dash = _runs_of(DASHES, FEWEST_DASHES, lines.codes, begins_line)
        kinds = is_dot + 2 * is_dash
        self.starts = np.flatnonzero(
            begins_line | (lines.spaced & (kinds == 0)) | (np.diff(kinds, prepend=0) != 0)
        )
        self.line_of, self.kinds = np.cumsum(begins_line)[self.starts] - 1, kinds[self.starts]
        if not direction and has_right_to_left(lines.codes) and is_mostly_right_to_left(lines.string):
            direction = "right-to-left"
        self.direction = "right-to-left" if direction == "right-to-left" else ""
        angles = lines.angles[self.line_of]
        self.views = [
            self._view(angle, angles == angle)
            for angle in (0, 90, 180, 270)
            if np.count_nonzero((angles == angle) & (self.kinds == 0)) >= FEWEST_WORDS
        ]

    def _view(self, angle: int, is_own: Bools) -> View:
        lines, glyphs, starts = self.lines, self.lines.glyphs, self.starts
        boxes, origins, sizes = (
            glyphs.boxes[lines.order],
            glyphs.origins[lines.order],
            glyphs.sizes[lines.order],
        )
        if angle:
            boxes, origins = turn_rects(boxes, angle), turn_points(origins, angle)
        inks = run_hulls(boxes, starts)
        size, baseline = main_level(sizes, origins[:, 1], boxes[:, 3] - origins[:, 1] > 0.4 * sizes, starts)
        rects = np.column_stack([inks[:, 0], baseline - 0.75 * size, inks[:, 2], baseline + 0.25 * size])
        numbers = np.flatnonzero(is_own & (self.kinds == 0))
        unit = max(median(size[numbers]), 0.01)

        def placed(own: Floats, is_turned: bool = False) -> Floats:
            own = turn_rects(own, angle) if angle and not is_turned else own
            return np.ascontiguousarray(turn(own, self.direction) / unit, np.float32)

        looks = np.array([(font.bold, font.italic, font.monospace) for font in glyphs.fonts])
        counts, ends = spelling(lines.codes, starts, looks[glyphs.font_indexes[lines.order[starts]]])
        counts[-1, :-1] = (self.kinds[1:] == 1) & (np.abs(np.diff(baseline)) < size[1:])
        strokes, fills, pictures = map(placed, drawn_parts(glyphs))
        drawing = Drawing.of(
            np.vstack([strokes, placed(inks[is_own & (self.kinds == 2)], True)]), fills, pictures
        )
        is_typeset = 2 * np.count_nonzero(glyphs.flags & INVISIBLE) < len(glyphs)
        own = counts[:, numbers], ends[:, numbers], self.line_of[numbers]
        return View(Words(placed(rects[numbers], True), *own, drawing, bool(is_typeset)), numbers)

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
