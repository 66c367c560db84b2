"""Turn the boxes on a page into structure, with two-dimensional grammars.

The names in `__all__` are the public API. They are imported on first use, so that the command starts fast.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from docgram.api import Model, blocks, load, parse, read, write
    from docgram.errors import DocgramError
    from docgram.model.page import Box, Document, Page
    from docgram.model.tree import Node, Tree
    from docgram.write.block_lines import Block

__version__ = "0.2.0"
__all__ = [
    "Block",
    "Box",
    "DocgramError",
    "Document",
    "Model",
    "Node",
    "Page",
    "Tree",
    "blocks",
    "load",
    "parse",
    "read",
    "write",
]
_HOMES = (
    dict.fromkeys(("Box", "Document", "Page"), "model.page")
    | dict.fromkeys(("Node", "Tree"), "model.tree")
    | {"Block": "write.block_lines"}
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module(f"docgram.{_HOMES.get(name, 'api')}"), name)
    raise AttributeError(f"module 'docgram' has no attribute {name!r}")


class _Package(ModuleType):
    """Python binds a subpackage to its name here on import. `read` and `write` must stay the functions."""

    def __setattr__(self, name: str, value: object) -> None:
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)


sys.modules[__name__].__class__ = _Package
