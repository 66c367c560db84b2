from collections.abc import Callable

from docgram.arrays import Array
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.tasks.math.parsing.candidates import Candidates
from docgram.tasks.math.parsing.scheme import Scheme
from docgram_ext.formula.items import Item
from docgram_ext.tasks.formula_features import SplitFeatures

def items_of(
    steps: Array,
    scheme: Scheme,
    sizes: Array,
    geometry: SplitFeatures,
    marginals: Array | None,
    candidates: Candidates,
    deepest: int,
) -> list[Item] | None: ...
def node_of(item: Item, boxes_of: Callable[[int], list[Box]], symbols: list[tuple[Node, int]]) -> Node: ...
def bare_node_of(formula: Item, name: str, texts: list[str], sizes: Array) -> Node: ...
