"""Every step of finding and parsing tables, in Cython and in plain NumPy, on generated pages."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from docgram.shipped import MODELS
from docgram.tasks import load_recogniser
from docgram.tasks.table import finder, structure
from docgram.tasks.table.features import Features
from docgram.tasks.table.words import Drawing, Words, kinds_of
from docgram_ext.tasks.table_words import spell, word_starts
from tests.twins.table import finder as plain_finder
from tests.twins.table import structure as plain_structure
from tests.twins.table import words as plain_words

MODEL = load_recogniser(MODELS / "table.model")
TEXTS = "Table", "Total", "12.5", "(3)", "of", "samples", "α+1", "1,024"


def some_page(seed):
    """Prose over a table with empty and spanning cells: the words, their twin, and the truth."""
    random = np.random.default_rng(seed)
    rects = [(4 * at, 1.2 * row, 4 * at + 3.7, 1.2 * row + 1) for row, at in product(range(3), range(9))]
    truth, lines = [(-1,) * 6] * len(rects), [at // 9 for at in range(len(rects))]
    for row, column in product(range(random.integers(4, 9)), range(5)):
        is_broad, is_tall = (row, column) == (0, 2), (row, column) == (2, 0)
        if (row, column) in ((0, 3), (3, 0)) or (random.random() < 0.1 and row > 1 and column):
            continue
        left, top = 8 * column + 4 * is_broad + random.uniform(0, 0.3), 6 + 1.8 * row + 0.9 * is_tall
        for at in range(random.integers(1, 3)):
            rects.append((left + 2.4 * at, top, left + 2.4 * at + random.uniform(1.9, 2.2), top + 1))
            truth.append((column, row, column + 1 + is_broad, row + 1 + is_tall, 0, row == 0))
            lines.append(3 + row)
    rects = np.float32(rects + random.normal(0, 0.04 * (seed % 2), (len(rects), 1)))
    texts = random.choice(TEXTS, len(rects))
    spelt = np.int32([*map(ord, "".join(texts))]), np.cumsum([0, *map(len, texts[:-1])])
    styles = random.random((len(rects), 3)) < 0.2
    strokes = [(8 * at, y, 8 * at + 7.9, y + 0.03) for y, at in product((5.6, 7.4, 21), range(5))]
    strokes += [(8 * at - 0.5, 7.4, 8 * at - 0.45, 21) for at in range(seed % 4)]
    shapes = np.float32(strokes), np.float32([(0, 5.6, 40, 7.4)][: seed % 3]).reshape(-1, 4), rects[:1] + 30
    rest = np.array(lines), seed % 2 == 0
    ours = Words(
        rects, *spell(spelt[0], kinds_of(spelt[0]), spelt[1], styles), rest[0], Drawing.of(*shapes), rest[1]
    )
    plain = plain_words.Words(
        rects, *plain_words.spelling(*spelt, styles), rest[0], plain_words.Drawing.of(*shapes), rest[1]
    )
    return ours, plain, np.array(truth)


def in_rows(asked):
    """Sorted, since spans are proposed in another order."""
    features = asked.features or Features()
    rows = np.column_stack(
        [features.stacked(tuple(sorted(features.names))), *[asked.truth] * (asked.truth is not None)]
    )
    if asked.name.endswith("span"):
        return rows[np.lexsort([features[name] for name in ("line", "first", "size")])]
    return rows


def results_in_step(ours, plain):
    """Each is answered by the shipped model, and must ask the same."""
    answers = None, None
    while True:
        asked, results = [], []
        for steps, answer in zip((ours, plain), answers, strict=True):
            try:
                asked.append(steps.send(answer))
            except StopIteration as end:
                results.append(end.value)
        if results:
            return results
        if isinstance(asked[1].features, dict):
            asked[1] = replace(asked[1], features=Features.of(asked[1].features))
        assert asked[0].name == asked[1].name
        if any(own.features and own.features.count for own in asked):
            assert sorted(asked[0].features.names) == sorted(asked[1].features.names)
            np.testing.assert_allclose(*map(in_rows, asked), rtol=1e-3, atol=1e-3, err_msg=asked[0].name)
        answers = [MODEL._answer(own) for own in asked]


@pytest.mark.parametrize("with_truth", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_the_same_questions_and_the_same_table(seed, with_truth):
    ours, plain, truth = some_page(seed)
    members, truth = np.flatnonzero(truth[:, 0] >= 0), truth if with_truth else None
    one, two = results_in_step(finder.find_tables(ours, truth), plain_finder.find_tables(plain, truth))
    assert [own.members.tolist() for own in one] == [own.members.tolist() for own in two]
    truth = truth[members] if with_truth else None
    one, two = results_in_step(
        structure.parse_table(ours.part(members), truth),
        plain_structure.parse_table(plain.part(members), truth),
    )
    assert one.cells.tolist() == two.cells.tolist() and one.chances == pytest.approx(two.chances, abs=1e-3)
    assert (one.header_rows, one.is_ruled, one.is_table) == (two.header_rows, two.is_ruled, two.is_table)


@given(st.lists(st.text("..--_aT1 ", min_size=1, max_size=25), min_size=1, max_size=4))
def test_leaders_and_typed_rules(texts):
    codes = np.array([ord(sign) for text in texts for sign in text], np.int32)
    starts, spaced = np.cumsum([0, *map(len, texts)]), codes == ord("T")
    begins = np.isin(np.arange(len(codes)), starts)
    kinds = plain_words.runs_of(".", 4, codes, begins) + 2 * plain_words.runs_of("-_", 6, codes, begins)
    wanted = np.flatnonzero(begins | (spaced & (kinds == 0)) | (np.diff(kinds, prepend=0) != 0))
    expected = [wanted, np.cumsum(begins)[wanted] - 1, kinds[wanted]]
    np.testing.assert_array_equal(word_starts(codes, spaced, starts), expected)
