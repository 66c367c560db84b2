"""Displayed formulas: their rows and their equation numbers."""

from __future__ import annotations

import numpy as np

from docgram.arrays import Ints
from docgram.model.formula.numbers import ENDS_IN_EQUATION_NUMBER, EQUATION_NUMBER
from docgram.model.page import Box, Page
from docgram.model.rows import in_rows
from docgram.model.tree import Node
from docgram.read.pdf.lines import Span, TextLines
from docgram.records import record

FORMULA = "formula"


@record(slots=True)
class Display:
    lines: list[Box]
    glyphs: Ints
    number: Span | None


def displays_of(region: Node, page: Page) -> list[Display]:
    """One for each equation number; rows without a number go with the next that has one."""
    lines: TextLines = page.origin
    rows = in_rows(region.boxes(), stacked=True)
    groups: list[tuple[list[Box], Span | None]] = []
    waiting: list[Box] = []
    for row in rows:
        waiting += row
        numbers = [span for box in row if (span := _number_in(box, page, len(rows) > 1 or len(row) > 1))]
        if numbers and (len(waiting) > 1 or _span(waiting[0], lines) != numbers[-1]):
            groups.append((waiting, numbers[-1]))
            waiting = []
        elif numbers and groups and groups[-1][1] is None:
            groups[-1], waiting = (groups[-1][0] + waiting, numbers[-1]), []
    if waiting:
        before, number = groups.pop() if len(groups) == 1 else ([], None)
        groups.append((before + waiting, number))
    displays = []
    for boxes, number in groups:
        places = np.concatenate([np.arange(*_span(box, lines)) for box in boxes])
        if number:
            places = places[(places < number[0]) | (places >= number[1])]
        displays.append(Display(boxes, lines.order[places], number))
    return displays


def _span(box: Box, lines: TextLines) -> Span:
    return lines.starts.item(box.origin), lines.starts.item(box.origin + 1)


def _number_in(box: Box, page: Page, has_company: bool) -> Span | None:
    """An equation number stands apart from its formula, at the edge of the column."""
    lines: TextLines = page.origin
    start, end = _span(box, lines)
    for side, found in (
        (2, ENDS_IN_EQUATION_NUMBER.search(box.text[-16:])),
        (0, EQUATION_NUMBER.match(box.text)),
    ):
        if not found or len(found[0]) > end - start:
            continue
        if len(found[0]) == end - start:
            return (start, end) if has_company else None
        cut = end - len(found[0]) if side else start + len(found[0])
        edges = [other.rect[side] for other in page.boxes if other is not box and len(other.text) > 30]
        is_flush = any(abs(edge - box.rect[side]) < 1.5 for edge in edges)
        if lines.gaps[cut] > (0.45 if is_flush else 2.5):
            return (cut, end) if side else (start, cut)
    return None
