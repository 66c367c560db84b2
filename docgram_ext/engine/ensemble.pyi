from docgram.arrays import Array

def with_pairs(features: Array, pairs: Array) -> Array: ...

class Ensemble:
    uses_lanes: bool
    def __init__(
        self, links: Array, numbers: Array, trees: Array, pairs: Array, width: int, outputs: int
    ) -> None: ...
    def score(self, features: Array, chosen: Array | None = None) -> Array: ...
