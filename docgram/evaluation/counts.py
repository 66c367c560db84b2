"""Precision, recall and F1, from counts pooled over pages."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from docgram.evaluation.report import Table
from docgram.model.page import Box
from docgram.model.tree import Node


@dataclass(slots=True)
class Tally:
    right: int = 0
    true: int = 0
    found: int = 0

    def add(self, true: Iterable[Hashable], found: Iterable[Hashable]) -> None:
        wanted, got = Counter(true), Counter(found)
        self.right += (wanted & got).total()
        self.true += wanted.total()
        self.found += got.total()

    @property
    def precision(self) -> float:
        return self.right / max(self.found, 1)

    @property
    def recall(self) -> float:
        return self.right / max(self.true, 1)

    @property
    def f1(self) -> float:
        return 2 * self.right / max(self.true + self.found, 1)


class Tallies:
    """A tally for each kind of item: each production, each type, each label."""

    def __init__(self) -> None:
        self.kinds: defaultdict[str, Tally] = defaultdict(Tally)

    def add(self, true: Iterable[tuple[str, Hashable]], found: Iterable[tuple[str, Hashable]]) -> None:
        """Count one page's items, each a kind and whatever must agree for it to be right."""
        sides: defaultdict[str, tuple[list[Hashable], list[Hashable]]] = defaultdict(lambda: ([], []))
        for side, items in enumerate((true, found)):
            for kind, key in items:
                sides[kind][side].append(key)
        for kind, (wanted, got) in sides.items():
            self.kinds[kind].add(wanted, got)

    def average(self, measure: str, weighted: bool) -> float:
        """Over the kinds that the truth has; `weighted` by how often it has each."""
        pairs = [(t.true if weighted else 1, getattr(t, measure)) for t in self.kinds.values() if t.true]
        return float(sum(weight * value for weight, value in pairs) / max(sum(w for w, _ in pairs), 1))

    def scores(self, prefix: str) -> dict[str, float]:
        return {
            f"{prefix}_{'weighted_' * weighted}{measure}": self.average(measure, weighted)
            for weighted in (False, True)
            for measure in ("precision", "recall", "f1")
        }

    def table(self, title: str, kind: str) -> Table:
        rows = [(name, t.true, t.precision, t.recall, t.f1) for name, t in sorted(self.kinds.items())]
        return Table(title, (kind, "true", "precision", "recall", "f1"), rows)


def box_ids(root: Node) -> dict[Node | Box, frozenset[str]]:
    """The ids of the boxes under each node: what two trees of one page are compared by."""
    ids: dict[Node | Box, frozenset[str]] = {}
    for item in reversed(list(root.walk())):
        if isinstance(item, Box):
            ids[item] = frozenset([item.id])
        else:
            ids[item] = frozenset().union(*(ids[child] for child in item.children))
    return ids
