"""Plain Python twins of the Cython routines that give a line its styles and its inline formulas."""

import re
from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise

import numpy as np

from docgram.arrays import Bools, Ints
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.pipeline.spans import BOLD, CODE, ITALIC, LINK, LOWERED, RAISED, Placed
from docgram.read.pdf.characters import decoded
from docgram.read.pdf.lines import Span, TextLines

OPENERS, CLOSERS, PUNCTUATION = "([{⟨", ")]}⟩", ".,;"
ELLIPSIS = re.compile(r"[,;]?(\.{1,3}|…)[,;]?")
CLOSING = re.compile(rf"[\w,]{{0,4}}[{re.escape(CLOSERS)}]")
BRACKET = re.compile(f"[{re.escape(OPENERS + CLOSERS)}]")
REST_OF_NUMBER = re.compile(r"(?<=\d)[.,]?\d+|(?<=\d[.,])\d+")
START_OF_NUMBER = re.compile(r"\d+[.,]?$")
MODULUS = re.compile(r"\(mod(\d+|\w)\)")
DOTS = re.compile(r"(?<=\.)\.\.|(?<=\.\.)\.|(?<=,)\.{3}|,\.{3}")  # the rest of an ellipsis
ARROWS = re.compile("[→⟶↦⇀↪↠]")
LONGEST_INSERT = 8  # characters of text between two stretches of one formula


class Styles:
    """The style of each place on a page."""

    def __init__(self, lines: TextLines, boxes: Sequence[Box]):
        self.lines, glyphs = lines, lines.glyphs
        by_font = np.array(
            [BOLD * f.bold + ITALIC * f.italic + CODE * f.monospace for f in glyphs.fonts], int
        )
        lengths = np.diff(lines.starts)
        size = np.repeat([box.size for box in boxes], lengths)
        level = np.repeat([box.baseline[1] if box.baseline else np.nan for box in boxes], lengths)
        is_small, shift = glyphs.sizes[lines.order] < 0.88 * size, glyphs.origins[:, 1][lines.order] - level
        self.raised, self.lowered = is_small & (shift < -0.2 * size), is_small & (shift > 0.06 * size)
        self.styles: Ints = (
            by_font[glyphs.font_indexes[lines.order]] + RAISED * self.raised + LOWERED * self.lowered
        )
        if 2 * np.count_nonzero(self.styles & CODE) > len(self.styles):  # a typescript is no code
            self.styles &= ~CODE
        self.styles += LINK * _link_numbers(lines)
        changes = np.diff(self.styles, prepend=-1) != 0
        changes[lines.starts[:-1]] = False
        self.changes = np.flatnonzero(changes)
        self.first_change = np.searchsorted(self.changes, lines.starts).tolist()

    def opening_mark(self, line: Box) -> str:
        """The raised characters that the line begins with."""
        start, end = self.lines.starts[line.origin : line.origin + 2].tolist()
        count = int(np.argmin(np.append(self.raised[start:end], False)))
        return self.lines.text(start, start + count) if count else ""

    def fill(self, line: Box, formulas: Sequence[Placed] = ()) -> None:
        """Give the line its content, unless all of it is text in one style."""
        lines, number = self.lines, line.origin
        start, end = lines.starts[number : number + 2].tolist()
        changes = self.changes[self.first_change[number] : self.first_change[number + 1]].tolist()
        if not formulas and not changes:
            if self.styles[start] & CODE:
                line.attributes["style"] = "code"
            line.attributes |= self._link(start)
            return
        placed = {first: node for first, _, node in formulas}
        edges = {start, end, *(edge for first, last, _ in formulas for edge in (first, last))}
        edges |= set(changes).difference(*(range(first, last) for first, last, _ in formulas))
        cuts = sorted(edges)
        rects = lines.measure(np.array(cuts[:-1]), end)[0].tolist()
        content: list[Box | Node] = []
        for (first, last), rect in zip(pairwise(cuts), rects, strict=True):
            piece: Box | Node
            if first in placed:
                piece = placed[first]
            else:
                style = self.styles.item(first)
                piece = Box(f"{line.id}s{len(content) + 1}", tuple(rect), lines.text(first, last), "Text")
                piece.bold, piece.italic = bool(style & BOLD), bool(style & ITALIC)
                if style & (CODE | RAISED | LOWERED):
                    piece.attributes["style"] = (
                        "raised" if style & RAISED else "lowered" if style & LOWERED else "code"
                    )
            piece.attributes |= self._link(first)
            if lines.spaced[first]:
                piece.attributes["space"] = "true"  # before it
            content.append(piece)
        line.content = content

    def _link(self, place: int) -> dict[str, str]:
        number = self.styles.item(place) // LINK
        return {"link": self.lines.glyphs.addresses[number - 1]} if number else {}


def _link_numbers(lines: TextLines) -> Ints:
    """For each place; 0 outside the links. Links to one address have one number."""
    glyphs, numbers = lines.glyphs, np.zeros(len(lines.order), int)
    if glyphs.addresses:
        boxes = glyphs.boxes.take(lines.order, axis=0)
        x, y = (boxes[:, :2] + boxes[:, 2:]).T / 2
        for (left, top, right, bottom), address in zip(glyphs.links.tolist(), glyphs.addresses, strict=True):
            numbers[(left < x) & (x < right) & (top < y) & (y < bottom)] = glyphs.addresses.index(address) + 1
    return numbers


