"""Labelled scans: an image, and a file beside it that has its regions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from docgram.errors import DocgramError, log
from docgram.files import find_inputs
from docgram.formats import read_document
from docgram.formats.image import SUFFIXES
from docgram.grid.zones import Zone, zones_of
from docgram.page import Page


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
        pages = read_document(self.image).pages
        if len(pages) > 1 and not 1 <= self.truth.number <= len(pages):
            raise DocgramError(
                f"it labels page {self.truth.number}, but {self.image} has {len(pages)}", self.path
            )
        scan, truth = pages[self.truth.number - 1 if len(pages) > 1 else 0], self.truth
        if (
            not truth.height
            or abs(scan.width * truth.height - truth.width * scan.height) > 0.02 * truth.width * scan.height
        ):
            sizes = (
                f"{truth.width:g} x {truth.height:g}, but {self.image} is {scan.width:g} x {scan.height:g}"
            )
            raise DocgramError(f"its page is {sizes}; is that the right image, the right way up?", self.path)
        return replace(scan, number=truth.number, width=truth.width, height=truth.height)


def read_labelled_scans(arguments: Iterable[str]) -> list[LabelledScan]:
    files = find_inputs(arguments)
    images = {Path(f.path) for f in files if Path(f.path).suffix.lower() in SUFFIXES}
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
    """The image of the same name, or else the one that the file names: beside it, or one folder up."""
    name = PureWindowsPath(page.image).name
    candidates = [path.with_suffix(case) for suffix in SUFFIXES for case in (suffix, suffix.upper())]
    candidates += [
        folder / n for folder in (path.parent, path.parent / "..") for n in (page.image, name) if n
    ]
    for candidate in candidates:
        if candidate.suffix.lower() in SUFFIXES and candidate.is_file():
            return candidate
    raise DocgramError(f"found no image for it; put {name or path.stem + '.png'} beside it", str(path))
