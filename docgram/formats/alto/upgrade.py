"""From ALTO 1, 2 and 3 to the schema of version 4.4."""

from lxml import etree
from lxml.etree import SubElement

from docgram.formats.markup import SCHEMA_LOCATION, Element, in_namespace, parse_xml, prefix_of, show
from docgram.model.page import Rect

NAMESPACE = "http://www.loc.gov/standards/alto/ns-v4#"
ALTO = f"{{{NAMESPACE}}}"
SECTIONS = ("Description", "Styles", "Tags", "ReadingOrder", "Layout")
NO_SCHEMA_LOCATION = SCHEMA_LOCATION.replace("schemaL", "noNamespaceSchemaL")


def upgraded(origin: Element) -> Element:
    """A copy in the form of version 4.4."""
    data = in_namespace(etree.tostring(origin, encoding="UTF-8"), prefix_of(origin)[1:-1], NAMESPACE)
    root = parse_xml(in_namespace(data, "http://www.w3.org/TR/xlink", "http://www.w3.org/1999/xlink"))
    if root.attrib.pop(NO_SCHEMA_LOCATION, "") or SCHEMA_LOCATION in root.attrib:
        root.set(SCHEMA_LOCATION, f"{NAMESPACE} http://www.loc.gov/standards/alto/v4/alto-4-4.xsd")
    root.set("SCHEMAVERSION", "4.4")
    description = section(root, "Description")
    if description.find(ALTO + "MeasurementUnit") is None:
        description.insert(0, unit := SubElement(description, ALTO + "MeasurementUnit"))
        unit.text = "mm10"  # what version 1 meant by none
    for margin in root.iter(ALTO + "InnerMargin", ALTO + "OuterMargin"):
        margin.tag = ALTO + ("LeftMargin" if margin.tag.endswith("InnerMargin") else "RightMargin")
    for tag in root.iterfind(f"{ALTO}Tags/*"):
        tag.set("LABEL", tag.get("LABEL", ""))
    for line in root.iter(ALTO + "TextLine"):
        if line.find(ALTO + "String") is None:
            line.insert(len(line.findall(ALTO + "Shape")), SubElement(line, ALTO + "String", CONTENT=""))
    return root


def section(root: Element, name: str) -> Element:
    """This child of the root, made at its proper place if it is not there."""
    found = root.find(ALTO + name)
    if found is None:
        later = next(root.iterchildren(*(ALTO + tag for tag in SECTIONS[SECTIONS.index(name) :])))
        later.addprevious(found := SubElement(root, ALTO + name))
    return found


def placement(rect: Rect) -> dict[str, str]:
    left, top, right, bottom = rect
    values = show([left, top, right - left, bottom - top]).split()
    return dict(zip(("HPOS", "VPOS", "WIDTH", "HEIGHT"), values, strict=True))
