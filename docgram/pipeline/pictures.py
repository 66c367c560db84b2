"""Cuts the figures of a logical document out of their pages, as PNG files."""

import io
from collections import Counter
from contextlib import closing
from pathlib import Path

from PIL import Image

from docgram.errors import log
from docgram.model.blocks import Figure, LogicalDocument
from docgram.model.page import Document, Page, Rect
from docgram.model.source import Source
from docgram.read.pdf.file import PdfFile
from docgram.read.scans import attach_scans

PIXELS_PER_POINT, LONGEST_SIDE = 150 / 72, 4000  # of a rendered page
MARGIN = 3  # pixels


def cut_figures(
    logical: LogicalDocument, document: Document, source: Source, address: str
) -> dict[str, bytes]:
    """The files by their names. Each figure's `image` becomes `address` followed by its name."""
    by_page: dict[int, list[Figure]] = {}
    for figure in (block for block in logical.blocks if isinstance(block, Figure)):
        by_page.setdefault(figure.places[0].page, []).append(figure)
    if by_page and document.format != "pdf":
        attach_scans(document, Path(source.folder or "."))
    files, counts = {}, Counter[int]()
    for page in (page for page in document.pages if page.number in by_page):
        if document.format != "pdf" and page.pixels is None:
            log.warning(
                "%s: the figures of page %d need its scan beside the file", document.name, page.number
            )
            continue
        image = (
            Image.fromarray(page.pixels())
            if page.pixels and document.format != "pdf"
            else _rendered(source, page)
        )
        for figure in by_page[page.number]:
            if data := _cut(image, figure.places[0].rect, image.width / page.width):
                counts[page.number] += 1
                name = f"p{page.number}-figure{counts[page.number]}.png"
                files[name], figure.image = data, address + name
    return files


def _rendered(source: Source, page: Page) -> Image.Image:
    """Upright, as the page's coordinates are."""
    with closing(PdfFile(source)) as file, closing(file.document[page.number - 1]) as own:
        scale = min(PIXELS_PER_POINT * max(page.width, page.height), LONGEST_SIDE) / max(*own.get_size(), 1)
        image: Image.Image = own.render(scale, int(page.attributes.get("turned", 0))).to_pil().convert("RGB")
    return image.transpose(Image.Transpose.FLIP_TOP_BOTTOM) if "mirrored" in page.attributes else image


def _cut(image: Image.Image, rect: Rect, scale: float) -> bytes:
    left, top = (max(round(side * scale) - MARGIN, 0) for side in rect[:2])
    right, bottom = (
        min(round(side * scale) + MARGIN, most) for side, most in zip(rect[2:], image.size, strict=True)
    )
    stream = io.BytesIO()
    if left < right and top < bottom:
        image.crop((left, top, right, bottom)).save(stream, "PNG", compress_level=3)
    return stream.getvalue()
