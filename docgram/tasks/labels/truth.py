"""Each line's true label: from its own type or its region's, or from a PDF's bookmarks."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from docgram.errors import DocgramError, log
from docgram.evaluation.truth_files import read_truth_document, truth_paths
from docgram.model.page import Document, Heading, Page
from docgram.progress import track
from docgram.records import record
from docgram.tasks.labels.bookmarks import bookmarked_lines
from docgram.tasks.labels.documents import gather, joined
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.summary import REFERENCES, LineSummary, PageSummary

# Real headings that authors seldom bookmark.
UNMARKED = re.compile(
    r"(?i)[\d. ]*(abstract|contents|references|bibliography|acknowledge?ments?"
    r"|appendi(x( \w)?|ces)(?!\.))[.:]?"
)


@record(frozen=True, slots=True)
class LabelledDocument:
    name: str
    summaries: list[PageSummary]
    sources: list[tuple[str, int]]  # for each summary: its file, and its number there
    labels: list[str]  # for each line of the summaries
    only_headings: bool = False  # every other line is called PLAIN, whatever it is

    def lines(self) -> list[LineSummary]:
        return [line for summary in self.summaries for line in summary.lines]


def page_label(labels: Sequence[str]) -> int:
    return 2 if "title" in labels else int(HEADING in labels)


def read_labelled(arguments: Iterable[str]) -> list[LabelledDocument]:
    documents, single_pages = [], []
    for file in track(truth_paths(arguments), "reading"):
        if len((document := read_truth_document(file.path)).pages) == 1:
            single_pages.append(document)
        else:
            documents.append(labelled([document]))
    documents += [labelled(files) for files in gather(single_pages)]
    if not (usable := [document for document in documents if document and document.labels]):
        raise DocgramError(
            "the truth has no labelled lines; give regions with types, or PDFs with tags or bookmarks"
        )
    return usable


def labelled(files: list[Document]) -> LabelledDocument | None:
    document = joined(files)
    sources = [(file.name, page.number) for file in files for page in file.pages]
    kept = [at for at, page in enumerate(document.pages) if page.trees or not page.boxes or _has_types(page)]
    if any(document.pages[at].boxes for at in kept):
        summaries = [PageSummary.of(document.pages[at]) for at in kept]
        types = [line_types(document.pages[at]) for at in kept]
        labels = [
            own[line.id] for own, summary in zip(types, summaries, strict=True) for line in summary.lines
        ]
        return LabelledDocument(document.name, summaries, [sources[at] for at in kept], labels)
    if document.outline:
        summaries = [PageSummary.of(page) for page in document.pages]
        return LabelledDocument(
            document.name, summaries, sources, _bookmarked(summaries, document.outline), only_headings=True
        )
    log.warning("%s: left out, since it has neither types nor bookmarks", document.name)
    return None


def _has_types(page: Page) -> bool:
    return any("type" in box.attributes for box in page.boxes)


def line_types(page: Page) -> dict[str, str]:
    regions = page.trees[0].root.regions() if page.trees else []
    around = {box.id: region.type for region in regions for box in region.boxes()}
    return {box.id: box.attributes.get("type") or around.get(box.id) or PLAIN for box in page.boxes}


def _bookmarked(summaries: Sequence[PageSummary], bookmarks: Sequence[Heading]) -> list[str]:
    found = bookmarked_lines(summaries, bookmarks)
    return [
        HEADING
        if line.id in found.get(page.number, ()) or (UNMARKED.fullmatch(line.text) and line.text[0].isupper())
        else PLAIN
        for page in summaries
        for line in page.lines
    ]


def refined(document: LabelledDocument, known: set[str]) -> LabelledDocument:
    """Where other truth tells page numbers and references apart and this document does not, it now does."""
    labels, in_references = list(document.labels), False
    missing = known - set(labels)
    for at, line in enumerate(document.lines()):
        if labels[at] == HEADING:
            in_references = bool(REFERENCES.match(line.text))
        elif labels[at] == PLAIN and in_references and "reference" in missing:
            labels[at] = "reference"
        elif labels[at] in ("header", "footer") and line.text.isdigit() and "page-number" in missing:
            labels[at] = "page-number"
    return replace(document, labels=labels)
