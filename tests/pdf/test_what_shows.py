"""The text of a page is what it shows, no more and no less, and its OCR layer."""

import io

import pikepdf
import pytest

import docgram
from tests.pdf.builder import pdf, stream, text

SHOWN = text(72, 100, "shown")
WORD = text(72, 200, "word")
BLUE, WHITE = "0 0 1 rg 60 580 200 30 re f ", "1 g 60 580 200 30 re f "
PICTURE = "q 200 0 0 30 60 580 cm BI /W 1 /H 1 /BPC 8 /CS /G /F /AHx ID ff> EI Q "
FORM = "/Subtype/Form/BBox[0 0 612 792]"
LAYERS = "/OCProperties<</OCGs[@0 @1]/D<</OFF[@0]>>>>"


def page_of(content, **parts):
    return docgram.read(pdf([content], **parts)).pages[0]


def texts(content, **parts):
    return [box.text for box in page_of(content, **parts).boxes]


@pytest.mark.parametrize(
    ("content", "shows"),
    [
        pytest.param("1 g " + WORD, False, id="white on the page"),
        pytest.param(BLUE + "1 g " + WORD, True, id="white on blue"),
        pytest.param(BLUE + WORD, False, id="blue on blue"),
        pytest.param(BLUE + WHITE + WORD, False, id="white on white on blue"),
        pytest.param(WORD + WHITE, False, id="painted over"),
        pytest.param(WORD + "/Clear gs " + BLUE, True, id="highlighted"),
        pytest.param("1 g " + WORD + "0 g " + WORD, True, id="over its own white copy"),
        pytest.param("1 g " + text(72, 200, "word", mode=2), True, id="outlined"),
        pytest.param(WORD + PICTURE, True, id="under a scan"),
        pytest.param(PICTURE + "1 g " + WORD, True, id="white on a scan"),
        pytest.param("1 g " + text(72, 200, "word", mode=3), True, id="OCR layer"),
        pytest.param("0 0 50 50 re W n " + WORD, False, id="clipped"),
        pytest.param(f"q 0 0 50 50 re W n {WORD} Q {WORD}", True, id="clipped once"),
    ],
)
def test_colours_and_clip_paths(content, shows):
    assert texts(SHOWN + content, resources="/ExtGState<</Clear<</ca 0.3>>>>") == ["shown"] + ["word"] * shows


def test_a_clip_path_and_the_box_of_a_form_cut_a_line_short():
    line = text(72, 100, "inside outside")
    assert texts("0 0 97 792 re W n " + line) == ["inside"]
    form = stream(line, "/Subtype/Form/BBox[0 0 97 792]")
    assert texts("/X Do", resources="/XObject<</X@0>>", extras=[form]) == ["inside"]


@pytest.mark.parametrize("is_packed", [False, True])
def test_a_layer_that_is_off_is_left_out(is_packed):
    content = f"/OC/Off BDC {text(72, 100, 'off')} EMC /OC/On BDC {text(72, 200, 'on')} EMC /X Do /Y Do"
    forms = [stream(text(72, 300 + 50 * at, f"form {at}"), f"{FORM}/OC@{at}") for at in range(2)]
    data = pdf(
        [content],
        catalog=LAYERS,
        resources="/Properties<</Off@0/On@1>>/XObject<</X@2/Y@3>>",
        extras=["<</Type/OCG/Name(a)>>", "<</Type/OCG/Name(b)>>", *forms],
    )
    if is_packed:
        with pikepdf.open(io.BytesIO(data)) as file:
            file.save(packed := io.BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate)
        data = packed.getvalue()
        assert b"/OFF" not in data
    assert [box.text for box in docgram.read(data).pages[0].boxes] == ["on", "form 1"]


def test_filled_fields_and_written_notes_are_text():
    look = stream(
        "BT /H 10 Tf 2 4 Td (Beans) Tj ET", "/Subtype/Form/BBox[0 0 99 14]/Resources<</Font<</H@5>>>>"
    )
    field = "/Subtype/Widget/FT/Tx/F 4"
    extras = [
        f"<<{field}/T(a)/V(Beans)/Rect[150 688 249 702]/AP<</N@4>>>>",
        f"<<{field}/T(b)/V<FEFF014100F30064017A>/Rect[150 648 249 662]>>",
        f"<<{field}/T(c)/V(secret)/Ff 8192/Rect[150 608 249 622]>>",
        "<</Subtype/FreeText/Contents(Ask the clerk)/Rect[72 400 272 420]>>",
        look,
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
        "<</Subtype/Stamp/Rect[72 300 171 314]/AP<</N@4>>>>",
        "<</Subtype/FreeText/F 2/Contents(hidden)/Rect[72 200 272 220]>>",
    ]
    found = texts(
        text(72, 100, "Crop:") + text(72, 140, "Town:"),
        page_keys="/Annots[@0@1@2@3@6@7]",
        catalog="/AcroForm<</Fields[@0@1@2]>>",
        extras=extras,
    )
    assert found == ["Crop: Beans", "Town: Łódź", "Ask the clerk"]


def test_a_page_may_have_a_unit_of_its_own():
    page = page_of(SHOWN, page_keys="/UserUnit 2.5")
    assert (page.width, page.boxes[0].size, page.boxes[0].baseline[1]) == (1530, 25, 250)


@pytest.mark.parametrize(
    "content",
    [
        text(72, 100, "heavy", mode=2),
        text(72, 100, "heavy") + text(72.3, 100, "heavy"),
        text(72, 100, "heavy", "F"),
        text(72, 100, "heavy", "W"),
    ],
    ids=["stroked", "printed twice", "flag", "weight"],
)
def test_bold_without_a_name(content):
    font = "<</Type/Font/Subtype/TrueType/BaseFont/Plain/FontDescriptor<</FontName/Plain{}>>>>"
    fonts = "/F" + font.format("/Flags 262176") + "/W" + font.format("/Flags 32/StemV 160/FontWeight 700")
    boxes = page_of(content + text(72, 200, "light"), fonts=fonts).boxes
    assert [(box.text, box.bold) for box in boxes] == [("heavy", True), ("light", False)]


def test_a_careless_weight_makes_no_running_text_bold():
    fonts = "/W<</Type/Font/Subtype/TrueType/BaseFont/Plain/FontDescriptor<</Flags 32/StemV 160>>>>"
    content = "".join(text(72, 100 + 12 * row, f"running text in row {row}", "W") for row in range(20))
    assert not any(box.bold for box in page_of(content, fonts=fonts).boxes)


@pytest.mark.parametrize("matrix", ["-1 0 0 1 612 0", "1 0 0 -1 0 792"])
def test_a_mirrored_page_keeps_its_order(matrix):
    content = text(72, 100, "the first line") + text(72, 112, "and the second")
    assert [(box.text, box.rect) for box in page_of(f"{matrix} cm {content}").boxes] == [
        (box.text, pytest.approx(box.rect, abs=0.02)) for box in page_of(content).boxes
    ]
