"""A trained math model, and reading formulas with it from glyphs or from ink."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from docgram.engine.grammar.binary import BinaryGrammar
from docgram.engine.grammar.reader import parse_grammar
from docgram.engine.learning.costs import CostModel
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError, log
from docgram.model.formula.labels import FORMULA, GLYPH, RULE
from docgram.model.page import Box, Document, Page, Rect
from docgram.model.tree import Node, Tree
from docgram.tasks.math.glyphs.boxes import formula_boxes
from docgram.tasks.math.glyphs.reader import GlyphReader
from docgram.tasks.math.glyphs.table import GlyphTable, Recognise
from docgram.tasks.math.parsing.ranking import best_trees, flat_formula
from docgram.tasks.math.parsing.scheme import GEOMETRY, Scheme
from docgram.tasks.math.parsing.search import Search

if TYPE_CHECKING:
    from docgram.arrays import Array, Ints
    from docgram.read.pdf.glyphs import Glyphs
    from docgram.tasks import ParseOptions
    from docgram.tasks.math.ink.model import InkModel

MOST_BOXES = 800  # of one formula; more are only listed
DOUBTFUL = 0.11
BOXES_A_BATCH = 600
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
        self, glyphs: Glyphs, formulas: Sequence[Sequence[Ints]], prefix: str, draw: Draw | None = None
    ) -> list[Node]:
        """A `Formula` node, with its `latex` and a confidence, for each of a page's formulas.

        A formula is one array of glyph indexes, or one for each line that it is broken over; its node has
        a child for each that is not empty. Its rules join the tree as boxes with the ids `{prefix}r{index}`.
        `draw` is asked only about glyphs whose font, code and measurements say nothing;
        `docgram.math.drawing.drawer(page)` makes one from a pypdfium2 page.
        """
        stretches = [indexes for formula in formulas for indexes in formula if len(indexes)]
        boxes = formula_boxes(glyphs, stretches, prefix) if stretches else []
        read = iter(self.read_boxes(boxes, self._recogniser(draw)))
        nodes = []
        for formula in formulas:
            own = [next(read) for indexes in formula if len(indexes)]
            if len(own) != 1:
                weakest = min((node.confidence or 0.0 for node in own), default=0.0)
                own = [Node(FORMULA, [node.children[0] for node in own], confidence=weakest)]
            own[0].attributes["latex"] = self.scheme.latex(own[0])
            nodes.append(own[0])
        return nodes

    def read_boxes(self, formulas: Sequence[Sequence[Box]], recognise: Recognise | None = None) -> list[Node]:
        """The best tree over the glyphs and rules of each formula. Many share one chart."""
        if not formulas:
            return []
        count = sum(map(len, formulas))
        if len(formulas) == 1 or count <= BOXES_A_BATCH:
            candidates = self.glyphs.candidates(formulas, recognise)
            search = Search.of(self.scheme, candidates) if count <= MOST_BOXES else None
            if search and (parse := next(search.parses(self.costs), None)):
                return parse.formulas
            if len(formulas) == 1:
                return [flat_formula(candidates)]
        half = len(formulas) // 2
        return self.read_boxes(formulas[:half], recognise) + self.read_boxes(formulas[half:], recognise)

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
            page.boxes, page.graphics = (
                formula_boxes(glyphs, [np.arange(len(glyphs))], f"p{page.number}")[0],
                [],
            )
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


def _is_typeset(box: Box) -> bool:
    return box.label == RULE or (box.label == GLYPH and box.size > 0 and len(box.baseline) >= 2)
