"""Gives a math model its reader of worn images, as `train math --wear` does. All else in it stays as it is.

python recipes/math/ink.py TRUTH MODEL
"""

import gc
import logging
import sys

from docgram.engine.learning.model_file import read_model, write_model
from docgram.tasks.math.training import Training, train_worn
from docgram.tasks.math.truth import read_formula_truth

CREDIT = "The reader of worn images: such formulas with generated wear, in 22 font families"


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    logging.basicConfig(level=logging.INFO)
    gc.set_threshold(200_000)
    truth, file = read_formula_truth([sys.argv[1]]), read_model(sys.argv[2])
    file = train_worn(file, truth, Training())
    file.provenance["credits"] = list(dict.fromkeys([*file.provenance["credits"], CREDIT]))
    write_model(file, sys.argv[2])


if __name__ == "__main__":
    main()
