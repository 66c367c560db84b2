"""Writing PAGE 2019: a region for each typed node, with element order and ReadingOrder in agreement."""

import os
import re
import time
from pathlib import Path

from docgram import __version__
from docgram.errors import DocgramError
from docgram.formats.markup import escape
from docgram.page import Box, Document, Points, Rect, hull
from docgram.tree import RECORD, Node

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
SCHEMA_TYPES = {
    "paragraph", "heading", "caption", "header", "footer", "page-number", "drop-capital", "credit",
    "floating", "signature-mark", "catch-word", "marginalia", "footnote", "footnote-continued", "endnote",
    "TOC-entry", "list-label", "other",
}  # fmt: skip
GRAPHIC_TAGS = {"rule": "SeparatorRegion", "table": "TableRegion"}
XML_NAME = re.compile(r"[^\W\d][\w.-]*")


def write(document: Document) -> bytes:
    if len(document.pages) != 1:
        raise DocgramError(f"a PAGE file holds one page, not {len(document.pages)}; choose one with --pages")
    page = document.pages[0]
    regions = (page.trees[0].root if page.trees else Node("Page", list(page.boxes))).regions()
    taken = {box.id for box in page.boxes} | {part.id for box in page.boxes for part in box.parts}
    taken |= {graphic.id for graphic in page.graphics}
    prefix = "r"
    while any(name.startswith(prefix) for name in taken):
        prefix += "_"
    # Without SOURCE_DATE_EPOCH the time is fixed too: the same input must give the same bytes.
    stamp = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(int(os.environ.get("SOURCE_DATE_EPOCH") or 0)))
    image = escape(page.image or Path(document.name).name)
    size = f'imageWidth="{page.width:.0f}" imageHeight="{page.height:.0f}"'
    direction = f' readingDirection="{page.direction}"' if page.direction else ""
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<PcGts xmlns="{NAMESPACE}">',
        f"<Metadata><Creator>docgram {__version__}</Creator>",
        f"<Created>{stamp}</Created><LastChange>{stamp}</LastChange></Metadata>",
        f'<Page imageFilename="{image}" {size}{direction}>',
    ]
    if listed := [place for place, region in enumerate(regions) if region.ordered]:
        lines.append(f'<ReadingOrder><OrderedGroup id="{prefix}order">')
        lines += [
            f'<RegionRefIndexed index="{i}" regionRef="{prefix}{place}"/>' for i, place in enumerate(listed)
        ]
        lines.append("</OrderedGroup></ReadingOrder>")
    records = [node for tree in page.trees[:1] for node in tree.root.nodes() if node.label == RECORD]
    for place, region in enumerate(regions):
        for record in records:
            if record.regions()[0] is region:
                lines.append(f'<TextRegion id="{prefix}record{place}" custom="structure {{type:record;}}">')
                lines.append(_coords((), record.extents()[record]))
        lines += _region(region, f"{prefix}{place}")
        lines += ["</TextRegion>" for record in records if record.regions()[-1] is region]
    for place, graphic in enumerate(page.graphics):
        tag = GRAPHIC_TAGS.get(graphic.kind, "ImageRegion")
        name = _xml_name(graphic.id or f"{prefix}graphic{place}")
        lines.append(f'<{tag} id="{name}">{_coords((), graphic.rect)}</{tag}>')
    return "\n".join([*lines, "</Page>", "</PcGts>", ""]).encode()


def _xml_name(name: str) -> str:
    return name if XML_NAME.fullmatch(name) else "_" + re.sub(r"[^\w.-]", lambda m: f"_{ord(m[0]):x}", name)


def _points(points: Points) -> str:
    whole = tuple([round(value) if value > 0 else 0 for value in points])
    return ("%d,%d " * (len(whole) // 2) % whole)[:-1]


def _coords(outline: Points, rect: Rect) -> str:
    left, top, right, bottom = rect
    corners = outline if len(outline) >= 4 else (left, top, right, top, right, bottom, left, bottom)
    return f'<Coords points="{_points(corners)}"/>'


def _region(region: Node, name: str) -> list[str]:
    kind, boxes = escape(region.type or "paragraph"), region.boxes()
    known = f' type="{kind}"' if kind in SCHEMA_TYPES else ""
    return [
        f'<TextRegion id="{name}"{known} custom="structure {{type:{kind};}}">',
        _coords(region.outline, region.rect or hull([box.rect for box in boxes])),
        *(_box(box, "TextLine") for box in boxes),
        "</TextRegion>",
    ]


def _box(box: Box, tag: str) -> str:
    inside = _coords(box.outline, box.rect)
    if tag == "TextLine":
        if len(box.baseline) >= 4:
            inside += f'<Baseline points="{_points(box.baseline)}"/>'
        inside += "".join([_box(word, "Word") for word in box.parts])
    if box.text:
        inside += f"<TextEquiv><Unicode>{escape(box.text)}</Unicode></TextEquiv>"
    return f'<{tag} id="{_xml_name(box.id)}">{inside}</{tag}>'
