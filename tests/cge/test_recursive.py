from dataclasses import replace

import numpy as np
import pytest

from samkit.cge.recursive.capital import Accumulation, with_steady_investment
from samkit.cge.recursive.closure import PeriodClosure
from samkit.cge.recursive.model import Dynamics, RecursiveModel
from samkit.cge.recursive.oil import Fund, separate_oil
from samkit.cge.recursive.shocks import TimedShock
from samkit.cge.recursive.symbols import GROWING, compared, on_trend
from samkit.cge.shocks import Shock
from samkit.cge.steps import prepare
from samkit.cge.symbols import REPORTED
from samkit.errors import InputError, SamkitError
from samkit.sam import SAM
from tests.cge.economies import made_up, model_of, with_everything

PAPER = PeriodClosure(government="saving_share", investment="saving_driven")
CAPITAL = Accumulation(depreciation=0.06, interest=0.04, elasticity=1.5)
FUND = Fund(share=0.3, lending=0.15, repayment=0.1, loan_rate=0.06, foreign_rate=0.02)
UNEVEN = replace(CAPITAL, depreciation_by_activity={"a1": 0.15})


def economy():
    prepared = prepare(*with_everything())
    return prepared.sam, prepared.accounts


def recursive(capital=CAPITAL, periods=4, **dynamics):
    sam, accounts = economy()
    sam, oil = separate_oil(sam, accounts, "a2", 0.9)
    settings = Dynamics(periods, 0.03, capital, FUND, **dynamics)
    return RecursiveModel(model_of((sam, accounts)), settings, oil)


@pytest.fixture(scope="module")
def model():
    return recursive()


def paths(model, closure=PAPER, **shocks):
    """The baseline and the shocked path, each as variable -> array by period."""
    baseline = list(model.path(closure))
    parsed = [TimedShock.parse(name.replace("__", "."), text) for name, text in shocks.items()]
    found = [[*map(on_trend, path)] for path in (baseline, model.path(closure, parsed, baseline))]
    return [{name: np.array([v[name] for v in path]) for name in path[0]} for path in found]


@pytest.mark.parametrize("rule", ["user_cost", "hosoe"])
@pytest.mark.parametrize("capital", ["specific", "mobile"])
def test_with_no_shock_it_stays_on_the_growth_path(rule, capital):
    base, _ = paths(recursive(replace(UNEVEN, rule=rule)), replace(PAPER, capital=capital))
    for name in ("KD", "IND", "QA", "RCONS", "RGDP", "OIL"):
        assert base[name][1:] == pytest.approx(1.03 * base[name][:-1], rel=1e-10)
    assert base["PQ"][-1] == pytest.approx(base["PQ"][0], rel=1e-10)


def test_a_sam_that_invests_too_little_leaves_it_unless_rescaled(model):
    capital = replace(CAPITAL, gross_return=0.9 * model.capital.gross_return)
    base, _ = paths(recursive(capital))
    assert base["KD"][1] == pytest.approx((0.94 + 0.9 * 0.09) * base["KD"][0])
    assert base["IR"][0] == pytest.approx(0.04)

    sam, accounts = economy()
    sam, _ = with_steady_investment(sam, accounts, capital, 0.03)
    base, _ = paths(RecursiveModel(model_of((sam, accounts)), Dynamics(3, 0.03, capital)))
    assert base["QA"][2] == pytest.approx(1.03**2 * base["QA"][0], rel=1e-10)


def test_the_trend_applies_to_what_doubles_in_an_economy_twice_the_size():
    sam, accounts = economy()
    closure = replace(PAPER.standard, investment="saving_points", government="tax_points")
    small, large = (
        model_of((SAM(sam.codes, size * sam.to_sparse()), accounts))
        .run(closure, [Shock("productivity", 0.1)])
        .levels
        for size in (1, 2)
    )
    for name in REPORTED:
        assert large[name] == pytest.approx((1 + (name in GROWING)) * small[name], abs=1e-7), name


