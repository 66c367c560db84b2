"""Whole PDFs through `docgram parse`: our example paper, and small files that the tests write."""

import json
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from lxml import etree
from pypdf import PdfWriter

from docgram.pipeline.dispatch import render
from docgram.read import read_document
from docgram.truth.tex_runner import run_tex
from tests.pdf.builder import paragraph, pdf, report, text

ROOT = Path(__file__).parents[2]
PAPER = ROOT / "examples/paper.pdf"


@pytest.fixture(scope="module")
def markdown(docgram):
    return docgram("parse", PAPER, "-f", "markdown").stdout


def converted(docgram, tmp_path, *pages, options=("-f", "markdown")):
    (tmp_path / "t.pdf").write_bytes(pdf(pages))
    return docgram("parse", tmp_path / "t.pdf", *options).stdout


def test_headings_have_levels_and_the_running_head_is_gone(markdown):
    assert [line for line in markdown.splitlines() if line.startswith("#")][:6] == [
        "# Counting the Cuts of a Page",
        "## Abstract",
        "## 1 Introduction",
        "## 2 Regions",
        "### 2.1 A single column",
        "### 2.2 Several columns",
    ]
    assert markdown.count("Counting the Cuts") == 1


@pytest.mark.parametrize(
    "passage",
    [
        r"In the formula $e^{i\pi} + 1 = 0$ the exponent",
        r"and in $\frac{a + b}{2}$ a bar separates two rows.",
        r"= \frac{n(n + 1)}{2}. \tag{1}" + "\n$$",
        r"\begin{pmatrix}",
        "by a *two-dimensional grammar*, and learn",
        "looks like.[^1]\n",
        "\n[^1]: Twenty pages are often enough",
        "\n| One column | 40 | 820 |\n",
        "\n- a gutter is seldom interrupted;\n",
        "needs **new examples**, and no new code.",
    ],
)
def test_the_example_paper_reads_as_it_was_written(markdown, passage):
    assert passage in markdown


def test_the_readme_quotes_the_real_result(markdown):
    quoted = (ROOT / "README.md").read_text().partition("```markdown\n")[2].partition("```")[0]
    passages = [passage.strip() for passage in quoted.split("[...]")]
    assert len(quoted) > 200 and all(passage in markdown for passage in passages)


def test_the_xml_is_valid_and_has_every_glyph_once(docgram):
    root = etree.fromstring(docgram("parse", PAPER, "--k-best", 2, text=False).stdout)
    etree.XMLSchema(file=ROOT / "docgram/formats/docgram.xsd").assertValid(root)
    for page, element in zip(read_document(PAPER).pages, root.iterfind("page"), strict=True):
        for tree in element.iterfind("tree"):
            boxes = list(tree.iter("box"))
            assert max(Counter(box.get("id") for box in boxes).values()) == 1
            lengths = [
                1 if box.get("label") == "Glyph" else len("".join((box.text or "").split())) for box in boxes
            ]
            assert sum(lengths) == sum(len("".join(box.text.split())) for box in page.boxes)
    assert root.xpath("//node[@label='Formula'][@latex='n^3/6']//box[@label='Glyph']")
    assert root.xpath("//node[@type='header']//box[.='Counting the Cuts of a Page']")


def test_stored_xml_gives_the_same_markdown_and_json_has_the_formulas(docgram, markdown, tmp_path):
    docgram("parse", PAPER, "-o", tmp_path / "paper.xml")
    assert render(read_document(tmp_path / "paper.xml"), "markdown").decode() == markdown
    assert "n^3/6" in json.dumps(json.loads(docgram("parse", PAPER, "-f", "json").stdout))


def test_formulas_can_be_turned_off(docgram, markdown):
    assert (
        "$" in markdown and "$" not in docgram("parse", PAPER, "-f", "markdown", "--formulas", "off").stdout
    )


def test_the_latex_compiles(docgram, tex):
    run = run_tex(docgram("parse", PAPER, "-f", "latex").stdout)
    assert run.pdf and not run.errors


@pytest.mark.parametrize(("pages", "format"), [(12, "xml"), (103, "markdown")], ids=["shared", "streamed"])
def test_processes_that_share_a_file_give_the_same_bytes(docgram, tmp_path, pages, format):
    contents = report(pages)[0]
    (tmp_path / "long.pdf").write_bytes(pdf([*contents[:5], "", *contents[5:]]))
    one, two = (docgram("parse", tmp_path / "long.pdf", "-f", format, "-j", jobs) for jobs in (1, 2))
    assert (one.stdout, one.stderr) == (two.stdout, two.stderr) and "page 6 has no text" in one.stderr
    assert one.stdout.count("Sources of error") >= 2 * pages // 7


def test_margin_line_numbers_stay_in_the_xml_and_leave_the_markdown(docgram, tmp_path):
    page = paragraph(72, 100, 12) + "".join(text(40, 100 + 12 * row, str(row + 41)) for row in range(12))
    assert converted(docgram, tmp_path, page) == converted(docgram, tmp_path, paragraph(72, 100, 12))
    assert converted(docgram, tmp_path, page, options=()).count('type="line-number"') == 12


