"""The productions of a tree, counted as the paper counts them: with at most two symbols on the right."""

from collections.abc import Hashable, Iterator

from docgram.evaluation.counts import box_ids
from docgram.model.page import Box
from docgram.model.tree import Node


def productions(root: Node, lists: bool = True) -> Iterator[tuple[str, Hashable]]:
    """Each production's name, and the boxes of its parts, which must all agree for it to be right.

    With `lists`, the children of a node A count as the paper's Table 2 spells them out:
    A -> AList, AList -> child AList, AList -> child. Without, a node counts once, as it stands.
    """
    ids = box_ids(root)
    for node in root.nodes():
        name = f"{node.label}:{node.type}" if node.type else node.label
        if not lists:
            yield (
                f"{name} -> {' '.join(c.label for c in node.children)}",
                tuple(ids[c] for c in node.children),
            )
            continue
        yield f"{name} -> {node.label}List", ids[node]
        rest = ids[node]
        child: Node | Box
        for child in node.children:
            rest -= ids[child]
            yield (
                f"{node.label}List -> {child.label}" + f" {node.label}List" * bool(rest),
                (ids[child], hash(rest)),
            )
