import pickle
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from samkit.accounts import Account, Accounts
from samkit.cge import equations
from samkit.cge.closure import CHOICES, Closure
from samkit.cge.parameters import Elasticity, HomeShare
from samkit.cge.shocks import Shock, shocked
from samkit.cge.standard import StandardModel
from samkit.errors import ConvergenceError, GateError, InfeasibleError, InputError
from samkit.sam import SAM
from samkit.solve import Dual
from tests.cge.economies import made_up, model_of, parameters, with_circles, with_everything

FIXED_RATE = Closure(external="fixed_rate")
TARIFF_CUT = [Shock("tariff", -0.5)]
DEVALUATION = [Shock("exchange_rate", 0.1)]


@pytest.fixture(scope="module")
def model():
    return model_of(with_everything(), Elasticity("expenditure", 0.4, "c1"), top=0.5)


def test_the_benchmark_is_the_solution(model):
    assert model.benchmark_residual < 1e-13
    assert model.run(Closure()).solution.iterations == 0


def test_the_jacobian_equals_the_complex_step(model):
    system, base = model.system(Closure()), model.calibration.base
    names = list(system.free)
    ends = np.cumsum([len(base[name]) for name in names])
    x = np.concatenate([base[name] for name in names]) * np.linspace(0.97, 1.04, ends[-1])

    def residuals(x):
        moved = {n: x[end - len(base[n]) : end] for n, end in zip(names, ends, strict=True)}
        return system.residuals(base | moved)

    expected = np.column_stack([residuals(x + 1e-30j * e).imag / 1e-30 for e in np.eye(len(x))])
    np.testing.assert_allclose(residuals(Dual.seed(x)).jacobian.toarray(), expected, atol=1e-11)


@pytest.mark.parametrize(
    ("government", "investment"), list(product(CHOICES["government"], CHOICES["investment"]))
)
def test_every_closure_holds_what_it_fixes(model, government, investment):
    closure = replace(FIXED_RATE, government=government, investment=investment)
    levels, base = model.run(closure, DEVALUATION).levels, model.benchmark
    kept = {name for name in base if np.allclose(levels[name], base[name], rtol=1e-9, atol=0)}
    assert ("GSAV" in kept) != (government == "flexible_saving") == ("TINS" in kept)
    assert ("MPS" in kept) == (investment == "saving_driven")
    assert ("INVSHR" in kept) == ("GOVSHR" in kept) == investment.startswith("shares")
    assert ("QINV" in kept) == (investment in ("saving_points", "saving_scaled"))
    assert levels["GDP"] == pytest.approx(levels["GDPINC"], rel=1e-9)


def test_the_two_real_gdps_differ_only_in_the_second_order(model):
    runs = [model.run(FIXED_RATE, [Shock("exchange_rate", size)]).levels for size in (1e-3, 1e-4)]
    large, small = (levels["RGDP"] - levels["RGDPPROD"] for levels in runs)
    assert large == pytest.approx(100 * small, rel=0.02)


@pytest.mark.parametrize("anchor", CHOICES["anchor"])
def test_homogeneity_in_the_anchor(model, anchor):
    closure = Closure(anchor, government="tax_points", factors=(("flab-n", "fixed_wage"),))
    once = model.run(closure, TARIFF_CUT).levels
    thrice = model.run(closure, [*TARIFF_CUT, Shock("price_level", 2.0)]).levels
    for name in ("QA", "QF", "QM", "QH", "QHA", "FSAV", "EV", "RGDP", "REXR", "WFDIST"):
        np.testing.assert_allclose(thrice[name], once[name], rtol=1e-7, err_msg=name)
    for name in ("EXR", "CPI", "PA", "WF", "YI", "GSAV", "GDP"):
        np.testing.assert_allclose(thrice[name], 3 * once[name], rtol=1e-7, err_msg=name)


def test_a_devaluation_of_the_only_anchor_is_pure_inflation(model):
    result = model.run(Closure("exchange_rate"), DEVALUATION)
    assert result.levels["CPI"] == pytest.approx(1.1 * model.benchmark["CPI"])
    assert result.levels["QM"] == pytest.approx(model.benchmark["QM"])
    assert "pure inflation" in result.notes[0]
    with pytest.raises(InputError, match="pure inflation"):
        model.run(Closure("exchange_rate", "fixed_rate"), DEVALUATION)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_results_do_not_depend_on_the_unit(unit):
    sam, accounts = with_everything()
    scaled = model_of((SAM(sam.codes, sam.to_sparse() * unit), accounts))
    expected = model_of((sam, accounts)).run(FIXED_RATE, DEVALUATION).levels["EV"]
    assert scaled.run(FIXED_RATE, DEVALUATION).levels["EV"] / unit == pytest.approx(expected)


