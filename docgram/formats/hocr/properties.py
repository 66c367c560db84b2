"""An hOCR element's classes, and the properties in its title."""

import re

from docgram.formats.markup import Element, fault, holdable
from docgram.limits import MAX_COORDINATE
from docgram.model.page import Rect, bounds

TYPE_CLASSES = {
    "title": "ocr_title",
    "author": "ocr_author",
    "abstract": "ocr_abstract",
    "caption": "ocr_caption",
    "header": "ocr_header",
    "footer": "ocr_footer",
    "page-number": "ocr_pageno",
    "formula": "ocr_display",
}


def classes(element: Element) -> set[str]:
    return set(element.get("class", "").split())


def _pattern(name: str) -> str:
    # The standard parts properties with semicolons; older versions of kraken use commas.
    return rf'(?:^|[;,])\s*{name}\s+(?:"([^"]*)"|([^;]*?)(?=\s*(?:;|,\s*[a-z_]+\s|$)))'


def text_of(element: Element, name: str) -> str:
    title = element.get("title", "")
    match = re.search(_pattern(name), title) if name in title else None
    return match[1] or match[2] or "" if match else ""


def set_text(element: Element, name: str, value: str) -> None:
    """An empty value removes the property."""
    others = re.sub(_pattern(name), "", element.get("title", "")).strip("; ")
    quoted = '{} "{}"'.format(name, holdable(value).replace('"', "'")) if value else ""
    element.set("title", "; ".join(filter(None, [others, quoted])))


def numbers_of(element: Element, name: str) -> list[float]:
    text = text_of(element, name)
    try:
        values = [float(value) for value in text.split()]
        is_whole = {"bbox": len(values) in (0, 4), "poly": len(values) % 2 == 0}.get(name, True)
        if is_whole and all(abs(value) <= MAX_COORDINATE for value in values):
            return values
    except ValueError:
        pass
    if name == "baseline":  # only a hint, and Tesseract writes `nan` for some
        return []
    raise fault(
        element, f"`{name} {text[:40]}` should be {'4 numbers' if name == 'bbox' else 'pairs of numbers'}"
    )


def rect_of(element: Element) -> Rect | None:
    return bounds(values) if (values := numbers_of(element, "bbox")) else None


def title_of(rect: Rect) -> str:
    return "bbox " + " ".join(str(max(round(value), 0)) for value in rect)
