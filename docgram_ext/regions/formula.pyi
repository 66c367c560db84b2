from docgram_ext.forest import RegionType
from docgram_ext.formula_shapes import Shapes

class Formula(RegionType):
    def __init__(self, shapes: Shapes, narrow: bool = False) -> None: ...
