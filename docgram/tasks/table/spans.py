"""`Row -> Cell+`, where a cell may take several slots of the grid; then the same down each column."""

import numpy as np

from docgram.arrays import Ints
from docgram.tasks.table.links import BANDS, Links
from docgram.tasks.table.questions import Choice, Question, Steps
from docgram_ext.tasks.table_spans import Grid, Spans

UNLIKELY = -5.0  # the odds at which a span is dropped


def find_spans(grid: Grid, axis: int, links: Links, truth: Ints | None) -> Steps[None]:
    """Grows the grid's cells on `axis`. The truth has each line's column, its row and their ends."""
    spans, is_true = Spans(grid, axis, links), None
    if truth is not None:
        wanted = {*map(tuple, np.column_stack([grid.result()[0][:, 1 - axis], truth[:, axis::2]]).tolist())}
        is_true = np.array([tuple(own) in wanted for own in spans.places().tolist()], bool)
    odds = yield Question(f"{BANDS[axis]} span", spans.features, is_true)
    # Left to itself, a model without examples of spans makes none.
    odds = odds - 1e-3 if is_true is None else np.where(is_true, 1.0, UNLIKELY)
    answer = yield Choice(f"{BANDS[axis]} spans", *spans.options(odds, UNLIKELY))
    spans.grow_cells(answer[0] > 0, answer[1])
