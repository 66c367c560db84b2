"""The pages of a PDF that are scans, and their pixels."""

from contextlib import closing

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium

from docgram.arrays import Array
from docgram.model.source import Source
from docgram.read.pdf.file import PdfFile
from docgram.read.pdf.glyph_table import INVISIBLE
from docgram.read.pdf.glyphs import Glyphs

USUAL_SCALE = 300 / 72  # pixels a point
MOST_PIXELS = 40_000_000
COVERED = 0.5  # of a page, by its scan
MARGIN = 0.1  # of a page's width or height
LONGEST_STAMP = 600  # characters


def is_covered(glyphs: Glyphs) -> bool:
    areas = (glyphs.images[:, 2:] - glyphs.images[:, :2]).prod(axis=1)
    return bool(len(areas) and areas.sum() > COVERED * glyphs.width * glyphs.height)


def has_ocr_layer(glyphs: Glyphs) -> bool:
    return is_covered(glyphs) and 2 * int(np.count_nonzero(glyphs.flags & INVISIBLE)) > len(glyphs)


def lacks_text(glyphs: Glyphs) -> bool:
    """The page shows something, but has no text, or only what an archive stamps on the margin of a scan."""
    if not len(glyphs):
        return bool(len(glyphs.images) or len(glyphs.drawings))
    if len(glyphs) > LONGEST_STAMP or not is_covered(glyphs) or has_ocr_layer(glyphs):
        return False
    return bool(
        (np.abs(glyphs.origins / (glyphs.width, glyphs.height) - 0.5).max(axis=1) > 0.5 - MARGIN).all()
    )


def rendering(file: PdfFile, number: int, turned: int = 0) -> Array:
    """Grey, at the resolution of its scan. `turned` is the angle that was taken from its text."""
    with closing(file.document[number - 1]) as page:
        width, height = (max(side, 1e-3) for side in page.get_size())
        scale = min(_scale_of_scan(page) or USUAL_SCALE, (MOST_PIXELS / (width * height)) ** 0.5)
        size = max(round(width * scale), 1), max(round(height * scale), 1)
        pixels = np.full(size[::-1], 255, np.uint8)
        bitmap = pdfium.FPDFBitmap_CreateEx(*size, pdfium.FPDFBitmap_Gray, pixels.ctypes.data, size[0])
        pdfium.FPDF_RenderPageBitmap(bitmap, page, 0, 0, *size, 0, pdfium.FPDF_ANNOT)
        pdfium.FPDFBitmap_Destroy(bitmap)
    return np.ascontiguousarray(np.rot90(pixels, -turned // 90))


def pixels_of(source: Source, number: int, turned: int = 0) -> Array:
    with closing(PdfFile(source)) as file:
        return rendering(file, number, turned)


def _scale_of_scan(page: pypdfium2.PdfPage) -> float:
    """That of its finest large image; 0 if it has none. A coarse one may be the ground under printed text."""
    area, scales = np.prod(page.get_size()), [0.0]
    for image in page.get_objects([pdfium.FPDF_PAGEOBJ_IMAGE], max_depth=1):
        left, bottom, right, top = image.get_bounds()
        if (own := (right - left) * (top - bottom)) > COVERED * area > 0:
            scales.append(float(np.sqrt(np.prod(image.get_px_size(), dtype=float) / own)))
    is_coarse = max(scales) < 2 and max(scales) ** 2 * area < 1e6
    return 0.0 if is_coarse else max(scales)
