"""Turns a chart's probabilities into confidences that hold on pages which the model has not seen."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

LIMIT = 1e-5


class Calibration(NamedTuple):
    """Platt scaling: a straight line between the log odds."""

    slope: float = 1.0
    offset: float = 0.0

    def __call__(self, chance: float) -> float:
        return 0.5 + math.tanh((self.slope * _log_odds(chance) + self.offset) / 2) / 2


def _log_odds(chance: float) -> float:
    chance = min(max(chance, LIMIT), 1 - LIMIT)
    return math.log(chance / (1 - chance))


def calibrate(chances: Sequence[float], right: Sequence[bool]) -> Calibration:
    """With few nodes to go by, the result stays near a cautious default."""
    from scipy.optimize import minimize

    odds, signs = np.array([_log_odds(chance) for chance in chances]), np.where(right, 1, -1)
    cautious = np.array([0.5, 0.0])

    def loss(line: Sequence[float]) -> float:
        fit = np.logaddexp(0, -signs * (line[0] * odds + line[1])).sum()
        return float(fit + 2 * ((line - cautious) ** 2).sum())

    slope, offset = minimize(loss, cautious, bounds=[(0.05, 3), (-5, 5)]).x
    return Calibration(round(float(slope), 4), round(float(offset), 4))
