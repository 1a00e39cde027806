"""From the macro model's paths to households' spending, and to its Gini coefficient.

Each household keeps its traits and its residual. Only the link variables move.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.special import stdtrit

from samkit.accounts import AREAS
from samkit.households.inequality import gini, quantile_shares
from samkit.households.pooled import TRAITS
from samkit.macro.micro import CONFIDENCE
from samkit.macro.micro.annual import Annual
from samkit.macro.micro.economy import Outlook
from samkit.macro.micro.spending import SpendingEquation, SpendingFit, fit_spending
from samkit.sam import Floats

GROUPS = 20
_STEP = 1e-6

Links = Mapping[str, float]


class GiniEffect(NamedTuple):
    period: int
    area: str
    trend: float
    policy: float
    margin: float
    """Half the width of the interval for the difference of the two."""


class Backtest(NamedTuple):
    """For each twentieth of people, mean spending per person; and last, the Gini."""

    actual: Floats
    predicted: Floats
    previous: Floats
    """The same in the year that the prediction starts from."""


class Pool(NamedTuple):
    """All that the model needs of the survey years."""

    fit: SpendingFit
    backtest: Backtest
    households: pl.DataFrame
    """Those of the last year, or cells of them."""


class _Gini(NamedTuple):
    value: float
    by_coefficient: Floats
    by_link: Floats


def pool_of(equation: SpendingEquation, households: pl.DataFrame, macro: Annual) -> Pool:
    fit = fit_spending(equation, households, macro)
    return Pool(fit, backtest(equation, fit, households), households.filter(year=fit.years[-1]))


def backtest(equation: SpendingEquation, fit: SpendingFit, households: pl.DataFrame) -> Backtest:
    """Predict the last year from the households of the one before, estimating without it."""
    before, last = (households.filter(year=year) for year in fit.years[-2:])
    then, now = ({name: float(v[i]) for name, v in fit.links.items()} for i in (-2, -1))
    change = (equation.design(before, now) - equation.design(before, then)) @ fit.without[-1]
    return Backtest(_figures(last, 1.0), _figures(before, np.exp(change)), _figures(before, 1.0))


def _figures(households: pl.DataFrame, growth: Floats | float) -> Floats:
    spending, persons = households["spending"].to_numpy() * growth, _persons(households)
    means = quantile_shares(spending, persons, GROUPS) * np.average(spending, weights=persons)
    return np.append(GROUPS * means, gini(spending, persons))


def _persons(households: pl.DataFrame) -> Floats:
    return (households["weight"] * households["persons"]).to_numpy()


def gini_slopes(values: Floats, weights: Floats) -> Floats:
    """The Gini's derivative by the log of each value: its share × (2 × its rank − 1 − Gini)."""
    order = np.argsort(values, kind="stable")
    ranks = np.empty(len(values))
    ranks[order] = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    shares, gaps = values * weights / np.sum(values * weights), 2 * ranks - 1
    return np.asarray(shares * (gaps - np.sum(shares * gaps)))


@dataclass(frozen=True)
class Link:
    equation: SpendingEquation
    fit: SpendingFit
    households: pl.DataFrame
    """Those of the last survey year, or cells of them."""
    base: Links
    """The link variables in that year."""

    def effects(self, outlook: Outlook) -> Iterator[GiniEffect]:
        """The Gini in each year and area. Its interval is by the delta method, for both halves."""
        names = self.equation.links
        critical = stdtrit(len(self.fit.years) - 1, (1 + CONFIDENCE) / 2)
        for row, year in enumerate(outlook.years):
            trend, policy = (
                self._ginis(tuple(float(paths[name][row]) for name in names))
                for paths in (outlook.trend, outlook.policy)
            )
            macro_errors = np.array([outlook.errors[name][row] for name in names])
            for area, after in policy.items():
                before = trend[area]
                variance = self.fit.jackknife(after.by_coefficient - before.by_coefficient)
                variance += np.sum((after.by_link @ macro_errors) ** 2)
                margin = float(critical * np.sqrt(variance))
                yield GiniEffect(year, area, before.value, after.value, margin)

    def _ginis(self, values: tuple[float, ...]) -> dict[str, _Gini]:
        if values not in self._known:
            self._known[values] = self._measure(dict(zip(self.equation.links, values, strict=True)))
        return self._known[values]

    def _measure(self, links: Links) -> dict[str, _Gini]:
        kinds, kind_of = self._kinds
        design = self.equation.design(kinds, links)
        moved = design - self.equation.design(kinds, self.base)
        by_link = np.empty((kinds.height, len(links)))
        for column, (name, value) in enumerate(links.items()):
            step = _STEP * max(abs(value), 1.0)
            stepped = self.equation.design(kinds, {**links, name: value + step})
            by_link[:, column] = (stepped - design) @ self.fit.coefficients / step
        change = moved @ self.fit.coefficients
        # The Gini has no unit, so what is common to all can be taken out before it overflows.
        spending = self.households["spending"].to_numpy() * np.exp(change - change.max())[kind_of]
        # Sorted once for all areas; sorting what is in order costs next to nothing.
        order, persons, ginis = np.argsort(spending), _persons(self.households), {}
        for area, inside in self._areas.items():
            rows = order[inside[order]]
            ranked = spending[rows], persons[rows]
            slopes = np.bincount(kind_of[rows], gini_slopes(*ranked), kinds.height)
            ginis[area] = _Gini(gini(*ranked), slopes @ moved, slopes @ by_link)
        return ginis

    @cached_property
    def _known(self) -> dict[tuple[float, ...], dict[str, _Gini]]:
        """Every policy is set against the same trend."""
        return {}

    @cached_property
    def _kinds(self) -> tuple[pl.DataFrame, np.ndarray]:
        """One household for each set of traits, and which of them each household is like."""
        ranks = self.households.select(pl.struct(TRAITS).rank("dense")).to_series().to_numpy()
        _, first, kind_of = np.unique(ranks, return_index=True, return_inverse=True)
        return self.households[first], kind_of

    @cached_property
    def _areas(self) -> dict[str, np.ndarray]:
        areas = self.households["area"]
        inside = {area: areas.eq_missing(area).to_numpy() for area in AREAS}
        return {"all": np.ones(len(areas), bool)} | {a: r for a, r in inside.items() if r.any()}
