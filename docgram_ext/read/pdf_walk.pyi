import numpy as np
from numpy.typing import NDArray

FUNCTIONS: tuple[str, ...]

def walk_page(
    functions: NDArray[np.uintp], page: int, text: int, view: tuple[float, ...]
) -> tuple[NDArray[np.float32], NDArray[np.float32], NDArray[np.float32], list[int]]: ...
