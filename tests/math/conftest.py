import pypdfium2
import pytest

from docgram.engine.learning.model_file import read_model
from docgram.tasks.math.task import load
from docgram.truth.formulas.families import FAMILIES
from docgram.truth.tex_runner import run_tex

PAGE = r"""\pdfhorigin=0pt \pdfvorigin=0pt
\def\page#1{\setbox0\hbox{\kern9pt#1\kern9pt}\setbox0\vbox{\kern9pt\box0\kern9pt}%
  \pdfpagewidth\wd0 \pdfpageheight\ht0 \pdfprimitive\shipout\box0 }
"""


@pytest.fixture(scope="session")
def model():
    return load(read_model("math"))


@pytest.fixture(scope="session")
def printed(tex):
    """Typesets each text on a page of its own, without docgram's instruments. It must compile."""

    def run(texts, family="computer-modern", as_bytes=False):
        body = "".join(f"\\page{{{text}}}\n" for text in texts)
        head = rf"\documentclass[12pt]{{article}}\usepackage{{amsmath}}{FAMILIES[family]}\begin{{document}}"
        done = run_tex(head + PAGE + body + r"\end{document}")
        assert not done.errors
        return done.pdf if as_bytes else list(pypdfium2.PdfDocument(done.pdf))

    return run
