"""Before a page is cut: its lean is taken out, and the notes in its margins are told from its text."""

from dataclasses import replace

import numpy as np

from docgram.arrays import Bools, Floats
from docgram.tasks.classes.mxy import Leaf

MOST_LEAN = 0.06
FEWEST_LINES = 6


def _full_lines(leaves: list[Leaf]) -> Floats:
    """Those about as long as the line that the page's middle letter stands in."""
    rects = np.array([leaf.box for leaf in leaves if leaf.label == "T"], float).reshape(-1, 4)
    lengths = np.sort(rects[:, 2] - rects[:, 0])
    if not len(lengths):
        return rects
    usual = lengths[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)]
    full: Floats = rects[np.abs(rects[:, 2] - rects[:, 0] - usual) <= 0.1 * usual]
    return full


def upright(leaves: list[Leaf]) -> list[Leaf]:
    """On a skewed scan the columns lean, so that no straight cut passes between them."""
    full = _full_lines(leaves)[:400]
    x, y = (full[:, 0] + full[:, 2]) / 2, (full[:, 1] + full[:, 3]) / 2
    across, down = x[:, None] - x, y[:, None] - y
    pairs = (down > 3 * np.median(full[:, 3] - full[:, 1]) if len(full) else down > 0) & (
        abs(across) < MOST_LEAN * down
    )
    if pairs.sum() < FEWEST_LINES:
        return leaves
    lean, middle = float(np.median(across[pairs] / down[pairs])), float(y.mean())
    moved = []
    for leaf in leaves:
        left, top, right, bottom = leaf.box
        shift = lean * ((top + bottom) / 2 - middle)
        moved.append(replace(leaf, box=(left - shift, top, right - shift, bottom)))
    return moved


def in_margins(leaves: list[Leaf]) -> tuple[Bools, Bools]:
    """The lines left and right of the text. Notes often touch it, or a heading or a rule runs over both."""
    full, rects = _full_lines(leaves), np.array([leaf.box for leaf in leaves], float)
    if len(full) < FEWEST_LINES:
        return np.zeros(len(leaves), bool), np.zeros(len(leaves), bool)
    is_line = np.array([leaf.label == "T" for leaf in leaves])
    lengths, centres = rects[:, 2] - rects[:, 0], (rects[:, 0] + rects[:, 2]) / 2
    is_short = is_line & (lengths < 0.4 * np.median(full[:, 2] - full[:, 0]))
    long = rects[is_line & ~is_short]
    left, right = np.quantile(long[:, 0], 0.1), np.quantile(long[:, 2], 0.9)
    # A page number or a catchword alone makes no margin.
    is_beside = (long[:, 1].min() < rects[:, 1]) & (rects[:, 3] < long[:, 3].max())
    one, two = (
        side * (side & is_beside).any()
        for side in (is_short & (centres < left), is_short & (centres > right))
    )
    return one, two
