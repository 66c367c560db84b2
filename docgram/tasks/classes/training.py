"""Training: fit the distance, expand the set, and keep the rules that help each class."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from docgram.arrays import Array, Bools, Floats, Ints
from docgram.errors import DocgramError
from docgram.tasks.classes.classifier import Classifier, votes
from docgram.tasks.classes.distance import PLAIN_COSTS, Costs, Metric, Trees
from docgram.tasks.classes.expansion import expand_tree_set, rare_classes
from docgram.tasks.classes.induction import Induced, as_rule_text, induce, with_induced
from docgram.tasks.classes.rules import parse_rules
from docgram.tasks.classes.samples import Sample

VALIDATION_PAGES = 250
METRIC_PAGES = 600
NEIGHBOURS = 9
PENALTIES = (0.0, 0.02, 0.05, 0.1, 0.2)  # distance for each unit of rule cost
_LEAST_GAIN = 0.02  # of log likelihood; a smaller one is taken for chance
_LEAST_SHARE = 0.02  # a page that nothing explains must not bend the whole fit
_USUAL_LOG_WEIGHT, _PULL = -1.0, 0.7
STRANGE = 1.3  # times the distance within which nine of ten pages find one of another document
STAND_INS = 150  # artificial trees that are classified while the metric is fitted; many pages need none
_FAR = 1e6


@dataclass(frozen=True)
class Settings:
    """What a user chooses for training."""

    rules: str | None  # the text of the rule file; None does not expand
    select_rules: bool = True
    geometry: bool = True
    neighbours: int = NEIGHBOURS
    induce: bool = False


class _Validation:
    """Some labelled pages, each to be classified by the pages of the other documents."""

    def __init__(self, documents: Array, classes: Ints, queries: Ints) -> None:
        self.classes, self.queries = classes, queries
        self.barred = documents[queries, None] == documents
        # Where one document holds all pages of a class, only the page itself can be left out.
        alone = ~(~self.barred & (classes[queries, None] == classes)).any(axis=1)
        self.barred[alone] = queries[alone, None] == np.arange(len(documents))

    def quality(self, distances: Floats, neighbours: int) -> float:
        """The log likelihood of the true classes, in which each class weighs the same."""
        shares = neighbour_votes(np.where(self.barred, _FAR, distances), self.classes, neighbours)
        true = self.classes[self.queries]
        weights = 1 / np.bincount(true)[true]
        return float(np.log(shares[np.arange(len(true)), true] + _LEAST_SHARE) @ weights / weights.mean())

    def strange_distance(self, distances: Floats) -> float:
        """Where the pages of a class are nearly the same, the distance between classes gives the scale."""
        nearest = np.where(self.barred, _FAR, distances).min(axis=1)
        foreign = np.where(self.classes[self.queries, None] == self.classes, _FAR, distances).min(axis=1)
        return float(max(STRANGE * np.quantile(nearest, 0.9), 0.8 * np.median(foreign), 1))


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
    induced: list[Induced] = []
    if settings.rules and not any(sample.rules for sample in samples):
        rule_set = parse_rules(settings.rules, "rules")
        if settings.induce and not any(rule.name.startswith("induced-") for rule in rule_set.rules):
            induced = induce(samples, seed)
        samples = expand_tree_set(samples, with_induced(rule_set, induced), seed)
    samples = sorted(samples, key=lambda sample: (sample.page_class, sample.origin, len(sample.rules)))
    keys = [(sample.page_class, sample.origin) for sample in samples]
    is_first = np.array([True, *(a != b for a, b in pairwise(keys))])
    natural, tree_origins = np.flatnonzero(is_first), (is_first.cumsum() - 1).astype(np.int32)
    origins = [samples[i].origin for i in natural]
    origin_classes = np.array([classes.index(samples[i].page_class) for i in natural], np.int32)
    trees, random = Trees.of(samples), np.random.default_rng(seed)
    documents = np.array([samples[i].document for i in natural])
    metric = _fit_metric(trees, tree_origins, documents, origin_classes, settings.geometry, random)
    validation = _Validation(documents, origin_classes, _some(origin_classes, VALIDATION_PAGES, random))
    spent = np.where(is_first, 0, [max(sample.cost, 1) for sample in samples]).astype(np.float32)
    kept, penalty = np.ones(len(samples), bool), 0.0
    names = {rule.name for rule in induced}
    # An induced rule makes a change that real pages of the class show, so its trees count as they are.
    spent[[names.issuperset(sample.rules) for sample in samples]] = 0
    table = metric.table(trees.subset(natural[validation.queries]), trees)
    for rule in induced:
        made = [rule.name in sample.rules for sample in samples]
        table[np.ix_(validation.barred[:, origins.index(rule.model.origin)], made)] = _FAR

    edges = np.searchsorted(origin_classes[tree_origins], np.arange(len(classes) + 1))

    @lru_cache(4 * len(classes))  # trying a rule changes the distances to one class only
    def to_class(start: int, end: int, penalty: float, kept: bytes) -> Floats:
        extra = np.where(np.frombuffer(kept, bool), penalty * spent[start:end], np.float32(_FAR))
        return by_origin(table[:, start:end] + extra, tree_origins[start:end])

    def distances(penalty: float, kept: Bools) -> Floats:
        return np.hstack([to_class(a, b, penalty, kept[a:b].tobytes()) for a, b in pairwise(edges)])

    if not is_first.all():
        # Validation has too few pages of a rare class to show what its trees are worth, so they pay nothing.
        rare = rare_classes([samples[i] for i in natural])
        spent[[sample.page_class in rare for sample in samples]] = 0

        def quality(penalty: float, kept: Bools) -> float:
            return validation.quality(distances(penalty, kept), settings.neighbours)

        penalty = max(PENALTIES, key=lambda penalty: quality(penalty, kept))
        if settings.select_rules:
            kept = _helpful(samples, names, lambda kept: quality(penalty, kept)) | is_first
    plain = metric.unweighted(trees.summaries[natural[validation.queries], None], trees.summaries[natural])
    strange = validation.strange_distance(distances(penalty, kept)), validation.strange_distance(plain)
    used = {(samples[i].page_class, rule) for i in np.flatnonzero(kept) for rule in samples[i].rules}
    training = {
        "settings": asdict(settings),
        "kept": {c: sorted(r for own, r in used if own == c) for c in classes},
        "induced": as_rule_text([rule for rule in induced if (rule.page_class, rule.name) in used]),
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
        strange,
    )


def _some(classes: Ints, count: int, random: np.random.Generator) -> Ints:
    """At most `count` pages, taken from the classes in turn."""
    order = random.permutation(len(classes))
    turns = np.zeros(len(classes), int)
    for label in np.unique(classes):
        turns[classes[order] == label] = np.arange((classes == label).sum())
    return np.sort(order[np.argsort(turns, kind="stable")[:count]])


def _fit_metric(
    trees: Trees,
    tree_origins: Ints,
    documents: Array,
    classes: Ints,
    geometry: bool,
    random: np.random.Generator,
) -> Metric:
    """Weigh the edit distance and each measure of the summary, so that a page's neighbours share its class.

    This is neighbourhood components analysis, with the weights drawn towards a common value. Artificial
    trees stand in for their pages in further rounds, so that what the rules change gets less weight.
    """
    from scipy.optimize import minimize
    from scipy.special import softmax

    chosen = _some(classes, METRIC_PAGES, random)
    firsts, counts = np.searchsorted(tree_origins, chosen), np.bincount(tree_origins)[chosen]
    summaries, trees, classes = trees.summaries, trees.subset(firsts), classes[chosen]
    validation = _Validation(documents[chosen], classes, _some(classes, VALIDATION_PAGES, random))
    queries, spreads = trees.subset(validation.queries), trees.summaries.std(axis=0) + np.float32(0.01)
    plain = Metric(Costs() if geometry else PLAIN_COSTS, spreads, np.zeros_like(spreads))
    edits = plain.table(queries, trees)
    unit = 3 / max(float(np.median(edits)), 1)
    rounds = [firsts] + [
        firsts + random.integers(counts) for _ in range(min(STAND_INS // len(chosen), counts.max() - 1, 6))
    ]
    parts = np.vstack(
        [
            np.dstack(
                [
                    edits * unit,
                    plain.differences(summaries[own[validation.queries], None], summaries[own]) * geometry,
                ]
            )
            for own in rounds
        ]
    ).astype(np.float32)
    is_same = np.tile(classes[validation.queries, None] == classes, (len(rounds), 1))
    barred, weight = np.tile(validation.barred, (len(rounds), 1)), len(rounds) ** -0.7

    def loss(logs: Floats) -> tuple[float, Floats]:
        shares = softmax(-np.where(barred, _FAR, parts @ np.exp(logs, dtype=np.float32)), axis=1)
        right = (shares * is_same).sum(axis=1, keepdims=True)
        slope = np.tensordot(shares * (is_same - right) / (right + _LEAST_SHARE), parts) * np.exp(logs)
        stray = logs - _USUAL_LOG_WEIGHT
        return _PULL * (stray**2).sum() - weight * np.log(
            right + _LEAST_SHARE
        ).sum(), weight * slope + 2 * _PULL * stray

    start = np.full(parts.shape[2], _USUAL_LOG_WEIGHT)
    scale, *weights = np.exp(minimize(loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 30}).x)
    costs = Costs._make(float(cost * scale * unit) for cost in plain.costs)
    return Metric(costs, spreads, np.array(weights, np.float32) * geometry)


def _helpful(samples: list[Sample], induced: set[str], quality: Callable[[Bools], float]) -> Bools:
    """The trees made by rules that help their class: the paper's open problem.

    Starting with all rules, each is dropped for a class, or taken back, where validation gains by it.
    An induced rule has nothing else to speak for it, and also goes where validation loses nothing.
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
        needed = _LEAST_GAIN if key[1] not in induced else 1e-9 if key in dropped else -1e-9
        if (other := quality(kept(dropped ^ {key}))) > record + needed:
            dropped, record = dropped ^ {key}, other
    return kept(dropped)
