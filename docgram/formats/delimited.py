"""Rows of cells from text, as spreadsheets and people write them."""

import csv
import io
import re
from collections import Counter
from typing import NamedTuple

from docgram.errors import DocgramError

DELIMITERS = "\t;,|"


class Row(NamedTuple):
    line: int
    cells: list[str]  # as written: a cell of one space may be a box's text


def read_rows(text: str, delimiter: str | None = None) -> list[Row]:
    """The rows that are not empty. Excel's `sep=;` line is obeyed."""
    if stated := re.match(r'"?sep=([^\n"])"?[^\w\n]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = stated[1], text[stated.end() :]
    delimiter = delimiter or max(DELIMITERS, key=lambda candidate: _regularity(text[:20_000], candidate))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    rows, line = [], 1
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                rows.append(Row(line, cells))
            if reader.line_num > line and delimiter == "\t":
                raise csv.Error("a quote is not closed on its line")
            line = reader.line_num + 1
    except csv.Error as error:
        if delimiter != "\t":
            raise DocgramError(f"cannot read this row: {error}", line=line) from None
        # Programs that write tabs seldom quote, so a quote there is text.
        return [Row(n, row.split("\t")) for n, row in enumerate(text.split("\n"), 1) if row.strip()]
    return rows


def _regularity(text: str, delimiter: str) -> int:
    """How many lines hold the delimiter equally often, outside quotes."""
    counts = Counter(line.count(delimiter) for line in re.sub(r'"[^"\n]*"', "", text).split("\n"))
    return max((lines for count, lines in counts.items() if count), default=0)


def column_name(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.casefold())
