import numpy as np
import pypdfium2
import pytest

from docgram.read.pdf.glyph_table import INVISIBLE, SPACE_BEFORE
from docgram.read.pdf.glyphs import read_glyphs

CONTENT = "BT /F 10 Tf 2 0 0 2 30 60 Tm (ab c) Tj 3 Tr (d) Tj ET 0.5 w 30 40 m 70 40 l S /X Do"
FORM = "BT 0 Tr /F 4 Tf (z) Tj ET 0 10 12 12 re f"


def page_with(entries=""):
    resources = "/Resources<</Font<</F 5 0 R>>/XObject<</X 6 0 R>>>>"
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 100]{entries}{resources}/Contents 4 0 R>>",
        f"<</Length {len(CONTENT)}>>stream\n{CONTENT}\nendstream",
        "<</Type/Font/Subtype/Type1/BaseFont/Times-BoldItalic>>",
        f"<</Subtype/Form/BBox[0 0 50 50]/Matrix[2 0 0 2 120 20]{resources}/Length {len(FORM)}>>"
        f"stream\n{FORM}\nendstream",
    ]
    body = "".join(f"{number} 0 obj {text} endobj\n" for number, text in enumerate(objects, 1))
    return pypdfium2.PdfDocument(f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>".encode())[0]


def test_glyphs_rules_and_forms():
    glyphs = read_glyphs(page_with())
    assert "".join(map(chr, glyphs.codes)) == "abcdz"
    assert glyphs.sizes.tolist() == [20, 20, 20, 20, 8]
    assert glyphs.origins[[0, 4]].tolist() == [[30, 40], [120, 80]]
    assert (glyphs.flags[:4] & (SPACE_BEFORE | INVISIBLE)).tolist() == [0, 0, SPACE_BEFORE, INVISIBLE]
    assert glyphs.fonts[0].bold and glyphs.fonts[0].italic
    assert glyphs.rules.tolist() == [[30, 59.75, 70, 60.25]]
    assert glyphs.drawings.tolist() == [[120, 36, 144, 60]]


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_boxes_cover_the_ink_that_a_viewer_shows(rotation):
    page = page_with(f"/CropBox[10 5 190 95]/Rotate {rotation}")
    glyphs = read_glyphs(page)
    ink = page.render(scale=4, grayscale=True).to_numpy().squeeze() < 128
    assert ink.shape == (4 * glyphs.height, 4 * glyphs.width) and ink.any()
    for left, top, right, bottom in np.round(4 * np.vstack([glyphs.boxes, glyphs.rules, glyphs.drawings])):
        ink[int(top) - 3 : int(bottom) + 3, int(left) - 3 : int(right) + 3] = False
    assert not ink.any()
    assert (glyphs.angles[0] + rotation) % 360 == pytest.approx(0, abs=0.01)
