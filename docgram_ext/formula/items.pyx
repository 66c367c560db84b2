# cython: boundscheck=True, wraparound=True
"""The nodes of a formula as its writers see them, and how those of a row read together. Lengths are in font sizes."""

cimport cython

from docgram.model.formula.labels import SCRIPTED, SYMBOL
from docgram.model.formula.symbols import describe
from docgram.model.page import Box, hull

WORD_GAP, WIDE_GAP = 0.17, 0.8
cdef double TALL = 1.13
cdef int DEEPEST = 400  # the writers recurse
cdef dict ALONE = {r"\frac": "-", r"\overline": "-", r"\underline": r"\_", r"\sqrt": r"\surd", r"\not": "/"}
cdef dict spellings = {}
cdef str symbol_label = SYMBOL
cdef set scripted = set(SCRIPTED)


@cython.final
cdef class Spelling:
    def __init__(self, str name):
        symbol = describe(name)
        self.kind, self.alphabet, self.bare, self.character = symbol.kind, symbol.alphabet, symbol.bare, symbol.character
        self.alone = ALONE.get(name) or (name + r"{\,}" if self.kind in ("accent", "underaccent") else name)
        self.is_delimiter = self.kind in ("open", "close", "fence")
        self.is_plain = not (self.alphabet or self.is_delimiter or name in (".", r"\cdot", r"\backslash"))


cdef Spelling spelling_of(str name):
    spelling = spellings.get(name)
    if spelling is None:
        spelling = spellings[name] = Spelling(name)
    return <Spelling>spelling


def alone(str name):
    """A symbol's LaTeX where it stands on its own."""
    return spelling_of(name).alone


@cython.final
@cython.no_gc
cdef class Item:
    """Made by `item_of`, or by the parser."""


cdef Item new_item(str label, str name):
    cdef Item item = Item.__new__(Item)
    item.label, item.type, item.children, item.spelling, item.candidate = label, name, [], spelling_of(name), -1
    item.is_symbol, item.is_scripted = label == symbol_label, label in scripted
    return item


def item_of(node):
    """A formula's `Node`, and all below it."""
    return converted(node, 0)


cdef Item converted(node, int depth):
    if depth > DEEPEST:
        raise RecursionError("a formula is nested too deeply")
    cdef Item item = new_item(node.label, node.type)
    item.left, item.top, item.right, item.bottom = node.rect or hull([box.rect for box in node.boxes()])
    for child in reversed(node.children):
        if isinstance(child, Box):
            item.size = child.size
            item.largest = max(item.largest, item.size)
        else:
            item.children.append(converted(child, depth + 1))
    item.children.reverse()
    return item


cpdef Item core(Item item):
    """The item without its scripts."""
    while item.is_scripted:
        item = item.children[0]
    return item


cdef double size_of(Item item):
    """The font size of a symbol, or of the first one below the item, limits aside; 0 for a rule."""
    while item.children:
        item = item.children[-1 if item.label == "Over" else 0]
    return item.size


cdef double height_of(Item symbol):
    return (symbol.bottom - symbol.top) / (size_of(symbol) or 1e9)


cdef double width_of(Item symbol):
    return (symbol.right - symbol.left) / (symbol.largest or 1e9)


cpdef double gap_between(Item one, Item two):
    return (two.left - one.right) / (size_of(two) or size_of(one) or 1e9)


cpdef Py_ssize_t word_end(list items, Py_ssize_t start):
    """Where the letters of one alphabet that begin at `start` end. Only the last may have scripts."""
    cdef str alphabet = core(items[start]).spelling.alphabet
    cdef Py_ssize_t end = start + 1
    cdef Item last = items[start], following
    while end < len(items) and last.is_symbol:
        following = core(items[end])
        if following.spelling.alphabet != alphabet or gap_between(last, following) > WORD_GAP:
            break
        last, end = items[end], end + 1
    return end


cpdef dict tall_pairs(list items):
    """For each tall delimiter its partner's index, or -1. Pairs nest."""
    cdef dict partners = {}
    cdef list waiting = []
    cdef Item item, symbol
    cdef Py_ssize_t at
    cdef double height
    for at, item in enumerate(items):
        symbol = core(item)
        if not symbol.spelling.is_delimiter or height_of(symbol) < TALL:
            continue
        kind, height, partners[at] = symbol.spelling.kind, height_of(symbol), -1
        if waiting and kind != "open" and abs(waiting[-1][1] - height) < 0.15 * height:
            other = waiting[-1][0]
            if kind == "close" or items[other].type == symbol.type:
                partners[at], partners[other] = other, at
                waiting.pop()
                continue
        if kind != "close" and item is symbol:
            waiting.append((at, height))
    return partners
