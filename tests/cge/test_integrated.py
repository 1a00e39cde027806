from dataclasses import replace

import numpy as np
import pytest

from samkit.cge.compensation import Plan, compensate
from samkit.cge.integrated import Integrated
from samkit.cge.parameters import Elasticity, HomeShare
from samkit.cge.records import Records, with_records
from samkit.cge.shocks import Shock, shocked
from samkit.cge.standard import StandardModel
from samkit.cge.symbols import REPORTED
from samkit.cge.two_rates import TwoRates
from tests.cge.closures import CLOSURES, shocks_for
from tests.cge.economies import made_up, parameters, with_circles, with_everything

GIVEN = replace(
    parameters(Elasticity("expenditure", 0.4, "c1", "hhd-1"), Elasticity("frisch", -4, "hhd-0")),
    home_shares=[HomeShare("a1", "c1", "hhd-0", 1)],
    savers=["hhd-1", "hhd-2", "ent"],
    two_rates=TwoRates(0.2, {"hhd-2": 0.6, "gov": 0.4}, {"c1": 0.5}, passed_on=0.5),
)
OWN_SHOCKS = [
    Shock("direct_tax", 0.06, "hhd-1", relative=False),
    Shock("remittances", 1, "hhd-2", relative=False),
    Shock("premium", 0.5),
]


def economy():
    return with_circles(made_up(), {"hhd-0 a1 flab-n": 4, "row hhd-1": 2, "hhd-2 gov ent": 1})


def survey(groups, *, alike=False):
    """Records of random sizes. Unless alike, they earn and spend in their own ways."""
    random, count = np.random.default_rng(1), len(groups)
    sizes = random.uniform(1, 3, count)
    receipts, outlays = (
        {} if alike else {code: sizes * random.uniform(-0.1, 1, count) for code in codes}
        for codes in (["flab-n", "flab-s", "gov", "ent"], ["c1", "c2", "dtax"])
    )
    return Records(np.array(groups), sizes, sizes, receipts, outlays)


def integrate(records, of=None):
    inputs = *(of or economy()), GIVEN
    return Integrated(StandardModel(*inputs), *inputs, records)


@pytest.fixture(scope="module")
def models():
    groups = ["hhd-2", "hhd-0", "hhd-1"]
    return {
        "groups": integrate(survey(groups)),
        "alike": integrate(survey(groups * 4, alike=True)),
        "unlike": integrate(survey(groups * 20)),
        # One group gives to another that has no records, and gets a gift from it.
        "gifts": integrate(survey(["hhd-0"] * 3, alike=True), with_everything()),
    }


def solve_both(records, closure):
    shocks = [*shocks_for(closure), *OWN_SHOCKS]
    changes = shocked(records.grouped.calibration, closure, shocks)
    own = records.changes(changes, shocks)
    return records.grouped.solve(closure, changes), records.model.solve(closure, own), own


def test_the_records_balance_and_sum_back_to_the_sam():
    sam, accounts = economy()
    divided, members = with_records(sam, accounts, survey(["hhd-0", "hhd-1", "hhd-2"] * 20))
    np.testing.assert_allclose(divided.receipts, divided.payments, rtol=1e-10)
    summing = np.array([[a.code.split("#")[0] == code for a in members] for code in sam.codes])
    summed = summing @ divided.to_sparse() @ summing.T
    np.testing.assert_allclose(summed, sam.to_sparse().toarray(), rtol=1e-10)


@pytest.mark.parametrize("closure", CLOSURES, ids=str)
def test_with_the_groups_as_its_households_it_is_the_ordinary_model(models, closure):
    ordinary, integrated, _ = solve_both(models["groups"], closure)
    found = models["groups"].by_group(integrated.levels)
    for name in REPORTED:
        np.testing.assert_allclose(found[name], ordinary.levels[name], 1e-8, 1e-8, err_msg=name)


@pytest.mark.parametrize("key", ["alike", "gifts"])
def test_records_like_their_group_fare_as_it_does_by_either_link(models, key):
    records = models[key]
    ordinary, integrated, own = solve_both(records, CLOSURES[4])
    expected = (ordinary.levels["EV"] / records.grouped.benchmark["EH"])[records.group]
    for levels in (integrated.levels, records.layered(ordinary.levels, own)):
        assert levels["EV"] / records.model.benchmark["EH"] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("closure", CLOSURES, ids=str)
def test_unlike_records_close_the_accounts_and_add_no_unknowns(models, closure):
    records = models["unlike"]
    _, integrated, _ = solve_both(records, closure)
    assert max(integrated.walras_residual, integrated.sam_gap) < 1e-10
    many, few = (model.system(closure).free.values() for model in (records.model, records.grouped))
    assert sum(map(np.sum, many)) == sum(map(np.sum, few))


def test_the_record_that_lives_on_wages_bears_their_fall():
    wages, dividends = np.array([1.0, 0]), np.array([0, 1.0])
    incomes = {"flab-n": wages, "flab-s": wages, "ent": dividends, "gov": dividends}
    sam = economy()[0]
    sizes = np.array(
        [sam.block(["hhd-0"], by).sum() for by in (["flab-n", "flab-s"], ["ent", "gov"])]
    )
    records = integrate(Records(np.array(["hhd-0"] * 2), sizes, sizes, incomes, {}))
    base = records.grouped.benchmark
    levels = base | {"YF": base["YF"] * [0.9, 0.9, 1]}
    found = records.layered(levels, records.changes(base, []))
    change = found["EV"] / records.model.benchmark["EH"]
    assert change[records.records] == pytest.approx([-0.1, 0], abs=1e-3)


def test_a_transfer_to_records_is_equal_for_each_person_and_holds_their_mean(models):
    records, closure = models["unlike"], CLOSURES[4]
    poorest = np.array([0, -1, -1])
    plan = records.plan(Plan(poorest, poorest, np.array([100.0, 80, 60])))
    found = compensate(records.model, closure, solve_both(records, closure)[2], plan)
    paid = records.group == 0
    assert found.cash[paid] / plan.persons[paid] == pytest.approx(found.cash.sum() / 100)
    assert found.result.levels["EV"][paid].sum() == pytest.approx(0, abs=1e-8)
    assert found.result.levels["EV"][paid].std() > 1e-3


def test_one_record_s_negative_purchase_is_a_note_and_not_the_end():
    sizes, on_transfers = np.array([0.01, 1]), {"gov": np.array([1.0, 1])}
    on_transfers |= dict.fromkeys(["flab-n", "flab-s", "ent", "row"], np.array([0, 1.0]))
    records = integrate(Records(np.array(["hhd-1"] * 2), sizes, sizes, on_transfers, {}))
    shocks, closure = [Shock("government_transfers", -0.95)], CLOSURES[2]
    own = records.changes(shocked(records.grouped.calibration, closure, shocks), shocks)
    assert "gives 1 of the surveyed households" in records.model.solve(closure, own).notes[-1]
