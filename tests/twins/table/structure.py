"""The plain NumPy twin of what Cython does for `docgram.tasks.table.structure`."""

import numpy as np

from docgram.arrays import Ints
from docgram.tasks.table.levelling import levelled, sheared
from docgram.tasks.table.questions import COLUMN, COLUMN_END, HEADER, ROW, ROW_END, Question, Steps
from docgram.tasks.table.structure import MOST_HEADER_ROWS, Structure
from tests.twins.table.features import Features, X, Y, chosen, constant, gathered, group_means
from tests.twins.table.links import join_words, link_lines
from tests.twins.table.separators import find_bands
from tests.twins.table.spans import RULED, Grid, find_spans
from tests.twins.table.words import Words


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

    grid, true_cells = Grid.of(lines, columns, rows), None
    if truth is not None and columns.of_truth is not None and rows.of_truth is not None:
        true_cells = np.column_stack(
            [own[truth[:, side]] for side, own in enumerate([columns.of_truth, rows.of_truth] * 2)]
        )
    cells = np.column_stack([columns.of_lines, rows.of_lines, columns.of_lines + 1, rows.of_lines + 1])
    chances = columns.chances[columns.of_lines] * rows.chances[rows.of_lines]
    for axis, links in (X, beside), (Y, below):
        cells, sure = yield from find_spans(lines, grid, axis, cells, links, true_cells)
        chances = chances * sure

    asked = min(len(rows.chances), MOST_HEADER_ROWS)
    is_header = None
    if truth is not None and (truth[:, HEADER] >= 0).all():
        is_header = group_means(rows.of_lines, truth[:, HEADER], asked)[:asked] > 0.5
    odds = yield Question("header", _row_features(lines, grid, cells, asked), is_header)
    # The tiny term decides where the truth marked no headers: the first row is one.
    gains = np.cumsum(np.append(0, odds + 1e-3 * (0.5 - np.arange(asked))))
    ruled = grid.parted(lines.drawing.rules, Y)[:, 1:-1] > RULED
    is_ruled = bool(ruled.sum() > 0.8 * ruled.size)
    header_rows, is_struck = int(gains.argmax()), _lies_on_ruled_paper(lines)
    return Structure(cells[owners], np.clip(chances, 0, 1)[owners], header_rows, is_ruled, is_struck)


def _lies_on_ruled_paper(lines: Words) -> bool:
    """Such rules run through the text as often as between it."""
    (left, top, right, bottom), rules = lines.rects.T[:, :, None], lines.drawing.rules[Y].T
    level, inset = (rules[1] + rules[3]) / 2, (bottom - top) / 4
    strikes = (top + inset < level) & (level < bottom - inset) & (rules[0] < left) & (right < rules[2])
    return bool(strikes.any(axis=1).mean() > 0.15)


def _row_features(lines: Words, grid: Grid, cells: Ints, asked: int) -> Features:
    rows, count = grid.bands[Y].of_lines, len(grid.low[Y])
    values = chosen(lines.features, "digits bold italic width height first")
    values |= {"in_first": cells[:, COLUMN] == 0, "broad": cells[:, COLUMN_END] - cells[:, COLUMN]}
    values["unlike_column"] = np.abs(
        values["digits"] - group_means(cells[:, COLUMN], values["digits"])[cells[:, COLUMN]]
    )
    own = {name: group_means(rows, value, count) for name, value in values.items()}
    own["lines"] = np.bincount(rows, minlength=count) / len(grid.low[X])
    for kind, drawn in ("rule", lines.drawing.rules), ("shade", lines.drawing.shades):
        parted = grid.parted(drawn, Y).mean(axis=0)
        own |= {
            f"{kind}_above": parted[:-1],
            f"{kind}_below": parted[1:],
            f"{kind}s_above": np.cumsum(parted[:-1] > 0.9) - (parted[0] > 0.9),
        }
    numbers = np.arange(asked)
    found = gathered(
        own, row=numbers, previous=numbers - 1, following=np.where(numbers + 1 < count, numbers + 1, -1)
    )
    found |= constant(
        asked,
        rows=count,
        columns=len(grid.low[X]),
        **{f"table.{name}": value.mean() for name, value in own.items()},
    )
    return found | {
        "number": numbers,
        "under_first": cells[cells[:, ROW] == 0, ROW_END].max(initial=0) - numbers,
    }
