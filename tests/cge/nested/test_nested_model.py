import numpy as np
import pytest

from samkit.accounts import Account, Accounts
from samkit.cge.nested.blocks import Consumer, Endowment, Flow, Nest, Sector
from samkit.cge.nested.closure import CHOICES
from samkit.cge.nested.economy import Economy
from samkit.errors import ConvergenceError, InfeasibleError, InputError
from samkit.sam import SAM
from samkit.solve import Dual, concatenate
from tests.cge.economies import made_up, with_circles, with_everything
from tests.cge.nested.models import model_of, run

approx = pytest.approx
BOOM = "world_export_price.c1=+30%"


@pytest.fixture(scope="module")
def model():
    return model_of(with_everything())


def ratio(result, *name):
    return result.levels[name] / result.base[name]


def assert_exact(result):
    assert max(result.benchmark_residual, result.walras_residual, result.sam_gap) < 1e-9
    for _, _, value, residual in result.pairs:
        assert abs(residual) < 1e-9 or (value == 0 and residual > 0)


@pytest.mark.parametrize(("key", "choice"), [(k, c) for k in CHOICES for c in CHOICES[k]])
def test_every_closure_replicates_the_benchmark_and_solves_a_shock(model, key, choice):
    closure = {"anchor": "cpi", key: choice}
    assert run(model, **closure).iterations == 0
    result = run(model, "tariff=-50% productivity.a2=-4%", **closure)
    assert ratio(result, "QM", "c2") > 1.01
    assert_exact(result)


def test_the_base_is_the_sam(model):
    sam, accounts = with_everything()
    base, receipts = run(model).base, dict(zip(sam.codes, sam.receipts, strict=True))
    for code in accounts.of("activity"):
        assert base["QA", code] == approx(receipts[code])
    for code in accounts.of("household"):
        assert base["YI", code] == approx(receipts[code])
    taxes = sum(receipts[code] for code in ("mtax", "stax", "etax", "atax", "vtax"))
    value_added = sam.block(accounts.of("factor"), accounts.of("activity")).sum()
    assert base["GDP",] == approx(value_added + taxes)


@pytest.mark.parametrize("anchor", ["exchange_rate", "cpi", "dpi", "wage"])
def test_results_are_homogeneous_in_the_numeraire(model, anchor):
    closure = {"labour": "wage_floor", "government": "tax_points"}
    plain = run(model, "world_import_price=+10%", **closure)
    scaled = run(model, "world_import_price=+10% price_level=1000", anchor=anchor, **closure)
    assert scaled.levels[scaled.closure.numeraire,] == approx(1000)
    assert scaled.sam_gap < 1e-9
    rate = scaled.levels["EXR",]
    for name, value in plain.levels.items():
        is_nominal = name[0][0] in "PY" and name[0] not in ("PWE", "PWM")
        is_nominal |= name[0] in ("EXR", "WF", "CPI", "DPI", "WAGE", "EH", "EG", "CV", "GDP")
        assert scaled.levels[name] == approx(value * (rate if is_nominal else 1), abs=1e-9), name


def test_the_units_of_the_sam_do_not_matter(model):
    sam, accounts = with_everything()
    plain = run(model, BOOM)
    for scale in (1e-9, 1e12):
        scaled = run(model_of((SAM(sam.codes, sam.to_sparse() * scale), accounts)), BOOM)
        assert ratio(scaled, "W", "hhd-0") == approx(ratio(plain, "W", "hhd-0"), rel=1e-9)


