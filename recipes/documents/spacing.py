"""Trains the scorers for line breaks and word spaces.

python recipes/documents/spacing.py SHARED TEX_FOLDER OFFICE_FOLDER

A line goes on over a step only in a formula. The truth for a gap is the space that Chromium, LibreOffice or
Word printed there, which the scorer is not shown. TeX prints none; there the width decides.
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from coloured import CREDITS, pages_of, without_formulas

from docgram.arrays import Bools, Floats
from docgram.engine.learning.boosting import fit_trees
from docgram.engine.learning.model_file import write_model
from docgram.engine.learning.scorer import Scorer
from docgram.read.pdf.characters import kinds_of, readable_codes
from docgram.read.pdf.glyphs import Glyphs
from docgram.read.pdf.lines import trace_lines
from docgram.read.pdf.spacing import SHIPPED, Spacing
from docgram.read.pdf.trail import trail_of
from docgram.read.pdf.word_spaces import Gaps
from docgram.truth.tex_documents import is_maths
from docgram.truth.tex_instrument import DISPLAY
from docgram_ext.read.glyph_runs import GapMeasures

Examples = tuple[Floats, Bools]


def break_examples(glyphs: Glyphs) -> Iterator[Examples]:
    codes = readable_codes(glyphs)
    trail = trail_of(glyphs, codes, kinds_of(codes), np.flatnonzero(np.abs(glyphs.angles) < 5), 0)
    if len(steps := trail.steps):
        features, colours = trail.step_features(), glyphs.colours[trail.members]
        one, two, (down, forward) = colours[steps - 1], colours[steps], features[:, :2].T
        is_wrapped = (two < DISPLAY) & (down > 0.9) & (forward < -12)
        goes_on = np.where(
            forward > -0.5, is_maths(one) | is_maths(two), is_maths(one) & (one == two) & ~is_wrapped
        )
        is_reachable = (np.abs(down) < 8) & (forward < 4)
        yield features[is_reachable], ~goes_on[is_reachable]


def space_examples(gaps: Gaps, is_tex: bool, random: np.random.Generator) -> Iterator[Examples]:
    in_formula = is_maths(gaps.glyphs.colours[gaps.order])
    in_formula[1:] |= in_formula[:-1].copy()
    truth = gaps.printed | (GapMeasures(gaps).by_width() & (in_formula | is_tex))
    # A tab or the edge of a cell is a space that is not printed.
    orders = gaps.glyphs.orders[gaps.order]
    around = np.maximum(np.roll(gaps.gaps, 1), np.roll(gaps.gaps, -1))
    is_known = truth | is_tex | (orders == np.roll(orders, 1)) | (gaps.gaps < np.minimum(around + 0.15, 0.9))
    for hidden in (1,) if is_tex else (1, 0.15) if gaps.printed.mean() > 0.05 else ():
        shown = GapMeasures(replace(gaps, printed=gaps.printed & (random.random(len(truth)) > hidden)))
        places = shown.settled()[1]
        if len(places := places[is_known[places]]):
            yield shown.features(places), truth[places]


def fit(examples: list[Examples], count: int) -> Scorer:
    features, truth = (np.concatenate(column) for column in zip(*examples, strict=True))
    settings = {
        "num_leaves": 32,
        "max_depth": 7,
        "min_data_in_leaf": 10,
        "lambda_l2": 3,
        "feature_fraction": 0.6,
    }
    scorer = fit_trees(features, truth, count, learning_rate=0.25, **settings)
    wrong = (scorer.score(features)[:, 0] > 0) != truth
    print(f"{len(truth)} examples, {truth.sum()} of them positive; {wrong.sum()} are not fitted")
    return scorer


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    shared, tex, office = map(Path, sys.argv[1:])
    pages = [(page, True) for path in sorted(tex.glob("*.pdf")) for page in pages_of(path)]
    pages += [(page, False) for path in sorted(office.glob("*.pdf")) for page in pages_of(path)]
    pages += [(page, False) for path in without_formulas(shared) for page in pages_of(path, False)]
    breaks = fit([examples for page, _ in pages for examples in break_examples(page)], 60)
    random = np.random.default_rng(0)
    lines = ((trace_lines(page, breaks)[0], is_tex) for page, is_tex in pages)
    spaces = fit(
        [examples for gaps, is_tex in lines for examples in space_examples(gaps, is_tex, random)], 50
    )
    write_model(Spacing(breaks, spaces).as_file({"pages": len(pages), "credits": CREDITS}), SHIPPED)


if __name__ == "__main__":
    main()
