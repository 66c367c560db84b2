"""Training a labels model: the stack, the choice of templates, the conditionals for Gibbs, and the chain."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import log
from docgram.evaluation.folds import assign_folds
from docgram.records import record
from docgram.tasks.labels.chain import fit_chain
from docgram.tasks.labels.graph import LINE_FEATURES, Graph
from docgram.tasks.labels.learners import DEFAULT_LEARNER, LEARNERS, WITH_LINKS, squash
from docgram.tasks.labels.links import link
from docgram.tasks.labels.model import HEADING, PAGE_LABELS, PLAIN, LabelsModel
from docgram.tasks.labels.network import KINDS, DependencyNetwork, StackInputs, certain, evidence, extended
from docgram.tasks.labels.numbering import number_of
from docgram.tasks.labels.selection import choose
from docgram.tasks.labels.stacking import Nodes, first_level, further_levels
from docgram.tasks.labels.templates import LINE, PAGE, Template
from docgram.tasks.labels.truth import LabelledDocument, page_label, refined

INNER_FOLDS = 3
MOST_PLAIN_LINES = 8000  # of those amid others of their label, a sample of this size stands for all


@record(frozen=True, slots=True)
class LabelsTraining:
    """What a user chooses. The model keeps it, so that cross-validation can train alike."""

    learner: str = DEFAULT_LEARNER
    levels: int = 2
    select: bool = True
    inference: str = "stacked"
    seed: int = 0
    inputs: StackInputs = StackInputs()


def train_labels(
    documents: Sequence[LabelledDocument], pool: Sequence[Template], training: LabelsTraining
) -> ModelFile:
    learner, linked, seed = LEARNERS[training.learner], WITH_LINKS[training.learner], training.seed
    documents = _completed(documents, training)
    names = sorted({label for document in documents for label in document.labels})
    graph = Graph.of([document.summaries for document in documents])
    nodes = training_nodes(graph, documents, names, seed)
    log.info("%d documents, %d pages, %d lines", len(documents), graph.size(PAGE), graph.size(LINE))
    first, probabilities = first_level(nodes, learner, seed)

    local = {kind: nodes[kind].features for kind in KINDS}
    unweighed = nodes
    if linked is not learner:  # a correction would learn to mend faults that the final model does not have
        nodes = {k: replace(nodes[k], weights=nodes[k].weights * nodes[k].fairly_predicted()) for k in KINDS}
    links = [link(graph, template) for template in pool]
    gains = choose(nodes, links, probabilities, seed) if training.select else {t.name: 0.0 for t in pool}
    links = [one for one in links if one.template.name in gains]
    log.info("links: %s", ", ".join(gains) or "none help")
    own = {kind: evidence(nodes[kind].features, probabilities[kind], training.learner) for kind in KINDS}
    nodes = {kind: replace(nodes[kind], features=own[kind]) for kind in KINDS}
    inputs = training.inputs
    stacked, fit = (unweighed, learner) if inputs.on_features else (nodes, linked)
    levels = [
        first,
        *further_levels(stacked, links, probabilities, fit, training.levels, seed, inputs, local),
    ]

    log.info("fitting the conditionals and the chain")
    counts = {kind: nodes[kind].count for kind in KINDS}
    truth = certain({kind: nodes[kind].labels for kind in KINDS}, counts)
    conditionals = {
        kind: nodes[kind].fit(linked, extended(own[kind], kind, links, truth), seed) for kind in KINDS
    }
    chain = fit_chain(own[LINE], nodes[LINE].labels, len(names), graph.page_starts(), linked is not learner)
    network = DependencyNetwork(
        counts, [one.template for one in links], training.learner, levels, conditionals, *chain, inputs
    )
    settings = {
        "pool": "\n".join(map(str, pool)),
        "gains": gains,
        "training": [training.learner, training.levels, training.select, training.inference],
    }
    facts = {"documents": len(documents), "pages": graph.size(PAGE), "lines": graph.size(LINE)}
    return LabelsModel(names, network, training.inference).as_file(
        settings, facts | {"learner": training.learner, "seed": seed}
    )


def true_labels(graph: Graph, documents: Sequence[LabelledDocument], names: Sequence[str]) -> dict[str, Ints]:
    """A label that `names` lacks counts as plain text."""
    labels = [label for document in documents for label in document.labels]
    indices = {name: at for at, name in enumerate(names)}
    return {
        LINE: np.array([indices.get(label, indices.get(PLAIN, 0)) for label in labels], int),
        PAGE: np.array([page_label(labels[a:b]) for a, b in pairwise(graph.page_starts().tolist())], int),
    }


def training_nodes(
    graph: Graph, documents: Sequence[LabelledDocument], names: Sequence[str], seed: int
) -> dict[str, Nodes]:
    labels = true_labels(graph, documents, names)
    folds = np.array(assign_folds([documents[at].name for at in graph.documents], INNER_FOLDS, seed))
    lines, pages = (squash(graph.features[kind]) for kind in KINDS)
    return {
        LINE: Nodes(
            lines, labels[LINE], len(names), folds[graph.page_of], _weights(graph, labels[LINE], seed)
        ),
        PAGE: Nodes(pages, labels[PAGE], len(PAGE_LABELS), folds, np.ones(len(folds))),
    }


def _weights(graph: Graph, labels: Ints, seed: int) -> Floats:
    length, font = graph.features[LINE][
        :, [LINE_FEATURES.index(n) for n in ("column_fill", "font_in_document")]
    ].T
    plain = (labels == np.roll(labels, 1)) & (labels == np.roll(labels, -1)) & (length > 0.9) & (font > 0.1)
    share = min(MOST_PLAIN_LINES / max(plain.sum(), 1), 1)
    return np.where(plain, (np.random.default_rng(seed).random(len(labels)) < share) / share, 1)


def _completed(documents: Sequence[LabelledDocument], training: LabelsTraining) -> list[LabelledDocument]:
    """Bookmarks name headings alone. A model of the fully labelled documents labels their other lines."""
    whole = [document for document in documents if not document.only_headings]
    known = {label for document in whole for label in document.labels}
    whole = [refined(document, known) for document in whole]
    partial = [document for document in documents if document.only_headings]
    if not whole or not partial:
        return [*whole, *partial]
    names = sorted(known | {PLAIN})
    lines = training_nodes(Graph.of([document.summaries for document in whole]), whole, names, training.seed)[
        LINE
    ]
    scorer = lines.fit(LEARNERS[training.learner], lines.features, training.seed)
    for document in partial:
        guesses = scorer.score(squash(Graph.of([document.summaries]).features[LINE])).argmax(axis=1).tolist()
        labels = []
        for line, label, guess in zip(document.lines(), document.labels, guesses, strict=True):
            # Bookmarks often stop at a depth, so a deeper number may open a heading all the same.
            doubted = names[guess] == "reference" or (
                names[guess] == HEADING and number_of(line.text).count(".") < 2
            )
            labels.append(label if label == HEADING or doubted else names[guess])
        whole.append(refined(replace(document, labels=labels), known))
    return whole
