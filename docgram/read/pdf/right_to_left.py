"""Lines with right-to-left script: from the order on the page to the order of reading."""

import re

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.model.direction import LETTER, RIGHT_TO_LEFT
from docgram.patterns import lazy_pattern
from docgram_ext.read.glyph_runs import has_right_to_left as has_right_to_left

OPENERS, CLOSERS = "([{«‹", ")]}»›"
MIRRORS = str.maketrans(OPENERS + CLOSERS, CLOSERS + OPENERS)
ARABIC = lazy_pattern("[\u0600-\u08ff\ufb50-\ufdff\ufe70-\ufefc]")
ARABIC_MARK, LEFT_TO_RIGHT_MARK, RIGHT_TO_LEFT_MARK = "\u061c\u200e\u200f"
# The algorithm skips tag characters, and keeps them by the character before. Two of them spell its index.
FIRST_TAG, TAGS = 0xE0020, 48


def is_mostly_right_to_left(text: str) -> bool:
    return 2 * len(RIGHT_TO_LEFT.findall(text)) >= len(LETTER.findall(text))


def from_the_left(
    codes: Ints,
    origins: Floats,
    advances: Floats,
    centres: Floats,
    sizes: Floats,
    is_mark: Bools,
    is_tail: Bools,
) -> tuple[Ints, Ints]:
    """For glyphs in drawing order: an order in which each row runs rightward, and the letter of each.

    Programs draw such a row from either end, by letters or by words, and its vowel marks before or after.
    """
    bases, order = np.arange(len(codes)), np.arange(len(codes))
    positions = origins[:, 0] + 0.1 * (centres - origins[:, 0])  # two letters may share an origin
    letters = np.flatnonzero(~is_mark)
    steps = letters[1:][np.abs(np.diff(origins[letters, 1])) > 0.6 * sizes[letters[1:]]]
    for row in np.split(order.copy(), steps):
        if not has_right_to_left(codes[row]) or not len(own := row[~is_mark[row] & ~is_tail[row]]):
            continue
        for mark in row[is_mark[row] & ~is_tail[row]].tolist():
            outside = np.abs(centres[mark] - origins[own, 0] - advances[own] / 2) - advances[own] / 2
            bases[mark] = own[outside.argmin()]
        bases[row] = bases[np.maximum.accumulate(np.where(is_tail[row], row[0], row))]
        order[row] = row[np.lexsort((bases[row] != row, bases[row], positions[bases[row]]))]
    return order, bases


def reading_order(
    codes: Ints, spaced: Bools, is_joined: Bools, runs_leftward: bool
) -> tuple[Ints, Ints, Bools]:
    """For a line's characters from the left: their indexes, codes and spaces in the order of reading.

    `is_joined` ones stay after the character before. Unicode's algorithm undoes itself on a single line.
    """
    from bidi import get_display

    clusters: list[list[int]] = []
    for at, (is_spaced, joins) in enumerate(zip(spaced.tolist(), is_joined.tolist(), strict=True)):
        if joins and at and not (chr(codes[at]).isascii() and codes[at - 1] >= 0x590):
            clusters[-1].append(at)
        else:
            clusters += [[], [at]] if is_spaced else [[at]]
    if len(clusters) > TAGS**2:
        return np.arange(len(codes)), codes, spaced
    text = _facing_inward("".join([chr(codes[own[0]]) if own else " " for own in clusters]))
    tagged = "".join(
        [c + chr(FIRST_TAG + at // TAGS) + chr(FIRST_TAG + TAGS + at % TAGS) for at, c in enumerate(text)]
    )
    # A number at the left end follows Arabic letters too, though none stands on that side of it.
    lead = ARABIC_MARK * (runs_leftward and bool(ARABIC.search(text)))
    end = RIGHT_TO_LEFT_MARK if runs_leftward else LEFT_TO_RIGHT_MARK  # or the last tags would count as space
    shown = str(get_display(lead + tagged + end, base_dir="R" if runs_leftward else "L"))
    tags = [ord(c) - FIRST_TAG for c in shown if 0 <= ord(c) - FIRST_TAG < 2 * TAGS]
    if len(tags) != 2 * len(text):  # the text has tag characters of its own
        return np.arange(len(codes)), codes, spaced
    order: list[int] = []
    codes, spaced = codes.copy(), np.zeros(len(codes) + 1, bool)
    for one, two in zip(tags[::2], tags[1::2], strict=True):
        at = min(one, two) * TAGS + max(one, two) - TAGS
        if own := clusters[at]:
            codes[own[0]] = ord(text[at].translate(MIRRORS) if one > two else text[at])
        else:
            spaced[len(order)] = bool(order)
        order += own
    return np.array(order), codes[order], spaced[:-1]


def _facing_inward(text: str) -> str:
    """Each bracket as it looks. Files name a mirrored one by shape or by meaning, so its place decides."""
    characters, depths = list(text), [0] * len(OPENERS)
    for found in re.finditer(f"[{re.escape(OPENERS + CLOSERS)}]", text):
        at, kind = found.start(), (OPENERS + CLOSERS).index(found[0]) % len(OPENERS)
        free_left, free_right = (
            not any(map(str.isalnum, side))
            for side in (text[:at].rpartition(" ")[2], text[at + 1 :].partition(" ")[0])
        )
        opens = free_left if free_left != free_right else not depths[kind]
        characters[at], depths[kind] = (
            (OPENERS if opens else CLOSERS)[kind],
            max(depths[kind] + (1 if opens else -1), 0),
        )
    return "".join(characters)
