"""Reads a parsed PDF page's formulas, and gives each line its content: styled text and formula trees."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.model.formula.latex import to_latex
from docgram.model.formula.symbols import UNREADABLE
from docgram.model.page import Box, Page, hull
from docgram.model.tree import Node
from docgram.model.tree_edits import drop_boxes
from docgram.pipeline.displays import FORMULA, Display, displays_of
from docgram.pipeline.scrutiny import Scrutiny
from docgram.pipeline.spans import Styles
from docgram.read.pdf.characters import decoded
from docgram.read.pdf.lines import Span, TextLines
from docgram_ext.pipeline.inline_formulas import inline_spans, marked_spans

UNKNOWN = "\ufffd"
TEX_ESCAPES = str.maketrans(
    {c: "\\" + c for c in "#$%&_{}"} | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}
)
WITHOUT_FORMULAS = {"figure", "code", "line-number", "marginalia"}
Reader = Callable[[Sequence[Ints]], list[Node]]  # from the glyphs of each formula to its tree


def fill_lines(page: Page, odds: Floats, scrutiny: Scrutiny | None, read: Reader) -> None:
    """The lines of a displayed formula become one line, under the id of the first.

    Without `scrutiny` there are no formulas.
    """
    lines: TextLines = page.origin
    root = page.trees[0].root
    styles = Styles(lines, page.boxes)
    regions = root.regions()
    marks = sorted({styles.opening_mark(r.boxes()[0]) for r in regions if r.type == "footnote"})
    is_scan = bool(lines.glyphs.scan)  # only the ink that was found to be a formula can be read as one
    spans = (
        marked_spans(lines, odds > 0)
        if is_scan
        else _inline(lines, odds, styles, marks, scrutiny)
        if scrutiny
        else {}
    )
    displays: list[Display] = []
    running: list[tuple[Box, list[Span]]] = []
    for region in regions:
        if region.type == FORMULA and scrutiny:
            places = [odds[lines.starts[box.origin] : lines.starts[box.origin + 1]] for box in region.boxes()]
            own_odds = np.concatenate(places)
            if own_odds.min() >= 0 and own_odds.any() if is_scan else scrutiny.passes_display(own_odds):
                own = displays_of(region, page)
                region.children = [display.lines[0] for display in own]
                displays += own
                continue
        region.type = "paragraph" if region.type == FORMULA else region.type
        for box in region.boxes() if region.type == "code" else ():
            styles.widen_spaces(box)
        wanted = is_scan or region.type not in WITHOUT_FORMULAS
        for box in region.boxes():
            if wanted and (own_spans := spans.get(box.origin)):
                running.append((box, own_spans))
            else:
                styles.fill(box)
    inline = [lines.order[first:last] for _, own_spans in running for first, last in own_spans]
    trees = iter(read([*inline, *(display.glyphs for display in displays)]) if inline or displays else ())
    for box, own_spans in running:
        placed = [(first, last, next(trees)) for first, last in own_spans]
        styles.fill(
            box, [formula for formula in placed if is_scan or formula[2].attributes["latex"] != UNREADABLE]
        )
    for display, tree in zip(displays, trees, strict=True):
        _fuse(display, tree, styles)
    if absorbed := {box for display in displays for box in display.lines[1:]}:
        page.boxes = [box for box in page.boxes if box not in absorbed]
        for other in page.trees[1:]:
            drop_boxes(other.root, absorbed)


def _inline(
    lines: TextLines, odds: Floats, styles: Styles, marks: Sequence[str], scrutiny: Scrutiny
) -> dict[int, list[Span]]:
    spans = inline_spans(lines, odds > 0, styles, marks)
    edges = [edge for own in spans.values() for span in own for edge in span]
    if not edges:
        return {}
    characters, scripts = decoded(lines.codes), styles.raised | styles.lowered
    best, has_script = (
        iter(np.maximum.reduceat(np.append(own, own[:1]), edges)[::2].tolist()) for own in (odds, scripts)
    )
    return {
        line: [
            (a, b)
            for a, b in own
            if scrutiny.passes_inline(characters[a:b], next(best), not next(has_script))
        ]
        for line, own in spans.items()
    }


def spell_out_known_characters(formula: Node, write: Callable[[Node], str] = to_latex) -> None:
    """A character that no symbol stands for is set as text."""
    if UNREADABLE not in formula.attributes["latex"]:
        return
    for node in formula.nodes():
        text = "".join(box.text for box in node.boxes()) if node.type == UNREADABLE else ""
        if text and text.isprintable() and UNKNOWN not in text:
            node.type = rf"\text{{{text.translate(TEX_ESCAPES)}}}"
    formula.attributes["latex"] = write(formula)


def unknown_characters(page: Page) -> int:
    """How many are left that neither their font nor their ink could name."""
    return sum(
        piece.text.count(UNKNOWN) if isinstance(piece, Box) else piece.attributes["latex"].count(UNREADABLE)
        for line in page.boxes
        for piece in line.content or [line]
    )


def _fuse(display: Display, tree: Node, styles: Styles) -> None:
    line = display.lines[0]
    tree.attributes["display"] = "true"
    content: list[Box | Node] = [tree]
    if display.number:
        marks = {"style": "tag", "space": "true"}
        content.append(
            Box(
                f"{line.id}s2",
                styles.rect(*display.number),
                styles.lines.text(*display.number),
                "Text",
                attributes=marks,
            )
        )
    line.text, line.rect = (
        " ".join(box.text for box in display.lines),
        hull(box.rect for box in display.lines),
    )
    line.content, line.baseline = content, line.baseline if len(display.lines) == 1 else ()
