"""The input of the models that read images and need no text: `grid` and `classes`."""

from functools import partial

from docgram.model.page import Document
from docgram.model.source import Source
from docgram.read.scans import attach_scans
from docgram.tasks import ParseOptions


def prepare_images(document: Document, source: Source, options: ParseOptions, task: str) -> None:
    """A PDF is its own image, and a file of OCR has its scan beside it. OCR runs only on request."""
    if document.format not in ("pdf", "image"):
        if task == "grid":
            attach_scans(document, source.path.parent)
        return
    pixels = [page.pixels for page in document.pages]
    if options.ocr == "always":
        from docgram.pipeline.pages import add_text

        for page, scan in add_text(document, source, options):
            scan.finish(page)
    for page, own in zip(document.pages, pixels, strict=True):
        if own and task == "classes" and options.ocr != "always":
            page.boxes, page.graphics = [], []  # a stamp and the scan itself say nothing of its layout
        if document.format == "pdf" and task == "grid":
            from docgram.read.pdf.images import pixels_of

            own = partial(pixels_of, source, page.number, int(page.attributes.get("turned", 0)))
        page.pixels, page.origin = own, None
