"""Reading PAGE XML: the lines as boxes, and the regions and their order as a flat tree."""

import re

from docgram.formats import Source
from docgram.formats.markup import Element, fault, numbers, parse_xml
from docgram.page import DIRECTIONS, Box, Document, Graphic, Page, Points, bounds
from docgram.tree import Node, Tree

GRAPHIC_KINDS = {
    "SeparatorRegion": "rule",
    "TableRegion": "table",
    "ImageRegion": "figure",
    "GraphicRegion": "figure",
    "LineDrawingRegion": "figure",
    "ChartRegion": "figure",
    "MusicRegion": "figure",
}
STRUCTURE = re.compile(r"structure\s*\{[^}]*?type:\s*([^;}]+)")


def read(source: Source) -> Document:
    root = parse_xml(source.data)
    element = root.find("{*}Page")
    if element is None:
        raise fault(root, "this PAGE file has no <Page>")
    prefix = element.tag.removesuffix("Page")
    width, height = (numbers(element, name, 1)[0] for name in ("imageWidth", "imageHeight"))
    page = Page(1, width, height, origin=element)
    page.image = element.get("imageFilename", "")
    page.direction = direction if (direction := element.get("readingDirection")) in DIRECTIONS else ""
    regions: dict[Element, Node] = {}
    for item in element.iter(*(prefix + tag for tag in ("TextRegion", "TextLine", *GRAPHIC_KINDS))):
        tag = item.tag.removeprefix(prefix)
        if tag == "TextLine":
            page.boxes.append(line := _read_box(item, prefix, "Line"))
            parent = item.getparent()
            assert parent is not None
            if parent not in regions:
                regions[parent] = _read_region(parent, prefix)
            regions[parent].children.append(line)
        elif tag == "TextRegion":
            regions[item] = _read_region(item, prefix)
        elif outline := _points(item.find(prefix + "Coords")):
            page.graphics.append(Graphic(item.get("id", ""), bounds(outline), GRAPHIC_KINDS[tag], item))
    if len({box.id for box in page.boxes}) < len(page.boxes):
        raise fault(element, "two lines share an id; give each its own")
    page.trees = [Tree(Node("Page", [*_in_reading_order(element, regions)]))] if regions else []
    return Document(source.name, [page], "page", origin=root)


def _points(element: Element | None) -> Points:
    if element is None:
        return ()
    return numbers(element, "points") or [
        numbers(p, axis, 1)[0] for p in element.iter("{*}Point") for axis in "xy"
    ]


def _read_box(element: Element, prefix: str, label: str) -> Box:
    outline: Points = ()
    baseline: Points = ()
    words = []
    readings: list[tuple[str, int, str | None]] = []
    for child in element.iterchildren("*"):
        tag = child.tag.removeprefix(prefix)
        if tag == "Coords":
            outline = _points(child)
        elif tag == "TextEquiv":
            readings.append(
                (child.get("index", "0").zfill(9), len(readings), child.findtext(prefix + "Unicode"))
            )
        elif tag == "Baseline":
            baseline = _points(child)
        elif tag == "Word":
            words.append(_read_box(child, prefix, "Word"))
    if not (outline or baseline) or not element.get("id"):
        raise fault(element, f"a {label.lower()} needs an id and <Coords>")
    text = (min(readings)[2] if readings else "") or " ".join(word.text for word in words)
    name = element.get("id", "")
    return Box(name, bounds(outline or baseline), text, label, outline, baseline, parts=words, origin=element)


def _read_region(element: Element, prefix: str) -> Node:
    tag = STRUCTURE.search(element.get("custom", ""))
    outline = _points(element.find(prefix + "Coords"))
    kind = tag[1].strip() if tag else element.get("type", "paragraph")
    return Node("Par", type=kind, rect=bounds(outline) if outline else None, outline=outline)


def _in_reading_order(page: Element, regions: dict[Element, Node]) -> list[Node]:
    """Regions that the order omits come last, marked as unordered."""
    listed: dict[str, int] = {}
    stack = page.findall("{*}ReadingOrder")
    while stack:
        group = stack.pop()
        if name := group.get("regionRef"):
            listed.setdefault(name, len(listed))
        members = sorted(
            group.iterchildren("*"), key=lambda e: numbers(e, "index", 1) if e.get("index") else []
        )
        stack += reversed(members)
    for element, region in regions.items():
        region.ordered = not listed or element.get("id") in listed
    return [regions[e] for e in sorted(regions, key=lambda e: listed.get(e.get("id", ""), len(listed)))]
