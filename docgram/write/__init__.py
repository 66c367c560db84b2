"""Writing: a module for each output format, imported on first use.

It has `write(document)` for pages and trees, or `write_blocks(logical_document)` for running text.
"""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from docgram.model.page import Document

if TYPE_CHECKING:
    from docgram.model.blocks import LogicalDocument

# Name for -f: module, suffix.
WRITERS = {
    "xml": ("formats.native", ".xml"),
    "page": ("formats.page.writer", ".xml"),
    "alto": ("formats.alto.writer", ".xml"),
    "hocr": ("formats.hocr.writer", ".hocr"),
    "json": ("write.json_pages", ".json"),
    "text": ("write.text", ".txt"),
    "markdown": ("write.markdown", ".md"),
    "blocks": ("write.block_lines", ".jsonl"),
    "latex": ("write.latex", ".tex"),
    "csv": ("write.csv_tables", ".csv"),
    "mathml": ("write.mathml", ".mml"),
    "html": ("write.viewer.html", ".html"),
    "svg": ("write.svg", ".svg"),
}
BLOCK_FORMATS = ("markdown", "blocks", "latex", "csv")  # and "text", for a PDF
TABLE_FORMS = ("auto", "pipe", "html")  # in Markdown
ONE_PAGE_FORMATS = ("page",)
PICTURE_FORMATS = ("svg", "html")  # these show the scan


def write_document(document: Document, format: str) -> bytes:
    write: Callable[[Document], bytes] = import_module(f"docgram.{WRITERS[format][0]}").write
    return write(document)


def write_blocks(document: "LogicalDocument", format: str) -> bytes:
    write: Callable[[LogicalDocument], bytes] = import_module(f"docgram.{WRITERS[format][0]}").write_blocks
    return write(document)
