"""Joins what the page's parse and the whole document's labels say about each region."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from docgram.arrays import Floats
from docgram.model.page import Box, Page
from docgram.model.tree import Node
from docgram.model.tree_edits import replace_regions
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.outline import Title, continues
from docgram.tasks.labels.summary import Font, LineSummary, PageSummary

FURNITURE = ("header", "footer", "page-number")
FRONT = ("title", "author")  # large, bold or centred, so that the labels take them for headings
SETTLED = ("formula", "table", "figure", "code", "line-number", "marginalia")  # the page alone decides these
PARSE_VOTE = 0.35  # against the labels' 1, since they have seen the other pages
SURE = 0.8
MARGIN, SAME_ROW = 0.25, 0.003  # of the page's height
RUN_IN_NUMBER = re.compile(r"[\dA-Z]\d?(\.\d\d?)+\.? ")
WORDS = re.compile(r"[^\W\d_]{2}")
STATEMENT = re.compile(r"(?i)\b(theorem|lemma|proposition|corollary|definition|remark|example|proof)\W*$")


def relabel(page: Page, sheet: PageSummary, beliefs: Floats, names: Sequence[str]) -> list[Title]:
    """Gives lines their labels and the best tree's regions their final types. Returns the headings."""
    rows = {entry.id: at for at, entry in enumerate(sheet.lines)}
    labels, chances = [names[best] for best in beliefs.argmax(axis=1).tolist()], beliefs.max(axis=1).tolist()
    for box in page.boxes:
        if (at := rows.get(box.id)) is not None:
            box.attributes |= {"type": labels[at], "confidence": f"{chances[at]:.3f}"}
    root, changes = page.trees[0].root, {}
    for region in root.regions():
        if region.type not in SETTLED and (boxes := region.boxes()) and boxes[0].id in rows:
            if len(stretches := [boxes] if region.type in FRONT else _stretches(boxes)) > 1:
                changes[region] = [replace(region, children=[*own], attributes={}) for own in stretches]
            for part, own in zip(changes.get(region, [region]), stretches, strict=True):
                if any(box.attributes["type"] != part.type for box in own):
                    part.type = _vote(part.type, beliefs[[rows[box.id] for box in own]].mean(axis=0), names)
    replace_regions(root, changes)
    entries = {entry.id: entry for entry in sheet.lines}
    _keep_furniture_to_the_margins(root, entries)
    return _headings(page, entries)


def _keep_furniture_to_the_margins(root: Node, entries: Mapping[str, LineSummary]) -> None:
    """Running text leaves furniture out, so a wrong guess must not cost a line from the body of the page."""
    levels = {
        region: [
            (entries[box.id].rect[1] + entries[box.id].rect[3]) / 2
            for box in region.boxes()
            if box.id in entries
        ]
        for region in root.regions()
    }
    body = [
        level
        for region, own in levels.items()
        if region.type not in (*FURNITURE, "line-number")
        for level in own
    ]
    top, bottom = min([*body, MARGIN]) - SAME_ROW, max([*body, 1 - MARGIN]) + SAME_ROW
    for region, own in levels.items():
        is_citation = region.type == "page-number" and region.boxes()[0].text.endswith(("]", "].", ")."))
        if is_citation or (region.type in FURNITURE and any(top < level < bottom for level in own)):
            region.type = PLAIN


def _headings(page: Page, entries: Mapping[str, LineSummary]) -> list[Title]:
    """Regroups the lines of headings so that each region is one of them."""
    changes: dict[Node, list[Node]] = {}
    titles: list[Title] = []
    heading: Node | None = None
    for region in page.trees[0].root.regions():
        boxes = region.boxes()
        if (
            region.type == HEADING
            and not heading
            and (not WORDS.search(_prose(boxes)) or _prose(boxes).islower() or boxes[0].text[0] == "•")
        ):
            region.type = PLAIN
        if region.type != HEADING:
            heading = None
            titles += _run_in_heading(boxes[0], page.number) if region.type == PLAIN and boxes else []
            continue
        changes[region] = []
        for box in boxes:
            if heading and continues(entries[heading.boxes()[-1].id], entries[box.id]):
                heading.children.append(box)
                titles[-1].text += " " + box.text
            else:
                changes[region].append(heading := replace(region, children=[box], attributes={}))
                titles.append(Title(box.text, entries[box.id].font, page.number, box.id))
    replace_regions(page.trees[0].root, changes)
    return titles


def _prose(boxes: list[Box]) -> str:
    return " ".join(piece.text for box in boxes for piece in box.content or [box] if isinstance(piece, Box))


def _stretches(boxes: list[Box]) -> list[list[Box]]:
    """A region is cut where some lines are surely a heading or a running head, and others surely not."""

    def role(box: Box) -> str:
        label = box.attributes["type"]
        return label if label == HEADING else "furniture" * (label in FURNITURE)

    if len(boxes) == 1 or len({role(box) for box in boxes if float(box.attributes["confidence"]) > SURE}) < 2:
        return [boxes]
    return [list(stretch) for _, stretch in groupby(boxes, role)]


def _vote(parsed: str, beliefs: Floats, names: Sequence[str]) -> str:
    if parsed not in names:  # a type of the user's own yields only to a sure label
        best = names[int(beliefs.argmax())]
        return best if beliefs.max() >= SURE and best not in (*SETTLED, PLAIN) else parsed
    family = next((own for own in (FURNITURE, (PLAIN, "reference")) if parsed in own), (parsed,))
    votes = {
        name: chance + PARSE_VOTE * (name in family)
        for name, chance in zip(names, beliefs.tolist(), strict=True)
    }
    votes[HEADING] = votes.get(HEADING, 0) * (parsed not in FRONT or votes.get(HEADING, 0) > 0.98)
    best = max(votes, key=votes.__getitem__)
    return best if best not in SETTLED else PLAIN if parsed in (*FURNITURE, HEADING) else parsed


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
