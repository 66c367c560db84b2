"""The pages of a PDF or of an image file, each read from its text or, where it needs that, by OCR."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import pypdfium2.raw as pdfium

from docgram.errors import DocgramError, log
from docgram.model.page import Document, Page
from docgram.model.source import Source
from docgram.read import read_source, reader_for
from docgram.read.pdf import images
from docgram.read.pdf import reader as pdf
from docgram.read.pdf.file import PdfFile
from docgram.tasks import ParseOptions

if TYPE_CHECKING:
    from docgram.pipeline.scans.scan import Scan

UNREAD = "unread"  # an attribute of a page that needed OCR and did not get it: why
NO_OCR = "leave out `--ocr never` to read it"


class Pages:
    """An open input. `file` is None for an image."""

    def __init__(self, source: Source):
        self.source = source
        self.file = None if reader_for(source.data) == "image" else PdfFile(source)
        self._frames = {} if self.file else {page.number: page for page in read_source(source).pages}

    def close(self) -> None:
        if self.file:
            self.file.close()

    def numbers(self) -> list[int]:
        return pdf.page_numbers(self.file, self.source) if self.file else list(self._frames)

    def may_need_ocr(self, numbers: Sequence[int], options: ParseOptions) -> bool:
        """A glance at the first and the last page."""
        if not self.file or options.ocr != "auto":
            return options.ocr != "never"
        for number in {numbers[0], numbers[-1]}:
            with closing(self.file.document[number - 1]) as page:
                if pdfium.FPDFPage_CountObjects(page) < 20:
                    return True
        return False

    def read(self, number: int, options: ParseOptions) -> Page:
        """Its `origin` is its `TextLines`."""
        if not self.file:
            frame = self._frames[number]
            page = pdf.blank_page(number, frame.width, frame.height)
            page.image = frame.image
            return self._by_ocr(page, options)
        page = pdf.read_page(self.file, number)
        glyphs, fault = page.origin.glyphs, pdf.fault_of(page.origin)
        if options.ocr == "always" or (fault and page.boxes) or images.lacks_text(glyphs):
            return self._by_ocr(page, options)
        if images.has_ocr_layer(glyphs):
            from docgram.pipeline.scans.reader import read_under_layer, without_formulas

            if options.formulas and "mirrored" not in page.attributes and not page.direction:
                turned = int(page.attributes.get("turned", 0))
                read_under_layer(page, images.rendering(self.file, number, turned), options)
            else:
                without_formulas(page)
        elif fault:
            pdf.warn_of_fault(page, self.source.name)
        return page

    def _by_ocr(self, page: Page, options: ParseOptions) -> Page:
        """A page that cannot be read so keeps what text it has."""
        from docgram.read.ocr import tesseract

        try:
            if options.ocr == "never":
                raise tesseract.OcrError(NO_OCR)
            tesseract.require(options.language)
            from docgram.pipeline.scans.reader import read_by_ocr

            is_sideways = page.attributes.get("turned") in ("90", "270")
            size = (page.height, page.width) if is_sideways else (page.width, page.height)
            read = replace(page, width=size[0], height=size[1], direction="", attributes={})
            decode = (
                self._frames[page.number].pixels
                if not self.file
                else partial(images.rendering, self.file, page.number)
            )
            assert decode
            read_by_ocr(read, decode(), options)
        except tesseract.OcrError as error:
            page.attributes[UNREAD] = error.cause
            return page
        if not read.boxes:
            log.warning("%s: OCR finds no text on page %d", self.source.name, page.number)
        return read


def report_unread(name: str, causes: dict[int, str], is_any_read: bool) -> None:
    """A warning for each cause, which names its pages. A file with no page that was read is refused."""
    for cause in dict.fromkeys(filter(None, causes.values())):
        numbers = [number for number, own in causes.items() if own == cause]
        message = f"{pdf.listed(numbers)} cannot be read without OCR: {cause}"
        if not is_any_read:
            raise DocgramError(message)
        log.warning("%s: %s", name, message)
    pdf.require_text([is_any_read])


def add_text(document: Document, source: Source, options: ParseOptions) -> list[tuple[Page, "Scan"]]:
    """In place, for a model that works alone. Returns the pages that OCR read, each with its scan."""
    wanted = [at for at, page in enumerate(document.pages) if page.pixels or options.ocr == "always"]
    if not wanted:
        return []
    document.pages = pages = list(document.pages)
    with closing(Pages(source)) as opened:
        for at in wanted:
            pages[at] = opened.read(pages[at].number, replace(options, formulas=False))
    causes = {page.number: page.attributes.get(UNREAD, "") for page in pages}
    report_unread(source.name, causes, any(page.boxes or page.origin.glyphs.scan for page in pages))
    return [(page, page.origin.glyphs.scan) for page in pages if page.origin.glyphs.scan]
