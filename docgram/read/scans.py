"""The scan behind a page: finding it, showing it, and cutting regions out of it."""

from __future__ import annotations

import base64
import io
import math
import os
import re
from contextlib import closing
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING

from docgram.errors import DocgramError, log
from docgram.files import IMAGE_SUFFIXES, read_bytes
from docgram.model.page import Document, Page
from docgram.model.tree import RECORD
from docgram.read import read_document

if TYPE_CHECKING:
    from PIL.Image import Image

    from docgram.arrays import Array

SHOWN_PIXELS = 2_500_000
RENDERED_SIDE = 1500  # pixels
MOST_RENDERED_PAGES = 60


def find_scan(file: Path, named: str) -> Path | None:
    """The image that a file names, beside it or one folder up, or else the one that shares its name."""
    names = [name for name in (named, PureWindowsPath(named).name) if name]
    candidates = [folder / name for folder in (file.parent, file.parent / "..") for name in names]
    candidates += [
        file.parent / (file.stem + case) for suffix in IMAGE_SUFFIXES for case in (suffix, suffix.upper())
    ]
    return next(
        (path for path in candidates if path.suffix.lower() in IMAGE_SUFFIXES and os.path.isfile(path)), None
    )


def scan_in(path: Path, number: int) -> Page:
    """That page of an image file, or its only one."""
    scans = read_document(path).pages
    if len(scans) > 1 and not 1 <= number <= len(scans):
        raise DocgramError(f"it has {len(scans)} pages, and no page {number}", str(path))
    return scans[number - 1 if len(scans) > 1 else 0]


def scan_of(page: Page, path: Path) -> Page:
    """The page of the image file that belongs to `page`."""
    scan = scan_in(path, page.number)
    if not abs(scan.width * page.height - page.width * scan.height) < 0.02 * page.width * scan.height:
        sizes = f"{scan.width:g} x {scan.height:g}, but its page is {page.width:g} x {page.height:g}"
        raise DocgramError(f"it is {sizes}; is it the right image, the right way up?", str(path))
    return scan


def attach_scans(document: Document, folder: Path) -> None:
    if document.format == "pdf":
        _attach_renderings(document, folder / Path(document.name).name)
        return
    for page in document.pages:
        if page.pixels is None and (path := find_scan(folder / Path(document.name).name, page.image)):
            try:
                page.pixels = scan_of(page, path).pixels
            except DocgramError as error:
                log.warning("%s: its scan is left out: %s", document.name, error)


def _attach_renderings(document: Document, path: Path) -> None:
    """A PDF is its own image. A long one, or one that cannot be opened again, goes without."""
    import pypdfium2

    if len(document.pages) > MOST_RENDERED_PAGES or not os.path.isfile(path):
        return
    try:
        pdf = pypdfium2.PdfDocument(read_bytes(path))
    except pypdfium2.PdfiumError:
        return

    def render(page: Page) -> Array:
        with closing(pdf[page.number - 1]) as own:
            scale = RENDERED_SIDE / max(*own.get_size(), 1)
            pixels: Array = own.render(scale, grayscale=True).to_numpy().copy()
        return pixels.reshape(pixels.shape[:2])

    for page in document.pages:
        if page.pixels is None and "turned" not in page.attributes:
            page.pixels = partial(render, page)


def scan_address(page: Page) -> str:
    """The page's image as a `data:` address, scaled down for a screen; empty if it has none."""
    if page.pixels is None:
        return ""
    from PIL.Image import fromarray

    image = fromarray(page.pixels())
    image = image.reduce(math.ceil((image.width * image.height / SHOWN_PIXELS) ** 0.5))
    return "data:image/jpeg;base64," + base64.b64encode(_encoded(image, "JPEG")).decode()


def crops(document: Document) -> dict[str, bytes]:
    """A PNG for each record and each region, by names such as `p1-record03-2-body.png`."""
    from PIL.Image import fromarray

    found = {}
    for page in (page for page in document.pages if page.trees):
        if page.pixels is None:
            raise DocgramError(f"--crops needs the scan of page {page.number}; put it beside this file")
        image, root = fromarray(page.pixels()), page.trees[0].root
        names = {
            node: f"{number:02}-{node.type or node.label}" for number, node in enumerate(root.regions(), 1)
        }
        for number, record in enumerate((node for node in root.nodes() if node.label == RECORD), 1):
            names |= {
                part: f"record{number:02}-{n}-{part.type}" for n, part in enumerate(record.regions(), 1)
            }
            names[record] = f"record{number:02}"
        scale = image.width / page.width
        for node, name in names.items():
            left, top, right, bottom = (round(side * scale) for side in node.extents()[node])
            box = max(left, 0), max(top, 0), min(right, image.width), min(bottom, image.height)
            if box[0] < box[2] and box[1] < box[3]:
                safe = re.sub(r"[^\w-]", "_", name)
                found[f"p{page.number}-{safe}.png"] = _encoded(image.crop(box), "PNG")
    return found


def _encoded(image: Image, kind: str) -> bytes:
    stream = io.BytesIO()
    image.save(stream, kind, quality=70, compress_level=3)
    return stream.getvalue()
