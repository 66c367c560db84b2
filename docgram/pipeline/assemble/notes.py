"""Footnotes and their marks in the text."""

from collections.abc import Iterator, Sequence

from docgram.model.blocks import Span
from docgram.patterns import lazy_pattern
from docgram.pipeline.assemble.page_text import Line, Region
from docgram.pipeline.assemble.spans import without

MARK = lazy_pattern(r"(\d{1,4}|[*†‡§]{1,3})[.)]?(?= |$)")


def mark_of(line: Sequence[Span]) -> tuple[str, int]:
    """The mark that opens a footnote, raised or not, and its length with its punctuation."""
    if len(line) > 1 and line[0].style == "raised":
        return line[0].text.rstrip(")"), len(line[0].text)
    found = MARK.match(line[0].text) if line and line[0].style != "formula" else None
    return (found[1], found.end()) if found else ("", 0)


def link_footnotes(regions: Sequence[Region], numbers: Iterator[int]) -> dict[Line, str]:
    """A footnote whose mark stands raised in the page's text takes the next number, in both places."""
    linked = {}
    openings = [region.lines[0] for region in regions if region.type == "footnote"]
    raised = {
        span.text.rstrip(")"): (line.spans, at)
        for region in reversed(regions if openings else ())
        if region.type not in ("footnote", "code")
        for line in reversed(region.lines)
        for at, span in enumerate(line.spans)
        if span.style == "raised"
    }
    for opening in openings:
        mark, length = mark_of(opening.spans)
        if mark in raised:
            (spans, at), linked[opening] = raised.pop(mark), str(next(numbers))
            spans[at], opening.spans = Span(linked[opening], "note"), without(opening.spans, length)
    return linked