def test_a_boom_draws_resources_from_the_other_traded_sectors_unless_it_is_saved():
    model = model_of(made_up(), groups={"booming": ["c1"], "non_tradable": ["c3"]})
    spent, saved = run(model, BOOM), run(model, f"{BOOM} windfall_saved=0.5")
    assert ratio(spent, "QE", "c2") < ratio(saved, "QE", "c2") < 1 < ratio(spent, "QM", "c2")
    assert ratio(spent, "REXR") < ratio(saved, "REXR") < 1
    assert ratio(spent, "QE", "c3") == ratio(spent, "QM", "c3") == 1
    assert ratio(spent, "QF", "fcap", "a1") == approx(1)
    fund = 0.5 * 0.3 * made_up()[0]["c1", "row"]
    assert saved.levels["FUND",] == approx(fund)
    assert saved.levels["TBAL",] - saved.base["TBAL",] == approx(fund)
    assert_exact(saved)


def test_an_activity_shuts_down_when_its_twin_is_cheaper():
    circles = {"c1 twin flab-n hhd-0": 8, "c1 twin fcap ent hhd-0": 2}
    economy = with_circles(made_up(), circles, [Account("twin", "activity")])
    model = model_of(economy, groups={"identical": ["c1"], "specific": []})
    result = run(model, "activity_tax.twin=0.2")
    assert result.levels["QA", "twin"] == 0
    assert result.notes[0].startswith("Shut down: QA[twin]")
    assert_exact(result)
    assert run(model_of(economy), "activity_tax.twin=0.2").levels["QA", "twin"] > 0


def leontief():
    inputs = Nest(0, [Flow(("L",), 6), Flow(("K",), 4)])
    owned = [Endowment(("L",), 6), Endowment(("K",), 4, ("K",))]
    owner = Consumer(("M",), 10, Nest(0, [Flow(("P",), 10)]), owned)
    return [Sector(("Y",), inputs, Nest(0, [Flow(("P",), 10)]))], [owner], []


def test_a_factor_in_surplus_is_free():
    economy = Economy(*leontief(), {("P",): 1})
    values = economy.solve({"endowment": np.array([6.0, 5.0])}).values
    assert economy.look_up(values, ("K",), ("L",)).tolist() == [0, approx(10 / 6)]
    with pytest.raises(InfeasibleError, match="numeraire has become a free good"):
        Economy(*leontief(), {("K",): 1}).solve({"endowment": np.array([6.0, 5.0])})


def test_the_jacobian_matches_differences(model, monkeypatch):
    built, solve = [], Economy.solve
    monkeypatch.setattr(Economy, "solve", lambda *a: built.append(a[0]) or solve(*a))
    run(model, government="sales_tax", labour="wage_floor")
    [economy], random = built, np.random.default_rng(0)
    names = list(economy.evaluate(economy.base).conditions)
    ends = np.cumsum([len(economy.base[name]) for name in names])

    def conditions(x):
        moved = {
            name: economy.base[name] + x[end - len(economy.base[name]) : end]
            for name, end in zip(names, ends, strict=True)
        }
        return concatenate([*economy.evaluate(economy.base | moved).conditions.values()])

    x, step = random.uniform(-0.1, 0.1, ends[-1]), random.normal(0, 1e-6, ends[-1])
    difference = (conditions(x + step) - conditions(x - step)) / 2
    assert conditions(Dual.seed(x)).jacobian @ step == approx(difference, abs=1e-13)


def test_a_wage_floor_binds_in_a_slump_only(model):
    slump = run(model, "world_import_price=+20%", labour="wage_floor")
    assert slump.levels["UR", "flab-n"] > 0.01
    assert slump.levels["WF", "flab-n"] == approx(slump.levels["CPI",])
    boom = run(model, "productivity=+5%", labour="wage_floor")
    assert boom.levels["UR", "flab-n"] == 0
    assert boom.levels["WF", "flab-n"] > 1.01 * boom.levels["CPI",]
    assert run(model, "productivity=+5%", labour="fixed_wage").levels["UR", "flab-n"] < 0


