"""Typeset formulas with an instrumented TeX, many to a run, for their images, boxes and true trees.

Each formula is set twice. On one page every symbol has a colour of its own, which tells whose ink
each glyph is. The marks disturb kerning and accents, so the geometry comes from the other, plain page.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pypdfium2

from docgram.arrays import Array
from docgram.model.page import Box, Page
from docgram.model.tree import Tree
from docgram.read.pdf.glyphs import Glyphs, read_glyphs
from docgram.tasks.math.glyphs.boxes import page_boxes
from docgram.truth.formulas.families import FAMILIES
from docgram.truth.formulas.instrument import Term, UnsupportedFormula, instrument
from docgram.truth.formulas.true_tree import true_tree
from docgram.truth.tex_runner import TexTimeout, run_tex

_SECONDS, _SECONDS_PER_FORMULA = 10, 0.05
_MACROS = r"""
\providecommand\mathscr{\mathcal}
\pdfcompresslevel=0 \pdfobjcompresslevel=0 \pdfhorigin=0pt \pdfvorigin=0pt \hoffset=0pt \voffset=0pt
\setcounter{MaxMatrixCols}{30}
\newbox\docgrambox
\def\docgrammark#1{\pdfliteral direct{\docgramcolour{#1} rg \docgramcolour{#1} RG}}
\def\docgrambyte#1{\expandafter\docgramnumber\the\dimexpr\numexpr#1\relax pt/255\relax}
{\catcode`p=12 \catcode`t=12 \gdef\docgramnumber#1pt{#1}}
\def\docgramcolour#1{0 \docgrambyte{(#1+100)/200-1} \docgrambyte{#1-200*((#1+100)/200-1)}}
\def\docgrampage#1{\setbox\docgrambox\hbox{\kern6pt$#1$\kern6pt}%
  \setbox\docgrambox\vbox{\kern6pt\box\docgrambox\kern6pt}%
  \pdfpagewidth\wd\docgrambox \pdfpageheight\ht\docgrambox \pdfprimitive\shipout\box\docgrambox}
\def\docgramformula#1#2{\typeout{docgram formula #1}%
  \def\M##1{}\docgrampage{#2}\let\M\docgrammark\docgrampage{#2}}
"""


@dataclass(frozen=True, slots=True)
class Style:
    family: str = "computer-modern"
    points: int = 10  # 10, 11 or 12
    display: bool = True
    dpi: float = 200
    preamble: str = ""  # the user's own packages and macros
    unicode_maps: bool = True  # older PDFs lack them


def typeset(formulas: Sequence[str], style: Style) -> Iterator[tuple[int, Page | str]]:
    """Each formula's place, with its page or with the reason why it failed. Units are pixels."""
    jobs = []
    for place, latex in enumerate(formulas):
        try:
            jobs.append((place, *instrument(latex)))
        except UnsupportedFormula as error:
            yield place, str(error)
    if jobs:
        yield from _run(jobs, style)


def _run(jobs: list[tuple[int, Term, str]], style: Style) -> Iterator[tuple[int, Page | str]]:
    try:
        run = run_tex(_source(jobs, style), _SECONDS + _SECONDS_PER_FORMULA * len(jobs))
        before, *logs = re.split(r"(?m)^docgram formula \d+$", run.log)
        if fault := _first_error(before):
            yield from ((place, f"the preamble fails: {fault}") for place, _, _ in jobs)
            return
        document = pypdfium2.PdfDocument(run.pdf) if run.pdf else None
        fault = _first_error(run.log) or "TeX wrote no page for it"
    except TexTimeout as error:
        document, logs, fault = None, [], error.cause
    if document is not None and len(document) == 2 * len(jobs) == 2 * len(logs):
        for number, ((place, term, _), log) in enumerate(zip(jobs, logs, strict=True)):
            try:
                yield place, _first_error(log) or _page(document, 2 * number, term, style)
            except UnsupportedFormula as error:
                yield place, str(error)
    elif len(jobs) == 1:
        yield jobs[0][0], fault
    else:  # some formula has derailed the run
        yield from _run(jobs[: len(jobs) // 2], style)
        yield from _run(jobs[len(jobs) // 2 :], style)


def _first_error(log: str) -> str:
    found = re.search(r"(?m)^! ?(.+)|^(Missing character.*)", log)
    return (found[1] or found[2]).rstrip(".!") if found else ""


def _source(jobs: list[tuple[int, Term, str]], style: Style) -> str:
    mode = r"\displaystyle " if style.display else ""
    return "\n".join(
        [
            rf"\documentclass[{style.points}pt]{{article}}\usepackage{{amsmath}}",
            FAMILIES[style.family],
            style.preamble,
            r"\begin{document}",
            rf"\pdfgentounicode={int(style.unicode_maps)}",
            _MACROS,
            *(rf"\docgramformula{{{place}}}{{{mode}{source}}}" for place, _, source in jobs),
            r"\end{document}",
        ]
    )


def _page(document: pypdfium2.PdfDocument, number: int, term: Term, style: Style) -> Page:
    plain, marked = read_glyphs(document[number]), read_glyphs(document[number + 1])
    if _ink_sequence(plain) != _ink_sequence(marked):
        raise UnsupportedFormula("marking its symbols changes its glyphs")
    order = np.argsort(plain.orders, kind="stable")
    boxes = page_boxes(plain, order)
    colours = [*marked.colours[np.argsort(marked.orders, kind="stable")], *marked.rule_colours]
    scale = style.dpi / 72
    ink: dict[int, list[Box]] = defaultdict(list)
    for box, colour in zip(boxes, colours, strict=True):
        left, top, right, bottom = (scale * side for side in box.rect)
        box.rect, box.size = (left, top, right, bottom), scale * box.size
        box.baseline = [scale * value for value in box.baseline]
        ink[200 * (int(colour) >> 8) + (int(colour) & 255)].append(box)
    width, height = (int(np.ceil(scale * side)) for side in (plain.width, plain.height))
    tree = Tree(true_tree(term, ink))
    return Page(1, width, height, boxes, trees=[tree], pixels=lambda: render(document[number], scale))


def _ink_sequence(glyphs: Glyphs) -> tuple[list[int], int]:
    return glyphs.codes[np.argsort(glyphs.orders, kind="stable")].tolist(), len(glyphs.rules)


def render(page: pypdfium2.PdfPage, scale: float) -> Array:
    """Grey pixels, averaged from a finer drawing: PDFium alone moves glyphs to whole pixels."""
    from PIL import Image

    finer = max(1, min(4, round(8 / scale)))
    width, height = (int(np.ceil(scale * side)) for side in page.get_size())
    drawn = page.render(scale=scale * finer, grayscale=True).to_pil()
    canvas = Image.new("L", (width * finer, height * finer), 255)
    # PDFium stretches the page to whole pixels, by less than one of the finer ones.
    canvas.paste(drawn)
    return np.asarray(canvas.reduce(finer))
