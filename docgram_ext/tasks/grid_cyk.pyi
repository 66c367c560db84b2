from docgram.arrays import Array

class Chart:
    """The best log probability of each symbol on each rectangle between the grid lines `xs` and `ys`.

    sums     terminals x xs x ys, float64: the cells' log probabilities, summed from the top left corner
    rules    int32 rows of head, first, second, kind (0 unary, 1 side by side, 2 stacked), sorted by head;
             terminals have the lowest numbers, and a unary rule's child a lower one than its head
    weights  float32, one for each rule
    sizes    symbols x (rows + 1) x (columns + 1), float32: log priors; minus infinity prunes
    anchors  symbols x 4, uint8: whether a symbol always touches the left, top, right and bottom edge
    """

    def __init__(
        self, sums: Array, xs: Array, ys: Array, rules: Array, weights: Array, sizes: Array, anchors: Array
    ) -> None: ...
    def derivation(self, start: int) -> tuple[float, list[tuple[int, int, int, int, int, int, int]]]:
        """The best score and its steps in preorder: symbol, rule, parent step, left, top, right, bottom."""
