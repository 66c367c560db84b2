"""Where the glyphs leave their row: what tells a new line from a formula that goes on above or below.

By geometry alone, an underlined heading over a paragraph is a fraction.
"""

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.read.pdf.characters import DIGIT, IDEOGRAPH, SIGN, UPPER
from docgram.read.pdf.glyph_table import PRINTED_SPACE_BEFORE
from docgram.read.pdf.trail import Trail

OF_A_STRETCH = ("width", "glyphs", "size", "letters", "digits", "signs", "maths_font", "hanging", "spaces")
FEATURES = (
    "down", "forward", "size_ratio", "ink_apart", "lefts", "centres", "rights", "kind_before", "kind_after",
    "bar_below", "bar_above", "bar_left", "bar_right", "page_maths_font", "page_spaces",
    *(f"{name}_{side}" for side in ("before", "after") for name in OF_A_STRETCH),
)  # fmt: skip
NO_BAR = -50


def steps_of(trail: Trail) -> Ints:
    """The glyphs that are not on the row of the one before."""
    ems = np.maximum(trail.sizes[1:], trail.sizes[:-1])
    shifts, backs = np.abs(np.diff(trail.origins[:, 1])), trail.ends[:-1] - trail.origins[1:, 0]
    return np.flatnonzero((shifts > 0.55 * ems) | ((backs > 0.5 * ems) & (shifts > 0.3 * ems))) + 1


def step_features(trail: Trail, steps: Ints) -> Floats:
    """Each step lies between two stretches of glyphs, which reach to the next step or wide gap."""
    glyphs, kinds, sizes, (x, y) = trail.glyphs, trail.kinds, trail.sizes, trail.origins.T
    begins = np.append(True, x[1:] - trail.ends[:-1] > 1.5 * sizes[1:])
    begins[steps] = True
    starts = np.flatnonzero(begins)
    after = starts.searchsorted(steps)
    before, counts = after - 1, np.diff(starts, append=len(x))
    fonts = np.array([font.maths - (not font.name) for font in glyphs.fonts])[
        glyphs.font_indexes[trail.members]
    ]
    spaces = glyphs.flags[trail.members] & PRINTED_SPACE_BEFORE > 0
    is_letter = (kinds <= UPPER) | (kinds >= IDEOGRAPH)
    own = np.array(
        [sizes, is_letter, kinds == DIGIT, kinds == SIGN, fonts, trail.hanging, spaces], np.float32
    )
    means = np.add.reduceat(own, starts, axis=1) / counts
    lefts, rights = np.minimum.reduceat(x, starts), np.maximum.reduceat(trail.ends, starts)
    em = np.minimum(means[0, before], means[0, after])
    bar = trail.bar_orders.searchsorted(trail.orders[steps - 1])
    bars = np.vstack([trail.bars, np.zeros((1, 4))])[bar]
    has_bar = np.append(trail.bar_orders, 2**30)[bar] < trail.orders[steps]
    around_bar = [
        bars[:, 1] - y[steps - 1], y[steps] - bars[:, 1],
        np.minimum(lefts[before], lefts[after]) - bars[:, 0],
        bars[:, 2] - np.maximum(rights[before], rights[after]),
    ]  # fmt: skip
    apart = np.maximum(
        trail.boxes[steps, 1] - trail.boxes[steps - 1, 3], trail.boxes[steps - 1, 1] - trail.boxes[steps, 3]
    )
    left_shift, right_shift = (lefts[after] - lefts[before]) / em, (rights[after] - rights[before]) / em
    columns = [
        (y[steps] - y[steps - 1]) / em, (x[steps] - trail.ends[steps - 1]) / em,
        sizes[steps] / sizes[steps - 1], apart / em, left_shift, np.abs(left_shift + right_shift),
        right_shift, kinds[steps - 1], kinds[steps], *np.where(has_bar, np.array(around_bar) / em, NO_BAR),
        np.full(len(steps), (fonts > 0).any()), np.full(len(steps), spaces.mean() > 0.02),
    ]  # fmt: skip
    for side in before, after:
        columns += [(rights - lefts)[side] / em, counts[side], means[0, side] / em, *means[1:, side]]
    return np.array(columns, np.float32).T
