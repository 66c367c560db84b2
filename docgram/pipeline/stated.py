"""A PDF's tags and bookmarks as evidence. They shift odds, so a page that clearly says otherwise prevails."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from typing import TYPE_CHECKING

import numpy as np

from docgram.arrays import Floats
from docgram.model.lists import CONTENTS, ITEM, QUOTE
from docgram.model.page import Page
from docgram.pipeline.evidence import FURNITURE, LineLabels
from docgram.records import record
from docgram.tasks.labels.model import HEADING
from docgram.tasks.layout.guess import MOST_ODDS
from docgram.tasks.layout.model import Prepared

if TYPE_CHECKING:
    from docgram.read.pdf.tags import Tag

# Authors tag much as a paragraph that is none, so that role says nothing.
TELLING = (HEADING, ITEM, QUOTE, CONTENTS, "title", "caption", "footnote", "code")
STATED_ODDS, LINK_ODDS = 1000.0, 6.0  # a factor for a type; a shift of a link's log odds
ARTIFACT = "artifact"
LEAST_TAGGED = 0.6  # of a page's characters
SURE_LINK, LEAST_AGREEMENT = 3.0, 0.85


@record(frozen=True, slots=True)
class Stated:
    """What the file says of one page's lines, by their ids."""

    types: dict[str, str] = field(default_factory=dict)
    blocks: dict[str, int] = field(default_factory=dict)  # in the tags' order
    levels: dict[str, int] = field(default_factory=dict)  # of headings

    @staticmethod
    def by_tags(page: Page, tags: Sequence[Tag]) -> Stated:
        from docgram.read.pdf.tagged_lines import tagged_lines

        tagged = tagged_lines(page, tags)
        if sum(len(box.text) for box in tagged) <= LEAST_TAGGED * sum(len(box.text) for box in page.boxes):
            return Stated()
        in_order = dict.fromkeys(line.block for line in sorted(tagged.values(), key=lambda line: line.rank))
        ranks = {block: at for at, block in enumerate(in_order)}
        return Stated(
            {box.id: tagged[box].block.type if box in tagged else ARTIFACT for box in page.boxes},
            {box.id: ranks[line.block] for box, line in tagged.items()},
            {box.id: line.block.level for box, line in tagged.items() if line.block.type == HEADING},
        )

    def with_bookmarks(self, levels: Mapping[str, int]) -> Stated:
        """The levels of tags and of bookmarks do not mix."""
        types = self.types | {line: HEADING for line in levels if self.types.get(line) != "title"}
        return Stated(types, self.blocks, self.levels if self.blocks else dict(levels))

    def agrees_with(self, prepared: Prepared) -> bool:
        """Some programs tag each line, or a whole page, as one paragraph."""
        shifts, odds = self._link_shifts(prepared), prepared.guess.odds
        votes = (shifts * odds)[(shifts != 0) & (np.abs(odds) > SURE_LINK)]
        return bool(np.count_nonzero(votes < 0) <= max((1 - LEAST_AGREEMENT) * len(votes), 1))

    def put_in_order(self, page: Page) -> None:
        """The tags' order takes the place of that in which the page is drawn."""
        styles = {box: box.typography for box in page.boxes if box.typography and box.id in self.blocks}
        ranks = sorted(style.drawn for style in styles.values())
        in_order = sorted(styles, key=lambda box: (self.blocks[box.id], styles[box].drawn))
        for box, rank in zip(in_order, ranks, strict=True):
            box.typography = styles[box]._replace(drawn=rank)

    def revise_labels(self, labels: LineLabels) -> LineLabels:
        if not self.types:
            return labels
        return replace(labels, chances=self._revised(labels.chances, labels.summary.ids, labels.names))

    def revise_guess(self, prepared: Prepared, types: Sequence[str]) -> Prepared:
        if not self.types:
            return prepared
        guess, lines = prepared.guess, [box.id for box in prepared.lines.geometry.boxes]
        odds = np.clip(guess.odds + self._link_shifts(prepared), -MOST_ODDS, MOST_ODDS)
        return replace(
            prepared, guess=replace(guess, types=self._revised(guess.types, lines, types), odds=odds)
        )

    def _revised(self, chances: Floats, lines: Sequence[str], names: Sequence[str]) -> Floats:
        chances, rows = chances.copy(), dict[str, list[int]]()
        for at, line in enumerate(lines):
            rows.setdefault(self.types.get(line, ""), []).append(at)
        for at, name in enumerate(names):
            if name in TELLING and name in rows:
                chances[rows[name], at] = STATED_ODDS * (chances[rows[name], at] + 1e-4)
            elif name in FURNITURE and ARTIFACT in rows:
                chances[rows[ARTIFACT], at] *= STATED_ODDS**0.5
        revised: Floats = chances / chances.sum(axis=1, keepdims=True)
        return revised

    def _link_shifts(self, prepared: Prepared) -> Floats:
        blocks = np.array([self.blocks.get(box.id, -1) for box in prepared.lines.geometry.boxes])
        one, two = blocks[prepared.lines.links]
        shifts: Floats = np.where(one == two, LINK_ODDS, -LINK_ODDS).astype(np.float32) * (
            np.minimum(one, two) >= 0
        )
        return shifts
