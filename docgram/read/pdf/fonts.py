"""A PDF's fonts, and their styles."""

import ctypes
import re
import struct
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import pypdfium2
import pypdfium2.raw as pdfium

from docgram.patterns import lazy_pattern
from docgram.read.pdf.handles import address_of
from docgram.records import record

_ITALIC_FLAG, _FORCE_BOLD_FLAG = 1 << 6, 1 << 18
_BOLD_WEIGHTS = range(700, 1000)
_RUNNING_TEXT = 200  # glyphs
_MOST_KEPT = 64  # fonts
_LARGEST_PROGRAM = 1 << 21  # bytes; a larger one is not worth copying for one bit
_BOLD_NAME = lazy_pattern(
    r"bold|black|heavy|demi|-medi|cmbx|cmb\d|cmmib|cmbsy|cmssbx|sfbx|sfbi|sfsx|eu[rsf]b"
    r"|^r?n?[tp]xb|libertinet[bz]|biolinumtb|,b|\.b$|-bd|-blk",
    re.IGNORECASE,
)
_ITALIC_NAME = lazy_pattern(
    r"ital|obli|slant|cmmi|cmti|cmsl|cmbxti|cmssi|sfti|sfsl|sfbi|eur[mb]|[tp]xb?mi(?!a)|mathmi"
    r"|r?mtmi|libertinet[bz]?i|-it$|boldit$|\.i$",
    re.IGNORECASE,
)
_MONOSPACE_NAME = lazy_pattern(r"mono|courier|cmtt|sftt|[tp1]xtt|monl|consol|typewriter", re.I)
_LIGHT_NAME = lazy_pattern(r"(?i)regu|roman|book|light|thin|medium|-italic$|^(cm|lm|sf|ec|ms[ab]m)")
_MATHS_NAME = lazy_pattern(
    r"(?i)cmmi|cmb?sy|cmex|ms[ab]m|eu[rsfe][mbx]|zeu|rsfs|math|mtmi|mtsy|mtex|[tp]xb?(mi|sy|ex)|symbol"
    r"|^kp-+m-|^jkp[a-z]*(mi|sy|ex)|bbm|bbold|dsrom|stmary|wasy|lasy|esint"
)


@record(frozen=True, slots=True)
class Font:
    """A font of the page. The name has no subset prefix; Type 3 fonts mostly have none at all."""

    name: str
    weight: int = 400
    flags: int = 0  # those of the PDF font descriptor
    bold: bool = False
    italic: bool = False
    monospace: bool = False
    maths: bool = False


@cache
def named_font(name: str, weight: int = 400, flags: int = 0) -> Font:
    """The font with the style that its name and descriptor give away."""
    name = re.sub(r"^[A-Z]{6}\+", "", name)
    is_italic = bool(_ITALIC_NAME.search(name)) or bool(flags & _ITALIC_FLAG)
    # PDFium may guess the weight from a stem width, which many programs state carelessly.
    is_heavy = weight in _BOLD_WEIGHTS and not _LIGHT_NAME.search(name) and not _MATHS_NAME.search(name)
    is_bold = bool(_BOLD_NAME.search(name) or flags & _FORCE_BOLD_FLAG) or is_heavy
    is_monospace, is_maths = bool(_MONOSPACE_NAME.search(name)), bool(_MATHS_NAME.search(name))
    return Font(name, weight, flags, is_bold, is_italic, is_monospace, is_maths)


class FontReader:
    """Given their document, it keeps the fonts that it has read alive until it is closed.

    PDFium would else drop a font with each page, then parse it and measure its glyphs again for the next.
    """

    def __init__(self, document: pypdfium2.PdfDocument | None = None):
        self._document = document
        self._holders: list[pdfium.FPDF_PAGEOBJECT] = []  # a text object on no page, for each kept font
        self._kept: dict[int, tuple[Font, Font]] = {}

    def close(self) -> None:
        self._kept.clear()
        while self._holders:
            pdfium.FPDFPageObj_Destroy(self._holders.pop())

    def read(self, used: Sequence[tuple[int, bool, bool, int]]) -> list[Font]:
        """A page's fonts, each from its handle, whether it is thickened or slanted, and its number of glyphs.

        Text is thickened by a stroke around it or by a second print, and slanted by its matrix. Weight
        alone makes no running text bold.
        """
        if len(self._kept) > _MOST_KEPT:
            self.close()
        running = max(sum(own[-1] for own in used) / 2, _RUNNING_TEXT)
        fonts = []
        for handle, is_thickened, is_slanted, uses in used:
            as_stated, as_running = self._kept.get(handle) or self._load(handle)
            fonts.append(_styled(as_running if uses > running else as_stated, is_thickened, is_slanted))
        return fonts

    def _load(self, handle: int) -> tuple[Font, Font]:
        """With the weight that it states, and with the usual one."""
        raw, name = ctypes.cast(handle, pdfium.FPDF_FONT), ctypes.create_string_buffer(256)
        pdfium.FPDFFont_GetBaseFontName(raw, name, len(name))
        text, flags = name.value.decode("utf-8", "replace"), max(pdfium.FPDFFont_GetFlags(raw), 0)
        stated, usual = (named_font(text, weight, flags) for weight in (pdfium.FPDFFont_GetWeight(raw), 400))
        # A number for a name, as printer drivers give.
        style = _program_style(raw) if re.search(r"(?i)(^|\+)(f|tt|font)[\dA-F]", stated.name) else 0
        is_bold, is_italic = bool(style & 1), bool(style & 2)
        fonts = _styled(stated, is_bold, is_italic), _styled(usual, is_bold, is_italic)
        if self._document is not None and (
            holder := pdfium.FPDFPageObj_CreateTextObj(self._document, raw, 1)
        ):
            if address_of(pdfium.FPDFTextObj_GetFont(holder)) == handle:
                self._holders.append(holder)
                self._kept[handle] = fonts
            else:  # a stand-in for a missing font is not the document's
                pdfium.FPDFPageObj_Destroy(holder)
        return fonts


def _styled(font: Font, is_bold: bool, is_italic: bool) -> Font:
    if is_bold or is_italic:
        return replace(font, bold=font.bold or is_bold, italic=font.italic or is_italic)
    return font


def _program_style(font: pdfium.FPDF_FONT) -> int:
    """The `macStyle` of an embedded TrueType font."""
    size = ctypes.c_size_t()
    pdfium.FPDFFont_GetFontData(font, None, 0, size)
    if pdfium.FPDFFont_GetIsEmbedded(font) != 1 or size.value > _LARGEST_PROGRAM:
        return 0
    buffer = (ctypes.c_uint8 * size.value)()
    pdfium.FPDFFont_GetFontData(font, buffer, size.value, size)
    data = bytes(buffer)
    if (
        not data.startswith((b"\0\1\0\0", b"true"))
        or not 0 < (entry := data.find(b"head", 12, 512)) < len(data) - 12
    ):
        return 0
    [start] = struct.unpack_from(">I", data, entry + 8)
    return int.from_bytes(data[start + 44 : start + 46])
