"""Turn the boxes on a page into structure, with two-dimensional grammars."""

__version__ = "0.1.0"
