"""The Cython routines of the layout task against their plain twins, under a random guess."""

from pathlib import Path

import numpy as np
import pytest

from docgram.engine.learning.scorer import softmax
from docgram.engine.lines import typography
from docgram.engine.lines.geometry import measure_page
from docgram.engine.parsing.forest import ABOVE
from docgram.read import read_document
from docgram.tasks import load_recogniser
from docgram.tasks.layout import runs as fast
from docgram.tasks.layout.guess import Guess, Inputs
from docgram.tasks.layout.lines import Lines
from docgram_ext.tasks.layout_lines import to_chances
from tests.twins import layout as plain
from tests.twins.lines import typography_features

PAGES = read_document(Path(__file__).parents[2] / "examples/paper.pdf").pages
MODEL = load_recogniser("layout")


def assert_close(ours, theirs, tolerance=1e-4):
    np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=tolerance)


def assert_same_sets(ours, theirs):
    assert ((ours == ours[:, None]) == (theirs == theirs[:, None])).all()


@pytest.fixture(params=range(len(PAGES)))
def case(request):
    lines, random = Lines.of(measure_page(PAGES[request.param])), np.random.default_rng(request.param)
    scores = random.normal(0, 3, (len(lines.geometry.boxes), len(MODEL.scheme.types))).astype(np.float32)
    to_chances(types := scores.copy())
    assert_close(types, softmax(scores), 1e-6)
    return lines, Guess(types, random.normal(4, 6, len(lines.sideways)).clip(-9, 9))


def test_what_the_first_pass_sees(case):
    lines, guess = case
    inputs = Inputs.of(lines)
    assert lines.links.tolist() == plain.links(lines.geometry.near).tolist()
    assert_close(lines.features[:-1, -len(typography.NAMES) :], typography_features(lines.geometry).T)
    assert_close(inputs.of_lines, plain.type_features(lines))
    assert_close(inputs.of_links, plain.link_features(lines))
    assert_close(inputs.of_typed_links(guess.types), plain.with_types(inputs, guess.types))
    of_lines, of_links = plain.with_guess(inputs, guess)
    assert_close(inputs.after(guess).of_lines, of_lines)
    assert_close(inputs.after(guess).of_links, of_links)


def test_runs_and_their_shapes(case):
    lines, guess = case
    runs = fast.sure_runs(lines, guess, MODEL.scheme.counted)
    assert 1 < len(runs) < len(guess.types)
    assert_same_sets(runs.of_lines(), plain.sure_runs(lines, guess))
    assert_same_sets(fast.groups(lines, guess, runs), plain.groups(lines, guess, runs))
    assert_close(fast.cut_shapes(lines, 0.5), plain.cut_shapes(lines, 0.5))


def test_regions_and_splits(case):
    lines, guess = case
    problem, runs = MODEL.search.problem(MODEL.scheme, lines, guess)
    forest, measures = problem.forest, problem.features.measures
    regions = [plain.Region(lines, guess, held[runs.of_lines()]) for held in forest.membership()]
    page, random = regions[-1], np.random.default_rng(0)
    for at in random.integers(len(regions), size=60):
        own = regions[at]
        assert_close(measures.of_regions(at[None])[0], plain.region_features(lines, guess, own, page), 0.02)
        is_hopeless = forest.sizes[at] > 1 and (own.weakest > fast.SURE + 0.1 or own.unlinked > 1)
        assert_close(problem.priors.regions[at], np.inf if is_hopeless else own.type_costs, 0.02)
    for at in random.integers(len(forest.first), size=60):
        parts = [regions[own[at]] for own in (forest.parent, forest.first, forest.second)]
        wanted = plain.split_features(lines, guess, forest.relation[at], parts, page)
        assert_close(measures.of_splits(at[None], forest.parent)[0], wanted, 0.02)
        is_early = parts[2].drawn.min() < parts[1].drawn.max()
        assert_close(problem.priors.splits[at], 0 if forest.relation[at] & ABOVE else 1 + 1.5 * is_early)