def test_elasticities_of_one_keep_value_shares_and_of_zero_proportions():
    model = model_of(made_up(), armington=1, value_added=1, cet=0, top=0)
    v, b = model.run(Closure(), TARIFF_CUT).levels, model.benchmark
    assert v["PM"] * v["QM"] / (v["PDD"] * v["QD"]) == pytest.approx(b["QM"] / b["QD"])
    assert v["QE"] / v["QD"] == pytest.approx(b["QE"] / b["QD"])
    assert v["QVA"] / v["QA"] == pytest.approx(b["QVA"] / b["QA"])
    assert v["QM"] != pytest.approx(b["QM"], rel=1e-3)


def test_a_ces_top_nest_obeys_the_papers_equation(model):
    v, b = model.run(FIXED_RATE, DEVALUATION).levels, model.benchmark
    dearness = v["PVA"][:4] / (v["PINTA"][:4] / b["PINTA"][:4])
    ratio, base_ratio = ((levels["QINTA"] / levels["QVA"])[:4] for levels in (v, b))
    assert ratio == pytest.approx(base_ratio * dearness**0.5)


def test_equivalent_and_compensating_variation_equate_utilities(model):
    m, b = model.calibration, model.benchmark
    v = model.run(FIXED_RATE, DEVALUATION).levels

    def utility(prices, spending):
        above = m.beta * (spending - prices @ m.gamma) / prices[:, None]
        return np.prod(above**m.beta, axis=0)

    old, new = b["consumer_prices"], v["consumer_prices"]
    assert utility(old, b["EH"] + v["EV"]) == pytest.approx(utility(new, v["EH"]))
    assert utility(new, v["EH"] - v["CV"]) == pytest.approx(utility(old, b["EH"]))
    assert (v["EV"] < 0).all()


def test_each_factor_can_have_its_own_closure(model):
    closure = Closure().changed({"factor.flab-n": "fixed_wage", "factor.fcap": "mobile"})
    v, b = model.run(closure, TARIFF_CUT).levels, model.benchmark
    assert v["WF"][0] == 1
    assert v["QFS"][0] > b["QFS"][0]
    assert v["QFS"][1:] == pytest.approx(b["QFS"][1:])
    assert (v["WF"][1:] != 1).all()
    assert (v["WFDIST"] == 1).all()


def test_solving_from_the_last_equilibrium_gives_the_same(model):
    first = model.run(Closure(), [Shock("factor_supply", 0.05)])
    changes = shocked(model.calibration, Closure(), [Shock("factor_supply", 0.05)], first.levels)
    expected = model.run(Closure(), [Shock("factor_supply", 0.1025)]).levels["QA"]
    assert model.solve(Closure(), changes, first).levels["QA"] == pytest.approx(expected)


def test_a_model_can_be_made_from_pickled_data():
    model = StandardModel(*pickle.loads(pickle.dumps((*made_up(), parameters()))))
    assert model.run(Closure(), TARIFF_CUT).sam_gap < 1e-9


def test_households_add_no_unknowns():
    few, many = (model_of(made_up(households=count)) for count in (2, 2000))
    assert len({len(m.system(Closure()).residuals(m.calibration.base)) for m in (few, many)}) == 1
    assert many.run(FIXED_RATE, DEVALUATION).sam_gap < 1e-9


def test_a_closed_economy_without_a_government():
    accounts = [Account(c, "activity") for c in ("a", "b")] + [Account("home", "household")]
    accounts += [Account(c, "commodity") for c in ("x", "y")] + [Account("l", "factor", "labour")]
    circles = {"home x a l": 30, "home y b l": 70}
    economy = with_circles((SAM([], np.zeros((0, 0))), []), circles, accounts)
    v = model_of(economy, frisch=-1).run(Closure(), [Shock("productivity", 0.5, "a")]).levels
    assert v["QA"] == pytest.approx([45, 70])


def test_only_chosen_savers_adjust_and_a_rate_above_one_is_noted():
    economy = with_circles(made_up(), {"fcap ent s-i c0 a0": 3000})
    closure = replace(FIXED_RATE, investment="saving_scaled")
    shocks = [Shock("investment", 0.035)]
    assert "passes 100% (ent" in model_of(economy).run(closure, shocks).notes[0]
    model = StandardModel(*economy, replace(parameters(), savers=["kind:household"]))
    result = model.run(closure, [Shock("investment", 0.005)])
    assert (result.levels["MPS"] == model.benchmark["MPS"]).tolist() == [False] * 3 + [True]


