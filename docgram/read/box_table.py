"""Reading a table of boxes, with a header that names its columns. Tesseract's TSV is one such table."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from docgram.errors import DocgramError
from docgram.formats.words import ocr_confidence
from docgram.model.page import Box, Document, Rect
from docgram.model.source import Source
from docgram.read.box_table_pages import Entry, pages_of
from docgram.read.delimited import Numbers, Row, column_name, read_rows, text_within_limit

CORNERS = [
    ("left", "top", "right", "bottom"),
    ("x0", "y0", "x1", "y1"),
    ("x0", "top", "x1", "bottom"),
    ("x1", "y1", "x2", "y2"),
    ("xmin", "ymin", "xmax", "ymax"),
]
SIZES = [
    ("left", "top", "width", "height"),
    ("x", "y", "width", "height"),
    ("x", "y", "w", "h"),
    ("hpos", "vpos", "width", "height"),
]
# For each thing that a row may say, the names of its column.
COLUMNS = {
    "box": ("box", "bbox"),
    "text": ("text", "content", "word", "char", "character"),
    "id": ("id",),
    "page": ("page", "pagenum", "pagenumber"),
    "pagewidth": ("pagewidth",),
    "pageheight": ("pageheight",),
    "image": ("image",),
    "level": ("level", "label"),
    "block": ("region", "block", "blocknum"),
    "paragraph": ("paragraph", "par", "parnum"),
    "line": ("line", "linenum"),
    "type": ("type",),
    "confidence": ("conf", "confidence"),
}
TESSERACT_LEVELS = {"1": "page", "2": "block", "3": "block", "4": "line", "5": "word"}
MOST_TITLE_ROWS = 30
NO_COLUMNS = "name the columns left, top, right, bottom, or left, top, width, height, and perhaps text"


@dataclass(frozen=True)
class Header:
    sides: list[int]  # the places of the four coordinates; none where one column holds them all
    has_sizes: bool
    places: dict[str, int]
    names: list[str]

    @staticmethod
    def of(cells: Sequence[str]) -> "Header | None":
        names = [
            column_name(re.sub(r"[(\[].*", "", cell)) for cell in cells
        ]  # less a unit, as in `left (px)`
        # pdfplumber has both y0 and top, and counts only the latter from the top.
        schemes = [scheme for scheme in CORNERS + SIZES if set(scheme) <= set(names)]
        scheme = max(schemes, key=lambda scheme: "top" in scheme, default=())
        places = {
            key: names.index(found[0])
            for key, known in COLUMNS.items()
            if (found := [n for n in known if n in names])
        }
        if not scheme and "box" not in places:
            return None
        return Header([names.index(name) for name in scheme], scheme in SIZES, places, names)


def read(source: Source) -> Document:
    rows = read_rows(text_within_limit(source.data))
    for place, row in enumerate(rows[:MOST_TITLE_ROWS]):
        if header := Header.of(row.cells):
            return read_table(source, header, rows[place + 1 :], row.line)
    raise DocgramError(f"the table has no header that docgram knows; {NO_COLUMNS}")


def read_table(source: Source, header: Header, rows: list[Row], line: int | None = None) -> Document:
    used = {header.names[place] for place in (*header.sides, *header.places.values())}
    if twice := sorted(name for name in used if header.names.count(name) > 1):
        raise DocgramError(f"two columns are called {twice[0]!r}; keep one", line=line)
    rows = [row for row in rows if not _is_remark(row, header)]
    for row in rows:
        if any(cell.strip() for cell in row.cells[len(header.names) :]):
            cause = f"this row has {len(row.cells)} cells, and the header {len(header.names)}"
            raise DocgramError(f"{cause}; put quotes around a cell that holds the delimiter", line=row.line)
        row.cells.extend([""] * (len(header.names) - len(row.cells)))
    measured = header.sides + [
        header.places[key] for key in ("pagewidth", "pageheight") if key in header.places
    ]
    numbers = Numbers(row.cells[place] for row in rows for place in measured)
    rows = rows[:-1] if _is_total(rows, header, numbers) else rows
    entries = [_entry(row, header, numbers) for row in rows]
    if "wordnum" in header.names:
        entries = _without_blanks(_with_pages_apart(entries))
    return Document(source.name, pages_of(entries, source.name), "table")


def _with_pages_apart(entries: list[Entry]) -> list[Entry]:
    """Each of Tesseract's files counts its pages from 1, so those of joined files count on."""
    seen, shift = set[int](), 0
    for entry in entries:
        if entry.box.label == "page" and entry.page + shift in seen:
            shift = max(seen) + 1 - entry.page
        entry.page += shift
        if entry.box.label == "page":
            seen.add(entry.page)
    return entries


