"""The equilibrium real exchange rate: the path that real shocks alone would have given it."""

import numpy as np
import pandas as pd
from scipy.special import ndtri

from samkit.macro.dsge.estimation import Fit
from samkit.macro.dsge.kalman import state_space
from samkit.macro.dsge.oil_economy import NOMINAL_SHOCKS, SHOCKS

YEARS_AHEAD = 5
_NINETY_PERCENT = ndtri(0.95)


def real_part(fit: Fit, years_ahead: int = 0) -> pd.DataFrame:
    """By year, the part of the log real rate that real shocks caused: ``mean`` and ``error``.

    The model is linear, so it is the sum of one copy that only real shocks reach and one that only
    nominal shocks do. Smoothing both is the same as recovering the shocks and running the real
    ones alone, and it also gives the standard error.
    """
    real = fit.process.sized({shock: 1 for shock in SHOCKS if shock not in NOMINAL_SHOCKS})
    nominal = fit.process.sized(dict.fromkeys(NOMINAL_SHOCKS, 1))
    data = fit.data.reindex(range(fit.data.index[0], fit.data.index[-1] + 1 + years_ahead))
    smoothed = state_space([real, nominal], data, fit.noise).smooth()
    at = real.variables.index("real_rate")
    error = np.sqrt(np.maximum(smoothed.smoothed_state_cov[at, at], 0))
    return pd.DataFrame({"mean": smoothed.smoothed_state[at], "error": error}, data.index)


def equilibrium(fit: Fit, trend: "pd.Series[float]") -> pd.DataFrame:
    """The equilibrium real ``rate`` with its 90% band, ``low`` to ``high``, to five years ahead.

    The model says nothing of the trend. So beyond the data it stays where it ended, and the band
    widens by as much as the trend has moved over as many years.
    """
    part = real_part(fit, YEARS_AHEAD)
    last = trend.index[-1]
    drift = {last + n: (trend.diff(n) ** 2).mean() for n in range(1, YEARS_AHEAD + 1)}
    centre = trend.reindex(part.index).ffill() + part["mean"]
    variance = part["error"] ** 2 + pd.Series(drift).reindex(part.index, fill_value=0)
    margin = _NINETY_PERCENT * variance**0.5
    logs = pd.DataFrame({"rate": centre, "low": centre - margin, "high": centre + margin})
    return logs.apply(np.exp)


def overvaluation(actual: "pd.Series[float]", level: "pd.Series[float]") -> "pd.Series[float]":
    """By how many percent the currency is worth more than at this real rate.

    A currency's worth is the inverse of the rate, so this is also the rise in the rate that would
    remove it: 25% overvalued, the rate must rise by 25% and the currency lose 20% of its worth.
    """
    return (100 * (level / actual - 1)).dropna()
