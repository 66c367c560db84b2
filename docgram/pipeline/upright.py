"""Pages whose text leans or lies on its side are parsed and assembled upright, and then turned back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace

from docgram.model.frames import TEXT_ANGLE, Frame, angle_of, corners, to_input_frame, to_upright_frame
from docgram.model.page import Box, Document, Page, bounds
from docgram.model.tree import Node, Tree


@contextmanager
def turned_upright(document: Document) -> Iterator[bool]:
    """Each page stands as most of its lines ask, and the others aside. Yields whether any was turned."""
    frames = {
        page: Frame(angle, page.width, page.height)
        for page in document.pages
        if (angle := _settled_angle(page))
    }
    given = [(box, box.rect, box.outline) for page in frames for box in page.boxes]
    for page, frame in frames.items():
        to_upright_frame(page, frame)
    try:
        yield bool(frames)
    finally:
        for page, frame in frames.items():
            to_input_frame(page, frame)
        for box, rect, outline in given:
            box.rect, box.outline = rect, outline


def _settled_angle(page: Page) -> float:
    if not any(TEXT_ANGLE in box.attributes for box in page.boxes):
        return angle_of(page)
    letters: Counter[float] = Counter()
    for box in page.boxes:
        letters[angle_of(box)] += len(box.text) + 1
    angle = letters.most_common(1)[0][0]
    for box in page.boxes:
        if 45 < (angle_of(box) - angle) % 360 < 315:
            box.attributes.setdefault("aside", "marginalia")
    return angle


def upright_copy(page: Page) -> tuple[Page, Frame | None]:
    """The page itself, and no frame, if it stands upright."""
    if not (angle := angle_of(page)):
        return page, None
    frame = Frame(angle, page.width, page.height)
    to_upright_frame(page := _copy(page), frame)
    return page, frame


def _copy(page: Page) -> Page:
    boxes: dict[Box, Box] = {}

    def copy(item: Box | Node) -> Box | Node:
        if isinstance(item, Node):
            return replace(item, children=[*map(copy, item.children)])
        return boxes.get(item) or replace(item, parts=(), content=[*map(copy, item.content)])

    for box in page.boxes:
        boxes[box] = replace(box, parts=(), content=[*map(copy, box.content)])
    trees = [Tree(replace(tree.root, children=[*map(copy, tree.root.children)])) for tree in page.trees[:1]]
    return replace(page, boxes=[*boxes.values()], graphics=[*map(replace, page.graphics)], trees=trees)


def move_to_input_frames(blocks: Sequence[object], frames: dict[int, Frame]) -> None:
    from docgram.model.blocks import Block

    stack, seen = [*blocks], set[int]()
    while stack:
        if isinstance(item := stack.pop(), list):
            stack += item
        elif isinstance(item, Block) and id(item) not in seen:
            seen.add(id(item))
            item.places = [
                place._replace(rect=bounds(frames[place.page].to_input(corners(place.rect))))
                if place.page in frames
                else place
                for place in item.places
            ]
            stack += [getattr(item, field.name) for field in fields(item)]
