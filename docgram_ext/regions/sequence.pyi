from docgram.arrays import Array
from docgram_ext.forest import RegionType

class Sequence(RegionType):
    def __init__(self, rects: Array, ranks: Array) -> None: ...
