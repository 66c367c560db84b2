"""Reading images: a page for each frame, decoded when a task asks for its pixels."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageOps, ImageSequence
from PIL.TiffImagePlugin import TiffImageFile

from docgram.arrays import Array
from docgram.errors import DocgramError
from docgram.limits import MAX_FRAMES, MAX_PIXELS
from docgram.model.page import Document, Page
from docgram.model.source import Source

FORMATS = ("PNG", "JPEG", "TIFF", "JPEG2000", "WEBP", "BMP", "PPM")
ORIENTATION, SUBFILE_TYPE, PHOTOMETRIC = 0x0112, 254, 262  # tags of EXIF and TIFF
THUMBNAIL_OR_MASK = 0b101
BROKEN = (OSError, ValueError, EOFError, SyntaxError, TypeError, KeyError, Image.DecompressionBombError)
_LIMIT_LOCK = threading.RLock()


@contextmanager
def _opened(source: Source) -> Iterator[Image.Image]:
    """MAX_PIXELS stands in for Pillow's lower limit, which is global, and so is put back at once."""
    with _LIMIT_LOCK:
        usual, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, None
        try:
            yield Image.open(io.BytesIO(source.data), formats=FORMATS)
        except BROKEN as error:
            raise DocgramError(f"the image is damaged or cut short: {error}", source.name) from error
        finally:
            Image.MAX_IMAGE_PIXELS = usual


def read(source: Source) -> Document:
    pages: list[Page] = []
    with _opened(source) as image:
        for frame in _frames(image):
            image.seek(frame)
            width, height = image.size
            if width * height > MAX_PIXELS:
                raise DocgramError(
                    f"{width} x {height} pixels is past the limit of {MAX_PIXELS:,}; scale it down"
                )
            if _is_turned(image, source.data):
                width, height = height, width
            pixels = partial(_decode, source, frame)
            pages.append(Page(len(pages) + 1, width, height, image=Path(source.name).name, pixels=pixels))
    return Document(source.name, pages, "image")


def _frames(image: Image.Image) -> list[int]:
    """Those that are pages. Only a TIFF has several: a camera's JPEG may hold a preview."""
    if not isinstance(image, TiffImageFile):
        return [0]
    if image.n_frames > MAX_FRAMES:
        raise DocgramError(f"it has {image.n_frames:,} pages, past the limit of {MAX_FRAMES:,}; split it")
    kinds = [frame.getexif().get(SUBFILE_TYPE, 0) for frame in ImageSequence.Iterator(image)]
    return [frame for frame, kind in enumerate(kinds) if not kind & THUMBNAIL_OR_MASK] or [0]


def _is_turned(image: Image.Image, data: bytes) -> bool:
    """Whether EXIF or XMP swaps its sides. Pillow has done that already for TIFF."""
    if image.format == "PNG" and not any(sign in data for sign in (b"eXIf", b"type exif", b"adobe.xmp")):
        return False  # Pillow would decode all of it, to look behind the pixels
    return image.format != "TIFF" and image.getexif().get(ORIENTATION) in (5, 6, 7, 8)


def _decode(source: Source, frame: int) -> Array:
    with _opened(source) as opened:
        opened.seek(frame)
        is_inverse = isinstance(opened, TiffImageFile) and opened.tag_v2.get(PHOTOMETRIC) == 0
        image = ImageOps.exif_transpose(opened)
        if image.mode.startswith(("I", "F")):  # Pillow inverts WhiteIsZero only up to 8 bits
            return 255 - _in_8_bits(image) if is_inverse else _in_8_bits(image)
        if image.has_transparency_data:
            image = _on_paper(image.convert("RGBA"))
        return np.asarray(image.getchannel("L") if image.mode == "LAB" else image.convert("L"))


def _in_8_bits(image: Image.Image) -> Array:
    """Scanners put 10, 12 or 14 bits, too, into such a file. Floats run to 1, or as whole numbers do."""
    values = np.asarray(image)
    if image.mode == "F":
        values = np.nan_to_num(values, nan=0, posinf=0).clip(0, 2**30)
        values = np.rint(values.clip(0, 1) * 255 if values.max() < 2 else values).astype(np.int32)
    return np.asarray(values.clip(0) >> max(int(values.max()).bit_length() - 8, 0), np.uint8)


def _on_paper(image: Image.Image) -> Image.Image:
    darkest = image.convert("L").point(lambda grey: 255 * (grey < 160))
    # What is drawn in light colours alone is meant for a dark ground.
    is_light = image.getbbox() and not ImageChops.multiply(darkest, image.getchannel("A")).getbbox()
    is_light = is_light and image.getchannel("A").getextrema()[0] == 0
    return Image.alpha_composite(Image.new("RGBA", image.size, "black" if is_light else "white"), image)
