from docgram.arrays import Array
from docgram_ext.engine.forest import RegionType

class Rectangle(RegionType):
    def __init__(
        self,
        rects: Array,
        groups: Array | None = None,
        nearest: int = 0,
        widest: int = 0,
        large: int = ...,
        marks: Array | None = None,
    ) -> None: ...
