"""Drawing small parts of a PDF page, for glyphs that only their ink can name."""

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium

from docgram.arrays import Array
from docgram.model.page import Rect
from docgram.tasks.math.model import Draw

FINER = 2


def drawer(page: pypdfium2.PdfPage) -> Draw:
    """Rectangles are in the coordinates of `read_glyphs(page)`. The page must stay open while it is used."""

    def draw(rect: Rect, scale: float) -> Array:
        left, top, right, bottom = (round(side * scale) for side in rect)
        width, height = max(right - left, 1), max(bottom - top, 1)
        bitmap = pypdfium2.PdfBitmap.new_native(FINER * width, FINER * height, pdfium.FPDFBitmap_Gray)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, FINER * width, FINER * height)
        whole = (round(side * scale * FINER) for side in page.get_size())
        pdfium.FPDF_RenderPageBitmap(bitmap, page, -FINER * left, -FINER * top, *whole, 0, 0)
        fine = bitmap.to_numpy().reshape(height, FINER, width, FINER)
        return np.asarray(fine.mean(axis=(1, 3)), np.uint8)

    return draw
