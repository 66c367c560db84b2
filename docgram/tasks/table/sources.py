"""The way from a page to words, and from their cells back to the page's lines."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.page import Box, Page
from docgram.model.tables import PlacedCell, table_node
from docgram.model.tree import Node
from docgram.tasks import ParseOptions
from docgram.tasks.table.features import Y, centres, group_means
from docgram.tasks.table.structure import Structure
from docgram.tasks.table.words import Words

SAME_LINE = 0.45  # in heights of the text


@dataclass(frozen=True, slots=True)
class View:
    """The words that run in one direction, turned so that they run rightward."""

    words: Words
    numbers: Ints  # of each among all words of the page


@dataclass(frozen=True, slots=True)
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
        keys = table.structure.cells @ (table.structure.cells.max() + 1) ** np.arange(3, -1, -1)
        _, firsts, cells = np.unique(keys, return_index=True, return_inverse=True)
        places = table.structure.cells[firsts]
        owners[table.view.numbers[table.members]] = total + cells.ravel()
        grids.append((places, cells.ravel()))
        total += len(places)
    lines, nodes = cut(owners), []
    for table, (places, cells) in zip(tables, grids, strict=True):
        order = _in_reading_order(table.view.words.rects[table.members], cells)
        boxes: list[dict[Box, None]] = [{} for _ in places]
        for cell, word in zip(
            cells[order].tolist(), table.view.numbers[table.members[order]].tolist(), strict=True
        ):
            boxes[cell][lines[word]] = None
        chances = group_means(cells, table.structure.chances)
        placed = [
            PlacedCell(row, column, row_end - row, column_end - column, list(own), chance)
            for (column, row, column_end, row_end), own, chance in zip(
                places.tolist(), boxes, chances.tolist(), strict=True
            )
        ]
        nodes.append(table_node(placed, table.structure.header_rows, table.chance * float(chances.mean())))
    return nodes


def _in_reading_order(rects: Floats, cells: Ints) -> Ints:
    levels = centres(rects, Y)
    order = np.lexsort((levels, cells))
    begins = (np.diff(levels[order]) > SAME_LINE * (rects[:, 3] - rects[:, 1])[order[1:]]) | (
        np.diff(cells[order]) > 0
    )
    return order[np.lexsort((rects[order, 0], np.append(0, np.cumsum(begins))))]
