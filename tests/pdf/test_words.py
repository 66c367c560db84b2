"""Characters, words and lines from content streams as various programs write them."""

import math

import pytest

import docgram
from docgram.truth.tex_runner import run_tex
from tests.pdf.builder import paragraph, pdf, stream, text

HEBREW = dict(zip("ABCDEF", "אבגדהו", strict=True))


def texts(content, **parts):
    return [box.text for box in docgram.read(pdf([content], **parts)).pages[0].boxes]


def shown(operators, font="R", matrix="1 0 0 1"):
    return f"BT /{font} 12 Tf {matrix} 200 500 Tm {operators} ET\n"


def stated(actual, operators):
    return f" /Span<</ActualText<FEFF{actual.encode('utf-16-be').hex()}>>> BDC {operators} EMC "


def cmap(entries, kind="bfchar", size=1):
    space = f"1 begincodespacerange <{'00' * size}> <{'FF' * size}> endcodespacerange"
    return stream(f"begincmap {space} {len(entries)} begin{kind} {' '.join(entries)} end{kind} endcmap")


def mapped(characters):
    """The font M is Times with other meanings."""
    entries = [f"<{ord(own):02x}> <{meant.encode('utf-16-be').hex()}>" for own, meant in characters.items()]
    return {
        "fonts": "/M<</Type/Font/Subtype/Type1/BaseFont/Times-Roman/ToUnicode@0>>",
        "extras": [cmap(entries)],
    }


@pytest.mark.parametrize(
    ("operators", "expected"),
    [
        ("(e) Tj" + stated("ff", "(H) Tj") + "(ect) Tj", "effect"),
        (stated("two words", "(XXXX) Tj (XX) Tj"), "two words"),
        ("(a ) Tj" + stated("😀", "(X) Tj") + "( b) Tj", "a 😀 b"),
        ("(a ) Tj" + stated("कि", "(i) Tj (k) Tj") + "( b) Tj", "a कि b"),
        ("(a) Tj" + stated("\t", "( ) Tj") + "(b) Tj", "a b"),
        ("(\\256 ) Tj" + stated("one", "(X) Tj") + stated(" more", "(X) Tj"), "fi one more"),
    ],
)
def test_actual_text_takes_the_place_of_its_glyphs(operators, expected):
    assert texts(shown(operators)) == [expected]


def test_a_word_whose_hyphen_is_stated_away_is_joined():
    data = pdf([shown("(Der Dru) Tj" + stated("c", "(k-) Tj") + "0 -14 Td (ker steht) Tj")])
    assert docgram.write(docgram.parse(data), "text") == b"Der Drucker steht\n"


@pytest.mark.parametrize("matrix", ["1 0 0 1", "-1 0 0 -1", "0 1 -1 0"])
def test_an_ocr_layer_has_all_of_unicode_and_its_spaces(matrix):
    words = "Łódź isn’t €5 — Москва"
    descendant = (
        "<</Subtype/CIDFontType2/BaseFont/Courier/DW 500/CIDToGIDMap/Identity/FontDescriptor<</Flags 5>>>>"
    )
    font = f"/O<</Type/Font/Subtype/Type0/Encoding/Identity-H/DescendantFonts[{descendant}]/ToUnicode@0>>"
    content = shown(f"3 Tr <{words.encode('utf-16-be').hex()}> Tj", "O", matrix)
    assert texts(content, fonts=font, extras=[cmap(["<0000> <FFFF> <0000>"], "bfrange", 2)]) == [words]


def test_a_space_may_be_named_a_tab():
    assert texts(shown("(one two) Tj", "M"), **mapped({" ": "\t"})) == ["one two"]


def test_what_no_font_names_gets_a_warning(caplog):
    data = pdf(
        [paragraph(72, 100, 3), paragraph(72, 100, 3) + shown("(plain # words) Tj", "M")],
        **mapped({"#": "\1"}),
    )
    assert "plain \ufffd words" in docgram.write(docgram.parse(data), "text").decode()
    assert "do not name 1 of the characters on page 2;" in caplog.text


