"""From quarters to years: the model's solution, and the persistence of a shock."""

import numpy as np
from scipy.optimize import brentq

from samkit.solve.linear_process import LinearProcess
from samkit.solve.perturbation import Policy

LEVELS = {
    "real_rate": "rer",
    "non_oil_gdp": "y",
    "consumption": "c",
    "investment": "x",
    "government": "g",
    "oil": "oil",
    "foreign_gdp": "y_world",
}
"""Yearly variables that are the mean of a quarterly one."""
RATES = {"inflation": "Pi", "foreign_inflation": "Pi_world"}
"""Yearly variables that are the growth of a mean price, from its quarterly growth."""

# A quarter's inflation raises its own year's mean price by this share, and the next by the rest.
_FELT_THIS_YEAR = np.array([1, 0.75, 0.5, 0.25])
_MOST_PERSISTENCE = 0.99


def yearly(policy: Policy) -> LinearProcess:
    """The solution as a yearly process in logs. Each shock has a column for each quarter.

    The aggregation is exact: the state holds the last quarter and the inflation still to be felt.
    """
    model, at = policy.process, policy.process.variables.index
    states = np.flatnonzero(model.transition.any(axis=0))
    # Each quarter as a function of the last quarter of the year before, and of this year's shocks.
    k, shocks = len(states), len(model.shocks)
    quarter = np.zeros((len(model.variables), k + 4 * shocks))
    quarter[states, np.arange(k)] = 1
    quarters = []
    for index in range(4):
        quarter = model.transition @ quarter
        quarter[:, k + index * shocks : k + (index + 1) * shocks] = model.impact
        quarters.append(quarter)

    def logs(symbol: str) -> np.ndarray:
        return np.array([each[at(symbol)] / policy.steady_state[symbol] for each in quarters])

    rows = {f"last {model.variables[state]}": quarter[state] for state in states}
    rows |= {f"{name} to come": (1 - _FELT_THIS_YEAR) @ logs(s) for name, s in RATES.items()}
    rows |= {name: _FELT_THIS_YEAR @ logs(symbol) for name, symbol in RATES.items()}
    rows |= {name: logs(symbol).mean(axis=0) for name, symbol in LEVELS.items()}
    names, matrix = (*rows,), np.array([*rows.values()])
    transition = np.zeros((len(names), len(names)))
    transition[:, :k] = matrix[:, :k]
    for name in RATES:
        transition[names.index(name), names.index(f"{name} to come")] = 1
    return LinearProcess(names, model.shocks * 4, transition, matrix[:, k:])


def quarterly_persistence(autocorrelation: float) -> float:
    """The coefficient of the quarterly AR(1) whose yearly means are this autocorrelated."""
    apart = np.subtract.outer(np.arange(4), np.arange(4))

    def excess(rho: float) -> float:
        return float((rho ** (4 + apart)).sum() / (rho ** np.abs(apart)).sum() - autocorrelation)

    if excess(0) >= 0 or excess(_MOST_PERSISTENCE) <= 0:
        return 0.0 if autocorrelation <= 0 else _MOST_PERSISTENCE
    return float(brentq(excess, 0, _MOST_PERSISTENCE))
