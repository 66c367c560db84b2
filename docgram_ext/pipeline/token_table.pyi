from docgram.arrays import Array

def token_table(
    boxes: Array,
    origins: Array,
    sizes: Array,
    fonts: Array,
    order: Array,
    line_starts: Array,
    codes: Array,
    classes: Array,
    spaced: Array,
    gaps: Array,
    line_sizes: Array,
    baselines: Array,
    styles: Array,
    functions: Array,
    signs: dict[int, int],
    prints_spaces: bool,
) -> tuple[Array, Array, Array, Array, Array]: ...
def token_rows(table: Array, tokens: Array, neighbours: dict[int, int], spare: int) -> Array: ...
def fill_context(
    out: Array, odds: Array, doubtful: Array, words: Array, lines: Array, sure: float
) -> None: ...
