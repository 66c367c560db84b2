from collections.abc import Callable
from typing import Any

from docgram.arrays import Array

class Trail:
    def __init__(
        self,
        page: Any,
        codes: Array,
        kinds: Array,
        members: Array,
        placed: tuple[Array, Array, Array, Array] | None = None,
        has_bars: bool = True,
    ) -> None: ...
    @property
    def members(self) -> Array: ...
    @property
    def steps(self) -> Array: ...
    def trace(self, score: Callable[[Array], Array]) -> None: ...
    def step_features(self) -> Array: ...
