"""A document's tables as CSV. A spanning cell's text stands in its first row and column."""

import csv
import io
import re
from collections.abc import Sequence

from docgram.model.blocks import LogicalDocument, Span, Table

OPENS_FORMULA = ("=", "+", "-", "@")
NUMBER = re.compile(r"[-+][$€£]?(\d+([., ]\d+)*|[.,]\d+)([eE][-+]?\d+)? ?%?")


def write_blocks(document: LogicalDocument) -> bytes:
    """In one file, an empty line parts the tables."""
    return b"\r\n".join(each_table(document))


def each_table(document: LogicalDocument) -> list[bytes]:
    files = []
    for table in (block for block in document.blocks if isinstance(block, Table)):
        csv.writer(stream := io.StringIO()).writerows(map(_field, row) for row in table.grid())
        files.append(stream.getvalue().encode(errors="replace"))
    return files


def _field(spans: Sequence[Span]) -> str:
    """An apostrophe keeps a spreadsheet from running the text. A raised mark must not join its number."""
    text = "".join(map(_text, spans)).strip()
    return "'" + text if text.startswith(OPENS_FORMULA) and not NUMBER.fullmatch(text) else text


def _text(span: Span) -> str:
    if span.style == "formula":
        return f"${span.latex}$"
    return {"raised": "^{}", "note": "[{}]"}.get(span.style, "{}").format(span.text)
