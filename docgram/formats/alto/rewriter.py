"""Giving an ALTO file new blocks, types and order. All else stays as it is."""

from collections.abc import Mapping
from itertools import pairwise

from lxml.etree import SubElement

from docgram import __version__
from docgram.formats.alto.reader import Tags, stated_order
from docgram.formats.alto.upgrade import ALTO, placement, section
from docgram.formats.ids import Ids
from docgram.formats.markup import Element, holdable, remove
from docgram.formats.nesting import LABEL, enclose, exported_regions
from docgram.formats.regrouping import RegionPlan, regroup
from docgram.model.page import Page, Rect
from docgram.model.tree import Node

OF_LINES = {"STYLEREFS", "LANG", "BASEDIRECTION", "PROCESSINGREFS", "CS"}
OF_BLOCKS = OF_LINES | {"language", "ROTATION"}
BLOCK, LINE, COMPOSED = (ALTO + tag for tag in ("TextBlock", "TextLine", "ComposedBlock"))
BLOCKS = (BLOCK, COMPOSED, ALTO + "Illustration", ALTO + "GraphicalElement")


class _Tags(Tags):
    """Adds the tags that the file lacks."""

    def __init__(self, root: Element, ids: Ids) -> None:
        super().__init__(root)
        self.root, self.ids = root, ids

    def assign(self, element: Element, kind: str, marks: Mapping[str, str]) -> None:
        own = [*([self._type_tag(kind)] if kind else []), *(self._mark_tag(*mark) for mark in marks.items())]
        old = element.get("TAGREFS", "").split()
        element.set(
            "TAGREFS", " ".join(own + [n for n in old if n not in self.types and n not in self.marks])
        )

    def add_group(self, parent: Element, group: Node, rect: Rect) -> Element:
        fields = {"ID": self.ids.valid(group.label.lower()), "TYPE": holdable(group.type or group.label)}
        element = SubElement(parent, COMPOSED, fields | placement(rect))
        self.assign(element, group.type, {LABEL: group.label})
        return element

    def _type_tag(self, kind: str) -> str:
        name = next((name for name, label in self.types.items() if label == kind), None)
        if name is None:
            self.types[name := self.ids.valid(f"type-{kind}")] = kind
            SubElement(section(self.root, "Tags"), ALTO + "LayoutTag", ID=name, LABEL=holdable(kind))
        return name

    def _mark_tag(self, key: str, value: str) -> str:
        name = next((name for name, mark in self.marks.items() if mark == (key, value)), None)
        if name is None:
            self.marks[name := self.ids.valid(f"{key}-{value}")] = key, value
            fields = {"ID": name, "TYPE": f"docgram-{key}", "LABEL": holdable(value)}
            SubElement(section(self.root, "Tags"), ALTO + "OtherTag", fields)
        return name


def rewrite(root: Element, pages: list[tuple[Page, Element, dict[str, str]]]) -> None:
    """With each page come its element, and the ID there of each of its boxes."""
    ids = Ids(element.get("ID", "") for element in root.iter("*"))
    tags, is_chained = _Tags(root, ids), root.find(".//*[@IDNEXT]") is not None
    lines = {e.get("ID", ""): [line.get("ID", "") for line in e.iter(LINE)] for e in root.iter(*BLOCKS)}
    others, order = list(stated_order(root).others(lines)), []
    for page, element, names in pages:
        order += _rewrite_page(page, element, names, tags, ids)
        if kind := page.attributes.get("class"):
            element.set("PAGECLASS", holdable(kind))
    if order:
        _write_order(root, _with_others(root, order, others), ids, is_chained)
    description, software = section(root, "Description"), f"{ALTO}Processing/{ALTO}processingSoftware"
    if not any([e.text for e in old] == ["docgram", __version__] for old in description.iterfind(software)):
        step = SubElement(description, ALTO + "Processing", ID=ids.unique("docgram"))
        program = SubElement(step, ALTO + "processingSoftware")
        SubElement(program, ALTO + "softwareName").text = "docgram"
        SubElement(program, ALTO + "softwareVersion").text = __version__


