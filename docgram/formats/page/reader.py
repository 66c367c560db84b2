"""Reading PAGE XML: the lines as boxes, and the regions and their order as a tree."""

import math
from itertools import chain, pairwise

from docgram.formats.ids import Ids, name_lines
from docgram.formats.markup import Element, fault, number, numbers, parse_xml, prefix_of
from docgram.formats.nesting import DEFAULT_TYPE, LABEL, WORD, read_tree
from docgram.formats.page.custom import entry_of, structure_type
from docgram.formats.page.groups import marks_of, stated_type
from docgram.formats.stated_order import StatedOrder
from docgram.formats.words import line_type, ocr_confidence
from docgram.model.page import DIRECTIONS, Box, Document, Graphic, Page, Points, bounds, hull
from docgram.model.source import Source
from docgram.model.tree import Node, Tree

GRAPHIC_KINDS = {
    "SeparatorRegion": "rule",
    "TableRegion": "table",
    "ImageRegion": "figure",
    "GraphicRegion": "figure",
    "LineDrawingRegion": "figure",
    "ChartRegion": "figure",
    "MapRegion": "figure",
    "MusicRegion": "figure",
}
PARTS = {"Line": "Word", "Word": "Glyph"}


def read(source: Source) -> Document:
    root = parse_xml(source.data)
    elements = root.findall("{*}Page")
    if len(elements) != 1:
        raise fault(root, f"a PAGE file should have one <Page>, not {len(elements)}")
    element, prefix = elements[0], prefix_of(elements[0])
    page = Page(1, number(element, "imageWidth"), number(element, "imageHeight"), origin=element)
    page.image = element.get("imageFilename", "")
    page.direction = direction if (direction := element.get("readingDirection")) in DIRECTIONS else ""
    lines = list(element.iter(prefix + "TextLine"))
    name_lines(root, lines, "id", source.name)
    page.boxes = [_read_box(line, prefix, "Line") for line in lines]
    _raise_baselines(page)
    regions = {
        item: _read_region(item, prefix) for item in element.iter(prefix + "TextRegion", prefix + "TableCell")
    }
    for box in page.boxes:
        if (parent := box.origin.getparent()) not in regions:
            regions[parent] = _read_region(parent, prefix)
        regions[parent].children.append(box)
    boxes = {box.origin: box for box in page.boxes}
    for region in regions.values():
        region.children[:] = [boxes[line] for line in _by_index([box.origin for box in region.boxes()])]
    _take_region_texts(page, regions, prefix)
    for item in element.iter(*[prefix + tag for tag in GRAPHIC_KINDS]):
        if (outline := _points(item.find(prefix + "Coords"))) and LABEL not in marks_of(item):
            kind = GRAPHIC_KINDS[item.tag.removeprefix(prefix)]
            page.graphics.append(Graphic(item.get("id", ""), bounds(outline), kind, item))
    if regions:
        page.trees = [Tree(read_tree(page, _in_reading_order(element, regions), marks_of, stated_type))]
    for word in (box for box in page.boxes if box.label == WORD):
        if (style := word.origin.find(prefix + "TextStyle")) is not None:
            word.font = style.get("fontFamily", "")
            word.bold, word.italic = (style.get(name) in ("true", "1") for name in ("bold", "italic"))
    return Document(source.name, [page], "page", origin=root)


def _points(element: Element | None) -> Points:
    if element is None:
        return ()
    return numbers(element, "points") or [
        numbers(point, axis, 1)[0] for point in element.iter("{*}Point") for axis in "xy"
    ]


def _main_text(readings: list[Element]) -> str:
    """Of several readings, the one with the lowest index counts."""
    if not readings:
        return ""
    main = readings[0] if len(readings) == 1 else min(readings, key=lambda e: number(e, "index"))
    for child in reversed(main):  # Unicode stands after PlainText
        text = "".join(map(str, child.itertext())) if len(child) else child.text
        if text and isinstance(child.tag, str):
            return text
    return ""


