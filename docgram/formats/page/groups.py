"""Nested nodes in PAGE: regions within regions, with a reading order that nests alike."""

from collections.abc import Mapping, Sequence

from lxml.etree import SubElement

from docgram.formats.ids import Ids
from docgram.formats.markup import Element, corners, holdable, remove
from docgram.formats.nesting import LABEL, MARKS, Region, enclose, place_of
from docgram.formats.page.custom import entry_of, structure_type, with_entry, without
from docgram.formats.page.elements import PAGE, SCHEMA_TYPES, points_text
from docgram.formats.page.tables import ROLE
from docgram.model.page import Rect
from docgram.model.tree import RECORD, Node

BEFORE_ORDER = (PAGE + "AlternativeImage", PAGE + "Border", PAGE + "PrintSpace")


def marks_of(region: Element) -> dict[str, str]:
    custom = region.get("custom", "")
    return {name: value for name in MARKS if (value := entry_of(custom, "docgram", name))}


def stated_type(region: Element) -> str:
    """A record's `structure` only repeats its label, for the tools that look there."""
    kind = structure_type(region.get("custom", "")) or region.get("type", "")
    return "" if kind == RECORD.lower() and marks_of(region).get(LABEL) == RECORD else kind


def with_marks(custom: str, kind: str, marks: Mapping[str, str]) -> str:
    custom = with_entry(custom, "structure", "type", kind) if kind else without(custom, "structure")
    custom = without(custom, "docgram")
    for name, value in reversed(list(marks.items())):
        custom = with_entry(custom, "docgram", name, value)
    return custom


def nest_and_order(page: Element, placed: Sequence[tuple[Element, Region]], ids: Ids) -> None:
    """`placed` has the page's regions in reading order, each with an id."""
    names: dict[Node, str] = {}
    tables = {region.groups[-1] for _, region in placed if place_of(region.marks)}

    def make(parent: Element, group: Node, rect: Rect) -> Element:
        names[group] = ids.valid(group.label.lower())
        element = SubElement(
            parent, PAGE + ("TableRegion" if group in tables else "TextRegion"), id=names[group]
        )
        if group.type in SCHEMA_TYPES:
            element.set("type", group.type)
        kind = group.type or RECORD.lower() * (group.label == RECORD)
        element.set("custom", holdable(with_marks("", kind, {LABEL: group.label})))
        SubElement(element, PAGE + "Coords", points=points_text(corners(rect)))
        return element

    for element, region in placed:
        _set_role(element, place_of(region.marks))
    enclose(placed, make)
    for old in page.findall(PAGE + "ReadingOrder"):
        remove(old)
    if not (listed := [(element, region) for element, region in placed if region.ordered]):
        return
    order = SubElement(page, PAGE + "ReadingOrder")
    whole, parts = SubElement(order, PAGE + "OrderedGroup", id=ids.unique("order")), dict[Node, Element]()
    for element, region in listed:
        parent = whole
        for group in region.groups:
            if group not in parts:
                parts[group] = _member(parent, "OrderedGroupIndexed", names[group])
                parts[group].attrib.update({"id": ids.unique("order"), "caption": holdable(group.label)})
            parent = parts[group]
        _member(parent, "RegionRefIndexed", element.get("id", ""))
    before = list(page.iterchildren(*BEFORE_ORDER))
    page.insert(page.index(before[-1]) + 1 if before else 0, order)


def _set_role(region: Element, place: list[int]) -> None:
    for old in list(region.iterchildren(PAGE + "Roles")):
        remove(old)
    if place:
        fields = dict(zip(ROLE, map(str, place), strict=False)) | ({"header": "true"} if place[-1] else {})
        SubElement(roles := SubElement(region, PAGE + "Roles"), PAGE + "TableCellRole", fields)
        before = list(region.iterchildren(*(PAGE + tag for tag in ("Coords", "UserDefined", "Labels"))))
        region.insert(region.index(before[-1]) + 1 if before else 0, roles)


def _member(group: Element, tag: str, region: str) -> Element:
    return SubElement(group, PAGE + tag, index=str(len(group)), regionRef=region)