def test_negative_consumption_is_no_result():
    model = model_of(made_up(), Elasticity("expenditure", 12, "c3"), frisch=-1.1)
    with pytest.raises(InfeasibleError, match=r"beyond \d+% .* turns negative for c3 by hhd-"):
        model.run(FIXED_RATE, [Shock("exchange_rate", 0.5)])


@pytest.mark.parametrize(
    ("circle", "amount", "message"),
    [
        ("gov a1 fcap", 1, r"cell a1 <- gov \(activity <- government, 1\)"),
        ("ent c1 a1 fcap", 1, "cell c1 <- ent"),
        ("hhd-0 stax gov", 1, r"cell stax <- hhd-0 \(sales tax <- household"),
        ("a1 flab-n hhd-0 c1", -60, "negative cell flab-n <- a1"),
    ],
)
def test_a_cell_with_no_place_is_named(circle, amount, message):
    with pytest.raises(InputError, match=message):
        model_of(with_circles(made_up(), {circle: amount}))


def test_home_shares_must_sum_to_one():
    shares = [HomeShare("a1", "c1", "hhd-0", 0.5)]
    with pytest.raises(InputError, match=r"a1 <- hhd-0 needs home_shares that sum to 1, not 0\.5"):
        StandardModel(*with_everything(), replace(parameters(), home_shares=shares))


@pytest.mark.parametrize(
    "cell", [("c1", "hhd-0"), ("s-i", "gov"), ("gov", "stax"), ("hhd-0", "ent")]
)
def test_an_unbalanced_sam_is_refused(cell):
    sam, accounts = made_up()
    with pytest.raises(GateError, match=f"balanced SAM.*{cell[0]}"):
        model_of((SAM.from_cells([*sam.cells(), (*cell, 0.001)], sam.codes), accounts))


def test_an_equation_that_the_sam_does_not_meet_is_named(monkeypatch):
    government = equations._government

    def wrong(m, v):
        government(m, v)
        v.YG = v.YG * 1.001

    monkeypatch.setattr(equations, "_government", wrong)
    with pytest.raises(GateError, match=r"not replicate the SAM. Worst equations: government_bal"):
        model_of(made_up())


def test_a_leak_in_the_equations_fails_walras_law(monkeypatch):
    government = equations._government

    def leaking(m, v):
        government(m, v)
        v.YG = v.YG - (v.EXR - 1)

    monkeypatch.setattr(equations, "_government", leaking)
    with pytest.raises(GateError, match="Walras"):
        model_of(made_up()).run(FIXED_RATE, DEVALUATION)


def test_a_misdirected_payment_unbalances_the_new_sam(monkeypatch):
    government = equations._government

    def misdirected(m, v):
        government(m, v)
        v.sales_tax = v.sales_tax + (v.EXR - 1) * np.array([1, -1, 0, 0])

    monkeypatch.setattr(equations, "_government", misdirected)
    with pytest.raises(GateError, match="new SAM does not balance: c1"):
        model_of(made_up()).run(FIXED_RATE, DEVALUATION)


def test_an_account_whose_payments_cancel_is_balanced():
    sam, accounts = made_up()
    accounts = Accounts([*accounts, Account("province", "government")])
    # In floating point 0.1 + 0.2 is not 0.3, and the province has no receipts to be measured by.
    cells = [("c1", "province", 0.1), ("c2", "province", 0.2), ("s-i", "province", -0.3)]
    cells += [("c1", "s-i", -0.1), ("c2", "s-i", -0.2)]
    economy = SAM.from_cells([*sam.cells(), *cells], accounts.codes), accounts
    assert model_of(economy).benchmark_residual < 1e-12


def with_a_speck(size, *circles):
    added = [Account("aspeck", "activity"), Account("cspeck", "commodity")]
    return model_of(with_circles(made_up(), dict.fromkeys(circles, size), added))


def test_a_sector_behaves_alike_however_small():
    circles = "hhd-0 cspeck aspeck flab-n", "row cspeck aspeck fcap"
    small, tiny = (with_a_speck(size, *circles) for size in (1e-6, 1e-15))
    case = Closure(external="fixed_rate"), [Shock("exchange_rate", 0.1)]
    assert tiny.run(*case).levels["PQ"] == pytest.approx(small.run(*case).levels["PQ"], rel=1e-6)


def test_a_market_with_fixed_supply_and_fixed_demand_is_named():
    model = with_a_speck(1e-11, "a1 cspeck aspeck fcap ent hhd-0 c1")
    shocks = [Shock("exchange_rate", 0.1)]
    with pytest.raises(ConvergenceError, match=r"PDS\(cspeck\).*capital=mobile"):
        model.run(Closure(external="fixed_rate"), shocks)
    assert model.run(Closure(external="fixed_rate", capital="mobile"), shocks).sam_gap < 1e-8
