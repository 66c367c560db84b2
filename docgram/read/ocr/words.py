"""A page's words, from Tesseract or from the OCR layer of a PDF, in the pixels of the level page."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from lxml import etree

from docgram.arrays import Array, Floats, Ints, run_hulls
from docgram.imaging.level import FONT_SIZES, LevelPage
from docgram.imaging.rules import without_upright_rules
from docgram.read.ocr import tesseract
from docgram.read.pdf.lines import TextLines

LINES = {"ocr_line", "ocr_header", "ocr_caption", "ocr_textfloat"}
NUMBER, ANGLE = re.compile(r"-?\d+"), re.compile(r"textangle (\d+)")
UNSTATED = -1.0  # a confidence
LEGIBLE = 0.6  # a page whose characters have a lower mean confidence may be upside down


@dataclass(frozen=True, slots=True)
class OcrWords:
    """In the engine's reading order."""

    texts: list[str]
    rects: Floats
    confidences: Floats
    lines: Ints
    angles: Ints  # of each word's line, in degrees
    pictures: Floats  # rectangles that the engine took for such

    @staticmethod
    def from_hocr(data: bytes) -> OcrWords:
        """As Tesseract writes it. The reader for anyone's hOCR takes ten times as long."""
        texts, rows, pictures, line, angle = [], [], [], -1, 0
        for element in etree.fromstring(data, etree.HTMLParser(encoding="utf-8")).iter("div", "span"):
            kind, title = element.get("class"), element.get("title", "")
            if kind == "ocrx_word" and (text := "".join("".join(map(str, element.itertext())).split())):
                texts.append(text)
                rows.append([*NUMBER.findall(title)[:5], line, angle])
            elif kind == "ocr_photo":
                pictures.append(NUMBER.findall(title)[:4])
            elif kind in LINES:
                line, angle = line + 1, int(found[1]) if (found := ANGLE.search(title)) else 0
        table = np.array(rows, np.float32).reshape(-1, 7)
        lines, angles = table[:, 5:].astype(int).T
        return OcrWords(
            texts,
            table[:, :4],
            table[:, 4] / 100,
            lines,
            angles,
            np.array(pictures, np.float32).reshape(-1, 4),
        )

    @staticmethod
    def from_layer(lines: TextLines, page: LevelPage, pixels_a_point: float) -> OcrWords:
        begins = lines.spaced.copy()
        begins[lines.starts[:-1]] = True
        starts = np.flatnonzero(begins)
        owners = lines.starts.searchsorted(starts, "right") - 1
        # The glyphs of a layer have no true ink; their sizes and baselines are what it states.
        glyphs, order = lines.glyphs, lines.order
        boxes, is_level = (
            glyphs.loose_boxes[order].copy(),
            np.repeat(lines.angles == 0, np.diff(lines.starts)),
        )
        boxes[is_level, 1::2] = (glyphs.origins[order, 1:] + glyphs.sizes[order, None] * (-0.75, 0.15))[
            is_level
        ]
        rects = run_hulls(boxes, starts)
        # Some engines squeeze a space into the width of each word, so the ink may reach up to the next.
        gaps = np.append(np.where(np.diff(owners), np.inf, rects[1:, 0] - rects[:-1, 2]), np.inf)
        heights = rects[:, 3] - rects[:, 1]
        rects[:, 2] += np.clip(gaps - 0.1 * heights, 0, heights) * (lines.angles[owners] == 0)
        rects *= pixels_a_point
        centres, halves = (rects[:, :2] + rects[:, 2:]) / 2, (rects[:, 2:] - rects[:, :2]) / 2
        centres = np.reshape(page.frame.to_upright(centres.ravel().tolist()), (-1, 2))
        return OcrWords(
            [lines.text(start, end) for start, end in pairwise([*starts.tolist(), len(order)])],
            np.hstack([centres - halves, centres + halves], dtype=np.float32) * np.float32(page.scale),
            np.full(len(starts), UNSTATED, np.float32),
            owners,
            lines.angles[owners],
            np.zeros((0, 4), np.float32),
        )

    @property
    def lengths(self) -> Ints:
        return np.array([len(text) for text in self.texts], int)

    def sure_characters(self) -> float:
        return float(self.lengths @ (self.confidences**2 * (self.angles == 0)))

    def main_angle(self) -> int:
        return int(np.bincount(self.angles % 360, self.lengths * self.confidences, 1).argmax())


def hocr_of(darkness: Array, language: str) -> bytes:
    return tesseract.hocr_of(without_upright_rules(darkness, FONT_SIZES[1]), language)


def recognise(darkness: Array, scale: float, language: str) -> tuple[LevelPage, OcrWords]:
    """A page that reads badly is tried again the way up that Tesseract suggests. The better reading stays."""

    def attempt(quarter: int) -> tuple[LevelPage, OcrWords]:
        page = LevelPage.of(darkness, scale, quarter)
        return page, OcrWords.from_hocr(hocr_of(page.darkness, language))

    page, words = first = attempt(0)
    is_legible = words.lengths @ words.confidences > LEGIBLE * words.lengths.sum()
    if quarter := words.main_angle() if is_legible else tesseract.orientation_of(page.darkness):
        return max(first, attempt(quarter), key=lambda reading: reading[1].sure_characters())
    return first
