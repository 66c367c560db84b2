"""Reading ALTO: the lines as boxes, in the file's own unit, and the blocks and their order as a tree."""

import re
from collections.abc import Mapping
from itertools import zip_longest

from docgram.formats.ids import name_lines
from docgram.formats.markup import Element, fault, local_name, number, numbers, parse_xml
from docgram.formats.nesting import DEFAULT_TYPE, MARKS, read_tree
from docgram.formats.stated_order import StatedOrder
from docgram.formats.words import UNIT, line_type, ocr_confidence, with_style_of_words
from docgram.model.page import CONTINUES, WHOLE_WORD, Box, Document, Graphic, Page, Points, Rect, bounds, hull
from docgram.model.source import Source
from docgram.model.tree import Node, Tree

UNITS = ("pixel", "mm10", "inch1200")
MARGIN_TYPES = {"TopMargin": "header", "BottomMargin": "footer"} | {
    f"{side}Margin": "marginalia" for side in ("Left", "Right", "Inner", "Outer")
}
MARK_TAGS = {f"docgram-{name}": name for name in MARKS}  # by the TYPE of an OtherTag
TYPE_TAGS = ("{*}LayoutTag", "{*}StructureTag", "{*}OtherTag")


def read(source: Source) -> Document:
    root = parse_xml(source.data)
    elements = root.findall("{*}Layout/{*}Page")
    if not elements:
        raise fault(root, "this ALTO file has no <Page> in a <Layout>")
    unit = (root.findtext("{*}Description/{*}MeasurementUnit") or "mm10").strip().lower()
    if unit not in UNITS:
        raise fault(root, f"its MeasurementUnit {unit!r} should be one of {', '.join(UNITS)}")
    name_lines(root, list(root.iter("{*}TextLine")), "ID", source.name)
    styles = {style.get("ID", ""): style for style in root.iterfind("{*}Styles/{*}TextStyle")}
    tags, listed = Tags(root), stated_order(root)
    image = (root.findtext("{*}Description/{*}sourceImageInformation/{*}fileName") or "").strip()
    pages = []
    for place, element in enumerate(elements, 1):
        page = Page(place, number(element, "WIDTH"), number(element, "HEIGHT"), image=image, origin=element)
        page.attributes = {} if unit == "pixel" else {UNIT: unit}
        _read_page(page, styles, tags, listed)
        pages.append(page)
    return Document(source.name, pages, "alto", origin=root)


class Tags:
    """By id: the tags that name a type, rather than a language or a split of the data; and our marks."""

    def __init__(self, root: Element) -> None:
        tags = [tag for tags in root.iterfind("{*}Tags") for tag in tags.iterchildren(*TYPE_TAGS)]
        kinds = ("type", "region", "block", "line", "structure")
        self.types = {
            tag.get("ID", ""): tag.get("LABEL", "")
            for tag in tags
            if local_name(tag) != "OtherTag" or tag.get("TYPE", "type").lower() in kinds
        }
        self.marks = {
            tag.get("ID", ""): (name, tag.get("LABEL", ""))
            for tag in tags
            if (name := MARK_TAGS.get(tag.get("TYPE", "")))
        }

    def marks_of(self, block: Element) -> dict[str, str]:
        return dict(self.marks[name] for name in block.get("TAGREFS", "").split() if name in self.marks)

    def type_of(self, block: Element) -> str:
        """The TYPE of one of docgram's groups only repeats its tags."""
        tagged = next(filter(None, map(self.types.get, block.get("TAGREFS", "").split())), "")
        return tagged or ("" if self.marks_of(block) else block.get("TYPE", ""))

    def is_table(self, block: Element) -> bool:
        return self.type_of(block).lower() == "table" and not self.marks_of(block)


def _read_page(page: Page, styles: Mapping[str, Element], tags: Tags, listed: StatedOrder) -> None:
    regions: dict[Element, Node] = {}
    for line in page.origin.iter("{*}TextLine"):
        page.boxes.append(box := _read_line(line, styles))
        box.attributes = line_type(tags.type_of(line))
        if (block := line.getparent()) not in regions:
            regions[block] = _read_region(block, tags)
        regions[block].children.append(box)
    _join_broken_words(page.boxes)
    for block in page.origin.iter("{*}TextBlock"):
        if block not in regions:
            regions[block] = _read_region(block, tags)
    for item in page.origin.iter("{*}Illustration", "{*}GraphicalElement", "{*}ComposedBlock"):
        kind = {"Illustration": "figure", "GraphicalElement": "rule"}.get(local_name(item))
        if (rect := _rect(item)) and (kind or tags.is_table(item)):
            page.graphics.append(Graphic(item.get("ID", ""), rect, kind or "table", item))
    if regions:
        in_order = _in_reading_order(regions, listed)
        page.trees = [Tree(read_tree(page, in_order, tags.marks_of, tags.type_of))]


def _join_broken_words(lines: list[Box]) -> None:
    """SUBS_TYPE marks the two parts of a broken word, and SUBS_CONTENT spells it: `Zuk-ker` is `Zucker`."""
    for line, following in zip_longest(lines, lines[1:]):
        strings = line.origin.findall("{*}String")
        if not strings or strings[-1].get("SUBS_TYPE") != "HypPart1":
            continue
        whole = strings[-1].get("SUBS_CONTENT", "").strip()
        second = following.parts[0] if following and following.parts else None
        if whole and line.parts and second and second.origin.get("SUBS_TYPE") == "HypPart2":
            # Some programs leave the punctuation out of the whole word.
            before, after = re.match(r"\W*", line.parts[-1].text), re.search(r"\W*$", second.text)
            assert before and after
            whole = before[0] + whole.removeprefix(before[0]).removesuffix(after[0]) + after[0]
            line.parts[-1].attributes[WHOLE_WORD], second.attributes[CONTINUES] = whole, "true"
        elif line.text[-1:].isalnum():
            for box in (line, *line.parts[-1:]):
                box.text += "\u00ad"


