"""Nested truth: groups, types that nest, words as terminals, and pages that do not fit."""

import json
import logging
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from docgram.engine.grammar.reader import parse_grammar
from docgram.engine.learning.learners import LEARNERS
from docgram.evaluation.truth_files import Labelled
from docgram.model.page import Box, Document, Page, hull
from docgram.model.tree import Node, Tree
from docgram.tasks import ParseOptions
from docgram.tasks.layout.model import LayoutModel
from docgram.tasks.layout.training import Training, train_layout
from docgram.write import write_document
from examples.collection import catalogue_page

CATALOGUE = """%typed Par
Page -> Par:header Sec Par:page-number [above]
Sec -> Col Col [left-of]
Col -> (Entry | Par:heading)+ [above]
Entry -> Par:lot Par:note? Par:estimate [above]
Par -> Line+ [above]
"""
WORDS = ["amber", "birch", "cedar", "delta", "ember", "fjord", "grove", "heath", "isle", "juniper"]


def trained(pages, grammar, **options):
    labelled = [Labelled(f"{at}.xml", Path(f"{at}.xml"), str(at), page) for at, page in enumerate(pages)]
    training = Training(**{"rounds": 3} | options)
    return LayoutModel.from_file(train_layout(labelled, parse_grammar(grammar), training))


def parsed(model, boxes):
    page = Page(1, 1500, 2100, sorted(boxes, key=lambda box: box.id[::-1]))
    model.parse(Document("in.xml", [page]), ParseOptions())
    return page.trees[0].root


def brackets(root, *labels):
    nodes = [node for node in root.nodes() if not labels or node.label in labels]
    return [(node.label, node.type, [box.id for box in node.boxes()]) for node in nodes]


def page_of(root):
    return Page(1, 1500, 2100, root.boxes(), trees=[Tree(root)])


@pytest.fixture(scope="module")
def entries():
    return trained([catalogue_page(number) for number in range(6)], CATALOGUE)


def test_flat_truth_leaves_the_groups_to_the_grammar_and_pruning_keeps_them(entries, caplog):
    for number in 20, 21:
        truth = catalogue_page(number)
        root = parsed(entries, truth.boxes)
        assert brackets(root, "Par") == brackets(truth.trees[0].root, "Par")
        assert len(brackets(root, "Entry")) == sum(kind == "lot" for _, kind, _ in brackets(root)) > 10
    assert "does not fit" not in caplog.text


def test_a_page_that_does_not_fit_keeps_all_that_does_and_names_the_production(entries, caplog):
    truth = catalogue_page(20).trees[0].root
    whole = len(brackets(parsed(entries, truth.boxes()), "Entry"))
    last = next(region for region in reversed(truth.children) if region.type == "estimate")
    truth.children.remove(last)
    root = parsed(entries, truth.boxes())
    assert brackets(root, "Par") == brackets(truth, "Par") and len(brackets(root, "Entry")) == whole - 1
    assert "in.xml: page 1 does not fit `Entry -> Par:lot Par:note? Par:estimate [above]`" in caplog.text


def test_a_page_of_another_kind_loses_no_line(entries, caplog):
    boxes = [Box("only", (100, 100, 700, 130), "One line alone")]
    assert parsed(entries, boxes).boxes() == boxes and "does not fit" in caplog.text


def articles(seed):
    """Only a wider gap parts two articles. An advertisement differs from news by its narrow lines."""
    random, top, nodes = Random(seed), 100, []
    for number in range(7):
        kind, parts = random.choice(["news", "advert"]), []
        for part in range(random.randint(1, 4)):
            rows, lines = random.randint(2, 4), []
            for row in range(rows):
                left, right = (
                    100 + 40 * (row == 0),
                    (900 if kind == "news" else 600) - 150 * (row == rows - 1),
                )
                text = " ".join(random.choices(WORDS, k=6))
                lines.append(Box(f"l{number}.{part}.{row}", (left, top, right, top + 24), text))
                top += 30
            parts.append(Node("Par", lines, "text"))
        nodes.append(Node("Article", parts, kind))
        top += 45
    return Node("Page", nodes)


NESTED_TYPES = "%typed Article\n%typed Par\nPage -> Article+ [above]\nArticle -> Par+ [above]\nPar -> Line+"


def test_groups_are_learned_as_given_and_types_nest():
    model = trained([page_of(articles(seed)) for seed in range(8)], NESTED_TYPES)
    for seed in 20, 21:
        assert brackets(parsed(model, articles(seed).boxes())) == brackets(articles(seed))


