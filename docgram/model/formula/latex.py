"""A formula's tree as LaTeX."""

from docgram.model.tree import Node
from docgram_ext.formula.items import item_of
from docgram_ext.formula.latex import latex_of


def to_latex(formula: Node) -> str:
    return latex_of(item_of(formula))
