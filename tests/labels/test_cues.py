"""The compiled reading of lines against its plain twin."""

import random

import numpy as np
import pytest

from docgram.model.page import Box, Page
from docgram.tasks import load_recogniser
from docgram.tasks.labels import graph, network
from docgram.tasks.labels.graph import LINE_FEATURES, Graph
from docgram.tasks.labels.learners import squash
from docgram.tasks.labels.numbering import number_of, wording
from docgram.tasks.labels.summary import PageSummary
from docgram.tasks.labels.templates import ATTRIBUTES, LINE
from docgram_ext.tasks.label_cues import column_order
from tests.twins import labels as twin

PIECES = [
    *"  ....:)-–_§AIVXivx0129é²٣ﬁ", "10", "1987", "2.1", "Part ", "CHAPTER ", "References", " cited",
    "Abstract", "Table of ", "contents", "Methods", " of work", " 12", "word",
]  # fmt: skip


def random_text(rng):
    return "".join(rng.choices(PIECES, k=rng.choice([0, 1, 2, 2, 3, 4, 6, 20])))


def random_document(seed):
    """Each line's font differs from that before it, so that it is a run of its own."""
    rng, pages = random.Random(seed), []
    texts = [random_text(rng) for _ in range(60)]
    for number in range(1, 7):
        boxes = [
            Box(
                f"l{at}",
                (rng.choice([5, 9]), 12 * at, 200, 12 * at + 9),
                rng.choice(texts) + rng.choice(["", " 7"]),
                font=rng.choice("ab"),
                size=rng.choice([0, 11]),
                bold=at % 2 == 0,
            )
            for at in range(rng.choice([0, 1, 30, 30]) + (number == 1))
        ]
        pages.append(PageSummary.of(Page(number, 300, 370, boxes)))
    return pages


def test_numbers_and_wordings_are_those_of_the_patterns():
    rng = random.Random(0)
    texts = [random_text(rng) for _ in range(20_000)]
    assert list(map(number_of, texts)) == list(map(twin.number_of, texts))
    assert list(map(wording, texts)) == list(map(twin.wording, texts))
    assert [wording(text, 4) for text in texts] == [twin.wording(text)[:4] for text in texts]


@pytest.mark.parametrize("seed", range(20))
def test_codes_are_equal_where_the_values_are(seed):
    pages = random_document(seed)
    attributes = Graph.of([pages]).attributes[LINE]
    codes = np.column_stack([attributes[name] for name in ATTRIBUTES[LINE]]).ravel().tolist()
    values = [value for page in pages for line in page.lines for value in twin.attributes(line, page.number)]
    pairs = {(-1, None), *zip(codes, values, strict=True)}
    assert len(pairs) == len({-1, *codes}) == len({None, *values})


@pytest.mark.parametrize("seed", range(20))
def test_the_context_equals_its_twin(seed):
    pages = random_document(seed)
    features = Graph.of([pages]).features[LINE]
    for name, values in twin.text_features(pages).items():
        assert features[:, LINE_FEATURES.index(name)].tolist() == np.float32(values).tolist(), name


def test_the_order_of_columns_equals_its_twin():
    rng = np.random.default_rng(0)
    for count in range(1, 60):
        rects = np.sort(rng.integers(0, 12, (count, 2, 2)), axis=1).reshape(-1, 4).astype(float)
        assert column_order(rects) == twin.column_order(rects)


def test_the_size_of_batches_changes_nothing(monkeypatch):
    model, pages = load_recogniser("labels"), random_document(1)
    whole = np.vstack([lines for lines, _ in model.predict(pages)])
    monkeypatch.setattr(graph, "PAGES_IN_BATCH", 1)
    monkeypatch.setattr(network, "NODES_IN_BATCH", 7)
    assert np.vstack([lines for lines, _ in model.predict(pages)]) == pytest.approx(whole, abs=1e-4)


def test_squashing_is_a_signed_log():
    features = np.random.default_rng(0).normal(0, 9, (90, 70)).round(2).astype(np.float32)
    assert squash(features) == pytest.approx(np.copysign(np.log1p(np.abs(features)), features), rel=1e-6)
