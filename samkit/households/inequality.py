"""Weighted measures of inequality and poverty.

Each takes values and their weights. A weight counts people or households, so a weight of 2 gives
the same result as the value listed twice. Without weights every value counts once.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from samkit.errors import InputError

Floats = NDArray[np.float64]


class TheilParts(NamedTuple):
    within: float
    between: float


def lorenz(values: ArrayLike, weights: ArrayLike | None = None) -> tuple[Floats, Floats]:
    """The corners of the Lorenz curve, from (0, 0): shares of the population and of the total."""
    y, w = _relative(values, weights)
    order = np.argsort(y, kind="stable")
    return np.append(0.0, np.cumsum(w[order])), np.append(0.0, np.cumsum((w * y)[order]))


def gini(values: ArrayLike, weights: ArrayLike | None = None) -> float:
    """The exact Gini coefficient: one less twice the area under the Lorenz curve."""
    population, total = lorenz(values, weights)
    return float(1 - 2 * np.trapezoid(total, population))


def quantile_shares(values: ArrayLike, weights: ArrayLike | None = None, count: int = 10) -> Floats:
    """Each tenth's share of the total, poorest first. A record on a boundary is divided."""
    return np.diff(np.interp(np.linspace(0, 1, count + 1), *lorenz(values, weights)))


def grouped_gini(values: ArrayLike, weights: ArrayLike | None = None) -> float:
    """The Gini of the ten decile shares, which ignores inequality within deciles."""
    return gini(quantile_shares(values, weights))


def palma(values: ArrayLike, weights: ArrayLike | None = None) -> float:
    """The richest tenth's share over the poorest four tenths'."""
    shares = quantile_shares(values, weights)
    if shares[:4].sum() <= 0:
        raise InputError("the Palma ratio needs a positive total for the poorest four tenths")
    return float(shares[-1] / shares[:4].sum())


def theil(values: ArrayLike, weights: ArrayLike | None = None) -> float:
    """Theil's T: the mean of (y/μ) ln(y/μ)."""
    y, w = _relative(values, weights)
    _require_positive(y, "Theil's index")
    return float(np.sum(w * y * np.log(y)))


def theil_parts(values: ArrayLike, weights: ArrayLike | None, groups: ArrayLike) -> TheilParts:
    """Theil's T within groups and between their means. The two add up to the whole."""
    y, w = _relative(values, weights)
    _, group = np.unique(np.asarray(groups), return_inverse=True)
    size, total = np.bincount(group, w), np.bincount(group, w * y)
    between = theil(total[size > 0] / size[size > 0], size[size > 0])
    return TheilParts(theil(y, w) - between, between)


def atkinson(values: ArrayLike, weights: ArrayLike | None = None, aversion: float = 1.0) -> float:
    """One less the equally distributed equivalent, as a share of the mean."""
    y, w = _relative(values, weights)
    _require_positive(y, "Atkinson's index")
    if aversion == 1:
        return float(1 - np.exp(np.sum(w * np.log(y))))
    return float(1 - np.sum(w * y ** (1 - aversion)) ** (1 / (1 - aversion)))


def poverty(values: ArrayLike, weights: ArrayLike | None, line: float, power: int = 0) -> float:
    """Foster-Greer-Thorbecke: the share below the line (power 0), gap (1) or severity (2)."""
    if not line > 0:
        raise InputError(f"a poverty line must be positive, not {line:g}")
    y, w = _checked(values, weights)
    poor = y < line
    return float(np.sum(w[poor] * (1 - y[poor] / line) ** power))


def _checked(values: ArrayLike, weights: ArrayLike | None) -> tuple[Floats, Floats]:
    """The values, and weights that sum to one."""
    y = np.asarray(values, dtype=np.float64)
    w = np.ones_like(y) if weights is None else np.asarray(weights, dtype=np.float64)
    if y.ndim != 1 or y.shape != w.shape:
        raise InputError(f"give one weight a value, not {w.size} weights for {y.size} values")
    if not (np.isfinite(y).all() and np.isfinite(w).all()):
        raise InputError("values and weights must be finite numbers")
    if (w < 0).any() or not w.any():
        raise InputError("weights must not be negative, and at least one must be positive")
    return y, w / w.sum()


def _relative(values: ArrayLike, weights: ArrayLike | None) -> tuple[Floats, Floats]:
    """The values over their mean, and weights that sum to one."""
    y, w = _checked(values, weights)
    mean = np.sum(w * y)
    if mean <= 0:
        raise InputError("inequality is measured only where the mean is positive")
    return y / mean, w


def _require_positive(y: Floats, measure: str) -> None:
    if count := int((y <= 0).sum()):
        raise InputError(f"{measure} needs positive values, but {count:,} are not")
