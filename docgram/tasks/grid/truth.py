"""Labelled scans: an image, and a file beside it that has its regions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from docgram.errors import DocgramError, log
from docgram.files import IMAGE_SUFFIXES, find_inputs
from docgram.model.page import Page
from docgram.read import read_document
from docgram.read.scans import find_scan, scan_of
from docgram.tasks.grid.zones import Zone, zones_of


@dataclass(frozen=True)
class LabelledScan:
    path: str
    relative: Path
    truth: Page
    image: Path

    @property
    def zones(self) -> list[Zone]:
        return zones_of(self.truth)

    def blank_page(self) -> Page:
        """The image as an input, in the truth's coordinates. It holds the file's bytes, so do not keep it."""
        scan, truth = scan_of(self.truth, self.image), self.truth
        return replace(scan, number=truth.number, width=truth.width, height=truth.height)


def read_labelled_scans(arguments: Iterable[str]) -> list[LabelledScan]:
    files = find_inputs(arguments)
    images = {Path(f.path) for f in files if Path(f.path).suffix.lower() in IMAGE_SUFFIXES}
    scans = []
    for file in files:
        if Path(file.path) not in images:
            for page in read_document(file.path).pages:
                scans.append(LabelledScan(file.path, file.relative, page, _image_of(Path(file.path), page)))
    if not scans:
        raise DocgramError("found no truth; put NAME.xml (PAGE, with typed regions) beside each NAME.png")
    used = {scan.image.resolve() for scan in scans}
    if unused := sorted(image for image in images if image.resolve() not in used):
        log.warning("%d images have no truth and are left out, such as %s", len(unused), unused[0])
    return scans


def _image_of(path: Path, page: Page) -> Path:
    if image := find_scan(path, page.image):
        return image
    raise DocgramError(f"found no image for it; put {path.stem}.png beside it", str(path))
