"""Lists the attributes that PAGE 2019 allows on each element, and their values.

Usage: python recipes/page_attributes.py pagecontent-2019-07-15.xsd > docgram/formats/page/attributes.json
"""

import json
import sys

from lxml import etree

Element = etree._Element
schema = etree.parse(sys.argv[1]).getroot()
named = {kind.get("name"): kind for kind in schema.iterchildren("{*}complexType", "{*}simpleType")}
choices: dict[str, list[str]] = {}


def kind_of(attribute: Element) -> str:
    name = attribute.get("type", "").removeprefix("pc:")
    definition = named.get(name, attribute)
    if values := [entry.get("value", "") for entry in definition.iter("{*}enumeration")]:
        choices[name := name or "|".join(values)] = values
    return name or "string"


def attributes_of(kind: Element | None) -> dict[str, str]:
    if kind is None:
        return {}
    base = kind.find("{*}complexContent/{*}extension")
    inherited = {} if base is None else attributes_of(named[base.get("base", "").removeprefix("pc:")])
    return inherited | {own.get("name", ""): kind_of(own) for own in kind.iter("{*}attribute")}


elements = {
    element.get("name"): attributes_of(named.get(element.get("type", "").removeprefix("pc:")))
    for element in schema.iter("{*}element")
}
print(json.dumps({"elements": elements, "choices": choices}, separators=(",", ":"), ensure_ascii=False))
