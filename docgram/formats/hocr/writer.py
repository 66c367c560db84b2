"""Writing hOCR. Pages of another format first become plain hOCR, which is then rewritten."""

import re
from copy import deepcopy
from pathlib import Path

from lxml import etree

from docgram import __version__
from docgram.formats.hocr.properties import classes, set_text, title_of
from docgram.formats.hocr.rewriter import add_groups, add_paragraph, mark_region, rewrite_page
from docgram.formats.ids import Ids
from docgram.formats.markup import DECLARATION, Element, attributes, escape, remove
from docgram.formats.nesting import exported_regions
from docgram.formats.regrouping import is_own
from docgram.formats.word_terminals import in_lines
from docgram.formats.words import OCR_CONFIDENCE, warn_of_unit, words_of
from docgram.model.page import Box, Document, Page
from docgram.model.tables import other_graphics

VOID = {"area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr"}
PROPERTIES = {
    "poly": "ocrp_poly", "dir": "ocrp_dir", "lang": "ocrp_lang", "nlp": "ocrp_nlp",
    "x_font": "ocrp_font", "x_wconf": "ocrp_wconf",
}  # fmt: skip
XHTML = "http://www.w3.org/1999/xhtml"


def write(document: Document) -> bytes:
    document = in_lines(document, "hocr")
    if is_own(document, "hocr"):
        root = deepcopy(document.origin)
        copies = dict(zip(document.origin.iter(), root.iter(), strict=True))
        pages = [
            (copies[page.origin], {box.id: copies[box.origin] for box in page.boxes})
            for page in document.pages
        ]
        wanted = {element for element, _ in pages}
        for unwanted in [e for e in root.iter("*") if "ocr_page" in classes(e) and e not in wanted]:
            remove(unwanted)
        ids = Ids(element.get("id", "") for element in root.iter("*"))
    else:
        warn_of_unit(document)
        root, ids = (
            etree.fromstring(
                f"<html><head><title>{escape(Path(document.name).name)}</title></head><body/></html>"
            ),
            Ids(),
        )
        pages = [_add_page(root[1], page, ids) for page in document.pages]
    for page, (element, lines) in zip(document.pages, pages, strict=True):
        rewrite_page(page, element, lines, ids)
    _describe(root)
    return _as_xhtml(root)


def _add_page(body: Element, page: Page, ids: Ids) -> tuple[Element, dict[str, Element]]:
    title = f"{title_of((0, 0, page.width, page.height))}; ppageno {page.number - 1}"
    names = {box.id: ids.unique(box.id) for box in page.boxes}
    fields = {"class": "ocr_page", "id": ids.unique(f"page_{page.number}"), "title": title}
    element = etree.SubElement(
        body, "div", fields | ({"dir": "rtl"} if page.direction == "right-to-left" else {})
    )
    set_text(element, "image", page.image)
    element.text = element.tail = "\n"
    lines = {box.id: etree.fromstring(_line(box, names[box.id], ids)) for box in page.boxes}
    zones = {}
    for region in exported_regions(page):
        if boxes := region.boxes():
            element.extend(lines[box.id] for box in boxes)
        elif region.rect:
            zones[mark_region(add_paragraph(element, region.rect, ids), region)] = region
    if not page.boxes:  # or else the groups come with the lines
        add_groups(zones, ids)
    for graphic in other_graphics(page):
        kind = {"rule": "ocr_separator", "table": "ocr_table"}.get(graphic.kind, "ocr_photo")
        fields = {"class": kind, "id": ids.valid(graphic.id or "graphic"), "title": title_of(graphic.rect)}
        etree.SubElement(element, "div", fields).tail = "\n"
    return element, lines


def _line(box: Box, name: str, ids: Ids) -> str:
    title = title_of(box.rect)
    if len(box.baseline) >= 4:
        (x0, y0), (x1, y1) = box.baseline[:2], box.baseline[-2:]
        slope = (y1 - y0) / (x1 - x0) if x1 != x0 else 0
        title += f"; baseline {round(slope, 4):g} {round(y0 + slope * (box.rect[0] - x0) - box.rect[3])}"
    if len(box.outline) >= 6:
        title += "; poly " + " ".join(str(max(round(value), 0)) for value in box.outline)
    inside = " ".join(_word(word, ids) for word in words_of(box)) or _styled(box)
    return f"<span{attributes({'class': 'ocr_line', 'id': name, 'title': title})}>{inside}</span>"


def _word(word: Box, ids: Ids) -> str:
    sure = word.attributes.get(OCR_CONFIDENCE)
    title = title_of(word.rect) + (f"; x_wconf {100 * float(sure):.0f}" if sure else "")
    fields = {"class": "ocrx_word", "id": ids.unique(word.id), "title": title}
    return f"<span{attributes(fields)}>{_styled(word)}</span>"


def _styled(box: Box) -> str:
    text = f"<em>{escape(box.text)}</em>" if box.italic else escape(box.text)
    return f"<strong>{text}</strong>" if box.bold else text


def _describe(root: Element) -> None:
    """The head must state the encoding, a system, and every class and capability that the file uses."""
    head = root.find("head")
    if head is None:
        root.insert(0, head := root.makeelement("head"))
    named = {meta.get("name"): meta for meta in head.iter("meta")}
    for meta in list(head.iter("meta")):
        if "charset" in meta.attrib or meta.get("http-equiv", "").lower() == "content-type":
            remove(meta)
    head.insert(
        0, head.makeelement("meta", {"http-equiv": "Content-Type", "content": "text/html; charset=utf-8"})
    )
    for name in ("ocr-system", "ocr-capabilities"):
        if name not in named:
            named[name] = etree.SubElement(
                head, "meta", name=name, content=f"docgram {__version__}" * ("system" in name)
            )
    used = {name for element in root.iter("*") for name in classes(element) if name.startswith("ocr")}
    for element in root.iter("*"):
        keys = [entry.split()[0] for entry in element.get("title", "").split(";") if entry.strip()]
        used.update(PROPERTIES[key] for key in (*keys, *element.keys()) if key in PROPERTIES)
    stated = named["ocr-capabilities"].get("content", "").split()
    named["ocr-capabilities"].set("content", " ".join([*stated, *sorted(used.difference(stated))]))


def _as_xhtml(root: Element) -> bytes:
    """In a form that both HTML and XML parsers read."""
    for element in root.iter("*"):
        if element.text is None and not len(element) and element.tag not in VOID:
            element.text = ""
    root.attrib.pop("xmlns", "")
    text = re.sub(
        r"^<html", f'<html xmlns="{XHTML}"', etree.tostring(root, encoding="unicode", with_tail=False)
    )
    return f"{DECLARATION}\n<!DOCTYPE html>\n{text}\n".encode()
