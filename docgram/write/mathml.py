"""MathML: a `math` element, on a line of its own, for each formula of a document."""

from collections.abc import Iterator

from docgram.errors import DocgramError
from docgram.model.formula.labels import FORMULA
from docgram.model.page import Box, Document
from docgram.model.tree import Node
from docgram.write.presentation_mathml import to_mathml


def write(document: Document) -> bytes:
    roots = [tree.root for page in document.pages for tree in page.trees]
    formulas = [to_mathml(node, is_inline) for root in roots for node, is_inline in _formulas(root)]
    if not formulas:
        raise DocgramError(
            "it has no formulas to write as MathML; for an image of one, use -m math", document.name
        )
    return "".join(formula + "\n" for formula in formulas).encode()


def _formulas(root: Node) -> Iterator[tuple[Node, bool]]:
    """Each, and whether it is inline. Those of a page stand inside its lines."""
    displayed = {box for node in root.nodes() if node.type == "formula" for box in node.boxes()}
    for item in root.walk():
        for piece in item.content if isinstance(item, Box) else [item]:
            if isinstance(piece, Node) and piece.label == FORMULA:
                yield piece, isinstance(item, Box) and item not in displayed
