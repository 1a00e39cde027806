import numpy as np
import pytest

from samkit.cge.closure import Closure
from samkit.cge.compensation import Plan, compensate, financing
from samkit.cge.shocks import Shock, shocked
from samkit.errors import InfeasibleError, SamkitError
from tests.cge.closures import CLOSURES, shocks_for
from tests.cge.economies import model_of, with_everything

PERSONS = np.array([5.0, 3.0, 2.0])
SAVING_DRIVEN = Closure(external="fixed_rate", investment="saving_driven")


@pytest.fixture(scope="module")
def model():
    return model_of(with_everything())


def solve(model, closure, paid, held, shocks=None):
    changes = shocked(model.calibration, closure, shocks or shocks_for(closure))
    return compensate(model, closure, changes, Plan(np.array(paid), np.array(held), PERSONS))


@pytest.mark.parametrize("closure", CLOSURES, ids=str)
def test_mean_welfare_is_held_and_the_sources_add_up_to_the_cost(model, closure):
    found = solve(model, closure, [0, 0, -1], [0, 0, -1])
    assert abs(found.without.levels["EV"][:2].sum()) > 0.05
    assert found.result.levels["EV"][:2].sum() == pytest.approx(0, abs=1e-8)
    assert found.cash / PERSONS == pytest.approx(found.cash[0] / 5 * np.array([1, 1, 0]))
    assert max(found.result.walras_residual, found.result.sam_gap) < 1e-10
    assert sum(financing(model.benchmark, found).values()) == pytest.approx(found.cash.sum())


@pytest.mark.parametrize("closure", CLOSURES, ids=str)
def test_a_transfer_each_holds_each(model, closure):
    each = [0, 1, 2 if closure.investment == "saving_driven" else -1]
    found = solve(model, closure, each, each)
    np.testing.assert_allclose(found.result.levels["EV"][np.array(each) >= 0], 0, atol=1e-8)


def test_a_universal_transfer_can_hold_the_poorest_alone(model):
    found = solve(model, Closure(external="fixed_rate"), [0, 0, 0], [0, -1, -1])
    assert found.result.levels["EV"][0] == pytest.approx(0, abs=1e-8)
    assert found.cash == pytest.approx(found.cash[0] / 5 * PERSONS)


def test_the_remedy_for_a_cut_in_transfers_is_to_give_it_back(model):
    cut = [Shock("government_transfers", -0.5, "hhd-0")]
    found = solve(model, SAVING_DRIVEN, [0, -1, -1], [0, -1, -1], cut)
    assert found.cash == pytest.approx([with_everything()[0]["hhd-0", "gov"] / 2, 0, 0])


@pytest.mark.parametrize(
    ("keys", "source"),
    [
        ({}, "investment"),
        ({"government": "tax_points"}, "direct_taxes"),
        ({"investment": "saving_points"}, "private_saving"),
    ],
)
def test_the_closure_decides_who_pays(model, keys, source):
    found = solve(model, SAVING_DRIVEN.changed(keys), [0, -1, -1], [0, -1, -1])
    shares = {name: x / found.cash.sum() for name, x in financing(model.benchmark, found).items()}
    assert max(shares, key=shares.get) == source


def test_everyone_cannot_be_held_where_the_closure_settles_consumption(model):
    with pytest.raises(InfeasibleError, match="use investment=saving_driven"):
        solve(model, Closure(), [0, 0, 0], [0, 0, 0])


def test_a_loss_beyond_the_means_has_no_result(model):
    with pytest.raises(SamkitError, match=r"no transfer holds their welfare.* of the loss"):
        solve(model, SAVING_DRIVEN, [0, 0, 0], [0, 0, 0], [Shock("productivity", -0.3)])
