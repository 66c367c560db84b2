"""What the XML formats share: a safe parser, numbers and escaping."""

import math
import re
from collections.abc import Iterable

from lxml import etree

from docgram.errors import DocgramError

Element = etree._Element

_PARSER = etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True, remove_blank_text=True)
_SPECIAL = re.compile('[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}


def parse_xml(data: bytes) -> Element:
    try:
        return etree.fromstring(data, _PARSER)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r", line \d+, column \d+$", "", error.msg)
        raise DocgramError(f"malformed XML: {cause}", "", error.lineno, error.offset) from None


def fault(element: Element, cause: str) -> DocgramError:
    return DocgramError(cause, line=element.sourceline)  # type: ignore[arg-type]


def numbers(element: Element, name: str, count: int | None = None) -> list[float]:
    """The numbers in an attribute: `count` of them, or any number of pairs."""
    text = element.get(name, "")
    try:
        values = list(map(float, text.replace(",", " ").split()))
    except ValueError:
        values = [math.nan]
    if not math.isfinite(sum(values)) or (len(values) != count if count else len(values) % 2):
        wanted = "x,y pairs" if not count else "a number" if count == 1 else f"{count} numbers"
        raise fault(element, f"{name}={text[:40]!r} should be {wanted}")
    return values


def escape(text: str) -> str:
    """Characters that XML cannot hold become U+FFFD, so that their place shows."""
    return _SPECIAL.sub(lambda match: _ESCAPES.get(match[0], "\ufffd"), text)


def show(values: Iterable[float]) -> str:
    return " ".join([f"{round(value, 2):.10g}" for value in values])
