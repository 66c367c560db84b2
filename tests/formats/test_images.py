import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from docgram.errors import DocgramError
from tests.formats.helpers import read

# White, with a black corner at the top left.
PIXELS = np.full((32, 48), 255, np.uint8)
PIXELS[:16, :16] = 0
PLAIN = Image.fromarray(PIXELS)


def saved(image, format, **options):
    stream = io.BytesIO()
    image.save(stream, format, **options)
    return stream.getvalue()


def assert_plain(data):
    (page,) = read(data).pages
    assert (page.width, page.height) == (48, 32)
    assert np.abs(page.pixels().astype(int) - PIXELS).max() < 40


@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF", "JPEG2000", "WEBP", "BMP", "PPM"])
def test_formats(format):
    assert_plain(saved(PLAIN, format))


def test_depths_and_transparency():
    assert_plain(saved(PLAIN.convert("1"), "TIFF", compression="group4"))
    assert_plain(saved(PLAIN.convert("1"), "PNG"))
    assert_plain(saved(PLAIN.convert("CMYK"), "JPEG"))
    for white in (65535, 4095):
        for format in ("PNG", "TIFF"):
            assert_plain(saved(Image.fromarray((PIXELS // 255).astype(np.uint16) * white), format))
    assert_plain(saved(Image.fromarray(np.dstack([0 * PIXELS, 255 - PIXELS])), "PNG"))


@pytest.mark.parametrize("format", ["JPEG", "TIFF", "PNG", "WEBP"])
@pytest.mark.parametrize(("orientation", "angle"), [(3, 180), (6, 90), (8, -90)])
def test_exif_turns_it_upright(format, orientation, angle):
    exif = Image.Exif()
    exif[0x0112] = orientation
    assert_plain(saved(PLAIN.rotate(angle, expand=True), format, exif=exif))


def test_each_frame_of_a_tiff_is_a_page():
    pages = read(saved(PLAIN, "TIFF", save_all=True, append_images=[Image.new("L", (5, 7), 99)])).pages
    assert [(page.number, page.pixels().shape, page.pixels()[0, 0]) for page in pages] == [
        (1, (32, 48), 0),
        (2, (7, 5), 99),
    ]


@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF"])
@pytest.mark.parametrize("share", [0.002, 0.6])
def test_one_that_is_cut_short_is_refused(format, share):
    data = saved(Image.fromarray(np.random.default_rng(0).integers(0, 255, (99, 99), np.uint8)), format)
    with pytest.raises(DocgramError, match="damaged or cut short"):
        read(data[: int(share * len(data))]).pages[0].pixels()


def test_one_past_the_limit_is_refused_before_it_is_decoded():
    data = saved(PLAIN, "PNG")
    header = b"IHDR" + struct.pack(">II", 90_000, 90_000) + data[24:29]
    with pytest.raises(DocgramError, match="90000 x 90000 pixels is past the limit"):
        read(data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:])
