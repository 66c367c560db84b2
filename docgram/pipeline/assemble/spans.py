"""Stretches of text in one style, and how the lines of a paragraph become one run of them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from docgram.model.blocks import Span, Style
from docgram.model.page import CONTINUES, WHOLE_WORD, Box
from docgram.model.tree import Node

HYPHENS = "-‐\u00ad¬⸗"
WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
BROKEN = re.compile(rf"([^\W_][\w-]*)?[{HYPHENS}]$")
LINE_END_HYPHEN = re.compile(f"[{HYPHENS}]\n")
UNSPACED = re.compile("[\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef\u0e00-\u0eff]")
SAFE_LINK = re.compile(r"(?i)(https?|ftp)://|mailto:|tel:")
HYPHENATED_PREFIXES = {"non", "self", "well", "quasi", "cross", "half"}
HYPHENATED_ENDINGS = {"based", "dependent", "driven", "specific", "valued", "dimensional", "free"}
SUFFIXES = {
    "able",
    "ally",
    "less",
    "ment",
    "ness",
    "some",
    "ward",
    "wise",
    "tion",
    "line",
    "ever",
    "fore",
    "over",
}


SPACE = Span(" ")
WEIGHTS: tuple[Style, ...] = ("", "bold", "italic", "bold-italic")
STATED_STYLES: dict[str, Style] = {"code": "code", "raised": "raised", "lowered": "lowered"}


def spans_of(line: Box, pieces: Sequence[Box | Node] | None = None) -> list[Span]:
    spans: list[Span] = []
    for piece in line.content or [line] if pieces is None else pieces:
        if spans and "space" in piece.attributes:
            spans.append(SPACE)
        if isinstance(piece, Node):
            text = "".join([box.text for box in piece.boxes()])
            spans.append(
                Span(text, "formula", piece.attributes["latex"])
                if piece.attributes.get("latex")
                else Span(text)
            )
        elif text := " ".join(_running_text(piece).split()):
            weight = WEIGHTS[piece.bold + 2 * piece.italic]
            style, link = piece.attributes.get("style", ""), piece.attributes.get("link", "")
            spans.append(
                Span(text, STATED_STYLES.get(style, weight), "", link and link * bool(SAFE_LINK.match(link)))
            )
    return spans


def _running_text(line: Box) -> str:
    """Where the input spells out a broken word, all of it stands in its first line."""
    text = line.text
    if line.parts and CONTINUES in line.parts[0].attributes:
        text = text.removeprefix(line.parts[0].text)
    if line.parts and (whole := line.parts[-1].attributes.get(WHOLE_WORD)):
        text = text.removesuffix(line.parts[-1].text) + whole
    return text


class Vocabulary:
    """The words of a document tell a hyphen that only ends a line from one that belongs to the word."""

    def __init__(self, lines: Iterable[Sequence[Span]]):
        text = "\n".join([" ".join([s.text for s in line if s.style != "formula"]) for line in lines]).lower()
        # Most words come many times, so the patterns look at each run between spaces once.
        runs = "\t".join({*LINE_END_HYPHEN.sub("\0", text).split()})
        self.words = set(WORD.findall(re.sub(r"(?<!\w)\w*+\0\w*", " ", runs)))

    def keeps_hyphen(self, before: str, after: str) -> bool:
        if not before.replace("-", "").isalpha() or not after or len(before) < 2:
            return True
        one, two = before.lower(), after.lower()
        if one + two in self.words or f"{one}-{two}" in self.words:
            return one + two not in self.words
        if "-" in one or "-" in two or after[0].isupper() != before[-1].isupper():
            return True  # TeX breaks a compound at its hyphens only
        are_words = {one, two} <= self.words and min(len(one), len(two)) > 3 and two not in SUFFIXES
        return are_words or one in HYPHENATED_PREFIXES or (two in HYPHENATED_ENDINGS and len(one) > 3)

    def join(self, lines: Iterable[Sequence[Span]], always_spaced: bool = False) -> list[Span]:
        """With `always_spaced`, a space parts the lines even in a script that has none between words."""
        spans: list[Span] = []
        for line in filter(None, lines):
            if spans:
                self._close_line(spans, line[0], always_spaced)
            spans += line
        return _merged(spans)

    def _close_line(self, spans: list[Span], following: Span, always_spaced: bool) -> None:
        last = spans[-1]
        if last.link and last.link == following.link and last.text[-9:] + following.text[:3] in last.link:
            return  # an address that is printed as it is
        broken = last.style != "formula" and last.text[-1:] in HYPHENS and BROKEN.search(last.text[-60:])
        if broken and (broken[1] or len(last.text) == 1):
            word = WORD.match(following.text) if following.style != "formula" else None
            before, after = broken[1] or "", word[0] if word else ""
            if after in ("and", "or", "und", "oder") and before.lower() + after not in self.words:
                spans.append(SPACE)
            elif last.text[-1] in "\u00ad¬" or not self.keeps_hyphen(before, after):
                spans[-1] = last._replace(text=last.text[:-1])
        elif (
            always_spaced or not (UNSPACED.match(last.text[-1:]) and UNSPACED.match(following.text))
        ) and not _is_cut_short(last):
            spans.append(SPACE)


def _is_cut_short(span: Span) -> bool:
    """An address, or a range of numbers, goes on without a space."""
    if span.style == "formula" or span.text[-1:] not in "/:_=–—":
        return False
    return bool(re.search(r"(https?:\S*[/:_=]|https?:|\d–|\w—)$", span.text[-80:]))


def _merged(spans: Sequence[Span]) -> list[Span]:
    """Neighbours of one style become one span, across a space too: so does a formula that a line broke."""
    merged: list[Span] = []
    for span in spans:
        if (
            len(merged) > 1
            and merged[-1] == SPACE
            and merged[-2].style == span.style not in ("raised", "lowered", "note")
            and merged[-2].link == span.link
        ):
            merged.pop()
            span = Span(" " + span.text, *span[1:])
        if merged and merged[-1].style == span.style != "note" and merged[-1].link == span.link:
            last = merged.pop()
            span = Span(last.text + span.text, span.style, f"{last.latex} {span.latex}".strip(), span.link)
        if span.text or span.latex:
            merged.append(span)
    return merged


def without(line: Sequence[Span], count: int) -> list[Span]:
    """Less its first characters, and the space after them."""
    line = list(line)
    while line and (len(line[0].text) <= count or line[0].text == " "):
        count -= len(line.pop(0).text)
    if line and line[0].style != "formula":
        line[0] = line[0]._replace(text=line[0].text[max(count, 0) :].lstrip())
    return line


def with_page_mark(line: Sequence[Span], page: int, ends_a_word: bool) -> list[Span]:
    """The first line of a page. The mark stands before its first whole word."""
    mark, text = Span("", "page", str(page)), line[0].text
    if not ends_a_word:
        return [mark, *line]
    cut = len(text) if line[0].style == "formula" else len(text.partition(" ")[0])
    rest = [line[0]._replace(text=text[cut:])] * (cut < len(text))
    return [line[0]._replace(text=text[:cut]), mark, *rest, *line[1:]]
