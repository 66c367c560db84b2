"""The headings of a parsed PDF page, for the document's outline."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from docgram.model.page import Box, Heading, Page
from docgram.model.tree import Node
from docgram.patterns import lazy_pattern
from docgram.tasks.labels.levels import with_levels
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.outline import Title, title_of
from docgram.tasks.labels.summary import Font, PageSummary

MOST_BEFORE_TITLE = 4
RUN_IN_NUMBER = lazy_pattern(r"[\dA-Z]\d?(\.\d\d?)+\.? ")
STATEMENT = lazy_pattern(r"(?i)\b(theorem|lemma|proposition|corollary|definition|remark|example|proof)\W*$")


def headings_of(page: Page, summary: PageSummary, levels: Mapping[str, int]) -> list[Title]:
    """`levels` are those that the file states, by the ids of lines."""
    titles = []
    for region in page.trees[0].root.regions():
        boxes = region.boxes()
        if region.type in (HEADING, "title"):
            if own := [summary.line(summary.ids.index(box.id)) for box in boxes if box.id in summary.ids]:
                titles.append(title := title_of(own, page.number))
                title.stated = next((levels[line.id] for line in own if line.id in levels), 0)
                title.is_title = region.type == "title"
        elif region.type == PLAIN and boxes and RUN_IN_NUMBER.match(boxes[0].text):
            titles += _run_in_heading(boxes[0], page.number)
    return titles


def outline_of(titles: Sequence[Title]) -> list[Heading]:
    """The document's title comes before its sections. What looks like one on a later page is a heading."""
    first = next((title.page for title in titles[:MOST_BEFORE_TITLE] if title.is_title), 0)
    headings = [title for title in titles if not (title.is_title and title.page == first)]
    above = min((title.stated for title in headings if title.stated), default=1) - 1  # the title's level
    return with_levels([replace(title, stated=max(title.stated - above, 0)) for title in headings])


def _run_in_heading(line: Box, page: int) -> list[Title]:
    """A numbered, bold or italic title that the text runs on from. Its pieces get the style `heading`."""
    text, look = "", None
    for count, piece in enumerate(line.content, 1):
        text += " " * ("space" in piece.attributes) + "".join(box.text for box in Node("", [piece]).boxes())
        if isinstance(piece, Box) and any(map(str.isalpha, piece.text[count == 1 :])):
            if not (piece.bold or piece.italic):
                return []
            look = look or piece
        if look and text.endswith((".", ":")) and not STATEMENT.search(text):
            for own in line.content[:count]:
                own.attributes["style"] = HEADING
            return [Title(text[:-1], Font(line.font, line.size, look.bold, look.italic), page, line.id)]
    return []
