"""Writing PAGE 2019: a region for each typed node, with element order and ReadingOrder in agreement."""

from pathlib import Path

from docgram import __version__
from docgram.errors import DocgramError
from docgram.formats.ids import Ids
from docgram.formats.markup import DECLARATION, attributes, corners, escape, parse_xml, serialise
from docgram.formats.nesting import Region, exported_regions
from docgram.formats.page.custom import with_entry
from docgram.formats.page.elements import NAMESPACE, PAGE, SCHEMA_TYPES, points_text, time_stamp
from docgram.formats.page.groups import nest_and_order, with_marks
from docgram.formats.page.rewriter import rewrite
from docgram.formats.regrouping import is_own
from docgram.formats.word_terminals import in_lines
from docgram.formats.words import OCR_CONFIDENCE, warn_of_unit
from docgram.model.page import Box, Document, Page, Points, Rect, hull
from docgram.model.tables import other_graphics

GRAPHIC_TAGS = {"rule": "SeparatorRegion", "table": "TableRegion"}
PART_TAGS = {"TextLine": "Word", "Word": "Glyph"}


def write(document: Document) -> bytes:
    if len(document.pages) != 1:
        advice = "choose one with --pages, or give -o FOLDER/"
        raise DocgramError(f"a PAGE file holds one page, not {len(document.pages)}; {advice}")
    document = in_lines(document, "page")
    page = document.pages[0]
    if is_own(document, "page"):
        return rewrite(document.origin, page)
    warn_of_unit(document)
    kind = page.attributes.get("class")
    fields = {
        "imageFilename": page.image or Path(document.name).name or "unknown",
        "imageWidth": f"{page.width:.0f}",
        "imageHeight": f"{page.height:.0f}",
        "readingDirection": page.direction,
        "custom": with_entry("", "structure", "type", kind) if kind else "",
    }
    lines = [
        DECLARATION,
        f'<PcGts xmlns="{NAMESPACE}">',
        f"<Metadata><Creator>docgram {__version__}</Creator>",
        f"<Created>{time_stamp()}</Created><LastChange>{time_stamp()}</LastChange></Metadata>",
        f"<Page{attributes(fields)}>",
    ]
    ids, regions = Ids(), exported_regions(page)
    root = parse_xml("".join([*lines, *_content(page, regions, ids), "</Page></PcGts>"]).encode())
    nest_and_order(root[-1], list(zip(root.iter(PAGE + "TextRegion"), regions, strict=True)), ids)
    return serialise(root)


def _content(page: Page, regions: list[Region], ids: Ids) -> list[str]:
    names, lines = {box.id: ids.valid(box.id) for box in page.boxes}, []
    for index, region in enumerate(regions):
        lines += _region_start(region, ids.unique(f"r{index}"))
        lines += [*(_box(box, "TextLine", names[box.id], ids) for box in region.boxes()), "</TextRegion>"]
    for graphic in other_graphics(page):
        tag = GRAPHIC_TAGS.get(graphic.kind, "ImageRegion")
        lines.append(f'<{tag} id="{ids.valid(graphic.id or "graphic")}">{_coords((), graphic.rect)}</{tag}>')
    return lines


def _coords(outline: Points, rect: Rect) -> str:
    return f'<Coords points="{points_text(outline if len(outline) >= 4 else corners(rect))}"/>'


def _region_start(region: Region, name: str) -> list[str]:
    kind = region.type
    fields = {
        "id": name,
        "type": kind * (kind in SCHEMA_TYPES),
        "custom": with_marks("", kind, region.marks),
    }
    rect = region.rect or hull([box.rect for box in region.boxes()])
    return [f"<TextRegion{attributes(fields)}>", _coords(region.outline, rect)]


def _box(box: Box, tag: str, name: str, ids: Ids) -> str:
    inside = _coords(box.outline, box.rect)
    if tag == "TextLine" and len(box.baseline) >= 4:
        inside += f'<Baseline points="{points_text(box.baseline)}"/>'
    if tag in PART_TAGS:
        inside += "".join([_box(part, PART_TAGS[tag], ids.valid(part.id), ids) for part in box.parts])
    if box.text:
        sure = attributes({"conf": box.attributes.get(OCR_CONFIDENCE, "")})
        inside += f"<TextEquiv{sure}><Unicode>{escape(box.text)}</Unicode></TextEquiv>"
    if style := attributes(
        {"fontFamily": box.font, "bold": "true" * box.bold, "italic": "true" * box.italic}
    ):
        inside += f"<TextStyle{style}/>"
    kind = box.attributes.get("type")
    custom = attributes({"custom": with_entry("", "structure", "type", kind)}) if kind else ""
    return f'<{tag} id="{name}"{custom}>{inside}</{tag}>'
