import io

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageOps
from scipy import ndimage

from docgram.errors import DocgramError
from docgram.imaging.wear import scanned
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.source import Source
from docgram.read import read_source
from docgram.truth.formulas.typeset import render

FORMULA = r"x_i^2 \leq \frac{a + b}{\sqrt{2\pi}} = \sum_{k=1}^n \alpha_k"


@pytest.fixture(scope="module")
def page(printed):
    return printed([rf"$\displaystyle {FORMULA}$"])[0]


def latex(model, grey):
    return model.ink.trees(np.asarray(grey))[0].root.attributes["latex"]


@pytest.mark.parametrize("dpi", [100, 150, 200, 300, 600])
def test_any_resolution(model, page, dpi):
    assert latex(model, render(page, dpi / 72)) == FORMULA


def transparent(grey, colour):
    image = Image.new("RGBA", grey.size, colour)
    image.putalpha(ImageOps.invert(grey))
    return image


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (ImageOps.invert, "PNG"),
        (lambda grey: ImageOps.colorize(grey, "navy", "wheat"), "JPEG"),
        (lambda grey: ImageOps.expand(grey, 700, 255), "TIFF"),
        (lambda grey: grey.crop(ImageOps.invert(grey).getbbox()), "PNG"),
        (lambda grey: grey.point(lambda value: 255 * (value > 140)).convert("1"), "TIFF"),
        (lambda grey: transparent(grey, "black"), "PNG"),
        (lambda grey: transparent(grey, "white"), "PNG"),
    ],
)
def test_any_colours_and_margins(model, page, change, kind):
    file = io.BytesIO()
    change(Image.fromarray(render(page, 250 / 72))).save(file, kind)
    assert latex(model, read_source(Source("formula", file.getvalue())).pages[0].pixels()) == FORMULA


def test_symbols_point_at_their_ink_and_may_have_several_components(model, page):
    grey = render(page, 200 / 72).copy()
    root = model.ink.trees(grey)[0].root
    symbols = {node.type: node for node in root.nodes() if node.type}
    assert [len(symbols[name].children) for name in ("i", r"\leq", "=", "x")] == [2, 2, 2, 1]
    assert all(0.5 < node.confidence <= 1 for node in symbols.values())
    for box in root.boxes():
        left, top, right, bottom = map(round, box.rect)
        grey[top:bottom, left:right] = 255
    assert grey.min() > 180


def test_touching_glyphs_are_cut_apart(model, printed):
    grey = render(printed([r"$a\kern-.1em b+x\kern-.11em y=2$"])[0], 200 / 72)
    assert ndimage.label(grey < 190, np.ones((3, 3)))[1] == 6
    assert latex(model, grey) == "ab + xy = 2"


def test_a_broken_glyph_is_joined(model, printed):
    grey = render(printed(["$m+H=2$"])[0], 200 / 72).copy()
    whole = ndimage.label(grey < 190, np.ones((3, 3)))[1]
    for symbol in (node for node in model.ink.trees(grey)[0].root.nodes() if node.type in ("m", "H")):
        middle = round(0.45 * symbol.rect[0] + 0.55 * symbol.rect[2])
        grey[:, middle : middle + 1] = 255
    assert ndimage.label(grey < 190, np.ones((3, 3)))[1] >= whole + 2
    assert latex(model, grey) == "m + H = 2"


def test_k_best_are_distinct_and_ordered(model, page):
    trees = model.ink.trees(render(page, 120 / 72), 8)
    costs = [tree.cost for tree in trees]
    assert len({tree.root.attributes["latex"] for tree in trees}) == 8 and costs == sorted(costs)
    assert len({tuple(sorted(box.id for box in tree.root.boxes())) for tree in trees}) == 1


def test_a_scribble_is_marked(model, printed):
    image = Image.fromarray(render(printed([r"$a+\phantom{MM}=2$"])[0], 200 / 72))
    points = [(92, 22), (135, 50), (95, 48), (130, 20), (110, 55), (112, 18), (140, 35), (90, 36)]
    ImageDraw.Draw(image).line(points, 0, 3)
    root = model.ink.trees(np.asarray(image))[0].root
    assert root.attributes["latex"] == f"a + {UNREADABLE} = 2" and root.confidence == 0


def test_blank_photograph_and_prose(model, printed):
    rng = np.random.default_rng(0)
    assert model.ink.trees(np.full((50, 80), 255, np.uint8)) == []
    assert model.ink.trees(rng.integers(240, 256, (50, 80), np.uint8)) == []
    clouds = ndimage.gaussian_filter(rng.random((600, 800)), 9)
    with pytest.raises(DocgramError, match="photograph"):
        model.ink.trees((255 * (clouds - clouds.min()) / np.ptp(clouds)).astype(np.uint8))
    texts = [r"\parbox{9cm}{" + "Such lines of plain words are no formula. " * n + "}" for n in (40, 6)]
    page, paragraph = (render(one, 150 / 72) for one in printed(texts))
    with pytest.raises(DocgramError, match="crop the image"):
        model.ink.trees(page)
    assert model.ink.trees(paragraph)[0].root.confidence < 0.2


@pytest.mark.parametrize("shape", [(1, 2), (2, 900), (900, 2), (40, 40)])
def test_odd_images_end_well(model, shape):
    grey = np.where(np.random.default_rng(1).random(shape) < 0.3, 0, 255).astype(np.uint8)
    grey.flat[:2] = 0, 255
    assert model.ink.trees(grey)[0].root.attributes["latex"]


@pytest.mark.parametrize("angle", [0, 1.7, -3])
def test_worn_leaning_ink_is_read_in_the_images_own_frame(model, page, angle):
    clean = Image.fromarray(~render(page, 300 / 72)).rotate(angle, Image.Resampling.BICUBIC, expand=True)
    roots = [
        model.ink.trees(scanned(np.asarray(clean), 50, np.random.default_rng(seed)))[0].root
        for seed in range(8)
    ]
    right = [root for root in roots if root.attributes["latex"] == FORMULA]
    assert len(right) >= 6
    left_over = np.array(clean)
    for left, top, end, bottom in (map(round, box.rect) for box in right[0].boxes()):
        left_over[top - 2 : bottom + 2, left - 2 : end + 2] = 0
    assert left_over.sum() < 0.01 * np.sum(clean)


def test_a_dot_is_a_speck_or_a_symbol_by_where_it_stands(model, printed):
    grey = render(printed([r"$a \cdot b = \dot{x} + 2.5$"])[0], 300 / 72)
    image = Image.fromarray(grey)
    for x, y in (12, 14), (150, 105), (260, 10), (grey.shape[1] - 14, 20):
        ImageDraw.Draw(image).ellipse((x, y, x + 2, y + 2), 0)
    assert latex(model, image) == r"a \cdot b = \dot{x} + 2.5"


def test_a_doubtful_reading_has_a_low_confidence(model, page):
    grey = render(page, 300 / 72)
    torn = np.where(
        ndimage.gaussian_filter(np.random.default_rng(0).normal(size=grey.shape), 3) > 0.04, 255, grey
    )
    assert model.ink.trees(torn)[0].root.confidence < 0.2 < 0.8 < model.ink.trees(grey)[0].root.confidence
