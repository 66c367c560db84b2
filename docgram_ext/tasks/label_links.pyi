from docgram.arrays import Array

def group_sums(groups: Array, members: Array, in_own_group: Array, beliefs: Array, count: int) -> Array: ...
def chain_marginals(scores: Array, transitions: Array, starts: Array) -> tuple[Array, Array, float]: ...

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
