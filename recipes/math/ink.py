"""Trains the image reader of a math model further. What it knows of glyphs stays as it is.

python recipes/math/ink.py TRUTH MODEL
"""

import gc
import logging
import sys

from docgram.engine.learning.model_file import read_model, write_model
from docgram.tasks.math.ink.scorer_training import fit_scorer, gather
from docgram.tasks.math.model import MathModel
from docgram.tasks.math.training import Training, train_ink
from docgram.tasks.math.truth import read_formula_truth

CREDIT = "The reader of images trained further on generated wear, in 22 font families"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    logging.basicConfig(level=logging.INFO)
    gc.set_threshold(200_000)
    truth, file = read_formula_truth([sys.argv[1]]), read_model(sys.argv[2])
    model = MathModel.from_file(file)
    scorer = fit_scorer(*gather(truth, model.glyphs, 0), 0, model.ink.scorer)
    file = train_ink(file, truth, scorer, Training())
    file.provenance["credits"] = list(dict.fromkeys([*file.provenance["credits"], CREDIT]))
    write_model(file, sys.argv[2])


if __name__ == "__main__":
    main()
