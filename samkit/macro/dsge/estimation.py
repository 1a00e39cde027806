"""Estimates of what no source gives: the shocks' persistence and size, crawl and gamma_2."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from samkit.errors import ConvergenceError
from samkit.macro.dsge.calibration import Ratios, solve
from samkit.macro.dsge.cycles import Cycles
from samkit.macro.dsge.kalman import state_space
from samkit.macro.dsge.oil_economy import SHOCKS
from samkit.macro.dsge.yearly import quarterly_persistence, yearly
from samkit.sam import Floats
from samkit.solve.linear_process import LinearProcess
from samkit.solve.perturbation import BlanchardKahnError

MEASURED_BY = {
    "productivity": "non_oil_gdp",
    "government": "government",
    "oil": "oil",
    "foreign_demand": "foreign_gdp",
    "money": "money_growth",
}
"""The series whose autocorrelation gives a shock's persistence."""
_UNSTABLE = 1e6


@dataclass(frozen=True)
class Given:
    """What the user fixes. The rest is estimated."""

    parameters: Mapping[str, float]
    persistence: Mapping[str, float]
    deviations: Mapping[str, float]
    ratios: Ratios
    priors: Mapping[str, float]
    """The log-normal priors: their ``spread``, and the medians ``deviation`` and ``gamma_2``."""
    noise: float
    """A series' measurement error over the standard deviation of its cycle."""


@dataclass(frozen=True)
class Fit:
    process: LinearProcess
    """Yearly, with shocks of their estimated size."""
    data: pd.DataFrame
    noise: dict[str, float]
    parameters: dict[str, float]
    persistence: dict[str, float]
    deviations: dict[str, float]


def estimate(cycles: Cycles, given: Given) -> Fit:
    """Persistence from autocorrelations, then the posterior mode of the rest."""
    # The model has no shock to money demand, so it cannot fit money as well as inflation.
    data = cycles.cycles.drop(columns="money_growth")
    noise = {str(name): given.noise * data[name].std() for name in data} | {"real_rate": 0.0}
    persistence = {shock: _persistence(cycles, name) for shock, name in MEASURED_BY.items()}
    persistence |= given.persistence
    known = {
        "growth": cycles.growth,
        "inflation": cycles.inflation,
        "crawl": 1 - _persistence(cycles, "real_rate"),
        **given.parameters,
    }
    sizes = ({} if "oil" in data else {"oil": 0.0}) | dict(given.deviations)
    medians = {} if "gamma_2" in known else {"gamma_2": given.priors["gamma_2"]}
    medians |= {shock: given.priors["deviation"] for shock in SHOCKS if shock not in sizes}

    @cache
    def solved(gamma_2: float) -> LinearProcess:
        return yearly(solve(known | {"gamma_2": gamma_2}, persistence, given.ratios))

    def fit(scores: Floats) -> Fit:
        """The model with each unknown this many prior standard deviations from its median."""
        factors = np.exp(given.priors["spread"] * scores).tolist()
        drawn = {name: medians[name] * x for name, x in zip(medians, factors, strict=True)}
        parameters = known if "gamma_2" in known else known | {"gamma_2": drawn.pop("gamma_2")}
        process = solved(parameters["gamma_2"]).sized(sizes | drawn)
        return Fit(process, data, noise, parameters, persistence, sizes | drawn)

    def misfit(scores: Floats) -> float:
        try:
            likelihood = state_space([fit(scores).process], data, noise).loglike()
        except BlanchardKahnError:
            return _UNSTABLE
        return float(scores @ scores / 2 - likelihood) / len(data)

    # Outside the search, so that a model with no stable solution says so.
    at_medians = fit(np.zeros(len(medians)))
    return fit(_mode(misfit, len(medians))) if medians else at_medians


def _persistence(cycles: Cycles, name: str) -> float:
    return quarterly_persistence(cycles.cycles[name].autocorr()) if name in cycles.cycles else 0.0


def _mode(misfit: Callable[[Floats], float], count: int) -> Floats:
    # The matrices are so small that threads only get in each other's way.
    with threadpool_limits(1):
        found = minimize(
            misfit,
            np.zeros(count),
            method="L-BFGS-B",
            bounds=[(-4, 4)] * count,
            options={"eps": 1e-6, "ftol": 1e-9, "gtol": 1e-3, "maxcor": 30},
        )
    # A line search can fail at the mode itself, where the slopes are mostly rounding.
    if not (found.success or np.abs(found.jac).max() < 1e-2):
        raise ConvergenceError("the estimation did not converge; give more of the parameters")
    return np.asarray(found.x)
