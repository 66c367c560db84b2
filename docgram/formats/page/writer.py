"""Writing PAGE 2019: a region for each typed node, with element order and ReadingOrder in agreement."""

from pathlib import Path

from docgram import __version__
from docgram.errors import DocgramError
from docgram.formats.ids import Ids
from docgram.formats.markup import DECLARATION, attributes, corners, escape
from docgram.formats.page.custom import with_entry
from docgram.formats.page.elements import NAMESPACE, SCHEMA_TYPES, points_text, time_stamp
from docgram.formats.page.rewriter import rewrite
from docgram.formats.regrouping import DEFAULT_TYPE, is_own, regions_of
from docgram.formats.words import OCR_CONFIDENCE, warn_of_unit
from docgram.model.page import Box, Document, Page, Points, Rect, hull
from docgram.model.tree import RECORD, Node

GRAPHIC_TAGS = {"rule": "SeparatorRegion", "table": "TableRegion"}
PART_TAGS = {"TextLine": "Word", "Word": "Glyph"}


def write(document: Document) -> bytes:
    if len(document.pages) != 1:
        advice = "choose one with --pages, or give -o FOLDER/"
        raise DocgramError(f"a PAGE file holds one page, not {len(document.pages)}; {advice}")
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
    return "\n".join([*lines, *_content(page), "</Page>", "</PcGts>", ""]).encode()


def _content(page: Page) -> list[str]:
    ids, regions, lines = Ids(), regions_of(page), []
    names = {box.id: ids.valid(box.id) for box in page.boxes}
    region_names = [ids.unique(f"r{place}") for place in range(len(regions))]
    if listed := [name for name, region in zip(region_names, regions, strict=True) if region.ordered]:
        lines.append(f'<ReadingOrder><OrderedGroup id="{ids.unique("order")}">')
        lines += [f'<RegionRefIndexed index="{i}" regionRef="{name}"/>' for i, name in enumerate(listed)]
        lines.append("</OrderedGroup></ReadingOrder>")
    records = [node for tree in page.trees[:1] for node in tree.root.nodes() if node.label == RECORD]
    spans = [(record, parts[0], parts[-1]) for record in records if (parts := record.regions())]
    spans = [span for span in spans if span[1] in regions and span[2] in regions and span[0] is not span[1]]
    for name, region in zip(region_names, regions, strict=True):
        for record in (record for record, first, _ in spans if first is region):
            lines.append(f'<TextRegion id="{ids.unique("record")}" custom="structure {{type:record;}}">')
            lines.append(_coords((), record.extents()[record]))
        lines += [
            *_region_start(region, name),
            *(_box(b, "TextLine", names[b.id], ids) for b in region.boxes()),
        ]
        lines += ["</TextRegion>"] * (1 + sum(last is region for _, _, last in spans))
    for graphic in page.graphics:
        tag = GRAPHIC_TAGS.get(graphic.kind, "ImageRegion")
        lines.append(f'<{tag} id="{ids.valid(graphic.id or "graphic")}">{_coords((), graphic.rect)}</{tag}>')
    return lines


def _coords(outline: Points, rect: Rect) -> str:
    return f'<Coords points="{points_text(outline if len(outline) >= 4 else corners(rect))}"/>'


def _region_start(region: Node, name: str) -> list[str]:
    kind = region.type or DEFAULT_TYPE
    fields = {
        "id": name,
        "type": kind * (kind in SCHEMA_TYPES),
        "custom": with_entry("", "structure", "type", kind),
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
