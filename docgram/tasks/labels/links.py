"""A template's links, for all nodes at once: one sort for each step of its path, and no search per node."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.tasks.labels.graph import Graph
from docgram.tasks.labels.templates import ANYWHERE, LAST, LINE, Step, Template
from docgram_ext.tasks.label_links import group_sums

NONE = -1


@dataclass(frozen=True)
class Links:
    """A node is linked to the members of its group, except to itself."""

    template: Template
    groups: Ints  # for each source node; or NONE
    members: Ints  # the group that each target node is in; or NONE

    @cached_property
    def count(self) -> int:
        return int(max(self.groups.max(initial=NONE), self.members.max(initial=NONE))) + 1

    @cached_property
    def _in_own_group(self) -> Bools:
        if self.template.source != self.template.target:
            return np.zeros(len(self.groups), bool)
        own: Bools = (self.groups == self.members) & (self.groups != NONE)
        return own

    @cached_property
    def sizes(self) -> Floats:
        """How many nodes each source is linked to."""
        totals = np.bincount(self.members + 1, minlength=self.count + 1)
        totals[0] = 0
        sizes: Floats = (totals[self.groups + 1] - self._in_own_group).astype(np.float32)
        return sizes

    def features(self, probabilities: Floats) -> Floats:
        """From the targets' probabilities: the aggregate of each label, then the log of the links' count."""
        own = self._in_own_group.view(np.uint8)
        sums = group_sums(
            self.groups, self.members, own, np.ascontiguousarray(probabilities, np.float32), self.count
        )
        if self.template.aggregate == "mean":
            sums /= np.maximum(self.sizes, 1)[:, None]
        else:
            sums = np.minimum(sums, 1) if self.template.aggregate == "any" else np.log1p(sums)
        return np.column_stack([sums, np.log1p(self.sizes)])


def link(graph: Graph, template: Template) -> Links:
    context = template.source
    at: Ints = np.arange(graph.size(context))
    for step in template.steps:
        if step.axis in ("parent", "ancestor"):
            at = np.where(at == NONE, NONE, graph.page_of[at])
        else:
            groups, members = _matching(graph, template.source, context, at, step)
            if step.position is None:
                return Links(template, groups.astype(np.int32), members.astype(np.int32))
            at = _at_position(step, at, groups, members)
        context = step.kind
    return Links(template, at.astype(np.int32), np.arange(graph.size(context), dtype=np.int32))


def _matching(graph: Graph, source: str, context: str, at: Ints, step: Step) -> tuple[Ints, Ints]:
    """Equal numbers for a path and for the nodes within the step's reach that pass its comparisons."""
    if not len(at) or not graph.size(step.kind) or not graph.size(context):
        return np.full(len(at), NONE), np.full(graph.size(step.kind), NONE)
    if step.axis in ("child", "descendant"):
        ours, theirs = at, graph.page_of
    elif step.axis.endswith("sibling") and context == LINE:
        ours, theirs = graph.page_of[at], graph.page_of
    else:
        ours, theirs = graph.document_of(context)[at], graph.document_of(step.kind)
    keys = np.concatenate([np.where(at == NONE, NONE, ours), theirs]).astype(np.int64)
    for reached, own in step.equal:
        values = np.concatenate([graph.attributes[source][own], graph.attributes[step.kind][reached]])
        missing = (keys == NONE) | (values == NONE)
        keys = np.unique(keys * (values.max() + 1) + values, return_inverse=True)[1]
        keys[missing] = NONE
    return keys[: len(at)], keys[len(at) :]


def _at_position(step: Step, at: Ints, groups: Ints, members: Ints) -> Ints:
    assert step.position is not None and step.axis != ANYWHERE
    total = len(members)
    ordered = np.sort(members * total + np.arange(total))
    low, high = np.searchsorted(ordered, [groups * total, (groups + 1) * total])
    is_backward = step.axis.startswith("preceding")
    if is_backward:
        high = np.searchsorted(ordered, groups * total + at)
    elif step.axis.startswith("following"):
        low = np.searchsorted(ordered, groups * total + at, side="right")
    skipped = 0 if step.position == LAST else step.position - 1
    indices = high - 1 - skipped if is_backward != (step.position == LAST) else low + skipped
    found = (groups != NONE) & (low <= indices) & (indices < high)
    targets = np.full(len(at), NONE)
    targets[found] = ordered[indices[found]] % total
    return targets
