"""The glyphs of one direction, turned upright, in the order in which lines are traced through them."""

import numpy as np

from docgram.arrays import Ints
from docgram.read.pdf.characters import MARK
from docgram.read.pdf.glyph_table import LIGATURE_TAIL
from docgram.read.pdf.glyphs import Glyphs
from docgram.read.pdf.right_to_left import from_the_left, has_right_to_left
from docgram.read.pdf.upright import VERTICAL, turn_points, turn_rects
from docgram_ext.read.glyph_trail import Trail


def trail_of(glyphs: Glyphs, codes: Ints, kinds: Ints, members: Ints, angle: int) -> Trail:
    if not angle and not has_right_to_left(codes):
        return Trail(glyphs, codes, kinds, members)
    boxes, loose, origins = (
        own.take(members, axis=0) for own in (glyphs.boxes, glyphs.loose_boxes, glyphs.origins)
    )
    sizes, advances = glyphs.sizes[members], glyphs.advances[members]
    if angle == VERTICAL:
        boxes = turn_rects(boxes, 270)
        centres = turn_points((loose[:, :2] + loose[:, 2:]) / 2, 270)
        origins, advances = centres + sizes[:, None] * np.array([-0.5, 0.35], np.float32), sizes
        rights = origins[:, 0] + sizes
    elif angle % 90:  # the hull of a glyph at a slope says little about it
        origins = turn_points(
            origins, float(np.median((glyphs.angles[members] - angle + 180) % 360)) - 180 + angle
        )
        rights = origins[:, 0] + advances
        boxes = np.stack([origins[:, 0], origins[:, 1] - 0.7 * sizes, rights, origins[:, 1]], axis=1)
    elif angle:
        boxes, rights, origins = (
            turn_rects(boxes, angle),
            turn_rects(loose, angle)[:, 2].copy(),
            turn_points(origins, angle),
        )
    else:
        rights = loose[:, 2].copy()
    if has_right_to_left(codes[members]):
        is_mark, is_tail = kinds[members] == MARK, glyphs.flags[members] & LIGATURE_TAIL > 0
        order, bases = from_the_left(
            codes[members], origins, advances, boxes[:, ::2].mean(axis=1), sizes, is_mark, is_tail
        )
        members, boxes = members[order], boxes[order]
        origins, advances, rights = origins[bases[order]], advances[bases[order]], rights[bases[order]]
    return Trail(glyphs, codes, kinds, members, (boxes, origins, rights, advances), has_bars=not angle)
