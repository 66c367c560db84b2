"""A trained dependency network, and the ways to infer a graph's labels with it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from docgram.arrays import Array, Floats, Ints
from docgram.engine.learning.named import bind, format_1_names, indices_of, store
from docgram.engine.learning.scorer import Scorer, softmax
from docgram.records import record
from docgram.tasks.labels.graph import FEATURES, Graph
from docgram.tasks.labels.learners import squash
from docgram.tasks.labels.links import NONE, Links, link
from docgram.tasks.labels.templates import AGGREGATES, LINE, PAGE, Template
from docgram_ext.tasks.label_links import Gibbs, LinkedBeliefs, chain_marginals

FORMAT_1 = Path(__file__).with_name("format_1.json")
KINDS = (LINE, PAGE)
GIBBS_WAYS = ("gibbs-random", "gibbs-ordered", "gibbs-blocked")
GIBBS_SWEEPS = 30
NODES_IN_BATCH = 512
Names = Mapping[str, Sequence[str]]  # for each node type
Probabilities = dict[str, Floats]  # for each node type: a row for each node, a column for each label
Scorers = dict[str, Scorer]


def extended(own: Floats, kind: str, links: Sequence[Links], probabilities: Mapping[str, Floats]) -> Floats:
    """A node type's features, then what each of its templates says of the linked nodes."""
    return _extended(own, _beliefs(kind, links, probabilities), 0)


def _beliefs(kind: str, links: Sequence[Links], probabilities: Mapping[str, Floats]) -> list[LinkedBeliefs]:
    return [one.beliefs(probabilities[one.template.target]) for one in links if one.template.source == kind]


def _extended(own: Floats, linked: Sequence[LinkedBeliefs], first: int) -> Floats:
    """For the nodes from `first` on."""
    column = own.shape[1]
    features = np.empty((len(own), column + sum(one.width for one in linked)), np.float32)
    features[:, :column] = own
    for one in linked:
        one.fill(features, column, first)
        column += one.width
    return features


def evidence(local: Floats, probabilities: Floats, learner: str) -> Floats:
    """The features of a node itself, for the models with links.

    Those are log-linear. Trees cannot be part of one, so their log probabilities serve as the features.
    """
    return local if learner == "maxent" else np.log(probabilities + 1e-5, dtype=np.float32)


def input_names(
    local: Mapping[str, Sequence[str]], counts: Mapping[str, int], templates: Sequence[Template], learner: str
) -> tuple[Names, Names]:
    """For each node type: the names of the columns of `evidence`, and of those of `extended`."""
    own = local if learner == "maxent" else {k: [f"log_p_{at}" for at in range(counts[k])] for k in KINDS}
    linked = {kind: list(own[kind]) for kind in KINDS}
    for at, template in enumerate(templates):
        linked[template.source] += [
            f"link_{at}/{part}" for part in (*range(counts[template.target]), "count")
        ]
    return own, linked


@record(frozen=True)
class StackInputs:
    """What the levels of the stack see beside the links. The defaults are the cheapest."""

    on_features: bool = False  # the paper's: the node's own features again, under the first level's learner
    conjoined: Sequence[str] = ()  # the paper's g(x): features of a line that multiply each link feature

    def of(
        self, kind: str, local: Floats, own: Floats, links: Sequence[Links], given: Probabilities
    ) -> Floats:
        """`own` is the node's `evidence`."""
        return next(self.in_batches(kind, local, own, links, given, max(len(own), 1)))

    def in_batches(
        self, kind: str, local: Floats, own: Floats, links: Sequence[Links], given: Probabilities, size: int
    ) -> Iterator[Floats]:
        own, linked = local if self.on_features else own, _beliefs(kind, links, given)
        for first in range(0, max(len(own), 1), size):
            inputs = _extended(own[first : first + size], linked, first)
            if kind == LINE and self.conjoined:
                factors = local[first : first + size, [FEATURES[LINE].index(name) for name in self.conjoined]]
                products = factors[:, :, None] * inputs[:, None, own.shape[1] :]
                inputs = np.hstack([inputs, products.reshape(len(inputs), math.prod(products.shape[1:]))])
            yield inputs

    def names(self, local: Names, own: Names, linked: Names) -> Names:
        links = {kind: list(linked[kind][len(own[kind]) :]) for kind in KINDS}
        links[LINE] += [f"{name}*{link}" for name in self.conjoined for link in links[LINE]]
        return {kind: [*(local if self.on_features else own)[kind], *links[kind]] for kind in KINDS}


