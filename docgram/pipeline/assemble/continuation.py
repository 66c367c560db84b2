"""What belongs to a table from outside its cells: its caption, its notes, and its part on the next page."""

from collections.abc import Sequence
from dataclasses import replace

from docgram.model.blocks import Block, Caption, Heading, Note, Paragraph, Table, TextBlock, plain
from docgram.patterns import lazy_pattern
from docgram.pipeline.assemble.drafts import least

CAPTION = lazy_pattern(
    r"(?i)(tab(le|elle|leau|la|ella|el|\.)|exhibit) ?[A-Z]{0,4}[-.]?[\dIVX][\w.-]*"
    r"([.:—–]| ?[-–—:]| (?-i:[^a-z])|$)"
)
NOTE = lazy_pattern(r"(?i)(sources?|notes?|quellen?|anmerkung(en)?|fuente|abbreviations?) ?[:.]|[*†‡]")
CONTINUED = lazy_pattern(r"(?i)\b(continued|cont\.|cont['’]d|fortsetzung|\(suite\))")
NEAR = 2.5  # in heights of the table's lowest cell


def with_table_texts(blocks: Sequence[Block]) -> list[Block]:
    """A text next to a table that opens as a caption becomes one. Those below that open as notes join it."""
    kept: list[Block] = []
    for at, block in enumerate(blocks):
        above, below = kept[-1] if kept else None, blocks[at + 1] if at + 1 < len(blocks) else None
        is_by_table = isinstance(above, Table) or isinstance(below, Table)
        if is_by_table and isinstance(block, Paragraph | Heading | Caption | Note):
            text = plain(block.spans)
            is_note = NOTE.match(text) or block.spans[0].style == "raised"
            is_numbered = isinstance(block, Note) and block.number
            if is_note and not is_numbered and isinstance(above, Table) and _is_near(above, block):
                above.notes.append(Paragraph(block.spans, places=block.places, confidence=block.confidence))
                continue
            if CAPTION.match(text) and any(
                isinstance(own, Table) and _is_near(own, block) for own in (above, below)
            ):
                block = Caption(block.spans, places=block.places, confidence=block.confidence)
        kept.append(block)
    return kept


def _is_near(table: Table, text: TextBlock) -> bool:
    (page, one), (other_page, two) = (table.notes[-1] if table.notes else table).places[-1], text.places[0]
    height = min(cell.places[0].rect[3] - cell.places[0].rect[1] for cell in table.cells)
    is_in_line = page == other_page and one[0] < two[2] + 9 * height and two[0] < one[2]
    return is_in_line and max(one[1] - two[3], two[1] - one[3]) < NEAR * height


def join_tables(blocks: Sequence[Block]) -> list[Block]:
    """A table with only footnotes between its parts becomes one. A repeated header is dropped."""
    kept: list[Block] = []
    last: Table | None = None
    for block in blocks:
        if isinstance(block, Table) and last and (repeated := _repeated_rows(last, block)) is not None:
            shift = last.size()[0] - repeated
            last.cells += [replace(c, row=c.row + shift) for c in block.cells if c.row >= repeated]
            last.places, last.notes = last.places + block.places, last.notes + block.notes
            last.confidence = least(last.confidence, block.confidence)
            if block.caption and not block.caption.is_above:
                last.caption = last.caption or block.caption
            continue
        last = block if isinstance(block, Table) else last if isinstance(block, Note) else None
        kept.append(block)
    return kept


def _repeated_rows(one: Table, two: Table) -> int | None:
    """How many of the first table's rows the second begins with. None, if it is another table."""
    if two.places[0].page != one.places[-1].page + 1 or one.size()[1] != two.size()[1]:
        return None
    says_so = bool(two.caption and CONTINUED.search(plain(two.caption.spans)))
    is_closed = one.notes or (one.caption and not one.caption.is_above)
    if not says_so and (is_closed or (two.caption and (two.caption.is_above or one.caption))):
        return None
    header, rows = (
        [list(map(plain, row)) for row in own.grid(max(one.header_rows, 1))] for own in (one, two)
    )
    if header == rows and not any(c.row < len(rows) < c.row + c.row_span for c in two.cells):
        return len(rows)
    return 0 if says_so or (not two.header_rows and _are_in_line(one, two)) else None


def _are_in_line(one: Table, two: Table) -> bool:
    """Whether each column lies where it did. Left and right pages may have different margins."""
    extents = []
    for table in one, two:
        page, frame = table.places[-1]
        own: dict[int, tuple[float, float]] = {}
        for cell in table.cells:
            if cell.column_span == 1 and cell.places[0].page == page:
                left, right = cell.places[0].rect[0] - frame[0], cell.places[0].rect[2] - frame[0]
                known = own.get(cell.column, (left, right))
                own[cell.column] = min(known[0], left), max(known[1], right)
        extents.append(own)
    return all(a[0] < b[1] and b[0] < a[1] for at, a in extents[0].items() if (b := extents[1].get(at)))
