"""What a page's tags say of each of its lines: the block that it lies in, and that block's type."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from docgram.model.lists import CONTENTS, ITEM, QUOTE
from docgram.model.page import Box, Page
from docgram.read.pdf.lines import TextLines
from docgram.read.pdf.tags import Tag

# These make one block of all that they hold. `Author` is no standard role, but a usual name of a style.
WHOLE = {
    "Title": "title", "Author": "author", "Caption": "caption", "Note": "footnote", "FENote": "footnote",
    "BibEntry": "reference", "Code": "code", "Formula": "formula", "Table": "table", "Figure": "figure",
}  # fmt: skip
INLINE_TOO = ("Code", "Formula", "Figure")
HEADING = re.compile(r"H([1-9]?)")
PARAGRAPH = "paragraph"


@dataclass(slots=True, eq=False)
class TaggedBlock:
    type: str
    level: int = 0  # of a heading, or of an item in nested lists; from 1
    has_text: bool = False


@dataclass(frozen=True, slots=True)
class TaggedLine:
    block: TaggedBlock
    rank: int  # in the tags' order


def tagged_lines(page: Page, tags: Sequence[Tag]) -> dict[Box, TaggedLine]:
    """A line goes with most of its glyphs. Artifacts, and lines that no tag reaches, are left out."""
    blocks: dict[int, TaggedBlock] = {}
    for tag in tags:
        _collect(tag, None, PARAGRAPH, 0, blocks)
    ranks = {content: at for at, content in enumerate(blocks)}
    lines: TextLines = page.origin
    contents, found = lines.glyphs.content_ids[lines.order].tolist(), {}
    for box in page.boxes if blocks else ():
        counts = Counter(contents[lines.starts[box.origin] : lines.starts[box.origin + 1]])
        votes: Counter[TaggedBlock | None] = Counter()
        for content, count in counts.items():
            votes[blocks.get(content)] += count if content in blocks else count // 20  # a leader is untagged
        if block := votes.most_common(1)[0][0]:
            found[box] = TaggedLine(block, min(ranks[own] for own in counts if blocks.get(own) is block))
    return found


def _collect(
    tag: Tag, block: TaggedBlock | None, plain: str, depth: int, blocks: dict[int, TaggedBlock]
) -> None:
    """`block` is the one around the tag, and `plain` the type that a paragraph has there."""
    role, heading = tag.role, HEADING.fullmatch(tag.role)
    is_inline = role in INLINE_TOO and block is not None
    if block and block.type in WHOLE.values():
        block = TaggedBlock("caption") if role == "Caption" and block.type != "caption" else block
    elif role in WHOLE and not is_inline:
        last = next(reversed(blocks.values()), None)  # word processors tag each line of a listing
        block = last if last and last.type == WHOLE[role] == "code" else TaggedBlock(WHOLE[role])
    elif heading:
        block = TaggedBlock("heading", int(heading[1] or 1))
    elif role == "LI":
        block = TaggedBlock(ITEM, depth := depth + 1)
    elif role == "TOCI":
        block, plain = TaggedBlock(CONTENTS), CONTENTS
    elif role == "BlockQuote":
        block, plain = TaggedBlock(QUOTE), QUOTE
    elif role == "P" and (block is None or block.has_text):
        block = TaggedBlock(plain)
    for child in tag.children:
        if role == "Lbl" and block:  # the paragraph after a label belongs to its item
            blocks |= dict.fromkeys(child.content_ids() if isinstance(child, Tag) else [child], block)
        elif isinstance(child, Tag):
            _collect(child, block, plain, depth, blocks)
        else:
            blocks[child] = block = block or TaggedBlock(plain)
            block.has_text = True
