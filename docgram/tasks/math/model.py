"""A trained math model, and reading formulas with it from glyphs or from ink."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from docgram.engine.grammar.binary import BinaryGrammar
from docgram.engine.learning.costs import CostModel
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError, log
from docgram.model.formula.labels import FORMULA, GLYPH, RULE
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.page import Box, Document, Page, Rect
from docgram.model.tree import Node, Tree
from docgram.tasks.math.glyphs.boxes import FormulaBoxes
from docgram.tasks.math.glyphs.reader import GlyphReader, Symbols
from docgram.tasks.math.glyphs.table import GlyphTable, Recognise
from docgram.tasks.math.parsing.ranking import best_trees, flat_formula
from docgram.tasks.math.parsing.scheme import GEOMETRY, Scheme
from docgram.tasks.math.parsing.search import Search
from docgram_ext.formula.items import Item
from docgram_ext.formula.latex import latex_of
from docgram_ext.tasks.formula_trees import bare_node_of, node_of

if TYPE_CHECKING:
    from docgram.arrays import Array, Ints
    from docgram.read.pdf.glyphs import Glyphs
    from docgram.tasks import ParseOptions
    from docgram.tasks.math.ink.model import InkModel

MOST_BOXES = 800  # of one formula; more are only listed
DOUBTFUL = 0.11
BOXES_A_BATCH = 128  # in a larger one, the sets of boxes grow wide
Draw = Callable[
    [Rect, float], "Array"
]  # a part of the page at so many pixels a point: grey, uint8, 0 is black


@dataclass(frozen=True, repr=False)
class MathModel:
    file: ModelFile
    scheme: Scheme
    glyphs: GlyphReader
    costs: CostModel

    @staticmethod
    def from_file(file: ModelFile) -> MathModel:
        if file.settings.get("own_labels"):
            from docgram.engine.grammar.reader import parse_grammar

            scheme = Scheme.of(parse_grammar(file.settings["grammar"], file.name))
        else:
            scheme = Scheme(BinaryGrammar.from_json(file.settings["rules"]))
        table = GlyphTable.from_stored(file.settings["table"], file.arrays)
        costs = CostModel.from_arrays(scheme.parser, scheme.heads(GEOMETRY), file.arrays)
        return MathModel(file, scheme, GlyphReader(table), costs)

    @cached_property
    def ink(self) -> InkModel:
        """Unpacked on first use: glyphs seldom need it."""
        from docgram.tasks.math.ink.model import InkModel

        if "ink" not in self.file.settings:
            raise DocgramError("this model was trained without images, so it reads only PDF glyphs")
        with self.file.checked():
            return InkModel.from_stored(self.file.settings["ink"], self.file.arrays, self.scheme)

    def read_formulas(
        self,
        glyphs: Glyphs,
        formulas: Sequence[Sequence[Ints]],
        prefix: str,
        draw: Draw | None = None,
        with_trees: bool = True,
    ) -> list[Node]:
        """A `Formula` node, with its `latex` and a confidence, for each of a page's formulas.

        A formula is one array of glyph indexes, or one for each line that it is broken over; its node has
        a child for each that is not empty. Its rules join the tree as boxes with the ids `{prefix}r{index}`.
        `draw` is asked only about glyphs whose font, code and measurements say nothing; see `glyphs.drawing`.
        Without `with_trees`, a formula of one stretch may have only one box, for all its text,
        and no confidence.
        """
        stretches = [indexes for formula in formulas for indexes in formula if len(indexes)]
        is_bare = not with_trees and not self.scheme.notation and all(len(own) == 1 for own in formulas)
        found: list[Node] = []
        if stretches:
            boxes = FormulaBoxes.on_page(glyphs, stretches, prefix)
            symbols = self.glyphs.symbols(boxes, self._recogniser(draw))
            starts = symbols.candidates.formulas.searchsorted(np.arange(len(stretches) + 1)).tolist()
            for batch in _batches(starts):
                found += self._read_batch(symbols, batch, prefix if is_bare else None)
        read, nodes = iter(found), []
        for formula in formulas:
            own = [next(read) for indexes in formula if len(indexes)]
            if len(own) != 1:
                weakest = min((node.confidence or 0.0 for node in own), default=0.0)
                own = [Node(FORMULA, [node.children[0] for node in own], confidence=weakest)]
            if "latex" not in own[0].attributes:
                own[0].attributes["latex"] = self.scheme.latex(own[0])
            nodes.append(own[0])
        return nodes

    def _read_batch(self, symbols: Symbols, starts: list[int], bare_prefix: str | None) -> list[Node]:
        """The formulas between `starts` share one chart, unless one of them has no parse."""
        own = symbols.part(starts[0], starts[-1])
        search = Search.of(self.scheme, own.candidates) if len(own.texts) <= MOST_BOXES else None
        if search and (best := next(search.derivations(self.costs, bare_prefix is None), None)):
            names = (f"{bare_prefix}f{start}" for start in starts)
            return [
                (bare_prefix is not None and _bare(item, name, own))
                or node_of(item, own.candidates.boxes_of, [])
                for item, name in zip(best[1], names, strict=False)
            ]
        if len(starts) == 2:
            return [flat_formula(own.candidates)]
        half = (len(starts) - 1) // 2
        return [
            node
            for part in (starts[: half + 1], starts[half:])
            for node in self._read_batch(symbols, part, bare_prefix)
        ]

    def _recogniser(self, draw: Draw | None) -> Recognise | None:
        if draw is None or "ink" not in self.file.settings:
            return None
        answers: dict[tuple[Any, ...], tuple[str, float]] = {}

        def recognise(box: Box) -> tuple[str, float]:
            key = box.font, box.text, box.attributes.get("code"), round(box.rect[2] - box.rect[0], 1)
            if key not in answers:
                answers[key] = self.ink.name_glyph(box, draw)
            return answers[key]

        return recognise

    def parse(self, document: Document, options: ParseOptions) -> None:
        for page in document.pages:
            self.parse_page(page, options.k_best)
            if not page.boxes:
                log.warning("%s: page %d is blank, so its result is empty", document.name, page.number)
            elif (confidence := page.trees[0].root.confidence or 0) < DOUBTFUL:
                cause = "%s: page %d may be no formula, or is hard to read: the confidence is %.2f"
                log.warning(cause, document.name, page.number, confidence)

    def parse_page(self, page: Page, k: int = 1) -> None:
        """The whole page is one formula: its glyphs and rules if it has any, or else its ink."""
        if glyphs := getattr(page.origin, "glyphs", None):
            whole = FormulaBoxes.on_page(glyphs, [np.arange(len(glyphs))], f"p{page.number}")
            page.boxes, page.graphics = whole.boxes(), []
        if page.boxes and all(_is_typeset(box) for box in page.boxes):
            if len(page.boxes) > MOST_BOXES:
                raise DocgramError(
                    f"page {page.number} has {len(page.boxes)} glyphs, too many for one formula; "
                    "for whole pages leave out `-m math`"
                )
            page.trees = best_trees(self.scheme, self.costs, self.glyphs.candidates([page.boxes]), k)
        elif page.pixels:
            page.trees = self.ink.trees(page.pixels(), k)
            page.boxes = page.trees[0].root.boxes() if page.trees else []
        elif page.boxes:
            raise DocgramError("a math model reads an image, a PDF, or glyph boxes from `docgram boxes`")
        page.trees = page.trees or [Tree(Node(FORMULA, attributes={"latex": ""}), 0.0)]
        if (confidence := page.trees[0].root.confidence) is not None:
            page.set_confidence(confidence)


def _batches(starts: list[int]) -> Iterator[list[int]]:
    """Runs of formulas, by the symbols that they start at and the last one's end."""
    batch = starts[:2]
    for end in starts[2:]:
        if end - batch[0] > BOXES_A_BATCH:
            yield batch
            batch = batch[-1:]
        batch.append(end)
    yield batch


def _bare(item: Item, name: str, symbols: Symbols) -> Node | None:
    """None for a formula with a symbol that has no name, since its boxes may yet say what that is."""
    node = bare_node_of(item, name, symbols.texts, symbols.sizes)
    node.attributes["latex"] = latex = latex_of(item)
    return None if UNREADABLE in latex else node


def _is_typeset(box: Box) -> bool:
    return box.label == RULE or (box.label == GLYPH and box.size > 0 and len(box.baseline) >= 2)
