"""Measures of a tree as a whole.

Edits of single blocks add up badly: one heading should count, however many paragraphs there are. These
come from the tree alone, so that an artificial tree has its own.
"""

import math

import numpy as np

from docgram.tasks.classes.mxy import Mxy, extent
from docgram.tasks.classes.samples import Sample


def block_measures(node: Mxy, root: Mxy) -> list[float]:
    """Its position in the print; for text, the logarithms of its relative type size and of its lines."""
    position = [
        (value - root.box[i % 2]) / max(extent(root.box, i % 2), 0.01) for i, value in enumerate(node.box)
    ]
    if node.label != "T" or not node.line_height or not root.line_height:
        return [*position, 0, 0]
    lines = max(extent(node.box, 1) / node.line_height, 1)
    return [*position, math.log(node.line_height / root.line_height), math.log(lines)]


def summary(sample: Sample) -> dict[str, float]:
    root, (width, height) = sample.tree, sample.size
    leaves = [node for node in root.postorder() if not node.children]
    texts = [block_measures(leaf, root) for leaf in leaves if leaf.label == "T"]
    left, top, right, bottom, size, lines = np.reshape(texts, (-1, 6)).T
    breadth, area = right - left, abs((right - left) * (bottom - top))
    line = (root.line_height or 0.02) / max(extent(root.box, 1), 0.01)
    is_centred = (np.minimum(left, 1 - right) > 0.04) & (abs(left + right - 1) < 0.2)
    # A heading has text under it; a verse's last lines and a signature mark have none.
    is_body = (breadth > 0.6) & (lines > 0.5)
    is_heading = (is_centred | (size > 0.25)) & (lines < 1.6) & (top < top[is_body].max(initial=0))
    is_first = top < line / 2
    is_side_note = (breadth < 0.25) & (np.minimum(right, 1 - left) < 0.3) & (lines > 0.6)
    space_above = np.where(bottom < top[:, None] + line / 2, top[:, None] - bottom, 1).min(axis=1, initial=1)
    figures = sum(extent(leaf.box, 0) * extent(leaf.box, 1) for leaf in leaves if leaf.label == "I")
    is_initial = (size > 0.45) & (lines < 0.3) & (breadth < 0.35) & (np.minimum(left, abs(left - 0.5)) < 0.2)
    # New measures go last: a stored model uses as many as it has weights.
    return {
        "print width": extent(root.box, 0),
        "top margin": root.box[1],
        "bottom margin": 1 - root.box[3],
        "type size": math.log(root.line_height or 0.02),
        "aspect": math.log(abs(width / height)),
        "coverage": area.sum(),
        "centred share": area[is_centred].sum() ** 0.5,
        "headings": min((is_heading & ~is_first).sum(), 3) ** 0.5,
        "heading size": min(size[is_heading & is_centred].max(initial=0), 0.6),
        "space over headings": np.clip(space_above[is_heading & ~is_first].max(initial=0) / line, 0, 2),
        "largest type": min(size[breadth > 0.15].max(initial=0), 1),
        "head": (is_heading & is_first).any(),
        "head size": np.clip(size[is_first].max(initial=-1), -0.5, 0.5),
        "longest block": (bottom - top).max(initial=0),
        "start of body": min(top[is_body].min(initial=1), 0.3),
        "side notes": min(area[is_side_note].sum(), 0.1) ** 0.25,
        "columns": area[(breadth >= 0.2) & (breadth < 0.55) & ~is_centred].sum(),
        "figures": min(abs(figures), 0.2) ** 0.25,
        "blocks": math.log(len(leaves)),
        "rules": sum(leaf.label in ("hL", "vL") for leaf in leaves) ** 0.5,
        "initial": is_initial.any(),
        "opening": (is_heading & ~is_first & is_centred).any() or (is_initial & (top > 2 * line)).any(),
        "title block": min(top[lines > 1.5].min(initial=1), 0.5),
        "margin": root.label == "vs" and sum(child.width_in(root) > 0.3 for child in root.children) == 1,
        "has figure": abs(figures) > 0.02,
    }
