"""The features of layout models of format 1, which addressed them by index."""

from collections.abc import Sequence
from pathlib import Path

from docgram.engine.learning.named import format_1_names

GENERAL_TYPES = (
    "paragraph", "heading", "formula", "caption", "footnote", "header", "footer", "title", "author",
    "marginalia", "page-number", "catch-word", "signature-mark", "drop-capital",
)  # fmt: skip


def names_in_format_1(site: str, types: Sequence[str] = ()) -> tuple[str, ...]:
    """In the file, a name that ends in `*` stands for one for each type."""
    names = format_1_names(Path(__file__).with_suffix(".json"))[site]
    return tuple(name.replace("*", kind) for name in names for kind in (types if "*" in name else [""]))
