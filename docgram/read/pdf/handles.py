"""PDFium's functions and objects as plain addresses, which Cython takes."""

import ctypes
import struct
from functools import cache

import pypdfium2.raw as pdfium

from docgram_ext.read.pdf_walk import FUNCTIONS


def address_of(pointer: ctypes.c_void_p) -> int:
    return ctypes.c_void_p.from_buffer(pointer).value or 0


@cache
def entry_points() -> bytes:
    return b"".join(struct.pack("P", address_of(getattr(pdfium, name))) for name in FUNCTIONS)
