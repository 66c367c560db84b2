"""A whole PDF or scan: each page's evidence, then the labels across all pages, then each page's parse."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeVar

from docgram.arrays import Ints
from docgram.memory import return_free_memory
from docgram.model.lazy_pages import LazyPages
from docgram.model.page import Document, Heading, Page
from docgram.model.source import Source
from docgram.pipeline.assemble import DocumentText
from docgram.pipeline.assemble.furniture import PageSuspects, suspects_on
from docgram.pipeline.assemble.page_text import PageText
from docgram.pipeline.evidence import LineLabels
from docgram.pipeline.formulas import unknown_characters
from docgram.pipeline.headings import headings_of, outline_of
from docgram.pipeline.kept import Kept, Store
from docgram.pipeline.pages import UNREAD, Pages, report_unread
from docgram.pipeline.scrutiny import Scrutiny
from docgram.pipeline.stages import Examined, Stages
from docgram.read.pdf import reader as pdf
from docgram.tasks import ParseOptions
from docgram.tasks.labels.bookmarks import Bookmarks, PageCandidates
from docgram.tasks.labels.outline import Title
from docgram.tasks.labels.summary import PageSummary

PAGES_AT_ONCE, MOST_AT_ONCE = 4, 12  # that a process takes
PAGES_PER_OPENING = 100  # of the file, whose fonts are then loaded anew
# In bytes. The file takes some of the room; so does each page, wherever it waits, for its labels and blocks.
ROOM, ROOM_PER_PAGE = 96 << 20, 96 << 10
GLYPH_SIZE, LINE_SIZE, TEXT_LINE_SIZE = 80, 2500, 1200

Result = TypeVar("Result")


def convert(
    stages: Stages, source: Source, options: ParseOptions, jobs: int = 1, with_trees: bool = True
) -> Document:
    """Without `with_trees`, a formula keeps only its LaTeX and its characters."""
    with closing(Conversion(stages, source, options, jobs)) as conversion:
        store = conversion.new_store()
        kept = [store.add(page) for page in conversion.parsed_pages(_whole_page, with_trees)]
    pages = LazyPages(len(kept), lambda at: kept[at].get())
    return Document(
        source.name, pages if store.room < 0 else list(pages), conversion.format, conversion.outline
    )


def convert_to_text(stages: Stages, source: Source, options: ParseOptions, jobs: int = 1) -> DocumentText:
    """Quicker and smaller than `convert`: of each page it keeps only what running text needs."""
    with closing(Conversion(stages, source, options, jobs)) as conversion:
        store, kept, suspects = conversion.new_store(), [], []
        for text, own in conversion.parsed_pages(_only_text, False):
            kept.append(store.add(text))
            suspects.append(own)
    kept.reverse()
    return DocumentText((kept.pop().get() for _ in suspects), suspects, conversion.outline)


def _whole_page(page: Page) -> Kept[Page]:
    return Kept(page, LINE_SIZE * sum(1 + len(box.content) for box in page.boxes))


def _only_text(page: Page) -> tuple[Kept[PageText], PageSuspects]:
    text = PageText.of(page)
    return Kept(text, TEXT_LINE_SIZE * len(page.boxes)), suspects_on(text)


class _Seen(NamedTuple):
    """A page after the first pass."""

    examined: Kept[Examined]
    summary: Kept[PageSummary]
    candidates: PageCandidates
    tally: Ints
    why_unread: str
    is_read: bool


class Conversion:
    """Takes the pages of one open file through the stages, in this process or in `jobs` others."""

    def __init__(self, stages: Stages, source: Source, options: ParseOptions, jobs: int):
        self.stages, self.source, self.options, self.jobs = stages, source, options, jobs
        self.opened, self.pages_since_opening = Pages(source), 0
        self.format = "pdf" if self.opened.file else "image"
        self.numbers = self.opened.numbers()
        self.outline: list[Heading] = []  # once all pages are parsed

    def close(self) -> None:
        self.opened.close()
        self._return_memory()

    def _return_memory(self) -> None:
        if ROOM_PER_PAGE * len(self.numbers) > ROOM / 2:  # else it is wanted again too soon
            return_free_memory()

    def new_store(self) -> Store:
        return Store(max(ROOM - len(self.source.data) - ROOM_PER_PAGE * len(self.numbers), 0))

    def parsed_pages(self, reduce: Callable[[Page], Result], with_trees: bool) -> Iterator[Result]:
        """What `reduce` makes of each, in the process that has parsed it."""
        stages, options, numbers, file = self.stages, self.options, self.numbers, self.opened.file
        bookmarks = Bookmarks(list(pdf.bookmarks(file.document)) if file and options.tags else [])
        shares = self._shares()
        seen = self._examine_all(bookmarks, shares)
        scrutiny = Scrutiny.of([page.tally for page in seen]) if options.formulas else None
        bookmarked = bookmarks.choose(page.candidates for page in seen)
        waiting = {at: (page.examined, page.summary) for at, page in enumerate(seen)}
        del seen
        self._reopen()  # reading has flattened annotations, which must not be drawn into formulas
        summaries = LazyPages(len(numbers), lambda at: waiting[at][1].get())
        chances = stages.labels.predict(summaries, options.inference)
        self._return_memory()

        def parse(at: int) -> tuple[Result, list[Title], int]:
            examined, summary = waiting[at][0].get(), waiting.pop(at)[1].get()
            page, is_scan = examined.page, bool(examined.page.origin.glyphs.scan)
            stated = examined.stated.with_bookmarks(bookmarked.get(numbers[at], {}))
            labels = stated.revise_labels(LineLabels(summary, chances[at][0], stages.labels.names))
            stages.parse(replace(examined, stated=stated), labels, options, self.source.name)
            stages.read_formulas(self.opened.file, examined, scrutiny, with_trees)
            titles = headings_of(page, summary, stated.levels)
            return reduce(page), titles, 0 if is_scan else unknown_characters(page)

        titles, unknown = [], {}
        for number, (result, own, count) in zip(numbers, self._each_page(parse, shares), strict=True):
            titles += own
            unknown[number] = count
            yield result
        self.outline = outline_of(titles)
        pdf.warn_of_unknown(self.source.name, unknown)

    def _examine_all(self, bookmarks: Bookmarks, shares: list[range]) -> list[_Seen]:
        store, seen = self.new_store(), []
        for page in self._each_page(partial(self._examine, bookmarks), shares):
            store.add(page.summary)
            store.add(page.examined)
            seen.append(page)
        causes = {number: page.why_unread for number, page in zip(self.numbers, seen, strict=True)}
        report_unread(self.source.name, causes, any(page.is_read for page in seen))
        return seen

    def _examine(self, bookmarks: Bookmarks, at: int) -> _Seen:
        page, file = self.opened.read(self.numbers[at], self.options), self.opened.file
        tags, glyphs = [], page.origin.glyphs
        if file and self.options.tags and (glyphs.content_ids >= 0).any():
            tags = file.tags(page.number - 1)
        examined, summary = self.stages.examine(page, self.options, tags)
        glyphs.forget_the_drawing()
        kept = Kept(examined, GLYPH_SIZE * len(glyphs) + LINE_SIZE * len(page.boxes))
        if glyphs.scan:
            kept.compress()
        return _Seen(
            kept,
            Kept(summary, summary.features.nbytes + summary.codes.nbytes),
            bookmarks.candidates(summary),
            Scrutiny.tally(examined.odds),
            page.attributes.get(UNREAD, ""),
            bool(glyphs.scan or page.boxes),
        )

    def _shares(self) -> list[range]:
        """The pages that a process takes at once. Toward the end they are few, so that none waits long."""
        pages = range(len(self.numbers))
        fewest = (
            1 if self.jobs > 1 and self.opened.may_need_ocr(self.numbers, self.options) else PAGES_AT_ONCE
        )
        if self.jobs == 1 or len(pages) <= (1 if fewest == 1 else 2 * fewest):
            return [pages]
        shares = []
        while pages:
            size = min(max(len(pages) // (4 * self.jobs), fewest), MOST_AT_ONCE)
            shares.append(pages[:size])
            pages = pages[size:]
        return shares

    def _each_page(self, stage: Callable[[int], Result], shares: list[range]) -> Iterator[Result]:
        def work(at: int) -> Result:
            if self.pages_since_opening >= PAGES_PER_OPENING:
                self._reopen()
            self.pages_since_opening += 1
            return stage(at)

        if len(shares) == 1:
            return map(work, shares[0])
        from docgram.pipeline.sharing import in_processes

        return chain.from_iterable(in_processes(lambda share: [*map(work, share)], shares, self.jobs))

    def _reopen(self) -> None:
        if self.opened.file:
            self.opened.file, self.pages_since_opening = self.opened.file.reopened(self.source), 0
