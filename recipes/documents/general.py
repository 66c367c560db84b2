"""Trains the general stage of the layout task's first pass, on generated truth from `docgram boxes`.

python recipes/documents/general.py TRUTH...
"""

import sys
from random import Random

from like_ocr import like_ocr
from old_print import old_page

from docgram.engine.learning.model_file import ModelFile, write_model
from docgram.engine.lines.geometry import measure_page
from docgram.evaluation.truth_files import read_truth
from docgram.tasks.layout.augment import varied
from docgram.tasks.layout.first_pass_training import fit_stage
from docgram.tasks.layout.format_1 import GENERAL_TYPES
from docgram.tasks.layout.guess import FeatureNames, Inputs
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.sources import GENERAL, Sources
from docgram.tasks.layout.truth import Brackets, Truth, flow_of, true_regions

OLD_PAGES = 500


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    random, pages = Random(0), []
    labelled = [item for item in read_truth(sys.argv[1:]) if true_regions(flow_of(item.page))]
    names = sorted({item.document for item in labelled})
    for item in labelled:
        plain = like_ocr(item.page, random)
        other = flow_of(item.page) if random.random() < 0.7 else varied(plain, random, keep_text=False)
        pages += [(page, names.index(item.document) % 2) for page in (plain, other)]
    pages += [(varied(old_page(seed), random, keep_text=seed % 7 > 0), seed % 2) for seed in range(OLD_PAGES)]
    inputs, folds = (
        [Inputs.of(Lines.of(measure_page(page))) for page, _ in pages],
        [fold for _, fold in pages],
    )
    truths = [
        Truth.flat(Brackets.of(page.trees[0].root), own.lines, GENERAL_TYPES)
        for (page, _), own in zip(pages, inputs, strict=True)
    ]
    stage, _ = fit_stage(inputs, Sources(FeatureNames.of()), truths, folds, GENERAL_TYPES, 0)
    provenance = {"pages": len(labelled) + OLD_PAGES, "credits": ["generated"]}
    write_model(
        ModelFile("general", {"types": GENERAL_TYPES}, stage.as_arrays("general"), provenance), GENERAL
    )


if __name__ == "__main__":
    main()
