from docgram.arrays import Array
from docgram_ext.engine.forest import RegionType

def neighbour_graph(rects: Array, k: int) -> Array: ...

class Graph(RegionType):
    def __init__(self, rects: Array, neighbours: Array) -> None: ...