def _outline(element: Element) -> Points:
    polygon = element.find("{*}Shape/{*}Polygon") if len(element) else None
    return () if polygon is None else numbers(polygon, "POINTS")


def _rect(element: Element) -> Rect | None:
    if all(element.get(name) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")):
        x, y = number(element, "HPOS"), number(element, "VPOS")
        return bounds((x, y, x + number(element, "WIDTH"), y + number(element, "HEIGHT")))
    return bounds(outline) if (outline := _outline(element)) else None


def _read_region(block: Element, tags: Tags) -> Node:
    names = (tags.type_of(e) or MARGIN_TYPES.get(local_name(e)) for e in (block, *block.iterancestors()))
    return Node(
        "Par", type=next(filter(None, names), DEFAULT_TYPE), rect=_rect(block), outline=_outline(block)
    )


def _read_line(line: Element, styles: Mapping[str, Element]) -> Box:
    name, text, words = line.get("ID", ""), "", list[Box]()
    gap = " " * (line.find("{*}SP") is None)  # a line that marks no spaces has one between any two strings
    for child in line.iterchildren("{*}String", "{*}SP", "{*}HYP"):
        content, tag = child.get("CONTENT", ""), local_name(child)
        if tag == "HYP":
            hyphen = content if content and not content.isdigit() else "-"  # some write a character's code
            text = text.rstrip() + hyphen
            for word in words[-1:]:
                word.text += hyphen
        elif tag == "SP" or not content.strip():
            text = text.rstrip() + " "
        else:
            text = (text.rstrip() + gap if gap else text) + content
            if place := _rect(child):
                word = Box(
                    child.get("ID") or f"{name}_{len(words) + 1}",
                    place,
                    content,
                    "Word",
                    _outline(child),
                    origin=child,
                )
                word.attributes = ocr_confidence(child.get("WC"))
                words.append(_styled(word, child, styles))
    rect = _rect(line) or (hull(word.rect for word in words) if words else None)
    baseline = _baseline(line, rect)
    if not (rect := rect or (bounds(baseline) if baseline else None)):
        raise fault(line, f"line {name!r} has no place; give it HPOS, VPOS, WIDTH and HEIGHT")
    # Some programs leave the second half of a hyphenated word out of its line's box.
    rect = hull([rect, *(w.rect for w in words if not rect[0] <= (w.rect[0] + w.rect[2]) / 2 <= rect[2])])
    box = Box(name, rect, text.strip(), "Line", _outline(line), baseline, parts=words, origin=line)
    return with_style_of_words(_styled(box, line, styles))


def _baseline(line: Element, rect: Rect | None) -> Points:
    """Until version 4.2 it is one number, its height."""
    if len(line.get("BASELINE", "").split()) > 1:
        return numbers(line, "BASELINE")
    level = number(line, "BASELINE")
    return (rect[0], level, rect[2], level) if level and rect else ()


def _styled(box: Box, element: Element, styles: Mapping[str, Element]) -> Box:
    marks = element.get("STYLE", "")
    names = (name for e in (element, *element.iterancestors()) for name in e.get("STYLEREFS", "").split())
    if styles and (nearest := next((name for name in names if name in styles), None)) is not None:
        box.font, marks = styles[nearest].get("FONTFAMILY", ""), marks + styles[nearest].get("FONTSTYLE", "")
    box.bold, box.italic = "bold" in marks, "italics" in marks
    return box


def stated_order(root: Element) -> StatedOrder:
    return StatedOrder.of(root.findall("{*}ReadingOrder"), "alto")


def _in_reading_order(regions: dict[Element, Node], stated: StatedOrder) -> list[tuple[Element, Node]]:
    """By ReadingOrder, which may name blocks, lines or words; else by IDNEXT; else as the elements stand."""
    ranks, listed = {}, stated.ranks
    unordered = {listed[name] for name in stated.unordered}
    for block, region in regions.items():
        names = [e.get("ID", "") for e in (*block.iter("*"), *block.iterancestors("{*}ComposedBlock"))]
        ranks[region] = min((listed[name] for name in names if name in listed), default=len(listed))
        if all(box.id in listed for box in region.boxes()):
            region.children[:] = sorted(region.boxes(), key=lambda box: listed[box.id])
    if any(rank < len(listed) for rank in ranks.values()):
        for region, rank in ranks.items():
            region.ordered = rank < len(listed) and rank not in unordered
        return sorted(regions.items(), key=lambda pair: ranks[pair[1]])
    by_id = {block.get("ID", ""): block for block in regions if block.get("ID")}
    followers = {block.get("IDNEXT") for block in regions if block.get("IDNEXT")}
    order: dict[Element, Node] = {}
    for first in sorted(regions, key=lambda block: block.get("ID") in followers):
        step: Element | None = first
        while step is not None and step not in order:
            order[step] = regions[step]
            step = by_id.get(step.get("IDNEXT", ""))
    return list(order.items())
