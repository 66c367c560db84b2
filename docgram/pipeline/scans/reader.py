"""From the image of a page to its lines, formulas, rules and figures."""

from functools import cache

import numpy as np

from docgram.arrays import Array
from docgram.imaging.level import LevelPage, at_reading_scale
from docgram.imaging.paper import darkness_of
from docgram.model.frames import Frame
from docgram.model.page import Page
from docgram.pipeline.scans.evidence import Evidence
from docgram.pipeline.scans.finder import shipped_ink_finder
from docgram.pipeline.scans.glyphs import text_lines
from docgram.pipeline.scans.graphics import graphics_of
from docgram.pipeline.scans.page_ink import PageInk
from docgram.pipeline.scans.rows import rows_of
from docgram.pipeline.scans.scan import TEXT, Scan
from docgram.read.ocr.words import OcrWords, recognise
from docgram.read.pdf.lines import TextLines
from docgram.read.pdf.reader import fill_page
from docgram.shipped import MODELS
from docgram.tasks import ParseOptions, load_recogniser
from docgram.tasks.layout.ocr.mending import NOISE
from docgram.tasks.math.ink.symbol_scorer import SymbolScorer
from docgram.tasks.math.model import MathModel

USUAL_SIZE, PLAUSIBLE_SIZES = 10.5, (6, 16)  # of running text, in points


@cache
def shipped_scorer() -> SymbolScorer:
    """The finder learned from this one, whichever model reads the formulas."""
    model = load_recogniser(MODELS / "math.model")
    assert isinstance(model, MathModel) and model.ink.worn
    return model.ink.worn.scorer


def read_by_ocr(page: Page, grey: Array, options: ParseOptions) -> None:
    """Fills the page, which has the size of the input until its scan's `finish` gives that back."""
    darkness, scale = at_reading_scale(darkness_of(grey))
    width = grey.shape[1]
    del grey
    level, words = recognise(darkness, scale, options.language)
    _fill(page, level, words, page.width / width, options)


def read_under_layer(page: Page, grey: Array, options: ParseOptions) -> None:
    """The layer's words stay. So do its lines, unless the ink shows formulas, rules or figures."""
    layer: TextLines = page.origin
    level = LevelPage.of(*at_reading_scale(darkness_of(grey)))
    words = OcrWords.from_layer(layer, level, grey.shape[1] / page.width)
    if not _fill(page, level, words, page.width / grey.shape[1], options, is_layer=True):
        without_formulas(page)


def without_formulas(page: Page) -> None:
    """What looks like a formula in an OCR layer is mostly a misreading."""
    glyphs = page.origin.glyphs
    glyphs.scan = Scan(np.full(len(glyphs), TEXT, np.float32), np.zeros(0), {})


def _fill(
    page: Page,
    level: LevelPage,
    words: OcrWords,
    unit: float,
    options: ParseOptions,
    is_layer: bool = False,
) -> bool:
    """`unit` is that of the page, for each pixel of the input. A layer's page may be left as it is."""
    ink = PageInk.of(level.darkness, words, shipped_scorer())
    words = ink.fitted(words) if is_layer else words
    formulas = (
        shipped_ink_finder().formulas(Evidence(ink, words))
        if options.formulas and ink.pieces and words.texts
        else []
    )
    is_turned = np.append(words.angles != 0, False)[ink.words]
    formulas = [own for own in formulas if not is_turned[own].any()]
    is_maths = np.zeros(len(ink.pieces), bool)
    is_maths[[piece for own in formulas for piece in own]] = True
    rules, pictures = graphics_of(ink, words, is_maths, level.darkness.shape)
    if is_layer and not (formulas or len(rules) or len(pictures)):
        return False
    rows = rows_of(ink, words, formulas, rules)
    pixels_a_unit = level.scale / unit
    is_in_points = PLAUSIBLE_SIZES[0] < ink.font_size / pixels_a_unit < PLAUSIBLE_SIZES[1]
    pixels_a_point = pixels_a_unit if is_in_points else ink.font_size / USUAL_SIZE
    frame = Frame(level.frame.angle, page.width, page.height)
    scan = Scan(
        np.zeros(0), np.zeros(0), {}, pixels_a_point, ink.font_size, frame, pixels_a_point / pixels_a_unit
    )
    lines = text_lines(rows, ink, rules, pictures, level.darkness.shape[::-1], scan)
    page.width, page.height = lines.glyphs.width, lines.glyphs.height
    fill_page(page, lines)
    for row, box in zip(rows, page.boxes, strict=True):
        if row.is_noise and "within" not in box.attributes:
            box.attributes["aside"] = NOISE
    return True
