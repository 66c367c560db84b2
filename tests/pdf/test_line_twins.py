"""The Cython routines that revise and fill a page's lines, against their plain twins."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from docgram.engine.learning.scorer import softmax
from docgram.engine.lines.geometry import measure_page
from docgram.model.tree import Node
from docgram.pipeline.evidence import LineLabels, with_evidence
from docgram.pipeline.spans import Styles
from docgram.read import read_document
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.layout.guess import Guess
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.model import Prepared
from docgram_ext.pipeline.inline_formulas import inline_spans
from tests.twins import line_content, votes

PAGES = read_document(Path(__file__).parents[2] / "examples/paper.pdf").pages
LABELS = "paragraph", "heading", "header", "footer", "page-number", "reference", "formula"


@pytest.fixture(params=range(len(PAGES)))
def page(request):
    return PAGES[request.param]


def shown(line):
    fields = "id", "rect", "text", "bold", "italic", "attributes"
    return [[getattr(piece, name, None) for name in fields] for piece in (line, *line.content)]


@pytest.mark.parametrize("alphabet", ["", "x1.,()[:…→"])
def test_inline_formulas_and_styles(page, alphabet):
    random, lines = np.random.default_rng(0), page.origin
    links = np.array([[100, 100, 300, 300], [200, 200, 400, 500]], np.float32)
    lines = replace(lines, glyphs=replace(lines.glyphs, links=links, addresses=["one", "two"]))
    if alphabet:
        lines = replace(lines, codes=random.choice([*map(ord, alphabet)], len(lines.codes)).astype(np.int32))
    maths = np.repeat(random.random(len(lines.codes)) < 0.3, 3)[: len(lines.codes)]
    ours, plain = Styles(lines, page.boxes), line_content.Styles(lines, page.boxes)
    spans = inline_spans(lines, maths, ours, ["1", "2"])
    assert spans
    assert spans == line_content.inline_spans(lines, maths, plain, ["1", "2"])
    for box in page.boxes:
        copies = [replace(box, attributes={}) for _ in range(2)]
        for styles, copy in zip((ours, plain), copies, strict=True):
            styles.fill(copy, [(*span, Node("Formula")) for span in spans.get(box.origin, ())])
        assert shown(copies[0]) == shown(copies[1])
        assert ours.opening_mark(box) == plain.opening_mark(box)


@pytest.mark.parametrize(
    "types",
    [
        ("paragraph", "heading", "header", "footer", "formula", "title", "verse"),
        ("heading", "verse"),
        ("verse",),
    ],
)
def test_the_vote_of_the_labels(page, types):
    random, lines = np.random.default_rng(0), Lines.of(measure_page(page))
    own, labelled = (
        softmax(random.normal(0, 4, (len(page.boxes), len(n))).astype(np.float32)) for n in (types, LABELS)
    )
    prepared = Prepared(lines, Guess(own, random.normal(size=len(lines.sideways))))
    labels = LineLabels(PageSummary.measured(page, lines.geometry, lines.features), labelled, LABELS)
    ours, plain = (revise(prepared, types, labels).guess for revise in (with_evidence, votes.with_evidence))
    np.testing.assert_allclose(ours.types, plain.types, atol=1e-5)
    np.testing.assert_allclose(ours.odds, plain.odds)
