"""Scorers that are stored with the names of their features, and bound to today's features on loading.

Adding or reordering features thus breaks no stored model. A feature whose meaning changes needs a new name.
"""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np

from docgram.arrays import Array
from docgram.engine.learning.scorer import Scorer


class UnknownFeature(Exception):
    """A model uses a feature that this version cannot compute."""


def store(scorer: Scorer, prefix: str, names: Sequence[str]) -> dict[str, Array]:
    """`names` has one for each feature that `scorer` takes. Only those that it uses are kept."""
    assert len(set(names)) == len(names) == scorer.width
    used = scorer.inputs_in_use()
    used[0] |= not used.any()
    compact = scorer.renumbered(np.where(used, np.cumsum(used) - 1, -1), int(used.sum()))
    kept = [name for name, is_used in zip(names, used, strict=True) if is_used]
    return with_names(compact.as_arrays(prefix), prefix, kept)


def with_names(arrays: Mapping[str, Array], prefix: str, names: Sequence[str]) -> dict[str, Array]:
    return {**arrays, f"{prefix}names": np.frombuffer("\n".join(names).encode(), np.uint8)}


def stored_names(arrays: Mapping[str, Array], prefix: str, in_format_1: Sequence[str]) -> Sequence[str]:
    text = arrays.get(f"{prefix}names")
    return in_format_1 if text is None else text.tobytes().decode().split("\n")


def indices_of(stored: Sequence[str], names: Sequence[str]) -> list[int]:
    """For a model that uses all of its features: where each is among today's."""
    index = {name: at for at, name in enumerate(names)}
    if unknown := [name for name in stored if name not in index]:
        raise UnknownFeature(unknown[0])
    return [index[name] for name in stored]


def bind(
    arrays: Mapping[str, Array],
    prefix: str,
    names: Sequence[str],
    outputs: int = 1,
    in_format_1: Sequence[str] = (),
) -> Scorer:
    """The stored scorer, taking the features `names`. Format 1 stored no names: it has `in_format_1`."""
    stored = stored_names(arrays, prefix, in_format_1)
    scorer = Scorer.from_arrays(arrays, prefix, len(stored), outputs, checks_trees=False)
    index = {name: at for at, name in enumerate(names)}
    indices = [index.get(name, -1) for name in stored]
    if -1 in indices and (unknown := names_in_use(scorer.checked(), stored) - index.keys()):
        raise UnknownFeature(min(unknown, key=stored.index))
    return scorer.renumbered(np.array(indices), len(names)).checked()


def names_in_use(scorer: Scorer, names: Sequence[str]) -> set[str]:
    return {name for name, is_used in zip(names, scorer.inputs_in_use(), strict=True) if is_used}


@cache
def format_1_names(file: Path) -> dict[str, list[str]]:
    """A task's lists of features as model format 1 had them. Such a file never changes."""
    lists: dict[str, list[str]] = json.loads(file.read_bytes())
    return lists
