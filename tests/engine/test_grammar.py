import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from docgram.engine.grammar.binary import NONE, BinaryGrammar, binarise
from docgram.engine.grammar.reader import parse_grammar, read_grammar
from docgram.errors import DocgramError
from docgram.shipped import GRAMMARS


@pytest.mark.parametrize("path", sorted(GRAMMARS.glob("*.grammar")), ids=lambda path: path.name)
def test_shipped_grammars_read_back_from_their_text_and_json(path):
    grammar = read_grammar(path)
    assert parse_grammar(grammar.as_text()) == grammar
    assert BinaryGrammar.from_json(binarise(grammar).as_json()) == binarise(grammar)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Page -> Par+\nPar -> Lien+", "g:2:8: Lien is undefined; did you mean Line?"),
        ("Page -> Line+\n\n  Lost -> Line", "g:3:3: Lost is unreachable"),
        ("A -> B | Line\nB -> A Line?", "is cyclic; one step"),
        ("A -> Line B\nB -> Line B", "g:1:1: A is cyclic: it never ends"),
        ("Page -> Line+ [over]", "g:1:16: 'over' is no direction"),
        ("Page -> Line [p=2]", "g:1:17: 2 is not between 0 and 1"),
        ("Page -> Line\nPage = Line", "g:2:6: did not expect '='"),
        ("Page ->", "g:1:8: did not expect the end of the line"),
        ("%regions round\nPage -> Line", "g:1:1: 'round' is no region type"),
        ("%typed Para a\nPage -> Line", "g:1:8: Para is undefined"),
        ("# nothing", "g:1:1: no productions"),
    ],
)
def test_a_fault_names_its_place(text, message):
    with pytest.raises(DocgramError, match=re.escape(message)):
        parse_grammar(text, "g")


def derives(grammar, word):
    """A textbook CYK over a string of terminal names."""
    table = {}
    for size in range(1, len(word) + 1):
        for start in range(len(word) - size + 1):
            end = start + size
            found = {t for t in grammar.terminals if grammar.symbols[t].name == word[start:end]}
            for rule in grammar.rules:
                if rule.second == NONE:
                    fits = rule.first in found
                else:
                    cuts = range(start + 1, end)
                    fits = any(rule.first in table[start, c] and rule.second in table[c, end] for c in cuts)
                if fits:
                    found.add(rule.head)
            table[start, end] = found
    return grammar.start in table[0, len(word)]


ITEMS = st.tuples(st.sampled_from(["a", "b", "(a|b)"]), st.sampled_from(["", "?", "*", "+"])).map("".join)


@given(st.lists(st.lists(ITEMS, min_size=1, max_size=4).map(" ".join), min_size=1, max_size=2), st.booleans())
def test_binarising_keeps_the_language(bodies, chained):
    grammar = binarise(parse_grammar("%terminals a b\nS -> " + "\n | ".join(bodies)), chained)
    pattern = re.compile("|".join(bodies).replace(" ", ""))
    for size in range(1, 5):
        for word in map("".join, itertools.product("ab", repeat=size)):
            assert derives(grammar, word) == bool(pattern.fullmatch(word))


def test_types_come_from_the_truth_and_from_the_rules():
    grammar = parse_grammar("%typed Par old\nPage -> Par:title Par+\nPar -> Line+").with_types(["recipe"])
    assert {symbol.type for symbol in binarise(grammar).symbols} == {"", "title", "recipe"}
