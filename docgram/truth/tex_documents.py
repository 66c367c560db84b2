"""Truth from a whole LaTeX document: its lines, regions, types, order, headings and formulas."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from docgram.arrays import Bools, Ints
from docgram.engine.lines.typography import LEADER
from docgram.errors import DocgramError
from docgram.model.floats import in_flow, regions_aside
from docgram.model.formula.numbers import EQUATION_NUMBER
from docgram.model.lists import CONTENTS, ITEM
from docgram.model.page import Box, Document, Heading, Page, hull
from docgram.model.source import Source
from docgram.model.tree import Node, Tree
from docgram.pipeline.finder import shipped_finder
from docgram.pipeline.spans import Placed, Styles
from docgram.read.pdf import reader as pdf
from docgram.read.pdf.lines import TextLines
from docgram.truth.tex_instrument import DISPLAY, INLINE, instrument, logged_types
from docgram.truth.tex_runner import run_tex

UNORDERED = {"header", "footer", "footnote", "caption", "marginalia", "line-number", "table", "figure"}
CLASS_HEADING = re.compile(r"(?i)(abstract|references|bibliography|contents|chapter \d+|appendix \w)\W*")
NUMBER = re.compile(r"\W*(\d+|[ivx]+)\W*")
ITEM_LABEL = re.compile(r"• ?\w|\d\d?[.)] \w")
CONTENTS_TITLES = ("contents", "inhaltsverzeichnis", "table des matières", "índice")


@dataclass(frozen=True, slots=True)
class Typeset:
    document: Document
    pdf: bytes  # its colours are the truth for each glyph: see `is_maths`


def typeset(name: str, source: str, files: Mapping[str, bytes] = {}, seconds: float = 120) -> Typeset:
    marked = instrument(source)
    needs_second_pass = re.search(r"\\(ref|eqref|cite\w*|tableofcontents)\b", source)
    run = run_tex(marked.source, seconds, files, passes=2 if needs_second_pass else 1)
    if run.errors or not run.pdf:
        line = re.search(r"(?m)^l\.(\d+)", run.log)
        raise DocgramError(
            f"TeX stopped: {[*run.errors, 'no pages'][0]}", name, int(line[1]) if line else None
        )
    document, types = pdf.read(Source(name, run.pdf), warns=False), logged_types(run.log)
    document.outline = []
    for page in document.pages:
        flow, aside = in_flow(page), regions_aside(page)
        regions = _regions(flow, types, document.outline)
        page.trees = [Tree(Node("Page", [*regions, *aside]))]
        shipped_finder().mark(
            page
        )  # a layout model must learn from what it will be given, not from the truth
        styles = Styles(page.origin, page.boxes)
        for box in page.boxes:
            styles.fill(box, _formulas(box, page.origin, marked.formulas))
    return Typeset(document, run.pdf)


def is_maths(colours: Ints) -> Bools:
    """For the glyphs of a typeset document."""
    return (colours >= INLINE) & (colours < DISPLAY + 0x10000)


def _colours(box: Box, lines: TextLines) -> list[int]:
    colours: list[int] = lines.glyphs.colours[
        lines.order[lines.starts[box.origin] : lines.starts[box.origin + 1]]
    ].tolist()
    return colours


def _formulas(box: Box, lines: TextLines, sources: list[str]) -> list[Placed]:
    colours, start = np.array(_colours(box, lines)), int(lines.starts[box.origin])
    numbers = np.where(is_maths(colours), colours & 0xFFFF, -1)
    edges = np.flatnonzero(np.diff(numbers, prepend=-2, append=-2)).tolist()
    formulas = [
        (start + a, start + b, Node("Formula", [], attributes={"latex": sources[numbers[a]]}))
        for a, b in pairwise(edges)
        if 0 <= numbers[a] < len(sources)
    ]
    for a, b, formula in formulas:
        formula.children.append(Box(f"{box.id}f{a}", lines.rect(a, b), lines.text(a, b), "Text"))
    return formulas


def _owner(colours: list[int], types: Mapping[int, str], previous: int) -> int:
    """The colour of the region that a line belongs to; 0 for what the class adds itself."""
    kinds = [types.get(colour, "") for colour in colours]
    heading = [at for at, kind in enumerate(kinds) if kind.startswith("heading")]
    if heading:
        runs_on = sum(map(bool, kinds[heading[-1] + 1 :])) > 2
        return max(colour for colour in colours if colour in types) if runs_on else colours[heading[0]]
    known = [c for c, kind in zip(colours, kinds, strict=True) if kind or DISPLAY <= c < DISPLAY + 0x10000]
    return max(set(known), key=known.count) if known else previous if any(colours) else 0


def _regions(page: Page, types: Mapping[int, str], outline: list[Heading]) -> list[Node]:
    owners, previous = [], 0
    for box in page.boxes:
        owners.append(_owner(_colours(box, page.origin), types, previous))
        previous = owners[-1] or previous
    body = hull(
        [box.rect for box, owner in zip(page.boxes, owners, strict=True) if owner and len(box.text) > 4]
    )
    regions: list[Node] = []
    latest: dict[int, Node] = {}
    for at, (box, owner) in enumerate(zip(page.boxes, owners, strict=True)):
        if EQUATION_NUMBER.fullmatch(box.text) and at + 1 < len(owners) and owner < DISPLAY <= owners[at + 1]:
            owner = owners[at + 1]  # a number on the left is drawn before its formula
        kind, _, level = ("formula" if owner >= DISPLAY else types.get(owner, "")).partition(" ")
        if kind in ("", "paragraph", "reference") and CLASS_HEADING.fullmatch(box.text):
            kind, level, owner = "heading", "1", -1
        elif box.text.isdigit() and (box.rect[2] < body[0] or box.rect[0] > body[2]) and box.size < 7:
            kind, owner = "line-number", -1
        elif not kind:
            kind, owner = "header" if box.rect[1] < page.height / 2 else "footer", -1
            if NUMBER.fullmatch(box.text):
                box.attributes["type"] = "page-number"
        elif kind in ("figure", "table") and regions and _ends_caption(regions[-1], box):
            regions[-1].children.append(box)
            continue
        if kind == "reference":
            box.attributes["type"], kind = kind, "paragraph"
        if kind in ("title", "author", "code"):  # TeX makes a paragraph of each of their lines
            owner = -2 - len(kind)
        region = latest.get(owner) if owner != -1 else None
        flow = [other for other in regions if other.ordered]
        if region is None or (region.ordered and region is not flow[-1]) or _new_column(region, box):
            regions.append(region := Node("Par", [], kind, ordered=kind not in UNORDERED))
            latest[owner] = region
            if level:
                outline.append(Heading(int(level), box.text, page.number, box.id))
        elif level:
            outline[-1].text += " " + box.text
        region.children.append(box)
    _name_items_and_contents(regions)
    return regions


def _name_items_and_contents(regions: list[Node]) -> None:
    """TeX sets both as paragraphs."""
    in_contents = False
    for region in regions:
        first, last = region.boxes()[0], region.boxes()[-1]
        if region.type == "heading":
            in_contents = first.text.lower() in CONTENTS_TITLES
        elif region.type == "paragraph" and "type" not in first.attributes:
            if in_contents or LEADER.search(last.text[-12:]):
                region.type = CONTENTS
            elif ITEM_LABEL.match(first.text):
                region.type = ITEM


def _new_column(region: Node, box: Box) -> bool:
    last = region.boxes()[-1]
    if region.type in ("formula", "author", "table", "figure"):
        return box.rect[3] < last.rect[1] - 20 * box.size
    return box.rect[3] < last.rect[1]


def _ends_caption(region: Node, box: Box) -> bool:
    """Some classes set a caption's last line as a paragraph of its own."""
    last = region.boxes()[-1]
    is_under = abs(box.rect[0] - last.rect[0]) < 1 and abs(box.rect[1] - last.rect[3]) < 0.5 * box.size
    return region.type == "caption" and is_under
