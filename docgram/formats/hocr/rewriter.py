"""Giving an hOCR page new paragraphs, types and order. Its lines, words and tables stay as they are."""

from lxml.etree import SubElement

from docgram.formats.hocr.properties import TYPE_CLASSES, classes, set_text, title_of
from docgram.formats.hocr.reader import GRAPHICS, holder_of
from docgram.formats.ids import Ids
from docgram.formats.markup import Element, remove
from docgram.formats.nesting import LABEL, PLACE, Region, enclose
from docgram.formats.regrouping import regroup
from docgram.model.page import Page, Rect
from docgram.model.tree import Node

INHERITED = ("lang", "dir")


def rewrite_page(page: Page, element: Element, lines: dict[str, Element], ids: Ids) -> None:
    places = {name: (line, holder_of(line, element)) for name, line in lines.items()}
    fixed, wrappers = {}, set()
    for box in page.boxes:
        line = lines[box.id]
        above = list(line.iterancestors())
        above = above[: above.index(element)]
        wrappers.update(above)
        if tables := [holder for holder in above if holder.tag == "table" or "ocr_table" in classes(holder)]:
            fixed[box.id] = tables[-1]
        for holder in above[1:]:  # an area goes, so what it says of its text passes to the paragraph
            for name in INHERITED:
                if name in holder.attrib and name not in above[0].attrib:
                    above[0].set(name, holder.get(name, ""))
        if kind := box.attributes.get("type"):
            set_text(line, "x_type", kind)
    placed: dict[Element, Region] = {}
    for block in (blocks := regroup(page, places, fixed)):
        if block.element is not None and not block.lines:
            element.append(block.element)
            placed[block.element] = block.region
            continue
        paragraph = add_paragraph(element, block.rect, ids, block.element)
        block.inherit(paragraph, INHERITED, INHERITED)
        for line in block.lines:
            paragraph.append(line)
            line.tail = "\n"
        placed[mark_region(paragraph, block.region)] = block.region
    if blocks:
        _clear_away(element, wrappers, set(placed))
        add_groups(placed, ids)
    if kind := page.attributes.get("class"):
        set_text(element, "x_class", kind)


def add_paragraph(page: Element, rect: Rect, ids: Ids, old: Element | None = None) -> Element:
    """A paragraph in an area of its own, at the end of the page. An `old` one lends it its id."""
    area = SubElement(page, "div", {"class": "ocr_carea", "id": ids.unique("block"), "title": title_of(rect)})
    name = str(old.attrib.pop("id", "")) if old is not None and "ocr_par" in classes(old) else ""
    paragraph = SubElement(
        area, "p", {"class": "ocr_par", "id": name or ids.unique("par"), "title": title_of(rect)}
    )
    area.tail = paragraph.text = "\n"
    return paragraph


def mark_region(paragraph: Element, region: Region) -> Element:
    """Returns the paragraph's area. That takes the standard's class for the type, where there is one."""
    area = paragraph.getparent()
    assert area is not None
    set_text(paragraph, "x_type", region.type)
    for name, value in region.marks.items():
        set_text(paragraph, f"x_{name}", value)
    set_text(paragraph, "x_unordered", "" if region.ordered else "true")
    area.set("class", TYPE_CLASSES.get(region.type, "ocr_carea"))
    return area


def add_groups(areas: dict[Element, Region], ids: Ids) -> None:
    tables = {region.groups[-1] for region in areas.values() if PLACE in region.marks}

    def make(parent: Element, group: Node, rect: Rect) -> Element:
        kind = "ocr_table" if group in tables else "ocrx_block"
        fields = {"class": kind, "id": ids.valid(group.label.lower()), "title": title_of(rect)}
        element = SubElement(parent, "div", fields)
        set_text(element, "x_type", group.type)
        set_text(element, f"x_{LABEL}", group.label)
        element.text = element.tail = "\n"
        return element

    enclose(areas.items(), make)


def _clear_away(page: Element, wrappers: set[Element], placed: set[Element]) -> None:
    """Remove what held the lines and is empty now. Figures and the like follow the text."""
    for child in [child for child in page.iterchildren("*") if child not in placed]:
        page.append(child)
        for element in list(child.iter("*"))[::-1]:
            is_empty = element.find("*") is None and not (element.text or "").strip()
            if element.tag == "br" or (
                is_empty and element in wrappers and not classes(element) & (GRAPHICS.keys() - {"ocr_table"})
            ):
                remove(element)
