"""What the XML formats share: a safe parser, numbers and escaping."""

import codecs
import contextlib
import re
from collections.abc import Iterable, Mapping

from lxml import etree

from docgram.errors import DocgramError
from docgram.files import ENCODINGS, decode
from docgram.limits import MAX_COORDINATE, MAX_DEPTH, MAX_ITEMS
from docgram.model.page import Points, Rect
from docgram_ext.formats.points import plain_points

Element = etree._Element

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
TOO_DEEP = f"its elements nest deeper than the limit of {MAX_DEPTH:,}"

_PARSER = etree.XMLParser(
    encoding="utf-8", resolve_entities=False, no_network=True, huge_tree=True, remove_blank_text=True
)
_UNKNOWN_ENTITY = etree.ErrorTypes.WAR_UNDECLARED_ENTITY  # only a warning, but text would be lost
_STATED_ENCODING = re.compile(rb"""(?:encoding|charset)\s*=\s*["']?([\w.-]+)""", re.IGNORECASE)
_SPECIAL = re.compile('[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}


def as_utf8(data: bytes) -> bytes:
    """Editors change an encoding and leave its declaration, so that counts only for what is not Unicode."""
    _check_size(data)
    stated = _STATED_ENCODING.search(data[:2048])
    name = stated[1].decode() if stated else "utf-8"
    try:
        own = [codecs.lookup(name).name.replace("-", "_")]
    except LookupError:
        raise DocgramError(f"its encoding {name!r} is unknown; save it as UTF-8") from None
    is_western = own[0].startswith(("utf", "ascii")) or own == ["iso8859_1"]
    return decode(data, ENCODINGS if is_western else [*ENCODINGS[:3], *own, *ENCODINGS[3:]]).encode()


def _check_size(data: bytes) -> None:
    if data.count(b"<") > MAX_ITEMS:
        raise DocgramError(f"it has more than the limit of {MAX_ITEMS:,} tags; split it")


def parse_xml(data: bytes) -> Element:
    """What the parser cannot take for UTF-8 is decoded as any other text is."""
    _check_size(data)
    with contextlib.suppress(DocgramError):
        return _parse_utf8(data)
    return _parse_utf8(as_utf8(data))


def _parse_utf8(data: bytes) -> Element:
    data = data.strip(b" \t\r\n\x1a").rstrip(b" \t\r\n\x1a\0")
    has_doctype = b"<!DOCTYPE" in data
    if has_doctype and b"<!ENTITY" in data:
        raise DocgramError("it declares XML entities, which docgram never expands; write the characters out")
    try:
        root = etree.fromstring(data, _PARSER)
    except etree.XMLSyntaxError as error:
        cause = "malformed XML: " + re.sub(r",? line \d+, column \d+$", "", error.msg or "it is too large")
        raise DocgramError(TOO_DEEP if "depth" in cause else cause, "", error.lineno, error.offset) from None
    if has_doctype and (unknown := _PARSER.error_log.filter_types([_UNKNOWN_ENTITY])):
        raise DocgramError(f"{unknown[0].message}; write the character out", line=unknown[0].line)
    return root


def serialise(root: Element) -> bytes:
    return DECLARATION.encode() + b"\n" + etree.tostring(root, encoding="UTF-8", pretty_print=True)


def in_namespace(data: bytes, old: str, new: str) -> bytes:
    """Serialised XML, moved from one namespace, or from none, to another."""
    if old:
        return re.sub(
            rb'(xmlns(?::[\w.-]+)?=")' + re.escape(old.encode()) + b'"', rb"\1" + new.encode() + b'"', data
        )
    return re.sub(rb'^(<[\w.-]+)( xmlns="")?', rb'\1 xmlns="' + new.encode() + b'"', data)


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def prefix_of(element: Element) -> str:
    """Its namespace in braces, to put before the name of a child."""
    return element.tag[: element.tag.find("}") + 1]


def remove(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def fault(element: Element, cause: str) -> DocgramError:
    return DocgramError(cause, line=element.sourceline)  # type: ignore[arg-type]


def numbers(element: Element, name: str, count: int | None = None) -> list[float]:
    """The numbers in an attribute: `count` of them, or any number of pairs."""
    text = element.get(name, "")
    if count is None and (plain := plain_points(text)) is not None:
        return plain
    try:
        values = list(map(float, text.replace(",", "." if count == 1 else " ").split()))
        if len(values) == count if count else len(values) % 2 == 0:
            if sum(map(abs, values)) <= MAX_COORDINATE * len(values):  # false for NaN too
                return values
            raise fault(element, f"{name}={text[:40]!r} is past the limit of {MAX_COORDINATE:,.0f}")
    except ValueError:
        pass
    wanted = "x,y pairs" if not count else "a number" if count == 1 else f"{count} numbers"
    raise fault(element, f"{name}={text[:40]!r} should be {wanted}")


def number(element: Element, name: str, default: float = 0.0) -> float:
    return numbers(element, name, 1)[0] if element.get(name) else default


def escape(text: str) -> str:
    """Characters that XML cannot hold become U+FFFD, so that their place shows."""
    return _SPECIAL.sub(lambda match: _ESCAPES.get(match[0], "\ufffd"), text)


def holdable(text: str) -> str:
    """The same replacement, for a text that goes into an element rather than into markup."""
    return _SPECIAL.sub(lambda match: match[0] if match[0] in _ESCAPES else "\ufffd", text)


def attributes(values: Mapping[str, str]) -> str:
    """Those that are not empty, each after a space."""
    return "".join([f' {name}="{escape(value)}"' for name, value in values.items() if value])


def show(values: Iterable[float]) -> str:
    return " ".join([f"{round(value, 2):.10g}" for value in values])


def corners(rect: Rect) -> Points:
    left, top, right, bottom = rect
    return left, top, right, top, right, bottom, left, bottom
