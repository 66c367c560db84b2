"""Blocks that keep their rows: tables, the text in figures, and code."""

from bisect import bisect
from collections.abc import Sequence
from itertools import pairwise

from docgram.model.blocks import Cell, Code, Figure, Place, Span, Table
from docgram.model.page import hull
from docgram.model.rows import in_rows
from docgram.patterns import lazy_pattern
from docgram.pipeline.assemble.page_text import CellText, Line
from docgram.pipeline.assemble.spans import Vocabulary

LEADER = lazy_pattern(r"( ?[.·…․]){4,} ?$| ?[-_=–—─═]{6,}$")
CONTENTS_LEADER = lazy_pattern(r"(?: ?[.·…․_]){3,}")
CellLines = list[list[list[Span]]]  # for each cell of a table: its lines, not yet joined


def parsed_table(cells: Sequence[CellText], header_rows: int, page: int) -> tuple[Table, CellLines]:
    table, texts = Table([], header_rows), []
    for row, column, down, across, confidence, lines in cells:
        if lines:
            place = Place(page, hull([line.rect for line in lines]))
            table.cells.append(Cell([], row, column, down, across, places=[place], confidence=confidence))
            texts.append([_without_leader(line.spans) for line in lines])
    return table, texts


def _without_leader(line: list[Span]) -> list[Span]:
    if not line or line[-1].text[-1:] not in ".·…․ -_=–—─═" or line[-1].style == "formula":
        return line
    if not (leader := LEADER.search(line[-1].text[-500:])):
        return line
    rest = line[-1].text[: -len(leader[0])]
    return [*line[:-1], line[-1]._replace(text=rest)] if rest else line[: -1 - (line[-2:-1] == [Span(" ")])]


def entry_lines(lines: list[Line]) -> list[list[Span]]:
    """Of an entry of the contents, without its leader."""
    spans = ([s._replace(text=CONTENTS_LEADER.sub(" ", s.text)) for s in line.spans] for line in lines)
    return [
        [span._replace(text=" ".join(span.text.split()) or " ") for span in line]
        for line in spans
        if any(span.text.strip() for span in line)
    ]


def fill_cells(table: Table, texts: CellLines, vocabulary: Vocabulary) -> None:
    for cell, lines in zip(table.cells, texts, strict=False):
        cell.spans = vocabulary.join(lines, always_spaced=True)  # its lines may be separate entries


def table_of(lines: list[Line], page: int) -> Table:
    """Of a region that is only a heap of lines, as the first release stored its tables."""
    return Table(
        [
            Cell(_in_a_row(own), row, column, places=[Place(page, hull(line.rect for line in own))])
            for row, cells in enumerate(_cells(lines))
            for column, own in enumerate(cells)
            if own
        ]
    )


def figure_of(lines: list[Line]) -> Figure:
    return Figure([_in_a_row(row) for row in in_rows(lines)])


def _cells(lines: list[Line]) -> list[list[list[Line]]]:
    """The lines in each cell of each row. The fullest rows say where the columns are."""
    rows = in_rows(lines)
    most = max(map(len, rows))
    columns: list[list[float]] = []
    for left, right in sorted(
        (line.rect[0], line.rect[2]) for row in rows if len(row) == most for line in row
    ):
        if columns and left < columns[-1][1]:
            columns[-1][1] = max(columns[-1][1], right)
        else:
            columns.append([left, right])
    borders = [(columns[at - 1][1] + columns[at][0]) / 2 for at in range(1, len(columns))]
    cells: list[list[list[Line]]] = [[[] for _ in columns] for _ in rows]
    for row, own in zip(rows, cells, strict=True):
        for line in row:
            own[bisect(borders, (line.rect[0] + line.rect[2]) / 2)].append(line)
    return cells


def _in_a_row(lines: Sequence[Line]) -> list[Span]:
    return [span for line in lines for span in (Span(" "), *line.spans)][1:]


def code_of(lines: list[Line]) -> Code:
    longest = max(lines, key=lambda line: len(line.text))
    letter, left = (
        (longest.rect[2] - longest.rect[0]) / max(len(longest.text), 1) or 1,
        min(line.rect[0] for line in lines),
    )
    rows, texts = in_rows(lines), []
    steps = [two[0].rect[3] - one[0].rect[3] for one, two in pairwise(rows)]
    height = max(longest.rect[3] - longest.rect[1], 1)
    pitch = min(max(min(steps, default=0), height), 1.8 * height)
    for row, step in zip(rows, [0, *steps], strict=True):
        texts += [""] * min(int(step / pitch - 0.6), 2)
        text = ""
        for line in row:
            text = (
                text.ljust(max(min(round((line.rect[0] - left) / letter), 200), len(text) + bool(text)))
                + line.text
            )
        texts.append(text)
    return Code(texts)
