from docgram.arrays import Array

def accumulate(
    offsets: Array, first: Array, second: Array, leaves: Array, minima: int, maxima: int
) -> Array: ...
