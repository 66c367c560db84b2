"""Learning and applying a collection's habits of reading order."""

from docgram.engine.lines.geometry import measure_page
from docgram.model.page import Box, Page
from docgram.model.tree import Node, Tree
from docgram.tasks.layout.habits import Placed, apply_habits, learn_habits
from docgram.tasks.layout.lines import Lines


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


def test_a_habit_is_learned_and_mends_the_order():
    page, parse, lines = page_with_notes()
    habits = learn_habits([(Placed.of(parse, lines), page)] * 2, ["marginalia", "paragraph"])
    assert habits == {"marginalia": "after"}
    apply_habits(parse, lines, habits)
    assert parse.boxes() == page.boxes
    assert [node.label for node in parse.nodes()].count("Col") == 1


def test_a_right_order_needs_no_habit():
    page, _, lines = page_with_notes()
    assert learn_habits([(Placed.of(page.trees[0].root, lines), page)] * 2, ["marginalia", "paragraph"]) == {}


def test_one_page_makes_no_habit():
    page, parse, lines = page_with_notes()
    assert learn_habits([(Placed.of(parse, lines), page)], ["marginalia", "paragraph"]) == {}
