from docgram.arrays import Array

class Forest:
    """Trees in postorder, one after the other. `starts` has one more entry than there are trees.

    For each node: a label under 8, its leftmost leaf (counted within its tree), the cost of deleting or
    inserting it, and 6 attributes. Integers are int32 and the rest float32.
    """

    count: int
    largest: int
    def __init__(
        self, starts: Array, labels: Array, leftmost: Array, weights: Array, attributes: Array
    ) -> None: ...

class Query:
    """Changing a node costs `relabel[from, to]` plus the absolute differences of weight and attributes."""

    exact_runs: int  # how often the bounds did not suffice
    def __init__(self, own: Forest, index: int, others: Forest, relabel: Array) -> None: ...
    def distances(self) -> Array: ...
    def nearest(self, k: int, groups: Array, penalties: Array) -> list[tuple[int, float]]:
        """Index and distance plus penalty of the k nearest trees, at most one of each group."""
