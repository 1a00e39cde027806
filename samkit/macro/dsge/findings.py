"""What a fitted model has to say, as rows of figures. docs/dsge.md describes each variable."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import NamedTuple

import pandas as pd

from samkit.macro.dsge.estimation import Fit, Given
from samkit.macro.dsge.misalignment import equilibrium, overvaluation

MOMENTS = ("non_oil_gdp", "consumption", "investment", "inflation", "real_rate")
IMPULSES = ("productivity", "money", "devaluation")
"""The paper's shocks to growth, to inflation and to the nominal exchange rate."""
_RESPONSE_YEARS = 10


class Row(NamedTuple):
    variable: str
    value: float
    period: int | None = None
    index1: str | None = None
    index2: str | None = None


def by_year(variable: str, values: "pd.Series[float]", *indices: str) -> Iterator[Row]:
    known = values.dropna()
    return (Row(variable, x, year, *indices) for year, x in zip(known.index, known, strict=True))


def exchange_rates(
    fit: Fit, trend: "pd.Series[float]", actual: Mapping[str, "pd.Series[float]"]
) -> Iterator[Row]:
    """There is one equilibrium, and each actual real rate is measured against it."""
    path = equilibrium(fit, trend)
    past, ahead = path.loc[trend.index], path.drop(trend.index)
    for column, suffix in {"rate": "", "low": "_low", "high": "_high"}.items():
        yield from by_year(f"equilibrium_rate{suffix}", past[column])
        yield from by_year("band", ahead[column], suffix.lstrip("_") or "centre")
        for name, rate in actual.items():
            yield from by_year(f"misalignment{suffix}", overvaluation(rate, past[column]), name)
    for name, rate in actual.items():
        yield from by_year("real_rate", rate.reindex(trend.index), name)


def moments(fit: Fit) -> Iterator[Row]:
    deviations, output = fit.process.deviations(), MOMENTS[0]
    for name in MOMENTS:
        data = fit.data[name]
        yield Row("volatility", 100 * data.std(), None, name, "data")
        yield Row("volatility", 100 * deviations[name], None, name, "model")
        yield Row("comovement", data.corr(fit.data[output]), None, name, "data")
        yield Row("comovement", fit.process.correlation(name, output), None, name, "model")
        for shock, share in fit.process.variance_shares(name).items():
            yield Row("variance_share", 100 * share, None, shock, name)


def responses(fit: Fit) -> Iterator[Row]:
    """To one standard deviation in the first quarter of year 1, in percent."""
    for shock in IMPULSES:
        paths = fit.process.responses(shock, _RESPONSE_YEARS)
        for name in MOMENTS:
            for year, change in enumerate(paths[name], start=1):
                yield Row("response", 100 * change, year, shock, name)


def parameters(fit: Fit, given: Given) -> Iterator[Row]:
    for variable, used, fixed in (
        ("parameter", fit.parameters, given.parameters),
        ("persistence", fit.persistence, given.persistence),
        ("deviation", fit.deviations, given.deviations),
    ):
        for name, value in used.items():
            yield Row(variable, value, None, name, "given" if name in fixed else "estimated")
    for name, ratio in asdict(given.ratios.of_gdp()).items():
        yield Row("ratio", ratio, None, name)
