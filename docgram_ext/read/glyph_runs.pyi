from docgram.arrays import Array

def visible(
    boxes: Array, origins: Array, sizes: Array, codes: Array, flags: Array, width: float, height: float
) -> Array: ...
def measure_runs(
    boxes: Array, origins: Array, sizes: Array, order: Array, starts: Array, hanging: Array | None = None
) -> tuple[Array, Array, Array]: ...
def font_uses(fonts: Array, order: Array, starts: Array, count: int) -> Array: ...
def settled_spaces(
    glyph_flags: Array,
    fonts: Array,
    maths_fonts: Array,
    order: Array,
    starts: Array,
    kinds: Array,
    ink_gaps: Array,
    gaps: Array,
    printed: Array,
) -> Array: ...
