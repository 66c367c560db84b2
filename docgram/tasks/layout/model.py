"""A trained layout model, and parsing a page with it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import field, replace
from functools import cache
from typing import Any

import numpy as np

from docgram.engine.grammar.binary import BinaryGrammar
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.learning.calibration import Calibration
from docgram.engine.learning.costs import CostModel
from docgram.engine.learning.model_file import ModelFile, read_model
from docgram.engine.lines.geometry import measure_page
from docgram.engine.parsing.chart import TreeMaker, best_steps
from docgram.errors import DocgramError, log
from docgram.model.floats import in_flow, put_back, regions_aside
from docgram.model.page import Box, Document, Page
from docgram.model.tree import Node, Tree
from docgram.records import record
from docgram.shipped import MODELS
from docgram.tasks import ParseOptions
from docgram.tasks.layout.first_pass import FirstPass
from docgram.tasks.layout.format_1 import GENERAL_TYPES
from docgram.tasks.layout.guess import Guess
from docgram.tasks.layout.lines import ENGINE, Lines
from docgram.tasks.layout.partial import broken_production
from docgram.tasks.layout.placement import PLACEMENTS, Placements, apply_placements
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.search import Search
from docgram.tasks.layout.truth import DEFAULT_TYPE
from docgram.tasks.layout.words import EXTRAS, in_words, measure_words

SETTINGS_VERSION = 2  # under the key "features"; 1 had no groups, and no names for its features
MOST_EXACT_LINES = 200


@record(frozen=True, slots=True)
class Prepared:
    """A page before its chart is filled. What other stages know of its lines enters by changing `guess`."""

    lines: Lines
    guess: Guess


@record(frozen=True, slots=True)
class Parses:
    trees: list[Tree]
    misfits: Sequence[str] = ()  # what of the best tree lies outside the grammar's productions


@record(frozen=True)
class LayoutModel:
    scheme: Scheme
    search: Search
    first_pass: FirstPass
    costs: CostModel
    calibration: Calibration
    placements: Placements = field(default_factory=dict)
    grammar_text: str = ""

    def parse(self, document: Document, options: ParseOptions) -> None:
        from docgram.tasks.layout.ocr.mending import take_ocr

        for page in document.pages:
            if page.pixels and not page.boxes:
                raise DocgramError(
                    "a layout model needs lines, not an image; `parse` the file itself, for OCR"
                )
            if self.scheme.has_words:  # the file's own lines are no longer the terminals
                page.boxes, page.origin, document.origin = in_words(page).boxes, None, None
            else:
                take_ocr(page, document.format, not options.keep_lines)
            self.parse_page(page, options, document.name)

    def parse_page(self, page: Page, options: ParseOptions, name: str = "") -> Lines | None:
        """Returns the measured lines of the page's flow, if it has any."""
        prepared = self.prepare(page, options)
        self.finish(page, prepared, options, name)
        return prepared.lines if prepared else None

    def prepare(self, page: Page, options: ParseOptions, fingerprint: int = 0) -> Prepared | None:
        """All that comes before the chart; None for a page without lines in its flow."""
        flow = in_flow(page)
        if not flow.boxes:
            return None
        lines = replace(measure_terminals(self.scheme, flow, options.direction), fingerprint=fingerprint)
        return Prepared(lines, self.first_pass.guess(lines))

    def finish(self, page: Page, prepared: Prepared | None, options: ParseOptions, name: str = "") -> None:
        """Fills the chart, and gives the page its trees. `name` is the file's, for warnings."""
        aside = regions_aside(page)
        if prepared is None:
            page.trees = [Tree(Node(self.scheme.grammar.symbols[self.scheme.grammar.start].name), 0.0)]
        else:
            lines = prepared.lines
            search = Search(
                RegionChoice.parse(options.regions) if options.regions else self.search.regions,
                self.search.erosion if options.erosion is None else options.erosion,
                options.exact,
            )
            parses = self.parses(lines, prepared.guess, search, options.k_best)
            page.trees = parses.trees
            for misfit in parses.misfits:
                log.warning("%spage %d %s", name and f"{name}: ", page.number, misfit)
            if lines.geometry.direction != "left-to-right" or page.direction:
                page.direction = lines.geometry.direction
            sure = [region.confidence or 0 for region in page.trees[0].root.regions()]
            page.set_confidence(sum(sure) / len(sure))
        for tree in page.trees:
            for region in aside:
                put_back(tree.root, replace(region))

    def parses(self, lines: Lines, guess: Guess, search: Search, k: int = 1) -> Parses:
        """The `k` best. A grammar that finds no tree among the pruned regions gets all, or gives way."""
        scheme = self.scheme
        problem, runs = search.problem(scheme, lines, guess)
        parser = scheme.parser
        chart = self.costs.fill(problem)
        if not math.isfinite(chart.cost):
            if not search.exact and len(guess.types) <= MOST_EXACT_LINES:
                return self.parses(lines, guess, replace(search, exact=True), k)
            parser = scheme.partial.parser
            chart = replace(self.costs, parser=parser).fill(problem)
        chances = chart.marginals()[2]

        def confidence(region: int, symbol: int) -> float:
            return self.calibration(chances.item(region, symbol))

        boxes = runs.boxes(lines)
        maker = TreeMaker(parser.grammar, problem.forest, boxes, confidence)
        trees = list(maker.distinct(chart, 2 * k - 1 if self.placements else k))
        for tree in trees if "" in scheme.types else ():
            name_plain_regions(tree.root)
        for tree in trees if self.placements else ():
            apply_placements(tree.root, lines, self.placements)
        if self.placements and k > 1:  # trees that differed only in what has now moved
            trees = sorted({_outline(tree.root): tree for tree in reversed(trees)}.values(), key=trees.index)
        if parser is scheme.strict or (steps := best_steps(chart)) is None:
            return Parses(trees[:k])
        strays: dict[str, list[str]] = {}
        for symbol, region in scheme.partial.misfits(steps):
            first = boxes[int(problem.forest.membership(slice(region, region + 1)).argmax())][0]
            production = broken_production(self.grammar_text.splitlines(), symbol)
            strays.setdefault(production, []).append(f"{symbol} at {first.id}")
        misfits = [f"does not fit `{rule}`; left outside it: {some_of(own)}" for rule, own in strays.items()]
        return Parses(trees[:k], misfits)

    def as_file(self, settings: dict[str, Any], provenance: dict[str, Any]) -> ModelFile:
        general = self.first_pass.general
        own = {
            "features": SETTINGS_VERSION,
            "grammar": self.grammar_text,
            "rules": self.scheme.grammar.as_json(),
            "groups": self.scheme.given,
            "general_types": list(general.kinds) if general else [],
            "regions": str(self.search.regions),
            "erosion": self.search.erosion,
            "placements": dict(self.placements),
            "calibration": list(self.calibration),
        }
        arrays = self.first_pass.as_arrays() | self.costs.as_arrays()
        return ModelFile("layout", settings | own, arrays, provenance)

    @staticmethod
    def from_file(file: ModelFile) -> LayoutModel:
        settings = file.settings
        if settings["features"] not in (1, SETTINGS_VERSION):
            raise DocgramError("a newer docgram made this model; upgrade docgram", file.name)
        is_flat = settings["features"] == 1
        scheme = Scheme(BinaryGrammar.from_json(settings["rules"]), settings.get("groups", ()), is_flat)
        calibration = Calibration(*map(float, settings["calibration"]))
        placements = dict(settings.get("habits" if is_flat else "placements", {}))
        if not (
            0 <= settings["erosion"] <= 1
            and set(placements.values()) <= PLACEMENTS.keys()
            and np.isfinite(calibration).all()
        ):
            raise ValueError("a setting is out of range")
        general_types = settings.get("general_types", GENERAL_TYPES)
        return LayoutModel(
            scheme,
            Search(RegionChoice.parse(settings["regions"]), settings["erosion"]),
            FirstPass.from_arrays(
                file.arrays, general_types, scheme.types, extras_of(scheme), len(scheme.marked)
            ),
            CostModel.from_arrays(scheme.parser, scheme.heads, file.arrays),
            calibration,
            placements,
            str(settings["grammar"]),
        )


def extras_of(scheme: Scheme) -> Sequence[str]:
    return EXTRAS if scheme.has_words else ENGINE


def measure_terminals(scheme: Scheme, page: Page, direction: str | None = None) -> Lines:
    if scheme.has_words:
        return measure_words(page, _in_reading_order, direction)
    return Lines.of(measure_page(page, direction))


@cache
def _shipped() -> LayoutModel:
    return LayoutModel.from_file(read_model(MODELS / "layout.model"))


def _in_reading_order(page: Page) -> list[Box]:
    _shipped().parse_page(page, ParseOptions())
    return page.trees[0].root.boxes()


def some_of(names: Sequence[str], most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _outline(root: Node) -> tuple[object, ...]:
    return tuple((i.label, i.type, len(i.children)) if isinstance(i, Node) else i for i in root.walk())


def name_plain_regions(root: Node) -> None:
    """In a grammar without types, each `Par` is a paragraph."""
    for node in root.nodes():
        if node.label == "Par" and not node.type:
            node.type = DEFAULT_TYPE
