"""Whether text shows. Drawing the page with and without it settles colours, patterns and layers alike."""

import ctypes
from collections.abc import Sequence

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium

from docgram.arrays import Array, Floats

PIXELS_A_POINT, LONGEST_SIDE = 1.5, 2000
FAINTEST = 10  # of 255


def leave_no_trace(page: pypdfium2.PdfPage, objects: Sequence[int], rects: Floats) -> list[bool]:
    """For text objects, by their handles. `rects` are their boxes on the page as it is shown."""
    scale = min(PIXELS_A_POINT, LONGEST_SIDE / max(*page.get_size(), 1))
    whole = [max(round(side * scale), 1) for side in page.get_size()]
    corners = np.clip(np.nan_to_num(rects) * scale + [-1, -1, 2, 2], 0, whole * 2).astype(int)
    start, end = corners[:, :2].min(axis=0), corners[:, 2:].max(axis=0)
    width, height = np.maximum(end - start, 1).tolist()

    def drawn(is_active: bool) -> Array:
        for handle in objects:
            pdfium.FPDFPageObj_SetIsActive(ctypes.cast(handle, pdfium.FPDF_PAGEOBJECT), is_active)
        bitmap = pypdfium2.PdfBitmap.new_native(width, height, pdfium.FPDFBitmap_BGR)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        pdfium.FPDF_RenderPageBitmap(bitmap, page, *(-start).tolist(), *whole, 0, 0)
        return np.array(bitmap.to_numpy(), np.int16)

    differs = np.abs(drawn(False) - drawn(True)) >= FAINTEST
    return [
        not differs[top:bottom, left:right].any()
        for left, top, right, bottom in (corners - np.tile(start, 2)).tolist()
    ]
