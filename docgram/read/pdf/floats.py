"""Marks the lines outside a page's flow: in a figure or a table, turned, or numbering the lines."""

import numpy as np

from docgram.model.page import Box, Graphic, Page, hull
from docgram.read.pdf.graphics import PROSE, inside
from docgram.read.pdf.lines import TextLines

FEWEST_NUMBERS = 5
YEARS = range(1500, 2100)
LABEL_REACH = 14  # points; an axis label lies this near to its plot


def mark_floats(page: Page, lines: TextLines) -> None:
    """Such a line gets the id of its graphic as the attribute `within`, or else its type as `aside`."""
    if not page.boxes:
        return
    lengths = np.diff(lines.starts)
    turned = lines.angles != np.bincount(lines.angles, lengths).argmax()
    free = np.ones(len(lengths), bool)
    if frames := [graphic for graphic in page.graphics if graphic.kind != "rule"]:
        rects, sizes = np.array([box.rect for box in page.boxes]), np.array([box.size for box in page.boxes])
        is_label = (lengths < PROSE) & (turned | (sizes < 0.85 * np.median(lines.glyphs.sizes)))
        is_label &= [not box.text.lower().startswith(("fig", "tab")) for box in page.boxes]
        for graphic in frames:
            frame = np.array(graphic.rect)
            held = inside(rects, frame)
            for _ in range(2):  # the ticks' labels, then the axes'
                held |= is_label & inside(rects, frame + LABEL_REACH * np.array([-1, -1, 1, 1]))
                covered = np.vstack([frame, rects[held]])
                frame = np.hstack([covered[:, :2].min(axis=0), covered[:, 2:].max(axis=0)])
            for at in np.flatnonzero(held & free).tolist():
                page.boxes[at].attributes["within"] = graphic.id
            free &= ~held
    for at in np.flatnonzero(free & turned).tolist():
        page.boxes[at].attributes["aside"] = "marginalia"
    for box in _line_numbers([page.boxes[at] for at in np.flatnonzero(free & ~turned).tolist()]):
        box.attributes["aside"] = "line-number"


def mark_table(page: Page, boxes: list[Box]) -> None:
    """The table gets a graphic, in place of its rules, and its lines lie `within` that."""
    frame = hull(box.rect for box in boxes)
    left, top, right, bottom = np.add(frame, boxes[0].size * np.array([-1, -1, 1, 1])).tolist()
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
        left, _, right, _ = numbers[len(numbers) // 2].rect
        column = sorted(
            (b for b in numbers if b.rect[0] <= right and left <= b.rect[2]), key=lambda b: b.rect[1]
        )
        numbers = [box for box in numbers if box not in column]
        steps = np.diff([int(box.text) for box in column])
        if (
            len(column) >= FEWEST_NUMBERS
            and (step := np.median(steps)) in (1, 2, 5, 10)
            and np.mean(steps == step) > 0.8
        ):
            extent = hull(box.rect for box in column)
            others = [box for box in boxes if box not in column]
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
    rects = np.array([box.rect for box in others]).reshape(-1, 4)
    levels = np.array([[(box.rect[1] + box.rect[3]) / 2] for box in column])
    beside = (rects[:, 1] < levels) & (levels < rects[:, 3])
    texts = [others[at].text for at in np.flatnonzero(beside.any(axis=0)).tolist()]
    runs_on = sum(text[0].islower() and text.count(" ") > 2 for text in texts) >= 0.3 * len(texts) > 0
    size = np.median([box.size for box in others or column])
    is_years = all(int(box.text) in YEARS and box.size >= 0.9 * size for box in column)
    # Pleading paper numbers its empty rows too.
    is_ruled = len(column) >= 4 * FEWEST_NUMBERS and column[0].text == "1" and not beside.any(axis=1).all()
    return is_ruled or (runs_on and not is_years)
