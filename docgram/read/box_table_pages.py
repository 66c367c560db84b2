"""From the rows of a table, which may be lines, words or characters, to pages of lines."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass

from docgram.errors import DocgramError, log
from docgram.formats.grouping import group_words, words_of_characters
from docgram.formats.ids import Ids
from docgram.formats.nesting import DEFAULT_TYPE
from docgram.formats.words import line_of
from docgram.model.page import Box, Page, hull
from docgram.model.tree import Node, Tree

LEVELS = {"line": "Line", "word": "Word", "char": "Glyph", "character": "Glyph", "glyph": "Glyph"}
WIDEST_WORD = 7  # times its height
NOMINAL_SIZE = 1000  # of a page whose coordinates are shares of it


@dataclass(slots=True)
class Entry:
    """A row. Its box's label is the row's level, as the table spells it."""

    box: Box
    row: int
    page: int
    size: tuple[float, float]
    image: str
    region: str
    line: str
    type: str


def pages_of(entries: list[Entry], file: str) -> list[Page]:
    _settle_levels(entries)
    if entries and max(max(entry.box.rect) for entry in entries) <= 1.5:
        log.warning("%s: its coordinates are taken as shares of the page's width and height", file)
        for entry in entries:
            entry.size = width, height = entry.size[0] or NOMINAL_SIZE, entry.size[1] or NOMINAL_SIZE
            left, top, right, bottom = entry.box.rect
            entry.box.rect = left * width, top * height, right * width, bottom * height
    pages = _grouped(entries, lambda entry: entry.page)
    shift = int(any(entry.page == 0 for entry in entries))  # pages count from 1
    return sorted((_page(own[0].page + shift, own) for own in pages), key=lambda page: page.number) or [
        Page(1, 0, 0)
    ]


def _grouped(entries: Iterable[Entry], key: Callable[[Entry], Hashable]) -> list[list[Entry]]:
    groups: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(key(entry), []).append(entry)
    return list(groups.values())


def _settle_levels(entries: list[Entry]) -> None:
    """Where the table does not say, its texts and the shape of its boxes tell what the rows are."""
    boxes = [entry.box for entry in entries if not entry.box.label]
    texts = [box.text.strip() for box in boxes if box.text.strip()]
    narrow = sum(box.rect[2] - box.rect[0] < WIDEST_WORD * (box.rect[3] - box.rect[1]) for box in boxes)
    if sum(" " in text for text in texts) > 0.1 * len(texts) or narrow < 0.8 * len(boxes):
        guess = "Line"
    else:
        guess = "Glyph" if sum(len(text) == 1 for text in texts) > 0.9 * len(texts) else "Word"
    for entry in entries:
        entry.box.label = LEVELS.get(entry.box.label.lower(), entry.box.label) or guess


def _page(number: int, entries: list[Entry]) -> Page:
    page = Page(number, *max(entry.size for entry in entries), image=max(entry.image for entry in entries))
    ids = Ids()
    for entry in entries:
        if entry.box.label == "page":
            page.width, page.height = entry.box.rect[2:]
        if entry.box.id and ids.unique(entry.box.id) != entry.box.id:
            raise DocgramError(f"the id {entry.box.id!r} stands twice on page {number}", line=entry.row)
    entries = [entry for entry in entries if entry.box.label not in ("page", "block")]
    regions: list[Node | Box] = []
    for region in _grouped(entries, lambda entry: entry.region):
        lines = _lines(region, f"p{number}l", len(page.boxes), ids)
        page.boxes += lines
        kind = next(filter(None, (entry.type for entry in region)), DEFAULT_TYPE)
        regions.append(Node("Par", [*lines], kind))
    page.trees = [Tree(Node("Page", regions))] if any(entry.region for entry in entries) else []
    return page


def _lines(entries: list[Entry], prefix: str, count: int, ids: Ids) -> list[Box]:
    """Rows that name the same line make it up. Other words and characters are grouped by their places."""
    groups: list[list[Box]] = []
    loose = []
    for own in _grouped(entries, lambda entry: entry.line or id(entry)):
        boxes = [entry.box for entry in own]
        if own[0].line or boxes[0].label not in ("Word", "Glyph"):
            groups.append(boxes)
        else:
            loose += boxes
    lines: list[Box] = []
    for boxes in groups + group_words(loose):
        pieces = [box for box in boxes if box.label in ("Word", "Glyph")]
        wholes = [box for box in boxes if box.label not in ("Word", "Glyph")]
        for box in wholes or [Box("", hull(piece.rect for piece in pieces))]:
            box.id, box.text = box.id or ids.unique(f"{prefix}{count + len(lines) + 1}"), box.text.strip()
            lines.append(box)
        _put_into(lines[-1], pieces, ids)
    return lines


def _put_into(line: Box, pieces: list[Box], ids: Ids) -> None:
    for place, piece in enumerate(pieces, 1):
        piece.id = piece.id or ids.unique(f"{line.id}_{'c' * (piece.label == 'Glyph')}{place}")
    if pieces and all(piece.label == "Glyph" for piece in pieces):
        pieces = words_of_characters(pieces, line.id)
    line.parts = [piece for piece in pieces if not piece.text.isspace()]
    line.text = line.text or line_of("", line.parts).text
