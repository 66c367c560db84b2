"""What the labels and the formula finder know of a page's lines enters its chart, as costs."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from docgram.arrays import Floats
from docgram.model.formula.numbers import EQUATION_NUMBER
from docgram.records import record
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.outline import LABEL, continues
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.layout.guess import MOST_ODDS, Guess
from docgram.tasks.layout.model import Prepared
from docgram_ext.pipeline.type_votes import Ballot

FURNITURE = ("header", "footer", "page-number")
FRONT = ("title", "author")  # large, bold or centred, so that the labels take them for headings
SETTLED = ("formula", "table", "figure", "code", "line-number", "marginalia")  # the page alone decides these
SURE = 0.8
PROSE_LETTERS, PROSE_MATHS = 25, 0.25


@record(frozen=True, slots=True)
class LineLabels:
    """The labels model's view of one page."""

    summary: PageSummary
    chances: Floats  # a row for each line of the summary
    names: Sequence[str]

    def rows(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.summary.ids)}


def with_evidence(prepared: Prepared, types: Sequence[str], labels: LineLabels) -> Prepared:
    """The first pass's guess, revised. The chart's costs follow from it."""
    boxes, rows = prepared.lines.geometry.boxes, labels.rows()
    order = [rows[box.id] for box in boxes]
    is_prose = [
        len(box.text) > PROSE_LETTERS
        and box.maths < PROSE_MATHS
        and not ("(" in box.text and EQUATION_NUMBER.search(box.text))
        for box in boxes
    ]
    guess, links, labelled = prepared.guess, prepared.lines.links, np.asarray(labels.chances, np.float32)
    chances, odds, in_headings = _ballot((*types,), (*labels.names,)).revised(
        guess.types, guess.odds, links, labelled, order, labels.summary.rects, is_prose, MOST_ODDS
    )
    for link in in_headings:
        above, below = (labels.summary.line(order[end]) for end in links[:, link].tolist())
        if not continues(above, below):
            odds[link] = -MOST_ODDS
        elif above.font.name == below.font.name or LABEL.fullmatch(above.text):  # else it may be a subheading
            odds[link] = MOST_ODDS
    return Prepared(prepared.lines, Guess(chances, odds, guess.boundaries))


@cache
def _ballot(types: tuple[str, ...], names: tuple[str, ...]) -> Ballot:
    """The types that both know share their probability anew. One of a user's own yields to a sure label."""
    index = {name: at for at, name in enumerate(types)}
    plain, open_types = index.get(PLAIN, -1), [name for name in types if name not in SETTLED]

    def counted_as(name: str, furniture: str) -> int:
        """A label that the layout model lacks counts for the type that it is a kind of."""
        if name in open_types:
            return index[name]
        return index[furniture] if name == "page-number" and {"header", "footer"} <= index.keys() else plain

    return Ballot(
        upper=[counted_as(name, "header") for name in names],
        lower=[counted_as(name, "footer") for name in names],
        shared=[index[name] for name in open_types if name in names],
        yielding=[index[name] for name in open_types if name not in names],
        front=[index[name] for name in types if name in FRONT],
        furniture=[index[name] for name in types if name in FURNITURE],
        plain=plain,
        formula=index.get("formula", -1),
        heading=index.get(HEADING, -1),
        sure=SURE,
    )
