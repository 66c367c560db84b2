"""The walks over a tree against plain recursion."""

from hypothesis import given, settings
from hypothesis import strategies as st

from docgram.model.page import Box
from docgram.model.tree import Node

RECTS = st.tuples(*[st.integers(0, 50)] * 2, *[st.integers(50, 99)] * 2)


def nodes_over(items):
    return st.builds(
        Node, st.just("N"), st.lists(items, min_size=1, max_size=4), st.sampled_from(["", "", "heading"]),
        rect=st.none() | RECTS,
    )  # fmt: skip


TREES = nodes_over(st.recursive(st.builds(Box, st.just("b"), RECTS), nodes_over, max_leaves=12))


def items_of(item):
    return [item, *(own for child in getattr(item, "children", ()) for own in items_of(child))]


def extent_of(item):
    if item.rect:
        return item.rect
    left, top, right, bottom = zip(*map(extent_of, item.children), strict=True)
    return min(left), min(top), max(right), max(bottom)


def regions_of(item):
    if isinstance(item, Box):
        return [("", [item])]
    if item.type or all(isinstance(child, Box) for child in item.children):
        return [(item.type, item.children)]
    return [region for child in item.children for region in regions_of(child)]


@settings(derandomize=True, deadline=None, max_examples=150)
@given(TREES)
def test_the_walks_give_what_recursion_does(root):
    items = items_of(root)
    assert root.nodes() == [item for item in items if isinstance(item, Node)]
    assert root.boxes() == [item for item in items if isinstance(item, Box)]
    assert [(region.type, region.children) for region in root.regions()] == regions_of(root)
    assert root.extents() == {item: extent_of(item) for item in items}
    order = list(root.extents())
    assert all(order.index(child) < order.index(node) for node in root.nodes() for child in node.children)


def test_a_deep_tree_needs_no_deep_stack():
    root = Node("N", [box := Box("b", (1, 2, 3, 4))])
    for _ in range(5000):
        root = Node("N", [root])
    assert (len(root.nodes()), root.boxes(), root.extents()[root]) == (5001, [box], box.rect)
