import numpy as np
import pytest

from samkit.cge.ces import Ces

PRICES = np.array([4.0, 1.0, -7.0])


def nest(sigma):
    """Shares of a quarter and three quarters, and an input that is not used."""
    quantities = np.array([25.0, 75, 0])
    return Ces(np.zeros(3, int), np.ones(3), quantities, np.array([100.0]), np.array([sigma]))


@pytest.mark.parametrize(
    ("sigma", "cost"),
    [(0, 1.75), (1, 4**0.25), (1 + 1e-13, 4**0.25), (0.5, 1.25**2), (2, 16 / 13), (-1, 4.75**0.5)],
)
def test_unit_cost_and_demands(sigma, cost):
    price = nest(sigma).price(PRICES)
    demand = nest(sigma).demand(PRICES, price, np.array([200.0]))
    assert price == pytest.approx(cost, rel=1e-12)
    assert PRICES @ demand == pytest.approx(200 * cost, rel=1e-12)
    assert demand[0] / demand[1] == pytest.approx(4.0**-sigma / 3)
    assert demand[2] == 0


def test_no_digits_are_lost_far_from_base_prices():
    assert nest(8).price(1e6 * PRICES) == pytest.approx(1e6 * nest(8).price(PRICES), rel=1e-13)
