"""From the glyphs that the finder marked to the inline formulas of each line."""

import numpy as np

from docgram.arrays import Bools
from docgram.pdf.lines import TextLines

OPENERS, CLOSERS, PUNCTUATION = "([{⟨", ")]}⟩", ".,;"


def inline_spans(lines: TextLines, maths: Bools) -> dict[int, list[tuple[int, int]]]:
    """For each line that has any: the places at which its formulas begin and end."""
    goes_on = np.append(False, maths[:-1] & maths[1:])[: len(maths)]
    goes_on[lines.starts[:-1]] = False
    firsts, lasts = (
        np.flatnonzero(maths & ~goes_on),
        np.flatnonzero(maths & ~np.append(goes_on[1:], False)) + 1,
    )
    owners = np.searchsorted(lines.starts, firsts, side="right") - 1
    characters, limits = lines.codes.astype("<u4").tobytes().decode("utf-32-le"), lines.starts.tolist()
    spans: dict[int, list[tuple[int, int]]] = {}
    for first, last, line in zip(firsts.tolist(), lasts.tolist(), owners.tolist(), strict=True):
        own = spans.setdefault(line, [])
        first, last = _balanced(characters, first, last, limits[line], limits[line + 1])
        if own and first <= own[-1][1]:
            first = own.pop()[0]
        if (
            characters[first:last].strip(PUNCTUATION + OPENERS + CLOSERS)
            or last == limits[line + 1]
            or first == limits[line]
        ):
            own.append((first, last))
    return spans


def _balanced(characters: str, first: int, last: int, start: int, end: int) -> tuple[int, int]:
    """A bracket goes with its partner, where that lies right beside the formula."""
    text = characters[first:last]
    surplus = sum(map(text.count, OPENERS)) - sum(map(text.count, CLOSERS))
    if surplus > 0 and last < end and characters[last] in CLOSERS:
        return first, last + 1
    if surplus < 0 and first > start and characters[first - 1] in OPENERS:
        return first - 1, last
    return first, last
