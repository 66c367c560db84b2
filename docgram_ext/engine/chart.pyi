from docgram.arrays import Array

class Chart:
    def __init__(
        self,
        offsets: Array,
        first: Array,
        second: Array,
        relation: Array,
        leaves: Array,
        rules: Array,
        rule_costs: Array,
        symbols: int,
        start: int,
        split_costs: Array,
        region_costs: Array,
        fills: bool = True,
    ) -> None: ...
    @property
    def cost(self) -> float: ...
    def refill(self) -> None: ...
    def marginals(self) -> tuple[Array, Array, Array]: ...
    def entries(self, k: int = 0) -> tuple[Array, Array]: ...

def rows_in_use(table: Array) -> Array: ...
