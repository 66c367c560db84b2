"""A file per format: to and from pages and trees, and nothing else.

A reader's module has `read(source) -> Document`, a writer's has `write(document) -> bytes`.
Both are imported on first use, since a Makefile starts docgram once per file.
"""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

from docgram.errors import DocgramError
from docgram.files import decode, read_bytes
from docgram.limits import MAX_COORDINATE, MAX_LINES, MAX_TEXT_BYTES
from docgram.page import Document, Page, hull

IMAGE_MAGIC = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II[*+]\0|MM\0[*+]|\0\0\0\x0cjP  |\xff\x4f\xff\x51|RIFF....WEBP"
    rb"|BM....\0\0\0\0|P[1-6]\s+[#\d]",
    re.DOTALL,
)
# Module, and what the start of the decoded file must show. The first that fits counts.
MARKUP_READERS = {
    "native": r"<docgram[\s>/]",
    "page.reader": r"<(\w+:)?PcGts[\s>]",
    "alto.reader": r"<(\w+:)?alto[\s>]",
    "hocr.reader": r"(?i)<html[\s>]|\bocr_page\b",
}
TEXT_READERS = {
    "tesseract_box": r"\A\s*(\S+ +)?-?\d+( +-?\d+){3,4}( #.*| *)(\n|\Z)",
    "json_format": r"\A\s*(\[\s*[]{[]|\{\s*[\"}])",
    "uw3": r"(?im)^[ \t]*CORNER_ONE(_RC)?\s*=",
    "table": r"(?im)(^|[\t;,|])[ \"]*(left|x|x[ _]?[01]|x[ _]?min|hpos|b?box)"
    r"( ?[(\[]\w+[)\]])?[ \"\xa0]*($|[\t;,|])",
}
READS = (
    "docgram reads PAGE, ALTO, hOCR, Tesseract's TSV and box files, tables of boxes, UW-III, PDF and images"
)
# Name for -f: module, suffix.
WRITERS = {
    "xml": ("native", ".xml"),
    "page": ("page.writer", ".xml"),
    "alto": ("alto.writer", ".xml"),
    "hocr": ("hocr.writer", ".hocr"),
    "json": ("json_format", ".json"),
    "text": ("text", ".txt"),
    "markdown": ("markdown", ".md"),
    "latex": ("latex", ".tex"),
    "mathml": ("mathml", ".mml"),
    "html": ("viewer.html", ".html"),
    "svg": ("svg", ".svg"),
}
ONE_PAGE_FORMATS = ("page",)
PICTURE_FORMATS = ("svg", "html")  # these show the scan


@dataclass(frozen=True, slots=True)
class Source:
    """An input's bytes, and how to read them."""

    name: str
    data: bytes
    pages: Container[int] | None = None  # the page numbers wanted; a reader may skip the others early
    password: str | None = None
    folder: str = ""  # where its scan is looked for, if `name` does not lead there

    @property
    def path(self) -> Path:
        return Path(self.folder, Path(self.name).name) if self.folder else Path(self.name)


def reader_for(data: bytes) -> str:
    """The content tells the format."""
    if IMAGE_MAGIC.match(data):
        return "image"
    if b"%PDF-" in data[:1024] and not re.match(rb"\s*<[!?\w]", data):
        return "pdf"
    for size in (1024, 65536):
        start = decode(data[:size])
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
        read: Callable[[Source], Document] = import_module(f"{__name__}.{reader_for(source.data)}").read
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


def write_document(document: Document, format: str) -> bytes:
    write: Callable[[Document], bytes] = import_module(f"{__name__}.{WRITERS[format][0]}").write
    return write(document)
