"""The data as the model sees them: logs, less their Hodrick-Prescott trends."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from samkit.errors import InputError
from samkit.macro.extra import require

FEWEST_YEARS = 15
ALL_YEARS = ("cpi", "foreign_cpi", "non_oil_gdp")
"""The series that, with the exchange rate, must cover every year. The rest may stop short."""
SOME_YEARS = ("consumption", "investment", "government", "foreign_gdp", "m2")
OIL = "oil_dollars"


@dataclass(frozen=True)
class Cycles:
    cycles: pd.DataFrame
    """By year, named as in ``yearly``, with ``money_growth``; NaN where a series has no figure."""
    rate_trend: "pd.Series[float]"
    """The trend of the log real exchange rate."""
    growth: float
    """The mean gross growth of non-oil output in a quarter."""
    inflation: float
    """The same for consumer prices."""


def real_rate(series: pd.DataFrame, rate: str) -> "pd.Series[float]":
    """Local currency for a unit of foreign, at constant prices: a rise is a depreciation."""
    return series[rate] * series["foreign_cpi"] / series["cpi"]


def sample(series: pd.DataFrame, rate: str, first: int | None, last: int | None) -> range:
    """The years asked for; by default, all those that have the series that must be whole."""
    spans = {name: series[name].dropna().index for name in (rate, *ALL_YEARS)}
    first = max(years[0] for years in spans.values()) if first is None else first
    last = min(years[-1] for years in spans.values()) if last is None else last
    for name, years in spans.items():
        if lacking := [year for year in (first, last) if year not in years]:
            span = f"it runs from {years[0]} to {years[-1]}"
            raise InputError(f"the series {name} has no figure for {lacking[0]}; {span}")
    if last - first + 1 < FEWEST_YEARS:
        raise InputError(f"the model needs {FEWEST_YEARS} years, and {first} to {last} are fewer")
    return range(first, last + 1)


def detrend(series: pd.DataFrame, rate: str, years: range, smoothing: float) -> Cycles:
    """``series`` has only those that the model is to use."""
    for name, values in series.loc[years.start : years.stop - 1].items():
        if values.count() < FEWEST_YEARS or values.nunique() == 1:
            span = f"from {years[0]} to {years[-1]}"
            raise InputError(f"the series {name} needs {FEWEST_YEARS} figures that vary, {span}")
    logs = series.apply(np.log)
    data = logs[["non_oil_gdp", "consumption", "investment", "government", "foreign_gdp"]].assign(
        real_rate=np.log(real_rate(series, rate)),
        inflation=logs["cpi"].diff(),
        foreign_inflation=logs["foreign_cpi"].diff(),
        money_growth=logs["m2"].diff(),
    )
    if OIL in logs:
        data["oil"] = logs[OIL] - logs["foreign_cpi"]
    data = data.reindex(years)
    hpfilter = require("statsmodels.tsa.filters.hp_filter").hpfilter
    cycles = data.apply(lambda values: hpfilter(values.dropna(), smoothing)[0]).reindex(years)
    return Cycles(
        cycles,
        data["real_rate"] - cycles["real_rate"],
        growth=float(np.exp(data["non_oil_gdp"].diff().mean() / 4)),
        inflation=float(np.exp(data["inflation"].mean() / 4)),
    )
