import io
import shutil

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from docgram.imaging.wear import scanned
from docgram.truth.tex_runner import run_tex

DPI = 300
PAPER = r"""\documentclass[11pt]{article}\usepackage{amsmath}
\usepackage[paperwidth=13cm,paperheight=%dcm,margin=1.2cm]{geometry}\pagestyle{empty}
\begin{document}%s\end{document}"""
PAGES = {
    "formulas": (8, r"""The first term of the series is known, and we write $u_1 = x$ for it. Every later term
follows from the one before, so that the whole sum is
\[ S_n = \sum_{k=1}^n \frac{x^k}{k + 1} \]
whenever $\alpha \leq 2\pi$ holds. The rest of the proof is left to the reader, who has seen such
arguments in the second chapter."""),
    "prose": (11, r"""In 1897 the harbour was closed for 12 days (see page 40), and \emph{no ship} left it. I
counted a score of them; the owners, A. Miller and B. Stone, lost 3.5 per cent of their cargo.
\begin{center}\begin{tabular}{|l|r|r|}\hline Cargo & Ships & Tons\\\hline Wheat & 12 & 3400\\\hline
Timber & 25 & 8150\\\hline Coal & 31 & 9720\\\hline\end{tabular}\end{center}
The map below shows where they lay at anchor during the storm.
\begin{center}\rule{4cm}{2cm}\end{center}"""),
}  # fmt: skip


@pytest.fixture(scope="session")
def typeset(tex):
    """The bytes of a born-digital PDF for each of PAGES."""
    return {name: run_tex(PAPER % page).pdf for name, page in PAGES.items()}


@pytest.fixture(scope="session")
def scans(typeset):
    """An image with generated wear for each."""
    if not shutil.which("tesseract"):
        pytest.skip("Tesseract is not installed")
    images = {}
    for name, data in typeset.items():
        clean = np.asarray(pypdfium2.PdfDocument(data)[0].render(DPI / 72).to_pil().convert("L"))
        images[name] = Image.fromarray(scanned(~clean, 11 * DPI / 72, np.random.default_rng(1)))
    return images


@pytest.fixture(scope="session")
def saved():
    def save(image, kind="PNG", turn=0, **options):
        paper = int(np.median(np.asarray(image)))
        turned = image.rotate(turn, Image.Resampling.BICUBIC, expand=True, fillcolor=paper)
        turned.save(file := io.BytesIO(), kind, resolution=DPI, **options)
        return file.getvalue()

    return save
