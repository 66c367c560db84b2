from docgram_ext.engine.forest import RegionType
from docgram_ext.engine.formula_shapes import Shapes

class Formula(RegionType):
    def __init__(self, shapes: Shapes, narrow: bool = False, trusts_lines: bool = False) -> None: ...

class OpenFormula(Formula):
    def __init__(self, shapes: Shapes, first_item: bool, last_item: bool) -> None: ...
