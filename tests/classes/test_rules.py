from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from docgram.errors import DocgramError
from docgram.tasks.classes.expansion import MAX_TREES, expand_tree_set
from docgram.tasks.classes.mxy import Mxy
from docgram.tasks.classes.rewriting import apply_rule
from docgram.tasks.classes.rules import parse_rules, read_rules
from docgram.tasks.classes.samples import Sample


def tree(notation):
    """From bracket notation, with the children sharing their parent's room evenly."""

    def build(term, box):
        count, axis, children = len(term.children or ()), int(term.label[0] == "h"), []
        for place, child in enumerate(term.children or ()):
            own, step = list(box), (box[axis + 2] - box[axis]) / count
            own[axis], own[axis + 2] = box[axis] + place * step, box[axis] + (place + 1) * step
            children.append(build(child, tuple(own)))
        return Mxy(term.label, tuple(children), box, 0.02)

    return build(parse_rules(f"{notation} -> T", "").rules[0].pattern, (0, 0, 1, 1))


def applied(rule, notation, seed=0):
    return apply_rule(parse_rules(rule, "").rules[0], tree(notation), Random(seed))


PAPER_1 = "hl[I,[T,T]] -> hl[I,[T,I,T]]"
PAPER_2 = "hl(Ldw0)[!I,[T,T]] → hl[I,(rcb)[T,T]]"


@pytest.mark.parametrize(
    ("rule", "before", "after"),
    [
        (PAPER_1, "hl[I,vs[T,T]]", "hl[I,vs[T,I,T]]"),
        (PAPER_1, "vs[T,hl[I,vs[T,T]]]", "vs[T,hl[I,vs[T,I,T]]]"),
        (PAPER_1, "hl[I,vs[T,T,T]]", None),
        (PAPER_2, "hl[T,vs[T,T]]", "hl[I,vs[T,T]]"),
        (PAPER_2, "hl[I,vs[T,T]]", None),
        (PAPER_2, "vs[T,hl[T,vs[T,T]]]", None),
        ("I -> hs[I,T]", "hl[T,hL,vl[I,vL,T]]", "hl[T,hL,vl[hs[I,T],vL,T]]"),
        ("hl[I,[T*]] -> hl[[T*],I]", "hl[I,vs[T,T,T]]", "hl[vs[T,T,T],I]"),
        ("hs[T*,I] -> hs[I,T*]", "hs[T,T,I]", "hs[I,T,T]"),
        ("hs[T*,I,I] -> I", "hs[I,I]", "I"),
        ("hs[T+,I,I] -> I", "hs[I,I]", None),
        ("hs[!I+,I] -> hs[!I+]", "hs[T,hL,I]", "hs[T,hL]"),
        ("hs[x1,x2] -> hs[x2,x1]", "hs[vs[T,T],I]", "hs[I,vs[T,T]]"),
        ("T(Lup1) -> I", "hs[T,vs[hL,T]]", "hs[T,vs[hL,I]]"),
        ("T(Ldw1) -> I", "hs[T,vs[hL,T]]", "hs[I,vs[hL,T]]"),
        ("T(!Ldw1) -> I", "hs[T,T]", None),
        ("I -> I(b+(T,hL))", "hs[I,T]", "hs[I,T,hL,T]"),
        ("I -> I(b-(hL))", "hs[T,I]", "hs[T,hL,I]"),
        ("I -> I(b+(T))", "I", "hs[I,T]"),
        ("vs -> vs(+(I,I))", "hs[T,vs[T,T]]", "hs[T,vs[T,T,I,I]]"),
        ("I -> I(/(vs[T,T]))", "hs[T,I]", "hs[T,vs[T,T]]"),
        ("x -> x(+(T))", "I", None),
        ("T -> hs[T,T]", "hs[I,T]", "hs[I,T,T]"),
        ("hs[x*,I,x*] -> hs[x*,x*]", "vs[T,hs[T,I]]", "vs[T,T]"),
    ],
)
def test_rules_give_these_trees(rule, before, after):
    assert str(applied(rule, before)) == str(after)


def test_rcb_swaps_the_two_blocks_of_the_papers_second_rule():
    narrow, wide = Mxy("T", box=(0, 0.5, 0.25, 1)), Mxy("T", box=(0.25, 0.5, 1, 1))
    before = Mxy("hl", (Mxy("T", box=(0, 0, 1, 0.5)), Mxy("vs", (narrow, wide), (0, 0.5, 1, 1))))
    after = apply_rule(parse_rules(PAPER_2, "").rules[0], before, Random(0))
    assert [node.box for node in after.children[1].children] == [(0, 0.5, 0.75, 1), (0.75, 0.5, 1, 1)]


def test_rnd_reaches_every_place():
    found = {str(applied("hs -> hs(rnd(I))", "hs[T,T]", seed)) for seed in range(30)}
    assert found == {"hs[I,T,T]", "hs[T,I,T]", "hs[T,T,I]"}


