from docgram.arrays import Array, Floats, Ints
from docgram_ext.engine.formula_shapes import Shapes

FEATURES: tuple[str, ...]

class SplitFeatures:
    hulls: Floats
    candidates: Ints
    def __init__(self, shapes: Shapes, sets: Array) -> None: ...
    def fill_priors(
        self, splits: Floats, regions: Floats, firsts: Ints, costs: Floats, script_columns: Ints
    ) -> None: ...
    def measure(self, parents: Ints, firsts: Ints, seconds: Ints, splits: Ints) -> Floats: ...
