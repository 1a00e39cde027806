import numpy as np
import pandas as pd
import pytest

from samkit.macro.dsge.cycles import Cycles
from samkit.macro.dsge.estimation import Fit, Given, estimate
from samkit.macro.dsge.misalignment import equilibrium, overvaluation
from samkit.macro.dsge.oil_economy import NOMINAL_SHOCKS, SHOCKS
from samkit.macro.dsge.yearly import yearly
from tests.macro.dsge import economy


def history(years):
    """The data, their trend, and the true equilibrium: the same run without nominal shocks."""
    policy, shocks = economy.solved(), economy.draws(years + 30)
    real = shocks * [shock not in NOMINAL_SHOCKS for shock in SHOCKS]
    data, calm = (economy.simulated(policy, each).iloc[30:] for each in (shocks, real))
    trend = pd.Series(4 + 0.01 * data.index, data.index)
    return data, trend, np.exp(trend + calm["real_rate"])


def errors(fit, trend, truth):
    """The correlation of found and true misalignment, its error over its size, and the coverage."""
    actual, path = np.exp(trend + fit.data["real_rate"]), equilibrium(fit, trend).loc[truth.index]
    found, true = overvaluation(actual, path["rate"]), overvaluation(actual, truth)
    covered = truth.between(path["low"], path["high"]).mean()
    return found.corr(true), np.sqrt(((found - true) ** 2).mean()) / true.std(), covered


def known_fit(data):
    process = yearly(economy.solved()).sized(economy.DEVIATIONS)
    return Fit(process, data, dict.fromkeys(data, 1e-5), {}, {}, economy.DEVIATIONS)


def test_the_smoother_recovers_a_known_misalignment():
    data, trend, truth = history(400)
    correlation, error, covered = errors(known_fit(data), trend, truth)
    assert correlation > 0.98
    assert error < 0.2
    assert 0.84 < covered < 0.96
    # Calling the whole cycle misalignment would do much worse.
    naive = np.log(truth) - trend
    assert naive.std() / (naive - data["real_rate"]).std() > 2 * error


def test_estimation_recovers_the_shocks_and_the_misalignment():
    data, trend, truth = history(100)
    cycles = Cycles(data.assign(money_growth=data["inflation"]), trend, 1.008, 1.04)
    free = ("oil", "devaluation", "money", "productivity")
    fixed = {shock: size for shock, size in economy.DEVIATIONS.items() if shock not in free}
    priors = economy.DEFAULTS["priors"]
    given = Given(economy.PARAMETERS, economy.PERSISTENCE, fixed, economy.RATIOS, priors, 0.01)
    fit = estimate(cycles, given)
    assert fit.deviations == pytest.approx(economy.DEVIATIONS, rel=0.25)
    assert errors(fit, trend, truth)[0] > 0.97


def test_the_band_ahead_allows_for_the_drift_of_the_trend():
    data, trend, _ = history(30)
    flat, drifting = (equilibrium(known_fit(data), t).iloc[-5:] for t in (0 * trend, 10 * trend))
    assert list(flat.index) == [60, 61, 62, 63, 64]
    errors = [np.log(path["high"] / path["rate"]) / 1.644854 for path in (flat, drifting)]
    assert list(errors[1] ** 2 - errors[0] ** 2) == pytest.approx(
        (0.1 * np.arange(1, 6)) ** 2, 1e-5
    )


def test_overvaluation_is_the_excess_worth_of_the_currency():
    # A dollar costs 80 and should cost 100, so the currency buys a quarter too many dollars.
    assert overvaluation(pd.Series([80.0, 125.0]), pd.Series([100.0, 100.0])).to_list() == (
        pytest.approx([25, -20])
    )
