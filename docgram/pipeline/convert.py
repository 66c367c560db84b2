"""A whole PDF or scan: each page's evidence, then the labels across all pages, then each page's parse."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import Any, TypeVar

from docgram.arrays import Ints
from docgram.model.lazy_pages import LazyPages
from docgram.model.page import Document, Page
from docgram.model.source import Source
from docgram.pipeline.evidence import LineLabels
from docgram.pipeline.formulas import unknown_characters
from docgram.pipeline.headings import headings_of, outline_of
from docgram.pipeline.kept import Kept, Spool
from docgram.pipeline.pages import UNREAD, Pages, report_unread
from docgram.pipeline.scrutiny import Scrutiny
from docgram.pipeline.sharing import in_processes
from docgram.pipeline.stages import Examined, Stages
from docgram.read.pdf import reader as pdf
from docgram.read.pdf.tags import read_tags
from docgram.tasks import ParseOptions
from docgram.tasks.labels.bookmarks import bookmarked_lines
from docgram.tasks.labels.outline import Title
from docgram.tasks.labels.summary import PageSummary

MOST_UNPACKED_PAGES = 100
PAGES_AT_ONCE = 4  # the fewest that a process takes; it loads their fonts anew each time


Done = TypeVar("Done", bound=tuple[Any, ...])  # a kept page, and what else a stage has made of it


def convert(
    stages: Stages, source: Source, options: ParseOptions, jobs: int = 1, with_trees: bool = True
) -> Document:
    """Without `with_trees`, a formula keeps its LaTeX and its characters, but not its symbols."""
    with closing(Pages(source)) as opened:
        numbers, format = opened.numbers(), "pdf" if opened.file else "image"
        bookmarks = list(pdf.bookmarks(opened.file.document)) if opened.file and options.tags else []
        fewest = 1 if jobs > 1 and opened.may_need_ocr(numbers, options) else PAGES_AT_ONCE
    is_shared = jobs > 1 and len(numbers) > (1 if fewest == 1 else 2 * fewest)
    is_long = len(numbers) > MOST_UNPACKED_PAGES
    packs = is_shared or is_long
    step = min(max(len(numbers) // (8 * jobs), fewest), 25) if is_shared else MOST_UNPACKED_PAGES
    shares = [range(len(numbers))[start : start + step] for start in range(0, len(numbers), step)]

    def each_page(stage: Callable[[Pages, int], Done]) -> Iterator[Done]:
        def work(share: range) -> Iterator[Done]:
            # PDFium keeps what it has read of a file until that is closed.
            with closing(Pages(source)) as own:
                yield from (stage(own, at) for at in share)

        spool = Spool()
        finished = (
            in_processes(lambda share: [*work(share)], shares, jobs) if is_shared else map(work, shares)
        )
        for done in chain.from_iterable(finished):
            if is_long:
                done[0].move_to(spool)
            yield done

    def examine(opened: Pages, at: int) -> tuple[Kept[Examined], PageSummary, Ints, str, bool]:
        page = opened.read(numbers[at], options)
        is_marked = options.tags and (page.origin.glyphs.content_ids >= 0).any()
        tags = read_tags(opened.file.document, page.number - 1) if opened.file and is_marked else []
        examined, summary = stages.examine(page, options, tags)
        is_scan = bool(page.origin.glyphs.scan)
        page.origin.glyphs.forget_the_drawing()
        kept, is_read = Kept(examined, packs or is_scan, is_scan), is_scan or bool(page.boxes)
        return kept, summary, Scrutiny.tally(examined.odds), page.attributes.get(UNREAD, ""), is_read

    first, summaries, tallies, causes, are_read = zip(*each_page(examine), strict=True)
    report_unread(source.name, dict(zip(numbers, causes, strict=True)), any(are_read))
    scrutiny = Scrutiny.of(tallies) if options.formulas else None
    waiting = dict(enumerate(first))
    del first
    chances = stages.labels.predict(summaries, options.inference)
    bookmarked = bookmarked_lines(summaries, bookmarks)

    def parse(opened: Pages, at: int) -> tuple[Kept[Page], list[Title], int]:
        examined = waiting.pop(at).get()
        stated = examined.stated.with_bookmarks(bookmarked.get(numbers[at], {}))
        labels = stated.revise_labels(LineLabels(summaries[at], chances[at][0], stages.labels.names))
        stages.parse(replace(examined, stated=stated), labels, options, source.name)
        is_scan = bool(examined.page.origin.glyphs.scan)
        stages.read_formulas(opened.file, examined, scrutiny, with_trees)
        titles = headings_of(examined.page, summaries[at], stated.levels)
        return Kept(examined.page, packs), titles, 0 if is_scan else unknown_characters(examined.page)

    parsed = list(each_page(parse))
    pages = LazyPages(len(parsed), lambda at: parsed[at][0].get())
    outline = outline_of([title for _, titles, _ in parsed for title in titles])
    pdf.warn_of_unknown(source.name, {number: own[2] for number, own in zip(numbers, parsed, strict=True)})
    return Document(source.name, pages if is_long else list(pages), format, outline)
