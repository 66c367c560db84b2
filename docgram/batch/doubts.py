"""The least sure pages of a batch, for review."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from docgram.errors import DocgramError, Messages, collect_messages, log, unforeseen
from docgram.files import read_bytes
from docgram.model.page import Document, Page
from docgram.model.source import Source
from docgram.pipeline.dispatch import Pipeline
from docgram.processes import Lost, in_pool
from docgram.progress import track
from docgram.read.scans import attach_scans, scan_address
from docgram.records import record
from docgram.tasks import ParseOptions
from docgram.write.json_pages import Json, JsonWriter
from docgram.write.review.html import ReviewedPage


@dataclass(frozen=True, order=True, slots=True)
class Doubt:
    confidence: float
    path: str
    number: int
    fields: Json = field(compare=False)
    blank: Document = field(compare=False)  # with just enough of the page to find its scan

    def reviewed(self) -> ReviewedPage:
        attach_scans(self.blank, Path(self.path).parent)
        try:
            scan = scan_address(self.blank.pages[0])
        except DocgramError as error:
            log.warning("%s: its scan is left out: %s", self.path, error)
            scan = ""
        return ReviewedPage(self.path, self.fields, scan)


@record(slots=True)
class Search:
    pipeline: Pipeline
    options: ParseOptions
    count: int
    password: str | None = None
    failures: int = 0

    def least_sure(self, paths: Sequence[str], jobs: int, timeout: float) -> list[Doubt]:
        """A file that fails is reported, and the others go on."""
        return heapq.nsmallest(self.count, self._of_all(paths, jobs, timeout))

    def _of_all(self, paths: Sequence[str], jobs: int, timeout: float) -> Iterator[Doubt]:
        outcomes = in_pool(self._of_file, paths, jobs, timeout)
        for _, (path, outcome) in zip(track(paths, "parsing"), outcomes, strict=True):
            found, messages = (f"{path}: {outcome.cause}", []) if isinstance(outcome, Lost) else outcome
            for level, message in messages:
                log.log(level, "%s", message)
            if isinstance(found, str):
                log.error("%s", found)
                self.failures += 1
            else:
                yield from found

    def _of_file(self, path: str) -> tuple[list[Doubt] | str, Messages]:
        messages: Messages = []
        collect_messages(messages)
        try:
            source = Source(path, read_bytes(path), None, self.password)
            document = self.pipeline.parse(source, self.options, with_trees=False)
            pages = (page for page in document.pages if page.confidence is not None and page.boxes)
            chosen = heapq.nsmallest(self.count, pages, key=lambda page: page.confidence or 0)
            return [_doubt(document, page) for page in chosen], messages
        except DocgramError as error:
            return str(error.inside(path)), messages
        except Exception as error:
            return str(unforeseen(error).inside(path)), messages


def _doubt(document: Document, page: Page) -> Doubt:
    blank = replace(page, boxes=[], graphics=[], trees=[], origin=None, pixels=None)
    fields = JsonWriter().page(page)
    return Doubt(
        page.confidence or 0,
        document.name,
        page.number,
        fields,
        Document(document.name, [blank], document.format),
    )
