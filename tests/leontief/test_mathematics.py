import numpy as np
import pytest

from samkit.errors import InfeasibleError
from samkit.leontief.multipliers import cost_push, leontief_inverse
from samkit.leontief.symmetric import transformation

# The two-sector economy of Miller and Blair, Input-Output Analysis (2009), chapter 2.
SHARES = np.array([[0.15, 0.25], [0.20, 0.05]])


def test_the_inverse_is_the_textbooks():
    printed = [[1.2541, 0.3300], [0.2640, 1.1221]]
    assert leontief_inverse(SHARES) == pytest.approx(np.array(printed), abs=5e-5)


def test_a_wage_rise_of_30_per_cent_in_one_sector_gives_the_textbooks_prices():
    shares = np.zeros((4, 4))
    shares[:2, :2], shares[2, 0], shares[3, 1] = SHARES, 0.65, 0.70
    prices = cost_push(shares, np.array([False, False, True, True]), np.array([0, 0, 0.3, 0]))
    assert prices[:2] == pytest.approx([0.245, 0.064], abs=5e-4)


def test_a_circle_without_leakage_is_refused():
    with pytest.raises(InfeasibleError, match="nothing leaks"):
        leontief_inverse(np.array([[0.3, 0.6], [0.7, 0.4]]))


@pytest.mark.parametrize("model", "AC")
def test_models_that_invert_the_supply_table_say_when_they_cannot(model):
    with pytest.raises(InfeasibleError, match="there are 3 and 2"):
        transformation(np.ones((3, 2)), model)
    with pytest.raises(InfeasibleError, match="same mix"):
        transformation(np.array([[1.0, 2], [2, 4]]), model)
