"""The links of a PDF page that lead to an address: where they lie, and where to."""

import ctypes
from collections.abc import Iterator

import pypdfium2
import pypdfium2.raw as pdfium

from docgram.model.page import Rect
from docgram.read.pdf.handles import address_of, entry_points
from docgram_ext.read.pdf_walk import addressed_links

MOST_LINKS = 2000


def read_links(page: pypdfium2.PdfPage) -> list[tuple[Rect, str]]:
    """In the page's own coordinates. A link over several lines comes once for each."""
    found: list[tuple[Rect, str]] = []
    for link, text in addressed_links(
        entry_points(), address_of(page.pdf.raw), address_of(page.raw), MOST_LINKS
    ):
        if len(found) < MOST_LINKS:
            address = "".join(filter(str.isprintable, text.decode(errors="replace"))).strip()
            found += [(rect, address) for rect in _areas(ctypes.cast(link, pdfium.FPDF_LINK))]
    return found


def _areas(link: pdfium.FPDF_LINK) -> Iterator[Rect]:
    corners, rect = pdfium.FS_QUADPOINTSF(), pdfium.FS_RECTF()
    count = min(pdfium.FPDFLink_CountQuadPoints(link), MOST_LINKS)
    for at in range(count):
        pdfium.FPDFLink_GetQuadPoints(link, at, corners)
        xs, ys = ([getattr(corners, f"{axis}{n}") for n in "1234"] for axis in "xy")
        yield min(xs), min(ys), max(xs), max(ys)
    if not count and pdfium.FPDFLink_GetAnnotRect(link, rect):
        yield rect.left, rect.bottom, rect.right, rect.top
