"""Learning and applying a collection's placements of reading order."""

from docgram.engine.lines.geometry import measure_page
from docgram.model.page import Box, Page
from docgram.model.tree import Node, Tree
from docgram.tasks.layout.lines import Lines
from docgram.tasks.layout.placement import ParsedRegions, apply_placements, learn_placements


def region(kind, name, left, right, top, rows):
    boxes = [Box(f"{name}{row}", (left, top + 12 * row, right, top + 12 * row + 10)) for row in range(rows)]
    return Node("Par", boxes, kind)


def page_with_notes():
    """The truth reads each note after its paragraph; the parse has the margin as a column."""
    texts = [region("paragraph", f"p{at}-", 100, 400, 60 * at, 5) for at in range(4)]
    notes = [region("marginalia", f"n{at}-", 20, 90, 60 * at + 24, 2) for at in range(4)]
    truth = Node("Page", [one for pair in zip(texts, notes, strict=True) for one in pair])
    page = Page(1, 500, 300, truth.boxes(), trees=[Tree(truth)])
    return (
        page,
        Node("Page", [Node("Sec", [Node("Col", notes), Node("Col", texts)])]),
        Lines.of(measure_page(page)),
    )


def test_a_placement_is_learned_and_mends_the_order():
    page, parse, lines = page_with_notes()
    placements = learn_placements([(ParsedRegions.of(parse, lines), page)] * 2, ["marginalia", "paragraph"])
    assert placements == {"marginalia": "after"}
    apply_placements(parse, lines, placements)
    assert parse.boxes() == page.boxes
    assert [node.label for node in parse.nodes()].count("Col") == 1


def test_a_right_order_needs_no_placement():
    page, _, lines = page_with_notes()
    assert (
        learn_placements(
            [(ParsedRegions.of(page.trees[0].root, lines), page)] * 2, ["marginalia", "paragraph"]
        )
        == {}
    )


def test_one_page_makes_no_placement():
    page, parse, lines = page_with_notes()
    assert learn_placements([(ParsedRegions.of(parse, lines), page)], ["marginalia", "paragraph"]) == {}
