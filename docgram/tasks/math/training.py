"""Training a math model: the grammar, the glyph table, the symbol scorer for ink, and the costs."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from docgram.engine.grammar.induction import induce
from docgram.engine.grammar.model import Grammar
from docgram.engine.learning.learners import DEFAULT_LEARNER, Learner
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError, log
from docgram.evaluation.truth_files import Labelled
from docgram.model.formula.labels import GLYPH, INK, ITEMS, LISTS, RULE
from docgram.model.tree import Node
from docgram.read.scans import find_scan
from docgram.tasks.math.glyphs.reader import GlyphReader
from docgram.tasks.math.glyphs.training import learn_table
from docgram.tasks.math.ink.model import InkModel
from docgram.tasks.math.ink.scorer_training import fit_scorer, gather, with_examples
from docgram.tasks.math.ink.symbol_scorer import SymbolScorer
from docgram.tasks.math.ink.training import ink_examples
from docgram.tasks.math.model import MathModel
from docgram.tasks.math.parsing.cost_training import MATH_LEARNERS, learn_costs
from docgram.tasks.math.parsing.scheme import APPEARANCE, GEOMETRY, Scheme

MOST_TYPESET, MOST_PICTURED = 12_000, 7000  # the most formulas that the costs learn from


@dataclass(frozen=True, slots=True)
class Training:
    """What a user chooses. The model keeps it, so that cross-validation can train alike."""

    learner: str = DEFAULT_LEARNER
    rounds: int | None = None
    rectangles: bool = False  # the costs for images also see the paper's rectangle features
    seed: int = 0
    wear: bool = False  # a second reader of images learns from generated scans

    def as_learner(self) -> Learner:
        return replace(MATH_LEARNERS[self.learner], rounds=self.rounds or MATH_LEARNERS[self.learner].rounds)

    def some_of(self, truth: Sequence[Labelled], most: int) -> list[Labelled]:
        return random.Random(self.seed).sample(list(truth), min(len(truth), most))


def induce_grammar(truth: Sequence[Labelled]) -> Grammar:
    return induce(_roots(truth), INK, LISTS, dict.fromkeys(ITEMS, "_Item"))


def train_math(truth: Sequence[Labelled], grammar: Grammar, training: Training) -> ModelFile:
    """It reads images too, if the truth has them."""
    file = train_glyphs(truth, grammar, training)
    if not (pictured := _pictured(truth)):
        log.warning("no images lie beside the truth, so the model will read only PDF glyphs")
        return file
    scorer = fit_scorer(*gather(pictured, MathModel.from_file(file).glyphs, training.seed), training.seed)
    file = train_ink(file, pictured, scorer, training)
    return train_worn(file, pictured, training) if training.wear else file


def train_glyphs(truth: Sequence[Labelled], grammar: Grammar, training: Training) -> ModelFile:
    if not (typeset := _typeset(truth)):
        raise DocgramError(
            "the truth has no glyphs; make some with `docgram boxes`, or add to a model with --base"
        )
    scheme, table = Scheme.of(grammar), learn_table(_roots(typeset))
    log.info("%d glyphs of %d fonts", len(table.glyphs), len(table.families))
    reader = GlyphReader(table)
    examples = [
        (reader.candidates([root.boxes()]), root) for root in _roots(training.some_of(typeset, MOST_TYPESET))
    ]
    costs, coverage = learn_costs(scheme, examples, training.as_learner(), training.seed)
    stored, arrays = table.as_stored()
    settings: dict[str, Any] = {
        "grammar": grammar.as_text(),
        "own_labels": bool(scheme.notation),
        "rules": scheme.stated.as_json(),
        "training": [training.learner, training.rounds, training.rectangles],
        "table": stored,
    }
    facts = {"formulas": len(truth), "learner": training.learner, "seed": training.seed}
    return ModelFile(
        "math",
        settings,
        arrays | costs.as_arrays(),
        facts | {"coverage": f"{coverage:.1%} of the true trees"},
    )


def train_ink(
    file: ModelFile, truth: Sequence[Labelled], scorer: SymbolScorer, training: Training
) -> ModelFile:
    """`file`, with the costs for what `scorer` makes of the images."""
    return _with_ink(file, _reader(MathModel.from_file(file).scheme, truth, scorer, training, False))


def train_worn(file: ModelFile, truth: Sequence[Labelled], training: Training) -> ModelFile:
    """`file`, with a second reader: its first, trained further on the images with generated wear."""
    model = MathModel.from_file(file)
    scorer = fit_scorer(*gather(truth, model.glyphs, training.seed, True), training.seed, model.ink.scorer)
    return _with_ink(file, replace(model.ink, worn=_reader(model.scheme, truth, scorer, training, True)))


def _reader(
    scheme: Scheme, truth: Sequence[Labelled], scorer: SymbolScorer, training: Training, wear: bool
) -> InkModel:
    some = training.some_of(truth, MOST_PICTURED)
    examples = ink_examples(some, scorer, training.seed, training.rectangles, wear)
    site = APPEARANCE if training.rectangles else GEOMETRY
    return InkModel(
        scheme, scorer, learn_costs(scheme, examples, training.as_learner(), training.seed, site)[0]
    )


def extend_math(base: ModelFile, truth: Sequence[Labelled], seed: int) -> ModelFile:
    """`base` with the glyphs and the ink of new symbols and fonts. Its grammar and costs stay."""
    if base.task != "math":
        raise DocgramError(f"--base needs a math model, and this one is for {base.task}", base.name)
    with base.checked():
        model = MathModel.from_file(base)
    file, reader = base, model.glyphs
    if typeset := _typeset(truth):
        reader = GlyphReader(learn_table(_roots(typeset), reader.table))
        stored, arrays = reader.table.as_stored()
        file = replace(file, settings=file.settings | {"table": stored}, arrays=file.arrays | arrays)
    if (pictured := _pictured(truth)) and "ink" in base.settings:
        ink, worn = model.ink, model.ink.worn
        worn = worn and replace(worn, scorer=with_examples(worn.scorer, pictured, reader, seed))
        file = _with_ink(
            file, replace(ink, scorer=with_examples(ink.scorer, pictured, reader, seed), worn=worn)
        )
    if file is base:
        raise DocgramError("the truth has neither glyphs nor images beside it, so there is nothing to add")
    added = int(base.provenance.get("formulas added", 0)) + len(truth)
    return replace(file, provenance=base.provenance | {"formulas added": added})


def _with_ink(file: ModelFile, ink: InkModel) -> ModelFile:
    stored, arrays = ink.as_stored()
    return replace(file, settings=file.settings | {"ink": stored}, arrays=file.arrays | arrays)


def _roots(truth: Sequence[Labelled]) -> list[Node]:
    return [item.page.trees[0].root for item in truth]


def _typeset(truth: Sequence[Labelled]) -> list[Labelled]:
    return [item for item in truth if all(box.label in (GLYPH, RULE) for box in item.page.boxes)]


def _pictured(truth: Sequence[Labelled]) -> list[Labelled]:
    return [item for item in truth if find_scan(Path(item.path), item.page.image)]
