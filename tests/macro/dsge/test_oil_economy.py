from dataclasses import replace

import numpy as np
import pytest

from samkit.errors import InfeasibleError
from samkit.macro.dsge.calibration import solve
from samkit.macro.dsge.oil_economy import NOMINAL_SHOCKS, SHOCKS
from samkit.macro.dsge.yearly import quarterly_persistence, yearly
from tests.macro.dsge.economy import PARAMETERS, PERSISTENCE, RATIOS, draws, simulated, solved


@pytest.fixture(scope="module")
def policy():
    return solved()


@pytest.mark.parametrize("changes", [{}, {"theta_w": 0.5}, {"eta_c": 1.0, "inflation": 1.0}])
def test_the_steady_state_has_the_ratios(changes):
    steady = solved(**changes).steady_state
    assert (steady["c"], steady["x"]) == pytest.approx((0.5, 0.3))
    assert steady["y"] + steady["m_c"] + steady["m_x"] == pytest.approx(0.5 + 0.3 + 0.12 + 0.1)


@pytest.mark.parametrize("shock", SHOCKS)
def test_spending_equals_the_value_of_what_is_sold(policy, shock):
    """No equation says so: it follows only if the baskets' prices and demands agree."""
    s, d = policy.steady_state, policy.process.responses(shock, 12)

    def value(price, quantity):
        return d[price] * s[quantity] + d[quantity]

    upkeep = s["r"] * d["u"] * s["k"] / s["mu_z"]
    others = 0.12 * (d["p_home"] + d["g"]) + 0.1 * value("p_home", "exports")
    sold = value("p_home", "y") + value("p_mc", "m_c") + value("p_mx", "m_x")
    assert d["c"] + upkeep + value("p_x", "x") + others == pytest.approx(sold, abs=1e-9)


@pytest.mark.parametrize("shock", NOMINAL_SHOCKS)
def test_nominal_shocks_leave_the_real_rate_where_it_was_in_the_long_run(policy, shock):
    path = policy.process.responses(shock, 1200)["rer"]
    assert abs(path[-1]) < 1e-4 * abs(path).max()


def test_prices_end_up_rising_as_much_as_money(policy):
    paths, steady = policy.process.responses("money", 2000), policy.steady_state
    assert paths["Pi"].sum() / steady["Pi"] == pytest.approx(1 / (1 - PERSISTENCE["money"]))


@pytest.mark.parametrize(
    ("shock", "variable", "sign"),
    [
        ("devaluation", "rer", 1),
        ("devaluation", "reserves", 1),
        ("productivity", "rer", 1),
        ("oil", "rer", -1),
        ("oil", "money_growth", 1),
        ("money", "rer", -1),
        ("tariff", "m_c", -1),
    ],
)
def test_first_year_effects_have_the_textbook_sign(policy, shock, variable, sign):
    assert sign * policy.process.responses(shock, 4)[variable].mean() > 0


def test_the_yearly_process_is_the_quarterly_one_averaged(policy):
    shocks, process = draws(6), yearly(policy)
    expected, state = simulated(policy, shocks), np.zeros(len(process.variables))
    for year, of_year in enumerate(shocks.reshape(6, -1)):
        state = process.transition @ state + process.impact @ of_year
        ours = [state[process.variables.index(name)] for name in expected]
        assert ours == pytest.approx(expected.loc[year].to_list(), abs=1e-10)


def test_quarterly_persistence():
    # The autocorrelation of the means of four: ρ(1 − ρ⁴)² / (4(1 − ρ²) − 2ρ(1 − ρ⁴)).
    assert quarterly_persistence(0.5 * 0.9375**2 / (3 - 0.9375)) == pytest.approx(0.5)
    assert (quarterly_persistence(-0.2), quarterly_persistence(1.0)) == (0, 0.99)


def test_sticky_prices_at_high_inflation_name_the_parameter():
    with pytest.raises(InfeasibleError, match=r"theta_m = 0.9 .* 17% a year"):
        solved(theta_m=0.9)


def test_an_economy_that_is_too_open():
    with pytest.raises(InfeasibleError, match="imports exceed"):
        solve(PARAMETERS, PERSISTENCE, replace(RATIOS, imports=90, exports=80))
