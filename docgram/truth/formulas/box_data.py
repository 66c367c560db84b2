"""Box data from LaTeX: for each formula an image, and an XML file with its glyphs and its true tree."""

import io
import random
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from docgram.files import write_whole
from docgram.model.page import Document, Page
from docgram.truth.formulas.typeset import Style, typeset
from docgram.write import write_document

FORMULAS_A_RUN = 200
_ENVIRONMENTS = r"(?:equation|displaymath|align|gather|eqnarray|multline|math)\*?"
_MATH = re.compile(
    rf"\\begin\{{({_ENVIRONMENTS})\}}(?P<a>.+?)\\end\{{\1\}}|\\\[(?P<b>.+?)\\\]|\\\((?P<c>.+?)\\\)"
    r"|\$\$(?P<d>.+?)\$\$|\$(?P<e>(?:\\.|[^$\\])+)\$|\\.",
    re.DOTALL,
)
_PLAIN_MACRO = re.compile(
    r"\\(?:(?:re)?newcommand\*?|def|(DeclareMathOperator)\*?)\s*\{?\s*(\\[a-zA-Z]+)\s*\}?\s*"
    r"\{((?:[^{}#]|\{(?:[^{}#]|\{[^{}#]*\})*\})*)\}"
)
_DEEPEST_MACRO = 4


@dataclass(frozen=True, slots=True)
class Variety:
    """The styles among which each run of TeX draws one."""

    families: Sequence[str] = ("computer-modern",)
    points: Sequence[int] = (10, 11, 12)
    dpis: Sequence[float] = (200,)
    displays: Sequence[bool] = (True, True, False)
    preamble: str = ""

    def styles(self, seed: int) -> Iterator[Style]:
        """Families take turns, so that none is left out."""
        rng = random.Random(seed)
        while True:
            for has_maps in True, False:
                for family in self.families:
                    points, display, dpi = map(rng.choice, (self.points, self.displays, self.dpis))
                    yield Style(family, int(points), bool(display), dpi, self.preamble, has_maps)


def listed_formulas(text: str) -> list[tuple[int, str]]:
    """One formula a line, each with its line number."""
    return [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def embedded_formulas(source: str) -> list[tuple[int, str]]:
    """The formulas of a .tex file with their line numbers. Its macros without arguments are expanded."""
    source = re.sub(r"(?<!\\)%.*", "", source)
    macros = {
        name: rf"\operatorname{{{body}}}" if is_operator else body
        for is_operator, name, body in _PLAIN_MACRO.findall(source)
    }
    found = []
    for match in _MATH.finditer(source, max(source.find(r"\begin{document}"), 0)):
        if latex := next(filter(None, match.groupdict().values()), ""):
            for _ in range(_DEEPEST_MACRO):
                latex = re.sub(
                    r"\\[a-zA-Z]+", lambda m: f" {macros[m[0]]} " if m[0] in macros else m[0], latex
                )
            found.append((source.count("\n", 0, match.start()) + 1, " ".join(latex.split())))
    return found


def write_formulas(
    formulas: Sequence[str], variety: Variety, folder: Path, seed: int
) -> Iterator[tuple[int, str]]:
    """Writes NNNNN.xml and NNNNN.png, counting from 1. Yields each place with its fault, or with ""."""
    size = max(1, min(FORMULAS_A_RUN, -(-len(formulas) // len(variety.families))))
    for start, style in zip(range(0, len(formulas), size), variety.styles(seed), strict=False):
        for place, page in typeset(formulas[start : start + size], style):
            if isinstance(page, Page):
                page.trees[0].root.attributes["latex"] = formulas[start + place]
                page.attributes["family"] = style.family
                _write(page, folder / f"{start + place + 1:05}.xml")
            yield start + place, "" if isinstance(page, Page) else page


def _write(page: Page, target: Path) -> None:
    assert page.pixels
    picture = io.BytesIO()
    Image.fromarray(page.pixels()).save(picture, "PNG", compress_level=3)
    page.image = target.with_suffix(".png").name
    write_whole(target.with_suffix(".png"), picture.getvalue())
    write_whole(target, write_document(Document(target.name, [page]), "xml"))