def test_one_factor_can_have_its_own_rule(model):
    slump = "world_import_price=+20%"
    floors = run(model, slump, labour="wage_floor").levels
    one = run(model, slump, factors=(("flab-n", "wage_floor"),)).levels
    assert [name for name in one if name[0] == "UR"] == [("UR", "flab-n")]
    assert one["UR", "flab-n"] > 0.01
    assert one["WF", "flab-n"] == approx(one["CPI",])
    kinds = [name[1] for name in floors if name[0] == "UR"]
    assert run(model, slump, factors=tuple((k, "wage_floor") for k in kinds)).levels == floors
    tied = run(model, slump, factors=(("fcap", "specific"),))
    assert ratio(tied, "QF", "fcap", "a2") == approx(1)
    assert ratio(run(model, slump), "QF", "fcap", "a2") != approx(1, abs=1e-3)


@pytest.mark.parametrize("tax", ["tax_points", "tax_scaled", "sales_tax"])
def test_an_equal_yield_tax_replaces_the_tariff(model, tax):
    assert ratio(run(model, "tariff=0"), "RGOV") < 0.95
    result = run(model, "tariff=0", government=tax)
    assert ratio(result, "RGOV") == approx(1)
    assert result.levels["TAXADJ",] > 0


@pytest.mark.parametrize(
    ("shock", "closure", "name", "sign"),
    [
        ("world_import_price.c2=+10%", {}, "QM c2", -1),
        ("foreign_saving=+10%", {}, "RINV", 1),
        ("remittances.hhd-0=+50%", {}, "W hhd-0", 1),
        ("export_tax.c2=0.1", {}, "QE c2", -1),
        ("sales_tax.c2=0.2", {}, "QQ c2", -1),
        ("value_added_tax.a1=0.1", {}, "QA a1", -1),
        ("factor_tax.flab-n=0.1", {}, "RGOV", 1),
        ("direct_tax.hhd-1=0.2", {}, "W hhd-1", -1),
        ("direct_tax.ent=0.2", {}, "RGOV", 1),
        ("productivity.a3=+10%", {}, "PA a3", -1),
        ("factor_supply.fcap=+10%", {"capital": "specific"}, "QF fcap a2", 1),
        ("factor_supply.fcap=200", {}, "RGDP", 1),
        ("wage=+2%", {"labour": "wage_floor"}, "RGDP", -1),
        ("government_consumption=+5%", {"government": "tax_points"}, "W hhd-0", -1),
        ("exchange_rate=+5%", {"anchor": "cpi", "external": "fixed_rate"}, "REXP", 1),
    ],
)
def test_each_shock_has_its_textbook_effect(model, shock, closure, name, sign):
    result = run(model, shock, **closure)
    assert sign * (ratio(result, *name.split()) - 1) > 1e-3
    assert_exact(result)


def test_a_devaluation_of_the_anchor_is_called_inflation(model):
    result = run(model, "exchange_rate=+10%")
    assert (ratio(result, "CPI"), ratio(result, "RIMP")) == (approx(1.1), approx(1))
    assert "pure inflation" in result.notes[0]


@pytest.mark.parametrize(
    ("shock", "closure", "message"),
    [
        ("exchange_rate=+10%", {"anchor": "cpi"}, "use the closure external=fixed_rate"),
        ("foreign_saving=+1%", {"anchor": "cpi", "external": "fixed_rate"}, "would be ignored"),
        ("wage=+10%", {}, "use the closure labour=wage_floor"),
        ("tariff.c9=0", {}, "unknown account or group 'c9'"),
        ("tariff.cpublic=0.1", {}, "no such flow"),
        ("export_tax.c2=+10%", {}, "the base is 0"),
        ("sales_tax=1", {}, "must be below 1"),
        ("productivity=-100%", {}, "must be above 0"),
        ("windfall_saved=0.5", {}, "needs a windfall"),
        ("windfall_saved=50%", {}, "a share from 0 to 1"),
        ("elasticity.armingtn=1", {}, "did you mean 'armington'"),
        ("elasticity.armington=-1", {}, "0 or more"),
        ("investment=+1%", {}, "unknown shock of the nested model"),
        ("", {"factors": (("fcap", "wage_floor"),)}, "choose from mobile, specific"),
        ("", {"factors": (("fcapp", "mobile"),)}, "did you mean 'fcap'"),
        ("", {"external": "fixed_rate"}, "add anchor=cpi"),
    ],
)
def test_a_shock_that_means_nothing_is_refused(model, shock, closure, message):
    with pytest.raises(InputError, match=message):
        run(model, shock, **closure)


