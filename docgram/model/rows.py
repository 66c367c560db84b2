"""Lines that stand side by side."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

from docgram.model.page import Rect


class Placed(Protocol):
    rect: Rect
    size: float


Line = TypeVar("Line", bound=Placed)


def in_rows(boxes: Iterable[Line], stacked: bool = False) -> list[list[Line]]:
    """From the top down, each row from the left.

    A line joins a row if its middle lies beside all of that row's lines. In a formula, whose parts are
    `stacked` like those of a fraction, it need only reach up to one of them.
    """
    rows: list[list[Line]] = []
    bottom = 0.0
    for box in sorted(boxes, key=lambda box: box.rect[1] if stacked else box.rect[1] + box.rect[3]):
        level = box.rect[1] + 0.1 * box.size if stacked else (box.rect[1] + box.rect[3]) / 2
        if rows and level < bottom:
            rows[-1].append(box)
            bottom = (max if stacked else min)(bottom, box.rect[3])
        else:
            rows.append([box])
            bottom = box.rect[3]
    return [sorted(row, key=lambda box: box.rect[0]) for row in rows]
