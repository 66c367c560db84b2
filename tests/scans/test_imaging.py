from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage

from docgram.imaging.components import labelled
from docgram.imaging.paper import darkness_of
from docgram.imaging.rules import rules_and_picture
from docgram.imaging.skew import skew_of, turned_upright
from docgram.model.frames import Frame
from docgram.pipeline.scans.links import clusters_of

seeds = st.integers(0, 2**16)


@pytest.fixture(scope="module")
def lines():
    """Rows of dashes, as darkness."""
    darkness = np.zeros((400, 900), np.uint8)
    for top in range(40, 360, 40):
        darkness[top : top + 14, 50:850] = 255 * (np.random.default_rng(top).random(200) < 0.6).repeat(4)
    return darkness


@given(seeds)
def test_components_have_the_extents_that_scipy_finds(seed):
    inked = np.random.default_rng(seed).random((9, 13)) < 0.3
    labels, stats = labelled(inked)
    assert len(stats) - 1 == ndimage.label(inked, np.ones((3, 3)))[1]
    for label, (down, across) in enumerate(ndimage.find_objects(labels), 1):
        assert stats[label].tolist() == [
            across.start,
            down.start,
            across.stop,
            down.stop,
            (labels == label).sum(),
        ]


def test_shade_and_grain_are_no_ink(lines):
    paper = np.linspace(120, 240, 900) + np.random.default_rng(0).normal(0, 4, lines.shape)
    assert np.mean((darkness_of((paper * (1 - lines / 330)).astype(np.uint8)) > 100) != (lines > 0)) < 0.002
    assert not darkness_of(paper.astype(np.uint8)).any()


@pytest.mark.parametrize("angle", [0, 0.4, -3.1, 8])
def test_skew(lines, angle):
    leaning = np.asarray(Image.fromarray(lines).rotate(angle, Image.Resampling.BILINEAR, expand=True))
    assert skew_of(leaning, 10) == pytest.approx(angle, abs=0.06)


@pytest.mark.parametrize("angle", [0, 3, 90, 178, 270])
def test_points_turn_as_the_image_does(angle):
    image, frame = np.zeros((60, 100), np.uint8), Frame(angle, 100, 60)
    image[10:14, 70:74] = 255
    y, x = np.add(ndimage.center_of_mass(turned_upright(image, frame)), 0.5)
    assert frame.to_upright([72, 12]) == pytest.approx([x, y], abs=0.1)
    assert frame.to_input([x, y]) == pytest.approx([72, 12], abs=0.1)


def test_a_grid_is_rules_and_a_disc_is_a_picture():
    ys, xs = np.mgrid[:203, :303]
    rules, is_picture = rules_and_picture(((ys % 100 < 3) | (xs % 100 < 3)).astype(np.uint8), 30)
    assert not is_picture and sorted((rules[:, 2:] - rules[:, :2]).max(axis=1)) == [203] * 4 + [303] * 3
    rules, is_picture = rules_and_picture((np.hypot(ys - 100, xs - 150) < 95).astype(np.uint8), 30)
    assert is_picture and not len(rules)


@given(seeds)
def test_clusters_are_those_of_joining_the_best_two_again_and_again(seed):
    rng = np.random.default_rng(seed)
    pairs = [pair for pair in combinations(range(8), 2) if rng.random() < 0.5]
    odds, wanted = rng.normal(0, 1, len(pairs)), [{piece} for piece in range(8)]

    def between(both):
        return sum(own for pair, own in zip(pairs, odds, strict=True) if all(set(pair) & one for one in both))

    while len(wanted) > 1 and between(best := max(combinations(wanted, 2), key=between)) > 0:
        wanted = [own for own in wanted if own not in best] + [best[0] | best[1]]
    found = clusters_of(np.arange(8), np.array(pairs).reshape(-1, 2), odds)
    assert sorted(sorted(own.tolist()) for own in found) == sorted(map(sorted, wanted))
