"""Each line's true label: from its own type or its region's, or from a PDF's bookmarks."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from docgram.errors import DocgramError, log
from docgram.evaluation.truth_files import truth_paths
from docgram.model.page import Document, Heading, Page
from docgram.progress import track
from docgram.read import read_document
from docgram.tasks.labels.documents import gather, joined
from docgram.tasks.labels.graph import REFERENCES
from docgram.tasks.labels.model import HEADING, PLAIN
from docgram.tasks.labels.numbering import NUMBER
from docgram.tasks.labels.summary import LineSummary, PageSummary

# Real headings that authors seldom bookmark.
UNMARKED = re.compile(
    r"(?i)[\d. ]*(abstract|contents|references|bibliography|acknowledge?ments?"
    r"|appendi(x( \w)?|ces)(?!\.))[.:]?"
)
LEAST_LIKENESS = 0.75


@dataclass(frozen=True, slots=True)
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
        if len((document := read_document(file.path)).pages) == 1:
            single_pages.append(document)
        else:
            documents.append(labelled([document]))
    documents += [labelled(files) for files in gather(single_pages)]
    if not (usable := [document for document in documents if document and document.labels]):
        raise DocgramError("the truth has no labelled lines; give regions with types, or PDFs with bookmarks")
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


def _letters(text: str) -> str:
    found = NUMBER.match(text)
    return re.sub(r"[\W\d_]", "", unicodedata.normalize("NFKD", text[found.end() if found else 0 :]).lower())


def _bookmarked(summaries: Sequence[PageSummary], bookmarks: Sequence[Heading]) -> list[str]:
    lines = [(summary.number, line) for summary in summaries for line in summary.lines]
    labels = [
        HEADING if UNMARKED.fullmatch(line.text) and not line.text.islower() else PLAIN for _, line in lines
    ]
    uses = Counter(line.font for _, line in lines)
    for bookmark in bookmarks:
        wanted, best = _letters(bookmark.text), (LEAST_LIKENESS, 0, 0)
        for first, (page, line) in enumerate(lines):
            if page - bookmark.page not in (0, 1) or labels[first] == HEADING:
                continue
            # The same words also stand in running heads and in the text; a title has a rare font or a number.
            bonus = 0.03 * (bool(NUMBER.match(line.text)) + (page == bookmark.page)) + line.font.size / 200
            bonus -= 0.2 * uses[line.font] / len(lines) + 0.05 * (line.rect[1] < 0.1)
            text = ""
            for last in range(first, min(first + 3, len(lines))):
                more = _letters(lines[last][1].text)
                if not more or abs(lines[last][1].font.size - line.font.size) > 0.3:
                    break
                matcher = SequenceMatcher(None, wanted, text := text + more, autojunk=False)
                if matcher.real_quick_ratio() > LEAST_LIKENESS < matcher.quick_ratio():
                    best = max(best, (matcher.ratio() + bonus, first, last + 1))
        labels[best[1] : best[2]] = [HEADING] * (best[2] - best[1])
    return labels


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
