"""Reading: a module for each input format, with `read(source) -> Document`.

Each is imported on first use, since a Makefile starts docgram once per file.
"""

import re
from collections.abc import Callable, Container
from importlib import import_module
from pathlib import Path

from docgram.errors import DocgramError
from docgram.files import ascii_view, read_bytes
from docgram.limits import MAX_COORDINATE, MAX_LINES, MAX_TEXT_BYTES
from docgram.model.page import Document, Page, hull
from docgram.model.source import Source
from docgram.patterns import lazy_pattern

IMAGE_MAGIC = lazy_pattern(
    rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|\0\0\0\x0cjP  |\xff\x4f\xff\x51|RIFF....WEBP"
    rb"|BM....\0\0\0\0|P[1-6]\s+[#\d]",
    re.DOTALL,
)
READERS = {
    "native": "formats.native",
    "page": "formats.page.reader",
    "alto": "formats.alto.reader",
    "hocr": "formats.hocr.reader",
    "tesseract_box": "read.tesseract_box",
    "json": "read.json_pages",
    "uw3": "read.uw3",
    "table": "read.box_table",
    "image": "read.image",
    "pdf": "read.pdf.reader",
}
# A reader, and what the start of the decoded file must show. The first that fits counts.
MARKUP_READERS = {
    "native": r"<docgram[\s>/]",
    "page": r"<(\w+:)?PcGts[\s>]",
    "alto": r"<(\w+:)?alto[\s>]",
    "hocr": r"(?i)<html[\s>]|\bocr_page\b",
}
TEXT_READERS = {
    "tesseract_box": r"\A\s*(\S+ +)?-?\d+( +-?\d+){3,4}( #.*| *)(\n|\Z)",
    "json": r"\A\s*(\[\s*[]{[]|\{\s*[\"}])",
    "uw3": r"(?im)^[ \t]*CORNER_ONE(_RC)?\s*=",
    "table": r"(?im)(^|[\t;,|])[ \"]*(left|x|x[ _]?[01]|x[ _]?min|hpos|b?box)"
    r"( ?[(\[]\w+[)\]])?[ \"\xc2\xa0]*($|[\t;,|])",
}
READS = (
    "docgram reads PAGE, ALTO, hOCR, Tesseract's TSV and box files, tables of boxes, UW-III, PDF and images"
)


def reader_for(data: bytes) -> str:
    """The content tells the format."""
    if IMAGE_MAGIC.match(data):
        return "image"
    if b"%PDF-" in data[:1024] and not re.match(rb"\s*<[!?\w]", data):
        return "pdf"
    for size in (1024, 65536):
        start = ascii_view(data[:size])
        for module, sign in (MARKUP_READERS if re.match(r"\s*<[!?\w]", start) else TEXT_READERS).items():
            if re.search(sign, start):
                if len(data) > MAX_TEXT_BYTES:
                    raise DocgramError(
                        f"it is past the limit of {MAX_TEXT_BYTES >> 20} MB for text; split it"
                    )
                return module
    if data.startswith((b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")):
        raise DocgramError("it is an archive or a workbook; unpack it, or save it as CSV")
    if not start.strip():
        raise DocgramError("the file is empty")
    if re.search(r"\d([\t;,] ?[\d.]+){3}", start):
        raise DocgramError("if it is a table of boxes, it needs a header such as left,top,right,bottom,text")
    raise DocgramError(f"unknown format; {READS}")


def read_document(
    path: str | Path, pages: Container[int] | None = None, password: str | None = None
) -> Document:
    return read_source(Source(str(path), read_bytes(path), pages, password))


def read_source(source: Source) -> Document:
    try:
        read: Callable[[Source], Document] = import_module(f"docgram.{READERS[reader_for(source.data)]}").read
        document = read(source)
        for page in document.pages:
            _complete(page)
    except DocgramError as error:
        raise error.inside(source.name) from error
    if source.pages is not None:
        document.pages = [page for page in document.pages if page.number in source.pages]
        if not document.pages:
            raise DocgramError("it has none of the pages that --pages names", source.name)
    return document


def _complete(page: Page) -> None:
    """Refuse a page past the limit, and give a size to one that states none."""
    if max(len(page.boxes), len(page.graphics)) > MAX_LINES:
        count = max(len(page.boxes), len(page.graphics))
        raise DocgramError(
            f"page {page.number} has {count:,} boxes, past the limit of {MAX_LINES:,}; split it"
        )
    if page.width <= 0 or page.height <= 0:
        left, top, right, bottom = hull([*(box.rect for box in page.boxes), *(g.rect for g in page.graphics)])
        page.width = page.width if page.width > 0 else min(max(right + max(left, 0), 1), MAX_COORDINATE)
        page.height = page.height if page.height > 0 else min(max(bottom + max(top, 0), 1), MAX_COORDINATE)
