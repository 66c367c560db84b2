"""A trained grid model: how it parses a scan, and how it is stored."""

from __future__ import annotations

from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from docgram.arrays import Array, Floats
from docgram.engine.grammar.binary import BinaryGrammar
from docgram.engine.learning.model_file import ModelFile
from docgram.engine.learning.named import bind, format_1_names, indices_of, store, stored_names, with_names
from docgram.errors import DocgramError, log
from docgram.model.page import Document, Page
from docgram.model.tree import Tree
from docgram.tasks import ParseOptions
from docgram.tasks.grid.cells import FEATURES, Appearance, CellModel, cell_features
from docgram.tasks.grid.crf import CountedCrf, Crf
from docgram.tasks.grid.lines import take_in_lines
from docgram.tasks.grid.location import Locations
from docgram.tasks.grid.mixture import Mixtures
from docgram.tasks.grid.results import ZoneMaker
from docgram.tasks.grid.scan import Scan
from docgram.tasks.grid.scfg import Rules, Smoothing, Step, StochasticGrammar, likely_cuts
from docgram.tasks.grid.zones import BACKGROUND

FORMAT_1 = Path(__file__).with_name("format_1.json")
_LEAST_INK = 1e-4  # as a share of the page; under it are only specks


@dataclass(frozen=True)
class Settings:
    """What a user chooses for training."""

    learner: str = "boosted"  # or "mixture"
    location: bool = False
    decoder: str = "grammar"  # or "crf"
    cell_size: int | None = None
    given_grammar: str | None = None  # its text; None induces one


@dataclass(frozen=True)
class GrammarDecoder:
    grammar: StochasticGrammar
    text: str
    most_cuts: tuple[int, int]  # across and down

    def derive(
        self, log_probabilities: Floats, classes: list[str], exact: bool = False
    ) -> tuple[float, list[Step]]:
        rows, columns, _ = log_probabilities.shape
        xs, ys = likely_cuts(log_probabilities, (columns, rows) if exact else self.most_cuts)
        by_terminal = log_probabilities[..., [classes.index(name) for name in self.grammar.rules.terminals]]
        return self.grammar.parse(by_terminal, xs, ys, pruned=not exact)


