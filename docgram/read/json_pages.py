"""Reading JSON: docgram's XML in another notation, or else a table of boxes."""

import json
import re
from typing import Any

from lxml import etree

from docgram.errors import DocgramError
from docgram.formats import native
from docgram.formats.markup import Element, holdable
from docgram.limits import MAX_ITEMS
from docgram.model.page import Document
from docgram.model.source import Source
from docgram.read.box_table import NO_COLUMNS, Header, read_table
from docgram.read.delimited import Row, text_within_limit

# Keys that hold elements, and their tag; a child's own keys tell if it is a node or a box.
CHILDREN = {
    "outline": "heading",
    "pages": "page",
    "graphics": "graphic",
    "trees": "tree",
    "boxes": "box",
    "parts": "part",
}
TOO_DEEP = "it nests too deeply for JSON; use docgram's XML"


def read(source: Source) -> Document:
    if source.data.count(b"{") + source.data.count(b"[") > MAX_ITEMS:
        raise DocgramError(f"it has more than the limit of {MAX_ITEMS:,} objects and lists; split it")
    try:
        whole = _load(text_within_limit(source.data))
        if isinstance(whole, dict) and "docgram" in whole:
            root = etree.Element("docgram", version=str(whole["docgram"]))
            _fill(root, {key: whole[key] for key in ("outline", "pages") if key in whole})
            return native.read_root(root, source.name)
        return _as_table(whole, source)
    except RecursionError:
        raise DocgramError(TOO_DEEP) from None


def _load(text: str) -> Any:
    """One value, or a list of them where there is one on each line."""
    values, end, decoder = [], 0, json.JSONDecoder()
    try:
        while start := re.compile(r"\S").search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        raise DocgramError(f"malformed JSON: {error.msg}", "", error.lineno, error.colno) from None
    except ValueError as error:
        raise DocgramError(f"malformed JSON: {error}") from None
    return values[0] if len(values) == 1 else values


def _text(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(_text, value))
    if isinstance(value, float):
        return f"{value:.4f}"  # never three decimals, which could be taken for thousands
    return value if isinstance(value, str) else "" if value is None else json.dumps(value)


def _fill(element: Element, fields: Any) -> None:
    if not isinstance(fields, dict):
        raise DocgramError(f"a {element.tag} should be a JSON object, not {json.dumps(fields)[:30]}")
    try:
        for name, value in fields.items():
            if name in ("root", "children", "content") or (
                name in CHILDREN and (name != "outline" or element.tag == "docgram")
            ):
                for child in value if isinstance(value, list) else [value]:
                    is_node = isinstance(child, dict) and ("children" in child or "content" in child)
                    _fill(
                        etree.SubElement(element, CHILDREN.get(name) or ("node" if is_node else "box")), child
                    )
            elif name == "text" and element.tag != "heading":
                element.text = holdable(_text(value))
            else:
                element.set(name, repr(value) if isinstance(value, float) else holdable(_text(value)))
    except ValueError as error:
        raise DocgramError(f"a {element.tag} has a key that XML cannot hold ({error})") from None


def _as_table(whole: Any, source: Source) -> Document:
    """A list of objects, perhaps as the one such value of an object; or an object of columns."""
    if isinstance(whole, dict):
        lists = [value for value in whole.values() if isinstance(value, list)]
        nested = [value for value in lists if value and isinstance(value[0], dict)]
        if len(nested) == 1:
            sizes = {f"page{key}": whole[key] for key in ("width", "height") if key in whole}
            whole = [sizes | row if isinstance(row, dict) else row for row in nested[0]]
        elif len(lists) == len(whole) and len(set(map(len, lists))) == 1 and len(whole) > 1:
            whole = [dict(zip(whole, cells, strict=True)) for cells in zip(*lists, strict=True)]
        else:
            whole = [whole]
    if not isinstance(whole, list) or not all(isinstance(row, dict) for row in whole):
        raise DocgramError(f"it should be a list of objects, one for each box; {NO_COLUMNS}")
    names = list(dict.fromkeys(name for row in whole for name in row)) or ["box"]
    if not (header := Header.of(names)):
        raise DocgramError(f"its objects have no place that docgram knows; {NO_COLUMNS}")
    rows = [Row(place, [_text(row.get(name)) for name in names]) for place, row in enumerate(whole, 1)]
    try:
        return read_table(source, header, rows)
    except DocgramError as error:
        raise DocgramError(f"box {error.line}: {error.cause}" if error.line else error.cause) from None