def certain(labels: Mapping[str, Ints], counts: Mapping[str, int]) -> Probabilities:
    return {kind: np.eye(counts[kind], dtype=np.float32)[labels[kind]] for kind in KINDS}


@record(frozen=True)
class DependencyNetwork:
    counts: dict[str, int]  # of the labels of each node type
    templates: Sequence[Template]
    learner: str
    levels: Sequence[Scorers]  # of the stack; the first sees no links
    conditionals: Scorers  # of a node's label, given its neighbours' true ones
    chain: Scorer  # with `transitions`, a CRF on each page's lines
    transitions: Floats
    inputs: StackInputs = StackInputs()

    def infer(self, graph: Graph, way: str = "stacked", sweeps: int | None = None) -> Probabilities:
        local, probabilities = self._first_level(graph)
        if way == "none":
            return probabilities
        if way == "chain":
            scores = self.chain.score(evidence(local[LINE], probabilities[LINE], self.learner))
            chances = chain_marginals(scores.astype(float, order="C"), self.transitions, graph.page_starts())[
                0
            ]
            return probabilities | {LINE: chances}
        links = [link(graph, template) for template in self.templates]
        if way in GIBBS_WAYS:
            return self._gibbs(
                graph, local, links, probabilities, GIBBS_WAYS.index(way), sweeps or GIBBS_SWEEPS
            )
        own = {kind: evidence(local[kind], probabilities[kind], self.learner) for kind in KINDS}
        for level in self.levels[1:][:sweeps]:
            inputs = {
                kind: self.inputs.in_batches(
                    kind, local[kind], own[kind], links, probabilities, NODES_IN_BATCH
                )
                for kind in KINDS
            }
            probabilities = {
                kind: np.concatenate([softmax(level[kind].score(batch)) for batch in inputs[kind]])
                for kind in KINDS
            }
        return probabilities

    def _first_level(self, graph: Graph) -> tuple[Probabilities, Probabilities]:
        """The nodes' features, without a column if no later level takes them, and their probabilities."""
        keeps_features = self.learner == "maxent" or self.inputs.on_features or self.inputs.conjoined
        local: dict[str, list[Floats]] = {kind: [] for kind in KINDS}
        probabilities: dict[str, list[Floats]] = {kind: [] for kind in KINDS}
        for batch in graph.batches():
            for kind in KINDS:
                features = squash(batch[kind])
                probabilities[kind].append(softmax(self.levels[0][kind].score(features)))
                local[kind].append(features if keeps_features else features[:, :0].copy())
        return (
            {kind: np.concatenate(local[kind]) for kind in KINDS},
            {kind: np.concatenate(probabilities[kind]) for kind in KINDS},
        )

    def upper_bound(self, graph: Graph, truth: Mapping[str, Ints]) -> Probabilities:
        """Each node, given the true labels of all the others."""
        local, probabilities = self._first_level(graph)
        links = [link(graph, template) for template in self.templates]
        scores = self._conditional_scores(local, probabilities, links, certain(truth, self.counts))
        return {kind: softmax(scores[kind]) for kind in KINDS}

    def _conditional_scores(
        self, local: Probabilities, first: Probabilities, links: Sequence[Links], given: Probabilities
    ) -> Probabilities:
        own = {kind: evidence(local[kind], first[kind], self.learner) for kind in KINDS}
        return {
            kind: self.conditionals[kind].score(extended(own[kind], kind, links, given)) for kind in KINDS
        }

    def _gibbs(
        self,
        graph: Graph,
        local: Probabilities,
        links: Sequence[Links],
        first: Probabilities,
        way: int,
        sweeps: int,
    ) -> Probabilities:
        lines, nodes, width = graph.size(LINE), graph.size(LINE) + graph.size(PAGE), max(self.counts.values())
        rows = {LINE: slice(0, lines), PAGE: slice(lines, nodes)}
        scores, start = np.full((nodes, width), -np.inf), np.zeros(nodes, np.int32)
        unlinked = self._conditional_scores(local, first, links, {kind: 0 * first[kind] for kind in KINDS})
        for kind in KINDS:
            scores[rows[kind], : self.counts[kind]], start[rows[kind]] = (
                unlinked[kind],
                first[kind].argmax(axis=1),
            )
        groups, members = np.full((2, len(links), nodes), NONE, np.int32)
        weights, taken = np.zeros((len(links), width, width)), 0
        indices = {kind: self._evidence_width(kind) for kind in KINDS}
        for at, one in enumerate(links):
            source, target = one.template.source, one.template.target
            groups[at, rows[source]] = np.where(one.groups == NONE, NONE, one.groups + taken)
            members[at, rows[target]] = np.where(one.members == NONE, NONE, one.members + taken)
            own = self.conditionals[source].weights[indices[source] : indices[source] + self.counts[target]]
            weights[at, : own.shape[0], : own.shape[1]] = own
            indices[source] += self.counts[target] + 1
            taken += one.group_count()
        aggregates = np.array([AGGREGATES.index(one.template.aggregate) for one in links], np.int32)
        blocks = np.append(graph.page_starts(), np.arange(lines, nodes) + 1).astype(np.int32)
        sampler = Gibbs(
            scores,
            groups,
            members,
            weights,
            aggregates,
            blocks,
            *map(self._neighbour, ("preceding", "following")),
        )
        chances = sampler.sample(start, sweeps, way, 0)
        return {kind: chances[rows[kind], : self.counts[kind]] for kind in KINDS}

    def _neighbour(self, axis: str) -> int:
        """The template that links each line to the one before it, or after it; -1 if there is none."""
        for at, template in enumerate(self.templates):
            step = template.steps[0]
            is_plain = len(template.steps) == 1 and not step.equal and template.aggregate != "count"
            if template.source == LINE and is_plain and step.axis.startswith(axis) and step.position == 1:
                return at
        return -1

    def _evidence_width(self, kind: str) -> int:
        return len(FEATURES[kind]) if self.learner == "maxent" else self.counts[kind]

    def as_arrays(self) -> dict[str, Array]:
        own, linked = input_names(FEATURES, self.counts, self.templates, self.learner)
        arrays = store(self.chain, "chain/", own[LINE]) | {"transitions": self.transitions}
        for name, scorers in [("conditional", self.conditionals), *enumerate(self.levels)]:
            names = (
                linked
                if name == "conditional"
                else self.inputs.names(FEATURES, own, linked)
                if name
                else FEATURES
            )
            for kind in KINDS:
                arrays |= store(scorers[kind], f"{name}/{kind}/", names[kind])
        return arrays

    @staticmethod
    def from_arrays(
        arrays: Mapping[str, Array],
        counts: dict[str, int],
        templates: Sequence[Template],
        learner: str,
        depth: int,
        inputs: StackInputs,
    ) -> DependencyNetwork:
        """Raises ValueError unless the arrays fit the labels and the templates."""
        own, linked = input_names(FEATURES, counts, templates, learner)
        indices_of(inputs.conjoined, FEATURES[LINE])
        old_local = format_1_names(FORMAT_1)
        old_own, old_linked = input_names(old_local, counts, templates, learner)

        def scorers(name: str | int) -> Scorers:
            names, old = (linked, old_linked) if name else (FEATURES, old_local)
            names = inputs.names(FEATURES, own, linked) if name not in (0, "conditional") else names
            return {k: bind(arrays, f"{name}/{k}/", names[k], counts[k], old[k]) for k in KINDS}

        transitions = arrays["transitions"].astype(float).reshape(counts[LINE], counts[LINE])
        if not np.isfinite(transitions).all() or min(counts.values()) < 1 or depth < 1:
            raise ValueError("the network's settings are out of range")
        levels = [scorers(level) for level in range(depth)]
        chain = bind(arrays, "chain/", own[LINE], counts[LINE], old_own[LINE])
        return DependencyNetwork(
            counts, templates, learner, levels, scorers("conditional"), chain, transitions, inputs
        )
