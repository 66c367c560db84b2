"""A trained layout model, and parsing a page with it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from docgram.engine.grammar.binary import BinaryGrammar
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.learning.calibration import Calibration
from docgram.engine.learning.costs import CostModel
from docgram.engine.learning.model_file import ModelFile
from docgram.engine.lines.geometry import measure_page
from docgram.engine.parsing.chart import TreeMaker
from docgram.errors import DocgramError
from docgram.model.floats import put_back, set_aside
from docgram.model.page import Document, Page
from docgram.model.tree import Node, Tree
from docgram.tasks import ParseOptions
from docgram.tasks.layout.first_pass import FirstPass, Guess
from docgram.tasks.layout.habits import HABITS, Habits, apply_habits
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.search import Search
from docgram.tasks.layout.truth import DEFAULT_TYPE

FEATURES_VERSION = 1  # a model's trees address the features by place


@dataclass(frozen=True, slots=True)
class Prepared:
    """A page before its chart is filled. What other stages know of its lines enters by changing `guess`."""

    lines: Lines
    guess: Guess


@dataclass(frozen=True)
class LayoutModel:
    scheme: Scheme
    search: Search
    first_pass: FirstPass
    costs: CostModel
    calibration: Calibration
    habits: Habits = field(default_factory=dict)

    def parse(self, document: Document, options: ParseOptions) -> None:
        for page in document.pages:
            if page.pixels and not page.boxes:
                advice = "`tesseract scan.png - hocr | docgram parse -`, or choose a model for images with -m"
                raise DocgramError(f"a layout model needs lines, not an image; get them with {advice}")
            self.parse_page(page, options)

    def parse_page(self, page: Page, options: ParseOptions) -> Lines | None:
        """Returns the measured lines of the page's flow, if it has any."""
        prepared = self.prepare(page, options)
        self.finish(page, prepared, options)
        return prepared.lines if prepared else None

    def prepare(self, page: Page, options: ParseOptions) -> Prepared | None:
        """All that comes before the chart; None for a page without lines in its flow."""
        flow, _ = set_aside(page)
        if not flow.boxes:
            return None
        lines = Lines.of(measure_page(flow, options.direction))
        return Prepared(lines, self.first_pass.guess(lines))

    def finish(self, page: Page, prepared: Prepared | None, options: ParseOptions) -> None:
        """Fills the chart, and gives the page its trees."""
        _, aside = set_aside(page)
        if prepared is None:
            page.trees = [Tree(Node(self.scheme.grammar.symbols[self.scheme.grammar.start].name), 0.0)]
        else:
            lines = prepared.lines
            search = Search(
                RegionChoice.parse(options.regions) if options.regions else self.search.regions,
                self.search.erosion if options.erosion is None else options.erosion,
                options.exact,
            )
            page.trees = self.trees(lines, prepared.guess, search, options.k_best)
            if not page.trees:
                raise DocgramError(
                    f"the model's grammar cannot derive page {page.number} from {search.regions} regions"
                )
            if lines.geometry.direction != "left-to-right" or page.direction:
                page.direction = lines.geometry.direction
            sure = [region.confidence or 0 for region in page.trees[0].root.regions()]
            page.attributes["confidence"] = f"{sum(sure) / len(sure):.3f}"
        for tree in page.trees:
            for region in aside:
                put_back(tree.root, replace(region))

    def trees(self, lines: Lines, guess: Guess, search: Search, k: int = 1) -> list[Tree]:
        """The `k` best. A grammar that finds no tree among the pruned regions gets all of them."""
        problem, runs = search.problem(self.scheme, lines, guess)
        chart = self.costs.fill(problem)
        if not math.isfinite(chart.cost):
            return [] if search.exact else self.trees(lines, guess, replace(search, exact=True), k)
        chances = chart.marginals()[2]

        def confidence(region: int, symbol: int) -> float:
            return self.calibration(chances.item(region, symbol))

        trees = list(
            TreeMaker(self.scheme.grammar, problem.forest, runs.boxes(lines), confidence).distinct(
                chart, 2 * k - 1 if self.habits else k
            )
        )
        for tree in trees if self.scheme.types == [""] else ():
            name_plain_regions(tree.root)
        for tree in trees if self.habits else ():
            apply_habits(tree.root, lines, self.habits)
        if self.habits and k > 1:  # trees that differed only in what has now moved
            trees = sorted({_outline(tree.root): tree for tree in reversed(trees)}.values(), key=trees.index)
        return trees[:k]

    def as_file(self, settings: dict[str, Any], provenance: dict[str, Any]) -> ModelFile:
        own = {
            "features": FEATURES_VERSION,
            "rules": self.scheme.grammar.as_json(),
            "regions": str(self.search.regions),
            "erosion": self.search.erosion,
            "habits": dict(self.habits),
            "calibration": list(self.calibration),
        }
        arrays = self.first_pass.as_arrays() | self.costs.as_arrays()
        return ModelFile("layout", settings | own, arrays, provenance)

    @staticmethod
    def from_file(file: ModelFile) -> LayoutModel:
        settings = file.settings
        if settings["features"] != FEATURES_VERSION:
            raise DocgramError("a newer docgram made this model; upgrade docgram", file.name)
        scheme = Scheme(BinaryGrammar.from_json(settings["rules"]))
        calibration = Calibration(*map(float, settings["calibration"]))
        habits = dict(settings.get("habits", {}))
        if not (
            0 <= settings["erosion"] <= 1
            and set(habits.values()) <= HABITS.keys()
            and np.isfinite(calibration).all()
        ):
            raise ValueError("a setting is out of range")
        return LayoutModel(
            scheme,
            Search(RegionChoice.parse(settings["regions"]), settings["erosion"]),
            FirstPass.from_arrays(file.arrays, len(scheme.types)),
            CostModel.from_arrays(scheme.parser, scheme.heads, file.arrays),
            calibration,
            habits,
        )


def _outline(root: Node) -> tuple[object, ...]:
    return tuple((i.label, i.type, len(i.children)) if isinstance(i, Node) else i for i in root.walk())


def name_plain_regions(root: Node) -> None:
    """In a grammar without types, each `Par` is a paragraph."""
    for node in root.nodes():
        if node.label == "Par":
            node.type = DEFAULT_TYPE
