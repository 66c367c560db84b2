"""Reading PNG, JPEG and TIFF: a page for each frame, decoded when a task asks for its pixels."""

import io
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from docgram.arrays import Array
from docgram.errors import DocgramError
from docgram.formats import Source
from docgram.page import Document, Page

MAX_PIXELS = 150_000_000
EXIF_ORIENTATION = 0x0112
BROKEN = (OSError, ValueError, EOFError, SyntaxError, Image.DecompressionBombError)


def read(source: Source) -> Document:
    Image.MAX_IMAGE_PIXELS = None  # MAX_PIXELS stands in for it, with a clearer message
    pages = []
    try:
        image = Image.open(io.BytesIO(source.data))
        for frame in range(getattr(image, "n_frames", 1)):
            image.seek(frame)
            width, height = image.size
            if width * height > MAX_PIXELS:
                raise DocgramError(
                    f"{width} x {height} pixels is past the limit of {MAX_PIXELS:,}; scale it down"
                )
            if image.format == "JPEG" and image.getexif().get(EXIF_ORIENTATION, 1) > 4:
                width, height = height, width
            pixels = partial(_decode, source, frame)
            pages.append(Page(frame + 1, width, height, image=Path(source.name).name, pixels=pixels))
    except BROKEN as error:
        raise DocgramError(f"the image is damaged or cut short: {error}") from error
    return Document(source.name, pages, "image")


def _decode(source: Source, frame: int) -> Array:
    try:
        opened = Image.open(io.BytesIO(source.data))
        opened.seek(frame)
        image = ImageOps.exif_transpose(opened)
        if image.mode.startswith("I"):
            return np.asarray(np.asarray(image) >> 8, np.uint8)
        if image.has_transparency_data:
            image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
        return np.asarray(image.convert("L"))
    except BROKEN as error:
        raise DocgramError(f"the image is damaged or cut short: {error}", source.name) from error
