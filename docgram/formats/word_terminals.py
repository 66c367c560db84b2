"""Results whose terminals are words, for formats whose words stand in lines, and those in regions."""

from dataclasses import replace
from itertools import groupby, pairwise

from docgram.errors import log
from docgram.formats.grouping import follow_characters
from docgram.formats.ids import Ids
from docgram.formats.nesting import TERMINALS, WORD, is_group
from docgram.formats.words import line_of
from docgram.model.page import Box, Document, Page, Points
from docgram.model.tree import Node, Tree


def in_lines(document: Document, format: str) -> Document:
    """The document, with each node's words in lines of their own. A printed line may thus become several."""
    if not any(map(_has_words, document.pages)):
        return document
    if document.format == format and any(page.origin is not None for page in document.pages):
        cause = "%s: written anew, as its words are regrouped; they keep their ids, places and texts"
        log.warning(cause, document.name)
    return replace(document, pages=[_page_in_lines(page) for page in document.pages], origin=None)


def _root(page: Page) -> Node:
    return page.trees[0].root if page.trees else Node("Page", list(page.boxes))


def _has_words(page: Page) -> bool:
    return any(box.label == WORD for box in _root(page).boxes())


def _page_in_lines(page: Page) -> Page:
    root = _root(page)
    ids = Ids(box.id for box in root.boxes())
    copies = {node: replace(node, children=[]) for node in root.nodes()}
    for node, copy in copies.items():
        for are_words, run in groupby(node.children, lambda c: isinstance(c, Box) and c.label == WORD):
            if are_words:
                copy.children += _lines([word for word in run if isinstance(word, Box)], ids)
            else:
                copy.children += [copies[child] if isinstance(child, Node) else child for child in run]
        if not is_group(copy) and copy.children != node.children:
            copy.outline = copy.outline or _staircase(copy.boxes())
    return replace(page, boxes=copies[root].boxes(), trees=[Tree(copies[root])] if page.trees else [])


def _lines(words: list[Box], ids: Ids) -> list[Box]:
    lines = []
    for has_text, run in groupby(words, lambda word: bool(word.text.strip())):
        if has_text:
            lines += [line_of(ids.unique(f"line_{row[0].id}"), row) for row in follow_characters(list(run))]
        else:  # readers of ALTO and hOCR drop a word without text, but not a line
            lines += [replace(word, label="Line", parts=()) for word in run]
    return [replace(line, attributes={TERMINALS: WORD}) for line in lines]


def _staircase(lines: list[Box]) -> Points:
    """The outline of a run-in region, whose rectangle would cover its neighbours; none if it falls apart."""
    rects = [line.rect for line in lines]
    if len(rects) < 2 or any(
        a[0] >= b[2] or b[0] >= a[2] or b[1] <= a[1] or b[3] <= a[3] for a, b in pairwise(rects)
    ):
        return ()
    levels = pairwise([rects[0][1], *((a[3] + b[1]) / 2 for a, b in pairwise(rects)), rects[-1][3]])
    steps = list(zip(rects, levels, strict=True))
    down = [value for rect, (top, bottom) in steps for value in (rect[2], top, rect[2], bottom)]
    return down + [value for rect, (top, bottom) in steps[::-1] for value in (rect[0], bottom, rect[0], top)]
