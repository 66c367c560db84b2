"""The fast routines, each against a plain twin."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import connected_components

from docgram.model.page import Box
from docgram.tasks.math.ink.components import Darkness, Ink
from docgram.tasks.math.ink.network import MEASUREMENT_WEIGHT, SMOOTH_WITHIN, MultilayerPerceptron, gradients
from docgram.tasks.math.parsing.candidates import KINDS, Candidates
from docgram.tasks.math.parsing.rectangles import RECTANGLE_FEATURES, WINDOWS, rectangle_features
from docgram.tasks.math.parsing.search import Search
from docgram_ext.tasks.formula_features import FEATURES
from docgram_ext.tasks.formula_links import link_parts
from docgram_ext.tasks.ink_images import InkImages, left_of_seam, seams

seeds = st.integers(0, 2**16)


def mean_ink(pixels, rect):
    """Each pixel counts by the share of it that lies in the rectangle."""
    left, top, right, bottom = rect
    down, across = (
        np.clip(np.minimum(np.arange(count) + 1, end) - np.maximum(np.arange(count), start), 0, 1)
        for count, start, end in ((pixels.shape[0], top, bottom), (pixels.shape[1], left, right))
    )
    return down @ pixels @ across / (right - left) / (bottom - top)


@given(seeds)
def test_grids_are_mean_ink(seed):
    rng, images, canvas = np.random.default_rng(seed), InkImages(), np.zeros((30, 30))
    for left, top in rng.integers(0, 20, (3, 2)):
        patch = rng.integers(0, 80, rng.integers(1, 10, 2), np.uint8)
        images.add(patch, left, top)
        canvas[top : top + patch.shape[0], left : left + patch.shape[1]] += patch
    x, y, step = *rng.uniform(-5, 15, 2), rng.uniform(0.3, 7)
    frame = np.array([[x, y, x + 4 * step, y + 4 * step]])
    cells = [
        (x + c * step, y + r * step, x + (c + 1) * step, y + (r + 1) * step)
        for r in range(4)
        for c in range(4)
    ]
    found = images.grids(np.array([0, 3], np.int32), np.arange(3, dtype=np.int32), frame, 4)
    assert found[0] == pytest.approx([mean_ink(canvas, cell) for cell in cells], abs=0.51)


def test_rectangle_features_are_those_of_the_four_rendered_images():
    parts = np.zeros((3, 40, 60), np.uint8)
    parts[0, 5:25, 10:22], parts[1, 20:30, 26:34], parts[2, 8:12, 45:55] = 255, 200, 255
    ink = Ink(Darkness(parts.sum(axis=0, dtype=np.uint8)))
    number = {piece.rect[0]: at for at, piece in enumerate(ink.pieces)}
    found = rectangle_features(ink, [(number[10],)], [(number[26],)])[0]
    wanted = []
    # R0 is 25 high about (22, 17.5), and fills 80% of its frame.
    for image, side in (
        (parts[0] + parts[1], 31.25),
        (parts[0], 31.25),
        (parts[1], 31.25),
        (parts.sum(0), 93.75),
    ):
        corner = np.array([22, 17.5] * 2) - side / 2
        wanted += [mean_ink(image, corner + side * window) / 255 for window in WINDOWS]
    assert len(WINDOWS) == 121 and len(found) == len(RECTANGLE_FEATURES)
    assert found == pytest.approx(wanted, abs=1e-5)


@given(seeds)
def test_seams_are_the_cheapest_paths(seed):
    patch = np.random.default_rng(seed).integers(0, 256, (4, 4), np.uint8)
    wanted, ink, path_costs = np.full(patch.shape, np.inf), patch / 255, {}
    for path in np.ndindex(4, 4, 4, 4):
        if np.abs(np.diff(path)).max() <= 1:
            turns = [(row, a, b) for row, (a, b) in enumerate(pairwise(path)) if a != b]
            cost = ink[range(4), path].sum() + sum(0.1 + min(ink[r, b], ink[r + 1, a]) for r, a, b in turns)
            wanted[range(4), path] = np.minimum(wanted[range(4), path], cost)
            path_costs[path] = cost
    costs, steps = seams(patch, 0.1)
    assert costs == pytest.approx(wanted, abs=1e-4)
    for row, column in np.ndindex(4, 4):
        path = tuple(left_of_seam(steps, row, column).sum(axis=1))
        assert path[row] == column and path_costs[path] == pytest.approx(wanted[row, column], abs=1e-4)


def random_rects(rng, count, spread):
    corners = rng.uniform(0, spread, (count, 2))
    return np.hstack([corners, corners + rng.uniform(0.5, 12, (count, 2))]).astype(np.float32)


@given(seeds)
def test_links_are_connected_components(seed):
    rng = np.random.default_rng(seed)
    rects, parts = random_rects(rng, 14, 30), rng.integers(0, 3, 14, np.int32)
    formulas = np.sort(rng.integers(0, 2, 14, np.int32))
    pairs = np.array([(0, 1), (0, 2), (2, 2)], np.int32)
    ranges = np.tile(np.array([-9, 0.3, -9, 0.1, 0, 9, -9, 9], np.float32), (3, 1))
    linked = np.zeros((14, 14), bool)
    for one, two in np.ndindex(14, 14):
        a, b = rects[one] / 10, rects[two] / 10
        linked[one, two] = (
            [parts[one], parts[two]] in pairs.tolist() and formulas[one] == formulas[two]
            and max(b[0] - a[2], a[0] - b[2]) <= 0.3 and max(b[1] - a[3], a[1] - b[3]) <= 0.1
            and b[0] + b[2] >= a[0] + a[2]
        )  # fmt: skip
    labels = connected_components(linked)[1].tolist()
    roots = link_parts(rects, np.full(14, 10, np.float32), parts, formulas, pairs, ranges)
    assert roots.tolist() == [labels.index(label) for label in labels]


@given(seeds, st.integers(1, 14), st.sampled_from([3, 25, 80]))
def test_any_pieces_have_a_parse_and_true_geometry(model, seed, count, spread):
    rng = np.random.default_rng(seed)
    rects, order = random_rects(rng, count, spread), np.arange(count + 1, dtype=np.int32)
    columns = (rects[:, 1] + rects[:, 3]) / 2, rng.choice([7, 10], count), rng.integers(0, len(KINDS), count)
    boxes = [[Box(str(at), tuple(rect))] for at, rect in enumerate(rects.tolist())]
    costs = np.tile(np.array([0, *[np.inf] * 4], np.float32), (count, 1))
    shapes = np.column_stack([rects, *columns]).astype(np.float32)
    formulas = np.sort(rng.integers(0, 2, count, np.int32))
    search = Search.of(
        model.scheme,
        Candidates(
            boxes, rects, formulas, order, order[:-1], shapes, costs, np.exp(-costs), [["x"] * 5] * count
        ),
    )
    found = [
        sorted(int(box.id) for box in node.boxes()) for node in next(search.parses(model.costs)).formulas
    ]
    assert found == [np.flatnonzero(formulas == formula).tolist() for formula in np.unique(formulas)]
    problem, learned = search.problem(), model.costs
    for head, scorer in zip(learned.heads, learned.scorers, strict=True):  # every cell, usable or not
        features = problem.features(head.site, np.arange(len(search.forest.first)))
        problem.priors.splits[:, head.columns] += scorer.score(features)
    plainly = learned.parser.fill(search.forest, problem.terminals, problem.priors)
    assert learned.fill(search.problem()).cost == pytest.approx(plainly.cost, abs=1e-3)
    forest, members = search.forest, search.forest.membership()
    splits = np.flatnonzero(forest.relation < 128)
    rows = search.features(model.costs.heads[0].site, splits)
    assert np.isfinite(rows).all()
    for split, row in zip(splits, rows, strict=True):
        one, two = rects[members[forest.first[split]]], rects[members[forest.second[split]]]
        value = dict(zip(FEATURES, row, strict=True))
        size = (one[:, 2].max() - one[:, 0].min()) / value["A_wide"]
        assert (value["A_count"], value["B_count"]) == (len(one), len(two))
        assert value["gap_down"] * size == pytest.approx(two[:, 1].min() - one[:, 3].max(), abs=1e-3)


def test_gradients_match_the_slope_of_the_loss():
    rng = np.random.default_rng(0)
    network = MultilayerPerceptron([rng.normal(size=shape) for shape in ((5, 6), (7, 5))])
    inputs, classes, targets = rng.normal(size=(8, 4)), rng.integers(0, 3, 8), rng.normal(size=(8, 2))
    targets[0] = np.nan

    def loss():
        outputs = network.activations(inputs)[-1]
        misses = np.abs(np.nan_to_num(outputs[:, 3:] - targets))
        huber = np.where(misses < SMOOTH_WITHIN, misses**2 / SMOOTH_WITHIN / 2, misses - SMOOTH_WITHIN / 2)
        entropy = np.log(np.exp(outputs[:, :3]).sum(axis=1)) - outputs[range(8), classes]
        return (entropy + MEASUREMENT_WEIGHT * huber.sum(axis=1)).mean()

    for layer, gradient in zip(network.layers, gradients(network, inputs, classes, targets)[0], strict=True):
        for place in np.ndindex(layer.shape):
            before = loss()
            layer[place] += 1e-6
            assert (loss() - before) / 1e-6 == pytest.approx(gradient[place], abs=1e-3)
            layer[place] -= 1e-6
