"""The rows and columns of a table, from the places of its lines."""

from bisect import bisect

from docgram.model.floats import in_rows
from docgram.model.page import Box


def cells_of(boxes: list[Box]) -> list[list[list[Box]]]:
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
