"""Truth that was drawn without lines, or on other lines, labels a page's own lines by where they lie."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from docgram.errors import DocgramError
from docgram.model.page import Box, Page
from docgram.model.rows import in_rows
from docgram.model.tree import Node, Tree

LEAST_SHARE = 0.5  # of a line's length that lies in some region
SIZE_TOLERANCE = 0.02


def has_same_lines(truth: Page, page: Page) -> bool:
    """Ids alone do not tell, since most tools count their lines in the same way."""
    rects = {box.id: box.rect for box in truth.boxes}
    same = sum(
        all(abs(a - b) <= 1.5 for a, b in zip(rects[box.id], box.rect, strict=True))
        for box in page.boxes
        if box.id in rects
    )
    return 2 * same > len(page.boxes) and {box.id for box in page.boxes} <= rects.keys()


def owners(truth: Page, page: Page, boxes: Sequence[Box]) -> list[Node | None]:
    """For each of the page's `boxes`, the smallest true region that holds its centre."""
    root = truth.trees[0].root
    extents = root.extents()
    regions = [node for node in root.nodes() if not any(isinstance(child, Node) for child in node.children)]
    if not boxes or not regions:
        return [None] * len(boxes)
    shapes = [_shape(region, extents[region]) for region in regions]
    rects = np.array([box.rect for box in boxes]) * _scale(truth, page)
    centres = shapely.points((rects[:, :2] + rects[:, 2:]) / 2)
    found: list[Node | None] = [None] * len(boxes)
    pairs = shapely.STRtree(shapes).query(centres, "intersects").T.tolist()
    for box, region in sorted(pairs, key=lambda pair: -shapes[pair[1]].area):
        found[box] = regions[region]
    return found


def _shape(region: Node, rect: tuple[float, ...]) -> shapely.Geometry:
    if len(region.outline) >= 6:
        return shapely.make_valid(shapely.Polygon(np.reshape(region.outline, (-1, 2))))
    if not region.children:
        return shapely.box(*rect)
    # The lines themselves, since the hull of an indented or L-shaped region reaches into its neighbours.
    rects = np.array([box.rect for box in region.boxes()])
    margins = (rects[:, 3:] - rects[:, 1:2]) * [-0.3, -0.15, 0.3, 0.15]
    return shapely.union_all(shapely.box(*(rects + margins).T))


def _scale(truth: Page, page: Page) -> float:
    """The OCR may have run on a scan of another resolution."""
    across, down = truth.width / page.width, truth.height / page.height
    return across if abs(across / down - 1) < SIZE_TOLERANCE < abs(across - 1) else 1.0


def on_lines_of(truth: Page, page: Page) -> Page:
    """`page` with the truth's tree. A line goes where most of its words lie, or nowhere."""
    pieces = [(line, piece) for line in page.boxes for piece in line.parts or [line]]
    lengths: dict[Box, Counter[Node | None]] = {line: Counter() for line in page.boxes}
    for (line, piece), owner in zip(pieces, owners(truth, page, [piece for _, piece in pieces]), strict=True):
        lengths[line][owner] += round(piece.rect[2] - piece.rect[0]) + 1
    held: dict[Node | Box, list[Node | Box]] = {}
    for line, shares in lengths.items():
        if shares.pop(None, 0) * LEAST_SHARE < shares.total() * (1 - LEAST_SHARE):
            region = shares.most_common(1)[0][0]
            assert region is not None
            held.setdefault(region, []).append(line)
    if page.boxes and not held:
        raise DocgramError(f"no line of page {page.number} lies in a true region; are both of the same scan?")
    for node in reversed(truth.trees[0].root.nodes()):
        rows = in_rows(line for line in held.get(node, []) if isinstance(line, Box))
        step = -1 if "right-to-left" in (page.direction, truth.direction) else 1
        own: list[Node | Box] = [line for row in rows for line in row[::step]]
        children = own or [new for child in node.children for new in held.get(child, [])]
        root = replace(node, children=children, rect=None, outline=())
        held[node] = [root] if children else []
    kept = set(root.boxes())
    return replace(page, boxes=[box for box in page.boxes if box in kept], trees=[Tree(root)])