def test_training_names_the_page_and_the_node_that_the_grammar_cannot_cover(caplog):
    pages = [articles(seed) for seed in range(3)]
    pages[1].children[2:4] = [Node("Supplement", pages[1].children[2:4])]
    with caplog.at_level(logging.INFO, "docgram"):
        trained(list(map(page_of, pages)), NESTED_TYPES, rounds=1)
    assert "1.xml: on page 1 the grammar cannot cover Supplement at l2.0.0" in caplog.text
    assert "0.xml" not in caplog.text and "95.5% of the groups" in caplog.text


def test_eval_scores_the_groups_that_the_truth_gives(docgram, tmp_path):
    truth, result = articles(0), articles(0)
    merged = result.children.pop(1)
    result.children[0].children += merged.children
    for name, root in ("truth", truth), ("result", result):
        (tmp_path / name).mkdir()
        (tmp_path / name / "a.xml").write_bytes(write_document(Document("a", [page_of(root)]), "xml"))
    scores, same = (
        json.loads(docgram("eval", tmp_path / "truth", "--predicted", tmp_path / name, "--json").stdout)
        for name in ("result", "truth")
    )
    assert scores["worst_node_f1"] < scores["node_f1"] < 0.95 and scores["production_weighted_f1"] < 0.98
    assert same["worst_node_f1"] == same["production_f1"] == 1


def dictionary(seed, count=24):
    """Two columns of run-in entries: one bold word, an italic label or none, and numbered senses."""
    random, nodes = Random(seed), []
    x, y, column, ids = 0, 0, 0, iter(range(10**6))

    def words(texts, **style):
        nonlocal x, y
        for text in texts:
            if x + 12 * len(text) > 520:
                x, y = 30, y + 30
            left = 100 + 620 * column + x
            yield Box(f"w{next(ids)}", (left, 100 + y, left + 12 * len(text), 124 + y), text, "Word", **style)
            x += 12 * len(text) + 9

    for number in range(count):
        x, y, column = (0, 0, 1) if number == count // 2 else (0, y + 30 * (number > 0), column)
        parts = [Node("Part", list(words([random.choice(WORDS)], bold=True)), "headword")]
        parts += list(words(["adj."], italic=True)) if random.random() < 0.5 else []
        for sense in range(random.randint(1, 3)):
            texts = [f"{sense + 1}.", *random.choices(WORDS, k=random.randint(2, 9))]
            parts.append(Node("Part", list(words(texts)), "sense"))
        nodes.append(Node("Entry", parts))
    return Node("Page", nodes)


@pytest.fixture(scope="module")
def run_in():
    grammar = """%terminals Word
    Page -> Entry+
    Entry -> Part:headword Word? Part:sense+
    Part:headword -> Word
    Part:sense -> Word+"""
    return trained([page_of(dictionary(seed)) for seed in range(5)], grammar)


def test_words_are_terminals_across_lines_and_columns(run_in):
    truth = dictionary(20)
    assert brackets(parsed(run_in, truth.boxes())) == brackets(truth)


def test_the_words_of_lines_become_the_terminals(run_in):
    truth, rows = dictionary(21), {}
    for word in truth.boxes():
        rows.setdefault((word.rect[1], word.rect[0] > 700), []).append(replace(word))
    lines = [
        Box(f"l{at}", hull(w.rect for w in row), " ".join(w.text for w in row), parts=row)
        for at, row in enumerate(rows.values())
    ]
    assert brackets(parsed(run_in, lines)) == brackets(truth)


def test_the_forest_over_words_grows_as_the_page_does(run_in):
    def splits(count):
        prepared = run_in.prepare(page_of(dictionary(22, count)), ParseOptions())
        return len(run_in.search.problem(run_in.scheme, prepared.lines, prepared.guess)[0].forest.first)

    assert splits(400) < 6 * splits(100)


def wider_first(seed):
    """Two paragraphs side by side. Nothing about a line tells that the wider one is read first."""
    random = Random(seed)
    widths = random.sample([random.randint(300, 400), random.randint(600, 700)], 2)
    columns = []
    for left, width in zip((100, 200 + widths[0]), widths, strict=True):
        lines = [Box(f"l{left}.{row}", (left, 30 * row, left + width, 30 * row + 24)) for row in range(8)]
        columns.append(Node("Par", lines, "text"))
    return Node("Page", columns[:: 1 if widths[0] > widths[1] else -1])


@pytest.mark.parametrize("learner", LEARNERS)
def test_each_learner_learns_an_order_that_only_the_costs_can_hold(learner):
    grammar = "%typed Par\nPage -> Par Par [left-of] | Par Par [right-of]\nPar -> Line+ [above]"
    model = trained([page_of(wider_first(seed)) for seed in range(40)], grammar, learner=learner, rounds=None)
    truths = [wider_first(seed) for seed in range(50, 70)]
    assert 6 <= sum(truth.boxes()[0].rect[0] == 100 for truth in truths) <= 14  # no fixed order passes
    assert sum(brackets(parsed(model, truth.boxes())) == brackets(truth) for truth in truths) >= 16
