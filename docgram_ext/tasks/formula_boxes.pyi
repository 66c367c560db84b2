from docgram.arrays import Array
from docgram.read.pdf.glyphs import Glyphs

STEPS: int

def measure_sources(
    glyphs: Glyphs, sources: Array
) -> tuple[Array, Array, Array, Array, Array, list[str]]: ...
def distinct_glyphs(
    rects: Array, origins: Array, sizes: Array, codes: Array, fonts: Array
) -> tuple[Array, list[tuple[int, int, int, tuple[int, ...]]]]: ...
def symbol_tables(
    rects: Array, origins: Array, sizes: Array, formulas: Array, roots: Array, readings: Array, numbers: Array
) -> tuple[Array, Array, Array, Array, Array, Array, Array]: ...