def _read_box(element: Element, prefix: str, label: str, name: str = "") -> Box:
    outline: Points = ()
    baseline: Points = ()
    name = element.get("id") or name
    parts: list[Box] = []
    readings = []
    for child in element.iterchildren("*"):
        tag = child.tag.removeprefix(prefix)
        if tag == "Coords":
            outline = _points(child)
        elif tag == "TextEquiv":
            readings.append(child)
        elif tag == "Baseline":
            baseline = _points(child)
        elif tag == PARTS.get(label):
            parts.append(_read_box(child, prefix, tag, f"{name}_{len(parts) + 1}"))
    text = _main_text(readings) or (" " * (label == "Line")).join([part.text for part in parts if part.text])
    parts = parts and [part for part in parts if part.outline or part.parts]
    if label == "Line" and not (outline or baseline or parts):
        raise fault(element, f"line {name!r} has no place; give it <Coords> or a <Baseline>")
    rect = bounds(outline or baseline) if outline or baseline else hull(part.rect for part in parts)
    box = Box(name, rect, text, label, outline, baseline, parts=parts, origin=element)
    if custom := element.get("custom"):
        box.attributes = line_type(structure_type(custom))
    if label == "Word" and readings:
        box.attributes |= ocr_confidence(readings[0].get("conf"))
    return box


def _raise_baselines(page: Page) -> None:
    """A line that is only a baseline, as eScriptorium draws it, gets the usual height of the page's lines."""
    if bare := [box for box in page.boxes if not box.outline and box.baseline]:
        heights = sorted(box.rect[3] - box.rect[1] for box in page.boxes if box.outline)
        steps = sorted(b.rect[3] - a.rect[3] for a, b in pairwise(bare) if b.rect[3] > a.rect[3])
        known = heights or [0.8 * step for step in steps] or [page.height / 60]
        height = known[len(known) // 2]
        for box in bare:
            left, top, right, bottom = box.rect
            box.rect = left, top - 0.8 * height, right, bottom + 0.2 * height


def _read_region(element: Element, prefix: str) -> Node:
    outline = _points(element.find(prefix + "Coords"))
    kind = stated_type(element) or DEFAULT_TYPE
    return Node("Par", type=kind, rect=bounds(outline) if outline else None, outline=outline)


def _take_region_texts(page: Page, regions: dict[Element, Node], prefix: str) -> None:
    """Text that stands only in a region goes to its lines. Where it has none, it is cut into even strips."""
    ids = None
    for element, region in regions.items():
        lines = region.boxes()
        if any(line.text for line in lines) or element.find(prefix + "TextRegion") is not None:
            continue
        rows = [row for row in _main_text(element.findall(prefix + "TextEquiv")).splitlines() if row.strip()]
        if lines:
            rows[len(lines) - 1 :] = [" ".join(rows[len(lines) - 1 :])]
            for line, row in zip(lines, rows, strict=False):
                line.text = row
        elif rows:
            ids = ids or Ids(box.id for box in page.boxes)
            left, top, right, bottom = region.rect or (0, 0, page.width, page.height)
            step = (bottom - top) / len(rows)
            for place, row in enumerate(rows):
                rect = left, top + place * step, right, top + (place + 1) * step
                lines.append(
                    Box(ids.unique(f"{element.get('id', 'r')}_{place + 1}"), rect, row, origin=element)
                )
            region.children += lines
            page.boxes += lines


def _in_reading_order(page: Element, regions: dict[Element, Node]) -> list[tuple[Element, Node]]:
    """A cell stands where its table does. Regions that the order omits come last, marked as unordered."""
    order = StatedOrder.of(page.findall("{*}ReadingOrder"), "page")
    if not (listed := order.ranks):
        siblings = _by_index([e for e in page.iterchildren("*") if e.tag.endswith("Region")], is_partial=True)
        tops = {element: rank for rank, element in enumerate(siblings)}
        return sorted(
            regions.items(),
            key=lambda pair: min(tops.get(e, len(tops)) for e in (pair[0], *pair[0].iterancestors())),
        )
    ranks = {}
    for element, region in regions.items():
        holders = chain([element], (e for e in element.iterancestors() if LABEL not in marks_of(e)))
        name = next((name for holder in holders if (name := holder.get("id", "")) in listed), None)
        ranks[region] = len(listed) if name is None else listed[name]
        region.ordered = name is not None and name not in order.unordered
    return sorted(regions.items(), key=lambda pair: ranks[pair[1]])


def _by_index(siblings: list[Element], is_partial: bool = False) -> list[Element]:
    """By `index`, or Transkribus's `readingOrder`. Each must have one, unless `is_partial`."""
    indices = {}
    for element in siblings:
        stated = element.get("index") or entry_of(element.get("custom", ""), "readingOrder", "index")
        if stated.isdecimal() and len(stated) < 10:
            indices[element] = int(stated)
        elif not is_partial:
            return siblings
    return sorted(siblings, key=lambda element: indices.get(element, math.inf))
