"""The plain NumPy twin of `settled_spaces`."""

import numpy as np

from docgram.read.pdf.characters import CLOSING, DIGIT, HANGUL, IDEOGRAPH, MARK, SIGN
from docgram.read.pdf.glyph_table import INVISIBLE, LIGATURE_TAIL, STATED_SPACE
from docgram.read.pdf.word_spaces import NARROWEST, WIDEST

TIGHT, SQUEEZED, BETWEEN_IDEOGRAPHS = 0.03, 0.2, 0.4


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
    in_doubt &= (gaps > NARROWEST) & (gaps < WIDEST) & ~between._in_maths_font()
    in_doubt &= (kinds != SIGN) & (before != SIGN)
    spaced = between.by_width() & ~in_doubt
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
