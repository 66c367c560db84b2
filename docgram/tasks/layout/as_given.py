"""A result beside its truth, on the levels that the truth gives. What it leaves open is not scored."""

from collections.abc import Callable, Hashable, Iterator

from docgram.evaluation.counts import box_ids
from docgram.model.page import Box
from docgram.model.tree import Node
from docgram.tasks.layout.truth import DEFAULT_TYPE


def comparable(truth: Node, result: Node) -> tuple[Node, Node]:
    """Both trees, the result without groups of a label that the truth lacks.

    Regions outside the truth's reading order go last in both.
    """
    labels = {node.label for node in truth.nodes()}
    unordered = {box.id for node in truth.nodes() if not node.ordered for box in node.boxes()}
    true, found = _copy(truth, lambda node: True), _copy(result, lambda node: node.label in labels)
    found.label = true.label
    if len(own := {region.label for region in true.regions()}) == 1:  # as in PAGE, which knows only regions
        [label] = own
        for region in found.regions():
            region.label = region.label if region.label in labels else label
    for root in true, found:
        ids = box_ids(root)
        for node in root.nodes() if unordered else ():
            node.children.sort(key=lambda child: min(ids[child]) if ids[child] <= unordered else "")
    return true, found


def _copy(root: Node, keeps: Callable[[Node], bool]) -> Node:
    made: dict[Node | Box, list[Node | Box]] = {}
    for node in reversed(root.nodes()):
        children = [new for child in node.children for new in made.get(child, [child])]
        is_plain = node.label == "Par" and not node.type
        copy = Node(node.label, children, DEFAULT_TYPE if is_plain else node.type)
        made[node] = [copy] if children and (node.type or keeps(node)) else children
    return copy


def node_items(root: Node) -> Iterator[tuple[str, Hashable]]:
    """The name and the boxes of each node below the root."""
    ids = box_ids(root)
    return ((":".join(filter(None, (node.label, node.type))), ids[node]) for node in root.nodes()[1:])
