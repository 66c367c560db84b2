import dataclasses
import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from docgram.model.formula.latex import to_latex
from docgram.model.formula.symbols import SYMBOLS, UNREADABLE
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.read.pdf.fonts import Font
from docgram.read.pdf.glyph_table import UNMAPPED
from docgram.read.pdf.glyphs import read_glyphs
from docgram.tasks.math.glyphs.drawing import drawer
from docgram.write.presentation_mathml import to_mathml

# Each is spelled as docgram writes it.
FORMULAS = [
    r"x",
    r"x_i^2 + y' = -3.5",
    r"\sin x \neq \log_2 n",
    r"\frac{a + b}{C}",
    r"\binom{n}{k}",
    r"m_{\mathrm{eff}}",
    r"\sqrt[3]{x^2 + 1}",
    r"\sum_{i=1}^n a_i \leq \int_0^\infty f(t)dt",
    r"\lim_{x\to 0} \frac{1}{x}",
    r"\hat{a} + \overline{xy} + \vec{v}",
    r"\underbrace{a + b + c}_n",
    r"\left(\frac{1}{2}\right)^n",
    r"\mathbf{A} \in \mathbb{R}^{n\times n}, \mathcal{L}, \mathfrak{g}",
    r"a_1, \ldots, a_n \mapsto \iint g",
    r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}",
    r"\begin{bmatrix} 1 \\ \vdots \\ 2 \\ 3 \end{bmatrix}",
    r"f = \begin{cases} 1 & x > 0 \\ 0 & \mathrm{otherwise} \end{cases}",
    r"\begin{aligned} a & = b + c \\ d + e & = f - 1 \end{aligned}",
]


def read(model, glyphs, **options):
    return model.read_formulas(glyphs, [[np.arange(len(glyphs))]], "p1", **options)[0]


@pytest.fixture(scope="module")
def pages(printed):
    return printed([rf"$\displaystyle {formula}$" for formula in FORMULAS])


@pytest.mark.parametrize("family", ["computer-modern", "txfonts", "mathpazo"])
def test_reads_each_construct(model, printed, family):
    # txfonts prints a wide brace as four loose corners, without the rules between them.
    formulas = [formula for formula in FORMULAS if family != "txfonts" or "brace" not in formula]
    pages = printed([rf"$\displaystyle {formula}$" for formula in formulas], family)
    results = [read(model, read_glyphs(page)) for page in pages]
    assert [node.attributes["latex"] for node in results] == formulas
    assert min(node.confidence for node in results) > 0.5


def test_inline_forms_and_overprinted_symbols(model, printed):
    formulas = [r"\binom{n}{k}", r"\frac{1}{2}x", r"\sum_{k=0}^n k", r"D\!\!\!\!/\psi"]
    results = [read(model, read_glyphs(page)) for page in printed([f"${f}$" for f in formulas])]
    assert [node.attributes["latex"] for node in results] == [*formulas[:3], r"D/\psi"]


def test_formulas_of_a_page_get_their_own_rules_and_may_break_over_lines(model, printed):
    glyphs = read_glyphs(printed([r"\vbox{\hbox{$\frac{a}{b}$ so $\overline{z}+$}\hbox{$\sqrt{y}$}}"])[0])
    codes = [chr(code) for code in glyphs.codes]

    def of(characters):
        return np.array([codes.index(character) for character in characters])

    fraction, broken, empty = model.read_formulas(glyphs, [[of("ab")], [of("z+"), of("√y")], [of("")]], "p")
    assert fraction.attributes["latex"] == r"\frac{a}{b}"
    assert broken.attributes["latex"] == r"\overline{z} + \sqrt{y}" and len(broken.children) == 2
    assert (empty.attributes["latex"], empty.confidence) == ("", 0)
    ids = [box.id for node in (fraction, broken) for box in node.boxes()]
    assert sorted(ids) == sorted([*(f"pg{at}" for at in of("abz+√y")), "pr0", "pr1", "pr2"])


def test_unknown_fonts_are_read_by_unicode_or_by_their_measurements(model, pages):
    glyphs = read_glyphs(pages[7])
    renamed = [dataclasses.replace(font, name=f"Other{chr(97 + at)}") for at, font in enumerate(glyphs.fonts)]
    for fonts in renamed, [Font("")] * len(renamed):
        assert read(model, dataclasses.replace(glyphs, fonts=fonts)).attributes["latex"] == FORMULAS[7]


def test_unicode_math_alphabets(model, printed):
    glyphs = read_glyphs(printed(["$a+b=c$"])[0])
    glyphs.fonts = [Font("CambriaMath")] * len(glyphs.fonts)
    glyphs.codes[:] = [*map(ord, "𝑎+𝐛=ℂ")]
    assert read(model, glyphs).attributes["latex"] == r"a + \mathbf{b} = \mathbb{C}"


