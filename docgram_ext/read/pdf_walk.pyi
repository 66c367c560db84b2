import numpy as np
from numpy.typing import NDArray

FUNCTIONS: tuple[str, ...]

class Walk:
    actual_texts: list[bytes]
    def __init__(
        self, functions: NDArray[np.uintp], page: int, view: tuple[float, ...], first_annotation: int
    ) -> None: ...
    def doubtful_runs(self, has_hidden_layers: bool) -> list[tuple[int, int, tuple[float, ...]]]: ...
    def hide(self, index: int) -> None: ...
    def read(
        self, text: int
    ) -> tuple[
        NDArray[np.float32], NDArray[np.float32], NDArray[np.float32], list[tuple[int, bool, bool]]
    ]: ...
