"""The plain NumPy twin of the vote between the labels and the first pass."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from docgram.arrays import Bools, Floats
from docgram.model.formula.numbers import EQUATION_NUMBER
from docgram.pipeline.evidence import FRONT, FURNITURE, PROSE_LETTERS, PROSE_MATHS, SETTLED, SURE, LineLabels
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.outline import LABEL, continues
from docgram.tasks.labels.summary import LineSummary
from docgram.tasks.layout.guess import MOST_ODDS
from docgram.tasks.layout.model import Prepared

PAGE_VOTE, MARGIN, SAME_ROW, UNLIKELY = 0.35, 0.25, 0.003, 0.01


def with_evidence(prepared: Prepared, types: Sequence[str], labels: LineLabels) -> Prepared:
    """The first pass's guess, revised. The chart's costs follow from it."""
    boxes, rows = prepared.lines.geometry.boxes, labels.rows()
    order = [rows[box.id] for box in boxes]
    lines = [labels.summary.lines[at] for at in order]
    chances = prepared.guess.types.copy()
    if "formula" in types and PLAIN in types:
        is_prose = [
            (len(box.text) > PROSE_LETTERS and box.maths < PROSE_MATHS)
            and not EQUATION_NUMBER.search(box.text)
            for box in boxes
        ]
        _shift(chances, np.array(is_prose), [types.index("formula")], types.index(PLAIN))
    labelled = _by_type(labels.chances[order], labels.names, types, lines)
    chances = _vote(chances, types, labelled, labels.names)
    furniture = [at for at, name in enumerate(types) if name in FURNITURE]
    if furniture and PLAIN in types:
        _shift(
            chances,
            _in_the_body(lines, chances[:, furniture].sum(axis=1) < 0.5),
            furniture,
            types.index(PLAIN),
        )

    (one, two), odds = prepared.lines.links, prepared.guess.odds.copy()
    heading = chances[:, types.index(HEADING)] if HEADING in types else np.zeros(len(boxes))
    for role in [at for at, name in enumerate(types) if name == HEADING], furniture:
        has_role = (labelled[:, role].sum(axis=1) > SURE) & (chances[:, role].sum(axis=1) > 0.5)
        lacks_role = labelled[:, role].sum(axis=1) < 1 - SURE
        odds[(has_role[one] & lacks_role[two]) | (lacks_role[one] & has_role[two])] = -MOST_ODDS
    for link in np.flatnonzero(np.minimum(heading[one], heading[two]) > 0.5).tolist():
        above, below = lines[one[link]], lines[two[link]]
        if not continues(above, below):
            odds[link] = -MOST_ODDS
        elif above.font.name == below.font.name or LABEL.fullmatch(above.text):  # else it may be a subheading
            odds[link] = MOST_ODDS
    return replace(prepared, guess=replace(prepared.guess, types=chances, odds=odds))


def _by_type(
    chances: Floats, names: Sequence[str], types: Sequence[str], lines: Sequence[LineSummary]
) -> Floats:
    """A label that the layout model lacks counts for the type that it is a kind of."""
    found = np.zeros((len(chances), len(types)), np.float32)
    is_high = np.array([line.rect[1] < 0.5 for line in lines])
    for name, own in zip(names, chances.T, strict=True):
        if name in types and name not in SETTLED:
            found[:, types.index(name)] += own
        elif name == "page-number" and {"header", "footer"} <= {*types}:
            found[:, types.index("header")] += own * is_high
            found[:, types.index("footer")] += own * ~is_high
        elif PLAIN in types:
            found[:, types.index(PLAIN)] += own
    return found


def _vote(own: Floats, types: Sequence[str], labelled: Floats, names: Sequence[str]) -> Floats:
    """The types that both know share their probability anew. One of a user's own yields to a sure label."""
    shared = np.array([name in names and name not in SETTLED for name in types])
    if not shared.any():
        return own
    yields = np.array([name not in names and name not in SETTLED for name in types])
    is_sure = labelled[:, [name != PLAIN for name in types]].max(axis=1, initial=0) >= SURE
    kept = own * ~shared * np.where(is_sure[:, None] & yields, UNLIKELY, 1)
    votes = (labelled + PAGE_VOTE * own / (own @ shared + 1e-9)[:, None]) * shared
    if HEADING in types:
        heading, front = types.index(HEADING), own @ np.array([name in FRONT for name in types])
        votes[(front > 0.5) & (labelled[:, heading] < 0.98), heading] = 0
    votes += 1e-9 * shared
    revised: Floats = kept + votes / votes.sum(axis=1, keepdims=True) * (1 - kept.sum(axis=1, keepdims=True))
    return np.maximum(revised, 0).astype(np.float32)


def _in_the_body(lines: Sequence[LineSummary], is_body: Bools) -> Bools:
    """Running text leaves furniture out, so a wrong guess must not cost a line from the body of the page."""
    levels = np.array([(line.rect[1] + line.rect[3]) / 2 for line in lines])
    top, bottom = levels[is_body].min(initial=MARGIN), levels[is_body].max(initial=1 - MARGIN)
    inside: Bools = (top - SAME_ROW < levels) & (levels < bottom + SAME_ROW)
    return inside


def _shift(chances: Floats, rows: Bools, sources: Sequence[int], target: int) -> None:
    moved = chances[np.ix_(np.flatnonzero(rows), np.array(sources))] * (1 - UNLIKELY**2)
    chances[np.ix_(np.flatnonzero(rows), np.array(sources))] -= moved
    chances[rows, target] += moved.sum(axis=1)
