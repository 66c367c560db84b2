"""What a line of a PDF holds: stretches of text in one style each, and formulas."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from docgram.arrays import Ints
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.read.pdf.lines import TextLines

BOLD, ITALIC, CODE, RAISED, LOWERED = 1, 2, 4, 8, 16
LINK = 32  # times the number of the link, from 1
LONGEST_GAP = 80  # spaces
Placed = tuple[int, int, Node]  # from one place up to another: a formula


class Styles:
    """The style of each place on a page."""

    def __init__(self, lines: TextLines, boxes: Sequence[Box]):
        self.lines, glyphs = lines, lines.glyphs
        by_font = np.array(
            [BOLD * f.bold + ITALIC * f.italic + CODE * f.monospace for f in glyphs.fonts], int
        )
        lengths = np.diff(lines.starts)
        size = np.repeat([box.size for box in boxes], lengths)
        level = np.repeat([box.baseline[1] if box.baseline else np.nan for box in boxes], lengths)
        is_small, shift = glyphs.sizes[lines.order] < 0.88 * size, glyphs.origins[:, 1][lines.order] - level
        self.raised, self.lowered = is_small & (shift < -0.2 * size), is_small & (shift > 0.06 * size)
        self.styles: Ints = (
            by_font[glyphs.font_indexes[lines.order]] + RAISED * self.raised + LOWERED * self.lowered
        )
        if 2 * np.count_nonzero(self.styles & CODE) > len(self.styles):  # a typescript is no code
            self.styles &= ~CODE
        self.styles += LINK * _link_numbers(lines)
        changes = np.diff(self.styles, prepend=-1) != 0
        changes[lines.starts[:-1]] = False
        self.changes = np.flatnonzero(changes)
        self.first_change = np.searchsorted(self.changes, lines.starts).tolist()

    def opening_mark(self, line: Box) -> str:
        """The raised characters that the line begins with."""
        start, end = self.lines.starts[line.origin : line.origin + 2].tolist()
        count = int(np.argmin(np.append(self.raised[start:end], False)))
        return self.lines.text(start, start + count) if count else ""

    def fill(self, line: Box, formulas: Sequence[Placed] = ()) -> None:
        """Give the line its content, unless all of it is text in one style."""
        lines, number = self.lines, line.origin
        start, end = lines.starts[number : number + 2].tolist()
        changes = self.changes[self.first_change[number] : self.first_change[number + 1]].tolist()
        if not formulas and not changes:
            if self.styles[start] & CODE:
                line.attributes["style"] = "code"
            line.attributes |= self._link(start)
            return
        placed = {first: node for first, _, node in formulas}
        edges = {start, end, *(edge for first, last, _ in formulas for edge in (first, last))}
        edges |= set(changes).difference(*(range(first, last) for first, last, _ in formulas))
        cuts = sorted(edges)
        rects = lines.measure(np.array(cuts[:-1]), end)[0].tolist()
        content: list[Box | Node] = []
        for (first, last), rect in zip(pairwise(cuts), rects, strict=True):
            piece: Box | Node
            if first in placed:
                piece = placed[first]
            else:
                style = self.styles.item(first)
                piece = Box(f"{line.id}s{len(content) + 1}", tuple(rect), lines.text(first, last), "Text")
                piece.bold, piece.italic = bool(style & BOLD), bool(style & ITALIC)
                if style & (CODE | RAISED | LOWERED):
                    piece.attributes["style"] = (
                        "raised" if style & RAISED else "lowered" if style & LOWERED else "code"
                    )
            piece.attributes |= self._link(first)
            if lines.spaced[first]:
                piece.attributes["space"] = "true"  # before it
            content.append(piece)
        line.content = content

    def _link(self, place: int) -> dict[str, str]:
        number = self.styles.item(place) // LINK
        return {"link": self.lines.glyphs.addresses[number - 1]} if number else {}

    def widen_spaces(self, line: Box) -> None:
        """A line of code gets as many spaces between its words as it shows."""
        lines, (start, end) = self.lines, self.lines.starts[line.origin : line.origin + 2].tolist()
        steps = np.diff(lines.glyphs.origins[lines.order[start:end], 0])
        within_words = steps[~lines.spaced[start + 1 : end]]
        if (
            (self.styles[start:end] & CODE).all()
            and len(within_words)
            and (pitch := np.median(within_words)) > 0
        ):
            cuts = [start, *(np.flatnonzero(lines.spaced[start + 1 : end]) + start + 1).tolist(), end]
            widths = [
                0,
                *(min(max(round(steps[at - start - 1] / pitch) - 1, 1), LONGEST_GAP) for at in cuts[1:-1]),
            ]
            words = (lines.text(first, last) for first, last in pairwise(cuts))
            line.text = "".join(" " * width + word for width, word in zip(widths, words, strict=True))


def _link_numbers(lines: TextLines) -> Ints:
    """For each place; 0 outside the links. Links to one address have one number."""
    glyphs, numbers = lines.glyphs, np.zeros(len(lines.order), int)
    if glyphs.addresses:
        boxes = glyphs.boxes.take(lines.order, axis=0)
        x, y = (boxes[:, :2] + boxes[:, 2:]).T / 2
        for (left, top, right, bottom), address in zip(glyphs.links.tolist(), glyphs.addresses, strict=True):
            numbers[(left < x) & (x < right) & (top < y) & (y < bottom)] = glyphs.addresses.index(address) + 1
    return numbers
