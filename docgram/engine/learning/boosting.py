"""Fits boosted trees with LightGBM, and turns them into a `Scorer`, so that parsing needs no LightGBM."""

from typing import Any

import numpy as np

from docgram.arrays import Array, Floats
from docgram.engine.learning.scorer import Scorer

LARGEST = 3e38  # within float32
QUIET_AND_REPEATABLE = {
    "verbose": -1,
    "num_threads": 1,
    "deterministic": True,
    "force_col_wise": True,
    "use_missing": False,
    "feature_pre_filter": False,
    "max_bin": 63,
    "min_data_in_bin": 1,
}


def fit_trees(
    features: Floats,
    targets: Array,
    count: int,
    weights: Floats | None = None,
    margins: Floats | None = None,
    **settings: Any,
) -> Scorer:
    """`count` rounds of trees for the log odds of `targets`, beyond `margins`. `settings` are LightGBM's."""
    import lightgbm

    settings = QUIET_AND_REPEATABLE | {"objective": "binary"} | settings
    data = lightgbm.Dataset(features, targets, weight=weights, init_score=margins, params=settings)
    outputs = settings.get("num_class", 1)
    links: list[tuple[int, int]] = []
    numbers: list[float] = []
    trees = []
    for tree in lightgbm.train(settings, data, count).dump_model()["tree_info"]:
        trees.append((len(links), tree["tree_index"] % outputs))
        start, nodes = len(links), [tree["tree_structure"]]
        for node in nodes:  # breadth first, so that siblings stand together
            if "leaf_value" in node:
                links.append((-1, 0))
                numbers.append(node["leaf_value"])
            else:
                links.append((node["split_feature"], start + len(nodes)))
                numbers.append(_rounded_down(node["threshold"]))
                nodes += [node["left_child"], node["right_child"]]
    return Scorer(
        Scorer.zero(features.shape[1], outputs).weights,
        np.array(links, np.int32).reshape(-1, 2),
        np.array(numbers, np.float32),
        np.array(trees, np.int32).reshape(-1, 2),
    )


def _rounded_down(threshold: float) -> float:
    """LightGBM cuts halfway between two float32 values. Rounding up would take the higher to the left."""
    near = np.float32(np.clip(threshold, -LARGEST, LARGEST))
    return float(near if float(near) <= threshold else np.nextafter(near, np.float32(-np.inf)))