def test_the_labels_of_references_stay_with_their_text(docgram, tmp_path):
    names = ["[Al]", "[Be]", "[CP]", "[D]", "[KU]"]
    page = "".join(
        text(72, 300 + 30 * at, name) + paragraph(110, 300 + 30 * at, 2) for at, name in enumerate(names)
    )
    result = converted(docgram, tmp_path, page)
    assert all(f"{name} The quick" in result for name in names)


def test_a_footnote_mark_after_a_formula_is_no_exponent(docgram, tex, tmp_path):
    prose = "Plain words fill the lines of this page, and more plain words follow them. " * 6
    body = rf"{prose} The area $(a+b)^2$ of the side $a+b$\footnote{{A note on the side.}} is known. {prose}"
    (tmp_path / "t.pdf").write_bytes(
        run_tex(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}").pdf
    )
    assert (
        "area $(a + b)^2$ of the side $a + b$[^1] is"
        in docgram("parse", tmp_path / "t.pdf", "-f", "markdown").stdout
    )


def test_other_models_can_take_the_place_of_the_shipped_ones(docgram, markdown):
    assert docgram("parse", PAPER, "-f", "markdown", "--with", "math", "--with", "labels").stdout == markdown
    docgram("parse", PAPER, "--with", "historical", status=2)


def test_latex_gives_the_truth_for_a_whole_document(docgram, tex, tmp_path):
    docgram("boxes", ROOT / "examples/paper.tex", "-o", tmp_path)
    truth = read_document(tmp_path / "paper.xml")
    types = Counter(region.type for page in truth.pages for region in page.trees[0].root.regions())
    assert [types[kind] for kind in ("title", "formula", "footnote", "caption", "table")] == [1, 5, 1, 1, 1]
    assert (2, "2.1 A single column") in [(heading.level, heading.text) for heading in truth.outline]
    assert 'latex="n^3/6"' in (tmp_path / "paper.xml").read_text()
    docgram("eval", tmp_path, "--fail-under", "region_f1=0.9")


@pytest.mark.parametrize(
    ("name", "wanted", "unwanted"),
    [
        ("line-numbers", "The above-entitled matter came on for oral argument before", "21"),
        ("japanese-vertical", "（ひかりはたもち、その電燈は失はれ）", "$"),
        ("arabic-rotated", "habibi", "$"),
        ("rotated-cropped", "Bundesministerium des Innern", "$"),
    ],
)
def test_real_files_of_other_programs(docgram, shared, name, wanted, unwanted):
    result = docgram("parse", shared / f"data/formats/pdf/{name}.pdf", "-f", "markdown").stdout
    assert wanted in result and unwanted not in result


def test_files_without_usable_text_never_pass_silently(docgram, shared):
    folder = shared / "data/formats/pdf"
    assert "without OCR" in docgram("parse", folder / "type3-no-unicode.pdf", "--ocr", "never").stderr
    assert "without OCR" in docgram("parse", folder / "image-only.pdf", "--ocr", "never", status=1).stderr
    assert "give --password" in docgram("parse", folder / "encrypted.pdf", status=1).stderr
    assert "does not open" in docgram("parse", folder / "encrypted.pdf", "--password", "x", status=1).stderr


def test_unicode_math_reads_like_that_of_the_old_fonts(docgram, tex, markdown, tmp_path):
    source = PAPER.with_suffix(".tex").read_text().replace(r"\usepackage[T1]{fontenc}", "")
    source = source.replace("lmodern,amsmath,amssymb", "amsmath,unicode-math")
    (tmp_path / "t.tex").write_text(
        "\n".join(line for line in source.splitlines() if "trailerid" not in line)
    )
    subprocess.run(
        ["lualatex", "-interaction=batchmode", "t.tex"], cwd=tmp_path, check=True, capture_output=True
    )
    formulas = re.findall(r"\$+([^$]+)\$+", docgram("parse", tmp_path / "t.pdf", "-f", "markdown").stdout)
    assert len(formulas) > 30 and formulas == re.findall(r"\$+([^$]+)\$+", markdown)


def test_loose_accents_of_slanted_letters_leave_their_words_whole(docgram, tex, tmp_path):
    body = (
        r"\usepackage{times}\begin{document}\emph{er h\"atte noch l\"anger \"uber sie gelacht}\end{document}"
    )
    (tmp_path / "t.pdf").write_bytes(run_tex(r"\documentclass{article}" + body).pdf)
    assert (
        "er hätte noch länger über sie gelacht" in docgram("parse", tmp_path / "t.pdf", "-f", "text").stdout
    )


def test_the_right_password_opens_an_encrypted_file(docgram, markdown, tmp_path):
    writer = PdfWriter(clone_from=PAPER)
    writer.encrypt("sesame", algorithm="RC4-128")
    writer.write(tmp_path / "t.pdf")
    assert "give --password" in docgram("parse", tmp_path / "t.pdf", status=1).stderr
    assert docgram("parse", tmp_path / "t.pdf", "--password", "sesame", "-f", "markdown").stdout == markdown
