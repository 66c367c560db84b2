"""From a derivation of some formulas to their items, and from those to nodes or to their bare text."""

from libcpp.vector cimport vector

from docgram_ext.engine.formula_shapes cimport UPRIGHT
from docgram_ext.formula.items cimport Item, new_item

from docgram.model.formula.labels import FORMULA, ROLES
from docgram.model.page import Box
from docgram.model.tree import Node

# So many letters, and so little else, are prose: however clear its reading, it is hardly a formula.
cdef int PROSE_LETTERS = 30
cdef double PROSE_SHARE = 0.85
cdef float PROSE_CONFIDENCE = 0.1
cdef enum:
    KIND = 6  # a column of the candidates' shapes

cdef struct Tally:  # of one formula
    float weakest, named
    int letters, symbols


def items_of(const int[:, ::1] steps, scheme, const int[::1] sizes, geometry, const float[:, ::1] marginals,
             candidates, int deepest):
    """An item for each formula; None if one is nested more deeply than `deepest`.

    A formula's confidence is that of its weakest node, times the chance that all names are right. Without
    `marginals`, it knows only the names.
    """
    cdef const int[:, ::1] rules = scheme.parser.rules
    cdef const Py_ssize_t[::1] roles = scheme.roles
    cdef const int[::1] own = geometry.candidates
    cdef const float[:, ::1] hulls = geometry.hulls, shapes = candidates.shapes
    cdef const float[:, :] chances = candidates.chances
    cdef list labels = scheme.labels, formulas = [], siblings = formulas, outer = []
    cdef tuple role_labels = ROLES
    cdef vector[int] ends
    cdef vector[Tally] tallies
    cdef Tally* tally = NULL
    cdef Py_ssize_t step, rule, region, role
    cdef int done = 0
    cdef float grouped, named
    cdef Item item
    names = candidates.names
    for step in range(steps.shape[0]):
        rule, region = steps[step, 0], steps[step, 1]
        if rule < 0 or not labels[rule]:
            continue
        role, named = roles[rule], 1
        grouped = 1 if marginals is None else min(marginals[region, rules[rule, 0]], <float>1)
        if siblings is formulas:
            tallies.push_back(Tally(1, 1, 0, 0))
            tally = &tallies.back()
        item = new_item(labels[rule], "") if role < 0 else new_item(role_labels[role], names[own[region]][role])
        item.left, item.top, item.right, item.bottom = hulls[region, 0], hulls[region, 1], hulls[region, 2], hulls[region, 3]
        siblings.append(item)
        if role < 0:
            outer.append(siblings)
            siblings = item.children
            ends.push_back(done + sizes[region])
            if <int>ends.size() > deepest:
                return None
        else:
            item.candidate, named, done = own[region], chances[own[region], role], done + sizes[region]
            tally.letters += shapes[own[region], KIND] <= UPRIGHT
            tally.symbols += 1
            while ends.size() and ends.back() == done:
                ends.pop_back()
                siblings = outer.pop()
        item.confidence, tally.weakest, tally.named = grouped * named, min(tally.weakest, grouped), tally.named * named
    for step, item in enumerate(formulas):
        tally = &tallies[step]
        named = tally.weakest * tally.named
        is_prose = tally.letters > PROSE_LETTERS and tally.letters > PROSE_SHARE * tally.symbols
        item.confidence = named * PROSE_CONFIDENCE if is_prose else named
    return formulas


def node_of(Item item not None, boxes_of, list symbols):
    """`boxes_of` gives a candidate's boxes. Each symbol joins `symbols`, with its candidate."""
    rect = item.left, item.top, item.right, item.bottom
    if item.candidate < 0:
        return Node(item.label, [node_of(child, boxes_of, symbols) for child in item.children], "", item.confidence, rect)
    node = Node(item.label, boxes_of(item.candidate), item.type, item.confidence, rect)
    symbols.append((node, item.candidate))
    return node


def bare_node_of(Item formula not None, str name, list texts, const float[:, ::1] sizes):
    """A node with one box, for all its text, and no confidence.

    `texts` and `sizes` are the candidates'; the symbols get theirs.
    """
    cdef list pieces = []
    gather(formula, texts, sizes, pieces)
    rect = formula.left, formula.top, formula.right, formula.bottom
    return Node(FORMULA, [Box(name, rect, "".join(pieces), "Text")], "", None, rect)


cdef int gather(Item item, list texts, const float[:, ::1] sizes, list pieces) except -1:
    if item.candidate >= 0:
        item.size, item.largest = sizes[item.candidate, 0], sizes[item.candidate, 1]
        pieces.append(texts[item.candidate])
    for child in item.children:
        gather(<Item>child, texts, sizes, pieces)
    return 0
