"""A whole PDF or scan: each page's evidence, then the labels across all pages, then each page's parse."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from typing import Any, TypeVar

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.model_file import ModelFile
from docgram.model.lazy_pages import LazyPages
from docgram.model.page import Box, Document, Page, Rect
from docgram.model.source import Source
from docgram.model.tree import Node
from docgram.pipeline.evidence import LineLabels, with_evidence
from docgram.pipeline.finder import FIRST_RELEASE, shipped_finder
from docgram.pipeline.formulas import fill_lines, spell_out_known_characters, unknown_characters
from docgram.pipeline.headings import headings_of, outline_of
from docgram.pipeline.kept import Kept, Spool
from docgram.pipeline.pages import UNREAD, Pages, report_unread
from docgram.pipeline.repairs import repair
from docgram.pipeline.scrutiny import Scrutiny
from docgram.pipeline.sharing import in_processes
from docgram.pipeline.stated import Stated
from docgram.pipeline.tables import put_tables_back, set_tables_aside
from docgram.read.pdf import reader as pdf
from docgram.read.pdf.file import PdfFile
from docgram.read.pdf.tags import Tag, read_tags
from docgram.shipped import MODELS
from docgram.tasks import ParseOptions, Recogniser, load_recogniser
from docgram.tasks.labels.bookmarks import bookmarked_lines
from docgram.tasks.labels.model import LabelsModel, label_lines
from docgram.tasks.labels.outline import Title
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.layout.model import LayoutModel, Prepared
from docgram.tasks.math.model import Draw, MathModel
from docgram.tasks.table.model import TableModel

MOST_UNPACKED_PAGES = 100
PAGES_AT_ONCE = 4  # the fewest that a process takes; it loads their fonts anew each time


Done = TypeVar("Done", bound=tuple[Any, ...])  # a kept page, and what else a stage has made of it


@dataclass(frozen=True, slots=True)
class Examined:
    """A page with all that can be known of it before the other pages are."""

    page: Page
    odds: Floats  # of a formula, for each place
    prepared: Prepared | None
    tables: list[Node]
    stated: Stated


@dataclass(frozen=True)
class Converter:
    layout: LayoutModel
    labels: LabelsModel
    math: MathModel
    tables: TableModel
    is_of_first_release: bool = False  # the layout model

    @staticmethod
    def around(
        layout: Recogniser,
        tables: TableModel,
        companions: Sequence[ModelFile] = (),
        is_of_first_release: bool = False,
    ) -> Converter:
        """The shipped labels and math models, unless `companions` has others."""
        given = {model.task: model for model in companions}
        labels, math = (
            load_recogniser(given.get(task, MODELS / f"{task}.model")) for task in ("labels", "math")
        )
        assert (
            isinstance(layout, LayoutModel)
            and isinstance(labels, LabelsModel)
            and isinstance(math, MathModel)
        )
        return Converter(layout, labels, math, tables, is_of_first_release)

    @property
    def takes_lines(self) -> bool:
        """A grammar over words has no use for the lines' labels and formulas."""
        return not self.layout.scheme.has_words

    def convert(
        self, source: Source, options: ParseOptions, jobs: int = 1, with_trees: bool = True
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
            examined, summary = self._examine(page, options, tags)
            is_scan = bool(page.origin.glyphs.scan)
            page.origin.glyphs.forget_the_drawing()
            kept, is_read = Kept(examined, packs or is_scan, is_scan), is_scan or bool(page.boxes)
            return kept, summary, Scrutiny.tally(examined.odds), page.attributes.get(UNREAD, ""), is_read

        first, summaries, tallies, causes, are_read = zip(*each_page(examine), strict=True)
        report_unread(source.name, dict(zip(numbers, causes, strict=True)), any(are_read))
        scrutiny = Scrutiny.of(tallies) if options.formulas else None
        waiting = dict(enumerate(first))
        del first
        chances = self.labels.predict(summaries, options.inference)
        summaries = tuple(own.without_features() for own in summaries)
        bookmarked = bookmarked_lines(summaries, bookmarks)

        def parse(opened: Pages, at: int) -> tuple[Kept[Page], list[Title], int]:
            examined = waiting.pop(at).get()
            stated = examined.stated.with_bookmarks(bookmarked.get(numbers[at], {}))
            labels = stated.revise_labels(LineLabels(summaries[at], chances[at][0], self.labels.names))
            self._parse(replace(examined, stated=stated), labels, options, source.name)
            is_scan = bool(examined.page.origin.glyphs.scan)
            self._read_formulas(opened.file, examined, scrutiny, with_trees)
            titles = headings_of(examined.page, summaries[at], stated.levels)
            return Kept(examined.page, packs), titles, 0 if is_scan else unknown_characters(examined.page)

        parsed = list(each_page(parse))
        pages = LazyPages(len(parsed), lambda at: parsed[at][0].get())
        outline = outline_of([title for _, titles, _ in parsed for title in titles])
        pdf.warn_of_unknown(
            source.name, {number: own[2] for number, own in zip(numbers, parsed, strict=True)}
        )
        return Document(source.name, pages if is_long else list(pages), format, outline)

    def _examine(
        self, page: Page, options: ParseOptions, tags: Sequence[Tag]
    ) -> tuple[Examined, PageSummary]:
        tables = set_tables_aside(page, self.tables, options)
        odds = shipped_finder().mark(page)
        if self.is_of_first_release:  # it gets the lines' shares that it learned from
            shipped_finder(FIRST_RELEASE).mark(page)
        prepared = self.layout.prepare(page, options)
        summary = PageSummary.blank(page)
        if prepared:
            summary = PageSummary.measured(page, prepared.lines.geometry, prepared.lines.features)
        stated = Stated.by_tags(page, tags) if tags else Stated()
        if stated.blocks and prepared and stated.agrees_with(prepared):
            stated.put_in_order(page)
        else:
            stated = Stated()
        return Examined(page, odds, prepared, tables, stated), summary

    def _parse(self, examined: Examined, labels: LineLabels, options: ParseOptions, name: str) -> None:
        page, prepared, types = examined.page, examined.prepared, self.layout.scheme.types
        if prepared:
            label_lines(page, labels.summary, labels.chances, labels.names)
            prepared = with_evidence(examined.stated.revise_guess(prepared, types), types, labels)
        self.layout.finish(page, prepared, options, name)
        if prepared:
            repair(page, types, labels)
        put_tables_back(page, examined.tables)

    def _read_formulas(
        self, file: PdfFile | None, examined: Examined, scrutiny: Scrutiny | None, with_trees: bool
    ) -> None:
        page, number, scan = examined.page, examined.page.number, examined.page.origin.glyphs.scan

        @cache
        def drawer() -> Draw:
            from docgram.tasks.math.glyphs.drawing import drawer

            assert file
            return drawer(file.document[number - 1])  # few pages have a glyph that only its ink can name

        def draw(rect: Rect, scale: float) -> Array:
            left, top, right, bottom = (side / page.origin.glyphs.unit for side in rect)
            return drawer()((left, top, right, bottom), scale * page.origin.glyphs.unit)

        def read(formulas: Sequence[Ints]) -> list[Node]:
            can_draw = "turned" not in page.attributes
            parts = [[own] for own in formulas]
            trees: list[Node] = (
                scan.read_formulas(self.math, formulas, f"p{number}")
                if scan
                else self.math.read_formulas(
                    page.origin.glyphs, parts, f"p{number}", draw if can_draw else None
                )
            )
            for tree in trees:
                spell_out_known_characters(tree, self.math.scheme.latex)
            return trees if with_trees else [_flattened(tree) for tree in trees]

        if page.boxes:
            fill_lines(page, examined.odds, scrutiny, read)
        if scan:
            scan.finish(page)
        page.origin = None


def _flattened(formula: Node) -> Node:
    boxes = formula.boxes()
    formula.children = [Box(boxes[0].id, boxes[0].rect, "".join([box.text for box in boxes]), "Text")]
    return formula
