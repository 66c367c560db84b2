"""A picture of each page: its boxes, its regions with their types, and the reading order."""

import zlib
from statistics import median

from docgram.formats.grouping import follow_characters
from docgram.formats.markup import escape, show
from docgram.formats.nesting import LOOSE, PLACE, WORD, Region, exported_regions
from docgram.model.formula.labels import FORMULA
from docgram.model.page import Document, Page, Rect, hull
from docgram.model.tree import Node
from docgram.read.scans import scan_address
from docgram.write.formula_svg import draw_formula

COLOURS = ("#d55e00", "#009e73", "#cc79a7", "#b8860b", "#7b3fbf", "#c0392b", "#00838f", "#5d7a00", "#8d5524")
PARAGRAPH_COLOUR = "#0072b2"


def write(document: Document) -> bytes:
    parts, top = [], 0.0
    for page in document.pages:
        parts += [f'<g transform="translate(0 {top:g})">', *_draw(page), "</g>"]
        top += 1.02 * page.height
    size = show([max((page.width for page in document.pages), default=1), max(top / 1.02, 1)])
    head = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {size}" font-family="sans-serif">'
    return "\n".join([head, *parts, "</svg>", ""]).encode()


def colour_of(kind: str) -> str:
    return (
        PARAGRAPH_COLOUR if kind in ("", "paragraph") else COLOURS[zlib.crc32(kind.encode()) % len(COLOURS)]
    )


def _rect(rect: Rect, style: str, title: str = "") -> str:
    x, y, width, height = show([rect[0], rect[1], rect[2] - rect[0], rect[3] - rect[1]]).split()
    tip = f"<title>{escape(title)}</title>" if title else ""
    return f'<rect x="{x}" y="{y}" width="{width}" height="{height}" {style}>{tip}</rect>'


def _draw(page: Page) -> list[str]:
    unit = median([box.rect[3] - box.rect[1] for box in page.boxes] or [0]) or page.height / 80
    stroke = f'stroke-width="{unit / 12:.3g}"'
    parts = [_rect((0, 0, page.width, page.height), f'fill="white" stroke="#999" {stroke}')]
    if scan := scan_address(page):
        size = f'width="{page.width:g}" height="{page.height:g}"'
        parts.append(f'<image {size} preserveAspectRatio="none" href="{scan}"/>')
    parts += [
        _rect(g.rect, f'fill="#e0cf9f" fill-opacity="0.4" stroke="#a89f85" {stroke}', g.kind)
        for g in page.graphics
    ]
    for box in page.boxes:
        left, top, right, bottom = box.rect
        parts.append(_rect(box.rect, 'fill="#000" fill-opacity="0.07"', box.id))
        if box.text.strip() and not scan:
            # Some renderers ignore textLength, so the size alone must keep the text near its box.
            height = min(0.75 * min(bottom - top, 3 * unit), 2.2 * (right - left) / len(box.text))
            place = f'x="{left:g}" y="{bottom - (bottom - top) / 4:g}" textLength="{right - left:g}"'
            size = f'font-size="{height:.3g}" lengthAdjust="spacingAndGlyphs"'
            parts.append(f'<text {place} {size} fill="#444">{escape(box.text)}</text>')
    if not page.trees:
        return parts
    root, path = page.trees[0].root, []
    if root.label == FORMULA:
        return parts + draw_formula(root, unit)
    regions = exported_regions(page)
    parts += _draw_groups(regions, unit, stroke)
    for rank, region in enumerate(regions, 1):
        boxes, colour = region.boxes(), colour_of(region.type)
        rects = [region.extents()[region]]
        if boxes and boxes[0].label == WORD:  # a run-in region shares its lines with others
            rects = [hull(word.rect for word in row) for row in follow_characters(boxes)]
        parts += [
            _rect(own, f'fill="{colour}" fill-opacity="0.08" stroke="{colour}" {stroke}') for own in rects
        ]
        if PLACE in region.marks:  # the table's group has the name
            continue
        rect, name = rects[0], region.type or region.label * (region.label != LOOSE)
        where = f'x="{rect[0]:g}" y="{rect[1] - unit / 10:g}" font-size="{0.55 * unit:.3g}"'
        parts.append(f'<text {where} fill="{colour}">{rank} {escape(name)}</text>')
        if region.ordered:
            path += [(rect[0] + rect[2]) / 2, (rect[1] + rect[3]) / 2]
    return [*parts, f'<polyline points="{show(path)}" fill="none" stroke="#e0218a" opacity="0.6" {stroke}/>']


def _draw_groups(regions: list[Region], unit: float, stroke: str) -> list[str]:
    """Each is a little wider than the groups within it, and has its name at the top right."""
    heights: dict[Node, int] = {}
    for region in regions:
        for height, group in enumerate(reversed(region.groups), 1):
            heights[group] = min(max(heights.get(group, 0), height), 6)
    parts = []
    for group, height in heights.items():
        left, top, right, bottom = group.extents()[group]
        across, down, name = height * unit / 3, height * unit / 10, f"{group.label} {group.type}".strip()
        style = f'class="group" fill="none" stroke="#333" stroke-dasharray="{unit / 3:.3g}" {stroke}'
        parts.append(_rect((left - across, top - down, right + across, bottom + down), style, name))
        where = f'x="{right + across + unit / 8:g}" y="{top + (height - 0.5) * 0.6 * unit:g}"'
        parts.append(f'<text {where} font-size="{0.55 * unit:.3g}" fill="#333">{escape(name)}</text>')
    return parts
