"""Reading the pages of truth, and the stored results that go with them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from docgram.evaluation.folds import document_of
from docgram.evaluation.stored import StoredResults
from docgram.files import IMAGE_SUFFIXES, Input, find_inputs, read_bytes
from docgram.model.page import Document, Page
from docgram.model.source import Source
from docgram.progress import track
from docgram.read import read_source


@dataclass(frozen=True, slots=True)
class Labelled:
    path: str
    relative: Path
    document: str  # pages with the same name here stay in one fold
    page: Page


def truth_paths(arguments: Iterable[str]) -> list[Input]:
    """In a folder, scans are passed over, and so is a PDF that lies beside its truth."""
    named = list(arguments)
    files = [
        f for f in find_inputs(named) if f.path in named or f.relative.suffix.lower() not in IMAGE_SUFFIXES
    ]
    described = {f.path[:-4] for f in files if f.path.lower().endswith(".xml")}
    return [f for f in files if not (f.path.lower().endswith(".pdf") and f.path[:-4] in described)]


def read_truth_document(path: str) -> Document:
    """A PDF's tags are its truth."""
    document = read_source(source := Source(path, read_bytes(path)))
    if document.format == "pdf":
        from docgram.read.pdf.tagged_truth import add_tagged_truth

        add_tagged_truth(document, source)
    return document


def read_truth(arguments: Iterable[str]) -> list[Labelled]:
    """All pages of these files and folders."""
    labelled = []
    for file in track(truth_paths(arguments), "reading"):
        pages = read_truth_document(file.path).pages
        labelled += [
            Labelled(file.path, file.relative, document_of(file.path, len(pages)), page) for page in pages
        ]
    return labelled


def read_results(truth: list[Labelled], predicted: str) -> list[Page]:
    """For each page of truth, the page of that number in the result file of the same path or name."""
    stored = StoredResults(predicted)
    return [stored.page(item.relative, item.page.number) for item in truth]
