"""The links of a PDF page that lead to an address: where they lie, and where to."""

import ctypes
from collections.abc import Iterator

import pypdfium2
import pypdfium2.raw as pdfium

from docgram.model.page import Rect

MOST_LINKS = 2000


def read_links(page: pypdfium2.PdfPage) -> list[tuple[Rect, str]]:
    """In the page's own coordinates. A link over several lines comes once for each."""
    found: list[tuple[Rect, str]] = []
    at, link = ctypes.c_int(0), pdfium.FPDF_LINK()
    while len(found) < MOST_LINKS and pdfium.FPDFLink_Enumerate(page, at, link):
        action = pdfium.FPDFLink_GetAction(link)
        if action and (size := pdfium.FPDFAction_GetURIPath(page.pdf, action, None, 0)) > 1:
            pdfium.FPDFAction_GetURIPath(page.pdf, action, text := ctypes.create_string_buffer(size), size)
            address = "".join(filter(str.isprintable, text.value.decode(errors="replace"))).strip()
            found += [(rect, address) for rect in _areas(link)]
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
