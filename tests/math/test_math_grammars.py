import numpy as np

from docgram.engine.grammar.binary import binarise
from docgram.engine.grammar.induction import induce
from docgram.engine.grammar.model import Symbol
from docgram.engine.grammar.reader import parse_grammar, read_grammar
from docgram.engine.grammar.region_choice import RegionChoice
from docgram.engine.parsing.chart import Parser, TreeMaker
from docgram.engine.parsing.regions import admissible
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.truth.formulas.typeset import Style, typeset


def outline(node):
    return (
        node.type
        or f"{node.label}({' '.join(outline(c) if isinstance(c, Node) else c.id for c in node.children)})"
    )


def leaf(left, top):
    return Node("Leaf", [Box("b", (left, top, left + 8, top + 8))])


def test_induction_counts_productions_and_finds_their_directions():
    pile = Node("Pile", [Node("Row", [leaf(20, 0)]), Node("Row", [leaf(20, 10)])])
    roots = [
        Node("Row", [leaf(0, 5), leaf(10, 5), pile]),
        Node("Row", [leaf(0, 0), leaf(10, 0), leaf(20, 0)]),
    ]
    grammar = induce(roots, "Ink", {"Row"}, {"Leaf": "_Item", "Pile": "_Item"})
    assert list(map(str, grammar.productions)) == [
        "Row -> _Item+ [left-of]",
        "_Item -> Leaf [p=0.875]",
        "_Item -> Pile [p=0.125]",
        "Leaf -> Ink",
        "Pile -> Row Row [above]",
    ]
    assert parse_grammar(grammar.as_text()) == grammar
    assert "Row -> Leaf Leaf Pile [left-of, p=0.25]" in induce(roots, "Ink").as_text()


def test_the_shipped_grammar_is_that_of_the_shipped_model(model):
    assert read_grammar("math") == parse_grammar(model.file.settings["grammar"])


def test_table_1_derives_the_papers_figure_1():
    rects = {
        "a": (0, 0, 8, 8),
        "+": (10, 0, 18, 8),
        "b": (20, 0, 28, 8),
        "_": (0, 10, 28, 11),
        "C": (9, 13, 19, 23),
    }
    grammar = binarise(read_grammar("math-paper"))
    terminals = np.array(
        [grammar.symbols.index(Symbol("BAR" if name == "_" else "RawItem")) for name in rects]
    )
    forest, parser = admissible(np.array([*rects.values()], float), RegionChoice()), Parser(grammar, {}, {})
    maker = TreeMaker(grammar, forest, [[Box(name, rect)] for name, rect in rects.items()])
    trees = [
        outline(tree.root)
        for tree in maker.distinct(parser.fill(forest, terminals, parser.zeros(forest)), 200)
    ]
    assert (
        "Expr(Row(Item(FracItem(Row(Row(Row(Item(a)) Item(+)) Item(b)) FracItem1(_ Row(Item(C)))))))" in trees
    )


def test_tex_gives_the_true_trees(tex):
    wanted = {
        r"\frac{a+b}{C}": r"Fraction(Row(a + b) \frac Row(C))",
        r"\int_0^T x": r"SubSup(\int Scripts(Row(T) Row(0))) x",
        r"\sum_i^n {x'}": r"Over(Row(n) Row(Under(Row(\sum) Row(i)))) Sup(x Row(\prime))",
        r"\sqrt[3]{\hat y}": r"Root(Row(3) Sqrt(\sqrt Row(Accent(\hat Row(y)))))",
        r"\begin{matrix}1&2\\3\end{matrix}": "Table(TableRow(Row(1) Row(2)) TableRow(Row(3)))",
    }
    results = dict(typeset([*wanted, r"\frac{1}", r"\nonsense"], Style()))
    assert [outline(results[at].trees[0].root) for at in range(5)] == [
        f"Formula(Row({w}))" for w in wanted.values()
    ]
    assert (results[5], results[6]) == ("the formula ends too early", "Undefined control sequence")