def marked_spans(lines: TextLines, maths: Bools) -> dict[int, list[Span]]:
    """For each line that has any: the runs of marked places."""
    goes_on = np.append(False, maths[:-1] & maths[1:])[: len(maths)]
    goes_on[lines.starts[:-1]] = False
    firsts = np.flatnonzero(maths & ~goes_on)
    lasts = np.flatnonzero(maths & ~np.append(goes_on[1:], False)) + 1
    owners = np.searchsorted(lines.starts, firsts, side="right") - 1
    spans: dict[int, list[Span]] = {}
    for first, last, line in zip(firsts.tolist(), lasts.tolist(), owners.tolist(), strict=True):
        spans.setdefault(line, []).append((first, last))
    return spans


def inline_spans(
    lines: TextLines, maths: Bools, styles: Styles, note_marks: Collection[str]
) -> dict[int, list[Span]]:
    """For each line that has any: the places at which its formulas begin and end."""
    if not maths.any():
        return {}
    raised, scripts = styles.raised, styles.raised | styles.lowered
    characters, limits = decoded(lines.codes), lines.starts.tolist()
    spans: dict[int, list[Span]] = {}
    for line, first, last in (
        (line, *run) for line, runs in marked_spans(lines, maths).items() for run in runs
    ):
        own, (start, end) = spans.setdefault(line, []), limits[line : line + 2]
        first, last = _whole_numbers(lines, characters, scripts, (first, last), (start, end))
        if own and _is_inner(lines, characters, own[-1], (first, last)):
            first, last = own[-1][0], max(own.pop()[1], last)
        first, last = _balanced(lines, characters, (first, last), (start, end))
        if characters[first] in OPENERS:  # the name of a function, in the text's font
            floor = own[-1][1] if own else start
            while first > floor and not lines.spaced[first] and characters[first - 1].isalpha():
                first -= 1
        while last < end and styles.lowered[last] and not lines.spaced[last]:
            last += 1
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
            # A comma between a formula and the line's next word belongs to the sentence.
            (a, b - (characters[b - 1] == "," and b < limits[line + 1] and not scripts[b - 1]))
            for a, b in own
            if characters[a:b].strip(PUNCTUATION + OPENERS + CLOSERS)
            and not (scripts[a] and (raised[a:b].all() or styles.lowered[a:b].all()))
            and not _cuts_a_word(lines, characters, styles, (a, b))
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


def _is_inner(lines: TextLines, characters: str, before: Span, after: Span) -> bool:
    """Whether two stretches are one formula, parted only by dots, a colon, or what its brackets hold."""
    between = characters[before[1] : after[0]]
    if len(between) > LONGEST_INSERT:
        return False
    is_open = _surplus(characters[slice(*before)]) > 0
    if is_open and _surplus(characters[before[0] : after[1]]) <= 0:
        return _surplus(characters[before[0] : after[0]]) > 0 or not lines.spaced[before[1]]
    if between.strip(CLOSERS) == ":":
        is_relation = lines.spaced[after[0] - 1] and lines.spaced[after[0]]
        return bool(is_open or is_relation or ARROWS.search(characters, *after))
    if between and not between.strip(OPENERS + CLOSERS):
        return not lines.spaced[before[1] : after[0] + 1].any()
    if between.strip(PUNCTUATION + "…"):
        return False
    around = characters[before[1] - 1 : after[0] + 1]
    return is_open or bool(ELLIPSIS.fullmatch(between) and (".." in around or "…" in around))


def _whole_numbers(lines: TextLines, characters: str, scripts: Bools, span: Span, limits: Span) -> Span:
    (first, last), (start, end) = span, limits

    def is_one(a: int, b: int) -> bool:
        return not lines.spaced[a + 1 : b].any() and len(set(scripts[a:b].tolist())) == 1

    while (rest := REST_OF_NUMBER.match(characters, last, end)) and is_one(last - 1, rest.end()):
        last = rest.end()
    while (
        first > start and characters[first : first + 2].lstrip(".,")[:1].isdigit() and not lines.spaced[first]
    ):
        begun = START_OF_NUMBER.search(characters, max(start, first - 2), first)
        if not begun or not is_one(begun.start(), first + 1):
            break
        first = begun.start()
    return first, last


def _cuts_a_word(lines: TextLines, characters: str, styles: Styles, span: Span) -> bool:
    """Letters that run on into text are part of its word, unless they are set apart, as in *n*th."""
    if not characters[slice(*span)].isalpha():
        return False
    fonts = lines.glyphs.font_indexes
    for edge, inner in (span[0], span[0]), (span[1], span[1] - 1):
        is_amid = 0 < edge < len(characters) and characters[edge - 1 : edge + 1].isalpha()
        if is_amid and not lines.spaced[edge] and edge not in lines.starts:
            is_set_apart = (
                styles.styles[inner] & ITALIC or lines.glyphs.fonts[fonts[lines.order[inner]]].maths
            )
            if (
                not is_set_apart
                and styles.raised[edge - 1] == styles.raised[edge]
                and not styles.lowered[inner]
            ):
                return True
    return False


def _balanced(lines: TextLines, characters: str, span: Span, limits: Span) -> Span:
    """A bracket goes with its partner, where that lies in the same word."""
    (first, last), (start, end) = span, limits
    depths = [0, *accumulate(1 if c in OPENERS else -1 for c in BRACKET.findall(characters, first, last))]
    unopened, unclosed = -min(depths), depths[-1] - min(depths)
    if modulus := MODULUS.match(characters, last - (characters[last - 1] == "("), end):
        return first, modulus.end()
    if unclosed and characters[last - 1] in OPENERS and not CLOSING.match(characters, last, end):
        last -= last - first > 1
    for _ in range(unclosed):
        if (rest := CLOSING.match(characters, last, end)) and not lines.spaced[last + 1 : rest.end()].any():
            last = rest.end()
    if unopened and first > start and characters[first - 1] in OPENERS:
        first -= 1
    dots = DOTS.match(characters, last, end)
    return first, dots.end() if dots else last
