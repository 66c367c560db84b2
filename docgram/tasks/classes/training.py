"""Training: fit the distance, expand the set, and keep the rules that help each class."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from itertools import pairwise

import numpy as np

from docgram.arrays import Bools, Floats, Ints
from docgram.errors import DocgramError
from docgram.evaluation.folds import document_of
from docgram.tasks.classes.classifier import Classifier, votes
from docgram.tasks.classes.distance import PLAIN_COSTS, Costs, Metric, Trees
from docgram.tasks.classes.expansion import expand_tree_set, rare_classes
from docgram.tasks.classes.rules import parse_rules
from docgram.tasks.classes.samples import Sample

VALIDATION_PAGES = 250
METRIC_PAGES = 600
NEIGHBOURS = 9
PENALTIES = (0.0, 0.02, 0.05, 0.1, 0.2)  # distance for each unit of rule cost
_LEAST_GAIN = 0.02  # of log likelihood; a smaller one is taken for chance
_LEAST_SHARE = 0.02  # a page that nothing explains must not bend the whole fit
_USUAL_LOG_WEIGHT, _PULL = -1.0, 0.7
_FAR = 1e6


@dataclass(frozen=True)
class Settings:
    """What a user chooses for training."""

    rules: str | None  # the text of the rule file; None does not expand
    select_rules: bool = True
    geometry: bool = True
    neighbours: int = NEIGHBOURS


class _Validation:
    """Some labelled pages, each to be classified by the pages of the other documents."""

    def __init__(self, origins: list[str], classes: Ints, queries: Ints) -> None:
        self.classes, self.queries = classes, queries
        documents = np.unique([document_of(origin.split("#")[0]) for origin in origins], return_inverse=True)[
            1
        ]
        self.barred = documents[queries, None] == documents
        # Where one document holds all pages of a class, only the page itself can be left out.
        alone = ~(~self.barred & (classes[queries, None] == classes)).any(axis=1)
        self.barred[alone] = queries[alone, None] == np.arange(len(origins))

    def quality(self, distances: Floats, neighbours: int) -> float:
        """The log likelihood of the true classes, in which each class weighs the same."""
        shares = neighbour_votes(np.where(self.barred, _FAR, distances), self.classes, neighbours)
        true = self.classes[self.queries]
        weights = 1 / np.bincount(true)[true]
        return float(np.log(shares[np.arange(len(true)), true] + _LEAST_SHARE) @ weights / weights.mean())


def neighbour_votes(distances: Floats, classes: Ints, neighbours: int) -> Floats:
    """From a table of queries x labelled pages."""
    nearest = np.argsort(distances, axis=1, kind="stable")[:, :neighbours]
    return votes(np.take_along_axis(distances, nearest, axis=1), classes[nearest], classes.max() + 1)


def by_origin(distances: Floats, tree_origins: Ints) -> Floats:
    """Queries x origins: the distance to the nearest tree of each dictionary."""
    return np.minimum.reduceat(distances, np.flatnonzero(np.diff(tree_origins, prepend=-1)), axis=1)


def train(samples: list[Sample], settings: Settings, seed: int = 0) -> Classifier:
    """Samples that hold artificial trees already are not expanded again."""
    classes = sorted({sample.page_class for sample in samples})
    if len(classes) < 2:
        raise DocgramError(
            f"all pages are of the class {''.join(classes)!r}; training needs two classes or more"
        )
    if settings.rules and not any(sample.rules for sample in samples):
        samples = expand_tree_set(samples, parse_rules(settings.rules, "rules"), seed)
    samples = sorted(samples, key=lambda sample: (sample.page_class, sample.origin, len(sample.rules)))
    keys = [(sample.page_class, sample.origin) for sample in samples]
    is_first = np.array([True, *(a != b for a, b in pairwise(keys))])
    natural, tree_origins = np.flatnonzero(is_first), (is_first.cumsum() - 1).astype(np.int32)
    origins = [samples[i].origin for i in natural]
    origin_classes = np.array([classes.index(samples[i].page_class) for i in natural], np.int32)
    trees, random = Trees.of(samples), np.random.default_rng(seed)
    metric = _fit_metric(trees.subset(natural), origins, origin_classes, settings.geometry, random)
    validation = _Validation(origins, origin_classes, _some(origin_classes, VALIDATION_PAGES, random))
    spent = np.where(is_first, 0, [max(sample.cost, 1) for sample in samples]).astype(np.float32)
    kept, penalty = np.ones(len(samples), bool), 0.0
    if spent.any():
        # Validation has too few pages of a rare class to show what its trees are worth, so they pay nothing.
        rare = rare_classes([samples[i] for i in natural])
        spent[[sample.page_class in rare for sample in samples]] = 0
        table = metric.table(trees.subset(natural[validation.queries]), trees)

        def quality(penalty: float, kept: Bools) -> float:
            distances = table + np.where(kept, penalty * spent, np.float32(_FAR))
            return validation.quality(by_origin(distances, tree_origins), settings.neighbours)

        penalty = max(PENALTIES, key=lambda penalty: quality(penalty, kept))
        if settings.select_rules:
            kept = _helpful(samples, lambda kept: quality(penalty, kept)) | is_first
    used = {(samples[i].page_class, rule) for i in np.flatnonzero(kept) for rule in samples[i].rules}
    training = {
        "settings": asdict(settings),
        "kept": {c: sorted(r for own, r in used if own == c) for c in classes},
    }
    subset, penalties = trees.subset(np.flatnonzero(kept)), penalty * spent[kept]
    return Classifier(
        classes,
        origins,
        origin_classes,
        subset,
        tree_origins[kept],
        penalties,
        metric,
        settings.neighbours,
        training,
    )


def _some(classes: Ints, count: int, random: np.random.Generator) -> Ints:
    """At most `count` pages, taken from the classes in turn."""
    order = random.permutation(len(classes))
    turns = np.zeros(len(classes), int)
    for label in np.unique(classes):
        turns[classes[order] == label] = np.arange((classes == label).sum())
    return np.sort(order[np.argsort(turns, kind="stable")[:count]])


def _fit_metric(
    trees: Trees, origins: list[str], classes: Ints, geometry: bool, random: np.random.Generator
) -> Metric:
    """Weigh the edit distance and each measure of the summary, so that a page's neighbours share its class.

    This is neighbourhood components analysis, with the weights drawn towards a common value.
    """
    from scipy.optimize import minimize
    from scipy.special import softmax

    chosen = _some(classes, METRIC_PAGES, random)
    trees, classes = trees.subset(chosen), classes[chosen]
    validation = _Validation([origins[i] for i in chosen], classes, _some(classes, VALIDATION_PAGES, random))
    queries, spreads = trees.subset(validation.queries), trees.summaries.std(axis=0) + np.float32(0.01)
    plain = Metric(Costs() if geometry else PLAIN_COSTS, spreads, np.zeros_like(spreads))
    edits = plain.table(queries, trees)
    unit = 3 / max(float(np.median(edits)), 1)
    parts = np.dstack(
        [edits * unit, plain.differences(queries.summaries[:, None], trees.summaries) * geometry]
    )
    is_same = classes[validation.queries, None] == classes

    def loss(logs: Floats) -> tuple[float, Floats]:
        shares = softmax(-np.where(validation.barred, _FAR, parts @ np.exp(logs)), axis=1)
        right = (shares * is_same).sum(axis=1, keepdims=True)
        slope = np.tensordot(shares * (is_same - right) / (right + _LEAST_SHARE), parts) * np.exp(logs)
        stray = logs - _USUAL_LOG_WEIGHT
        return _PULL * (stray**2).sum() - np.log(right + _LEAST_SHARE).sum(), slope + 2 * _PULL * stray

    start = np.full(parts.shape[2], _USUAL_LOG_WEIGHT)
    scale, *weights = np.exp(minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 30}).x)
    costs = Costs._make(float(cost * scale * unit) for cost in plain.costs)
    return Metric(costs, spreads, np.array(weights, np.float32) * geometry)


def _helpful(samples: list[Sample], quality: Callable[[Bools], float]) -> Bools:
    """The trees made by rules that help their class: the paper's open problem.

    Starting with all rules, each is dropped for a class, or taken back, where validation gains by it.
    """
    users: dict[tuple[str, str], list[int]] = {}
    for index, sample in enumerate(samples):
        for rule in set(sample.rules):
            users.setdefault((sample.page_class, rule), []).append(index)

    def kept(dropped: set[tuple[str, str]]) -> Bools:
        mask = np.ones(len(samples), bool)
        mask[[index for key in dropped for index in users[key]]] = False
        return mask

    dropped: set[tuple[str, str]] = set()
    record = quality(kept(dropped))
    for key in sorted(users) * 2:
        if (other := quality(kept(dropped ^ {key}))) > record + _LEAST_GAIN:
            dropped, record = dropped ^ {key}, other
    return kept(dropped)