def test_without_its_additions_a_period_is_the_standard_model():
    standard, closure = model_of(economy()), PeriodClosure()
    model = RecursiveModel(standard, Dynamics(1, 0.03, CAPITAL, value_shares=False))
    [period] = model.path(closure, [TimedShock("tariff", -0.5)])
    expected = standard.run(closure.standard, [Shock("tariff", -0.5)]).levels
    for name in REPORTED:
        assert period.levels[name] == pytest.approx(expected[name], abs=1e-7), name


def test_capital_follows_the_papers_equations_35_to_39():
    base, v = paths(recursive(UNEVEN), world_export_price__c1="+30%")
    delta = np.array([0.06, 0.15, 0.06, 0.06])
    assert v["KD"][1:] == pytest.approx((1 - delta) * v["KD"][:-1] + v["IND"][:-1])
    phi = [
        x["IND"] / x["KD"] / (x["RK"] / (x["PINV"] * (x["IR"] + delta))) ** 1.5 for x in (base, v)
    ]
    assert phi[1] == pytest.approx(phi[0], rel=1e-9)
    assert v["PINV"][:, 0] * v["IND"].sum(axis=1) == pytest.approx((v["PQ"] * v["QINV"]).sum(1))
    assert (v["KD"][-1] / base["KD"][-1]).argmax() == 1


def test_the_fund_follows_equations_31_to_34():
    revenue = np.array([100.0, 150, 80, 120])
    v = FUND.accounts(revenue)
    assets, debt = (np.append(0, v[name][:-1]) for name in ("NDF", "NDFDEBT"))
    loans, repaid = 0.15 * v["NDF"], 0.1 * v["NDFDEBT"]
    assert v["NDF"] == pytest.approx(assets + 0.3 * revenue - loans + repaid + 0.02 * v["NDF"])
    assert v["NDFDEBT"] == pytest.approx(debt + 1.06 * loans - repaid)
    assert v["NDF"] - assets == pytest.approx(v["NDFOUT"] + v["NDFINT"])


def test_separating_oil_keeps_the_sam_balanced_and_gdp_as_it_was(model):
    base, _ = paths(model)
    whole = model_of(economy()).benchmark
    assert model.oil > 0
    for name in ("GDP", "RGDP", "REXP", "TBAL", "YG", "YI"):
        assert base[name][0] == pytest.approx(whole[name])
    with pytest.raises(InputError, match="government receives no income from the capital"):
        separate_oil(*made_up(), "a2", 0.9)


@pytest.mark.parametrize("government", ["saving_share", "tax_points"])
def test_the_fund_takes_its_share_of_a_windfall_abroad(model, government):
    closure = replace(PAPER, government=government)
    base, v = paths(model, closure, oil_revenue="+50% ar 0.5")
    _, spent = paths(model, replace(closure, fund="off"), oil_revenue="+50% ar 0.5")
    assert (v["OIL"] / base["OIL"])[:, 0] == pytest.approx(1.5 ** (0.5 ** np.arange(4)))
    assert v["FSAV"] - base["FSAV"] == pytest.approx(base["NDFOUT"] - v["NDFOUT"])
    deposit = 0.3 * (v["OIL"] - base["OIL"]) * v["EXR"]
    rate = base["GSAV"] / base["YG"]
    usual = rate * (v["YG"] - deposit) if government == "saving_share" else base["GSAV"]
    assert v["GSAV"] == pytest.approx(usual + deposit)
    assert v["GDP"] == pytest.approx(v["GDPINC"])
    assert spent["EXR"][0] < v["EXR"][0] < 1
    assert spent["FSAV"] == pytest.approx(base["FSAV"])


def test_real_gdp_follows_its_shock_by_a_scale_on_endowments(model):
    base, v = paths(model, real_gdp="+5% once from 2")
    assert (v["RGDP"] / base["RGDP"])[:2, 0] == pytest.approx([1, 1.05], rel=1e-10)
    assert (v["QFS"] / base["QFS"])[1] == pytest.approx(v["FSCALE"][1, 0])
    assert v["FSCALE"][2:] == pytest.approx(1)
    assert (v["RGDP"] > base["RGDP"])[2:].all()


