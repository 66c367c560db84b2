import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from lxml import etree
from PIL import Image

from docgram.engine.learning.model_file import read_model
from docgram.errors import DocgramError
from docgram.read import read_document
from docgram.tasks import load_recogniser
from docgram.truth.formulas.typeset import render

LETTERS = "abxyn"
SMALL_WORLD = [
    form.replace("A", a).replace("B", b)
    for form in ("A^2+B", "A_B=2", r"\frac{A+2}{B}", r"2A+\frac{B}{2}=A_2^B")
    for a in LETTERS
    for b in LETTERS
]


@pytest.fixture(scope="module")
def truth(tex, docgram, tmp_path_factory):
    folder = tmp_path_factory.mktemp("math")
    (folder / "train.txt").write_text("\n".join(SMALL_WORLD[::2]))
    (folder / "test.txt").write_text("\n".join(SMALL_WORLD[1::8]))
    docgram(
        "boxes", folder / "train.txt", folder / "test.txt", "--mode", "display", "--points", 12, "-o", folder
    )
    return folder


def scores(docgram, *arguments):
    return json.loads(docgram("eval", *arguments, "--json").stdout)


def test_boxes_reports_and_skips_what_fails(tex, docgram, tmp_path):
    (tmp_path / "list.txt").write_text("x,y\n\n\\nonsense\n{}^2x\n")
    done = docgram(
        "boxes", tmp_path / "list.txt", "--family", "mathptmx", "--dpi", 300, "-o", tmp_path, status=1
    )
    assert "list.txt:3: skipped: Undefined control sequence" in done.stderr
    assert sorted(p.name for p in (tmp_path / "list").iterdir()) == [
        "00001.png",
        "00001.xml",
        "00003.png",
        "00003.xml",
    ]
    page, grey = (
        read_document(tmp_path / "list/00001.xml").pages[0],
        np.array(Image.open(tmp_path / "list/00001.png")),
    )
    assert grey.shape == (page.height, page.width) and grey.min() == 0
    for left, top, right, bottom in (map(round, box.rect) for box in page.boxes):
        grey[top - 1 : bottom + 1, left - 1 : right + 1] = 255
    assert grey.min() > 200


def test_boxes_takes_the_formulas_out_of_a_document(tex, docgram, tmp_path):
    (tmp_path / "paper.tex").write_text(
        "\\documentclass{article}\\newcommand{\\R}{\\mathbb{R}}\\begin{document}\n"
        "For \\$5, $x\\in\\R$ % $no$\n\\begin{equation}y^2\\end{equation}\\end{document}"
    )
    docgram("boxes", tmp_path / "paper.tex", "--formulas", "-o", tmp_path / "out")
    roots = [read_document(path).pages[0].trees[0].root for path in sorted(tmp_path.glob("out/paper/*.xml"))]
    assert [[n.type for n in root.nodes() if n.type] for root in roots] == [
        ["x", r"\in", r"\mathbb{R}"],
        ["y", "2"],
    ]


def test_boxes_says_when_tex_is_missing(docgram, tmp_path):
    (tmp_path / "list.txt").write_text("x")
    done = docgram(
        "boxes", tmp_path / "list.txt", "-o", tmp_path / "out", status=1, env={"PATH": str(tmp_path)}
    )
    assert "install TeX Live" in done.stderr


def test_training_from_nothing_with_an_induced_grammar_and_rectangle_features(docgram, truth):
    model, grammar = truth / "small.model", truth / "small.grammar"
    docgram("train", "math", truth / "train", "--rectangles", "--save-grammar", grammar, "-o", model)
    assert "Fraction -> Row Bar Row [above]" in grammar.read_text() and "Sqrt" not in grammar.read_text()
    found = scores(docgram, truth / "test", "-m", model)
    assert found["exact"] == found["production_weighted_f1"] == 1 and found["image_exact"] > 0.8
    assert "The features that each cost relies on most" in docgram("info", model).stdout


