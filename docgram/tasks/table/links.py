"""Pairs of neighbours in a table: which words make one line of a cell, and which lines share a band."""

from docgram.arrays import Floats, Ints
from docgram.records import record
from docgram.tasks.table.features import Features
from docgram.tasks.table.questions import Question, Steps
from docgram.tasks.table.words import Words
from docgram_ext.tasks.table_geometry import components
from docgram_ext.tasks.table_links import LineMeasures, word_gaps

BANDS = ("column", "row")  # by the axis on which they follow each other
JOINED = 0.7  # the least odds; words that stay apart may still meet in one cell


@record(frozen=True, slots=True)
class Links:
    """Pairs of lines, with the log odds that they share a band."""

    one: Ints
    two: Ints
    odds: Floats


def join_words(words: Words, truth: Ints | None) -> Steps[Ints]:
    """For each word, the line of a cell that it is part of."""
    one, two, features = word_gaps(words.arrays)
    same = None if truth is None else (truth[one] == truth[two]).all(axis=1)
    joined = (yield Question("same cell", features, same)) > JOINED
    if same is not None:
        joined &= same
    return components(len(words), one[joined], two[joined])


def link_lines(
    lines: Words, axis: int, truth: Ints | None, columns: Ints | None = None
) -> Steps[tuple[Links, Links, Features]]:
    """The links across the separators of `axis`, those along them, and the features of the lines."""
    measures, found = LineMeasures(lines.arrays, columns), []
    for direction, name in (axis, "across"), (1 - axis, "along"):
        one, two, features = measures.pairs(direction)
        same = None
        if truth is not None:
            a, b = truth[one][:, axis : axis + 3 : 2], truth[two][:, axis : axis + 3 : 2]
            same = (a[:, 0] < b[:, 1]) & (b[:, 0] < a[:, 1]) if direction == axis else (a == b).all(axis=1)
        found.append(Links(one, two, (yield Question(f"same {BANDS[axis]} {name}", features, same))))
    return found[0], found[1], measures.features
