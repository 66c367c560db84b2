"""The plain NumPy twins of `GapMeasures` and of a `Trail`'s steps."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from docgram.read.pdf.characters import CLOSING, DIGIT, HANGUL, IDEOGRAPH, MARK, OTHER_LETTER, SIGN, UPPER
from docgram.read.pdf.glyph_table import (
    INVISIBLE,
    LIGATURE_TAIL,
    PRINTED_SPACE_BEFORE,
    SPACE_BEFORE,
    STATED_SPACE,
)

TIGHT, SQUEEZED, BETWEEN_IDEOGRAPHS = 0.03, 0.2, 0.4
NARROWEST, WIDEST, WORD_GAP, PUNCTUATION_GAP = 0.05, 1.2, 0.15, 0.24
NO_BAR = -50


def settled(between):
    """The spaces that need no scorer, and the places that do."""
    flags, gaps, kinds = (between.glyphs.flags[between.order], between.gaps, between.kinds)
    may_part = (kinds != MARK) & (flags & LIGATURE_TAIL == 0)
    is_tight = np.pad((gaps < TIGHT) & may_part, 2).view(np.uint8)
    is_tight[between.starts[:-1] + 2] = False
    is_spread = is_tight[:-4] + is_tight[1:-3] + is_tight[3:-1] + is_tight[4:] < 2
    before = np.roll(kinds, 1)
    in_doubt = np.where(
        is_spread,
        (kinds != CLOSING) | (before != CLOSING),
        (gaps < SQUEEZED) & (kinds != CLOSING) & (np.roll(flags, 1) & LIGATURE_TAIL == 0),
    )
    in_doubt &= (gaps > NARROWEST) & (gaps < WIDEST) & ~_in_maths_font(between)
    in_doubt &= (kinds != SIGN) & (before != SIGN)
    spaced = by_width(between) & ~in_doubt
    if (kinds == IDEOGRAPH).any():
        spread = np.clip(np.minimum(np.roll(gaps, 1), np.roll(gaps, -1)), 0, WIDEST - BETWEEN_IDEOGRAPHS)
        beside = (kinds == IDEOGRAPH) | (before == IDEOGRAPH)
        spaced[beside] = (gaps - np.where(kinds == before, spread + BETWEEN_IDEOGRAPHS, SQUEEZED) > 0)[beside]
        in_doubt &= ~beside
    if (kinds == HANGUL).any() and between.printed.any():
        is_ending = (kinds == HANGUL) & (before <= DIGIT) & (gaps < BETWEEN_IDEOGRAPHS + 0.1)
        spaced, in_doubt = (spaced & ~is_ending, in_doubt & ~is_ending)
    spaced |= between.printed & ((gaps > NARROWEST) | (flags & INVISIBLE > 0))
    spaced = spaced & may_part | (flags & STATED_SPACE > 0)
    in_doubt &= may_part & ~spaced
    spaced[between.starts[:-1]] = in_doubt[between.starts[:-1]] = False
    return (spaced, np.flatnonzero(in_doubt))


def by_width(between):
    """The spaces, if no letters are spaced out and no words squeezed."""
    in_maths_font, flags = _in_maths_font(between), between.glyphs.flags[between.order]
    # The advance of a ligature or a symbol may be unknown. PDFium's guess goes by the font's own widths.
    is_odd = in_maths_font | (np.roll(flags, 1) & LIGATURE_TAIL > 0) | (np.roll(between.kinds, 1) == SIGN)
    is_guessed = is_odd & (flags & SPACE_BEFORE > 0)
    least = np.where(between.kinds == CLOSING, PUNCTUATION_GAP, np.where(is_guessed, NARROWEST, WORD_GAP))
    is_wide = np.where(in_maths_font, between.ink_gaps, between.gaps) > least
    return is_wide


def _in_maths_font(between):
    own = np.array([font.maths for font in between.glyphs.fonts], bool)[
        between.glyphs.font_indexes[between.order]
    ]
    own[1:] |= own[:-1].copy()
    return own


def features(between, places):
    """Only the lines of `places` are measured. A ligature counts as one glyph."""
    lengths, is_needed = np.diff(between.starts), np.zeros(len(between.starts) - 1, bool)
    is_needed[between.starts.searchsorted(places, "right") - 1] = True
    is_head = (between.glyphs.flags[between.order] & LIGATURE_TAIL == 0) & is_needed.repeat(lengths)
    is_head[starts := between.starts[:-1][is_needed]] = True
    heads = np.flatnonzero(is_head)
    columns = {
        name: getattr(between, name)[heads] for name in ("order", "kinds", "ink_gaps", "gaps", "printed")
    }
    starts = np.append(heads.searchsorted(starts), len(heads))
    return _features(replace(between, starts=starts, **columns), heads.searchsorted(places))


def _features(between, places):
    glyphs, starts, lengths = between.glyphs, between.starts[:-1], np.diff(between.starts)
    gaps = np.clip(between.gaps, -0.1, 2 * WIDEST)
    gaps[starts] = 0
    line, gap, inner = starts.searchsorted(places, "right") - 1, gaps[places], np.maximum(lengths - 1, 1)
    # At the end of a line, the gaps on the other side stand in.
    near = places + np.array([[-2], [-1], [1], [2]])
    near = np.where((near > starts[line]) & (near < between.starts[line + 1]), near, 2 * places - near)
    around = np.where(
        (near > starts[line]) & (near < between.starts[line + 1]), gaps.take(near, mode="clip"), -1
    )
    is_printed = between.printed & (gaps > NARROWEST)
    counts = np.add.reduceat(is_printed, starts, dtype=int)
    printed_gap = np.add.reduceat(gaps * is_printed, starts) / np.maximum(counts, 1)
    tracking = (
        np.add.reduceat(np.minimum(gaps, np.append(gaps[1:], 0)), starts) / np.maximum(lengths - 2, 1)
    )[line]
    one, two = between.order[places - 1], between.order[places]
    columns = [
        gap, between.ink_gaps[places], *around,
        gap - around[1:3].min(axis=0), gap - around[1:3].max(axis=0),
        gap - np.sort(around, axis=0)[1:3].mean(axis=0), gap - tracking,
        np.maximum.reduceat(gaps * (gaps < 2 * WIDEST), starts)[line] - gap, tracking,
        (np.add.reduceat(gaps > NARROWEST, starts, dtype=int) / inner)[line], lengths[line],
        (counts / inner)[line], np.where(counts[line], printed_gap[line] - gap, -2),
        between.kinds[places - 1], between.kinds[places],
        glyphs.sizes[two] / glyphs.sizes[one],
        (np.abs(glyphs.origins[two] - glyphs.origins[one]).min(axis=1) > 0.1 * glyphs.sizes[two]),
        glyphs.font_indexes[one] == glyphs.font_indexes[two],
    ]  # fmt: skip
    return np.array(columns, np.float32).T


def upright_trail(glyphs, kinds):
    hanging = (glyphs.boxes[:, 3] - glyphs.origins[:, 1] > 0.4 * glyphs.sizes) & (kinds < OTHER_LETTER)
    return SimpleNamespace(
        glyphs=glyphs, members=np.arange(len(glyphs)), kinds=kinds,
        boxes=glyphs.boxes, origins=glyphs.origins,
        ends=glyphs.origins[:, 0] + glyphs.advances, sizes=glyphs.sizes,
        hanging=hanging, orders=glyphs.orders,
        bars=glyphs.rules, bar_orders=glyphs.rule_orders,
    )  # fmt: skip


def steps_of(trail):
    """The glyphs that are not on the row of the one before."""
    ems = np.maximum(trail.sizes[1:], trail.sizes[:-1])
    shifts, backs = np.abs(np.diff(trail.origins[:, 1])), trail.ends[:-1] - trail.origins[1:, 0]
    return np.flatnonzero((shifts > 0.55 * ems) | ((backs > 0.5 * ems) & (shifts > 0.3 * ems))) + 1


def step_features(trail, steps):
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
