from docgram.arrays import Array
from docgram_ext.engine.forest import RegionType

class Sequence(RegionType):
    def __init__(self, rects: Array, ranks: Array) -> None: ...