def test_a_glyph_that_says_nothing_is_marked_or_else_drawn(model, printed):
    page = printed([r"$\alpha+2$"])[0]
    glyphs = read_glyphs(page)
    glyphs.fonts = [Font("F1")] * len(glyphs.fonts)
    glyphs.codes[0], glyphs.flags[0] = 0x1234, UNMAPPED
    marked = read(model, glyphs)
    assert (marked.attributes["latex"], marked.confidence) == (UNREADABLE + " + 2", 0)
    assert read(model, glyphs, draw=drawer(page)).attributes["latex"] == r"\alpha + 2"


def test_prose_gets_a_low_confidence(model, printed):
    glyphs = read_glyphs(
        printed([r"\parbox{9cm}{" + "Such lines of plain words are no formula. " * 30 + "}"])[0]
    )
    node = read(model, glyphs)
    assert len(node.boxes()) == len(glyphs) > 1000 and node.confidence == 0
    assert model.read_formulas(glyphs, [[np.arange(40)]], "")[0].confidence < 0.11


def test_any_arrangement_keeps_every_glyph_and_compiles(model, pages, printed):
    written = []

    @settings(max_examples=150)
    @given(st.sampled_from(pages), st.integers(0, 999), st.sampled_from([0, 1, 4, 20]))
    def check(page, seed, disorder):
        glyphs, rng = read_glyphs(page), np.random.default_rng(seed)
        steps = rng.normal(0, disorder, (len(glyphs), 2)).astype(np.float32)
        glyphs.boxes += np.tile(steps, 2)
        glyphs.origins += steps
        kept = np.flatnonzero(rng.random(len(glyphs)) < 0.85)
        node = model.read_formulas(glyphs, [[kept]], "")[0]
        assert sorted(b.id for b in node.boxes() if b.label == "Glyph") == sorted(f"g{at}" for at in kept)
        assert all(0 <= inner.confidence <= 1 for inner in node.nodes())
        assert etree.fromstring(to_mathml(node)).get("alttext") == node.attributes["latex"]
        written.append(node.attributes["latex"])

    check()
    assert len(printed([f"${latex}{{}}$" for latex in written])) == len(written)


@pytest.mark.parametrize("value", [0, np.nan, np.inf, -1e30])
def test_numbers_from_a_damaged_pdf(model, pages, value):
    for field in "boxes", "sizes", "origins":
        glyphs = read_glyphs(pages[7])
        getattr(glyphs, field)[::2] = value
        assert len(read(model, glyphs).boxes()) == len(glyphs)


def test_the_model_knows_over_400_symbols_from_glyphs_and_from_ink(model):
    from_glyphs = {name for _, names in model.glyphs.table.meanings for name in names}
    assert len(from_glyphs & SYMBOLS.keys() & set(model.ink.scorer.names)) > 400


def test_mathml(model, pages):
    def body(at):
        return to_mathml(read(model, read_glyphs(pages[at]))).split(">", 1)[1].removesuffix("</math>")

    assert body(1) == (
        "<mrow><msubsup><mi>x</mi><mi>i</mi><mn>2</mn></msubsup><mo>+</mo><msup><mi>y</mi><mo>′</mo></msup>"
        "<mo>=</mo><mo>−</mo><mn>3.5</mn></mrow>"
    )
    assert body(3) == "<mfrac><mrow><mi>a</mi><mo>+</mo><mi>b</mi></mrow><mi>C</mi></mfrac>"
    assert body(8).startswith('<mrow><munder><mi mathvariant="normal">lim</mi>')
    assert body(14).count("<mtd>") == 4


def test_every_symbol_compiles_in_every_place(printed, shared, tmp_path):
    def symbol(name):
        return Node("Symbol", [Box("b", (0, 0, 5, 5), size=10)], name)

    def row(*items):
        return Node("Row", list(items))

    rows = [
        row(Node("Sup", [symbol(name), row(symbol(name))]), symbol(name), symbol("x")) for name in SYMBOLS
    ]
    written = [to_latex(Node("Formula", [one])) for one in rows]
    assert len(printed([f"${latex}$" for latex in written])) == len(SYMBOLS)
    (tmp_path / "all.txt").write_text("\n".join(written))
    judge = [
        sys.executable,
        shared / "judge/formulas.py",
        "lists",
        tmp_path / "all.txt",
        tmp_path / "all.txt",
    ]
    assert json.loads(subprocess.run(judge, capture_output=True, check=True).stdout)["truth_left_out"] == 0
