"""Blocks that keep their rows: tables, the text in figures, and code."""

import re
from bisect import bisect
from collections.abc import Mapping, Sequence
from itertools import pairwise

from docgram.model.blocks import Cell, Code, Figure, Place, Span, Table
from docgram.model.page import Box, hull
from docgram.model.rows import in_rows
from docgram.model.tables import cells_of, header_rows_of
from docgram.model.tree import Node
from docgram.pipeline.assemble.spans import Vocabulary

Lines = Mapping[Box, list[Span]]


LEADER = re.compile(r"( ?[.·…․]){4,} ?$| ?[-_=–—─═]{6,}$")
CONTENTS_LEADER = re.compile(r"(?: ?[.·…․_]){3,}")
CellLines = list[list[list[Span]]]  # for each cell of a table: its lines, not yet joined


def parsed_table(node: Node, lines: Lines, page: int) -> tuple[Table, CellLines]:
    table, texts = Table([], header_rows_of(node)), []
    for own in (cell for cell in cells_of(node) if cell.boxes):
        place = Place(page, hull(box.rect for box in own.boxes))
        spans = own.row_span, own.column_span
        table.cells.append(Cell([], own.row, own.column, *spans, places=[place], confidence=own.confidence))
        texts.append([_without_leader(lines.get(box, [])) for box in own.boxes])
    return table, texts


def _without_leader(line: list[Span]) -> list[Span]:
    if not line or line[-1].style == "formula" or not (leader := LEADER.search(line[-1].text[-500:])):
        return line
    rest = line[-1].text[: -len(leader[0])]
    return [*line[:-1], line[-1]._replace(text=rest)] if rest else line[: -1 - (line[-2:-1] == [Span(" ")])]


def entry_lines(boxes: list[Box], lines: Lines) -> list[list[Span]]:
    """Of an entry of the contents, without its leader."""
    spans = ([s._replace(text=CONTENTS_LEADER.sub(" ", s.text)) for s in lines[box]] for box in boxes)
    return [
        [span._replace(text=" ".join(span.text.split()) or " ") for span in line]
        for line in spans
        if any(span.text.strip() for span in line)
    ]


def fill_cells(table: Table, texts: CellLines, vocabulary: Vocabulary) -> None:
    for cell, lines in zip(table.cells, texts, strict=False):
        cell.spans = vocabulary.join(lines, always_spaced=True)  # its lines may be separate entries


def table_of(boxes: list[Box], lines: Lines, page: int) -> Table:
    """Of a region that is only a heap of lines, as the first release stored its tables."""
    return Table(
        [
            Cell(_in_a_row(own, lines), row, column, places=[Place(page, hull(box.rect for box in own))])
            for row, cells in enumerate(_cells(boxes))
            for column, own in enumerate(cells)
            if own
        ]
    )


def figure_of(boxes: list[Box], lines: Lines) -> Figure:
    return Figure([_in_a_row(row, lines) for row in in_rows(boxes)])


def _cells(boxes: list[Box]) -> list[list[list[Box]]]:
    """The lines in each cell of each row. The fullest rows say where the columns are."""
    rows = in_rows(boxes)
    most = max(map(len, rows))
    columns: list[list[float]] = []
    for left, right in sorted((box.rect[0], box.rect[2]) for row in rows if len(row) == most for box in row):
        if columns and left < columns[-1][1]:
            columns[-1][1] = max(columns[-1][1], right)
        else:
            columns.append([left, right])
    borders = [(columns[at - 1][1] + columns[at][0]) / 2 for at in range(1, len(columns))]
    cells: list[list[list[Box]]] = [[[] for _ in columns] for _ in rows]
    for row, own in zip(rows, cells, strict=True):
        for box in row:
            own[bisect(borders, (box.rect[0] + box.rect[2]) / 2)].append(box)
    return cells


def _in_a_row(boxes: Sequence[Box], lines: Lines) -> list[Span]:
    return [span for box in boxes for span in (Span(" "), *lines[box])][1:]


def code_of(boxes: list[Box]) -> Code:
    longest = max(boxes, key=lambda box: len(box.text))
    letter, left = (
        (longest.rect[2] - longest.rect[0]) / max(len(longest.text), 1) or 1,
        min(b.rect[0] for b in boxes),
    )
    lines, rows = in_rows(boxes), []
    steps = [two[0].rect[3] - one[0].rect[3] for one, two in pairwise(lines)]
    height = max(longest.rect[3] - longest.rect[1], 1)
    pitch = min(max(min(steps, default=0), height), 1.8 * height)
    for row, step in zip(lines, [0, *steps], strict=True):
        rows += [""] * min(int(step / pitch - 0.6), 2)
        text = ""
        for box in row:
            text = (
                text.ljust(max(min(round((box.rect[0] - left) / letter), 200), len(text) + bool(text)))
                + box.text
            )
        rows.append(text)
    return Code(rows)
