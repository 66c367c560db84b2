"""Reading PDF: each page's lines with their fonts, its rules and figures, and the bookmarks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import lru_cache, partial

import numpy as np
import pypdfium2

from docgram.errors import DocgramError, log
from docgram.model.page import Box, Document, Graphic, Heading, Page, Typography
from docgram.model.source import Source
from docgram.patterns import lazy_pattern
from docgram.read.pdf.file import PdfFile
from docgram.read.pdf.floats import mark_floats
from docgram.read.pdf.glyph_table import UNMAPPED
from docgram.read.pdf.glyphs import read_glyphs
from docgram.read.pdf.images import lacks_text, pixels_of
from docgram.read.pdf.lines import TextLines, find_lines
from docgram.read.pdf.upright import VERTICAL, unmirrored, upright
from docgram_ext.read.line_boxes import LineBoxes

MOST_RULES = 500
LISTED_PAGES = 8
UNKNOWN = "\ufffd"
WORD = lazy_pattern(r"(?ia)\b[a-z]*[aeiouy][a-z]*\b")


def read(source: Source, warns: bool = True) -> Document:
    with closing(PdfFile(source)) as pdf:
        pages = [read_page(pdf, number) for number in page_numbers(pdf, source)]
        for page in pages:
            if lacks_text(page.origin.glyphs):
                page.pixels = partial(pixels_of, source, page.number)
        require_text(bool(page.boxes or page.pixels) for page in pages)
        for page in (page for page in pages if not page.pixels):
            warn_of_fault(page, source.name)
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
    if pages := [number for number, count in counts.items() if count]:
        log.warning(
            "%s: the fonts do not name %d of the characters on %s; U+FFFD stands for each",
            name,
            sum(counts.values()),
            listed(pages),
        )


def listed(pages: Sequence[int]) -> str:
    numbers = ", ".join(map(str, pages[:LISTED_PAGES]))
    return "page" + "s" * (len(pages) > 1) + " " + numbers + ", ..." * (len(pages) > LISTED_PAGES)


def require_text(has_text: Iterable[bool]) -> None:
    if not any(has_text):
        raise DocgramError("no page has text")


def warn_of_fault(page: Page, name: str) -> None:
    if fault := fault_of(page.origin):
        log.warning("%s: page %d %s", name, page.number, fault)


def blank_page(number: int, width: float, height: float) -> Page:
    with closing(pypdfium2.PdfDocument.new()) as blank, closing(blank.new_page(1, 1)) as own:
        return Page(number, width, height, origin=find_lines(read_glyphs(own)))


def read_page(pdf: PdfFile, number: int, name: str = "") -> Page:
    """The page's `origin` is its `TextLines`, and each line's `origin` its number there.

    With the file's `name`, it warns of a page whose text is of no use.
    """
    try:
        glyphs, rotation = upright(pdf.glyphs(number - 1))
    except pypdfium2.PdfiumError as error:
        raise DocgramError(f"page {number} is damaged: {error}; leave it out with --pages") from error
    page = Page(number, glyphs.width, glyphs.height)
    if (turned_over := unmirrored(glyphs)) is not None:
        glyphs, page.attributes["mirrored"] = turned_over, "true"
    if rotation or turned_over is not None:
        page.attributes["turned"] = str(rotation)
    fill_page(page, find_lines(glyphs))
    if name:
        warn_of_fault(page, name)
    return page


def fill_page(page: Page, lines: TextLines) -> None:
    """Gives the page its boxes and its graphics."""
    measured, number = LineBoxes(lines, _has_ornaments), page.number
    page.boxes, page.origin = measured.boxes(Box, Typography, f"p{number}l", lines.texts(lines.starts)), lines
    frames = [(tuple(frame.tolist()), "figure") for frame in lines.figures]
    frames += [(rule, "rule") for rule in measured.free_rules(MOST_RULES)]
    page.graphics = [Graphic(f"p{number}g{at}", *frame) for at, frame in enumerate(frames, 1)]
    main_angle = 0
    if np.count_nonzero(lines.angles):
        uses = np.bincount(lines.angles, np.diff(lines.starts), VERTICAL + 1)
        main_angle = int(uses.argmax())
        if 2 * uses[VERTICAL] > len(lines.order):
            page.direction = "top-to-bottom"
    mark_floats(page, measured, lines.angles != main_angle)


@lru_cache(1024)
def _has_ornaments(font_name: str) -> bool:
    return any(part in font_name.lower() for part in ("dings", "dingbat", "awesome"))


def fault_of(lines: TextLines) -> str:
    if not len(lines.order):
        return "has no text"
    unmapped = np.count_nonzero(lines.glyphs.flags[lines.order] & UNMAPPED) / len(lines.order)
    if unmapped > 0.5 and sum(map(len, WORD.findall(lines.string))) < 0.4 * len(lines.order):
        return "has fonts that do not say which characters they draw"
    return ""


def bookmarks(pdf: pypdfium2.PdfDocument) -> Iterator[Heading]:
    for bookmark in pdf.get_toc():
        target = bookmark.get_dest()
        if target is not None and (index := target.get_index()) is not None:
            yield Heading(bookmark.level + 1, bookmark.get_title(), index + 1)