def test_the_stroke_of_a_polish_l_joins_its_letter(tex):
    run = run_tex(
        r"\documentclass{article}\begin{document}\L uk via \L\'od\'z to Wroc\l aw, Lublin\end{document}"
    )
    assert docgram.read(run.pdf).pages[0].boxes[0].text == "Łuk via Łódź to Wrocław, Lublin"


@pytest.mark.parametrize("degrees", [0, 2, 30, 45, 90])
@pytest.mark.parametrize(("font", "slant"), [("R", 0.3), ("I", 0)])
def test_slanted_and_turned_words_part_without_printed_spaces(degrees, font, slant):
    cos, sin, words = (
        math.cos(math.radians(degrees)),
        math.sin(math.radians(degrees)),
        "half of Law if all fall off",
    )
    matrix = f"{cos:f} {sin:f} {slant * cos - sin:f} {slant * sin + cos:f}"
    assert texts(shown("[(" + words.replace(" ", ")-250(") + ")] TJ", font, matrix)) == [words]


@pytest.mark.parametrize("spacing", [1.5, 3, 6])
@pytest.mark.parametrize("gap", [" ", ")-330("], ids=["printed", "left open"])
def test_spaced_out_letters_stay_words(spacing, gap):
    words = "ANNUAL REPORT OF THE BOARD"
    assert texts(shown(f"{spacing} Tc [({words.replace(' ', gap)})] TJ")) == [words]


def test_an_underlined_heading_is_no_fraction():
    content = (
        text(72, 100, "Rules of procedure")
        + "72 690 75.5 0.5 re f "
        + text(72, 111.5, "The board reviewed them all.")
    )
    assert texts(content) == ["Rules of procedure", "The board reviewed them all."]


def test_a_drop_capital_begins_its_word():
    rows = [
        "runing begins in late winter, once",
        "the hardest frosts have passed and",
        "the crew removes crossing branches",
    ]
    content = text(72, 124, "P", size=46) + "".join(
        text(99, 100 + 12 * at, row) for at, row in enumerate(rows)
    )
    assert texts(content) == ["P" + rows[0], *rows[1:]]


@pytest.mark.parametrize(
    ("drawn", "expected"),
    [
        ("FE 12.5 DC 1999 BA", "אב 1999 גד 12.5 הו"),
        (r".FE \(DC\) BA", "אב (גד) הו."),
        (r"FE \(pdf\) BA", "אב (pdf) הו"),
        ("FE two words 3 BA", "אב two words 3 הו"),
        (r"FE [12] ,50% BA", "אב 50%, [12] הו"),
        (r"he said DC BA and then left us", "he said אב גד and then left us"),
    ],
)
@pytest.mark.parametrize("brackets", [{}, {"(": ")", ")": "("}], ids=["by shape", "by meaning"])
def test_right_to_left_lines_come_in_reading_order(drawn, expected, brackets):
    content = shown(f"({drawn}) Tj", "M") + text(200, 400, "FEDCBA" * 3, "M") * (not drawn.startswith("he"))
    assert texts(content, **mapped(HEBREW | brackets))[0] == expected


def test_lines_that_are_drawn_word_by_word_from_the_right_stay_apart():
    arabic = dict(zip("gjpqy", "حجخعغ", strict=True))  # letters that reach below the line
    rows = [["gjp", "qyg", "ppj"], ["yyq", "jgg", "qpq"]]
    content = "".join(
        text(300 - 17 * column, 100 + 11 * row, word[::-1] + " " * bool(column), "M")
        for row, words in enumerate(rows)
        for column, word in enumerate(words)
    )
    assert texts(content, **mapped(arabic)) == [
        " ".join(row).translate(str.maketrans(arabic)) for row in rows
    ]
