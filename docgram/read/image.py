"""Reading images: a page for each frame, decoded when a task asks for its pixels."""

import io
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageOps

from docgram.arrays import Array
from docgram.errors import DocgramError
from docgram.limits import MAX_FRAMES, MAX_PIXELS
from docgram.model.page import Document, Page
from docgram.model.source import Source

FORMATS = ("PNG", "JPEG", "TIFF", "JPEG2000", "WEBP", "BMP", "PPM")
EXIF_ORIENTATION = 0x0112
BROKEN = (OSError, ValueError, EOFError, SyntaxError, TypeError, KeyError, Image.DecompressionBombError)


def read(source: Source) -> Document:
    Image.MAX_IMAGE_PIXELS = None  # MAX_PIXELS stands in for it, with a clearer message
    pages = []
    try:
        image = Image.open(io.BytesIO(source.data), formats=FORMATS)
        frames = (
            getattr(image, "n_frames", 1) if image.format == "TIFF" else 1
        )  # a camera's JPEG may hold a preview
        if frames > MAX_FRAMES:
            raise DocgramError(f"it has {frames:,} pages, past the limit of {MAX_FRAMES:,}; split it")
        for frame in range(frames):
            image.seek(frame)
            width, height = image.size
            if width * height > MAX_PIXELS:
                raise DocgramError(
                    f"{width} x {height} pixels is past the limit of {MAX_PIXELS:,}; scale it down"
                )
            if _is_turned(image):
                width, height = height, width
            pixels = partial(_decode, source, frame)
            pages.append(Page(frame + 1, width, height, image=Path(source.name).name, pixels=pixels))
    except BROKEN as error:
        raise DocgramError(f"the image is damaged or cut short: {error}") from error
    return Document(source.name, pages, "image")


def _is_turned(image: Image.Image) -> bool:
    """Whether EXIF swaps its sides. Pillow has done that already for TIFF."""
    return (
        image.format != "TIFF"
        and "exif" in image.info
        and image.getexif().get(EXIF_ORIENTATION) in (5, 6, 7, 8)
    )


def _decode(source: Source, frame: int) -> Array:
    try:
        opened = Image.open(io.BytesIO(source.data), formats=FORMATS)
        opened.seek(frame)
        image = ImageOps.exif_transpose(opened)
        if image.mode.startswith("I"):
            values = np.asarray(image)  # scanners put 10, 12 or 14 bits, too, into such a file
            return np.asarray(values.clip(0) >> max(int(values.max()).bit_length() - 8, 0), np.uint8)
        if image.has_transparency_data:
            image = image.convert("RGBA")
            darkest = image.convert("L").point(lambda grey: 255 * (grey < 160))
            # What is drawn in light colours alone is meant for a dark ground.
            is_light = image.getbbox() and not ImageChops.multiply(darkest, image.getchannel("A")).getbbox()
            is_light = is_light and image.getchannel("A").getextrema()[0] == 0
            image = Image.alpha_composite(
                Image.new("RGBA", image.size, "black" if is_light else "white"), image
            )
        return np.asarray(image.convert("L"))
    except BROKEN as error:
        raise DocgramError(f"the image is damaged or cut short: {error}", source.name) from error
