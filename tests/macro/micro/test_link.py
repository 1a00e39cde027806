from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from scipy import stats
from statsmodels.api import WLS

from samkit.errors import InputError
from samkit.households.inequality import gini
from samkit.households.pooled import cells
from samkit.macro.micro.economy import Outlook
from samkit.macro.micro.formula import Formula
from samkit.macro.micro.link import Link, gini_slopes, pool_of
from samkit.macro.micro.spending import SpendingEquation, fit_spending
from tests.macro.micro.made_up import CONSTANT, EQUATION, SPENDING, annual, households, link_series

MACRO = link_series()
TRUE = np.array([CONSTANT, *SPENDING.values()])
BASE = {name: MACRO.at(name, 8) for name in "YU"}


def gini_by_pairs(values, weights):
    gaps = weights @ np.abs(values[:, None] - values) @ weights
    return gaps / (2 * weights.sum() * (values @ weights))


def regression(sample):
    y, u = (MACRO.values[name][sample["year"].to_numpy() - 1] for name in "YU")
    male, age, employed = sample.select("GEN", "AGE", "EMP").to_numpy().T
    terms = np.c_[np.ones(len(y)), male, age, employed * y, age * u, y]
    return WLS(np.log(sample["spending"].to_numpy()), terms, sample["weight"].to_numpy())


def outlook(rise, error=0.0):
    trend = {"Y": np.array([BASE["Y"] + 10]), "U": np.array([BASE["U"] - 1])}
    errors = {"Y": np.array([[error]]), "U": np.zeros((1, 1))}
    return Outlook([9], trend, {**trend, "Y": trend["Y"] + rise}, errors)


def national(pool, outlook):
    effects = Link(EQUATION, pool.fit, pool.households, BASE).effects(outlook)
    return next(effect for effect in effects if effect.area == "all")


@pytest.fixture(scope="module")
def pool():
    return pool_of(EQUATION, households(MACRO), MACRO)


def test_known_coefficients_are_recovered():
    exact = fit_spending(EQUATION, households(MACRO, noise=0), MACRO)
    assert exact.coefficients == pytest.approx(TRUE)
    noisy = fit_spending(EQUATION, households(MACRO, each_year=20_000), MACRO)
    assert noisy.coefficients == pytest.approx(TRUE, rel=0.08)


def test_merging_like_households_changes_no_estimate_or_error():
    sample = households(MACRO, year_noise=0.1)
    fit = fit_spending(EQUATION, sample, MACRO)
    whole = regression(sample).fit(
        cov_type="cluster", cov_kwds={"groups": sample["year"].to_numpy()}
    )
    assert fit.coefficients == pytest.approx(whole.params)
    assert fit.errors == pytest.approx(whole.bse)
    assert fit.without[2] == pytest.approx(regression(sample.filter(pl.col.year != 3)).fit().params)


def test_jackknife_intervals_cover_despite_shocks_common_to_a_year():
    covered = 0
    for seed in range(60):
        fit = fit_spending(EQUATION, households(MACRO, 100, year_noise=0.3, seed=seed), MACRO)
        margin = stats.t.ppf(0.975, 7) * np.sqrt(fit.jackknife(np.eye(6)[-1]))
        covered += abs(fit.coefficients[-1] - TRUE[-1]) < margin
    assert covered >= 53


def test_too_few_years_are_counted():
    sample = households(MACRO).filter(pl.col.year < 3)
    with pytest.raises(InputError, match=r"3 survey years are needed for the 2 link.*are 2: 1, 2"):
        fit_spending(EQUATION, sample, MACRO)


def test_a_term_that_adds_nothing_is_named():
    equation = SpendingEquation([*map(Formula, ("EMP * Y", "Y", "KIN * Y", "AGE"))])
    with pytest.raises(InputError, match=r"'KIN \* Y' cannot be told apart"):
        fit_spending(equation, households(MACRO), MACRO)


def test_a_year_without_link_variables_is_named():
    short = annual(1, Y=MACRO.values["Y"][:7], U=MACRO.values["U"][:7])
    with pytest.raises(InputError, match="no Y for 8"):
        fit_spending(EQUATION, households(MACRO), short)


def test_the_backtest_never_sees_the_last_year():
    sample = households(MACRO, noise=0).filter(pl.col.year < 8)
    moved = pl.col.EMP * 0.002 + 0.003, pl.col.AGE * -0.001
    change = sum(m * (MACRO.at(n, 8) - MACRO.at(n, 7)) for m, n in zip(moved, "YU", strict=True))
    last = sample.filter(year=7).with_columns(
        year=pl.col.year + 1, spending=1.25 * pl.col.spending * change.exp()
    )
    tested = pool_of(EQUATION, pl.concat([sample, last]), MACRO).backtest
    assert tested.predicted / tested.actual == pytest.approx([0.8] * 20 + [1])
    persons = last["weight"] * last["persons"]
    assert tested.actual[:20].mean() == pytest.approx(np.average(last["spending"], weights=persons))


def test_each_household_keeps_its_residual(pool):
    last, b = pool.households, pool.fit.coefficients
    age, employed, spending = last.select("AGE", "EMP", "spending").to_numpy().T
    persons = (last["weight"] * last["persons"]).to_numpy()
    effect = national(pool, outlook(rise=30))
    for found, rise in ((effect.trend, 10), (effect.policy, 40)):
        after = spending * np.exp((b[3] * employed + b[5]) * rise - b[4] * age)
        assert found == pytest.approx(gini_by_pairs(after, persons))


def test_the_interval_is_that_of_rerunning_with_other_estimates(pool):
    def change(coefficients, rise=30):
        other = pool._replace(fit=replace(pool.fit, coefficients=coefficients))
        effect = national(other, outlook(rise))
        return effect.policy - effect.trend

    b, critical = pool.fit.coefficients, stats.t.ppf(0.975, 7)
    micro = 7 / 8 * sum((change(each) - change(b)) ** 2 for each in pool.fit.without)
    macro = ((change(b, 32) - change(b, 28)) / 2) ** 2
    assert national(pool, outlook(30)).margin == pytest.approx(critical * micro**0.5, rel=0.03)
    both = national(pool, outlook(30, error=2)).margin
    assert both == pytest.approx(critical * (micro + macro) ** 0.5, rel=0.03)


def test_the_ginis_slopes():
    values, weights = np.random.default_rng(0).uniform(1, 9, (2, 12))
    stepped = [gini(values * np.exp(1e-7 * row), weights) for row in np.eye(12)]
    expected = (np.array(stepped) - gini(values, weights)) / 1e-7
    assert gini_slopes(values, weights) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("count", [100, 6000])
def test_cells_hold_thirty_households_and_every_total(count):
    sample = households(link_series(years=1), each_year=count)
    found = cells(sample, ["AGE", "EMP"])
    assert found["sample"].min() >= 30
    assert found["sample"].sum() == count
    persons = pl.col.weight * pl.col.persons
    total = persons * pl.col.spending
    sums = {"p": persons.sum(), "s": total.sum(), "e": (total * pl.col.EMP).sum()}
    ours, whole = (
        f.group_by("area").agg(**sums).sort("area").drop("area") for f in (found, sample)
    )
    assert ours.to_numpy() == pytest.approx(whole.to_numpy())
    assert cells(sample.reverse(), ["AGE", "EMP"]).equals(found)


def test_a_tiny_sample_makes_no_cells():
    with pytest.raises(InputError, match="at least 30"):
        cells(households(link_series(years=1), each_year=40), [])
