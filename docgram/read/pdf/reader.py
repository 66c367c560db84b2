"""Reading PDF: each page's lines with their fonts, its rules and figures, and the bookmarks."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing

import numpy as np
import pypdfium2

from docgram.errors import DocgramError, log
from docgram.model.page import Box, Document, Graphic, Heading, Page
from docgram.model.source import Source
from docgram.read.pdf.file import PdfFile
from docgram.read.pdf.floats import mark_floats
from docgram.read.pdf.glyph_table import UNMAPPED
from docgram.read.pdf.graphics import inside_any, long_rules
from docgram.read.pdf.lines import TextLines, find_lines
from docgram.read.pdf.typography import add_typography
from docgram.read.pdf.upright import VERTICAL, unmirrored, upright

OCR_ADVICE = (
    "get boxes from OCR: `pdftoppm -r 300 -png FILE page; tesseract page-1.png - hocr | docgram parse -`"
)
MOST_RULES = 500
LISTED_PAGES = 8
UNKNOWN = "\ufffd"
WORD = re.compile(r"(?ia)\b[a-z]*[aeiouy][a-z]*\b")


def read(source: Source, warns: bool = True) -> Document:
    with closing(PdfFile(source)) as pdf:
        pages = [read_page(pdf, number, source.name) for number in page_numbers(pdf, source)]
        require_text(bool(page.boxes) for page in pages)
        if warns:
            warn_of_unknown(source.name, {page.number: page.origin.string.count(UNKNOWN) for page in pages})
        return Document(source.name, pages, "pdf", list(bookmarks(pdf.document)))


def page_numbers(pdf: PdfFile, source: Source) -> list[int]:
    count = len(pdf.document)
    numbers = [number for number in range(1, count + 1) if source.pages is None or number in source.pages]
    if not numbers:
        raise DocgramError(f"it has none of the pages asked for; its last is page {count}")
    return numbers


def warn_of_unknown(name: str, counts: Mapping[int, int]) -> None:
    """`counts` has the number of U+FFFD on each page."""
    if pages := [str(number) for number, count in counts.items() if count]:
        where = "page" + "s" * (len(pages) > 1) + " " + ", ".join(pages[:LISTED_PAGES])
        where += ", ..." * (len(pages) > LISTED_PAGES)
        log.warning(
            "%s: the fonts do not name %d of the characters on %s; U+FFFD stands for each",
            name,
            sum(counts.values()),
            where,
        )


def require_text(has_text: Iterable[bool]) -> None:
    if not any(has_text):
        raise DocgramError(f"no page has text, as in a scan without OCR; {OCR_ADVICE}")


def read_page(pdf: PdfFile, number: int, name: str) -> Page:
    """The page's `origin` is its `TextLines`, and each line's `origin` its number there."""
    try:
        glyphs, rotation = upright(pdf.glyphs(number - 1))
    except pypdfium2.PdfiumError as error:
        raise DocgramError(f"page {number} is damaged: {error}; leave it out with --pages") from error
    page = Page(number, glyphs.width, glyphs.height)
    if (turned_over := unmirrored(glyphs)) is not None:
        glyphs, page.attributes["mirrored"] = turned_over, "true"
    if rotation or turned_over is not None:
        page.attributes["turned"] = str(rotation)
    fill_page(page, lines := find_lines(glyphs))
    if fault := _unusable(lines):
        log.warning("%s: page %d %s; %s", name, number, fault, OCR_ADVICE)
    return page


def fill_page(page: Page, lines: TextLines) -> None:
    """Gives the page its boxes and its graphics."""
    glyphs, number = lines.glyphs, page.number
    page.boxes, page.graphics, page.origin = _boxes(lines, f"p{number}l"), [], lines
    add_typography(page.boxes, lines)
    if 2 * np.diff(lines.starts)[lines.angles == VERTICAL].sum() > len(lines.order):
        page.direction = "top-to-bottom"
    rules = long_rules(glyphs)
    if len(rules):
        rules = rules[~inside_any(rules, np.array([*lines.figures, *(box.rect for box in page.boxes)]))]
    for kind, frames in ("figure", lines.figures), ("rule", rules[:MOST_RULES]):
        for frame in frames:
            page.graphics.append(Graphic(f"p{number}g{len(page.graphics) + 1}", tuple(frame.tolist()), kind))
    mark_floats(page, lines)


def _unusable(lines: TextLines) -> str:
    if not len(lines.order):
        return "has no text"
    unmapped = np.count_nonzero(lines.glyphs.flags[lines.order] & UNMAPPED) / len(lines.order)
    if unmapped > 0.5 and sum(map(len, WORD.findall(lines.string))) < 0.4 * len(lines.order):
        return "has fonts that do not say which characters they draw"
    return ""


def _boxes(lines: TextLines, prefix: str) -> list[Box]:
    glyphs, order, starts = lines.glyphs, lines.order, lines.starts[:-1]
    if not len(order):
        return []
    (rects, size, baseline), level = lines.measure(starts), lines.angles == 0
    # As high as its font, so that a line without ascenders looks like any other.
    rects[level, 1] = np.minimum(rects[:, 1], baseline - 0.72 * size)[level]
    rects[level, 3] = np.maximum(rects[:, 3], baseline + 0.22 * size)[level]
    lengths, uses = np.diff(lines.starts), lines.font_uses()
    styles = uses @ np.array([(font.bold, font.italic) for font in glyphs.fonts]) > 0.55 * lengths[:, None]
    columns = (
        rects.astype(float).round(2), baseline.astype(float).round(2), size.astype(float).round(1), level,
        uses.argmax(axis=1), styles,
    )  # fmt: skip
    return [
        Box(
            f"{prefix}{at + 1}", tuple(rect), text, "Line", (),
            (rect[0], y, rect[2], y) if is_level else (), glyphs.fonts[font].name, em, bold, italic,
            origin=at,
        )
        for at, (rect, y, em, is_level, font, (bold, italic), text) in enumerate(
            zip(*(column.tolist() for column in columns), lines.texts(lines.starts), strict=True)
        )
    ]  # fmt: skip


def bookmarks(pdf: pypdfium2.PdfDocument) -> Iterator[Heading]:
    for bookmark in pdf.get_toc():
        target = bookmark.get_dest()
        if target is not None and (index := target.get_index()) is not None:
            yield Heading(bookmark.level + 1, bookmark.get_title(), index + 1)