def _without_blanks(entries: list[Entry]) -> list[Entry]:
    """Tesseract gives a rule or a picture as a line with one blank word."""
    filled = {(entry.page, entry.region, entry.line) for entry in entries if entry.box.text.strip()}
    blank = {
        (entry.page, entry.region, entry.line) for entry in entries if entry.box.label == "word"
    } - filled
    return [entry for entry in entries if not filled or (entry.page, entry.region, entry.line) not in blank]


def _is_total(rows: list[Row], header: Header, numbers: Numbers) -> bool:
    """Whether the last row holds a spreadsheet's sums of the others."""
    if len(rows) < 3 or not any(column_name(cell) in ("total", "sum") for cell in rows[-1].cells):
        return False
    columns = [
        [numbers(row.cells[place], header.names[place], row.line) for row in rows]
        for place in header.sides[1:]
    ]
    return bool(columns) and all(abs(sum(column[:-1]) - column[-1]) < 1 for column in columns)


def _is_remark(row: Row, header: Header) -> bool:
    """A comment, or the header again where files were joined."""
    filled = [cell for cell in row.cells if cell.strip()]
    if row.cells[0].lstrip().startswith("#") and len(filled) < 4:
        return True
    return column_name(row.cells[0]) == header.names[0] and Header.of(row.cells) == header


def _rect(row: Row, header: Header, numbers: Numbers) -> Rect:
    values: Iterable[float]
    if header.sides:
        values = [numbers(row.cells[place], header.names[place], row.line) for place in header.sides]
    elif len(cells := re.split(r"[\s,;]+", row.cells[header.places["box"]].strip(" []()"))) == 4:
        values = [Numbers(["0.5"])(cell, "box", row.line) for cell in cells]
    else:
        raise DocgramError("a box should be four numbers: left, top, right, bottom", line=row.line)
    left, top, right, bottom = values
    right, bottom = (left + right, top + bottom) if header.has_sizes else (right, bottom)
    if right < left or bottom < top:
        cause = (
            "this box ends before it begins; count from the top left corner, and name sizes width and height"
        )
        raise DocgramError(cause, line=row.line)
    return left, top, right, bottom


def _whole(cell: str) -> str:
    """A spreadsheet may have turned 3 into 3.0."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", cell.strip())


def _entry(row: Row, header: Header, numbers: Numbers) -> Entry:
    said = dict.fromkeys(COLUMNS, "") | {key: row.cells[place] for key, place in header.places.items()}
    is_tesseract = "wordnum" in header.names
    page, level = _whole(said["page"]) or "1", _whole(said["level"])
    if not (page.isascii() and page.isdigit() and len(page) < 9):
        raise DocgramError(f"page should be a whole number, not {said['page'][:30]!r}", line=row.line)
    if is_tesseract and level not in TESSERACT_LEVELS:
        raise DocgramError(f"level should be from 1 to 5, not {level[:30]!r}", line=row.line)
    box = Box(_whole(said["id"]), _rect(row, header, numbers), said["text"].strip() or said["text"][:1])
    box.label = TESSERACT_LEVELS[level] if is_tesseract else level
    box.attributes = ocr_confidence(said["confidence"], 100 if is_tesseract else 1)
    width, height = (
        numbers(said[key], key, row.line) if said[key].strip() else 0 for key in ("pagewidth", "pageheight")
    )
    region = "/".join(filter(None, map(_whole, (said["block"], said["paragraph"]))))
    return Entry(
        box,
        row.line,
        int(page),
        (width, height),
        said["image"].strip(),
        region,
        _whole(said["line"]),
        said["type"].strip(),
    )
