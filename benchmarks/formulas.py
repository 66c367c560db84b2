"""Accuracy and speed of the math model, on formulas that others wrote.

python benchmarks/formulas.py SHARED [-m MODEL] [--only images|glyphs|fonts|speed] [--keep DIR]
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

import numpy as np
import pypdfium2
from threadpoolctl import threadpool_limits

from docgram.arrays import Array
from docgram.engine.learning.model_file import read_model
from docgram.read import read_document
from docgram.read.pdf.glyphs import Glyphs, read_glyphs
from docgram.tasks.math.model import MathModel
from docgram.tasks.math.task import load
from docgram.truth.formulas.families import FAMILIES
from docgram.truth.formulas.typeset import render
from docgram.truth.tex_runner import run_tex

BENCH_FAMILIES = ("latin-modern", "txfonts", "kepler", "charter", "euler", "libertinus")
PAGE = r"""
\pdfhorigin=0pt \pdfvorigin=0pt \def\label#1{}
\long\def\page#1{\setbox0\hbox{\kern9pt$#1$\kern9pt}\setbox0\vbox{\kern9pt\box0\kern9pt}%
  \pdfpagewidth\wd0 \pdfpageheight\ht0 \pdfprimitive\shipout\box0 }
"""


def typeset(formulas: Sequence[str], family: str = "computer-modern") -> list[pypdfium2.PdfPage | None]:
    """A page for each formula as it stands, without docgram's instruments; None where TeX gives none."""
    body = "".join(f"\\page{{{formula}\n}}\n" for formula in formulas)
    head = rf"\documentclass[12pt]{{article}}\usepackage{{amsmath}}{FAMILIES[family]}\begin{{document}}"
    run = run_tex(head + PAGE + body + r"\end{document}")
    pages = list(pypdfium2.PdfDocument(run.pdf)) if run.pdf else []
    if len(pages) == len(formulas):
        return pages
    half = len(formulas) // 2
    return typeset(formulas[:half], family) + typeset(formulas[half:], family) if half else [None]


def from_glyphs(model: MathModel, glyphs: Glyphs) -> str:
    return model.read_formulas(glyphs, [[np.arange(len(glyphs))]], "")[0].attributes["latex"]


def from_image(model: MathModel, grey: Array) -> str:
    return "".join(tree.root.attributes["latex"] for tree in model.ink.trees(grey))


def timed(work: Callable[..., str], *arguments: object) -> tuple[str, float]:
    start = time.process_time()
    return work(*arguments), 1000 * (time.process_time() - start)


def report(
    name: str, truth: Sequence[str], results: Sequence[tuple[str, float]], shared: Path, keep: Path
) -> None:
    files = keep / f"{name}.truth.txt", keep / f"{name}.txt"
    for file, lines in zip(files, (truth, [latex for latex, _ in results]), strict=True):
        file.write_text("".join(line + "\n" for line in lines), encoding="utf-8")
    judge = [sys.executable, shared / "judge/formulas.py", "lists", *files]
    scores = json.loads(subprocess.run(judge, capture_output=True, check=True).stdout)
    times = [spent for _, spent in results]
    print(
        f"{name}: {scores['formulas']} formulas, exact {scores['exact']:.3f}, "
        f"similarity {scores['similarity']:.3f}, "
        f"median {median(times):.2f} ms, slowest {max(times):.0f} ms"
    )


def read_pages(model: MathModel, pages: Sequence[pypdfium2.PdfPage | None]) -> list[tuple[str, float]]:
    return [("", 0.0) if page is None else timed(from_glyphs, model, read_glyphs(page)) for page in pages]


def bench_formulas(shared: Path) -> list[str]:
    files = sorted((shared / "data/math/pdf-parse-bench").rglob("*.json"))
    items = [item for file in files for item in json.loads(file.read_text(encoding="utf-8"))]
    return [
        r"\displaystyle " * (item["type"] == "display-formula")
        + re.sub(r"\s+", " ", item["data"].strip().strip("$"))
        for item in items
        if item["type"] != "text"
    ]


def large_formula(model: MathModel) -> None:
    terms = "+".join(rf"\frac{{a_{n}x^2}}{{b+{n}}}" for n in range(1, 6))
    page = typeset([r"\begin{aligned}" + r"\\".join([f"y&={terms}"] * 5) + r"\end{aligned}"])[0]
    grey = render(page, 200 / 72)
    count = len(model.ink.trees(grey)[0].root.boxes())
    print(f"{count} components: {timed(from_image, model, grey)[1]:.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shared", type=Path)
    parser.add_argument("-m", "--model", default="math")
    parser.add_argument("--only", choices=["images", "glyphs", "fonts", "speed"])
    parser.add_argument("--part", choices=["dev", "train"], default="dev", help="of im2latex")
    parser.add_argument("--keep", type=Path, help="a folder for the results")
    options = parser.parse_args()
    threadpool_limits(1)  # as in the command; idle BLAS threads would count as CPU time
    start = time.process_time()
    model = load(read_model(options.model))
    print(f"loading: {1000 * (time.process_time() - start):.0f} ms")
    folder = options.shared / "data/math/im2latex" / options.part
    truth = (folder / "formulas.txt").read_text(encoding="utf-8").removesuffix("\n").split("\n")
    with tempfile.TemporaryDirectory() as scratch:
        where = options.shared, options.keep or Path(scratch)
        if options.only in (None, "glyphs"):
            report(
                "glyphs", truth, read_pages(model, typeset([r"\displaystyle " + f for f in truth])), *where
            )
        if options.only in (None, "fonts"):
            if missing := [family for family in BENCH_FAMILIES if typeset(["x"], family) == [None]]:
                sys.exit(f"TeX lacks the fonts of {', '.join(missing)}; install texlive-fonts-extra")
            formulas, count = bench_formulas(options.shared), len(BENCH_FAMILIES)
            shares = [(formulas[at::count], family) for at, family in enumerate(BENCH_FAMILIES)]
            results = [result for share in shares for result in read_pages(model, typeset(*share))]
            report("fonts", [formula for some, _ in shares for formula in some], results, *where)
        if options.only in (None, "images"):
            pages = (read_document(path).pages[0] for path in sorted((folder / "images").iterdir()))
            report("images", truth, [timed(from_image, model, p.pixels()) for p in pages if p.pixels], *where)
        if options.only in (None, "speed"):
            large_formula(model)


if __name__ == "__main__":
    main()
