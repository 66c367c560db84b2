"""How much of the truth a grammar covers, and which nodes it cannot."""

from dataclasses import dataclass, field

from docgram.engine.grammar.model import Symbol
from docgram.errors import log
from docgram.evaluation.counts import Tally
from docgram.evaluation.truth_files import Labelled
from docgram.model.tree import Node
from docgram.tasks.layout.metrics import LayoutScores
from docgram.tasks.layout.model import name_plain_regions, some_of
from docgram.tasks.layout.scheme import Scheme
from docgram.tasks.layout.symbols import LOOSE
from docgram.tasks.layout.truth import DEFAULT_TYPE, Brackets

MOST_PAGES_NAMED = 12


@dataclass(slots=True)
class Coverage:
    scheme: Scheme
    scores: LayoutScores = field(default_factory=LayoutScores)
    groups: Tally = field(default_factory=Tally)
    faults: list[str] = field(default_factory=list)

    def add(self, item: Labelled, nearest: Node) -> None:
        """`nearest` is the grammar's best try at the page's truth."""
        name_plain_regions(nearest)
        self.scores.add(item.page, nearest)
        true, found = (Brackets.of(root, self.scheme) for root in (item.page.trees[0].root, nearest))
        groups = [*(node for _, node in true.groups), *true.unknown]
        made = {_key(node) for _, node in found.groups} | {_key(node, kind) for kind, node in found.regions}
        self.groups.add(map(_key, groups), made)
        missed = [node for node in groups if _key(node) not in made]
        missed += [node for kind, node in true.regions if kind != LOOSE and self._misses(made, node, kind)]
        if names := [
            f"{Symbol(node.label, node.type)} at {node.boxes()[0].id}" for node in missed if node.boxes()
        ]:
            self.faults.append(
                f"{item.path}: on page {item.page.number} the grammar cannot cover {some_of(names)}"
            )

    def _misses(self, made: set[tuple[str, frozenset[str]]], region: Node, kind: str) -> bool:
        return _key(region, DEFAULT_TYPE if self.scheme.types == [""] else kind or DEFAULT_TYPE) not in made

    def report(self) -> str:
        """Warns of the faults, and returns the summary."""
        for fault in self.faults[:MOST_PAGES_NAMED]:
            log.warning("%s", fault)
        if len(self.faults) > MOST_PAGES_NAMED:
            log.warning("nor all nodes of %d more pages", len(self.faults) - MOST_PAGES_NAMED)
        groups = f", {self.groups.recall:.1%} of the groups" if self.groups.true else ""
        regions = self.scores.regions if self.scheme.types == [""] else self.scores.typed
        jumps = self.scores.jumps
        return f"{regions.recall:.1%} of the true regions{groups} and {jumps.recall:.1%} of the jumps"


def _key(node: Node, kind: str | None = None) -> tuple[str, frozenset[str]]:
    name = f"{Symbol(node.label, node.type)} " if kind is None else kind
    return name, frozenset(box.id for box in node.boxes())
