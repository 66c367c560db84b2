"""Training the formula finder."""

import numpy as np

import docgram
from docgram.pipeline.finder import Finder, train_finder
from tests.pdf.builder import pdf, text


def page_and_truth(seed):
    """A house style that no shipped model knows: formulas are set in Courier."""
    random, content = np.random.default_rng(seed), ""
    for row in range(40):
        for column in range(8):
            letters = "".join(random.choice(list("abcxyz"), random.integers(1, 4)))
            content += text(72 + 22 * column, 100 + 14 * row, letters, "C" if random.random() < 0.3 else "R")
    page = docgram.read(pdf([content])).pages[0]
    glyphs = page.origin.glyphs
    is_courier = np.array(["Courier" in font.name for font in glyphs.fonts])
    return page, is_courier[glyphs.font_indexes[page.origin.order]]


def test_the_finder_learns_what_a_formula_looks_like():
    documents = [[(page.origin, truth)] for page, truth in map(page_and_truth, range(4))]
    finder = Finder.from_file(train_finder(documents).as_file({}))
    page, truth = page_and_truth(9)
    assert 0.2 < truth.mean() < 0.4
    assert ((finder.mark(page) > 0) == truth).mean() > 0.95