def test_a_caption_takes_its_share_of_the_figure():
    assert [node.box for node in applied("I -> hs[I,T@0.25]", "I").children] == [
        (0, 0, 1, 0.75),
        (0, 0.75, 1, 1),
    ]


def test_many_wildcards_stay_quick():
    assert applied(f"hs[{'x*,' * 30}I] -> T", f"hs[{'T,' * 60}T]") is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nhs[T,Q] -> T", "f:2:6: expected a label"),
        ("hs[T,T -> T", "f:1:8: expected ',' or ']'"),
        ("T -> x", "f:1:6: this wildcard has no counterpart"),
        ("T -> T[I]", "f:1:6: T is a leaf"),
        ("T(rcb) -> T", "f:1:1: T is a leaf"),
        ("hs(rcb) -> T", "f:1:1: functions and shares belong after"),
        ("T -> I cost -1", "f:1:13: expected a number"),
        ("T -> I cost 1,5", "f:1:14: expected the end of the line"),
        ("a: T -> I\na: I -> T", "f:2:1: there is a rule named a"),
        ("version 2", "upgrade"),
        ("# nothing", "no rules"),
        ("hs[" * 50, "30 deep"),
    ],
)
def test_faults_name_line_and_column(text, message):
    with pytest.raises(DocgramError) as caught:
        parse_rules(text, "f")
    assert message in str(caught.value)


def expanded(text, notation, page_class="a", seed=0):
    return expand_tree_set([Sample(tree(notation), page_class, "page", (1, 1))], parse_rules(text, ""), seed)


def test_each_tree_spends_its_own_threshold():
    found = expanded("threshold 30\ngrow: vs -> vs(+(I)) cost 10\nturn: T -> hL cost 20", "vs[T,I]")
    assert [(str(s.tree), s.rules, s.cost) for s in found] == [
        ("vs[T,I]", (), 0),
        ("vs[T,I,I]", ("grow",), 10),
        ("vs[hL,I]", ("turn",), 20),
        ("vs[T,I,I,I]", ("grow", "grow"), 20),
    ]


def test_rules_and_thresholds_by_class():
    text = "[a, b]\nT -> I\n[b]\nthreshold 5\n[*]\nT -> hL"
    found = {name: [str(s.tree) for s in expanded(text, "T", name)] for name in "abc"}
    assert found == {"a": ["T", "I", "hL"], "b": ["T"], "c": ["T", "hL"]}


def test_a_rare_class_has_a_threshold_of_its_own():
    rules = parse_rules("threshold 5 rare 25\nT -> hs[T,T] cost 10", "")
    natural = [Sample(tree("T"), name, "", (1, 1)) for name in "aaaab"]
    grown = [
        (sample.page_class, sample.cost) for sample in expand_tree_set(natural, rules, 0) if sample.rules
    ]
    assert grown == [("b", 10), ("b", 20)]


def test_a_free_loop_ends_in_duplicates(caplog):
    assert len(expanded("T -> I cost 0\nI -> T cost 0", "T")) == 2
    assert not caplog.text


@pytest.mark.parametrize("rule", ["T -> T(b+(T))", "x(Ldw0) -> hl[x,hL]", "T -> vl[T,hl[T,T,T,T,T,T,T,T,T]]"])
def test_runaway_growth_meets_the_limit(rule, caplog):
    assert len(expanded(rule + " cost 0", "T")) <= MAX_TREES + 1
    assert "met the limit" in caplog.text


def test_the_seed_fixes_the_trees():
    runs = [
        expanded(read_rules("pages").text, "hl[T,hL,hs[T,I,T,vs[T,T],T]]", seed=seed) for seed in (1, 1, 2)
    ]
    assert runs[0] == runs[1] != runs[2]


TOKENS = [
    "T",
    "I",
    "x",
    "hs",
    "vl",
    "x1",
    "!",
    "*",
    "+",
    "[",
    "]",
    ",",
    "(",
    ")",
    "->",
    "b+",
    "/",
    "rnd",
    "rcb",
    "Ldw",
    "0",
    "@",
    ".5",
    "cost",
    "\n",
    ":",
    "٣",
]
terms = st.recursive(
    st.sampled_from(["T", "I", "x", "!I", "x*", "T+", "hs", "T@0.9"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["hs[{}]", "vl[{}]*", "[{}]", "x(b+({}))", "x(/({}))", "x(rnd({}))", "(rcb)[{}]"]),
        st.lists(inner, min_size=1, max_size=3).map(",".join),
    ),
    max_leaves=4,
)


@given(
    st.lists(
        st.one_of(
            st.text(),
            st.lists(st.sampled_from(TOKENS)).map("".join),
            st.builds("{} -> {}".format, terms, terms),
        ),
        min_size=20,
        max_size=20,
    )
)
def test_any_text_is_refused_clearly_or_gives_sound_trees(texts):
    for text in texts:
        try:
            samples = expanded(text, "hs[T,vl[T,I],I]")
        except DocgramError as error:
            assert error.line and error.column
            continue
        for node in (node for sample in samples for node in sample.tree.postorder()):
            assert len(node.children) > 1 if node.label in ("hs", "vl") else not node.children