@dataclass(frozen=True)
class Segmenter:
    settings: Settings
    classes: list[str]  # the background first
    cells: CellModel
    decoder: GrammarDecoder | Crf | CountedCrf

    def parse(self, document: Document, options: ParseOptions) -> None:
        for page in document.pages:
            self.segment(page, options.exact)
            if page.boxes:
                take_in_lines(page, document.format, not options.keep_lines)
            if page.attributes["status"] == "no-derivation":
                cause = "the grammar cannot derive it, so its zones are patches of like cells"
                log.warning("%s: page %d: %s", document.name, page.number, cause)

    def segment(self, page: Page, exact: bool = False) -> None:
        """Give the page its tree, and its `status`: parsed, blank or no-derivation."""
        if page.pixels is None:
            raise DocgramError(
                "a grid model reads page images; give it an image or a PDF, or put the scan beside this file"
            )
        scan = Scan.of(page.pixels(), self.settings.cell_size)
        log_probabilities = self.cells.log_probabilities(cell_features(scan, self.cells.learner))
        zones = ZoneMaker(page, scan, self.classes, log_probabilities)
        if scan.ink.mean() < _LEAST_INK:
            tree, status = Tree(zones.root()), "blank"
        elif not isinstance(self.decoder, GrammarDecoder):
            tree, status = Tree(zones.from_labels(self.decoder.decode(log_probabilities))), "parsed"
        else:
            score, steps = self.decoder.derive(log_probabilities, self.classes, exact)
            if steps:
                tree, status = (
                    Tree(zones.from_derivation(self.decoder.grammar.rules, steps), -score),
                    "parsed",
                )
            else:
                tree, status = Tree(zones.from_labels(log_probabilities.argmax(axis=-1))), "no-derivation"
        page.trees, page.attributes["status"] = [tree], status

    def as_model(self, provenance: dict[str, Any]) -> ModelFile:
        settings: dict[str, Any] = {"classes": self.classes}
        settings["training"] = asdict(self.settings)
        arrays = _appearance_arrays(self.cells)
        arrays |= _arrays("locations", self.cells.locations) if self.cells.locations else {}
        if not isinstance(self.decoder, GrammarDecoder):
            arrays |= _arrays("crf", self.decoder)
        else:
            grammar = self.decoder.grammar
            arrays |= {"rule_counts": grammar.counts, "sizes": grammar.sizes}
            settings |= {"grammar": self.decoder.text, "binary": grammar.rules.grammar.as_json()}
            settings |= {"smoothing": grammar.smoothing._asdict(), "most_cuts": list(self.decoder.most_cuts)}
        return ModelFile("grid", settings, arrays, provenance)

    @staticmethod
    def from_model(model: ModelFile) -> Segmenter:
        if not all(np.isfinite(array).all() for array in model.arrays.values()):
            raise ValueError("an array holds more than finite numbers")
        settings, classes = Settings(**model.settings["training"]), list(map(str, model.settings["classes"]))
        appearance = _restored_appearance(model, settings.learner, len(classes))
        cells = CellModel(appearance, _restored(Locations, "locations", model) if settings.location else None)
        crf = Crf if "crf_own" in model.arrays else CountedCrf
        decoder = _restored(crf, "crf", model) if settings.decoder == "crf" else _restored_grammar(model)
        segmenter = Segmenter(settings, classes, cells, decoder)
        segmenter._try_out()
        return segmenter

    def _try_out(self) -> None:
        """Arrays that do not fit together fail here, on a few blank cells, and not in a batch."""
        size = self.settings.cell_size
        if self.classes[0] != BACKGROUND or not (size is None or (type(size) is int and size > 0)):
            raise ValueError("its settings are out of range")
        scan = Scan.of(np.full((16, 16), 255, np.uint8))
        found = self.cells.log_probabilities(cell_features(scan, self.cells.learner))
        if found.shape[-1] != len(self.classes) or not np.isfinite(found).all():
            raise ValueError("its classifier does not fit its classes")
        if not isinstance(self.decoder, GrammarDecoder):
            self.decoder.decode(found)
        else:
            self.decoder.derive(found, self.classes)


def _arrays(prefix: str, part: Any) -> dict[str, Array]:
    return {f"{prefix}_{field.name}": getattr(part, field.name) for field in fields(part)}


def _restored(kind: Any, prefix: str, model: ModelFile) -> Any:
    return kind(*(model.arrays[f"{prefix}_{field.name}"] for field in fields(kind)))


def _appearance_arrays(cells: CellModel) -> dict[str, Array]:
    if isinstance(cells.appearance, Mixtures):
        return with_names(_arrays("appearance", cells.appearance), "appearance_", FEATURES[cells.learner])
    return store(cells.appearance, "appearance_", FEATURES[cells.learner])


def _restored_appearance(model: ModelFile, learner: str, classes: int) -> Appearance:
    names, old = FEATURES[learner], format_1_names(FORMAT_1)[learner]
    if learner != "mixture":
        return bind(model.arrays, "appearance_", names, classes, old)
    mixtures: Mixtures = _restored(Mixtures, "appearance", model)
    return mixtures.renumbered(indices_of(stored_names(model.arrays, "appearance_", old), names), len(names))


def _restored_grammar(model: ModelFile) -> GrammarDecoder:
    rules = Rules(BinaryGrammar.from_json(model.settings["binary"]))
    counts, sizes = model.arrays["rule_counts"], model.arrays["sizes"]
    smoothing = Smoothing(**{name: float(value) for name, value in model.settings["smoothing"].items()})
    across, down = map(int, model.settings["most_cuts"])
    in_range = all(0 < value <= 100 for value in smoothing) and min(across, down) > 0
    if not (in_range and (counts >= 0).all() and (sizes >= 0).all() and (sizes[:, 1:] <= 1).all()):
        raise ValueError("its grammar's priors are out of range")
    return GrammarDecoder(
        StochasticGrammar(rules, counts, sizes, smoothing), model.settings["grammar"], (across, down)
    )
