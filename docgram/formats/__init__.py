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
from docgram.page import Document

IMAGE_MAGIC = (b"\x89PNG", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*")

# Module, and what the start of the decoded file must show.
TEXT_READERS = {
    "native": r"<docgram[\s>/]",
    "page_reader": r"<(\w+:)?PcGts[\s>]",
    "uw3": r"(?m)^\s*CORNER_ONE(_RC)?\s*=",
}
# Name for -f: module, suffix.
WRITERS = {
    "xml": ("native", ".xml"),
    "page": ("page_writer", ".xml"),
    "text": ("text", ".txt"),
    "markdown": ("markdown", ".md"),
    "latex": ("latex", ".tex"),
    "mathml": ("mathml", ".mml"),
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


def reader_for(data: bytes) -> str:
    """The content tells the format."""
    if data.startswith(IMAGE_MAGIC):
        return "image"
    if b"%PDF-" in data[:1024]:
        return "pdf"
    start = decode(data[:8192])
    for module, sign in TEXT_READERS.items():
        if re.search(sign, start):
            return module
    cause = "unknown format" if start.strip() else "the file is empty"
    raise DocgramError(f"{cause}; docgram reads its own XML, PAGE, UW-III boxes, PDF and images")


def read_document(
    path: str | Path, pages: Container[int] | None = None, password: str | None = None
) -> Document:
    return read_source(Source(str(path), read_bytes(path), pages, password))


def read_source(source: Source) -> Document:
    try:
        read: Callable[[Source], Document] = import_module(f"{__name__}.{reader_for(source.data)}").read
        document = read(source)
    except DocgramError as error:
        raise error.inside(source.name) from error
    if source.pages is not None:
        document.pages = [page for page in document.pages if page.number in source.pages]
        if not document.pages:
            raise DocgramError("it has none of the pages that --pages names", source.name)
    return document


def write_document(document: Document, format: str) -> bytes:
    write: Callable[[Document], bytes] = import_module(f"{__name__}.{WRITERS[format][0]}").write
    return write(document)
