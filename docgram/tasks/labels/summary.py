"""What the labels task keeps of a page. It is small, so that a long document need not stay in memory."""

from __future__ import annotations

import re
from functools import cached_property
from typing import NamedTuple

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.lines import features as line_features
from docgram.engine.lines.geometry import Geometry, measure_page
from docgram.model.floats import in_flow
from docgram.model.page import Box, Page, Rect
from docgram.patterns import lazy_pattern
from docgram.records import record
from docgram.tasks.labels.numbering import successor
from docgram_ext.tasks.label_cues import CUES, column_order, read_lines

REFERENCES = lazy_pattern(
    r"(?i)[\d. ]*(\w+ )?(references?|bibliography|literatur\w*|références|referencias)( cited)?\W*$"
)
LANDMARKS = (REFERENCES, re.compile(r"(?i)(table of )?contents$"), re.compile(r"(?i)abstract\b"))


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


@record(frozen=True)
class PageSummary:
    """The lines of the page's flow, column by column as far as their geometry tells."""

    number: int
    ids: list[str]
    texts: list[str]
    fonts: list[Font]
    # These three have a column for each line.
    measures: Floats  # the four sides of its `rect`, and the size of its font
    codes: Ints  # see `label_cues.CODES`
    cues: Ints  # see `label_cues.CUES`
    landmarks: list[tuple[int, int]]  # the index of a line, and of the one of LANDMARKS that it is
    features: Floats  # a row for each line, a column for each of `lines.features.NAMES`

    @property
    def rects(self) -> Floats:
        """A row for each line, in parts of the page's width and height."""
        return self.measures[:4].T

    @cached_property
    def lines(self) -> list[LineSummary]:
        rects = zip(*self.measures[:4].tolist(), strict=True)
        return list(map(LineSummary._make, zip(self.ids, self.texts, self.fonts, rects, strict=True)))

    def line(self, at: int) -> LineSummary:
        return LineSummary(
            self.ids[at], self.texts[at], self.fonts[at], tuple(self.measures[:4, at].tolist())
        )

    @staticmethod
    def of(page: Page, direction: str | None = None) -> PageSummary:
        flow = in_flow(page)
        if not flow.boxes:
            return PageSummary.blank(page)
        geometry = measure_page(flow, direction)
        return PageSummary.measured(page, geometry, line_features.line_features(geometry))

    @staticmethod
    def blank(page: Page) -> PageSummary:
        return _summary(page, [], np.zeros((0, len(line_features.NAMES)), np.float32))

    @staticmethod
    def measured(page: Page, geometry: Geometry, features: Floats) -> PageSummary:
        order, boxes = column_order(np.asarray(geometry.rects, float)), geometry.boxes
        return _summary(page, [boxes[at] for at in order], features.take(order, axis=0))


def _summary(page: Page, boxes: list[Box], features: Floats) -> PageSummary:
    size = max(page.width, 1e-3), max(page.height, 1e-3)
    fonts, measures, codes, cues = read_lines(boxes, *size, page.number, Font, successor)
    ids, texts = [box.id for box in boxes], [box.text for box in boxes]
    landmarks = [
        (at, kind)
        for at in cues[CUES.index("has_few_words")].nonzero()[0].tolist()
        for kind, landmark in enumerate(LANDMARKS)
        if landmark.match(texts[at])
    ]
    return PageSummary(page.number, ids, texts, fonts, measures, codes, cues, landmarks, features)
