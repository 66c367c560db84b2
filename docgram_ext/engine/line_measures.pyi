from collections.abc import Callable

from docgram.arrays import Array
from docgram.engine.lines.geometry import Geometry
from docgram.model.page import Box

def standard_frame(
    raw: Array, levels: Array, slope: float, boxes: list[Box]
) -> tuple[Array, Array, Array, Array, Array]: ...
def fill_shapes(features: Array, geometry: Geometry, characters: Array) -> None: ...
def fill_spelling(cues: Array, texts: list[str], latin: Array, class_of: Callable[[int], int]) -> None: ...
