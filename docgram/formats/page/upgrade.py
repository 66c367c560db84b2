"""From older versions of PAGE, and from what Transkribus adds to it, to the schema of 2019."""

import re
from copy import deepcopy

from lxml import etree
from lxml.etree import SubElement

from docgram.formats.ids import Ids
from docgram.formats.markup import (
    SCHEMA_LOCATION,
    Element,
    in_namespace,
    local_name,
    number,
    numbers,
    parse_xml,
    prefix_of,
    remove,
)
from docgram.formats.page.custom import with_entry
from docgram.formats.page.elements import NAMESPACE, PAGE, SCHEMA_TYPES, points_text, time_stamp
from docgram.formats.page.slips import mend_slips

SCRIPTS = {
    "Arabic": "Arab - Arabic",
    "Bengali": "Beng - Bengali",
    "Chinese-simplified": "Hans - Han (Simplified variant)",
    "Chinese-traditional": "Hant - Han (Traditional variant)",
    "Cyrillic": "Cyrl - Cyrillic",
    "Devangari": "Deva - Devanagari (Nagari)",  # so spelt in the old schemas
    "Ethiopic": "Ethi - Ethiopic",
    "Greek": "Grek - Greek",
    "Gujarati": "Gujr - Gujarati",
    "Gurmukhi": "Guru - Gurmukhi",
    "Hebrew": "Hebr - Hebrew",
    "Latin": "Latn - Latin",
    "Thai": "Thai - Thai",
}
CELL_ROLE = {"row": "rowIndex", "col": "columnIndex", "rowSpan": "rowSpan", "colSpan": "colSpan"}
# Until 2010 these were attributes of a region, and not of its <TextStyle>.
STYLE = ("textColour", "bgColour", "reverseVideo", "fontSize", "kerning")
INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"
_FOREIGN = (
    b"TableCell ",
    b"TranskribusMetadata",
    b"Property ",
    b"Point ",
    b"<Coords/>",
    b'"https://www.w3.org',
)
_ODD_POINTS = re.compile(rb'points="(?!(?:\d+,\d+ )++\d+,\d+")')
_ID = re.compile(rb' id="([^"]*)"')


def upgraded(origin: Element) -> tuple[Element, Ids]:
    """A copy in the form of 2019, and the ids that it uses."""
    data, namespace = etree.tostring(origin, encoding="UTF-8"), prefix_of(origin)[1:-1]
    ids = Ids(map(bytes.decode, _ID.findall(data)))
    if namespace == NAMESPACE and not any(sign in data for sign in _FOREIGN) and not _ODD_POINTS.search(data):
        root = deepcopy(origin)
    else:
        data = in_namespace(data, INSTANCE.replace("http", "https"), INSTANCE)
        root = parse_xml(in_namespace(data, namespace, NAMESPACE))
        if SCHEMA_LOCATION in root.attrib:
            root.set(SCHEMA_LOCATION, f"{NAMESPACE} {NAMESPACE}/pagecontent.xsd")
        for element in list(root.iter(PAGE + "*")):
            _upgrade(element, ids)
    _complete_metadata(root)
    mend_slips(root)
    return root, ids


def _complete_metadata(root: Element) -> None:
    metadata = root.find(PAGE + "Metadata")
    if metadata is None:
        root.insert(0, metadata := SubElement(root, PAGE + "Metadata"))
    for place, tag in enumerate(("Creator", "Created", "LastChange")):
        if metadata.find(PAGE + tag) is None:
            metadata.insert(place, field := SubElement(metadata, PAGE + tag))
            field.text = time_stamp() if place else ""


def _upgrade(element: Element, ids: Ids) -> None:
    tag = local_name(element)
    for name in ("primaryScript", "secondaryScript"):
        if (script := element.get(name)) in SCRIPTS:
            element.set(name, SCRIPTS[script])
    if tag in ("Coords", "Baseline"):
        _upgrade_points(element)
    elif tag == "TableCell":
        _cell_as_region(element)
    elif tag == "TranskribusMetadata":
        _as_metadata_item(element)
    elif tag == "Property":
        _as_custom(element)
    elif tag == "FrameRegion":
        element.tag = PAGE + "GraphicRegion"
        element.set("type", "frame")
        _move_to_custom(element, "frame", ["bgColour", "borderPresent"])
    elif tag == "TextRegion":
        if style := {name: str(element.attrib.pop(name, "")) for name in STYLE if name in element.attrib}:
            SubElement(element, PAGE + "TextStyle", style)
        if element.get("type", "other") not in SCHEMA_TYPES:
            _move_to_custom(element, "structure", ["type"])
    elif tag == "Relation":
        element.set("id", element.get("id") or ids.unique("relation"))
        for reference, name in zip(element.findall(PAGE + "RegionRef"), ("Source", "Target"), strict=False):
            reference.tag = f"{PAGE}{name}RegionRef"
    elif tag == "ReadingOrder" and element.find(".//*[@regionRef]") is None:
        remove(element)


def _upgrade_points(element: Element) -> None:
    points = numbers(element, "points") or [
        number(p, axis) for p in element.iterchildren("*") for axis in "xy"
    ]
    del element[:]
    element.set("points", points_text(points * 2 if len(points) == 2 else points or [0] * 4))
    parent = element.getparent()
    # A line or a region without an outline gets one when it is written.
    if not points and (
        element.tag == PAGE + "Baseline" or (parent is not None and parent.tag == PAGE + "TextLine")
    ):
        remove(element)


def _move_to_custom(element: Element, group: str, names: list[str]) -> None:
    for name in names:
        if value := str(element.attrib.pop(name, "")):
            element.set("custom", with_entry(element.get("custom", ""), group, name, value))


def _cell_as_region(cell: Element) -> None:
    cell.tag = PAGE + "TextRegion"
    role = {"rowIndex": "0", "columnIndex": "0"}
    role |= {new: str(cell.attrib.pop(old, "")) for old, new in CELL_ROLE.items() if old in cell.attrib}
    cell.insert(len(cell.findall(PAGE + "Coords")), roles := SubElement(cell, PAGE + "Roles"))
    SubElement(roles, PAGE + "TableCellRole", role)
    for corners in cell.findall(PAGE + "CornerPts"):
        cell.set("corners", corners.text or "")
        remove(corners)
    _move_to_custom(
        cell, "cell", [str(name) for name in cell.attrib if name not in ("id", "custom", "comments")]
    )


def _as_metadata_item(element: Element) -> None:
    values = [(str(name), str(value)) for name, value in element.items()]
    values += [(child.get("key", ""), child.get("value", "")) for child in element.iterchildren("*")]
    element.clear()
    element.tag = PAGE + "MetadataItem"
    element.attrib.update({"type": "other", "name": "TranskribusMetadata", "value": ""})
    labels = SubElement(element, PAGE + "Labels")
    for name, value in values:
        SubElement(labels, PAGE + "Label", type=name, value=value)


def _as_custom(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        key = re.sub(r"\W", "_", element.get("key", ""))
        parent.set("custom", with_entry(parent.get("custom", ""), "property", key, element.get("value", "")))
        remove(element)
