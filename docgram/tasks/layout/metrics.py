"""Region and order scores, pooled over pages."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from docgram.evaluation.counts import Tallies, Tally
from docgram.model.page import Page
from docgram.model.tree import Node
from docgram.tasks.layout.truth import DEFAULT_TYPE, true_regions

SURE = 0.9


def _ids(region: Node) -> list[str]:
    return [box.id for box in region.boxes()]


def _typed(region: Node) -> tuple[str, frozenset[str]]:
    return region.type or DEFAULT_TYPE, frozenset(_ids(region))


@dataclass(slots=True)
class LayoutScores:
    pages: int = 0
    lost_lines: int = 0
    regions: Tally = field(default_factory=Tally)
    typed: Tally = field(default_factory=Tally)
    types: Tallies = field(default_factory=Tallies)
    links: Tally = field(default_factory=Tally)
    order: Tally = field(default_factory=Tally)
    jumps: Tally = field(default_factory=Tally)
    sure: Tally = field(default_factory=Tally)  # the typed regions with a high confidence

    @staticmethod
    def judge_regions(truth: Page, root: Node, with_type: bool = True) -> list[tuple[Node, bool]]:
        """Each region found, and whether the truth has it."""
        skip = 0 if with_type else 1
        true = {_typed(region)[skip:] for region in true_regions(truth)}
        return [(region, _typed(region)[skip:] in true) for region in root.regions()]

    def add(self, truth: Page, root: Node) -> None:
        true, found = true_regions(truth), [region for region in root.regions() if region.boxes()]
        self.pages += 1
        self.regions.add(*([frozenset(_ids(region)) for region in side] for side in (true, found)))
        self.typed.add(map(_typed, true), map(_typed, found))
        self.types.add(map(_typed, true), map(_typed, found))
        self.sure.add(map(_typed, true), [_typed(r) for r in found if (r.confidence or 0) >= SURE])
        self.links.add(
            *([pair for region in side for pair in pairwise(_ids(region))] for side in (true, found))
        )
        listed = [_ids(region) for region in true if region.ordered]
        flow = [name for names in listed for name in names]
        written, in_flow = [name for region in found for name in _ids(region)], set(flow)
        steps = list(pairwise(name for name in written if name in in_flow))
        self.order.add(pairwise(flow), steps)
        self.jumps.add([(one[-1], two[0]) for one, two in pairwise(listed)], steps)
        times = Counter(written)
        self.lost_lines += sum(times[box.id] != 1 for box in truth.boxes)

    def as_dict(self) -> dict[str, float]:
        return {
            "pages": self.pages,
            "region_f1": self.regions.f1,
            "type_f1": self.typed.f1,
            "link_f1": self.links.f1,
            "order": self.order.recall,
            "jumps": self.jumps.recall,
            "lost_lines": self.lost_lines,
            "confident_share": self.sure.found / max(self.typed.found, 1),
            "confident_precision": self.sure.precision,
        }
