"""Filled form fields and notes written on a page (FreeText) become part of the page, in memory only."""

import ctypes
import textwrap
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache, partial

import pypdfium2
import pypdfium2.raw as pdfium

from docgram.model.page import Rect
from docgram.read.pdf.handles import address_of, entry_points
from docgram_ext.read.pdf_walk import has_written_annotations

WRITTEN = (pdfium.FPDF_ANNOT_WIDGET, pdfium.FPDF_ANNOT_FREETEXT)
FORM_SETTINGS = pdfium.FPDF_FORMFILLINFO(version=2)  # no callbacks, so no script runs
UNSHOWN = pdfium.FPDF_ANNOT_FLAG_HIDDEN | pdfium.FPDF_ANNOT_FLAG_NOVIEW
TEXT_FIELDS = (pdfium.FPDF_FORMFIELD_TEXTFIELD, pdfium.FPDF_FORMFIELD_COMBOBOX, pdfium.FPDF_FORMFIELD_LISTBOX)
SIZE, LETTER_WIDTH = 10, 5.5  # in points, of text that has no appearance of its own


def flatten_annotations(page: pypdfium2.PdfPage, index: int) -> tuple[pypdfium2.PdfPage, int]:
    """The page, which may be loaded anew, and the index of the first of its objects that were annotations."""
    document, own, has_appearances = page.pdf, pdfium.FPDFPage_CountObjects(page), False
    if not has_written_annotations(entry_points(), address_of(page.raw)):
        return page, own
    others: list[int] = []
    unwritten: list[tuple[str, Rect]] = []
    with ExitStack() as stack:

        @cache
        def form() -> pdfium.FPDF_FORMHANDLE:
            handle = pdfium.FPDFDOC_InitFormFillEnvironment(document, FORM_SETTINGS)
            stack.callback(pdfium.FPDFDOC_ExitFormFillEnvironment, handle)
            return handle

        for number in range(pdfium.FPDFPage_GetAnnotCount(page)):
            annotation = pdfium.FPDFPage_GetAnnot(page, number)
            kind = pdfium.FPDFAnnot_GetSubtype(annotation)
            is_wanted = kind in WRITTEN and not pdfium.FPDFAnnot_GetFlags(annotation) & UNSHOWN
            if is_wanted and _shows_text(annotation):
                has_appearances = True
            else:
                others.append(number)
                is_note = kind == pdfium.FPDF_ANNOT_FREETEXT
                if is_wanted and (text := _contents(annotation) if is_note else _value(form(), annotation)):
                    pdfium.FPDFAnnot_GetRect(annotation, rect := pdfium.FS_RECTF())
                    unwritten.append((text, (rect.left, rect.top, rect.right, rect.bottom)))
            pdfium.FPDFPage_CloseAnnot(annotation)
    if has_appearances:
        for number in reversed(others):
            pdfium.FPDFPage_RemoveAnnot(page, number)
        # Flattening overlooks the boxes that a page inherits.
        page.set_mediabox(*(box := page.get_bbox()))
        page.set_cropbox(*box)
        pdfium.FPDFPage_Flatten(page, pdfium.FLAT_NORMALDISPLAY)
        page.close()
        page = document[index]
    for text, frame in unwritten:
        _write(document, page, text, frame)
    return page, own


def _shows_text(annotation: pdfium.FPDF_ANNOTATION) -> bool:
    objects = (
        pdfium.FPDFAnnot_GetObject(annotation, at)
        for at in range(pdfium.FPDFAnnot_GetObjectCount(annotation))
    )
    return any(
        pdfium.FPDFPageObj_GetType(item) in (pdfium.FPDF_PAGEOBJ_TEXT, pdfium.FPDF_PAGEOBJ_FORM)
        for item in objects
    )


def _contents(annotation: pdfium.FPDF_ANNOTATION) -> str:
    return _wide_string(partial(pdfium.FPDFAnnot_GetStringValue, annotation, b"Contents"))


def _value(form: pdfium.FPDF_FORMHANDLE, annotation: pdfium.FPDF_ANNOTATION) -> str:
    """What a viewer would draw in a field that was filled without an appearance."""
    if (
        pdfium.FPDFAnnot_GetFormFieldType(form, annotation) not in TEXT_FIELDS
        or pdfium.FPDFAnnot_GetFormFieldFlags(form, annotation) & pdfium.FPDF_FORMFLAG_TEXT_PASSWORD
    ):
        return ""
    return _wide_string(partial(pdfium.FPDFAnnot_GetFormFieldValue, form, annotation))


def _wide_string(get: Callable[[object, int], int]) -> str:
    buffer = (ctypes.c_ushort * ((size := get(None, 0)) // 2))()
    get(buffer, size)
    return bytes(buffer)[:-2].decode("utf-16-le", "replace").strip()


def _write(document: pypdfium2.PdfDocument, page: pypdfium2.PdfPage, text: str, frame: Rect) -> None:
    """Stand-in glyphs give the text a place, and an ActualText its characters, whatever their script."""
    (left, right), (bottom, top) = sorted(frame[::2]), sorted(frame[1::2])
    most = max(int(min(right - left, 1e4) / LETTER_WIDTH), 10)
    rows = [row for line in text.splitlines() for row in textwrap.wrap(line, most, break_long_words=False)]
    first = (top + bottom) / 2 - 0.3 * SIZE if len(rows) == 1 and top - bottom < 3 * SIZE else top - SIZE
    for number, row in enumerate(rows):
        item = pdfium.FPDFPageObj_NewTextObj(document, b"Helvetica", SIZE)
        stand_ins = [ord(c) if c.isascii() and c.isprintable() else ord("x") for c in row]
        pdfium.FPDFText_SetText(item, (ctypes.c_ushort * (len(row) + 1))(*stand_ins))
        pdfium.FPDFPageObj_Transform(item, 1, 0, 0, 1, left + 2, first - 1.2 * SIZE * number)
        stated = b"\xfe\xff" + row.encode("utf-16-be", "replace")
        mark, data = pdfium.FPDFPageObj_AddMark(item, b"Span"), (ctypes.c_ubyte * len(stated))(*stated)
        pdfium.FPDFPageObjMark_SetBlobParam(document, item, mark, b"ActualText", data, len(stated))
        pdfium.FPDFPage_InsertObject(page, item)
