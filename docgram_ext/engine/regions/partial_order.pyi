from docgram.arrays import Array
from docgram_ext.engine.forest import RegionType

def reading_order(rects: Array, weak: bool) -> Array: ...

class PartialOrder(RegionType):
    def __init__(self, rects: Array, later: Array) -> None: ...
