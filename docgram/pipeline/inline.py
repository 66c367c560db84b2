"""From the glyphs that the finder marked to the inline formulas of each line."""

import re
from collections.abc import Collection

import numpy as np

from docgram.arrays import Bools
from docgram.read.pdf.characters import decoded
from docgram.read.pdf.lines import Span, TextLines

OPENERS, CLOSERS, PUNCTUATION = "([{⟨", ")]}⟩", ".,;"
ELLIPSIS = re.compile(r"[,;]?(\.{1,3}|…)[,;]?")
CLOSING = re.compile(rf"[\w,]{{0,4}}[{re.escape(CLOSERS)}]")


def inline_spans(
    lines: TextLines, maths: Bools, raised: Bools, note_marks: Collection[str]
) -> dict[int, list[Span]]:
    """For each line that has any: the places at which its formulas begin and end."""
    goes_on = np.append(False, maths[:-1] & maths[1:])[: len(maths)]
    goes_on[lines.starts[:-1]] = False
    firsts = np.flatnonzero(maths & ~goes_on)
    lasts = np.flatnonzero(maths & ~np.append(goes_on[1:], False)) + 1
    owners = np.searchsorted(lines.starts, firsts, side="right") - 1
    characters, limits = decoded(lines.codes), lines.starts.tolist()
    spans: dict[int, list[Span]] = {}
    for first, last, line in zip(firsts.tolist(), lasts.tolist(), owners.tolist(), strict=True):
        own, (start, end) = spans.setdefault(line, []), limits[line : line + 2]
        if own and _is_inner(characters, own[-1], first):
            first = own.pop()[0]
        first, last = _balanced(lines, characters, (first, last), (start, end))
        if characters[first] in OPENERS:  # the name of a function, in the text's font
            floor = own[-1][1] if own else start
            while first > floor and not lines.spaced[first] and characters[first - 1].isalpha():
                first -= 1
        script = last
        while script < end and raised[script] and not lines.spaced[script]:
            script += 1
        if characters[last:script] not in note_marks:  # an exponent, then
            last = script
        if own and first <= own[-1][1]:
            first, last = own[-1][0], max(own.pop()[1], last)
        own.append((first, last))
    for mark in filter(None, note_marks):
        _free_mark(lines, characters, raised, spans, mark)
    return {
        line: [
            (a, b)
            for a, b in own
            if characters[a:b].strip(PUNCTUATION + OPENERS + CLOSERS) and not raised[a:b].all()
        ]
        for line, own in spans.items()
    }


def _free_mark(
    lines: TextLines, characters: str, raised: Bools, spans: dict[int, list[Span]], mark: str
) -> None:
    """A footnote's mark stands once in the text: if nowhere else, then as what seemed an exponent."""
    starts = np.flatnonzero(raised & ~np.append(False, raised[:-1]))
    ends = np.flatnonzero(raised & ~np.append(raised[1:], False)) + 1
    exponents = []
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        line = int(np.searchsorted(lines.starts, start, side="right")) - 1
        if characters[start:end] == mark and start != lines.starts[line]:
            holder = next((span for span in spans.get(line, ()) if span[0] < start < span[1]), None)
            if holder is None:
                return
            exponents += [(lines.gaps[start], line, holder, start)] if holder[1] == end else []
    if exponents:
        _, line, holder, start = max(exponents)
        spans[line][spans[line].index(holder)] = holder[0], start


def _surplus(text: str) -> int:
    return sum(map(text.count, OPENERS)) - sum(map(text.count, CLOSERS))


def _is_inner(characters: str, before: Span, first: int) -> bool:
    """Whether two stretches are one formula, parted only by its dots or by a comma in its brackets."""
    between = characters[before[1] : first]
    if len(between) > 5 or between.strip(PUNCTUATION + "…"):
        return False
    around = characters[before[1] - 1 : first + 1]
    is_open = _surplus(characters[slice(*before)]) > 0
    return is_open or bool(ELLIPSIS.fullmatch(between) and (".." in around or "…" in around))


def _balanced(lines: TextLines, characters: str, span: Span, limits: Span) -> Span:
    """A bracket goes with its partner, where that lies in the same word."""
    (first, last), (start, end) = span, limits
    surplus = _surplus(characters[first:last])
    if surplus > 0:
        rest = CLOSING.match(characters, last, end)
        return (first, rest.end()) if rest and not lines.spaced[last + 1 : rest.end()].any() else span
    if surplus < 0 and first > start and characters[first - 1] in OPENERS:
        return first - 1, last
    return span
