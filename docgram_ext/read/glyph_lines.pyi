from docgram.arrays import Array

def trace_pieces(
    boxes: Array,
    origins: Array,
    advances: Array,
    ends: Array,
    sizes: Array,
    hanging: Array,
    breaks: Array,
    orders: Array,
    bars: Array,
    bar_orders: Array,
) -> tuple[Array, Array]: ...
def join_pieces(rects: Array, baselines: Array, sizes: Array, apart: Array) -> Array: ...
def clusters(rects: Array, reach: float) -> Array: ...
