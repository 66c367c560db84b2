"""Joins what the page's parse and the whole document's labels say about each region."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from docgram.arrays import Floats
from docgram.document.regions import replace_regions
from docgram.labels.model import HEADING, PLAIN
from docgram.labels.outline import Title, continues
from docgram.labels.sheet import Font, Sheet
from docgram.page import Box, Page
from docgram.tree import Node

FURNITURE = ("header", "footer", "page-number")
SETTLED = ("formula", "table", "figure", "code", "line-number", "marginalia")  # the page alone decides these
PARSE_VOTE = 0.35  # against the labels' 1, since they have seen the other pages
SURE = 0.8
RUN_IN_NUMBER = re.compile(r"[\dA-Z]\d?(\.\d\d?)+\.? ")
WORDS = re.compile(r"[^\W\d_]{2}")
STATEMENT = re.compile(r"(?i)\b(theorem|lemma|proposition|corollary|definition|remark|example|proof)\W*$")


def relabel(page: Page, sheet: Sheet, beliefs: Floats, names: Sequence[str]) -> list[Title]:
    """Gives lines their labels and the best tree's regions their final types. Returns the headings."""
    rows = {entry.id: at for at, entry in enumerate(sheet.entries)}
    labels, chances = [names[best] for best in beliefs.argmax(axis=1).tolist()], beliefs.max(axis=1).tolist()
    for box in page.boxes:
        if (at := rows.get(box.id)) is not None:
            box.attributes |= {"type": labels[at], "confidence": f"{chances[at]:.3f}"}
    root = page.trees[0].root
    changes: dict[Node, list[Node]] = {}
    titles: list[Title] = []
    heading: Node | None = None
    for region in root.regions():
        boxes = region.boxes()
        if region.type in SETTLED or not boxes or boxes[0].id not in rows:
            heading = None
            continue
        parts = []
        for own in _stretches(boxes):
            part = region if len(own) == len(boxes) else replace(region, children=[*own], attributes={})
            if any(box.attributes["type"] != region.type for box in own):
                part.type = _vote(part, beliefs[[rows[box.id] for box in own]].mean(axis=0), names)
            if part.type == HEADING and not heading and not WORDS.search(_prose(own)):
                part.type = PLAIN
            if part.type != HEADING:
                heading = None
                titles += _run_in_heading(own[0], page.number) if part.type == PLAIN else []
                parts.append(part)
                continue
            for box in own:
                entry = sheet.entries[rows[box.id]]
                if heading and continues(sheet.entries[rows[heading.boxes()[-1].id]], entry):
                    heading.children.append(box)
                    titles[-1].text += " " + box.text
                else:
                    parts.append(heading := replace(part, children=[box], attributes={}))
                    titles.append(Title(box.text, entry.font, page.number, box.id))
        if parts != [region]:
            changes[region] = parts
    replace_regions(root, changes)
    return titles


def _prose(boxes: list[Box]) -> str:
    return " ".join(piece.text for box in boxes for piece in box.content or [box] if isinstance(piece, Box))


def _stretches(boxes: list[Box]) -> list[list[Box]]:
    """A region is cut where some of its lines are surely a heading or a running head, and others surely not."""

    def role(box: Box) -> str:
        label = box.attributes["type"]
        return label if label == HEADING else "furniture" * (label in FURNITURE)

    if len(boxes) == 1 or len({role(box) for box in boxes if float(box.attributes["confidence"]) > SURE}) < 2:
        return [boxes]
    return [list(stretch) for _, stretch in groupby(boxes, role)]


def _vote(region: Node, beliefs: Floats, names: Sequence[str]) -> str:
    if region.type not in names:
        return (
            region.type
            if beliefs.max() < SURE or names[beliefs.argmax()] in (*SETTLED, PLAIN)
            else names[beliefs.argmax()]
        )
    family = (
        FURNITURE
        if region.type in FURNITURE
        else (PLAIN, "reference")
        if region.type == PLAIN
        else (region.type,)
    )
    votes = [
        -1 if name in SETTLED else chance + PARSE_VOTE * (name in family)
        for name, chance in zip(names, beliefs.tolist(), strict=True)
    ]
    return names[int(np.argmax(votes))]


def _run_in_heading(line: Box, page: int) -> list[Title]:
    """A numbered, bold or italic title with the text running on behind it. Its pieces get the style `heading`."""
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
