"""Rows of cells from text, and numbers from cells, as spreadsheets and people write them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from docgram.errors import DocgramError
from docgram.files import decode
from docgram.limits import MAX_COORDINATE, MAX_ITEMS

DELIMITERS = "\t;,|"
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")  # a thousand and more, or a fraction?
_BLANKS = re.compile("[ '’\u00a0\u202f\u2009]")


class Row(NamedTuple):
    line: int
    cells: list[str]  # as written: a cell of one space may be a box's text


def text_within_limit(data: bytes) -> str:
    if max(data.count(b"\n"), data.count(b"\r"), data.count(b",") // 10) > MAX_ITEMS:
        raise DocgramError(f"it has more than the limit of {MAX_ITEMS:,} rows; split it")
    return decode(data)


def read_rows(text: str, delimiter: str | None = None) -> list[Row]:
    """The rows that are not empty. Excel's `sep=;` line is obeyed."""
    if stated := re.match(r'"?sep=([^\n"])"?[^\w\n]*(?=\n)', text, re.IGNORECASE):
        delimiter, text = stated[1], text[stated.end() :]
    delimiter = delimiter or max(DELIMITERS, key=lambda candidate: _regularity(text[:20_000], candidate))
    if delimiter == "\t" and not _has_quoting(text):
        return [Row(n, row.split("\t")) for n, row in enumerate(text.split("\n"), 1) if row.strip()]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    rows, line = [], 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_regularity(cell, delimiter, len(cells) - 1) for cell in cells):
                raise csv.Error(
                    'a quote is not closed, and takes in the rows below; write a quote in text as ""'
                )
            if any(cell.strip() for cell in cells):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise DocgramError(f"cannot read this row: {error}", line=line) from None
    return rows


def _regularity(text: str, delimiter: str, least: int = 1) -> int:
    """How many lines hold the delimiter equally often, outside quotes."""
    counts = Counter(line.count(delimiter) for line in re.sub(r'"[^"\n]*"', "", text).split("\n"))
    return max((lines for count, lines in counts.items() if count >= max(least, 1)), default=0)


def _has_quoting(text: str) -> bool:
    """Programs that write tabs seldom quote, so a quote is text unless all of them look like quoting."""
    cells = re.split("[\t\n]", text) if '"' in text else []
    quoted = [cell for cell in cells if '"' in cell]
    if not quoted or not all(map(_QUOTED.fullmatch, quoted)):
        return False
    only_commas = all(("," in cell) == ('"' in cell) for cell in cells)
    return (
        only_commas
        or any('""' in cell[1:-1] for cell in quoted)
        or len(quoted) >= text.strip().count("\n") > 0
    )


def column_name(cell: str) -> str:
    return re.sub(r"[\W_]+", "", cell.casefold())


class Numbers:
    """Reads the numbers of one table. Those that leave no doubt tell which decimal mark it uses."""

    def __init__(self, cells: Iterable[str]) -> None:
        marks, has_whole, doubtful = set(), False, set()
        for cell in map(str.strip, set(cells)):
            if match := _GROUPED.fullmatch(cell):
                doubtful.add(match[1])
            elif signs := re.findall("[.,]", cell):
                marks.add({",": ".", ".": ","}[signs[-1]] if signs.count(signs[-1]) > 1 else signs[-1])
            else:
                has_whole = has_whole or bool(cell)
        self.marks = marks or (set() if has_whole else doubtful)

    def __call__(self, cell: str, column: str, line: int | None) -> float:
        text = _BLANKS.sub("", cell.strip()).replace("\u2212", "-")
        if match := _GROUPED.fullmatch(text):
            if len(self.marks) != 1:
                cause = f"{column} {cell!r} may be a fraction or a thousand and more"
                raise DocgramError(f"{cause}; save the numbers without a thousands separator", line=line)
            text = text if match[1] in self.marks else text.replace(match[1], "")
        elif signs := re.findall("[.,]", text):
            text = re.sub(r"[.,](?=\d{3}[.,])" + r"|[.,](?=\d{3}$)" * (signs.count(signs[-1]) > 1), "", text)
        try:
            if abs(value := float(text.replace(",", "."))) <= MAX_COORDINATE and "_" not in text:
                return value
        except ValueError:
            pass
        raise DocgramError(
            f"{column} should be a number up to {MAX_COORDINATE:,.0f}, not {cell[:30]!r}", line=line
        )