def test_a_baseline_may_have_trends_of_its_own():
    model = recursive(productivity_growth=0.01, factor_growth={"flab-s": 0.0})
    base, v = paths(model, real_gdp="+2%")
    assert base["QFS"][-1, :2] == pytest.approx(base["QFS"][0, :2] * [1.03**3, 1])
    assert v["RGDP"] == pytest.approx(1.02 * base["RGDP"])
    last = list(model.path(PAPER))[-1]
    assert last.levels["alphava"] == pytest.approx(1.01**3)
    assert last.levels["CV"].all()
    assert compared(model, last, last)[1]["CV"] == pytest.approx(0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("+21%", [1.21] * 4),
        ("+21% once", [1.21, 1, 1, 1]),
        ("+21% ar 0.5 from 2", [1, 1.21, 1.1, 1.1**0.5]),
        ("+21% over 2 once", [1.1, 1.21, 1, 1]),
        ("-100% over 4", [0.75, 0.5, 0.25, 0]),
        ("0 over 2 from 2", [1, 0.5, 0, 0]),
    ],
)
def test_a_shock_keeps_its_timing(model, text, expected):
    shock = TimedShock.parse("tariff", text)
    rates = np.array([period.levels["tm"] for period in model.path(PAPER, [shock])])
    assert rates == pytest.approx(np.outer(expected, model.standard.benchmark["tm"]))
    assert str(shock) == f"tariff={text}"


@pytest.mark.parametrize(
    ("target", "text", "message"),
    [
        ("tariff", "+5% ar 1.5", "after its size write"),
        ("tariff", "+5% over 0", "after its size write"),
        ("tariff", "+5% from 2 once", "after its size write"),
        ("tariff", "+5% from 9", "starts after the last period"),
        ("oil_revenu", "+5%", "did you mean 'oil_revenue'"),
        ("oil_revenue", "-100%", "above -100%"),
        ("real_gdp", "1.05", "such as \\+10%"),
        ("real_gdp.a1", "+5%", "takes no account"),
        ("exchange_rate", "+5% from 2", "external=fixed_rate"),
        ("government_consumption", "+5%", "would be ignored"),
    ],
)
def test_a_shock_that_cannot_be_is_refused(model, target, text, message):
    with pytest.raises(InputError, match=message):
        model.check(PAPER, [TimedShock.parse(target, text)])


def test_a_period_that_fails_is_named_and_the_earlier_ones_are_kept(model):
    kept = []
    with pytest.raises(SamkitError, match="period 3 does not solve: no solution beyond"):
        kept.extend(model.path(PAPER, [TimedShock("foreign_saving", -1e4, None, False, start=3)]))
    assert [period.number for period in kept] == [1, 2]


def test_investment_that_would_overshoot_is_damped():
    sam, accounts = made_up()
    # a3 loses nearly all its labour to capital, and nothing can stand in for its product.
    moves = []
    for labour in ("flab-n", "flab-s"):
        paid = 0.99 * sam[labour, "a3"]
        moves += [(labour, "a3", -paid), ("fcap", "a3", paid)]
        moves += [("hhd-0", labour, -paid), ("hhd-0", "fcap", paid)]
    rigid = SAM.from_cells([*sam.cells(), *moves], sam.codes), accounts
    standard = model_of(rigid, armington=0.05, cet=0.05, frisch=-50.0)
    eager = replace(CAPITAL, elasticity=4.0)
    swings = {}
    for damping in (True, False):
        model = RecursiveModel(standard, Dynamics(5, 0.03, replace(eager, damping=damping)))
        base, v = paths(model, productivity__a3="+0.01% once")
        swings[damping] = np.abs(v["RK"] / base["RK"] - 1)[:, 3]
        assert model.damped(PAPER) == ["a3"] * damping
    assert swings[True][-1] < swings[True][1] / 10
    assert swings[False][-1] > swings[False][1]
