"""Training the formula finder, and what becomes of its marks."""

from pathlib import Path

import numpy as np
import pytest

import docgram
from docgram.model.formula.labels import SYMBOL
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.pipeline.finder import FIRST_RELEASE, Finder, shipped_finder, train_finder
from docgram.pipeline.formulas import spell_out_known_characters
from docgram.pipeline.scrutiny import Scrutiny
from docgram.pipeline.spans import Styles
from docgram.read.pdf.characters import decoded
from docgram_ext.pipeline.inline_formulas import inline_spans
from tests.pdf.builder import paragraph, pdf, text

ROOT = Path(__file__).parents[2]
PAPER = ROOT / "examples/paper.pdf"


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


@pytest.mark.parametrize(
    ("line", "marked", "expected"),
    [
        ("so x = 8.58 holds", "x=8", ["x=8.58"]),
        ("so 12.5 = x holds", "5=x", ["12.5=x"]),
        ("so x = 8. 58 hold", "x=8", ["x=8"]),
        ("so f(g(x)) holds", "f(g(x", ["f(g(x))"]),
        ("the price is high", "pri", []),
    ],
)
def test_a_formula_ends_in_no_number_and_no_word(line, marked, expected):
    page = docgram.read(pdf([text(72, 100, line)])).pages[0]
    characters = decoded(page.origin.codes)
    maths = np.zeros(len(characters), bool)
    maths[characters.index(marked) :][: len(marked)] = True
    spans = inline_spans(page.origin, maths, Styles(page.origin, page.boxes), [])[0]
    assert [characters[a:b] for a, b in spans] == expected


def test_an_unsure_formula_stands_only_in_a_document_with_sure_ones():
    prose, formulas, unsure = np.full(3000, -8.0), np.full(100, 8.0), np.full(3, 2.0)
    for other_page, passes in (prose, False), (formulas, True):
        scrutiny = Scrutiny.of([Scrutiny.tally(np.append(prose, unsure)), Scrutiny.tally(other_page)])
        assert scrutiny.passes_inline("x=1", unsure.max(), True) == passes
        assert not scrutiny.passes_inline("∼1.6%", formulas.max(), True)


@pytest.mark.parametrize(("character", "latex"), [("®", r"\text{®}"), ("", UNREADABLE)])
def test_a_known_character_is_never_a_question_mark(character, latex):
    symbol = Node(SYMBOL, [Box("g", (0, 0, 5, 5), character, size=10)], UNREADABLE)
    spell_out_known_characters(
        formula := Node("Formula", [Node("Row", [symbol])], attributes={"latex": UNREADABLE})
    )
    assert formula.attributes["latex"] == latex


def test_with_formulas_off_they_stay_text():
    markdown = docgram.write(docgram.load().parse(PAPER, formulas=False), "markdown").decode()
    assert "$" not in markdown and "+ 1 = 0 the exponent" in markdown


def test_a_layout_model_of_the_first_release_gets_the_shares_that_it_learned_from():
    def shares(pages):
        return {box.id: box.maths for page in pages for box in page.boxes}

    def marked(finder):
        pages = docgram.read(data).pages
        for page in pages:
            finder.mark(page)
        return shares(pages)

    data = pdf([paragraph(72, 100, 5) + text(72, 200, "Call +49 30 1234 if 70% <= 5 + 3 = 8 or C++")])
    old, new = marked(shipped_finder(FIRST_RELEASE)), marked(shipped_finder())
    assert old != new
    assert shares(docgram.parse(data, ROOT / "tests/stored/version-1/layout.model").pages) == old
    assert shares(docgram.parse(data).pages) == new
