"""Hints to the memory managers of Python and of the C library."""

import gc
import sys
from collections.abc import Callable
from functools import cache

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3  # glibc's names
MOST_SPARE, LEAST_MAPPED = 32 << 20, 4 << 20  # bytes


def tune_for_pages() -> None:
    """Pages are many small objects, with hardly a cycle among them, and arrays that the next needs again."""
    gc.freeze()
    gc.set_threshold(100_000)
    _of_glibc("mallopt")(M_TRIM_THRESHOLD, MOST_SPARE)
    _of_glibc("mallopt")(M_MMAP_THRESHOLD, LEAST_MAPPED)


def return_free_memory() -> None:
    """To the system. What PDFium and NumPy have freed is of no use to Python's small objects."""
    _of_glibc("malloc_trim")(0)


@cache
def _of_glibc(name: str) -> Callable[..., object]:
    """With another C library, a function that does nothing."""
    import ctypes

    return getattr(ctypes.CDLL(None) if sys.platform == "linux" else None, name, lambda *_: None)
