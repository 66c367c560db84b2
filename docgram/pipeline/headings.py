"""The headings of a parsed PDF page, for the document's outline."""

import re

from docgram.model.page import Box, Page
from docgram.model.tree import Node
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.outline import Title, titles_of
from docgram.tasks.labels.summary import Font, PageSummary

RUN_IN_NUMBER = re.compile(r"[\dA-Z]\d?(\.\d\d?)+\.? ")
STATEMENT = re.compile(r"(?i)\b(theorem|lemma|proposition|corollary|definition|remark|example|proof)\W*$")


def headings_of(page: Page, summary: PageSummary) -> list[Title]:
    lines, titles = {line.id: line for line in summary.lines}, []
    for region in page.trees[0].root.regions():
        if region.type == HEADING:
            titles += titles_of([lines[box.id] for box in region.boxes() if box.id in lines], page.number)
        elif region.type == PLAIN and (boxes := region.boxes()):
            titles += _run_in_heading(boxes[0], page.number)
    return titles


def _run_in_heading(line: Box, page: int) -> list[Title]:
    """A numbered, bold or italic title that the text runs on from. Its pieces get the style `heading`."""
    if not RUN_IN_NUMBER.match(line.text):
        return []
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
