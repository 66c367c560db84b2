"""Writing ALTO 4.4. Pages of another format first become plain ALTO, which is then rewritten."""

from docgram.formats.alto.reader import UNITS
from docgram.formats.alto.rewriter import rewrite
from docgram.formats.alto.upgrade import NAMESPACE, placement, upgraded
from docgram.formats.ids import Ids
from docgram.formats.markup import attributes, escape, parse_xml, remove, serialise, show
from docgram.formats.nesting import exported_regions
from docgram.formats.regrouping import is_own
from docgram.formats.word_terminals import in_lines
from docgram.formats.words import OCR_CONFIDENCE, UNIT, words_of
from docgram.model.page import Box, Document, Page, Points, hull
from docgram.model.tables import other_graphics

DIRECTIONS = {"right-to-left": "rtl", "top-to-bottom": "ttb"}


def write(document: Document) -> bytes:
    document = in_lines(document, "alto")
    if is_own(document, "alto"):
        root = upgraded(document.origin)
        path = "{*}Layout/{*}Page"
        copies = dict(zip(document.origin.findall(path), root.findall(path), strict=True))
        elements = [copies.pop(page.origin) for page in document.pages]
        for unwanted in copies.values():
            remove(unwanted)
        names = [{box.id: box.id for box in page.boxes} for page in document.pages]
    else:
        ids = Ids()
        names = [{box.id: ids.valid(box.id) for box in page.boxes} for page in document.pages]
        root = parse_xml(_plain(document, names, ids).encode())
        elements = root.findall("{*}Layout/{*}Page")
    rewrite(root, list(zip(document.pages, elements, names, strict=True)))
    return serialise(root)


def _plain(document: Document, names: list[dict[str, str]], ids: Ids) -> str:
    first = document.pages[0] if document.pages else Page(1, 0, 0)
    unit = first.attributes[UNIT] if first.attributes.get(UNIT) in UNITS else "pixel"
    lines = [f'<alto xmlns="{NAMESPACE}" SCHEMAVERSION="4.4">']
    lines.append(f"<Description><MeasurementUnit>{unit}</MeasurementUnit>")
    if first.image and all(page.image == first.image for page in document.pages):
        lines.append(
            f"<sourceImageInformation><fileName>{escape(first.image)}</fileName></sourceImageInformation>"
        )
    lines.append("</Description><Layout>")
    for page, own in zip(document.pages, names, strict=True):
        lines += _page(page, own, ids)
    return "".join([*lines, "</Layout></alto>"])


def _page(page: Page, names: dict[str, str], ids: Ids) -> list[str]:
    size = {"WIDTH": show([page.width]), "HEIGHT": show([page.height])}
    fields = {"ID": ids.unique(f"page{page.number}"), "PHYSICAL_IMG_NR": str(page.number)}
    lines = [f"<Page{attributes(fields | size)}>", f'<PrintSpace HPOS="0" VPOS="0"{attributes(size)}>']
    for region in exported_regions(page):
        boxes = region.boxes()
        fields = {"ID": ids.unique("block"), "BASEDIRECTION": DIRECTIONS.get(page.direction, "")}
        lines.append(
            f"<TextBlock{attributes(fields | placement(region.rect or hull(b.rect for b in boxes)))}>"
        )
        lines += [_shape(region.outline), *(_line(box, names[box.id], ids) for box in boxes), "</TextBlock>"]
    for graphic in other_graphics(page):
        tag = {"rule": "GraphicalElement", "table": "ComposedBlock"}.get(graphic.kind, "Illustration")
        fields = {"ID": ids.valid(graphic.id or "graphic"), "TYPE": "table" * (graphic.kind == "table")}
        lines.append(f"<{tag}{attributes(fields | placement(graphic.rect))}/>")
    return [*lines, "</PrintSpace></Page>"]


def _pairs(points: Points) -> str:
    values = show(points).split()
    return " ".join(f"{x},{y}" for x, y in zip(values[::2], values[1::2], strict=True))


def _shape(outline: Points) -> str:
    return f'<Shape><Polygon POINTS="{_pairs(outline)}"/></Shape>' if len(outline) >= 6 else ""


def _line(box: Box, name: str, ids: Ids) -> str:
    """Without words that spell its text, a line is one string, as eScriptorium writes it."""
    fields = {"ID": name, **placement(box.rect), "BASELINE": _pairs(box.baseline) * (len(box.baseline) >= 4)}
    strings = [_string(word, ids.valid(word.id), _shape(word.outline)) for word in words_of(box)]
    inside = "<SP/>".join(strings) or _string(box, "", "")
    return f"<TextLine{attributes(fields)}>{_shape(box.outline)}{inside}</TextLine>"


def _string(box: Box, name: str, shape: str) -> str:
    style = " ".join(["bold"] * box.bold + ["italics"] * box.italic)
    fields = {"ID": name, **placement(box.rect), "STYLE": style, "WC": box.attributes.get(OCR_CONFIDENCE, "")}
    return f'<String{attributes(fields)} CONTENT="{escape(box.text)}">{shape}</String>'
