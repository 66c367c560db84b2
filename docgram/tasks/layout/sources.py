"""Which pretrained stages suit a collection, and how far to trust each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from docgram.arrays import Bools, Floats
from docgram.engine.learning.model_file import read_model
from docgram.tasks.layout.first_pass import Stage
from docgram.tasks.layout.format_1 import GENERAL_TYPES
from docgram.tasks.layout.guess import FeatureNames, Inputs
from docgram.tasks.layout.network import Network, pretrained
from docgram.tasks.layout.truth import Truth

GENERAL = Path(__file__).with_name("general.model")
TRUSTS = np.linspace(0, 1, 11)
DOUBT = 0.01
MIXED = 0.8  # a mix of both finds more whole regions than its loss on links suggests
LEAST_GAIN = 0.04  # of the loss, for a second source to be worth its time


@cache
def shipped_general_stage() -> Stage:
    file = read_model(GENERAL)
    with file.checked():
        types = file.settings.get("types", GENERAL_TYPES)
        return Stage.from_arrays(file.arrays, "general", types, FeatureNames.of(), FeatureNames.in_format_1())


@dataclass(frozen=True, slots=True)
class Sources:
    names: FeatureNames  # of the inputs, with these sources' guesses
    general: Stage | None = None
    network: Network | None = None
    trust: dict[str, float] = field(default_factory=dict)  # the share of each one's log odds to start from


def with_sources(inputs: list[Inputs], truths: Sequence[Truth]) -> Sources:
    """Adds to `inputs` the guesses of the sources that predict these pages' links best."""
    general, network = shipped_general_stage(), pretrained()
    joined = np.concatenate([truth.joined(own.lines) for own, truth in zip(inputs, truths, strict=True)])
    of_general, of_heads = [general.guess(own) for own in inputs], [network.guesses(own) for own in inputs]
    first = np.concatenate([guess.odds for guess in of_general])
    heads = [np.concatenate([guess.odds for guess in own]) for own in zip(*of_heads, strict=True)]
    head = min(range(len(heads)), key=lambda at: _least_loss(heads[at], joined))

    network_leads = _least_loss(heads[head], joined) < _least_loss(first, joined)

    def cost(trust: tuple[float, float]) -> float:
        factor = MIXED if network_leads and min(trust) > 0.25 else 1 + LEAST_GAIN * all(trust)
        return link_loss(trust[0] * first + trust[1] * heads[head], joined) * factor

    shares = min(product(TRUSTS[::-1].tolist(), repeat=2), key=cost)
    names, trust = FeatureNames.of(), {}
    for name, kinds, guesses, share in (
        ("general", general.kinds, of_general, shares[0]),
        ("network", network.kinds, [own[head] for own in of_heads], shares[1]),
    ):
        if share:
            names, trust[name] = names.after(name, kinds), share
            for at, guess in enumerate(guesses):
                inputs[at] = inputs[at].after(guess)
    return Sources(
        names, general if shares[0] else None, network.with_head(head) if shares[1] else None, trust
    )


def _least_loss(odds: Floats, joined: Bools) -> float:
    return min(link_loss(trust * odds, joined) for trust in TRUSTS)


def link_loss(odds: Floats, joined: Bools) -> float:
    """Some links of any truth are wrong or a matter of taste, so none may cost without bound."""
    return float(-np.log(DOUBT + (1 - 2 * DOUBT) / (1 + np.exp(np.where(joined, -odds, odds)))).sum())
