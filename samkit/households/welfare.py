"""Social welfare functions of each group's consumption per person, weighted by its people."""

import numpy as np
from numpy.typing import ArrayLike

from samkit.errors import InputError
from samkit.households.inequality import atkinson, gini


def utilitarian(values: ArrayLike, persons: ArrayLike | None = None) -> float:
    """The sum over people, as a mean: μ."""
    return float(np.average(np.asarray(values, float), weights=_counts(values, persons)))


def sen(values: ArrayLike, persons: ArrayLike | None = None) -> float:
    """μ·(1 − G)."""
    return utilitarian(values, persons) * (1 - gini(values, persons))


def generalised_sen(values: ArrayLike, persons: ArrayLike | None, efficiency: float) -> float:
    """μ^β·(1 − G)^(1 − β). With β = 1 only the mean counts, and with β = 0 only equality."""
    if not 0 <= efficiency <= 1:
        raise InputError(f"the weight of efficiency must be from 0 to 1, not {efficiency:g}")
    equality = 1 - gini(values, persons)
    return float(utilitarian(values, persons) ** efficiency * equality ** (1 - efficiency))


def equally_distributed(values: ArrayLike, persons: ArrayLike | None, aversion: float) -> float:
    """Atkinson's: the consumption that would be as good if everyone had it."""
    return utilitarian(values, persons) * (1 - atkinson(values, persons, aversion))


def harsanyi(values: ArrayLike, persons: ArrayLike | None, weights: ArrayLike) -> float:
    """The mean in which each person of a group counts by that group's social weight."""
    return utilitarian(values, _counts(values, persons) * np.asarray(weights, float))


def rawlsian(values: ArrayLike, persons: ArrayLike | None = None) -> float:
    """The lot of the worst off."""
    return float(np.asarray(values, float)[_counts(values, persons) > 0].min())


def _counts(values: ArrayLike, persons: ArrayLike | None) -> np.ndarray:
    return np.ones(np.shape(values)) if persons is None else np.asarray(persons, float)
