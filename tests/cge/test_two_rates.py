from dataclasses import replace

import numpy as np
import pytest

from samkit.cge.accounting import flows
from samkit.cge.channels import channels
from samkit.cge.closure import Closure
from samkit.cge.shocks import Shock
from samkit.cge.standard import StandardModel
from samkit.cge.symbols import REPORTED
from samkit.cge.two_rates import TwoRates
from samkit.errors import InputError
from tests.cge.closures import CLOSURES, shocks_for
from tests.cge.economies import made_up, model_of, parameters, with_everything

RENT = {"ent": 0.5, "kind:household": 0.3, "gov": 0.2}
RATES = TwoRates(0.25, RENT, {"kind:commodity": 0.4, "c1": 0.9}, {"c2": 0.5}, passed_on=0.3)
FIXED_RATE = Closure(external="fixed_rate")
UNIFY = Shock("premium", 0, relative=False)


def with_rates(economy=None, **changes):
    rates = replace(RATES, **changes)
    return StandardModel(*economy or with_everything(), replace(parameters(), two_rates=rates))


@pytest.fixture(scope="module")
def models():
    return {"one": model_of(with_everything()), "level": with_rates(premium=0), "two": with_rates()}


def assert_same(found, expected, names=REPORTED):
    for name in names:
        np.testing.assert_allclose(found[name], expected[name], 1e-8, 1e-8, err_msg=name)


def test_calibration_changes_no_cell_of_the_sam(models):
    one, two = (flows(models[key].calibration, models[key].benchmark) for key in ("one", "two"))
    assert max(abs(two[block] - one[block]).max() for block in one) < 1e-11
    assert models["two"].benchmark["RENT"] > 1
    assert models["two"].benchmark["GDP"] == pytest.approx(models["one"].benchmark["GDP"])


@pytest.mark.parametrize("closure", CLOSURES, ids=str)
def test_with_no_premium_it_is_the_standard_model(models, closure):
    assert_same(*(models[key].run(closure, shocks_for(closure)).levels for key in ("level", "one")))


@pytest.mark.parametrize("closure", CLOSURES, ids=str)
def test_the_accounts_close_under_every_closure(models, closure):
    model = models["two"]
    result = model.run(closure, [*shocks_for(closure), Shock("premium", 0.3)])
    levels = result.levels
    assert max(result.walras_residual, result.sam_gap) < 1e-10
    assert levels["GDP"] == pytest.approx(levels["GDPINC"], rel=1e-9)
    assert levels["RENT"] > model.benchmark["RENT"]
    parts = channels(model.calibration, model.benchmark, levels)
    np.testing.assert_allclose(parts.sum(axis=0), levels["EV"], atol=1e-9)


def test_a_rent_alone_is_a_transfer_from_the_government_worked_by_hand():
    sam, _ = economy = made_up()
    model = with_rates(economy, imports={"c1": 0.5}, exports={}, passed_on=0, rent={"hhd-0": 1})
    # At a premium of 25% official currency costs 0.8, and half of these imports get it.
    rent = 0.2 * 0.5 * sam["row", "c1"]
    assert model.benchmark["RENT"] == model.benchmark["COST"] == pytest.approx(rent)
    left = (sam["hhd-0", "gov"] - rent) / model.benchmark["CPI"][0]
    cut = Shock("government_transfers", left, "hhd-0", relative=False)
    expected = model_of(economy).run(FIXED_RATE, [cut]).levels
    assert_same(model.run(FIXED_RATE, [UNIFY]).levels, expected, ["PQ", "QH", "YI", "GSAV"])


def test_a_discount_that_reaches_buyers_is_a_subsidy_and_surrender_a_tax():
    model = with_rates(made_up(margin=0), imports={"c1": 1}, exports={"c2": 1}, passed_on=1)
    levels = model.run(FIXED_RATE, [UNIFY]).levels
    assert levels["PM"] / model.benchmark["PM"] == pytest.approx([1, 1.25, 1, 1])
    assert levels["PE"] / model.benchmark["PE"] == pytest.approx([1, 1, 1.25, 1])


def test_the_market_rate_moves_and_the_official_one_stays(models):
    levels = models["two"].run(FIXED_RATE, [Shock("market_rate", 0.1)]).levels
    assert levels["EXR"] == pytest.approx(1.1)
    assert levels["EXR"] / (1 + levels["premium"]) == pytest.approx(0.8)


def test_the_price_level_moves_nothing_real(models):
    plain, inflated = (
        models["two"].run(Closure(), [UNIFY, Shock("price_level", rise)]).levels for rise in (0, 1)
    )
    assert_same(inflated, plain, ["QH", "QM", "QE", "FSAV", "EV"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rent": {"ent": 0.9}}, "sum to 0.9, not 1"),
        ({"rent": {"fcap": 1}}, "not to 'fcap'"),
        ({"rent": {"entt": 1}}, "did you mean 'ent'"),
        ({"imports": {"a1": 1}}, "'a1' is not a commodity"),
        ({"imports": {"cpublic": 1}, "exports": {}}, "no trade of the SAM"),
    ],
)
def test_rates_that_do_not_fit_the_sam_are_refused(changes, message):
    with pytest.raises(InputError, match=f"two_rates: .*{message}"):
        with_rates(**changes)


@pytest.mark.parametrize(
    ("key", "shocks", "message"),
    [
        ("one", ["premium=0"], "needs the standard model with two exchange rates"),
        ("two", ["market_rate=-30%"], "cannot fall below the official"),
        ("two", ["premium=-0.1"], "cannot fall below the official"),
        ("two", ["premium=50%"], "cannot read"),
        ("two", ["market_rate=+5%", "premium=0"], "leave premium out"),
    ],
)
def test_shocks_that_make_no_sense_are_refused(models, key, shocks, message):
    with pytest.raises(InputError, match=message):
        models[key].run(FIXED_RATE, [Shock.parse(*shock.split("=")) for shock in shocks])
