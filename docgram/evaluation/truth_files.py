"""Reading the pages of truth, and the stored results that go with them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from docgram.errors import DocgramError
from docgram.evaluation.folds import document_of
from docgram.files import Input, find_inputs
from docgram.formats import read_document
from docgram.page import Page
from docgram.progress import track

SCANS = {".png", ".jpg", ".jpeg", ".tif", ".tiff", ".jp2"}


@dataclass(frozen=True, slots=True)
class Labelled:
    path: str
    relative: Path
    document: str  # pages with the same name here stay in one fold
    page: Page


def truth_paths(arguments: Iterable[str]) -> list[Input]:
    """In a folder, scans are passed over, and so is a PDF that lies beside its truth."""
    named = list(arguments)
    files = [f for f in find_inputs(named) if f.path in named or f.relative.suffix.lower() not in SCANS]
    described = {f.path[:-4] for f in files if f.path.lower().endswith(".xml")}
    return [f for f in files if not (f.path.lower().endswith(".pdf") and f.path[:-4] in described)]


def read_truth(arguments: Iterable[str]) -> list[Labelled]:
    """All pages of these files and folders."""
    labelled = []
    for file in track(truth_paths(arguments), "reading"):
        pages = read_document(file.path).pages
        labelled += [
            Labelled(file.path, file.relative, document_of(file.path, len(pages)), page) for page in pages
        ]
    return labelled


def read_results(truth: list[Labelled], predicted: str) -> list[Page]:
    """For each page of truth, the page of that number in the result file of the same path or name."""
    files = find_inputs([predicted])
    paths = {Path(f.relative.stem): f.path for f in files} | {
        f.relative.with_suffix(""): f.path for f in files
    }
    only = files[0].path if len(files) == 1 == len({item.path for item in truth}) else None
    pages: dict[str, dict[int, Page]] = {}
    results = []
    for item in truth:
        path = paths.get(item.relative.with_suffix("")) or paths.get(Path(item.relative.stem)) or only
        if path is None:
            raise DocgramError(f"{predicted} has no result of this name", item.path)
        if path not in pages:
            pages[path] = {page.number: page for page in read_document(path).pages}
        if item.page.number not in pages[path]:
            raise DocgramError(f"it has no page {item.page.number}, which {item.path} has", path)
        results.append(pages[path][item.page.number])
    return results
