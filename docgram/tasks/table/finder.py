"""Finds a page's tables: which phrases lie in one, which of those belong together, and whether it is one."""

import numpy as np

from docgram.arrays import Ints
from docgram.records import record
from docgram.tasks.table.features import chance_of, group_means
from docgram.tasks.table.questions import TABLE, Question, Steps
from docgram.tasks.table.words import Words
from docgram_ext.tasks.table_finder import Phrases

HOPELESS = -1.5  # a page needs FEWEST_PHRASES with better odds, to be looked at further
FEWEST_PHRASES = 4
INSIDE = -0.4  # the least odds of a table's phrase; its hull would hardly win back one that is lost


@record(frozen=True, slots=True)
class FoundTable:
    members: Ints  # its words
    chance: float


def find_tables(words: Words, truth: Ints | None = None) -> Steps[list[FoundTable]]:
    phrases = Phrases(words.arrays)
    tables = None if truth is None else truth[phrases.first_words, TABLE]
    is_inside = None if tables is None else tables >= 0
    odds = yield Question("glance", phrases.features, is_inside)
    if np.count_nonzero(odds > HOPELESS) < FEWEST_PHRASES:
        return []
    phrases.look_closer()
    for name in "phrase", "phrase again":
        phrases.add_context(odds)
        odds = yield Question(name, phrases.features, is_inside)
    members = (odds > INSIDE).nonzero()[0]
    if len(members) < FEWEST_PHRASES:
        return []
    one, two, features = phrases.link(odds, members)
    link_odds = yield Question("same table", features, None if tables is None else tables[one] == tables[two])
    groups, features = phrases.group(link_odds, FEWEST_PHRASES)
    is_table = None if is_inside is None else group_means(groups + 1, is_inside)[1:] > 0.5
    chances = chance_of((yield Question("table", features, is_table))).tolist()
    return [FoundTable(phrases.words_of(at), chance) for at, chance in enumerate(chances) if chance >= 0.5]
