from dataclasses import replace

import numpy as np
import pytest
from statsmodels.api import OLS
from statsmodels.sandbox.regression.gmm import IV2SLS

from samkit.errors import InputError
from samkit.macro.micro.dynamics import theil
from samkit.macro.micro.formula import Formula
from samkit.macro.micro.regression import conditional_f, estimate
from samkit.macro.micro.specification import Equation
from tests.macro.micro.made_up import (
    CONSUMPTION,
    annual,
    economy,
    formulas,
    keynesian_model,
    keynesian_series,
)

FLAT = formulas(G="G(-1)", X="X(-1)")


def columns(series):
    c, g, x, y = (series.values[name] for name in "cgxy")
    one = np.ones(len(c) - 1)
    return c[1:], np.c_[one, y[1:], c[:-1]], np.c_[one, c[:-1], g[1:], x[1:]]


def test_two_stages_recover_what_least_squares_misses():
    series = keynesian_series(years=5000)
    fit = economy(series=series).estimates["C"]
    errors = np.sqrt(np.diag(fit.covariance))
    assert (abs(fit.coefficients - CONSUMPTION) < 3 * errors).all()
    assert errors[1] < 0.003
    c, terms, _ = columns(series)
    assert OLS(c, terms).fit().params[1] > CONSUMPTION[1] + 10 * errors[1]


def test_estimates_and_first_stage_agree_with_statsmodels():
    fit, (c, terms, instruments) = economy().estimates["C"], columns(keynesian_series())
    theirs = IV2SLS(c, terms, instruments).fit()
    assert fit.coefficients == pytest.approx(theirs.params)
    assert fit.covariance == pytest.approx(theirs.cov_params())
    first_stage = OLS(terms[:, 1], instruments).fit().f_test("x2 = 0, x3 = 0").fvalue
    assert fit.first_stage == pytest.approx([np.nan, first_stage, np.nan], nan_ok=True)


def test_one_instrument_cannot_be_strong_for_two_terms():
    z, errors = np.random.default_rng(0).normal(size=(2, 500, 2))
    one = np.ones((500, 1))
    assert (conditional_f(z[:, :1] + errors, one, z) < 5).all()
    assert (conditional_f(z + errors, one, z) > 100).all()


@pytest.mark.parametrize(
    ("model", "years", "reason"),
    [
        (keynesian_model(), 9, "too_few_years"),
        (keynesian_model(instruments=()), 40, "unidentified"),
        (keynesian_model(terms=("Y", "C(-1)", "2 * C(-1)")), 40, "collinear"),
        (keynesian_model(instruments=("G", "G / 2")), 40, "collinear"),
    ],
)
def test_an_equation_without_support_gets_no_numbers(model, years, reason):
    found = estimate(model, "C", model.observed(keynesian_series(years)), first_year=1)
    assert found.reason == reason


def test_the_variable_of_such_an_equation_follows_its_trend():
    model = keynesian_model(instruments=("X",), trend=FLAT)
    short = Equation([Formula("X")], ["+"], years=(1, 4))
    found = economy(replace(model, equations={**model.equations, "G": short}))
    assert (len(found.estimates["G"].years), found.estimates["G"].needed) == (4, 7)
    [outlook] = found.outlooks([{"X": 2.0}], horizon=3, trend_years=1)
    assert outlook.policy["G"] == pytest.approx([found.history.at("G", 40)] * 3)


def test_carried_figures_are_not_estimated_on():
    series = keynesian_series()
    series.values["g"][30:] = np.nan
    found = economy(keynesian_model(carry=formulas(G="G(-1)")), series)
    assert found.estimates["C"].years[-1] == 30
    assert found.history.at("G", 40) == series.at("g", 30)


def test_a_model_without_errors_retraces_its_history():
    accuracy = economy(series=keynesian_series(noise=0)).accuracy()
    assert [*accuracy["C"], *accuracy["Y"]] == pytest.approx([0] * 4, abs=1e-9)


def test_history_is_simulated_on_the_models_own_lags():
    found, series = economy(), keynesian_series()
    constant, slope, habit = found.estimates["C"].coefficients
    path = [series.values["c"][0]]
    for spent in (series.values["g"] + series.values["x"])[1:]:
        path.append((constant + slope * spent + habit * path[-1]) / (1 - slope))
    assert found.accuracy()["C"] == pytest.approx(theil(np.array(path[1:]), series.values["c"][1:]))


def test_theils_coefficients():
    assert theil(np.array([0.0, 0, 0]), np.array([3, 4, np.nan])) == (1, 1)
    assert theil(np.array([4.0, 3]), np.array([3.0, 4])) == pytest.approx((2**0.5 / 10, 2))


def test_a_policy_has_the_textbook_multipliers_and_their_error():
    found = economy(keynesian_model(trend=FLAT))
    trend, policy = found.outlooks([{}, {"G": 1.1}], horizon=50, trend_years=1)
    fit, spent = found.estimates["C"], 0.1 * found.history.at("G", 40)
    _, slope, habit = fit.coefficients
    effect = policy.policy["Y"] - policy.trend["Y"]
    assert effect[0] == pytest.approx(spent / (1 - slope))
    assert effect[-1] == pytest.approx(spent / (1 - slope / (1 - habit)))
    assert found.largest_root == pytest.approx(habit / (1 - slope))
    error = spent / (1 - slope) ** 2 * fit.covariance[1, 1] ** 0.5
    assert np.linalg.norm(policy.errors["Y"][0]) == pytest.approx(error, rel=1e-3)
    assert (trend.policy["Y"] == trend.trend["Y"]).all()


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: keynesian_model(terms=("Y", "CC(-1)")), "equations.C: unknown variable 'CC'"),
        (lambda: keynesian_model(instruments=("Y - G",)), "determines 'Y - G'"),
        (lambda: economy().outlooks([{"Y": 1.1}], 2, 1), "cannot set Y"),
        (lambda: economy(series=keynesian_series(5)).dynamics, "no macro equation"),
        (
            lambda: economy(series=annual(7, c=[1, 1], g=[1, 1], x=[1, 1], y=[3, 4])),
            r"break the identity Y = C \+ G \+ X in 8",
        ),
    ],
)
def test_mistakes(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
