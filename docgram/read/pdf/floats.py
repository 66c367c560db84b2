"""Marks the lines outside a page's flow: in a figure or a table, turned, or numbering the lines."""

from bisect import bisect_left, bisect_right
from itertools import chain, pairwise

import numpy as np

from docgram.arrays import Bools
from docgram.model.page import Box, Graphic, Page, hull
from docgram_ext.read.line_boxes import LineBoxes

FEWEST_NUMBERS = 5
YEARS = range(1500, 2100)


def mark_floats(page: Page, measured: LineBoxes, turned: Bools) -> None:
    """Such a line gets the id of its graphic as the attribute `within`, or else its type as `aside`.

    The page's graphics begin with its figures.
    """
    boxes, flow = page.boxes, []
    holders = [-1] * len(boxes)
    if page.graphics and page.graphics[0].kind == "figure":
        holders = measured.holders(turned, lambda at: boxes[at].text.lower().startswith(("fig", "tab")))
    for box, holder, is_turned in zip(boxes, holders, turned.tolist(), strict=True):
        if holder >= 0:
            box.attributes["within"] = page.graphics[holder].id
        elif is_turned:
            box.attributes["aside"] = "marginalia"
        else:
            flow.append(box)
    for box in _line_numbers(flow):
        box.attributes["aside"] = "line-number"


def mark_table(page: Page, boxes: list[Box]) -> None:
    """The table gets a graphic, in place of its rules, and its lines lie `within` that."""
    frame = hull(box.rect for box in boxes)
    em = boxes[0].size
    left, top, right, bottom = frame[0] - em, frame[1] - em, frame[2] + em, frame[3] + em
    number = 1 + max((int(graphic.id.rpartition("g")[2]) for graphic in page.graphics), default=0)
    page.graphics = [
        g
        for g in page.graphics
        if g.kind != "rule" or g.rect[0] > right or g.rect[2] < left or g.rect[1] > bottom or g.rect[3] < top
    ]
    page.graphics.append(table := Graphic(f"p{page.number}g{number}", frame, "table"))
    for box in boxes:
        box.attributes.pop("aside", None)
        box.attributes["within"] = table.id


def _line_numbers(boxes: list[Box]) -> list[Box]:
    """A column of numbers that counts the rows beside it, in steady steps."""
    numbers = [box for box in boxes if len(box.text) < 6 and box.text.isdecimal()]
    found: list[Box] = []
    while len(numbers) >= FEWEST_NUMBERS:
        left, _, right, _ = (middle := numbers[len(numbers) // 2]).rect
        column = sorted(
            (b for b in numbers if b.rect[0] <= right and left <= b.rect[2]), key=lambda b: b.rect[1]
        )
        members = {middle, *column}  # even a damaged box, which overlaps nothing, must leave
        numbers = [box for box in numbers if box not in members]
        steps = sorted([int(two.text) - int(one.text) for one, two in pairwise(column)])
        if (
            len(column) >= FEWEST_NUMBERS
            and (step := steps[len(steps) // 2]) in (1, 2, 5, 10)
            and steps.count(step) / len(steps) > 0.8
        ):
            extent = hull(box.rect for box in column)
            others = [box for box in boxes if box not in members]
            crossed = sum(box.rect[0] < extent[2] and extent[0] < box.rect[2] for box in others)
            if (
                crossed <= len(others) // 15
                and step * len(column) > len({round(box.rect[3]) for box in others}) / 3
                and _counts_lines(column, others)
            ):
                found += column
    return found


def _counts_lines(column: list[Box], others: list[Box]) -> bool:
    """A year, or the number of an item or of a table's row, begins something new. Numbered lines run on."""
    levels = sorted([(box.rect[1] + box.rect[3]) / 2 for box in column])
    # For each other line: the numbers beside it.
    beside = [range(bisect_right(levels, box.rect[1]), bisect_left(levels, box.rect[3])) for box in others]
    # Pleading paper numbers its empty rows too.
    if len(column) >= 4 * FEWEST_NUMBERS and column[0].text == "1" and len({*chain(*beside)}) < len(column):
        return True
    texts = [box.text for box, own in zip(others, beside, strict=True) if own]
    if not sum(text[0].islower() and text.count(" ") > 2 for text in texts) >= 0.3 * len(texts) > 0:
        return False
    size = np.median([box.size for box in others])
    return not all(int(box.text) in YEARS and box.size >= 0.9 * size for box in column)
