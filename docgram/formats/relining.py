"""Giving a file that was read other lines over the same words, so that it can still be rewritten in place."""

from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile

from lxml import etree

from docgram.formats.hocr.properties import title_of
from docgram.formats.markup import Element, remove, show
from docgram.model.page import Box

GEOMETRY = ("title", "HPOS", "VPOS", "WIDTH", "HEIGHT", "BASELINE")


def replace_lines(format: str, changes: Mapping[Box, Sequence[Box]]) -> None:
    """Each old line's element gives way to those of the new lines, which take over their words' elements."""
    if format not in FILLERS:
        return
    for old, lines in changes.items():
        kept = {name: value for name, value in old.origin.items() if name not in GEOMETRY}
        for line in lines:
            line.origin = old.origin.makeelement(old.origin.tag, kept, old.origin.nsmap)
            line.origin.set("ID" if format == "alto" else "id", line.id)
            old.origin.addprevious(line.origin)
            FILLERS[format](line.origin, line)
    for old in changes:
        remove(old.origin)


def _sibling_tag(element: Element, name: str) -> str:
    return etree.QName(etree.QName(element).namespace, name).text


def _fill_hocr(element: Element, line: Box) -> None:
    title = title_of(line.rect)
    if line.baseline:
        x0, y0, x1, y1 = line.baseline
        title += f"; baseline {round((y1 - y0) / max(x1 - x0, 1), 4):g} {round(y0 - line.rect[3])}"
    element.set("title", title)
    for word in line.parts:
        element.append(word.origin)
        word.origin.tail = " "


def _fill_alto(element: Element, line: Box) -> None:
    left, top, right, bottom = line.rect
    for name, value in zip(GEOMETRY[1:], (left, top, right - left, bottom - top), strict=False):
        element.set(name, show([value]))
    space, hyphen = (_sibling_tag(element, name) for name in ("SP", "HYP"))
    for word in line.parts:
        if len(element) and element[-1].tag == hyphen:  # only a line's end may have one
            element[-2].set("CONTENT", element[-2].get("CONTENT", "") + element[-1].get("CONTENT", "-"))
            element.remove(element[-1])
        if len(element) and element[-1].tag != space:
            etree.SubElement(element, space)
        element.extend(
            [word.origin, *takewhile(lambda e: e.tag in (space, hyphen), word.origin.itersiblings())]
        )


def _fill_page(element: Element, line: Box) -> None:
    left, top, right, bottom = line.rect
    for name, points in (
        ("Coords", (left, top, right, top, right, bottom, left, bottom)),
        ("Baseline", line.baseline),
    ):
        if points:
            pairs = zip(points[::2], points[1::2], strict=True)
            text = " ".join(f"{max(round(x), 0)},{max(round(y), 0)}" for x, y in pairs)
            etree.SubElement(element, _sibling_tag(element, name), points=text)
    element.extend(word.origin for word in line.parts)
    reading = etree.SubElement(element, _sibling_tag(element, "TextEquiv"))
    etree.SubElement(reading, _sibling_tag(element, "Unicode")).text = line.text


FILLERS: dict[str, Callable[[Element, Box], None]] = {
    "hocr": _fill_hocr,
    "alto": _fill_alto,
    "page": _fill_page,
}
