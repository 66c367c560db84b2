"""What the labels task keeps of a page. It is small, so that a long document need not stay in memory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from docgram.arrays import Floats
from docgram.engine.lines import features as line_features
from docgram.engine.lines.geometry import Geometry, measure_page
from docgram.model.floats import set_aside
from docgram.model.page import Page, Rect


class Font(NamedTuple):
    name: str
    size: float  # where the input has no fonts: the line's height, in 800ths of the page's
    bold: bool
    italic: bool


class LineSummary(NamedTuple):
    id: str
    text: str
    font: Font
    rect: Rect  # in parts of the page's width and height


@dataclass(frozen=True, slots=True)
class PageSummary:
    """The lines of the page's flow, column by column as far as their geometry tells."""

    number: int
    lines: list[LineSummary]
    features: Floats  # a row for each line, a column for each of `lines.features.NAMES`

    @staticmethod
    def of(page: Page, direction: str | None = None) -> PageSummary:
        flow, _ = set_aside(page)
        if not flow.boxes:
            return PageSummary.blank(page)
        geometry = measure_page(flow, direction)
        return PageSummary.measured(page, geometry, line_features.line_features(geometry))

    def without_features(self) -> PageSummary:
        return PageSummary(self.number, self.lines, self.features[:0].copy())

    @staticmethod
    def blank(page: Page) -> PageSummary:
        return PageSummary(page.number, [], np.zeros((0, len(line_features.NAMES)), np.float32))

    @staticmethod
    def measured(page: Page, geometry: Geometry, features: Floats) -> PageSummary:
        order = _column_order(geometry)
        width, height = max(page.width, 1e-3), max(page.height, 1e-3)
        lines = []
        for box in (geometry.boxes[at] for at in order):
            left, top, right, bottom = box.rect
            font = Font(
                box.font, box.size or round(800 * min((bottom - top) / height, 1)), box.bold, box.italic
            )
            lines.append(
                LineSummary(
                    box.id, box.text, font, (left / width, top / height, right / width, bottom / height)
                )
            )
        return PageSummary(page.number, lines, features[order])


def _column_order(geometry: Geometry) -> list[int]:
    """Top down, but the right half of a page of two columns after its left half."""
    left, _, right, _ = geometry.rects.T
    centre, length = (left.min() + right.max()) / 2, right - left
    on_right, across = left > centre - 1, (left < centre - 1) & (right > centre + 1)
    if length[on_right].sum() < 0.2 * length.sum():
        return list(range(len(left)))
    order: list[int] = np.lexsort((on_right, np.cumsum(across))).tolist()
    return order
