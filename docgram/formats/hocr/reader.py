"""Reading hOCR: the lines as boxes, and the paragraphs as a tree."""

import re
from collections.abc import Iterator

from lxml import etree

from docgram.errors import DocgramError, log
from docgram.formats.grouping import group_words
from docgram.formats.hocr.properties import TYPE_CLASSES, classes, numbers_of, rect_of, text_of, title_of
from docgram.formats.ids import name_lines
from docgram.formats.markup import TOO_DEEP, Element, as_utf8, fault
from docgram.formats.nesting import DEFAULT_TYPE, MARKS, read_tree
from docgram.formats.words import line_type, ocr_confidence, with_style_of_words
from docgram.model.frames import TEXT_ANGLE
from docgram.model.page import Box, Document, Graphic, Page, bounds, hull
from docgram.model.source import Source
from docgram.model.tree import Node, Tree

LINES = {"ocr_line", "ocrx_line"}
# Tesseract gives a line one of these classes instead of `ocr_line`; its header is a heading.
TESSERACT_LINES = {"ocr_header": "heading", "ocr_caption": "caption", "ocr_textfloat": DEFAULT_TYPE}
WORDS = {"ocrx_word", "ocr_word"}
CHARACTERS = {"ocrx_cinfo", "ocr_cinfo", "ocr_glyph", "ocr_dropcap"}
GRAPHICS = {"ocr_separator": "rule", "ocr_table": "table"} | dict.fromkeys(
    ("ocr_photo", "ocr_image", "ocr_linedrawing"), "figure"
)
HEADINGS = {"h1", "h2", "h3", "h4", "h5", "h6"}
CHOICES = ("lstm_choices", "timestep", "symbol", "choice")  # how the ids of Tesseract's other readings begin
_CLASS_TYPES = {name: kind for kind, name in TYPE_CLASSES.items()}


def read(source: Source) -> Document:
    root = _parse_html(source.data)
    elements = [element for element in root.iter("*") if "ocr_page" in classes(element)]
    if not elements:
        raise DocgramError("it is HTML, but not hOCR: no element has the class ocr_page")
    lines = [_find_lines(element, source.name) for element in elements]
    for number, (element, own) in enumerate(zip(elements, lines, strict=True), 1):
        name_lines(element, own, "id", source.name, f"line_{number}_")  # joined files repeat their ids
    pages = [_read_page(place, *entry) for place, entry in enumerate(zip(elements, lines, strict=True), 1)]
    return Document(source.name, pages, "hocr", origin=root)


def _parse_html(data: bytes) -> Element:
    """An HTML parser forgives anything, so a file that is cut short must be caught here."""
    data = as_utf8(data).replace(b"\0", b"")
    opened, closed = (
        len(re.findall(sign, data, re.IGNORECASE)) for sign in (rb"<div\b[^>]*(?<!/)>", rb"</div\b")
    )
    if closed < opened and not re.search(rb"(?i)</(body|html)>\W*\Z", data[-200:]):
        raise DocgramError("the hOCR is cut short: a page is not closed; run the OCR or the copy again")
    parser = etree.HTMLParser(encoding="utf-8", no_network=True, huge_tree=True, remove_pis=True)
    # Without these tags, the parser goes on through files that were joined with `cat`.
    root: Element | None = etree.fromstring(re.sub(rb"(?i)</(body|html)>|<\?xml[^>]*>", b"", data), parser)
    for error in parser.error_log.filter_from_fatals():
        raise DocgramError(TOO_DEEP if "depth" in error.message else error.message, line=error.line)
    if root is None:
        raise DocgramError("it is HTML without any content")
    return root


def _find_lines(page: Element, file: str) -> list[Element]:
    """Words that stand in no line are put into new lines, and a block with bare text counts as one."""
    lines, loose, strays = [], [], 0
    stack = list(page.iterchildren("*", reversed=True))
    while stack:
        element = stack.pop()
        own = classes(element)
        if own & WORDS:
            loose += [_read_word(element, "")] * bool(_word_text(element))
        elif "ocr_page" in own or element.tag in ("script", "style"):
            continue
        elif _is_line(element, own):
            lines.append(element)
        else:
            stack += element.iterchildren("*", reversed=True)
            strays += any(text and text.strip() for text in (element.text, *(e.tail for e in element)))
    if strays or any(text and text.strip() for text in (page.text, *(child.tail for child in page))):
        log.warning("%s:%s: this page has text outside any box, which is left out", file, page.sourceline)
    for words in group_words(loose):
        line = page.makeelement("span", {"class": "ocr_line", "title": title_of(hull(w.rect for w in words))})
        words[0].origin.addprevious(line)
        for word in words:
            line.append(word.origin)
            word.origin.tail = " "
        lines.append(line)
    return lines


def _is_line(element: Element, own: set[str]) -> bool:
    if own & LINES or (own & TESSERACT_LINES.keys() and element.tag == "span"):
        return not any(classes(inner) & LINES for inner in element.iterdescendants("*"))
    is_bare = not any("bbox" in inner.get("title", "") for inner in element.iterdescendants("*"))
    return is_bare and rect_of(element) is not None and bool(_plain_text(element).strip())


