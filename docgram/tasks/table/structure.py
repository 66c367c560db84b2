"""Parses one table: words into lines, then columns, rows, spans and the header."""

from itertools import accumulate

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.records import record
from docgram.tasks.table.features import X, Y, group_means
from docgram.tasks.table.levelling import levelled, sheared
from docgram.tasks.table.links import join_words, link_lines
from docgram.tasks.table.questions import COLUMN, HEADER, ROW, Question, Steps
from docgram.tasks.table.separators import find_bands
from docgram.tasks.table.spans import find_spans
from docgram.tasks.table.words import Words
from docgram_ext.tasks.table_spans import Grid

MOST_HEADER_ROWS = 6


@record(frozen=True, slots=True)
class Structure:
    cells: Ints  # for each word: its cell's column, row, and the ends of both
    chances: Floats  # for each word: that its cell is right
    header_rows: int
    is_ruled: bool = False  # between nearly all of its rows
    is_on_ruled_paper: bool = False  # where text, with or without bullets, only looks like rows

    @property
    def is_table(self) -> bool:
        """It takes several rows. A single column is only lines of text, unless rules part them."""
        columns, rows = self.cells[:, [COLUMN, ROW]].max(axis=0) + 1
        if self.is_on_ruled_paper and columns <= 2:
            return False
        return bool(rows > 1 if columns > 1 else rows > 2 and self.is_ruled)


def parse_table(words: Words, truth: Ints | None = None) -> Steps[Structure]:
    """In training, each step goes on from the right result of the one before, but from its real odds."""
    if not words.is_straight:
        words = sheared(sheared(words, Y), X)
    owners = yield from join_words(words, truth)
    lines, first = words.merged(owners)
    truth = None if truth is None else truth[first]
    beside, along, features = yield from link_lines(lines, X, truth)
    columns = yield from find_bands(lines, X, beside, along, features, truth)
    if not lines.is_straight:
        lines = levelled(lines, columns.of_lines)
    below, along, features = yield from link_lines(lines, Y, truth, columns.of_lines)
    rows = yield from find_bands(lines, Y, below, along, features, truth)

    grid, true_cells = Grid(lines.arrays, columns, rows), None
    if truth is not None and columns.of_truth is not None and rows.of_truth is not None:
        true_cells = np.column_stack(
            [own[truth[:, side]] for side, own in enumerate([columns.of_truth, rows.of_truth] * 2)]
        )
    for axis, links in (X, beside), (Y, below):
        yield from find_spans(grid, axis, links, true_cells)
    cells, sure = grid.result()
    chances = np.minimum(columns.chances[columns.of_lines] * rows.chances[rows.of_lines] * sure, 1)

    asked = min(len(rows.chances), MOST_HEADER_ROWS)
    is_header = None
    if truth is not None and (truth[:, HEADER] >= 0).all():
        is_header = group_means(rows.of_lines, truth[:, HEADER], asked)[:asked] > 0.5
    odds = yield Question("header", grid.first_rows(asked), is_header)
    # The tiny term decides where the truth marked no headers: the first row is one.
    gains = [0, *accumulate(own + 1e-3 * (0.5 - at) for at, own in enumerate(odds.tolist()))]
    header_rows = gains.index(max(gains))
    return Structure(cells[owners], chances[owners], header_rows, grid.is_ruled(), grid.lies_on_ruled_paper())
