"""A template's links, for all nodes at once: one index for each step of its path, and no search per node."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.tasks.labels.graph import Graph
from docgram.tasks.labels.templates import AGGREGATES, LAST, LINE, PAGE, Step, Template
from docgram_ext.tasks.label_links import LinkedBeliefs, at_position, matching

NONE = -1


class Links(NamedTuple):
    """A node is linked to the members of its group, except to itself."""

    template: Template
    groups: Ints  # for each source node; or NONE
    members: Ints  # the group that each target node is in; or NONE

    def group_count(self) -> int:
        return int(max(self.groups.max(initial=NONE), self.members.max(initial=NONE))) + 1

    def beliefs(self, probabilities: Floats) -> LinkedBeliefs:
        return LinkedBeliefs(
            self.groups,
            self.members,
            np.ascontiguousarray(probabilities, np.float32),
            self.template.source == self.template.target,
            AGGREGATES.index(self.template.aggregate),
        )

    def features(self, probabilities: Floats) -> Floats:
        """From the targets' probabilities: the aggregate of each label, then the log of the links' count."""
        beliefs = self.beliefs(probabilities)
        beliefs.fill(features := np.empty((len(self.groups), beliefs.width), np.float32), 0, 0)
        return features


def link(graph: Graph, template: Template) -> Links:
    context = template.source
    paths: Ints = graph.nodes[context]  # where each source node's path has come to
    for step in template.steps:
        if step.axis in ("parent", "ancestor"):
            paths = np.append(graph.page_of, np.int32(NONE))[paths]
        else:
            groups, members = _matching(graph, template.source, context, paths, step)
            if step.position is None:
                return Links(template, groups, members)
            side = step.axis.startswith("following") - step.axis.startswith("preceding")
            is_last = step.position == LAST
            skipped = 0 if is_last else step.position - 1
            paths = at_position(paths, groups, members, side, (side < 0) != is_last, skipped)
        context = step.kind
    return Links(template, paths, graph.nodes[context])


def _matching(graph: Graph, source: str, context: str, paths: Ints, step: Step) -> tuple[Ints, Ints]:
    """Equal numbers for a path and for the nodes within the step's reach that pass its comparisons."""
    if step.axis in ("child", "descendant"):
        scopes = graph.nodes[PAGE], graph.page_of
    elif step.axis.endswith("sibling") and context == LINE:
        scopes = graph.page_of, graph.page_of
    else:
        scopes = graph.document_of[context], graph.document_of[step.kind]
    ours = [graph.attributes[source][own] for _, own in step.equal]
    return matching(paths, *scopes, ours, [graph.attributes[step.kind][reached] for reached, _ in step.equal])
