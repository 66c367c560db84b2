"""The Cython routines between PDFium and the chart against their plain twins."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from docgram.engine.lines import features, geometry, text_cues
from docgram.model.page import Box, Graphic, Page
from docgram.pipeline import finder, tokens
from docgram.read import read_document
from docgram.read.pdf.characters import kinds_of
from docgram.read.pdf.lines import trace_lines
from docgram.read.pdf.reader import fill_page
from docgram.read.pdf.spacing import shipped_spacing
from docgram_ext.read import page_shapes
from docgram_ext.read.glyph_runs import GapMeasures, visible
from docgram_ext.read.glyph_trail import Trail
from docgram_ext.read.line_boxes import LineBoxes
from tests.twins import boxes, reading, spaces
from tests.twins import lines as plain_lines

PAGES = read_document(Path(__file__).parents[2] / "examples/paper.pdf").pages


def assert_close(ours, plain):
    for one, two in zip(ours, plain, strict=True):
        np.testing.assert_allclose(one, two, rtol=1e-4, atol=1e-3)


@pytest.fixture(params=range(len(PAGES)))
def page(request):
    return PAGES[request.param]


def test_second_prints_are_left_out(page):
    glyphs, random = page.origin.glyphs, np.random.default_rng(0)
    rows = np.append(
        np.arange(len(glyphs)), random.choice(np.flatnonzero(glyphs.flags & 16 == 0), 300, False)
    )
    doubled = replace(
        glyphs,
        **{name: getattr(glyphs, name)[rows] for name in ("boxes", "origins", "sizes", "codes", "flags")},
    )
    doubled.origins[len(glyphs) :] += random.uniform(-0.5, 0.5, (300, 2)).astype(np.float32)
    assert 50 < np.count_nonzero(~visible(doubled)) < 300
    assert (visible(doubled) == reading.visible(doubled)).all()


@pytest.mark.parametrize("is_scrambled", [False, True])
def test_spaces(page, is_scrambled):
    gaps, random = trace_lines(page.origin.glyphs, shipped_spacing().breaks)[0], np.random.default_rng(0)
    if is_scrambled:
        count = len(gaps.order)
        wide = random.exponential(0.2, count).astype(np.float32)
        gaps = replace(
            gaps,
            kinds=random.integers(11, size=count, dtype=np.int8),
            gaps=wide,
            printed=random.random(count) < 0.1,
        )
    ours = GapMeasures(gaps)
    assert_close(ours.settled(), spaces.settled(gaps))
    assert (ours.by_width()[1:] == spaces.by_width(gaps)[1:]).all()
    if len(doubtful := ours.settled()[1]) or is_scrambled:
        assert_close([ours.features(doubtful)], [spaces.features(gaps, doubtful)])


def test_steps(page):
    glyphs, kinds = page.origin.glyphs, kinds_of(page.origin.glyphs.codes)
    ours, plain = (
        Trail(glyphs, glyphs.codes, kinds, np.arange(len(glyphs))),
        spaces.upright_trail(glyphs, kinds),
    )
    steps = spaces.steps_of(plain)
    assert_close([ours.steps, ours.step_features()], [steps, spaces.step_features(plain, steps)])


def with_shapes(page):
    """Its glyphs, with underlines, bullets, frames and pictures near some of its lines."""
    random, rects = np.random.default_rng(0), np.array([box.rect for box in page.boxes])

    def near(sides, shifts):
        some = rects[random.choice(len(rects), 6)]
        return (some[:, sides] + shifts + random.uniform(-1, 1, (6, 1))).astype(np.float32)

    rules, frames = near([0, 3, 2, 3], [0, 0, -9, 0.5]), near([0, 1, 2, 3], [-3, -9, 3, 9])
    drawings = np.vstack([near([0, 1, 0, 1], [-12, 3, -8, 7]), frames])
    parts = np.vstack([rules, drawings, frames + np.float32([1, 1, -1, -1])])
    looks = np.column_stack(
        [random.integers(3, size=len(parts)), random.choice([0, 0, 0xFFFFFF], len(parts))]
    )
    images = near([2, 1, 2, 1], [-30, 0, 20, 40])
    return replace(
        page.origin.glyphs, rules=rules, drawings=drawings, images=images, parts=parts, part_looks=looks
    )


def test_figures_and_shades(page):
    glyphs = with_shapes(page)
    pieces = np.array([box.rect for box in page.boxes], np.float32), np.diff(page.origin.starts) // 3
    ours, plain = (sorted(map(tuple, twin.find_figures(glyphs, *pieces))) for twin in (page_shapes, boxes))
    assert ours and ours == plain
    assert_close(page_shapes.drawn_parts(glyphs), boxes.drawn_parts(glyphs))


def test_boxes(page):
    glyphs = with_shapes(page)
    lines = replace(page.origin, glyphs=glyphs, figures=list(glyphs.images))
    fill_page(page := Page(1, page.width, page.height), lines)
    assert_close([[box.typography for box in page.boxes]], [boxes.typography(page.boxes, lines)])
    assert [box.font for box in page.boxes] == boxes.main_fonts(lines)
    turned = np.arange(len(page.boxes)) % 2 > 0
    ours = LineBoxes(lines, bool).holders(turned, lambda _: False)
    assert ours == boxes.holders(page.boxes, lines, turned).tolist()


def test_tokens(page):
    ours, plain, alone = (
        tokens.tokenise(page.origin),
        reading.tokenise(page.origin),
        finder.shipped_finder().alone,
    )
    assert_close([ours.starts, ours.table, ours.doubtful], [plain.starts, plain.table, plain.doubtful])
    rows = plain.doubtful + tokens.MARGIN
    own = np.hstack(
        [plain.table[rows + step, :count] for step, count in ({0: None} | tokens.NEIGHBOURS).items()]
    )
    assert_close([ours.features(tokens.NEIGHBOURS)], [own])
    assert_close([finder._with_context(ours, alone)], [reading.with_context(plain, own, alone)])


def check_lines(page):
    ours, plain = geometry.measure_page(page), plain_lines.measure_page(page)
    names = "places", "rects", "bodies", "near", "rules", "figures"
    assert_close(*([getattr(own, name) for name in names] for own in (ours, plain)))
    assert_close(
        [features.line_features(ours)[:-1, : len(features.SHAPE)]], [plain_lines.line_features(ours)]
    )


def test_lines(page):
    check_lines(page)


@pytest.mark.parametrize("count", [1, 2, 30, 200])
def test_lines_of_a_skewed_scan(count):
    random, page = (
        np.random.default_rng(count),
        Page(1, 1000, 3000, graphics=[Graphic("g", (0, 99, 900, 101), "rule")]),
    )
    for at in range(count):
        top = 25 * (at // 2) + random.uniform(0, 3)
        left = 450 * (at % 2) + 0.03 * top + random.uniform(0, 3)
        right = left + random.choice([400, 400, 90])
        baseline = (left, top + 18, right, top + 18 + 0.01 * (right - left)) * (at % 3 > 0)
        page.boxes.append(Box(f"l{at}", (left, top, right, top + 24), "word" * (at % 5), baseline=baseline))
    check_lines(page)


@given(st.lists(st.text("abA1 .(@)é∑中", max_size=12), min_size=1, max_size=5))
def test_text_cues(texts):
    assert_close([text_cues.text_cues(texts)], [plain_lines.text_cues(texts)])
