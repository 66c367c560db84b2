"""Training the symbol scorer on the images that lie beside the truth, or adding examples to one."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from docgram.arrays import Array, Floats
from docgram.errors import DocgramError, log
from docgram.evaluation.truth_files import Labelled
from docgram.model.formula.labels import GLYPH, role_of
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.tree import Node
from docgram.progress import track
from docgram.read.scans import find_scan, scan_of
from docgram.tasks.math.glyphs.boxes import FormulaBoxes
from docgram.tasks.math.glyphs.reader import GlyphReader
from docgram.tasks.math.ink.features import NAMES, OWN, Views
from docgram.tasks.math.ink.network import BATCH, MultilayerPerceptron, fit
from docgram.tasks.math.ink.samples import Label, Samples, samples_of
from docgram.tasks.math.ink.symbol_scorer import FRAGMENT, MEASUREMENTS, NO_SYMBOLS, NOISE, SymbolScorer
from docgram.tasks.math.truth import symbols_of

HIDDEN = [448, 320]
EPOCHS, FURTHER_EPOCHS = 6, 4
LEAST_STEPS = 400
PLENTY = 2500  # observations of a symbol; beyond that, a falling share is kept
ENOUGH_FORMULAS = 40_000  # a smaller set is seen several times, worn differently
MOST_COPIES = 4
MOST_EXAMPLES_A_SYMBOL = 24


def image_of(item: Labelled) -> Array | None:
    if item.page.pixels is None and (path := find_scan(Path(item.path), item.page.image)):
        pixels = scan_of(item.page, path).pixels
        return pixels() if pixels else None
    return item.page.pixels() if item.page.pixels else None


def printed_names(root: Node, reader: GlyphReader) -> list[str]:
    """What each symbol looks like: a family without some alphabet prints plain letters for it."""
    symbols = symbols_of(root)
    names = [symbol.type for symbol in symbols]
    single = {at: s.boxes()[0] for at, s in enumerate(symbols) if [c.label for c in s.children] == [GLYPH]}
    for at, reading in zip(
        single, reader.read(FormulaBoxes.of([[*single.values()]])).each() if single else (), strict=True
    ):
        if role_of(reading.part) == symbols[at].label and reading.part in reading.names:
            names[at] = reading.part
    return names


def _collect(
    truth: Sequence[Labelled], names: Sequence[list[str]], copies: int, seed: int,
    wanted: Callable[[Label], bool], vary: bool = True, wear: bool = False,
) -> Samples:  # fmt: skip
    rng, found = np.random.default_rng(seed), []
    for item, own in track(zip(truth, names, strict=True), "images", len(truth)):
        grey = image_of(item)
        for _ in range(copies):
            if grey is not None and (
                some := samples_of(grey, item.page.trees[0].root, own, rng, wanted, vary, wear)
            ):
                found.append(some)
    if not found:
        raise DocgramError("the images beside the truth are blank")
    return Samples(
        Views(*(np.vstack(arrays) for arrays in zip(*(some.views for some in found), strict=True))),
        [label for some in found for label in some.labels],
        np.vstack([some.targets for some in found]),
        np.vstack([some.sides for some in found]),
    )


def gather(
    truth: Sequence[Labelled], reader: GlyphReader, seed: int, wear: bool = False
) -> tuple[Samples, dict[Label, float]]:
    """Samples, and the share of each symbol's observations that was kept."""
    names = [printed_names(item.page.trees[0].root, reader) for item in truth]
    counts = Counter(name for own in names for name in own)
    kept: dict[Label, float] = {name: min(1.0, (PLENTY / count) ** 0.6) for name, count in counts.items()}
    kept |= {FRAGMENT: 0.2 if wear else 0.3, NOISE: 0.4}
    rng = np.random.default_rng(seed + 1)
    copies = min(max(round(ENOUGH_FORMULAS / len(truth)), 1), MOST_COPIES)
    return _collect(
        truth, names, copies, seed, lambda label: rng.random() < kept.get(label, 1), wear=wear
    ), kept


def fit_scorer(
    samples: Samples, kept: dict[Label, float], seed: int, start: SymbolScorer | None = None
) -> SymbolScorer:
    """With `start`, training goes on from its network."""
    seen = (label for label in samples.labels if isinstance(label, str))
    names = sorted({UNREADABLE, *seen, *(start.names if start else ())})
    order: list[Label] = [*range(NO_SYMBOLS), *names]
    numbers = {label: at for at, label in enumerate(order)}
    classes = np.array([numbers[label] for label in samples.labels])
    log.info("%d samples of %d symbols", len(classes), len(names))
    steps = max((FURTHER_EPOCHS if start else EPOCHS) * len(classes) // BATCH, LEAST_STEPS)
    sizes = [len(NAMES), *HIDDEN, len(order) + MEASUREMENTS]
    thinning = np.log([kept.get(label, 1) for label in order])
    begun = _widened(start, names, thinning) if start else None
    network = fit(samples.views.inputs, classes, samples.targets, sizes, steps, seed, begun)
    network.layers[-1][-1, :-MEASUREMENTS] -= thinning
    return SymbolScorer(names, network, np.zeros((0, OWN), np.uint8), np.zeros((0, 4), np.float32))


def _widened(scorer: SymbolScorer, names: list[str], thinning: Floats) -> MultilayerPerceptron:
    """A copy of its network with an output for each of `names`, and with the samples' priors."""
    *hidden, last = (layer.copy() for layer in scorer.network.layers)
    wider = np.zeros((len(last), NO_SYMBOLS + len(names) + MEASUREMENTS), np.float32)
    known = (NO_SYMBOLS + names.index(name) for name in scorer.names[: scorer.learned])
    wider[:, [*range(NO_SYMBOLS), *known, *range(-MEASUREMENTS, 0)]] = last
    wider[-1, :-MEASUREMENTS] += thinning
    return MultilayerPerceptron([*hidden, wider])


def with_examples(
    base: SymbolScorer, truth: Sequence[Labelled], reader: GlyphReader, seed: int
) -> SymbolScorer:
    """`base`, and as examples those symbols of the truth that its network does not read surely."""
    names = [printed_names(item.page.trees[0].root, reader) for item in truth]
    samples = _collect(
        truth, names, 1, seed, lambda label: isinstance(label, str) or label == FRAGMENT, False
    )
    known = list(dict.fromkeys([*base.names, *(label for label in samples.labels if isinstance(label, str))]))
    numbers = {label: at for at, label in enumerate([*range(NO_SYMBOLS), *known])}
    logits = base.network.activations(samples.views.inputs())[-1][:, :-MEASUREMENTS]
    seen: Counter[Label] = Counter()
    rows, facts = [], []
    for row, (label, (width, height)) in enumerate(zip(samples.labels, samples.sides.tolist(), strict=True)):
        number, longer = numbers[label], max(width, height)
        is_sure = number < logits.shape[1] and (logits[row] > logits[row, number] - 3).sum() == 1
        if not is_sure and seen[label] < MOST_EXAMPLES_A_SYMBOL * (10 if label == FRAGMENT else 1):
            seen[label] += 1
            axis, size = np.nan_to_num(samples.targets[row, :2])
            rows.append(row)
            facts.append((number, np.log(width / height), axis / longer, size - np.log(longer)))
    log.info("%d examples of %d symbols are new to the model", len(rows), len(seen.keys() - {FRAGMENT}))
    examples = np.vstack([base.examples, samples.views.pictures[rows, :OWN]])
    return replace(
        base, names=known, examples=examples, facts=np.vstack([base.facts, *facts], dtype=np.float32)
    )
