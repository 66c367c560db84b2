"""Displayed formulas: their regions made whole, their rows, and their equation numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from docgram.arrays import Ints
from docgram.model.page import Box, Page, Rect, hull
from docgram.model.tree import Node
from docgram.model.tree_edits import replace_regions
from docgram.pipeline.relabel import FURNITURE
from docgram.read.pdf.lines import Span, TextLines

FORMULA = "formula"
NUMBER = r"\((?:[A-Z]{0,4}[.\-]?\d[\d.\-]*[a-z′']?|[A-Z]{1,4}|[ivx]{1,4}|[∗*†⋆]{1,3})\)"
ENDS_IN_NUMBER, OPENS_WITH_NUMBER = re.compile(NUMBER + "$"), re.compile(NUMBER)
PAGE_NUMBER = re.compile(r"[-–—] ?\d{1,4} ?[-–—]|\d{1,4}")


@dataclass(slots=True)
class Display:
    lines: list[Box]
    glyphs: Ints
    number: Span | None


def maths_share(boxes: Sequence[Box]) -> float:
    lengths = [len(box.text) for box in boxes]
    return sum(n * float(box.attributes["maths"]) for n, box in zip(lengths, boxes, strict=True)) / max(
        sum(lengths), 1
    )


def mend_displays(root: Node) -> None:
    """Prose is no display; a piece of a formula, or an equation number, joins the display on its row."""
    regions = [region for region in root.regions() if region.ordered]
    boxes = {region: region.boxes() for region in regions}
    numbers = [r for r in regions if all(OPENS_WITH_NUMBER.fullmatch(box.text) for box in boxes[r])]
    for region in regions:
        is_long = sum(len(box.text) for box in boxes[region]) > 25
        is_number = region in numbers or bool(
            PAGE_NUMBER.fullmatch(" ".join(box.text for box in boxes[region]))
        )
        if region.type == FORMULA and (is_number or (is_long and maths_share(boxes[region]) < 0.25)):
            region.type = "paragraph"
    rects = {region: hull([box.rect for box in boxes[region]]) for region in regions}
    changes: dict[Node, list[Node]] = {}

    def absorb(region: Node, part: Node) -> None:
        changes[part] = []
        boxes[region] += boxes[part]
        region.children, rects[region] = [*boxes[region]], hull([rects[region], rects[part]])

    pieces = [r for r in regions if r not in numbers and (r.type == FORMULA or maths_share(boxes[r]) > 0.8)]
    for region in (region for region in pieces if region.type == FORMULA and region not in changes):
        size = boxes[region][0].size
        while parts := [
            part
            for part in pieces
            if part is not region
            and _shared_height(rects[region], rects[part]) > 0.3 * size
            and max(rects[region][0] - rects[part][2], rects[part][0] - rects[region][2]) < size
            and part not in changes
        ]:
            for part in parts:
                absorb(region, part)
    for number in numbers:
        place = regions.index(number)
        near = [r for r in regions[max(place - 3, 0) : place + 4] if r.type == FORMULA and r not in changes]
        best = max(near, key=lambda region: _shared_height(rects[region], rects[number]), default=None)
        # A formula that leaves no room for its number has it just below.
        if best and _shared_height(rects[best], rects[number]) > -0.6 * boxes[number][0].size:
            absorb(best, number)
    replace_regions(root, changes)


def straighten(root: Node) -> None:
    """Short lines at the left and displays at the right take turns down one column; they are not two."""
    for section in reversed([node for node in root.nodes() if node.label == "Sec"]):
        if any(region.type == FORMULA for region in section.regions()):
            extents = section.extents()
            regions = sorted(section.regions(), key=lambda region: extents.get(region, extents[section])[1])
            rects = [extents.get(r, extents[section]) for r in regions if r.type not in FURNITURE]
            if all(_shared_height(one, two) <= 0 for one, two in pairwise(rects)):
                replace_regions(root, {section: regions})


def _shared_height(one: Rect, two: Rect) -> float:
    return min(one[3], two[3]) - max(one[1], two[1])


def displays_of(region: Node, page: Page) -> list[Display]:
    """One for each equation number; rows without a number go with the next that has one."""
    lines: TextLines = page.origin
    rows = _rows(region.boxes())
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


def _rows(boxes: Sequence[Box]) -> list[list[Box]]:
    rows: list[list[Box]] = []
    bottom = -np.inf
    for box in sorted(boxes, key=lambda box: box.rect[1]):
        if box.rect[1] > bottom - 0.1 * box.size:
            rows.append([])
        rows[-1].append(box)
        bottom = max(bottom, box.rect[3])
    return [sorted(row, key=lambda box: box.rect[0]) for row in rows]


def _number_in(box: Box, page: Page, has_company: bool) -> Span | None:
    """An equation number stands apart from its formula, at the edge of the column."""
    lines: TextLines = page.origin
    start, end = _span(box, lines)
    for side, found in (2, ENDS_IN_NUMBER.search(box.text[-16:])), (0, OPENS_WITH_NUMBER.match(box.text)):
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
