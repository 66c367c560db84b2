"""Text that stands outside the page's flow: in a figure or a table, turned, or numbering the lines."""

from dataclasses import replace

from docgram.model.page import Box, Page
from docgram.model.rows import in_rows
from docgram.model.tree import Node


def in_flow(page: Page) -> Page:
    """The page without the lines that its reader marked so."""
    flow = [box for box in page.boxes if "within" not in box.attributes and "aside" not in box.attributes]
    return page if len(flow) == len(page.boxes) else replace(page, boxes=flow)


def regions_aside(page: Page) -> list[Node]:
    """Those that the lines outside the flow make."""
    single: list[Box] = []
    held: dict[str, list[Box]] = {}
    for box in page.boxes:
        if "within" in box.attributes:
            held.setdefault(box.attributes["within"], []).append(box)
        elif "aside" in box.attributes:
            single.append(box)
    kinds = {graphic.id: graphic.kind for graphic in page.graphics} if held else {}
    regions = [
        Node("Par", [box for row in in_rows(boxes) for box in row], kinds.get(name, "figure"), ordered=False)
        for name, boxes in held.items()
    ]
    return regions + [Node("Par", [box], box.attributes["aside"], ordered=False) for box in single]


def put_back(root: Node, region: Node) -> None:
    """Insert a region that was set aside next to the nearest one above or below it."""
    left, top, right, bottom = region.extents()[region]
    extents = root.extents()
    places: list[tuple[float, int, Node, int]] = []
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
