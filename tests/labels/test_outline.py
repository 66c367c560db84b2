"""The levels of headings."""

import pytest

from docgram.tasks.labels.levels import with_levels
from docgram.tasks.labels.numbering import number_of, successor
from docgram.tasks.labels.outline import Title
from docgram.tasks.labels.summary import Font

LARGE, SMALL, SLANTED = Font("B", 14, True, False), Font("B", 12, True, False), Font("I", 10, False, True)


@pytest.mark.parametrize(
    ("titles", "levels"),
    [
        ([("1 One", LARGE), ("1.1 In", SMALL), ("1.1.1 Deep", SMALL), ("References", LARGE)], [1, 2, 3, 1]),
        ([("1 One", LARGE), ("2 Two", LARGE), ("A Proofs", LARGE), ("A.1 First", SMALL)], [1, 1, 1, 2]),
        ([("I. ONE", SMALL), ("A. In", SMALL), ("1. Deep", SLANTED), ("II. SECOND", SMALL)], [1, 2, 3, 1]),
        ([("1. One", LARGE), ("A. In", SLANTED), ("B. More", SLANTED), ("2. Two", LARGE)], [1, 2, 2, 1]),
        (
            [("One", LARGE), ("In", SMALL), ("Deep", SLANTED), ("More", SMALL), ("Two", LARGE)],
            [1, 2, 3, 2, 1],
        ),
        (
            [
                (text, SLANTED)
                for text in ("H. One", "I. Two", "1. In", "a) Deep", "aa) Deeper", "2. On", "J. End")
            ],
            [1, 1, 2, 3, 4, 2, 1],
        ),
        (
            [
                ("Preface", LARGE),
                ("Part I Law", LARGE),
                ("Chapter 1 Sea", LARGE),
                ("In", SMALL),
                ("Part II", LARGE),
            ],
            [1, 1, 2, 3, 1],
        ),
    ],
)
def test_levels_come_from_numbers_or_else_from_fonts(titles, levels):
    assert [h.level for h in with_levels([Title(text, font, 1, "") for text, font in titles])] == levels


@pytest.mark.parametrize(
    ("text", "number", "following"),
    [
        ("2.9 Limits", "2.9", "2.10"),
        ("IV. Data", "IV", "V"),
        ("Appendix B: More", "B", "C"),
        ("2020 was", "", ""),
    ],
)
def test_numbers_count_upward(text, number, following):
    assert (number_of(text), successor(number)) == (number, following)