def test_a_shock_with_no_equilibrium_says_how_far_it_got(model):
    with pytest.raises((ConvergenceError, InfeasibleError), match=r"no solution beyond \d+%"):
        run(model, "exchange_rate=+90%", anchor="cpi", external="fixed_rate")


def nest(*parts, elasticity=1.0):
    return {"elasticity": elasticity, "of": list(parts)}


@pytest.mark.parametrize(
    ("own", "message"),
    [
        ({"nests": {"value_added": nest("kind:factor.labour")}}, "leaves out the cell fcap <- a0"),
        (
            {"nests": {"value_added": nest("kind:factor", "c2")}},
            r"counts a cell twice: c2 <- a0 \(.*\) in value_added and other_materials",
        ),
        ({"nests": {"enterprise": nest("c1")}}, "leaves out the cell s-i <- ent"),
        ({"nests": {"value_added": nest("production")}}, "nests: the nest 'production' contains"),
        ({"nests": {"value_added": nest("fcapp")}}, "'value_added' has the unknown account"),
        ({"nests": {"spare": nest("c1")}}, "nests.spare: no tree has this nest"),
        ({"nests": {"armingtn": {"elasticity": 1}}}, "did you mean 'armington'"),
        ({"nests": {"armington": nest("c1")}}, "takes an elasticity only"),
        ({"nests": {"armington": {"elasticity": -1}}}, "cannot be negative"),
        ({"groups": {"energy": ["tradable_energy"]}}, "groups: the group 'energy' contains itself"),
        ({"groups": {"energy": ["c7"]}}, "groups: unknown account or group 'c7'"),
    ],
)
def test_a_wrong_tree_is_an_error_that_names_the_place(own, message):
    with pytest.raises(InputError, match=message):
        run(model_of(made_up(), **own))


def test_a_tree_of_the_users_own_has_its_elasticities():
    nests = {
        "value_added": nest("skills", "fcap", elasticity=0.3),
        "skills": nest("kind:factor.labour", elasticity={"default": 2, "a3": 0.5}),
    }
    result = run(model_of(made_up(), nests=nests), "factor_supply.flab-s=+20%")
    wages = ratio(result, "WF", "flab-n") / ratio(result, "WF", "flab-s")
    for activity, elasticity in (("a2", 2), ("a3", 0.5)):
        mix = ratio(result, "QF", "flab-s", activity) / ratio(result, "QF", "flab-n", activity)
        assert mix == approx(wages**elasticity)


def test_negative_purchases_and_dissaving_are_kept():
    circles = {"a2 c1 row c2": -6.3}
    sam, accounts = with_circles(made_up(), circles)
    assert max(sam["c1", "a2"], sam["s-i", "hhd-1"]) < 0
    assert_exact(run(model_of((sam, accounts)), BOOM))


def test_a_closed_economy_without_a_state_or_saving_has_the_cobb_douglas_answer():
    kinds = {"x": ["activity"], "y": ["activity"], "l": ["factor", "labour"]}
    kinds |= {"k": ["factor", "capital"], "h": ["household"]}
    cells = [("l", "x", 50), ("k", "x", 50), ("l", "y", 20), ("k", "y", 30), ("h", "l", 70)]
    cells += [("h", "k", 80), ("x", "h", 100), ("y", "h", 50)]
    accounts = Accounts(Account(code, *kind) for code, kind in kinds.items())
    result = run(model_of((SAM.from_cells(cells, kinds), accounts)), "factor_supply.l=+10%")
    assert result.closure.numeraire == "CPI"
    assert ratio(result, "W", "h") == approx(1.1 ** (70 / 150))
