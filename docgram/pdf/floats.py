"""Marks the lines that stand outside a page's flow: in a figure, in a ruled table, or turned on their side."""

import numpy as np

from docgram.page import Page
from docgram.pdf.graphics import PROSE, inside
from docgram.pdf.lines import TextLines

LABEL_REACH = 14  # points; an axis label lies this near to its plot


def mark_floats(page: Page, lines: TextLines) -> None:
    """Such a line gets the id of its graphic as the attribute `within`, or else the attribute `turned`."""
    if not page.boxes:
        return
    lengths = np.diff(lines.starts)
    turned = lines.angles != np.bincount(lines.angles, lengths).argmax()
    free = np.ones(len(lengths), bool)
    if frames := [graphic for graphic in page.graphics if graphic.kind != "rule"]:
        rects, sizes = np.array([box.rect for box in page.boxes]), np.array([box.size for box in page.boxes])
        is_label = (lengths < PROSE) & (turned | (sizes < 0.85 * np.median(lines.glyphs.sizes)))
        is_label &= [not box.text.lower().startswith(("fig", "tab")) for box in page.boxes]
        for graphic in frames:
            frame = np.array(graphic.rect)
            held = inside(rects, frame)
            for _ in range(2 * (graphic.kind == "figure")):  # the ticks' labels, then the axes'
                held |= is_label & inside(rects, frame + LABEL_REACH * np.array([-1, -1, 1, 1]))
                covered = np.vstack([frame, rects[held]])
                frame = np.hstack([covered[:, :2].min(axis=0), covered[:, 2:].max(axis=0)])
            for at in np.flatnonzero(held & free).tolist():
                page.boxes[at].attributes["within"] = graphic.id
            free &= ~held
    for at in np.flatnonzero(free & turned).tolist():
        page.boxes[at].attributes["turned"] = "true"
