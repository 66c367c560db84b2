"""Gradient-boosted trees over several classes: fitted by LightGBM, evaluated without it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from docgram.arrays import Floats, Ints
from docgram_ext.class_trees import class_scores


@dataclass(frozen=True)
class BoostedClassifier:
    roots: Ints  # stages x classes
    nodes: Ints  # feature (-1 in a leaf) and first child; the second child follows the first
    values: Floats  # a leaf's value, or the threshold above which a row goes to the second child

    def __post_init__(self) -> None:
        """Children lie after their parent, so that every walk ends inside the arrays."""
        count, (features, children) = len(self.nodes), self.nodes.T
        if not (
            self.roots.dtype == self.nodes.dtype == np.int32
            and self.values.dtype == np.float32
            and (self.roots.ndim, self.nodes.ndim, self.values.shape) == (2, 2, (count,))
            and ((self.roots >= 0) & (self.roots < count)).all()
            and ((features < 0) | ((children > np.arange(count)) & (children < count - 1))).all()
            and np.isfinite(self.values).all()
        ):
            raise ValueError("its decision trees are not trees")

    @staticmethod
    def fit(
        rows: Floats, labels: Ints, classes: int, stages: int, seed: int, **settings: Any
    ) -> "BoostedClassifier":
        """`settings` are LightGBM's."""
        import lightgbm

        fixed = {"objective": "multiclass", "num_class": classes, "seed": seed, "verbose": -1}
        fixed |= {"num_threads": 1, "deterministic": True, "force_col_wise": True, "use_missing": False}
        trees = lightgbm.train(settings | fixed, lightgbm.Dataset(rows, labels), stages).dump_model()[
            "tree_info"
        ]
        waiting = [tree["tree_structure"] for tree in trees]
        nodes, values = [], []
        for node in waiting:
            if "leaf_value" in node:
                nodes.append((-1, 0))
                values.append(node["leaf_value"])
            else:
                nodes.append((node["split_feature"], len(waiting)))
                values.append(node["threshold"])
                waiting += [node["left_child"], node["right_child"]]
        roots = np.arange(len(trees), dtype=np.int32).reshape(-1, classes)
        return BoostedClassifier(roots, np.array(nodes, np.int32), np.array(values, np.float32))

    def scores(self, rows: Floats) -> Floats:
        """Rows x classes: log probabilities, up to a constant for each row."""
        if self.nodes[:, 0].max() >= rows.shape[1]:
            raise ValueError("its decision trees ask for a feature that there is not")
        return class_scores(np.ascontiguousarray(rows, np.float32), self.roots, self.nodes, self.values)
