"""A picture of each page: its boxes, its regions with their types, and the reading order."""

import zlib
from statistics import median

from docgram.formats.markup import escape, show
from docgram.model.formula.labels import FORMULA
from docgram.model.page import Document, Page, Rect
from docgram.model.tree import RECORD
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
    for record in (node for node in root.nodes() if node.label == RECORD):
        parts.append(
            _rect(
                record.extents()[record],
                f'fill="none" stroke="#333" stroke-dasharray="{unit / 3:.3g}" {stroke}',
            )
        )
    for rank, region in enumerate(root.regions(), 1):
        rect, colour = region.extents()[region], colour_of(region.type)
        parts.append(_rect(rect, f'fill="{colour}" fill-opacity="0.08" stroke="{colour}" {stroke}'))
        where = f'x="{rect[0]:g}" y="{rect[1] - unit / 10:g}" font-size="{0.55 * unit:.3g}"'
        parts.append(f'<text {where} fill="{colour}">{rank} {escape(region.type or region.label)}</text>')
        if region.ordered:
            path += [(rect[0] + rect[2]) / 2, (rect[1] + rect[3]) / 2]
    return [*parts, f'<polyline points="{show(path)}" fill="none" stroke="#e0218a" opacity="0.6" {stroke}/>']
