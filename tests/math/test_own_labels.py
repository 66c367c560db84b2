"""Math grammars that say themselves how they are written, such as the paper's Table 1."""

import random

import pytest

from docgram.engine.grammar.reader import parse_grammar, read_grammar
from docgram.errors import DocgramError
from docgram.model.tree import Node
from docgram.tasks.math.parsing.scheme import Scheme
from docgram.truth.formulas.typeset import Style, typeset

RIGHTWARD = r"""
%terminals Sign Bar Radical Mark
Line -> _Part+ [left-of]
_Part -> Sign | Quotient | Power | Both | Surd | Hat
Quotient -> Line Bar Line [above, latex="\frac{#1}{#3}"]
Power -> Sign Line [left-of, latex="#1^{#2}"]
Both -> Sign Pair [left-of]
Pair -> Line Line [above, latex="_{#2}^{#1}"]
Surd -> Radical Line [latex="\sqrt{#2}"]
Hat -> Mark Line [above, latex="#1{#2}"]
"""


def outline(node):
    return node.type or f"{node.label}({' '.join(outline(c) for c in node.children if isinstance(c, Node))})"


@pytest.fixture(scope="module")
def truth(tex):
    sources = [r"\frac a{\alpha b}", "x_i^2", r"\sqrt{\hat y}", r"\sum_{i} x"]
    return [page.trees[0].root for _, page in sorted(typeset(sources, Style()))]


def test_table_1_has_its_own_trees_for_the_truth_and_writes_them(truth):
    notation = Scheme.of(read_grammar("math-paper")).notation
    fraction, scripts, *others = map(notation.true_tree, truth)
    assert others == [None, None]
    assert outline(scripts) == (
        "Formula(Expr(Row(Item(SubItem(SupItem(RawItem(x) Row(Item(RawItem(2)))) Row(Item(RawItem(i))))))))"
    )
    assert r"FracItem1(BAR(\frac) Row(Row(Item(RawItem(\alpha))) Item(RawItem(b))))" in outline(fraction)
    assert sorted(box.id for box in fraction.boxes()) == sorted(box.id for box in truth[0].boxes())
    assert [notation.latex(fraction), notation.latex(scripts)] == [r"\frac{a}{\alpha b}", "x^{2}_{i}"]


def test_lists_hidden_symbols_and_the_other_order_of_scripts(truth):
    grammar = parse_grammar(RIGHTWARD)
    assert parse_grammar(grammar.as_text()) == grammar
    notation = Scheme.of(grammar).notation
    trees = [notation.true_tree(root) for root in truth[:3]]
    assert [*map(notation.latex, trees)] == [r"\frac{a}{\alpha b}", "x_{i}^{2}", r"\sqrt{\hat{y}}"]
    assert outline(trees[2]) == r"Formula(Line(Surd(\sqrt Line(Hat(\hat Line(Sign(y)))))))"


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ('A -> X X [latex="#1^{#3}"]', "each of #1 to #2 once"),
        ('A -> X X [latex="#1"]', "leaves out X"),
        ('A -> X+ [latex="#1"]', "cannot repeat"),
        ("A -> X X [latex=3]", "no direction"),
    ],
)
def test_a_note_that_cannot_work_is_refused(rule, cause):
    with pytest.raises(DocgramError, match=cause):
        Scheme.of(parse_grammar("%terminals X\n" + rule))


def formulas(count, seed):
    rng = random.Random(seed)

    def row(most):
        return "+".join(rng.choices("abxn12", k=rng.randint(1, most)))

    def item():
        shape = rng.choice(["x", "a_{%s}", "x^{%s}", "b^{%s}_{%s}", r"\frac{%s}{%s}"])
        return shape % tuple(row(2) for _ in range(shape.count("%")))

    return "".join(item() + "=" + item() + item() + "\n" for _ in range(count))


def test_table_1_trains_parses_and_is_scored(docgram, tex, tmp_path):
    for name, text in ("train", formulas(40, 0)), ("new", formulas(10, 1) + "\\sqrt x\n"):
        (tmp_path / f"{name}.txt").write_text(text)
        docgram("boxes", tmp_path / f"{name}.txt", "--mode", "display", "-o", tmp_path)
    for image in tmp_path.glob("train/*.png"):
        image.unlink()
    model = tmp_path / "paper.model"
    docgram("train", "math", tmp_path / "train", "-g", "math-paper", "--rounds", 6, "-o", model)
    done = docgram(
        "eval",
        tmp_path / "new",
        "-m",
        model,
        "--fail-under",
        "exact=0.9",
        "--fail-under",
        "production_f1=0.94",
    )
    assert "cannot derive 1 of the 11" in done.stderr and "SubItem -> SupItem Row" in done.stdout
    first = tmp_path / "new/00001.xml"
    assert docgram("parse", first, "-m", model, "-f", "latex").stdout.strip() == formulas(1, 1).strip()
    assert "use -f latex" in docgram("parse", first, "-m", model, "-f", "mathml", status=1).stderr
