"""The figures and the ruled tables of a PDF page, from its paths and images and the text among them."""

from itertools import pairwise

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.read.pdf.glyphs import Glyphs
from docgram_ext.read.glyph_lines import clusters

SMALLEST_FIGURE = 24  # points, both ways
SHORTEST_RULE = 30
PROSE = 35  # glyphs in a row without a wide gap
MOST_SHAPES = 20_000  # of a denser plot, a sample gives the same hull


def inside(rects: Floats, frame: Floats) -> Bools:
    """Whether the centre of each rectangle lies in `frame`."""
    centres = (rects[:, :2] + rects[:, 2:]) / 2
    between = (centres >= frame[:2]) & (centres <= frame[2:])
    within: Bools = between[:, 0] & between[:, 1]
    return within


def long_rules(glyphs: Glyphs) -> Floats:
    rules: Floats = glyphs.rules[(glyphs.rules[:, 2:] - glyphs.rules[:, :2]).max(axis=1) >= SHORTEST_RULE]
    return rules


def find_figures(glyphs: Glyphs, pieces: Floats, lengths: Ints) -> list[Floats]:
    """`pieces` are the rectangles of the pieces of lines, `lengths` their numbers of glyphs."""
    shapes = np.vstack([glyphs.drawings[:: 1 + len(glyphs.drawings) // MOST_SHAPES], glyphs.images])
    areas = (shapes[:, 2:] - shapes[:, :2]).prod(axis=1)
    shapes = shapes[areas < 0.7 * glyphs.width * glyphs.height]  # a scan or a background is no figure
    if not len(shapes):
        return []
    figures = []
    for frame in clusters(np.vstack([shapes, glyphs.rules[:MOST_SHAPES]]), 6):
        if (frame[2:] - frame[:2]).min() >= SMALLEST_FIGURE and inside(shapes, frame).any():
            held = lengths[inside(pieces, frame)]
            if held[held >= PROSE].sum() <= held.sum() / 2:  # else a frame or a shade around running text
                figures.append(frame)
    return figures


def find_tables(rules: Floats, pieces: Floats, lengths: Ints) -> list[Floats]:
    """A table is a stack of equally long rules with short pieces of text, side by side, between them."""
    level = rules[rules[:, 2] - rules[:, 0] >= SHORTEST_RULE]
    upright = rules[rules[:, 2] - rules[:, 0] < rules[:, 3] - rules[:, 1]]
    stacks: dict[tuple[int, int], list[Floats]] = {}
    for rule in level[np.argsort(level[:, 1], kind="stable")]:
        stacks.setdefault((round(rule[0] / 3), round(rule[2] / 3)), []).append(rule)
    bands = []
    for stack in stacks.values():
        for upper, lower in pairwise(stack):
            band = np.array([upper[0], upper[1], lower[2], lower[3]])
            held = inside(pieces, band)
            cells, width = pieces[held], band[2] - band[0]
            fits = (cells[:, 0] >= band[0] - 3).all() and (cells[:, 2] <= band[2] + 3).all()
            running = (lengths[held] >= PROSE) & (cells[:, 2] - cells[:, 0] > 0.42 * width)
            rows = 1 + (np.diff(np.sort(cells[:, 1] + cells[:, 3])) > 8).sum()
            is_thin = band[3] - band[1] < 20
            is_divided = inside(upright, band + np.array([10, 0, -10, 0])).any() and band[3] - band[1] < 300
            if fits and (is_thin or is_divided or (len(cells) >= 1.5 * rows and running.mean() < 0.3)):
                bands.append(band)
    tables = clusters(np.array(bands, np.float32).reshape(-1, 4), 0)
    return [frame for frame in tables if inside(pieces, frame).sum() >= 4]
