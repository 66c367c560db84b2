from docgram.arrays import Array

class RegionType:
    def __init__(self, rects: Array) -> None: ...

def build_forest(
    kind: RegionType, max_splits: int, max_steps: int, force: bool, neighbours: Array | None = None
) -> tuple[Array, Array, Array, Array, Array, Array] | None: ...
