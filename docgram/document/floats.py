"""Text that stands outside the page's flow: in a figure, in a ruled table, or turned on its side."""

from dataclasses import replace

import numpy as np

from docgram.page import Box, Page
from docgram.pdf.graphics import PROSE, inside
from docgram.pdf.lines import TextLines
from docgram.tree import Node

LABEL_REACH = 14  # points; an axis label lies this near to its plot


def in_rows(boxes: list[Box]) -> list[list[Box]]:
    """From the top down, each row from the left."""
    rows: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: box.rect[1] + box.rect[3]):
        if rows and box.rect[1] + box.rect[3] < 2 * min(other.rect[3] for other in rows[-1]):
            rows[-1].append(box)
        else:
            rows.append([box])
    return [sorted(row, key=lambda box: box.rect[0]) for row in rows]


def set_aside(page: Page) -> tuple[Page, list[Node]]:
    """The page without such text, and a region for each figure, table and turned line."""
    lines = page.origin
    if not isinstance(lines, TextLines) or not page.boxes:
        return page, []
    rects, lengths = np.array([box.rect for box in page.boxes]), np.diff(lines.starts)
    usual_angle = np.bincount(lines.angles, lengths).argmax()
    sizes = np.array([box.size for box in page.boxes])
    is_label = (lengths < PROSE) & ((lines.angles != usual_angle) | (sizes < 0.85 * np.median(lines.glyphs.sizes)))
    is_label &= [not box.text.lower().startswith(("fig", "tab")) for box in page.boxes]
    free, regions = np.ones(len(rects), bool), []
    for graphic in (graphic for graphic in page.graphics if graphic.kind != "rule"):
        frame = np.array(graphic.rect)
        held = inside(rects, frame)
        for _ in range(2 * (graphic.kind == "figure")):  # the ticks' labels, then the axes'
            held |= is_label & inside(rects, frame + LABEL_REACH * np.array([-1, -1, 1, 1]))
            frame = np.hstack([np.vstack([frame, rects[held]])[:, :2].min(0), np.vstack([frame, rects[held]])[:, 2:].max(0)])
        if (held := held & free).any():
            rows = in_rows([page.boxes[at] for at in np.flatnonzero(held)])
            regions.append(Node("Par", [box for row in rows for box in row], graphic.kind, ordered=False))
            free &= ~held
    turned = free & (lines.angles != usual_angle)
    regions += [Node("Par", [page.boxes[at]], "marginalia", ordered=False) for at in np.flatnonzero(turned)]
    return replace(page, boxes=[page.boxes[at] for at in np.flatnonzero(free & ~turned)]), regions


def put_back(root: Node, region: Node) -> None:
    """Insert a region that was set aside next to the nearest one above or below it."""
    left, top, right, bottom = region.extents()[region]
    extents = root.extents()
    places = []
    for parent in root.nodes():
        for at, child in enumerate(parent.children):
            if isinstance(child, Node) and child.type:
                rect = extents[child]
                is_below = rect[1] + rect[3] > top + bottom
                distance = rect[1] - bottom if is_below else top - rect[3]
                beside = max(rect[0] - right, left - rect[2], 0)
                places.append((max(distance, 0) + 100 * beside, len(places), parent, at + (not is_below)))
    _, _, parent, at = min(places, default=(0, 0, root, 0))
    parent.children.insert(at, region)
