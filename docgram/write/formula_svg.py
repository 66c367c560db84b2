"""The picture of a formula: each symbol named over its ink, in a colour for its confidence."""

from docgram.formats.markup import escape, show
from docgram.model.formula.labels import ROLES, ROW
from docgram.model.formula.symbols import describe
from docgram.model.page import Rect
from docgram.model.tree import Node

COLOURS = ((0.9, "#009e73"), (0.5, "#e69f00"), (0.0, "#d7191c"))  # from each confidence upward


def _frame(rect: Rect, margin: float, style: str, title: str) -> str:
    left, top, right, bottom = rect
    sides = show([left - margin, top - margin, right - left + 2 * margin, bottom - top + 2 * margin]).split()
    place = 'x="{}" y="{}" width="{}" height="{}"'.format(*sides)
    return f"<rect {place} {style}><title>{escape(title)}</title></rect>"


def draw_formula(root: Node, unit: float) -> list[str]:
    """`unit` is about the height of a letter. Constructs get thin frames; a pointer shows the details."""
    rects, parts = root.extents(), []
    for node in root.nodes()[1:]:
        confidence = 1.0 if node.confidence is None else node.confidence
        colour = next((colour for least, colour in COLOURS if confidence >= least), COLOURS[-1][1])
        title = f"{node.label} {node.type} {confidence:.2f}"
        if node.label in ROLES:
            style = f'fill="{colour}" fill-opacity="0.12" stroke="{colour}" stroke-width="{unit / 40:.3g}"'
            left, top, _, _ = rects[node]
            where = f'x="{left:g}" y="{top - unit / 16:g}" font-size="{0.45 * unit:.3g}" fill="{colour}"'
            name = escape(describe(node.type).character) if node.label != "Bar" else ""
            parts += [_frame(rects[node], 0, style, title), f"<text {where}>{name}</text>"]
        elif node.label != ROW:
            style = f'fill="none" stroke="#0072b2" stroke-opacity="0.6" stroke-width="{unit / 60:.3g}"'
            parts.append(_frame(rects[node], unit / 12, style, title))
    return parts