def test_eval_sees_a_wrong_result(docgram, truth, tmp_path):
    docgram("parse", *sorted(truth.glob("test/*.xml")), "-m", "math", "-o", f"{tmp_path}/")
    assert scores(docgram, truth / "test", "-m", "math", "--predicted", tmp_path)["exact"] == 1
    first = tmp_path / "00001.xml"
    first.write_text(first.read_text().replace('label="Sup"', 'label="Sub"'))
    found = scores(docgram, truth / "test", "-m", "math", "--predicted", tmp_path)
    assert found["exact"] == round(12 / 13, 4) and 0.95 < found["production_weighted_f1"] < 1


def test_a_symbol_is_added_from_examples(docgram, printed, tmp_path):
    (tmp_path / "new.txt").write_text(
        "\n".join([r"a\pitchfork b", r"x_{n\pitchfork m}=2", r"U\pitchfork V"] * 2)
    )
    docgram("boxes", tmp_path / "new.txt", "-o", tmp_path)
    docgram("train", "math", tmp_path / "new", "--base", "math", "-o", tmp_path / "mine.model")
    formula = r"f\pitchfork g + \phi"
    (tmp_path / "f.pdf").write_bytes(printed([f"${formula}$"], as_bytes=True))
    Image.fromarray(render(printed([f"${formula}$"])[0], 230 / 72)).save(tmp_path / "f.png")
    for file in tmp_path / "f.pdf", tmp_path / "f.png":
        assert "pitchfork" not in docgram("parse", file, "-m", "math", "-f", "latex").stdout
        assert docgram("parse", file, "-m", tmp_path / "mine.model", "-f", "latex").stdout == formula + "\n"


def test_output_formats_and_a_blank_image(docgram, truth, tmp_path):
    image = truth / "test/00001.png"
    assert docgram("parse", image, "-m", "math", "-f", "latex").stdout == "a^2 + b\n"
    assert "<msup><mi>a</mi><mn>2</mn></msup>" in docgram("parse", image, "-m", "math", "-f", "mathml").stdout
    assert etree.fromstring(docgram("parse", image, "-m", "math", "-f", "svg").stdout).tag.endswith("svg")
    docgram("parse", image, "-m", "math", "--k-best", 3, "-o", tmp_path / "three.xml")
    assert len(read_document(tmp_path / "three.xml").pages[0].trees) == 3
    Image.new("L", (60, 30), 255).save(tmp_path / "blank.png")
    done = docgram("parse", tmp_path / "blank.png", "-m", "math", "-f", "latex")
    assert done.stdout == "\n" and "blank" in done.stderr


def test_faulty_truth_is_named(docgram, truth, tmp_path):
    (tmp_path / "bad.xml").write_text((truth / "test/00001.xml").read_text().replace('"Sup"', '"Power"'))
    done = docgram("train", "math", tmp_path / "bad.xml", "-o", tmp_path / "m.model", status=1)
    assert "bad.xml: Power is no part of a formula" in done.stderr


@pytest.mark.parametrize(
    "name", ["table/glyphs", "table/ranges", "head0/links", "ink/layer1", "ink/costs/head2/trees"]
)
def test_a_damaged_model_is_refused(name):
    file = read_model("math")
    array = file.arrays[name]
    damaged = array + 100_000 if array.dtype.kind == "i" else array[1:]
    with pytest.raises(DocgramError, match="damaged"):
        assert load_recogniser(replace(file, arrays=file.arrays | {name: damaged})).ink


def test_glyphs_need_no_heavy_library():
    script = "import sys, docgram.tasks as t; t.load_recogniser('math'); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "docgram.tasks.math.model" in loaded
    assert not {"scipy", "sklearn", "lark", "pylatexenc", "PIL", "lightgbm"} & set(loaded)


def test_images_that_others_rendered(shared, docgram, tmp_path):
    folder = shared / "data/math/im2latex/dev"
    images = sorted((folder / "images").iterdir())[:40]
    (tmp_path / "true.txt").write_text("\n".join((folder / "formulas.txt").read_text().split("\n")[:40]))
    (tmp_path / "found.txt").write_text(docgram("parse", *images, "-m", "math", "-f", "latex").stdout)
    judge = [
        sys.executable,
        shared / "judge/formulas.py",
        "lists",
        tmp_path / "true.txt",
        tmp_path / "found.txt",
    ]
    found = json.loads(subprocess.run(judge, capture_output=True, check=True).stdout)
    assert found["exact"] >= 0.7 and found["similarity"] >= 0.95
