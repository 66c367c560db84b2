from docgram_ext.engine.forest import RegionType
from docgram_ext.engine.formula_shapes import Shapes

class Formula(RegionType):
    def __init__(self, shapes: Shapes, narrow: bool = False) -> None: ...
