"""The glyphs, rules and figures of one PDF page, as arrays.

Coordinates are points from the top left corner of the page as a viewer shows it: after the crop
box and the rotation. A box is left, top, right, bottom.
"""

import ctypes
import re
from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
from numpy.typing import NDArray

from docgram_ext.read.pdf_walk import FUNCTIONS, walk_page

UNMAPPED = 1  # `code` is the font's own code, not Unicode
HYPHEN = 2  # a hyphen at the end of a line
SPACE_BEFORE = 4  # PDFium saw a space or a line break before this glyph
INVISIBLE = 8  # drawn without ink, as OCR layers are
LIGATURE_TAIL = 16  # a further character of the previous glyph, with the same box

STROKE, FILL, CURVE = range(3)  # a level or upright stroke, a filled rectangle, and any other shape or image

_THICKEST_RULE = 2.5
_WHITE = 0xFFFFFF
_ITALIC_FLAG = 64
_BOLD_NAME = re.compile(
    r"bold|black|heavy|demi|-medi|cmbx|cmb\d|cmmib|cmbsy|cmssbx|sfbx|sfbi|sfsx|eu[rsf]b"
    r"|^r?n?[tp]xb|libertinet[bz]|biolinumtb|,b|\.b$|-bd",
    re.IGNORECASE,
)
_ITALIC_NAME = re.compile(
    r"ital|obli|slant|cmmi|cmti|cmsl|cmbxti|cmssi|sfti|sfsl|sfbi|eur[mb]|[tp]xb?mi(?!a)|mathmi"
    r"|r?mtmi|libertinet[bz]?i|-it$|boldit$|\.i$",
    re.IGNORECASE,
)
_MONOSPACE_NAME = re.compile(r"mono|courier|cmtt|sftt|[tp1]xtt|monl|consol|typewriter", re.I)

Floats = NDArray[np.float32]
Integers = NDArray[np.int32]


@dataclass(frozen=True, slots=True)
class Font:
    """A font of the page. The name has no subset prefix; Type 3 fonts mostly have none at all."""

    name: str
    weight: int = 400
    flags: int = 0  # those of the PDF font descriptor
    bold: bool = False
    italic: bool = False
    monospace: bool = False


@dataclass(slots=True)
class Glyphs:
    """One page. The arrays from `boxes` to `colours` have a row per glyph, in PDFium's order.

    Spaces are not glyphs: see SPACE_BEFORE.
    """

    width: float
    height: float
    boxes: Floats  # tight around the ink
    loose_boxes: Floats  # the advance width by the font's height, joined with the ink
    origins: Floats  # x and the baseline's y
    sizes: Floats  # the font size as it shows on the page
    angles: Floats  # of the baseline, in degrees, anticlockwise
    codes: Integers
    font_indexes: Integers
    flags: Integers
    orders: Integers  # where the glyph's text object stands in the content stream
    colours: Integers  # 0xRRGGBB
    fonts: list[Font]
    rules: Floats  # boxes of thin paths and thin images, level or upright
    rule_orders: Integers
    rule_colours: Integers
    drawings: Floats  # boxes of all other visible paths, and of shadings
    images: Floats  # boxes of all other images
    parts: Floats = field(default_factory=lambda: np.zeros((0, 4), np.float32))  # of all paths and images
    part_looks: Integers = field(default_factory=lambda: np.zeros((0, 2), np.int32))  # kind and colour

    def __len__(self) -> int:
        return len(self.codes)


def read_glyphs(page: pypdfium2.PdfPage) -> Glyphs:
    """Everything that is drawn on `page`, also inside form XObjects."""
    text = pdfium.FPDFText_LoadPage(page.raw)
    if not text:
        raise pypdfium2.PdfiumError("the page's text cannot be loaded")
    try:
        table, shapes, parts, handles = walk_page(
            _addresses(), _address(page.raw), _address(text), _view_matrix(page)
        )
    finally:
        pdfium.FPDFText_ClosePage(text)
    integers = np.ascontiguousarray(table[:, 12:].view(np.int32).T)
    kinds, orders, colours, segments = shapes[:, 4:].view(np.int32).T
    boxes = shapes[:, :4]
    sides = np.sort(boxes[:, 2:] - boxes[:, :2], axis=1)
    is_image = kinds == pdfium.FPDF_PAGEOBJ_IMAGE
    shows = is_image | (colours != _WHITE)
    is_thin = (sides[:, 0] <= _THICKEST_RULE) & (sides[:, 1] >= 2 * sides[:, 0]) & (segments <= 6)
    is_rule = shows & is_thin & (sides[:, 1] > 0)
    glyphs = Glyphs(
        width=page.get_width(),
        height=page.get_height(),
        boxes=table[:, 0:4].copy(),
        loose_boxes=table[:, 4:8].copy(),
        origins=table[:, 8:10].copy(),
        sizes=table[:, 10].copy(),
        angles=table[:, 11].copy(),
        codes=integers[0],
        font_indexes=integers[1],
        flags=integers[2],
        orders=integers[3],
        colours=integers[4],
        fonts=[_read_font(handle) for handle in handles],
        rules=boxes[is_rule],
        rule_orders=orders[is_rule],
        rule_colours=colours[is_rule],
        drawings=boxes[shows & ~is_thin & ~is_image],
        images=boxes[is_image & ~is_thin],
        parts=parts[:, :4].copy(),
        part_looks=parts[:, 4:].astype(np.int32),
    )
    _guess_bitmap_sizes(glyphs)
    return glyphs


@cache
def named_font(name: str, weight: int = 400, flags: int = 0) -> Font:
    """The font with the style that its name and descriptor give away."""
    name = re.sub(r"^[A-Z]{6}\+", "", name)
    # TeX's symbol fonts set the italic flag too, and stem widths make poor weights.
    is_italic = bool(_ITALIC_NAME.search(name)) or bool(flags & _ITALIC_FLAG)
    is_bold = bool(_BOLD_NAME.search(name))
    return Font(name, weight, flags, is_bold, is_italic, bool(_MONOSPACE_NAME.search(name)))


def _read_font(handle: int) -> Font:
    font = ctypes.cast(handle, pdfium.FPDF_FONT)
    name = ctypes.create_string_buffer(256)
    pdfium.FPDFFont_GetBaseFontName(font, name, len(name))
    return named_font(
        name.value.decode("utf-8", "replace"),
        pdfium.FPDFFont_GetWeight(font),
        max(pdfium.FPDFFont_GetFlags(font), 0),
    )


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


def _address(pointer: ctypes.c_void_p) -> int:
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


@cache
def _addresses() -> NDArray[np.uintp]:
    return np.array([_address(getattr(pdfium, name)) for name in FUNCTIONS], np.uintp)
