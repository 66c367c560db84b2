"""Blocks that belong to others: the items of lists, and the captions of tables and figures."""

from collections.abc import Iterable, Sequence

from docgram.model.blocks import Block, Caption, Figure, Formula, Item, List, Table


def nest_lists(blocks: Iterable[tuple[Block, int]]) -> list[Block]:
    """Each block comes with its depth as an item. A formula between two items belongs to the first."""
    top: list[Block] = []
    lists: list[tuple[int, List]] = []  # those still open, outermost first, with their depths
    formulas: list[Block] = []
    for block, depth in blocks:
        if isinstance(block, Formula) and lists:
            formulas.append(block)
        elif isinstance(block, Item):
            if lists:
                lists[-1][1].items[-1].blocks += formulas
            while len(lists) > 1 and lists[-1][0] > depth:
                lists.pop()
            if not lists or lists[-1][0] < depth:
                (lists[-1][1].items[-1].blocks if lists else top).append(new := List([]))
                lists.append((depth, new))
            lists[-1] = depth, lists[-1][1]
            lists[-1][1].items.append(block)
            for _, around in lists:
                around.places += block.places
                around.confidence = least(around.confidence, block.confidence)
            formulas = []
        else:
            top += [*formulas, block]
            lists, formulas = [], []
    return top + formulas


def least(*confidences: float | None) -> float | None:
    return min((value for value in confidences if value is not None), default=None)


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
