"""Writing: a module for each output format, with `write(document) -> bytes`, imported on first use."""

from collections.abc import Callable
from importlib import import_module

from docgram.model.page import Document

# Name for -f: module, suffix.
WRITERS = {
    "xml": ("formats.native", ".xml"),
    "page": ("formats.page.writer", ".xml"),
    "alto": ("formats.alto.writer", ".xml"),
    "hocr": ("formats.hocr.writer", ".hocr"),
    "json": ("write.json_pages", ".json"),
    "text": ("write.text", ".txt"),
    "markdown": ("write.markdown", ".md"),
    "latex": ("write.latex", ".tex"),
    "mathml": ("write.mathml", ".mml"),
    "html": ("write.viewer.html", ".html"),
    "svg": ("write.svg", ".svg"),
}
ONE_PAGE_FORMATS = ("page",)
PICTURE_FORMATS = ("write.svg", "html")  # these show the scan


def write_document(document: Document, format: str) -> bytes:
    write: Callable[[Document], bytes] = import_module(f"docgram.{WRITERS[format][0]}").write
    return write(document)
