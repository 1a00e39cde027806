"""A made-up oil economy, and data simulated from it quarter by quarter."""

import numpy as np
import pandas as pd

from samkit.bundled import bundled
from samkit.macro.dsge.calibration import Ratios, solve
from samkit.macro.dsge.oil_economy import SHOCKS
from samkit.macro.dsge.yearly import LEVELS, RATES
from samkit.settings.base import read_toml

DEFAULTS = read_toml(bundled("models") / "dsge.toml")
PARAMETERS = DEFAULTS["parameters"] | {
    "growth": 1.008,
    "inflation": 1.04,
    "crawl": 0.15,
    "gamma_2": 0.2,
}
PERSISTENCE = dict.fromkeys(SHOCKS, 0.8) | DEFAULTS["persistence"] | {"money": 0.5}
DEVIATIONS = dict.fromkeys(SHOCKS, 0.02) | {"oil": 0.2, "devaluation": 0.08, "investment": 0.1}
DEVIATIONS["foreign_inflation"] = 0.003
RATIOS = Ratios(consumption=50, investment=30, government=12, imports=22, exports=10, oil=20)


def solved(**changes):
    return solve(PARAMETERS | changes, PERSISTENCE, RATIOS)


def draws(years, seed=1):
    sizes = [DEVIATIONS[shock] for shock in SHOCKS]
    return np.random.default_rng(seed).normal(size=(4 * years, len(SHOCKS))) * sizes


def simulated(policy, shocks):
    """Yearly log deviations, averaged as a statistical office would."""
    model, x, quarters = policy.process, 0 * policy.process.impact[:, 0], []
    for shock in shocks:
        quarters.append(x := model.transition @ x + model.impact @ shock)
    logs = pd.DataFrame(quarters, columns=model.variables) / pd.Series(policy.steady_state)
    year = np.arange(len(logs)) // 4
    table = {name: logs[symbol].groupby(year).mean() for name, symbol in LEVELS.items()}
    for name, symbol in RATES.items():
        level = logs[symbol].cumsum().groupby(year).mean()
        table[name] = level - level.shift(fill_value=0)
    return pd.DataFrame(table)
