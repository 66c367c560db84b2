"""Measures what the paper's rectangle features are worth, for naming symbols and for the productions' costs.

python recipes/math/compare.py WORK      after recipes/math.sh has filled that folder
"""

import random
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from docgram.arrays import Floats
from docgram.engine.learning.model_file import read_model
from docgram.evaluation.truth_files import Labelled
from docgram.tasks.math.evaluation import compare, parsed
from docgram.tasks.math.ink.components import Darkness, Ink
from docgram.tasks.math.ink.features import view
from docgram.tasks.math.ink.network import fit
from docgram.tasks.math.ink.scorer_training import HIDDEN, image_of
from docgram.tasks.math.ink.truth import InkTruth, main_size
from docgram.tasks.math.model import MathModel
from docgram.tasks.math.parsing.rectangles import rectangle_features
from docgram.tasks.math.training import Training, train_ink
from docgram.tasks.math.truth import read_formula_truth

TRAINING, TESTING, STEPS = 2500, 500, 1500


def some(folder: Path, count: int) -> list[Labelled]:
    files = sorted(map(str, folder.rglob("*.xml")))
    return read_formula_truth(random.Random(0).sample(files, min(count, len(files))))


def symbols(truth: Sequence[Labelled]) -> tuple[dict[str, Floats], list[str]]:
    """Both kinds of features, and the names, of the symbols that touch no other."""
    rows, names = defaultdict(list), []
    for item in truth:
        root, grey = item.page.trees[0].root, image_of(item)
        if grey is None or (darkness := Darkness.of(grey)) is None:
            continue
        ink = Ink(darkness.suited_to(main_size(root)))
        true, owned, touched = InkTruth.of(root, ink.darkness), defaultdict(list), set[int]()
        for number, piece in enumerate(ink.pieces):
            for owner in (owners := true.shares(piece)):
                owned[owner].append(number)
            touched.update(owners if len(owners) > 1 else ())
        if groups := {owner: tuple(pieces) for owner, pieces in owned.items() if owner not in touched}:
            rows["rectangles"].append(3 * rectangle_features(ink, [*groups.values()], [()] * len(groups)))
            rows["grids and measurements"].append(view(ink, [*groups.values()], true.size).inputs())
            names += [true.symbols[owner].type for owner in groups]
    return {kind: np.vstack(own) for kind, own in rows.items()}, names


def main() -> None:
    training, testing = (
        some(Path(sys.argv[1], "train"), TRAINING),
        some(Path(sys.argv[1], "held-out"), TESTING),
    )
    (seen, names), (unseen, wanted) = symbols(training), symbols(testing)
    known, classes = np.unique(names, return_inverse=True)
    for kind, features in seen.items():
        sizes, nothing = [features.shape[1], *HIDDEN, len(known) + 1], np.full((len(names), 1), np.nan)
        network = fit(features.__getitem__, classes, nothing, sizes, STEPS, 0)
        found = known[network.activations(unseen[kind])[-1][:, :-1].argmax(axis=1)]
        print(f"symbols from {kind}: {np.mean(found != np.array(wanted)):.2%} of {len(wanted)} wrong")
    shipped = read_model("math")
    scorer = MathModel.from_file(shipped).ink.scorer
    for rectangles in False, True:
        model = MathModel.from_file(train_ink(shipped, training, scorer, Training(rectangles=rectangles)))
        exact = compare(testing, [parsed(model, item, True) for item in testing]).scores["exact"]
        print(f"costs with{'' if rectangles else 'out'} rectangles: {exact:.3f} of the formulas exact")


if __name__ == "__main__":
    main()
