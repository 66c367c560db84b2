"""The examples of the shipped table model: generated pages, copies of them like OCR, and real pages."""

import json
import re
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from content import FIRST_COLOUR

from docgram.arrays import Ints
from docgram.model.page import hull
from docgram.model.source import Source
from docgram.read import read_document
from docgram.read.pdf.file import PdfFile
from docgram.read.pdf.reader import read_page
from docgram.tasks.table.box_words import BoxWords
from docgram.tasks.table.features import X, Y, centres, cores
from docgram.tasks.table.pdf_words import PdfWords
from docgram.tasks.table.questions import NONE, TABLE
from docgram.tasks.table.truth import Example, checked, read_truth
from docgram.tasks.table.words import Drawing, Words
from docgram_ext.tasks.table_geometry import nearest

LIKE_OCR = 0.2  # of the generated pages
CAPTION = re.compile(r"(?i)tab(le|\.)")


def generated(path: Path) -> Iterator[Example]:
    table, row, column, down, across, header = np.array(json.loads(path.with_suffix(".json").read_text())).T
    cells = np.vstack(
        [np.column_stack([column, row, column + across, row + down, table, header]), [NONE] * 6]
    )
    random = np.random.default_rng(list(path.stem.encode()))
    with closing(PdfFile(Source(str(path), path.read_bytes()))) as file:
        for number in range(1, len(file.document) + 1):
            page = read_page(file, number, str(path))
            if not page.boxes or not (source := PdfWords(page)).views:
                continue
            view, lines = source.views[0], page.origin
            numbers = lines.glyphs.colours[lines.order[source.starts[view.numbers]]] - FIRST_COLOUR
            truth = cells[np.where((numbers >= 0) & (numbers < len(cells)), numbers, -1)]
            if _is_tidy(view.words, truth):
                example = checked(Example(view.words, truth, f"{path.stem}:{number}"))
                yield example
                if random.random() < LIKE_OCR:
                    yield like_ocr(example, random)


def _is_tidy(words: Words, truth: Ints) -> bool:
    """Not if a table has run into other text, or is broken between two columns of the page."""
    tables, x, y = truth[:, TABLE], centres(words.rects, X), centres(words.rects, Y)
    for table in np.unique(tables[tables >= 0]):
        left, top, right, bottom = hull(words.rects[tables == table].tolist())
        if ((left < x) & (x < right) & (top < y) & (y < bottom) & (tables != table)).any():
            return False
    return True


def like_ocr(example: Example, random: np.random.Generator) -> Example:
    """Askew, with uneven boxes, without styles, and mostly without rules. Some have lines and no words."""
    words, truth = example.words, example.truth
    if random.random() < 0.5:
        gaps = words.rects[1:, 0] - words.rects[:-1, 2]
        parted = (np.diff(words.lines) != 0) | (np.diff(truth, axis=0) != 0).any(axis=1) | (gaps > 2)
        words, first = words.merged(np.append(0, np.cumsum(parted)))
        words, truth = replace(words, lines=np.arange(len(first))), truth[first]
        if random.random() < 0.6:
            words = _filling_cells(words, truth, random)
    slope, noise = random.normal(0, 0.005), random.uniform(0.02, 0.09)

    def askew(rects: np.ndarray) -> np.ndarray:
        shifts = slope * np.column_stack([-centres(rects, Y), centres(rects, X)])
        return (rects + np.tile(shifts, 2)).astype(np.float32)

    rects = (
        words.rects
        + random.normal(0, noise, words.rects.shape)
        + random.uniform(0, 0.15) * np.array([-1, -1, 1, 1])
    )
    rects[:, 2:] = np.maximum(rects[:, 2:], rects[:, :2] + 0.1)
    counts, none = words.counts.copy(), np.zeros((0, 4), np.float32)
    counts[6:] = 0
    drawing = Drawing(words.drawing.rules if random.random() < 0.3 else (none, none), (none, none), none)
    scanned = replace(
        words, rects=askew(rects), counts=counts, drawing=drawing.changed(askew), is_straight=False
    )
    return Example(scanned, truth, example.document)


def _filling_cells(words: Words, truth: Ints, random: np.random.Generator) -> Words:
    """Lines that people drew reach nearly, or quite, to their neighbours in the row."""
    rects, reach, left_over = words.rects.copy(), random.choice([0.7, 1.5, 9]), random.uniform(-0.05, 0.2)
    for side, near, sign in zip((0, 2), nearest(cores(words.rects), words.rects, X), (-1, 1), strict=True):
        room = sign * (words.rects[near, 2 - side] - words.rects[:, side]) / 2 - left_over
        is_inner = (near >= 0) & (truth[:, TABLE] >= 0) & (truth[near, TABLE] == truth[:, TABLE])
        rects[:, side] += sign * np.clip(room, 0, reach) * is_inner
    return replace(words, rects=rects)


def without_tables(paths: list[Path]) -> Iterator[Example]:
    """Real pages on which nothing speaks of a table."""
    for path in paths:
        for page in read_document(path).pages:
            is_mentioned = any(CAPTION.match(box.text) for box in page.boxes)
            if page.boxes and not is_mentioned and all(graphic.kind != "table" for graphic in page.graphics):
                for view in (PdfWords if path.suffix == ".pdf" else BoxWords)(page).views:
                    yield Example(view.words, np.full((len(view.words), 6), NONE), f"{path}:{page.number}")


def real(data: Path) -> list[Example]:
    tagged = read_truth(map(str, sorted((data / "pdf/tagged/train").glob("*.pdf"))))
    plain = sorted((data / "pdf/arxiv/train").glob("*.pdf"))
    for name in "books", "prints", "papers":
        plain += sorted((data / "layout" / name / "train").rglob("*.xml"))
    plain += sorted((data / "layout/newspapers/train").glob("*.xml"))[::3]
    plain += sorted((data / "ocr/train/hocr").iterdir())
    return [*(example for _, examples in tagged for example in examples), *without_tables(plain)]
