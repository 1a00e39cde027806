"""What a change in each household's welfare does to the whole distribution. Weights are people."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from samkit.households.inequality import Floats, gini, lorenz, poverty, quantile_shares

RELATIVE_LINE = 0.6
"""Where a project has no poverty line, it is this share of the nation's median."""

PERCENTILES = 100
_POVERTY = ("poverty_rate", "poverty_gap", "poverty_severity")
_NO_CHANGE = 1e-9
_POINTS_IN_CELL = 16


class People(NamedTuple):
    record: NDArray[np.intp]
    welfare: Floats
    weights: Floats


def unfold(welfare: Floats, deviations: Floats, weights: Floats) -> People:
    """Each cell as lognormal points with its mean and spread, in order of welfare.

    Left whole, cells would cross a poverty line in lumps larger than the change to be measured.
    """
    count = _POINTS_IN_CELL if deviations.any() else 1
    variation = np.divide(deviations, welfare, out=0 * welfare, where=welfare > 0)
    points = np.exp(
        np.outer(np.sqrt(np.log1p(variation**2)), ndtri((np.arange(count) + 0.5) / count))
    )
    levels = (points * (welfare / points.mean(axis=1))[:, None]).ravel()
    order = np.argsort(levels, kind="stable")
    return People(order // count, levels[order], weights[order // count] / count)


def quantiles(values: Floats, weights: Floats, shares: list[float]) -> Floats:
    """The least values that so many shares of the people are at or under."""
    return np.asarray(np.quantile(values, shares, weights=weights, method="inverted_cdf"))


def measures(welfare: Floats, weights: Floats, line: float) -> dict[str, float]:
    found = {"mean": float(np.average(welfare, weights=weights)), "gini": gini(welfare, weights)}
    if line > 0:
        found |= {name: poverty(welfare, weights, line, p) for p, name in enumerate(_POVERTY)}
    return found


def growth_incidence(before: Floats, after: Floats, weights: Floats) -> dict[str, Floats]:
    """Each percentile's mean: before; after, ranked anew; and after, of the same people."""
    people, order = lorenz(before, weights)[0], np.argsort(before, kind="stable")
    followed = np.append(0.0, np.cumsum((weights * after)[order])) / weights.sum()
    edges = np.linspace(0, 1, PERCENTILES + 1)
    base, value = (
        quantile_shares(y, weights, PERCENTILES) * np.average(y, weights=weights) * PERCENTILES
        for y in (before, after)
    )
    same = np.diff(np.interp(edges, people, followed)) * PERCENTILES
    return {"base": base, "value": value, "same_people": same}


def spread(changes: Floats, weights: Floats) -> dict[str, float]:
    """The shares of people who gain and who lose, and the quantiles of their changes."""
    low, median, high = quantiles(changes, weights, [0.1, 0.5, 0.9]).tolist()
    return {
        "winners": float(np.average(changes > _NO_CHANGE, weights=weights)),
        "losers": float(np.average(changes < -_NO_CHANGE, weights=weights)),
        "low_pct": low,
        "median_pct": median,
        "high_pct": high,
    }
