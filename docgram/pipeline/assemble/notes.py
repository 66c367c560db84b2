"""Footnotes and their marks in the text."""

import re
from collections.abc import Iterator, Sequence

from docgram.model.blocks import Span
from docgram.model.page import Box
from docgram.pipeline.assemble.spans import without

MARK = re.compile(r"(\d{1,4}|[*†‡§]{1,3})[.)]?(?= |$)")


def mark_of(line: Sequence[Span]) -> tuple[str, int]:
    """The mark that opens a footnote, raised or not, and its length with its punctuation."""
    if len(line) > 1 and line[0].style == "raised":
        return line[0].text.rstrip(")"), len(line[0].text)
    found = MARK.match(line[0].text) if line and line[0].style != "formula" else None
    return (found[1], found.end()) if found else ("", 0)


def link_footnotes(
    regions: Sequence[tuple[str, list[Box]]], lines: dict[Box, list[Span]], numbers: Iterator[int]
) -> dict[Box, str]:
    """A footnote whose mark stands raised in the page's text takes the next number, in both places."""
    linked = {}
    openings = [boxes[0] for kind, boxes in regions if kind == "footnote"]
    raised = {
        span.text.rstrip(")"): (lines[box], at)
        for kind, boxes in reversed(regions if openings else ())
        if kind not in ("footnote", "code")
        for box in reversed(boxes)
        for at, span in enumerate(lines[box])
        if span.style == "raised"
    }
    for opening in openings:
        mark, length = mark_of(lines[opening])
        if mark in raised:
            (line, at), linked[opening] = raised.pop(mark), str(next(numbers))
            line[at], lines[opening] = Span(linked[opening], "note"), without(lines[opening], length)
    return linked
