"""What must hold for any page that a layout model parses."""

import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from docgram.engine.grammar.region_choice import REGION_TYPES
from docgram.model.page import Box, Page
from docgram.model.tree import Node
from docgram.tasks import ParseOptions, load_recogniser
from examples.collection import catalogue_page


@pytest.fixture(scope="module")
def model(catalogue):
    return load_recogniser(catalogue / "m.model")


def parsed(model, boxes, **options):
    page = Page(1, 1500, 2100, list(boxes))
    model.parse_page(page, ParseOptions(**options))
    return page


def shape(tree):
    return [(i.label, i.type, len(i.children)) if isinstance(i, Node) else i.id for i in tree.root.walk()]


def regions(page):
    return [(region.type, [box.id for box in region.boxes()]) for region in page.trees[0].root.regions()]


def test_a_new_page_gets_its_types_its_columns_and_its_order(model):
    truth = catalogue_page(20)
    page = parsed(model, truth.boxes)
    assert regions(page) == regions(truth)
    assert [node.label for node in page.trees[0].root.nodes()].count("Col") == 2


@pytest.mark.parametrize("name", ["layout", "historical"])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1, 731), (0.25, 0), (3.7, -90.5)])
def test_shuffling_shifting_and_rescaling_change_nothing(name, scale, shift):
    model, boxes = load_recogniser(name), catalogue_page(21).boxes
    moved = [replace(box, rect=tuple(scale * side + shift for side in box.rect)) for box in boxes]
    random.Random(0).shuffle(moved)
    assert shape(parsed(model, moved).trees[0]) == shape(parsed(model, boxes).trees[0])


def test_boxes_without_text_are_enough(model):
    truth = catalogue_page(22)
    found = regions(parsed(model, [Box(box.id, box.rect) for box in truth.boxes]))
    assert sum(region in found for region in regions(truth)) > 0.85 * len(regions(truth))


def test_right_to_left_and_vertical_pages_read_as_their_left_to_right_twin(model):
    boxes = catalogue_page(23).boxes
    wanted = shape(parsed(model, boxes).trees[0])
    mirrored = [replace(b, rect=(1500 - b.rect[2], b.rect[1], 1500 - b.rect[0], b.rect[3])) for b in boxes]
    turned = [replace(b, rect=(2100 - b.rect[3], b.rect[0], 2100 - b.rect[1], b.rect[2])) for b in boxes]
    assert shape(parsed(model, mirrored, direction="right-to-left").trees[0]) == wanted
    assert shape(parsed(model, turned).trees[0]) == wanted
    assert parsed(model, [replace(box, text="שלום עולם") for box in mirrored]).direction == "right-to-left"


def test_k_best_trees_are_distinct_and_in_order_of_cost(model):
    boxes = catalogue_page(24).boxes
    trees = parsed(model, boxes, k_best=10).trees
    assert len({tuple(shape(tree)) for tree in trees}) == 10
    assert [tree.cost for tree in trees] == sorted(tree.cost for tree in trees)
    assert shape(trees[0]) == shape(parsed(model, boxes).trees[0])
    assert all(0 <= node.confidence <= 1 for node in trees[0].root.nodes())


def test_exact_search_finds_the_pruned_tree(model):
    boxes = catalogue_page(25).boxes
    assert regions(parsed(model, boxes, exact=True)) == regions(parsed(model, boxes))


@pytest.mark.parametrize("kind", [*REGION_TYPES, "rectangle+graph"])
def test_every_region_type_finds_the_regions_of_a_short_column(model, kind):
    truth = catalogue_page(26)
    wanted = regions(truth)[1:6]
    boxes = [box for box in truth.boxes if any(box.id in ids for _, ids in wanted)]
    # Sorted, since Breuel's second condition reads a short line before one to its upper right.
    assert sorted(ids for _, ids in regions(parsed(model, boxes, regions=kind))) == sorted(
        i for _, i in wanted
    )


sides = st.sampled_from([0, 0, 1, 10, 10.5, 200, 1e6, -40])
rects = st.tuples(sides, sides, sides, sides).map(lambda r: (r[0], r[1], r[0] + abs(r[2]), r[1] + abs(r[3])))


@pytest.mark.filterwarnings("error")
@given(st.lists(st.tuples(rects, st.text(max_size=4)), max_size=12))
def test_empty_identical_overlapping_and_flat_boxes_all_parse(model, entries):
    boxes = [Box(f"l{at}", rect, text) for at, (rect, text) in enumerate(entries)]
    for tree in parsed(model, boxes, k_best=2).trees:
        assert sorted(box.id for box in tree.root.boxes()) == sorted(box.id for box in boxes)


def test_a_page_of_a_thousand_cells_loses_none(model):
    boxes = [
        Box(f"c{x}.{y}", (60 * x, 25 * y, 60 * x + 40, 25 * y + 20), "12")
        for x in range(25)
        for y in range(40)
    ]
    assert sorted(parsed(model, boxes).trees[0].root.boxes(), key=boxes.index) == boxes
