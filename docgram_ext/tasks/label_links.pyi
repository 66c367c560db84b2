from docgram.arrays import Array

def numbered(*columns: Array) -> Array: ...
def matching(
    paths: Array, scopes: Array, target_scopes: Array, own: list[Array], reached: list[Array]
) -> tuple[Array, Array]: ...
def at_position(
    paths: Array, groups: Array, members: Array, side: int, from_end: bool, skipped: int
) -> Array: ...
def chain_marginals(scores: Array, transitions: Array, starts: Array) -> tuple[Array, Array, float]: ...

class LinkedBeliefs:
    width: int
    def __init__(
        self, groups: Array, members: Array, beliefs: Array, among_sources: bool, aggregate: int
    ) -> None: ...
    def fill(self, out: Array, column: int, first: int) -> None: ...

class Gibbs:
    def __init__(
        self,
        scores: Array,
        groups: Array,
        members: Array,
        weights: Array,
        aggregates: Array,
        blocks: Array,
        previous: int,
        next: int,
    ) -> None: ...
    def sample(self, start: Array, sweeps: int, way: int, seed: int) -> Array: ...
