"""The words of a page from OCR or from handwriting. A line that has no words stands for one."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.formats.ids import Ids
from docgram.formats.relining import replace_lines
from docgram.formats.words import line_of, words_of
from docgram.model.direction import direction_of, turn
from docgram.model.page import Box, Page, Rect
from docgram.model.tree import Node
from docgram.tasks.table.features import median
from docgram.tasks.table.sources import ParsedTable, View, table_nodes
from docgram.tasks.table.words import Drawing, Words, kinds_of
from docgram_ext.engine.line_measures import rects_of
from docgram_ext.tasks.table_words import spell

UNREAD = "~"  # stands for the text of a box without any


class BoxWords:
    def __init__(self, page: Page, direction: str | None = None, format: str = "", keeps_lines: bool = False):
        """`format` is that of the page's file, whose elements are cut with their lines."""
        self.page, self.format = page, format
        parts = [
            (line.label == "Line" and not keeps_lines and words_of(line)) or [line] for line in page.boxes
        ]
        self.boxes = [word for own in parts for word in own]
        self.line_of = np.repeat(np.arange(len(parts)), [len(own) for own in parts])
        direction = direction or direction_of(page, rects_of([*page.boxes]))
        if direction == "top-to-bottom" or not any(line.baseline for line in page.boxes):
            rects = rects_of([*self.boxes])
        else:
            rects = np.array(
                [rect for line, own in zip(page.boxes, parts, strict=True) for rect in _bodies(line, own)]
            )
        rects = turn(rects, direction)
        unit = median(rects[:, 3] - rects[:, 1]) or 1.0
        origin = rects.min(axis=0)[[0, 1, 0, 1]]

        def scaled(own: Floats) -> Floats:
            return np.asarray(((own - origin) / unit).clip(-5000, 5000), np.float32)

        def drawn(kind: str) -> Floats:
            own = [graphic.rect for graphic in page.graphics if graphic.kind == kind]
            return scaled(turn(np.array(own, float), direction)) if own else np.zeros((0, 4), np.float32)

        texts = [word.text.split() or [UNREAD] for word in self.boxes]
        joined = ["".join(own) for own in texts]
        codes = np.frombuffer("".join(joined).encode("utf-32-le", "replace"), "<u4").astype(int)
        starts = np.cumsum([0, *map(len, joined[:-1])])
        styles = np.array([(word.bold, word.italic, False) for word in self.boxes], np.float32)
        counts, ends = spell(codes, kinds_of(codes), starts, styles)
        counts[1] = [len(own) for own in texts]
        drawing = Drawing.of(drawn("rule"), np.zeros((0, 4), np.float32), drawn("figure"))
        words = Words(
            np.ascontiguousarray(scaled(rects)), counts, ends, self.line_of, drawing, is_straight=False
        )
        self.views = [View(words, np.arange(len(words)))]

    def nodes(self, tables: Sequence[ParsedTable]) -> list[Node]:
        return table_nodes(tables, len(self.boxes), self._cut)

    def _cut(self, owners: Ints) -> list[Box]:
        ids, lines, found = Ids(box.id for box in (*self.page.boxes, *self.boxes)), [], []
        changes: dict[Box, list[Box]] = {}
        for number, words in groupby(range(len(self.boxes)), self.line_of.tolist().__getitem__):
            line, runs = self.page.boxes[number], [list(run) for _, run in groupby(words, owners.item)]
            for at, run in enumerate(runs):
                piece = line
                if len(runs) > 1:
                    piece = line_of(
                        ids.unique(line.id) if at else line.id, [self.boxes[word] for word in run]
                    )
                    piece = replace(piece, font=line.font, size=line.size, attributes=dict(line.attributes))
                    changes.setdefault(line, []).append(piece)
                lines.append(piece)
                found += [piece] * len(run)
        if all(word.origin is not None for line in changes for word in (line, *line.parts)):
            replace_lines(self.format, changes)
        self.page.boxes = lines
        return found


def _bodies(line: Box, words: Sequence[Box]) -> list[Rect]:
    """Each word as high as the line is thick, on the baseline: a box grows with slant and with descenders."""
    left, top, right, bottom = line.rect
    if len(line.baseline) < 4:
        return [word.rect for word in words]
    thickness = bottom - top
    if len(words) > 1:
        thickness = sorted(word.rect[3] - word.rect[1] for word in words)[3 * len(words) // 4]
    elif len(line.outline) >= 8 and right > left:
        xs, ys = line.outline[::2], line.outline[1::2]
        area = abs(sum(xs[at - 1] * ys[at] - xs[at] * ys[at - 1] for at in range(len(ys)))) / 2
        thickness = area / (right - left) or thickness
    (x0, y0), (x1, y1) = line.baseline[:2], line.baseline[-2:]
    if abs(y1 - y0) >= abs(x1 - x0):  # it is written sideways
        return [word.rect for word in words]
    slope, level = (y1 - y0) / (x1 - x0), sum(line.baseline[1::2]) / (len(line.baseline) // 2)
    levels = [level + slope * (word.rect[0] + word.rect[2] - left - right) / 2 for word in words]
    return [
        (w.rect[0], y - 0.8 * thickness, w.rect[2], y + 0.2 * thickness)
        for w, y in zip(words, levels, strict=True)
    ]