def _rewrite_page(
    page: Page, element: Element, names: dict[str, str], tags: _Tags, ids: Ids
) -> list[Element]:
    """Returns the blocks that stand in the reading order."""
    lines = {
        line.get("ID"): (line, holder) for holder in element.iter("*") for line in holder.iterchildren(LINE)
    }
    places = {name: lines[own] for name, own in names.items()}
    fixed = {}
    for box in page.boxes:
        line = places[box.id][0]
        if tables := [block for block in line.iterancestors(COMPOSED) if tags.is_table(block)]:
            fixed[box.id] = tables[-1]
        if kind := box.attributes.get("type"):
            tags.assign(line, kind, {})
    if not page.boxes and page.origin is None:  # zones of a scan: the blocks are made, but have no types yet
        made = list(zip(exported_regions(page), element.iter(BLOCK), strict=True))
        for region, zone in made:
            tags.assign(zone, region.type, region.marks)
        enclose([(zone, region) for region, zone in made], tags.add_group)
        return [zone for region, zone in made if region.ordered]
    blocks = regroup(page, places, fixed)
    spaces = {
        holder: _space_of(holder, element) for holder in {*fixed.values(), *(h for _, h in places.values())}
    }
    groups = [group for group in element.iter(COMPOSED) if group.find(".//" + LINE) is not None]
    placed = [_place(block, element, spaces, tags, ids) for block in blocks]
    for holder in spaces:
        if holder.tag == BLOCK and holder.find(LINE) is None:
            remove(holder)
    for group in reversed(groups):
        if all(child.tag == ALTO + "Shape" for child in group):
            remove(group)
    enclose(zip(placed, (block.region for block in blocks), strict=True), tags.add_group)
    return [own for own, block in zip(placed, blocks, strict=True) if block.region.ordered]


def _space_of(block: Element, page: Element) -> Element:
    """Its margin, or the print space."""
    return next((e for e in block.iterancestors() if e.getparent() is page), page)


def _print_space(page: Element) -> Element:
    found = page.find(ALTO + "PrintSpace")
    return SubElement(page, ALTO + "PrintSpace") if found is None else found


def _place(
    block: RegionPlan, page: Element, spaces: dict[Element, Element], tags: _Tags, ids: Ids
) -> Element:
    """A block stays in a margin if all its lines come from there, unless it joins a group."""
    element = block.element
    if element is not None and (not block.lines or element.tag == BLOCK):
        (_print_space(page) if block.region.groups else spaces[element]).append(element)
    else:
        space, *others = {spaces[holder] for holder in block.holders}
        if others or space is page or block.region.groups:
            space = _print_space(page)
        element = SubElement(space, BLOCK, {"ID": ids.unique("block"), **placement(block.rect)})
        block.inherit(element, OF_BLOCKS, OF_LINES)
        shared = set.intersection(*(set(holder.get("TAGREFS", "").split()) for holder in block.holders))
        element.set("TAGREFS", " ".join(sorted(shared)))
    if block.lines:
        element.extend(block.lines)
        tags.assign(element, block.region.type, block.region.marks)
    element.set("ID", element.get("ID") or ids.unique("block"))
    return element


def _with_others(root: Element, order: list[Element], others: list[tuple[str, str]]) -> list[Element]:
    """A picture stays in the order, after the block with the line that stood before it."""
    by_id = {element.get("ID"): element for element in root.iter(*BLOCKS)}
    blocks = {line.get("ID"): block for block in order for line in block.iter(LINE)}
    for name, line in reversed(others):
        if name in by_id and by_id[name] not in order:
            order.insert(order.index(blocks[line]) + 1 if line in blocks else 0, by_id[name])
    return order


def _write_order(root: Element, blocks: list[Element], ids: Ids, is_chained: bool) -> None:
    order = section(root, "ReadingOrder")
    order.clear()
    group = SubElement(order, ALTO + "OrderedGroup", ID=ids.unique("order"))
    for block in blocks:
        SubElement(group, ALTO + "ElementRef", ID=ids.unique("step"), REF=block.get("ID", ""))
    if is_chained:
        for stale in root.findall(".//*[@IDNEXT]"):
            del stale.attrib["IDNEXT"]
        for block, following in pairwise(blocks):
            block.set("IDNEXT", following.get("ID", ""))
