"""An open PDF, and the two things about it that PDFium knows but does not tell."""

import io
import re
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import cached_property
from typing import TYPE_CHECKING

import pypdfium2
import pypdfium2.raw as pdfium

from docgram.errors import DocgramError
from docgram.model.source import Source
from docgram.patterns import lazy_pattern
from docgram.read.pdf.annotations import flatten_annotations
from docgram.read.pdf.fonts import FontReader
from docgram.read.pdf.glyphs import Glyphs, read_glyphs
from docgram.read.pdf.links import read_links

if TYPE_CHECKING:
    from docgram.read.pdf.tags import Tag

HIDDEN_LAYER = lazy_pattern(rb"/OFF(?!\s*\[\s*\])")
OTHER_UNIT = lazy_pattern(rb"/UserUnit\s*(?!1(?:\.0*)?\s*[/>])([\d.]+)")
OBJECT_STREAM = lazy_pattern(rb"/ObjStm.{0,400}?stream\r?\n", re.DOTALL)
LONGEST_STREAM = 1 << 22  # bytes, packed or not
LARGEST_UNIT = 75_000


class PdfFile:
    def __init__(self, source: Source):
        self.data = source.data
        try:
            self.document = pypdfium2.PdfDocument(source.data, source.password)
        except pypdfium2.PdfiumError as error:
            if "password" not in str(error).lower():
                raise DocgramError(f"the PDF is damaged or cut short: {error}") from error
            cause = (
                "that password does not open it" if source.password else "it is encrypted; give --password"
            )
            raise DocgramError(cause) from error
        self._fonts = FontReader(self.document)
        self._latest: tuple[int, pypdfium2.PdfPage] | None = (
            None  # stays open: loading it is most of the work
        )

    def close(self) -> None:
        self._close_latest()
        self._fonts.close()
        self.document.close()

    def glyphs(self, index: int) -> Glyphs:
        has_hidden_layers, has_units = self._mentions
        self._close_latest()
        links = read_links(page := self.document[index])
        page, first_annotation = flatten_annotations(page, index)
        self._latest = index, page
        unit = self._unit(index) if has_units else 1
        return read_glyphs(page, unit, has_hidden_layers, first_annotation, links, self._fonts)

    def tags(self, index: int) -> list["Tag"]:
        from docgram.read.pdf.tags import read_tags

        if self._latest and self._latest[0] == index:
            return read_tags(self._latest[1])
        with closing(self.document[index]) as page:
            return read_tags(page)

    def _close_latest(self) -> None:
        if self._latest:
            self._latest[1].close()
        self._latest = None

    @cached_property
    def _mentions(self) -> tuple[bool, bool]:
        """Whether a layer may be off, and whether a page may have a unit of its own.

        Both are rare and costly to look into. A wrong yes costs only that time.
        """
        is_encrypted = pdfium.FPDF_GetSecurityHandlerRevision(self.document) >= 0
        data = _saved(self.document) if is_encrypted and b"/ObjStm" in self.data else self.data
        found = [
            (
                b"/OCProperties" in text,
                _has(text, b"/OFF", HIDDEN_LAYER),
                _has(text, b"/UserUnit", OTHER_UNIT),
            )
            for text in _object_texts(data)
        ]
        has_layers, has_off, has_units = map(any, zip(*found, strict=True))
        return has_layers and has_off, has_units

    def reopened(self, source: Source) -> "PdfFile":
        """Closes this one: until then, PDFium keeps all that it has read of a file."""
        mentions = self._mentions
        self.close()
        fresh = PdfFile(source)
        fresh._mentions = mentions
        return fresh

    def _unit(self, index: int) -> float:
        """A saved copy of the page spells its dictionary out."""
        with closing(pypdfium2.PdfDocument.new()) as copy:
            copy.import_pages(self.document, [index])
            found = OTHER_UNIT.search(_saved(copy))
        with suppress(ValueError):
            if found and 0 < float(found[1]) <= LARGEST_UNIT:
                return float(found[1])
        return 1


def _has(text: bytes, start: bytes, pattern: re.Pattern[bytes]) -> bool:
    """`find` passes over a file several times as fast as a pattern."""
    return (at := text.find(start)) >= 0 and bool(pattern.search(text, at))


def _saved(document: pypdfium2.PdfDocument) -> bytes:
    document.save(stream := io.BytesIO(), flags=pdfium.FPDF_REMOVE_SECURITY)
    return stream.getvalue()


def _object_texts(data: bytes) -> Iterator[bytes]:
    yield data
    start = 0
    while (start := data.find(b"/ObjStm", start) + 1) > 0:
        if not (found := OBJECT_STREAM.match(data, start - 1)):
            continue
        start = found.end()
        with suppress(zlib.error):  # PDFium will say so, if the file is damaged
            packed = data[start : max(data.find(b"endstream", start, start + LONGEST_STREAM), start)]
            yield zlib.decompressobj().decompress(packed, LONGEST_STREAM)
