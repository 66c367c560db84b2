import io
import os
import re
import subprocess
import time
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
from PIL import Image

import docgram as api
from docgram.model.frames import angle_of
from docgram.pipeline.dispatch import logical_document


@pytest.fixture(scope="module")
def model():
    return api.load()


def markdown(document):
    return api.write(document, "markdown").decode()


def formulas_in(text):
    return [" ".join(found.split()) for found in re.findall(r"\$+([^$]+)\$+", text)]


FORMULAS = ["u_1 = x", r"S_n = \sum_{k=1}^n \frac{x^k}{k + 1}", r"\alpha \leq 2\pi"]


@pytest.mark.parametrize(("kind", "turn"), [("PDF", 1.5), ("PNG", 88), ("TIFF", 180)])
def test_text_and_formulas_any_way_up_in_the_inputs_frame(model, scans, saved, kind, turn):
    document = model.parse(data := saved(scans["formulas"], kind, turn))
    text, page = markdown(document), document.pages[0]
    assert formulas_in(text) == FORMULAS and "$$\nS_n" in text
    assert "and we write $u_1 = x$ for it. Every later term follows" in text
    assert angle_of(page) == pytest.approx(turn, abs=0.2)
    assert markdown(api.read(api.write(document))) == text
    grey = np.array(Image.open(io.BytesIO(saved(scans["formulas"], "PNG", turn))))
    scale, is_ink = grey.shape[1] / page.width, grey < 0.6 * np.median(grey)
    assert scale == pytest.approx(300 / 72 if data.startswith(b"%PDF") else 1, 0.001)

    def share_within(rects):
        covered = np.zeros_like(is_ink)
        for left, top, right, bottom in (np.array(rects) * scale).round().astype(int):
            covered[top - 1 : bottom + 1, left - 1 : right + 1] = True
        return covered[is_ink].mean()

    pieces = [piece for line in page.boxes for piece in line.content or line.parts]
    assert share_within([box.rect for box in api.Node("", pieces).boxes()]) > 0.95
    assert share_within([p.rect for block in logical_document(document).blocks for p in block.places]) > 0.95


def test_prose_gets_no_formula_and_its_rules_and_figure_count(model, scans, saved):
    document = model.parse(saved(scans["prose"], "JPEG", -1))
    text = markdown(document)
    assert "$" not in text and "the harbour was closed for 12 days" in text
    assert re.search(r"\| Timber +\| +25 +\| +8150 +\|", text)
    [(left, top, right, bottom)] = [g.rect for g in document.pages[0].graphics if g.kind == "figure"]
    assert (right - left, bottom - top) == pytest.approx((4 / 2.54 * 300, 2 / 2.54 * 300), abs=20)


def test_formulas_under_an_ocr_layer_come_from_the_ink(model, scans, saved, monkeypatch):
    command = ["tesseract", "-", "-", "--dpi", "300", "pdf"]
    done = subprocess.run(command, input=saved(scans["formulas"], turn=1), capture_output=True, check=True)
    monkeypatch.setenv("PATH", "")
    text = markdown(model.parse(done.stdout))
    assert formulas_in(text) == FORMULAS and "the proof is left to the reader" in text
    assert "$" not in markdown(model.parse(done.stdout, formulas=False))


@pytest.fixture(scope="module")
def mixed(tmp_path_factory, typeset, scans, saved):
    """A page of text, then a scan."""
    pdf, path = pypdfium2.PdfDocument(typeset["prose"]), tmp_path_factory.mktemp("scans") / "mixed.pdf"
    pdf.import_pages(pypdfium2.PdfDocument(saved(scans["formulas"], "PDF")))
    pdf.save(path)
    return path


def test_a_mixed_file_is_read_page_by_page(docgram, mixed):
    done = docgram("parse", mixed, "-f", "markdown", "-j", 2)
    assert "*no ship*" in done.stdout and formulas_in(done.stdout) == FORMULAS and not done.stderr


@pytest.mark.parametrize(
    ("options", "path", "advice"),
    [([], "", "apt install tesseract-ocr"), (["--language", "eng+xyz"], None, "tesseract-ocr-xyz"),
     (["--ocr", "never"], None, "--ocr never")],
)  # fmt: skip
def test_without_ocr_one_line_says_why_and_the_rest_is_done(docgram, mixed, options, path, advice):
    environment = os.environ | ({} if path is None else {"PATH": path})
    done = docgram("parse", mixed, "-f", "markdown", *options, env=environment)
    [line] = done.stderr.splitlines()
    assert "page 2" in line and advice in line and "the harbour was closed" in done.stdout


def test_a_file_of_scans_alone_fails_without_ocr_and_always_means_any_page(model, typeset, scans, saved):
    with pytest.raises(api.DocgramError, match="page 1 cannot be read without OCR"):
        model.parse(saved(scans["prose"]), ocr="never")
    page = model.parse(typeset["formulas"], ocr="always").pages[0]
    assert any("ocr-confidence" in word.attributes for line in page.boxes for word in line.parts)


def test_the_time_limit_ends_tesseract_too(docgram, mixed, tmp_path):
    script = (
        f'[ "$1" = --list-langs ] && printf "\\neng\\n" && exit\necho $$ >{tmp_path}/pid\nexec sleep 60\n'
    )
    (tmp_path / "tesseract").write_text("#!/bin/sh\n" + script)
    (tmp_path / "tesseract").chmod(0o755)
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    done = docgram("parse", mixed, "--pages", 2, "--timeout", 6, env=environment, status=1)
    assert "not done after 6 seconds" in done.stderr
    time.sleep(0.3)
    state = Path("/proc", (tmp_path / "pid").read_text().strip(), "stat")
    assert not state.exists() or ") Z" in state.read_text()


@pytest.mark.parametrize("shape", [(1, 1), (3, 4000), (300, 300)])
def test_an_image_without_text_gives_an_empty_page_and_a_warning(model, scans, saved, shape, caplog):
    noise = np.random.default_rng(0).random(shape) < 0.002
    document = model.parse(saved(Image.fromarray(np.where(noise, 0, 255).astype(np.uint8))))
    assert not markdown(document).strip() and "no text on page 1" in caplog.text
    assert (document.pages[0].height, document.pages[0].width) == shape


def test_the_textangle_of_hocr_is_honoured(model):
    def line(number, text):
        box = f"bbox {100 + 30 * number} 100 {120 + 30 * number} 900"
        return f"<span class='ocr_line' id='l{number}' title='{box}; textangle 90'>{text}</span>"

    texts = [
        "The first line lies on the left of the",
        "second, which is read after it, and so",
        "on to the end.",
    ]
    lines = "".join(line(number, texts[number]) for number in (2, 0, 1))
    document = model.parse(
        f"<html><div class='ocr_page' title='bbox 0 0 700 1000'>{lines}</div></html>".encode()
    )
    assert " ".join(markdown(document).split()) == " ".join(texts)
    assert (document.pages[0].width, document.pages[0].boxes[1].rect) == (700, (100, 100, 120, 900))
