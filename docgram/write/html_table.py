"""A table as HTML, for Markdown: only so can a cell span. Markdown is not read inside it."""

from collections.abc import Sequence
from html import escape

from docgram.model.blocks import Cell, Span, Table

TAGS = {"bold": "b", "italic": "i", "bold-italic": "b i", "code": "code", "raised": "sup", "lowered": "sub"}


def html_table(table: Table) -> str:
    rows = [
        "<tr>"
        + "".join(_cell(c, "th" if at < table.header_rows else "td") for c in row if c.row == at)
        + "</tr>"
        for at, row in enumerate(table.tiling())
    ]
    return "\n".join(["<table>", *rows, "</table>"])


def _cell(cell: Cell, tag: str) -> str:
    fields = f' rowspan="{cell.row_span}"' if cell.row_span > 1 else ""
    fields += f' colspan="{cell.column_span}"' if cell.column_span > 1 else ""
    return f"<{tag}{fields}>{_inline(cell.spans)}</{tag}>"


def _inline(spans: Sequence[Span]) -> str:
    parts = []
    for text, style, latex, link in spans:
        text = escape(
            f"${latex}$" if style == "formula" else f"[^{text}]" if style == "note" else text, False
        )
        text = text if style == "formula" else text.replace("$", "&#36;")
        for tag in TAGS.get(style, "").split():
            text = f"<{tag}>{text}</{tag}>"
        parts.append(f'<a href="{escape(link)}">{text}</a>' if link else text)
    return "".join(parts)
