"""True trees of formulas: reading and checking them, and finding them in a forest."""

from collections.abc import Iterable, Sequence

import numpy as np

from docgram.arrays import Array
from docgram.engine.parsing.chart import best_steps
from docgram.errors import DocgramError
from docgram.evaluation.truth_files import Labelled, read_truth
from docgram.model.formula.labels import FORMULA, GLYPH, LISTS, PARTS, ROLES
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.tasks.math.parsing.search import Search

_UNTRUE = 1000.0


def read_formula_truth(paths: Iterable[str]) -> list[Labelled]:
    truth = [item for item in read_truth(paths) if item.page.trees and item.page.boxes]
    truth = [item for item in truth if item.page.trees[0].root.label == FORMULA]
    if not truth:
        raise DocgramError("the truth has no formulas; make some with `docgram boxes formulas.txt -o DIR`")
    for item in truth:
        if fault := first_fault(item.page.trees[0].root):
            raise DocgramError(fault, item.path)
    return truth


def first_fault(root: Node) -> str:
    for node in root.nodes():
        boxes = [child for child in node.children if isinstance(child, Box)]
        if node.label not in (FORMULA, *LISTS, *PARTS):
            return f"{node.label} is no part of a formula; see math.grammar"
        if not node.children or len(node.children) != PARTS.get(node.label, len(node.children)):
            return f"a {node.label} cannot have {len(node.children)} children; see math.grammar"
        if len(boxes) != (len(node.children) if node.label in ROLES else 0):
            return f"boxes, and nothing else, stand in the nodes {', '.join(ROLES)}"
        if boxes and not node.type:
            return f"the {node.label} over box {boxes[0].id!r} needs the symbol's LaTeX as its type"
        for box in boxes:
            if box.label == GLYPH and not (box.size > 0 and len(box.baseline) >= 2):
                return f"glyph {box.id!r} needs a size and a baseline"
    return ""


def symbols_of(root: Node) -> list[Node]:
    return [node for node in root.nodes() if node.label in ROLES]


def true_steps(search: Search, roots: Sequence[Node]) -> tuple[Array | None, list[bool]]:
    """The derivation with the most true nodes, and for each formula whether that is its true tree."""
    scheme, forest = search.scheme, search.forest
    labels = sorted(set(filter(None, scheme.labels)))
    columns = {at: labels.index(label) for at, label in enumerate(scheme.labels) if label}
    parser = scheme.parser_with({}, columns)
    regions = {
        int.from_bytes(row.tobytes(), "little"): at for at, row in enumerate(forest.sets.astype("<u8"))
    }
    sets: dict[Node | Box, int] = {
        box: 1 << piece for piece, boxes in enumerate(search.candidates.boxes) for box in boxes
    }
    costs = parser.zeros(forest)
    costs.regions[:] = _UNTRUE
    wanted = []
    for root in roots:
        cells = set()
        for node in reversed(root.nodes()):
            sets[node] = 0
            for child in node.children:
                sets[node] |= sets[child]
            cell = regions.get(sets[node], -1), labels.index(node.label) if node.label in labels else -1
            cells.add(cell)
            if min(cell) >= 0:
                costs.regions[cell] = -_UNTRUE
        wanted.append(cells if len(cells) == len(root.nodes()) else {(-1, -1)})
    problem = search.problem()
    for role, label in enumerate(ROLES):
        if label in labels:
            costs.regions[np.isinf(problem.priors.regions[:, role]), labels.index(label)] = np.inf
    steps = best_steps(parser.fill(forest, problem.terminals, costs))
    if steps is None:
        return None, [False] * len(roots)
    found: list[set[tuple[int, int]]] = []
    for rule, region, _ in steps[scheme.shows[steps[:, 0]]].tolist():
        if scheme.labels[rule] == FORMULA:
            found.append(set())
        found[-1].add((region, columns[rule]))
    return steps, [true == got for true, got in zip(wanted, found, strict=True)]
