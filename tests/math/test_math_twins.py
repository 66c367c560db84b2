"""The Cython routines between a formula's glyphs and its LaTeX, against plain twins and longer ways."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from docgram.model.formula.labels import PARTS, ROLES
from docgram.model.formula.latex import to_latex
from docgram.model.formula.symbols import SYMBOLS
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.read import read_document
from docgram.tasks.math.glyphs.boxes import FormulaBoxes
from docgram.tasks.math.parsing.search import Search
from tests.twins import latex as plain

PAGES = read_document(Path(__file__).parents[2] / "examples/paper.pdf").pages
COMMON = [*"()[]|.,=+-x1", r"\{", r"\prime", r"\backslash", r"\cdot", r"\int", r"\sum", r"\longrightarrow"]
WORDS = "sin", "lim", "mod", "if", "a"


class RandomFormula:
    def __init__(self, seed):
        self.random, self.x = np.random.default_rng(seed), 0

    def pick(self, choices):
        return choices[self.random.integers(len(choices))]

    def symbol(self, name, role=ROLES[0], gaps=(0, 0, 2, 3, 4, 9, 20)):
        left = self.x + self.pick(gaps)
        self.x = left + self.pick([5, 15, 30])
        return Node(role, [Box("", (left, 0, self.x, self.pick([7, 12, 12, 18, 30])), size=10)], name)

    def row(self, depth):
        items = []
        for _ in range(self.random.integers(1, 5)):
            if self.random.random() < 0.2:
                word = self.pick(WORDS)
                items += [
                    self.symbol(rf"\mathrm{{{c}}}", gaps=[0] if at else [2, 4]) for at, c in enumerate(word)
                ]
            else:
                items.append(self.item(depth))
        return Node("Row", items)

    def item(self, depth):
        if not depth or self.random.random() < 0.6:
            return self.symbol(self.pick(self.pick([COMMON, COMMON, [*SYMBOLS]])))
        return self.node(self.pick([*(label for label in PARTS if label != "Scripts"), "Table"]), depth - 1)

    def node(self, label, depth):
        if label in ("Row", "Item"):
            return self.row(depth) if label == "Row" else self.item(depth)
        if label in ROLES:
            return self.symbol(self.pick([r"\hat", r"\overbrace"]), label)
        parts = {
            "Sub": "Item Row", "Sup": "Item Row", "SubSup": "Item Scripts", "PreSub": "Row Item",
            "PreSup": "Row Item", "PreSubSup": "Scripts Item", "Fraction": "Row Bar Row",
            "Sqrt": "Radical Row", "Root": "Row Sqrt", "Accent": "Mark Row",
            "Underaccent": "Row Undermark", "Table": "TableRow TableRow",
            "TableRow": self.pick(["Row", "Row", "Row Row"]),
        }  # fmt: skip
        return Node(label, [self.node(part, depth) for part in parts.get(label, "Row Row").split()])


def test_the_latex_of_random_trees():
    written = ""
    for seed in range(1500):
        formula = Node("Formula", [RandomFormula(seed).row(2)])
        assert to_latex(formula) == plain.to_latex(formula)
        written += to_latex(formula)
    for command in "left", "big", "text{", "operatorname", "bmod", "substack", "overset", "begin{aligned}":
        assert "\\" + command in written


def lines_of(page):
    return np.split(page.origin.order, page.origin.starts[1:-1])


@pytest.mark.parametrize("page", PAGES[:2])
def test_without_trees_the_results_are_the_same(model, page):
    formulas = [[line] for line in lines_of(page)]
    trees, bare = (
        model.read_formulas(page.origin.glyphs, formulas, "", with_trees=own) for own in (True, False)
    )
    assert sum(isinstance(node.children[0], Box) for node in bare) > 0.9 * len(bare)
    for one, two in zip(trees, bare, strict=True):
        assert (one.attributes, one.rect) == (two.attributes, two.rect)
        assert "".join(box.text for box in one.boxes()) == "".join(box.text for box in two.boxes())


def test_arrays_and_boxes_give_the_same_symbols(model):
    arrays = FormulaBoxes.on_page(PAGES[0].origin.glyphs, lines_of(PAGES[0]), "")
    boxes = arrays.boxes()
    ours = model.glyphs.symbols(arrays).candidates
    theirs = model.glyphs.candidates(
        [[boxes[at] for at in np.flatnonzero(arrays.formulas == n)] for n in set(arrays.formulas)]
    )
    assert ours.names == theirs.names
    assert (ours.shapes == theirs.shapes).all()
    for rect, own in zip(ours.rects.tolist(), ours.boxes, strict=True):
        assert tuple(rect) == Node("", own).extents().popitem()[1]


@pytest.mark.parametrize("start", range(0, 30, 6))
def test_the_short_way_for_single_pieces_grows_the_same_forest(model, start):
    block = np.concatenate(lines_of(PAGES[0])[start : start + 2])
    single = model.glyphs.symbols(FormulaBoxes.on_page(PAGES[0].origin.glyphs, [block], "")).candidates
    twice = [*single.members, 0]  # a second candidate for one piece takes the general way
    offsets = np.arange(len(twice) + 1, dtype=np.int32)
    general = replace(single, offsets=offsets, members=np.array(twice, np.int32), shapes=single.shapes[twice])
    one, two = (Search.of(model.scheme, own).forest for own in (single, general))
    assert one.sets.tolist() == two.sets.tolist()
    assert one.relation.tolist() == two.relation.tolist()
