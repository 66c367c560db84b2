"""Blocks that belong to others: those in lists and quotations, and the captions of tables and figures."""

from collections.abc import Iterable, Sequence

from docgram.model.blocks import Block, Caption, Figure, Formula, Item, List, Quote, Table
from docgram.pipeline.assemble.drafts import Draft, least


def nest(drafts: Iterable[Draft]) -> list[Block]:
    """A formula within a list belongs to the item before it."""
    top: list[Block] = []
    lists: list[List] = []  # those still open, outermost first
    formulas: list[Block] = []
    for draft in drafts:
        block = draft.block
        if isinstance(block, Formula) and lists:
            formulas.append(block)
            continue
        (lists[-1].items[-1].blocks if lists and draft.depth else top).extend(formulas)
        formulas, lists = [], lists[: draft.depth]
        siblings = lists[-1].items[-1].blocks if lists else top
        if isinstance(block, Item):
            if len(lists) < draft.depth:
                lists.append(List([]))
                siblings.append(lists[-1])
            lists[-1].items.append(block)
        elif draft.is_quoted:
            if not siblings or not isinstance(quote := siblings[-1], Quote):
                siblings.append(quote := Quote([]))
            quote.blocks.append(block)
            _cover(quote, block)
        else:
            siblings.append(block)
        for around in lists:
            _cover(around, block)
    return top + formulas


def _cover(around: Block, block: Block) -> None:
    around.places += block.places
    around.confidence = least(around.confidence, block.confidence)


def attach_captions(blocks: Sequence[Block]) -> list[Block]:
    """A caption goes to the nearer table or figure that is next to it, in order and on the page."""
    kept: list[Block] = []
    for at, block in enumerate(blocks):
        if isinstance(block, Caption):
            owners = [
                other
                for other in blocks[max(at - 1, 0) : at + 2]
                if isinstance(other, Table | Figure) and not other.caption and _gap(block, other) is not None
            ]
            if owners:
                owner = min(owners, key=lambda other: _gap(block, other) or 0)
                owner.caption, block.is_above = block, at == 0 or owner is not blocks[at - 1]
                continue
        kept.append(block)
    return kept


def _gap(one: Block, two: Block) -> float | None:
    """From one down to the other, if they share a page and a column."""
    (page, a), (other_page, b) = one.places[0], two.places[0]
    return max(a[1] - b[3], b[1] - a[3]) if page == other_page and a[0] < b[2] and b[0] < a[2] else None
