"""The cuts that a grammar's own constituents need, so that pruning keeps them."""

import numpy as np

from docgram.arrays import Array, Bools
from docgram.engine.grammar.binary import NONE
from docgram.tasks.layout.guess import IMPOSSIBLE, Guess
from docgram.tasks.layout.runs import Runs
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.symbols import in_page_order

POSSIBLE_TYPE = 0.002


def marks(scheme: Scheme, guess: Guess, runs: Runs) -> Array | None:
    """For `Rectangle`: which constituents may begin with each run, end with it, or be followed by it.

    That follows from the types that each may begin and end with, and from the first pass.
    """
    symbols, followers = scheme.symbols, dict[int, set[int]]()
    for rule in scheme.grammar.rules if not scheme.is_free else ():
        if rule.second != NONE:
            first, second = in_page_order(rule)
            for symbol in symbols.choices(first) - symbols.regions - {symbols.terminal}:
                if symbol in scheme.groups or not symbols.is_free(symbol):
                    followers.setdefault(symbol, set()).update(symbols.edge_regions(second, last=False))
    if not followers:
        return None

    def may_be(regions: set[int]) -> Bools:
        if symbols.terminal in regions:
            return np.ones(len(guess.types), bool)
        possible: Bools = guess.types[:, [scheme.column_of[at] for at in regions]].sum(axis=1) > POSSIBLE_TYPE
        return possible

    bits = np.zeros((len(guess.types), 3), np.uint64)
    for index, (symbol, after) in enumerate(followers.items()):
        begins, ends = (may_be(symbols.edge_regions(symbol, last)) for last in (False, True))
        if (column := scheme.column_of.get(symbol)) in scheme.marked:
            begins, ends = (odds[:, scheme.marked.index(column)] > IMPOSSIBLE for odds in guess.boundaries)
        # Each has a second bit that asks nothing of what follows, which may be a stray.
        for bit, follows in enumerate((may_be(after), np.ones(len(ends), bool))):
            bits |= np.column_stack([begins, ends, follows]).astype(np.uint64) << np.uint64(
                (2 * index + bit) % 64
            )
    return runs.reduce(np.bitwise_or, bits)
