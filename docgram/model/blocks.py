"""The logical document: what the pages say, in reading order, whatever columns and pages they say it in.

A block refers to no page and no box, so that pages can be let go as soon as their blocks are made.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import field
from typing import Literal, NamedTuple

from docgram.model.page import Rect
from docgram.records import record

Style = Literal["", "bold", "italic", "bold-italic", "code", "raised", "lowered", "formula", "note", "page"]


class Span(NamedTuple):
    """A stretch of text in one style. With the style `note`, the text is the number of a `Note`.

    One of the style `page` has no text: it marks where a page begins, whose number is its `latex`.
    """

    text: str
    style: Style = ""
    latex: str = ""  # of a formula
    link: str = ""  # the address that the text leads to


class Place(NamedTuple):
    page: int
    rect: Rect


@record(slots=True, kw_only=True)
class Block:
    places: list[Place] = field(default_factory=list)  # several where it runs on
    confidence: float | None = None  # of its least certain region; None for what no model parsed


@record(slots=True)
class TextBlock(Block):
    spans: list[Span]


@record(slots=True)
class Paragraph(TextBlock):
    pass


@record(slots=True)
class Reference(Paragraph):
    """An entry of a bibliography."""


@record(slots=True)
class ContentsEntry(TextBlock):
    """A row of a table of contents."""


@record(slots=True)
class Title(TextBlock):
    pass


@record(slots=True)
class Heading(TextBlock):
    level: int = 1  # from 1, not counting the title


@record(slots=True)
class Caption(TextBlock):
    """It stands among the blocks only if no table or figure was found for it."""

    is_above: bool = False  # its table or figure


@record(slots=True)
class Note(TextBlock):
    number: str = ""  # counted through the document; none where its mark was not found in the text
    in_margin: bool = False


@record(slots=True)
class Formula(TextBlock):
    """A displayed one. Where it was not read, it has only its characters."""

    latex: str = ""
    number: str = ""  # without brackets


@record(slots=True)
class Authors(Block):
    lines: list[list[Span]]


@record(slots=True)
class Code(Block):
    lines: list[str]  # with their indentation


@record(slots=True)
class Quote(Block):
    blocks: list[Block]


@record(slots=True)
class Item(TextBlock):
    label: str = ""  # as printed, such as `2.` or `(a)`; none for a bullet
    blocks: list[Block] = field(default_factory=list)  # after its text, and indented with it


@record(slots=True)
class List(Block):
    items: list[Item]


@record(slots=True)
class Cell(TextBlock):
    row: int
    column: int
    row_span: int = 1
    column_span: int = 1


@record(slots=True)
class Table(Block):
    cells: list[Cell]  # an empty one may be left out
    header_rows: int = 1
    caption: Caption | None = None
    notes: list[Paragraph] = field(default_factory=list)  # below it

    def size(self) -> tuple[int, int]:
        """Its rows and its columns."""
        height = max([cell.row + cell.row_span for cell in self.cells], default=0)
        return height, max([cell.column + cell.column_span for cell in self.cells], default=0)

    def tiling(self) -> list[list[Cell]]:
        """For each row: the cells that it passes through, with empty ones in the gaps."""
        height, width = self.size()
        taken: list[list[Cell | None]] = [[None] * width for _ in range(height)]
        for cell in self.cells:
            for own in taken[cell.row : cell.row + cell.row_span]:
                own[cell.column : cell.column + cell.column_span] = [cell] * cell.column_span
        return [
            [cell or Cell([], row, at) for at, cell in enumerate(own) if not cell or cell.column == at]
            for row, own in enumerate(taken)
        ]

    def grid(self, rows: int | None = None) -> list[list[list[Span]]]:
        """The text of each row and column. That of a spanning cell stands at its top left."""
        height, width = self.size()
        texts = {(cell.row, cell.column): cell.spans for cell in self.cells}
        return [[texts.get((row, column), []) for column in range(width)] for row in range(height)[:rows]]


@record(slots=True)
class Figure(Block):
    lines: list[list[Span]]  # the text in it, row by row
    caption: Caption | None = None
    image: str = ""  # the address of its picture, where that is written


@record(slots=True)
class LogicalDocument:
    blocks: Sequence[Block]
    has_title: bool = False
    is_bare_formulas: bool = False  # what a math model gives: a `Formula` for each tree, and no text
    table_form: str = "auto"  # in Markdown: pipe, html, or auto for HTML only where a cell spans
    marks_pages: bool = False  # in Markdown


def plain(spans: Iterable[Span]) -> str:
    return "".join([span.text for span in spans])


def with_captions(blocks: Iterable[Block]) -> Iterator[Block]:
    """The blocks, with each caption before or after its table or figure, as on the page, and the notes."""
    for block in blocks:
        if not isinstance(block, (Table, Figure)):
            yield block
            continue
        own: list[Block] = [block, *block.notes] if isinstance(block, Table) else [block]
        if block.caption:
            own.insert(0 if block.caption.is_above else len(own), block.caption)
        yield from own
