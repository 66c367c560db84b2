"""Turn the boxes on a page into structure, with two-dimensional grammars.

The names in `__all__` are the public API. They are imported on first use, so that the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from docgram.api import Model, load, parse, read, write
    from docgram.errors import DocgramError
    from docgram.page import Box, Document, Page
    from docgram.tree import Node, Tree

__version__ = "0.1.0"
__all__ = [
    "Box",
    "DocgramError",
    "Document",
    "Model",
    "Node",
    "Page",
    "Tree",
    "load",
    "parse",
    "read",
    "write",
]
_HOMES = {"Box": "page", "Document": "page", "Page": "page", "Node": "tree", "Tree": "tree"}


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module(f"docgram.{_HOMES.get(name, 'api')}"), name)
    raise AttributeError(f"module 'docgram' has no attribute {name!r}")
