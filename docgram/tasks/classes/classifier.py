"""k nearest neighbours by tree edit distance: a trained model, and how it is stored."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from docgram.arrays import Floats, Ints
from docgram.engine.learning.model_file import ModelFile
from docgram.errors import DocgramError
from docgram.model.page import Document, Page
from docgram.model.tree import Tree
from docgram.tasks import ParseOptions
from docgram.tasks.classes.distance import Costs, Metric, Trees
from docgram.tasks.classes.samples import Sample, as_node, sample_of
from docgram_ext.tasks.tree_distance import Forest

FEATURE_VERSION = 2  # 1 has strict cuts
STEEPNESS = 8
MAX_NODE_PAIRS = 50_000_000  # the search keeps three tables of this many floats


class Prediction(NamedTuple):
    page_class: str
    confidence: float
    nearest: str
    distance: float


def votes(distances: Floats, classes: Ints, class_count: int) -> Floats:
    """Queries x classes: the shares of the vote, given each query's neighbours. Nearer ones weigh more."""
    weights = np.exp(distances.min(axis=1, keepdims=True) - distances)
    totals = np.zeros((len(distances), class_count))
    np.add.at(totals, (np.arange(len(distances))[:, None], classes), weights)
    return np.asarray(totals / totals.sum(axis=1, keepdims=True))


@dataclass(frozen=True)
class Classifier:
    """A labelled page has one vote, cast by the nearest tree of its dictionary."""

    classes: list[str]
    origins: list[str]
    origin_classes: Ints
    trees: Trees
    tree_origins: Ints  # in ascending order
    penalties: Floats  # added to each tree's distance: 0 for a natural tree, and more for an artificial one
    metric: Metric
    neighbours: int
    training: dict[str, Any]  # the user's choices, and the rules that were kept
    strange: tuple[float, ...]  # at this distance, fitted and unweighted, a page is as likely of no class
    feature_version: int = FEATURE_VERSION

    @cached_property
    def forest(self) -> Forest:
        return self.metric.forest(self.trees)

    def sample_of(self, page: Page) -> Sample:
        return sample_of(page, "", "", self.feature_version > 1)

    def classify(self, sample: Sample) -> Prediction:
        tree = Trees.of([sample])
        own = self.metric.forest(tree)
        if own.largest * self.forest.largest > MAX_NODE_PAIRS:
            raise DocgramError(
                f"trees of {own.largest} and {self.forest.largest} nodes are too large to compare"
            )
        # What is known without editing is a lower bound, which spares most of the trees.
        known = (
            self.penalties
            + self.metric.differences(tree.summaries[0], self.trees.summaries) @ self.metric.weights
        )
        found = self.metric.query(own, 0, self.forest).nearest(self.neighbours, self.tree_origins, known)
        origins, distances = self.tree_origins[[index for index, _ in found]], np.array([d for _, d in found])
        shares = votes(distances[None], self.origin_classes[origins][None], len(self.classes))[0]
        confidence = shares.max() / (1 + self._strangeness(tree.summaries[0], distances[0]) ** STEEPNESS)
        return Prediction(self.classes[shares.argmax()], confidence, self.origins[origins[0]], distances[0])

    def _strangeness(self, summary: Floats, distance: float) -> float:
        """Above 1 for a page far from all others, by the fitted distance or with all measures alike.

        The fitted one disregards what does not tell the classes apart, though it may show a foreign page.
        """
        if self.feature_version == 1:
            return 0
        plain = self.metric.unweighted(summary, self.trees.summaries).min()
        return float(min(max(distance / self.strange[0], plain / self.strange[1]), 1e3))

    def parse(self, document: Document, options: ParseOptions) -> None:
        for page in document.pages:
            sample = self.sample_of(page)
            prediction = self.classify(sample)
            page.trees = [Tree(as_node(sample.tree, page))]
            page.attributes["class"] = prediction.page_class
            page.set_confidence(prediction.confidence, ".3g")
            page.attributes |= {
                "nearest": prediction.nearest,
                "distance": f"{prediction.distance:.4g}",
                "mxy": str(sample.tree),
            }

    def as_model(self, provenance: dict[str, Any]) -> ModelFile:
        settings = {"features": self.feature_version, "classes": self.classes, "origins": self.origins}
        settings |= {
            "costs": self.metric.costs._asdict(),
            "neighbours": self.neighbours,
            "training": self.training,
            "largest_difference": self.metric.largest_difference,
            "strange": list(self.strange),
        }
        arrays = {field.name: getattr(self.trees, field.name) for field in fields(Trees)}
        arrays |= {name: getattr(self, name) for name in ("origin_classes", "tree_origins", "penalties")}
        arrays |= {"spreads": self.metric.spreads, "weights": self.metric.weights}
        return ModelFile("classes", settings, arrays, provenance)

    @staticmethod
    def from_model(model: ModelFile) -> Classifier:
        settings, arrays = model.settings, model.arrays
        if settings["features"] not in range(1, FEATURE_VERSION + 1):
            raise DocgramError("it uses tree features that this docgram lacks; upgrade docgram", model.name)
        loaded = Classifier(
            list(map(str, settings["classes"])),
            list(map(str, settings["origins"])),
            arrays["origin_classes"],
            Trees(*(arrays[field.name] for field in fields(Trees))),
            arrays["tree_origins"],
            arrays["penalties"],
            Metric(
                Costs(**{name: float(cost) for name, cost in settings["costs"].items()}),
                arrays["spreads"],
                arrays["weights"],
                float(settings.get("largest_difference", 2)),
            ),
            int(settings["neighbours"]),
            dict(settings["training"]),
            tuple(map(float, settings.get("strange", (1, 1)))),
            settings["features"],
        )
        if not (
            all(0 <= cost < 1e6 for cost in (*loaded.metric.costs, *loaded.metric.weights))
            and (loaded.metric.spreads > 1e-6).all()
            and loaded.trees.summaries.shape == (loaded.forest.count, len(loaded.metric.weights))
            and (abs(loaded.trees.summaries) <= 100).all()
            and len(loaded.strange) == 2
            and min(loaded.strange) > 1e-3
            and 0 < loaded.metric.largest_difference < 100
            and 0 < loaded.neighbours < 1000
            and _are_indices(loaded.origin_classes, len(loaded.origins), len(loaded.classes))
            and _are_indices(loaded.tree_origins, loaded.forest.count, len(loaded.origins))
            and loaded.penalties.shape == loaded.tree_origins.shape
            and ((loaded.penalties >= 0) & (loaded.penalties < 1e20)).all()
        ):
            raise ValueError("its trees, classes and costs do not fit together")
        loaded.classify(sample_of(Page(1, 1, 1), "", ""))  # any other misfit shows here, not in a batch
        return loaded


def _are_indices(values: Ints, count: int, bound: int) -> bool:
    return (
        values.shape == (count,)
        and values.dtype == np.int32
        and bool(((values >= 0) & (values < bound)).all())
    )
