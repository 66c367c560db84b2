"""The glyphs, rules and figures of one PDF page, as arrays.

Coordinates are points from the top left corner of the page as a viewer shows it: after the crop
box and the rotation. A box is left, top, right, bottom.
"""

from collections.abc import Sequence
from dataclasses import field
from itertools import compress
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from docgram.model.page import Rect
from docgram.read.pdf.actual_text import with_actual_texts
from docgram.read.pdf.fonts import Font, FontReader
from docgram.read.pdf.handles import address_of, entry_points
from docgram.read.pdf.hidden import leave_no_trace
from docgram.records import record
from docgram_ext.read.pdf_walk import Walk

STROKE, FILL, CURVE = range(3)  # a level or upright stroke, a filled rectangle, and any other shape or image

Floats = NDArray[np.float32]
Integers = NDArray[np.int32]


@record(slots=True)
class Glyphs:
    """One page. The arrays from `boxes` to `content_ids` have a row per glyph, in drawing order.

    Spaces are not glyphs: see the flags in `glyph_table`.
    """

    width: float
    height: float
    boxes: Floats  # tight around the ink
    loose_boxes: Floats  # the advance width by the font's height, joined with the ink
    origins: Floats  # x and the baseline's y
    sizes: Floats  # the font size as it shows on the page
    angles: Floats  # of the baseline, in degrees, anticlockwise
    advances: Floats  # along the baseline, without overhanging ink
    codes: Integers
    font_indexes: Integers
    flags: Integers
    orders: Integers  # where the glyph's text object stands in the content stream
    colours: Integers  # 0xRRGGBB
    content_ids: Integers  # of its marked content, which tags refer to; -1 for none
    fonts: list[Font]
    rules: Floats  # boxes of thin paths and thin images, level or upright
    rule_orders: Integers
    rule_colours: Integers
    drawings: Floats  # boxes of all other visible paths, and of shadings
    images: Floats  # boxes of all other images
    parts: Floats = field(default_factory=lambda: np.zeros((0, 4), np.float32))  # of all paths and images
    part_looks: Integers = field(default_factory=lambda: np.zeros((0, 2), np.int32))  # kind and colour
    links: Floats = field(default_factory=lambda: np.zeros((0, 4), np.float32))
    addresses: Sequence[str] = ()  # of the links
    unit: float = 1  # the points in one of the units that PDFium draws the page in
    scan: Any = None  # of a scanned page: what `pipeline.scans` knows beyond these arrays

    def __len__(self) -> int:
        return len(self.codes)

    def forget_the_drawing(self) -> None:
        """Frees what only finding lines, tables and tags needs: nearly half of a page's memory."""
        for name in (
            "loose_boxes",
            "angles",
            "advances",
            "orders",
            "colours",
            "content_ids",
            "parts",
            "part_looks",
        ):
            setattr(self, name, getattr(self, name)[:0].copy())


def read_glyphs(
    page: pypdfium2.PdfPage,
    unit: float = 1,
    has_hidden_layers: bool = False,
    first_annotation: int = 2**31 - 1,
    links: Sequence[tuple[Rect, str]] = (),
    fonts: FontReader | None = None,
) -> Glyphs:
    """Everything that `page` shows, also inside form XObjects, and its OCR layer.

    `unit` is the page's, in points. The page's objects from `first_annotation` on were annotations.
    """
    view = tuple(unit * number for number in _view_matrix(page))
    walk = Walk(entry_points(), address_of(page.raw), view, first_annotation)
    if doubtful := walk.doubtful_runs(has_hidden_layers):
        indexes, objects, rects = zip(*doubtful, strict=True)
        for index in compress(indexes, leave_no_trace(page, objects, np.array(rects) / unit)):
            walk.hide(index)
    text = pdfium.FPDFText_LoadPage(page.raw)
    if not text:
        raise pypdfium2.PdfiumError("the page's text cannot be loaded")
    try:
        walk.read(address_of(text))
    finally:
        pdfium.FPDFText_ClosePage(text)
    if walk.actual_texts:
        walk.table = with_actual_texts(walk.table, walk.actual_texts)
    glyphs = Glyphs(
        unit * page.get_width(),
        unit * page.get_height(),
        fonts=(fonts or FontReader()).read(walk.used_fonts()),
        addresses=[address for _, address in links],
        unit=unit,
        **walk.glyph_fields(),
        **walk.shape_fields(),
    )
    if links:
        corners = np.array([rect for rect, _ in links]).reshape(-1, 2, 2) @ np.reshape(view[:4], (2, 2))
        glyphs.links = np.sort(corners + view[4:], axis=1).reshape(-1, 4).astype(np.float32)
    _guess_bitmap_sizes(glyphs)
    return glyphs


def _guess_bitmap_sizes(glyphs: Glyphs) -> None:
    """A Type 3 font has a scale of its own, so its stated size may mean nothing."""
    for index, font in enumerate(glyphs.fonts):
        if font.name or not (members := np.flatnonzero(glyphs.font_indexes == index)).size:
            continue
        boxes, baselines = glyphs.boxes[members], glyphs.origins[members, 1]
        stated = glyphs.sizes[members]
        heights = (boxes[:, 3] - boxes[:, 1]) / np.maximum(stated, 1e-6)
        if 0.2 < np.median(heights) < 3.5:
            continue
        ascents = (baselines - boxes[:, 1]) / np.maximum(stated, 1e-6)
        scale = np.percentile(ascents, 90) / 0.69
        if scale < 0.3 * np.median(heights):  # an extension font, which hangs from its baseline
            scale = heights.min() / 1.2
        glyphs.sizes[members] = stated * scale


def _view_matrix(page: pypdfium2.PdfPage) -> tuple[float, ...]:
    left, bottom, right, top = page.get_bbox()
    return {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }[page.get_rotation()]
