"""A whole PDF: each page by itself, in any process, and then the labels across all of them."""

from __future__ import annotations

import pickle
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from typing import overload

import pypdfium2

from docgram.arrays import Array, Ints
from docgram.engine.learning.model_file import ModelFile
from docgram.model.page import Box, Document, Page, Rect
from docgram.model.source import Source
from docgram.model.tree import Node
from docgram.pipeline.finder import shipped_finder
from docgram.pipeline.formulas import fill_lines
from docgram.pipeline.relabel import relabel
from docgram.pipeline.sharing import in_processes
from docgram.read.pdf import reader as pdf
from docgram.shipped import MODELS
from docgram.tasks import ParseOptions, Recogniser, load_recogniser
from docgram.tasks.labels.model import LabelsModel
from docgram.tasks.labels.outline import Title, with_levels
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.layout.model import LayoutModel
from docgram.tasks.math.model import Draw, MathModel

MOST_UNPACKED_PAGES = 100
PAGES_AT_ONCE = 4  # the fewest that a process takes; it loads their fonts anew each time


@dataclass(frozen=True)
class Converter:
    layout: LayoutModel
    labels: LabelsModel
    math: MathModel

    @staticmethod
    def around(layout: Recogniser, companions: Sequence[ModelFile] = ()) -> Converter:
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
        return Converter(layout, labels, math)

    def convert(
        self, source: Source, options: ParseOptions, jobs: int = 1, with_trees: bool = True
    ) -> Document:
        """Without `with_trees`, a formula keeps its LaTeX and its characters, but not its symbols."""
        with closing(pdf.open_pdf(source)) as file:
            numbers = pdf.page_numbers(file, source)
        is_shared = jobs > 1 and len(numbers) > 2 * PAGES_AT_ONCE
        packs = is_shared or len(numbers) > MOST_UNPACKED_PAGES

        def work(some: Sequence[int]) -> list[tuple[Page | bytes, PageSummary, bool]]:
            # PDFium keeps what it has read of a file until that is closed.
            with closing(pdf.open_pdf(source)) as own:
                pages = (self._page(own, number, source.name, options, with_trees) for number in some)
                return [(_pack(page) if packs else page, sheet, bool(page.boxes)) for page, sheet in pages]

        step = min(max(len(numbers) // (8 * jobs), PAGES_AT_ONCE), 25) if is_shared else MOST_UNPACKED_PAGES
        shares = [numbers[start : start + step] for start in range(0, len(numbers), step)]
        done = [
            page
            for share in (in_processes(work, shares, jobs) if is_shared else map(work, shares))
            for page in share
        ]
        pdf.require_text(has_text for _, _, has_text in done)
        sheets = [sheet for _, sheet, _ in done]
        beliefs = self.labels.predict(sheets, options.inference)

        def finish(at: int) -> tuple[Page, list[Title]]:
            stored = done[at][0]
            page: Page = pickle.loads(zlib.decompress(stored)) if isinstance(stored, bytes) else stored
            return page, relabel(page, sheets[at], beliefs[at][0], self.labels.names)

        titles, pages = [], []
        for page, own_titles in map(finish, range(len(done))):
            titles += own_titles
            pages += [] if len(done) > MOST_UNPACKED_PAGES else [page]
        return Document(
            source.name, pages or _Unpacking(len(done), lambda at: finish(at)[0]), "pdf", with_levels(titles)
        )

    def _page(
        self, file: pypdfium2.PdfDocument, number: int, name: str, options: ParseOptions, with_trees: bool
    ) -> tuple[Page, PageSummary]:
        page = pdf.read_page(file, number, name)
        maths = shipped_finder().mark(page)
        lines = self.layout.parse_page(page, options)
        sheet = (
            PageSummary.measured(page, lines.geometry, lines.features) if lines else PageSummary.blank(page)
        )

        @cache
        def drawer() -> Draw:
            from docgram.tasks.math.glyphs.drawing import drawer

            return drawer(file[number - 1])  # few pages have a glyph that only its ink can name

        def draw(rect: Rect, scale: float) -> Array:
            return drawer()(rect, scale)

        def read(formulas: Sequence[Ints]) -> list[Node]:
            can_draw = "turned" not in page.attributes
            parts = [[own] for own in formulas]
            trees = self.math.read_formulas(
                page.origin.glyphs, parts, f"p{number}", draw if can_draw else None
            )
            return trees if with_trees else [_flattened(tree) for tree in trees]

        if page.boxes:
            fill_lines(page, maths, read)
        page.origin = None
        return page, sheet


def _flattened(formula: Node) -> Node:
    boxes = formula.boxes()
    formula.children = [Box(boxes[0].id, boxes[0].rect, "".join([box.text for box in boxes]), "Text")]
    return formula


def _pack(page: Page) -> bytes:
    """Only ever unpacked by the run that packed it."""
    return zlib.compress(pickle.dumps(page, pickle.HIGHEST_PROTOCOL), 1)


class _Unpacking(Sequence[Page]):
    """The pages of a long document: each is unpacked when a writer comes to it, and then let go."""

    def __init__(self, count: int, unpack: Callable[[int], Page]):
        self.places, self.unpack = range(count), unpack

    def __len__(self) -> int:
        return len(self.places)

    def __iter__(self) -> Iterator[Page]:
        return map(self.unpack, self.places)

    @overload
    def __getitem__(self, at: int) -> Page: ...
    @overload
    def __getitem__(self, at: slice) -> list[Page]: ...
    def __getitem__(self, at: int | slice) -> Page | list[Page]:
        return (
            list(map(self.unpack, self.places[at])) if isinstance(at, slice) else self.unpack(self.places[at])
        )
