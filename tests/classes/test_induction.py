"""Cuts on skewed and crowded pages, induced rules, and pages of no class."""

import numpy as np
import pytest

from docgram.errors import DocgramError
from docgram.model.page import Box, Document, Page
from docgram.tasks.classes.expansion import expand_tree_set
from docgram.tasks.classes.induction import as_rule_text, induce
from docgram.tasks.classes.rules import parse_rules, read_rules
from docgram.tasks.classes.samples import sample_of, tree_of
from docgram.tasks.classes.training import Settings, train
from docgram.write import write_document


def page_of(rects, lean=0.0):
    moved = [(left + lean * top, top, right + lean * top, bottom) for left, top, right, bottom in rects]
    return Page(1, 600, 800, [Box(f"l{at}", rect) for at, rect in enumerate(moved)])


def column(left, right, top, bottom, size=12):
    return [(left, y, right, y + size) for y in np.arange(top, bottom, 1.3 * size)]


def test_notes_in_the_margin_of_a_skewed_page_are_cut_off():
    notes = column(455, 520, 100, 150) + column(455, 520, 600, 650)
    page = page_of(column(50, 450, 60, 700) + notes, lean=0.04)
    assert not str(tree_of(page, is_tolerant=False)).startswith("vs")
    assert str(tree_of(page)) == "vs[T,hs[T,T]]"


def test_a_line_across_the_gutter_leaves_the_columns():
    columns = [rect for at in range(3) for rect in column(30 + 180 * at, 200 + 180 * at, 50 + 5 * at, 750)]
    assert str(tree_of(page_of([*columns, (150, 300, 260, 312), (330, 500, 440, 512)]))) == "vs[T,T,T]"


def printed(kind, number):
    """Each document has its own type and margins."""
    random = np.random.default_rng(number)
    left, size = random.integers(40, 140), random.integers(9, 17)
    top = 200 if kind == "opening" else 60
    rects = column(left, 600 - left, top, 700, size) + [(250, 120, 350, 120 + 2 * size)] * (kind == "opening")
    rects += [(280, 740, 320, 740 + size)] * (number % 2)
    return page_of(rects)


def samples():
    return [
        sample_of(printed(kind, n), kind, kind + "abcdef"[n])
        for kind in ("text", "opening")
        for n in range(6)
    ]


def test_an_induced_rule_leads_from_one_page_to_another():
    one, other = samples()[6:8]
    rules = parse_rules(as_rule_text(induce([one, other], 0)), "")
    made = [own.tree for own in expand_tree_set([one], rules, 0)]
    assert str(one.tree) != str(other.tree)
    assert any(
        str(tree) == str(other.tree)
        and np.allclose([n.box for n in tree.children], [n.box for n in other.tree.children], atol=0.05)
        and tree.line_height == pytest.approx(other.tree.line_height, abs=1e-3)
        for tree in made
    )


def test_expand_writes_the_induced_rules_that_validation_keeps(docgram, tmp_path):
    for kind in "text", "opening":
        (tmp_path / "in" / kind).mkdir(parents=True)
        for n in range(6):
            data = write_document(Document("", [printed(kind, n)]), "xml")
            (tmp_path / "in" / kind / f"{'abcdef'[n]}.xml").write_bytes(data)
    docgram("expand", tmp_path / "in", "-o", tmp_path / "out", "--induce", tmp_path / "found.rules")
    kept = [rule for rule in read_rules(str(tmp_path / "found.rules")).rules if rule.classes]
    assert 0 < len(kept) < len(induce(samples(), 0))


def test_a_page_unlike_any_class_gets_a_low_confidence():
    classifier = train(samples(), Settings(None))
    scattered = page_of([(x, y, x + 30, y + 40) for x in range(20, 560, 90) for y in range(300, 600, 90)])
    assert classifier.classify(classifier.sample_of(printed("text", 9))).confidence > 0.7
    assert classifier.classify(classifier.sample_of(scattered)).confidence < 0.2


@pytest.mark.parametrize(
    "rule", ["T -> T(lines(2))", "T -> hs[T, T(type(0.1))]", "T -> hs[T, T(span(1, 0))]"]
)
def test_measures_out_of_place_are_refused(rule):
    with pytest.raises(DocgramError):
        parse_rules(rule, "")