def _read_page(number: int, element: Element, lines: list[Element]) -> Page:
    _, _, width, height = rect_of(element) or (0, 0, 0, 0)
    page = Page(number, width, height, [_read_line(line) for line in lines], origin=element)
    page.image = text_of(element, "image") or text_of(element, "file")
    for item in element.iterdescendants("*"):
        if (
            (kinds := sorted(classes(item) & GRAPHICS.keys()))
            and (rect := rect_of(item))
            and not _marks_of(item)
        ):
            page.graphics.append(Graphic(item.get("id", ""), rect, GRAPHICS[kinds[0]], item))
    regions: list[tuple[Element, Node]] = []
    holders = [holder_of(line, element) for line in lines]
    for place, (box, holder) in enumerate(zip(page.boxes, holders, strict=True)):
        if not place or holder is not holders[place - 1]:
            region = Node("Par", type=_type_of(box.origin, holder, element))
            region.ordered = not text_of(holder, "x_unordered")
            regions.append((holder, region))
        region.children.append(box)
    for zone in element.iterdescendants("*") if not lines else ():
        if (text_of(zone, "x_type") or _marks_of(zone)) and (rect := rect_of(zone)):
            regions.append((zone, Node("Par", type=text_of(zone, "x_type"), rect=rect)))
    has_regions = any(holder is not element for holder in holders) or (regions and not lines)
    if has_regions:
        page.trees = [Tree(read_tree(page, regions, _marks_of, lambda holder: text_of(holder, "x_type")))]
    return page


def _marks_of(element: Element) -> dict[str, str]:
    return {name: value for name in MARKS if (value := text_of(element, f"x_{name}"))}


def holder_of(line: Element, page: Element) -> Element:
    """The line's paragraph, or else whatever block it stands in."""
    for holder in line.iterancestors():
        if (
            holder is page
            or holder.tag in ("p", "div", "td", "th", "li", *HEADINGS)
            or "ocr_par" in classes(holder)
        ):
            return holder
    return page


def _type_of(line: Element, holder: Element, page: Element) -> str:
    for element in (holder, *holder.iterancestors()):
        if element is page:
            break
        known = sorted(_CLASS_TYPES[name] for name in classes(element) if name in _CLASS_TYPES)
        if kind := text_of(element, "x_type") or next(iter(known), "heading" * (element.tag in HEADINGS)):
            return kind
    return next((kind for name, kind in TESSERACT_LINES.items() if name in classes(line)), DEFAULT_TYPE)


def _texts(element: Element) -> Iterator[str]:
    """All its text but the alternative readings."""
    stack: list[Element | str] = [element]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            yield item
            continue
        for child in reversed(item):
            is_other = not isinstance(child.tag, str) or child.tag in ("del", "script", "style")
            is_other = is_other or (
                "ocrx_cinfo" in classes(child) and child.get("id", "").startswith(CHOICES)
            )
            stack += (
                [child.tail or ""] if is_other else [child.tail or "", " " if child.tag == "br" else child]
            )
        stack.append(item.text or "")


def _plain_text(element: Element) -> str:
    return "".join(_texts(element)) if len(element) else element.text or ""


def _collapsed(text: str) -> str:
    return re.sub(r"[ \t\n\r\f]+", " ", text).strip(" ")


def _word_text(word: Element) -> str:
    has_characters = any(classes(inner) & CHARACTERS for inner in word.iterdescendants("*"))
    text = _collapsed(_plain_text(word))
    return text.replace(" ", "") if has_characters else text


def _read_word(element: Element, name: str) -> Box:
    if not (rect := rect_of(element)):
        raise fault(element, "this word has no bbox, and stands in no line that has one")
    word = Box(element.get("id") or name, rect, _word_text(element), "Word", origin=element)
    tags = {inner.tag for inner in element.iter("*")}
    word.font, word.bold, word.italic = (
        text_of(element, "x_font"),
        bool(tags & {"b", "strong"}),
        bool(tags & {"i", "em"}),
    )
    word.attributes = ocr_confidence(text_of(element, "x_wconf"), 100)
    return word


def _read_line(element: Element) -> Box:
    name = element.get("id", "")
    pieces = [inner for inner in element.iterdescendants("*") if classes(inner) & WORDS]
    texts = [_word_text(piece) for piece in pieces]
    placed = [piece for piece, text in zip(pieces, texts, strict=True) if text and rect_of(piece)]
    words = [_read_word(piece, f"{name}_{place}") for place, piece in enumerate(placed, 1)]
    text = _collapsed(_plain_text(element))
    if pieces and "".join(texts).replace(" ", "") == text.replace(" ", ""):
        # Where spaces are words of their own, as kraken writes them, no others stand between the words.
        has_spaces = any(piece.text == " " and not len(piece) for piece in pieces) and "cuts" in element.get(
            "title", ""
        )
        text = _collapsed(("" if has_spaces else " ").join(text or " " for text in texts))
    outline = numbers_of(element, "poly")
    rect = rect_of(element) or (
        bounds(outline) if outline else hull(w.rect for w in words) if words else None
    )
    if not rect:
        raise fault(element, f"line {name!r} has no bbox")
    box = Box(name, rect, text, outline=outline, parts=words, origin=element)
    box.attributes = line_type(text_of(element, "x_type"))
    if angle := _text_angle(element):
        box.attributes[TEXT_ANGLE] = f"{angle:g}"
    elif len(baseline := numbers_of(element, "baseline")) == 2:
        (left, _, right, bottom), (slope, offset) = rect, baseline
        box.baseline = left, bottom + offset, right, bottom + offset + slope * (right - left)
    return with_style_of_words(box)


def _text_angle(line: Element) -> float:
    """Its own, or else that of the nearest element around it that states one."""
    for element in line, *line.iterancestors():
        if stated := re.fullmatch(r"-?\d{1,3}(\.\d*)?", text_of(element, "textangle")):
            return float(stated[0]) % 360
    return 0.0
