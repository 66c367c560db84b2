"""The way from a page to words, and from their cells back to the page's lines."""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from docgram.arrays import Ints
from docgram.model.page import Box, Page
from docgram.model.tables import PlacedCell, table_node
from docgram.model.tree import Node
from docgram.records import record
from docgram.tasks import ParseOptions
from docgram.tasks.table.structure import Structure
from docgram.tasks.table.words import Words
from docgram_ext.tasks.table_spans import cells_of_words


@record(frozen=True, slots=True)
class View:
    """The words that run in one direction, turned so that they run rightward."""

    words: Words
    numbers: Ints  # of each among all words of the page


@record(frozen=True, slots=True)
class ParsedTable:
    view: View
    members: Ints  # in the view
    structure: Structure
    chance: float


class WordSource(Protocol):
    views: list[View]

    def nodes(self, tables: Sequence[ParsedTable]) -> list[Node]:
        """Cuts the page's lines where their words part for different cells."""


def source_of(page: Page, options: ParseOptions, format: str) -> WordSource:
    if hasattr(page.origin, "glyphs"):  # PDFium takes long to import
        from docgram.tasks.table.pdf_words import PdfWords

        return PdfWords(page, options.direction)
    from docgram.tasks.table.box_words import BoxWords

    return BoxWords(page, options.direction, format, options.keep_lines)


def table_nodes(
    tables: Sequence[ParsedTable], count: int, cut: Callable[[Ints], Sequence[Box]]
) -> list[Node]:
    """`cut` takes a number for the cell of each of the `count` words, or -1, and gives the line of each."""
    owners, grids, total = np.full(count, -1), [], 0
    for table in tables:
        rects, words = table.view.words.rects[table.members], table.view.numbers[table.members]
        numbers, cells = cells_of_words(table.structure.cells, table.structure.chances, rects)
        owners[words] = total + numbers
        grids.append((words.tolist(), cells))
        total += len(cells)
    lines, nodes = cut(owners), []
    for table, (numbered, cells) in zip(tables, grids, strict=True):
        placed = [
            PlacedCell(
                row,
                column,
                row_end - row,
                column_end - column,
                [*{lines[numbered[at]]: None for at in own}],
                chance,
            )
            for (column, row, column_end, row_end), chance, own in cells
        ]
        chance = sum([own for _, own, _ in cells]) / len(cells)
        nodes.append(table_node(placed, table.structure.header_rows, table.chance * chance))
    return nodes
