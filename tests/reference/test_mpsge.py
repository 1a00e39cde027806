"""Five models solved by GAMS/MPSGE, and Hansen's activity analysis."""

import csv
import json
from collections import defaultdict

import pytest

from samkit.cge.nested.blocks import (
    Constraint,
    Consumer,
    Endowment,
    Flow,
    Lever,
    Nest,
    Sector,
    Tax,
)
from samkit.cge.nested.economy import Economy


def nest(elasticity=0.0, *parts, **quantities):
    flows = [Flow((good,), quantity) for good, quantity in quantities.items()]
    flows += [part for part in parts if isinstance(part, Flow)]
    return Nest(elasticity, flows, [part for part in parts if isinstance(part, Nest)])


def sector(name, inputs, outputs):
    return Sector((name,), inputs, outputs)


def consumer(name, income, demand, *others, **owned):
    endowments = [Endowment((good,), quantity, (good,)) for good, quantity in owned.items()]
    return Consumer((name,), income, demand, [*endowments, *others])


def taxed(good, quantity, receiver, name, rate, price=1.0, lever=None):
    return Flow((good,), quantity, price, [Tax((receiver,), rate, (name,), lever)])


def solved(economy, **parameters):
    """Every variable by name, and each flow per unit of its owner's level as ``owner:good``."""
    changes = {name: values.copy() for name, values in economy.base.items()}
    for name, value in parameters.items():
        vector, places = economy.parameters[name,]
        changes[vector][places] = value
    solution = economy.solve(changes)
    v = economy.evaluate(solution.values)
    assert economy.largest_gap(v) < 1e-9
    found = {"iterations": solution.iterations}
    for (name,), _, value, residual in economy.pairs(v):
        found |= {name: value, f"{name}.residual": residual}
    owners = [*economy.names["level"] * 2, *economy.names["welfare"]]
    for flow, owner, quantity in zip(
        economy.forest.flows, economy.forest.owners, v.flow, strict=True
    ):
        name = owners[owner][-1]
        is_output = len(v.level) <= owner < 2 * len(v.level)
        level = found[name] if owner < 2 * len(v.level) else 1
        found[f"{name}{'>' if is_output else ':'}{flow.good[0]}"] = quantity / (level or 1)
    return found


def published(data, model, column, labels=1):
    with (data / f"reference/mpsge/expected_{model}.csv").open() as file:
        heads, *rows = csv.reader(file)
    at = heads.index(column)
    return {".".join(row[:labels]).removesuffix(".L"): float(row[at]) for row in rows if row[at]}


def assert_agree(found, expected, names, **renamed):
    pairs = {name: name for name in names.split()} | renamed
    ours = {theirs: found[name] for theirs, name in pairs.items()}
    assert ours == pytest.approx({theirs: expected[theirs] for theirs in pairs}, rel=1e-6)


@pytest.mark.parametrize("numeraire", ["PX", "PL"])
def test_two_by_two(data, numeraire):
    sectors = [
        sector("X", nest(1, PL=50, PK=50), nest(PX=100)),
        sector("Y", nest(1, PL=20, PK=30), nest(PY=50)),
        sector("U", nest(1, PX=100, PY=50), nest(PU=150)),
    ]
    owner = consumer("RA", 150, nest(PU=150), PL=70, PK=80)
    economy = Economy(sectors, [owner], [], {(numeraire,): 1})
    assert solved(economy)["iterations"] == 0
    expected = published(data, "TwoxTwoScalar", f"{numeraire}=1")
    flows = {"LX": "X:PL", "LY": "Y:PL", "KX": "X:PK", "KY": "Y:PK", "DX": "U:PX", "DY": "U:PY"}
    assert_agree(solved(economy, PL=77), expected, "X Y U PX PY PU PL PK RA", **flows)


@pytest.mark.parametrize(
    ("elasticity", "numeraire", "column"),
    [
        (1, "g1", 'P("g1")=1'),
        (1, "labor", 'PF("labor")=1'),
        (0, "g1", 'D_elas=0,P("g1")=1'),
        (0, "labor", 'D_elas=0,PF("l")=1'),
        (2, "g1", 'D_elas=2,P("g1")=1'),
        (2, "labor", 'D_elas=2,PF("l")=1'),
    ],
)
def test_joint_production(data, elasticity, numeraire, column):
    sectors = [
        sector("s1", nest(1, g1=4, g2=2, labor=1, capital=1), nest(1, g1=6, g2=2)),
        sector("s2", nest(1, g1=2, g2=6, labor=3, capital=1), nest(1, g1=2, g2=10)),
    ]
    owner = consumer("Y", 6, nest(elasticity, g1=2, g2=4), labor=4, capital=2)
    economy = Economy(sectors, [owner], [], {(numeraire,): 1})
    assert solved(economy)["iterations"] == 0
    found, goods = solved(economy, labor=4.4), ("g1", "g2")
    names = {"X.s1": "s1", "X.s2": "s2", "PF.labor": "labor", "PF.capital": "capital", "Y._": "Y"}
    names |= {f"P.{g}": g for g in goods} | {f"PY.{g}": f"Y:{g}" for g in goods}
    names |= {f"{g}.{s}": f"{s}>{g}" for g in goods for s in ("s1", "s2")}
    assert_agree(found, published(data, "JPMGE", column, 2), "", **names)
    inputs = {f"{g}.{s}": f"{s}:{g}" for g in goods for s in ("s1", "s2")}
    assert_agree(found, published(data, "JPMGE", f"D {column}", 2), "", **inputs)


@pytest.mark.parametrize(
    ("column", "rates"),
    [
        ("benchmark", {}),
        ("TKX=0.25", {"tx": 0, "tkx": 0.25}),
        ("&TY=.5", {"tx": 0, "tkx": 0.25, "ty": 0.5}),
        ("TY=0.5", {"tx": 0, "ty": 0.5}),
    ],
)
def test_unemployment_under_a_wage_floor(data, column, rates):
    capital = taxed("PK", 50, "CONS", "tkx", 0)
    sectors = [
        sector("X", nest(1, capital, PL=40), nest(0, taxed("PX", 100, "CONS", "tx", 0.1))),
        sector("Y", nest(1, PL=60, PK=40), nest(0, taxed("PY", 100, "CONS", "ty", 0))),
        sector("W", nest(1, PX=100, PY=100), nest(PW=200)),
    ]
    labour = Endowment(("PL",), 120, lever=Lever(("U",), -100))
    floor = Constraint(("U",), lambda x, _: x(("PL",)) - x(("PW",)), 0.2, bounded=True)
    owner = consumer("CONS", 200, nest(PW=200), labour, PK=90)
    found = solved(Economy(sectors, [owner], [floor], {("PX",): 1}), **rates)
    assert (found["iterations"] == 0) == (not rates)
    expected = published(data, "TwoxTwowAuxDem", column)
    flows = {"DKX": "X:PK", "DLX": "X:PL", "DLY": "Y:PL", "DXW": "W:PX", "CWCONS": "CONS:PW"}
    assert_agree(found, expected, "X Y W PX PY PW PL PK U CONS", **flows)


@pytest.mark.parametrize(
    ("column", "on_labour", "on_capital"),
    [
        ("benchmark", 0.2, 0.2),
        ("L.15,K.25", 0.15, 0.25),
        ("L.1,K.3", 0.1, 0.3),
        ("L.05,K.35", 0.05, 0.35),
        ("L.0,K.4", 0, 0.4),
        ("L-.05,K.45", -0.05, 0.45),
    ],
)
def test_an_equal_yield_tax_reform(data, column, on_labour, on_capital):
    def hired(good, rate):
        return nest(0, taxed(good, 100, "CONS", good + "tax", 0, lever=Lever(("TAU",), rate)))

    def equal_yield(x, _):
        revenue = 340 * x(("W",)) * x(("PW",)) - 200 * x(("PL",)) - 100 * x(("PK",))
        return revenue / 40 - (x(("PX",)) + x(("PY",))) / 2

    sectors = [
        sector("X", nest(1, PLS=48, PKS=72), nest(PX=120)),
        sector("Y", nest(1, PLS=72, PKS=48), nest(PY=120)),
        sector("W", nest(0.7, nest(1, PX=120, PY=120), PL=100), nest(PW=340)),
        sector("TL", hired("PL", on_labour), nest(PLS=120)),
        sector("TK", hired("PK", on_capital), nest(PKS=120)),
    ]
    owner = consumer("CONS", 340, nest(PW=340), PL=200, PK=100)
    economy = Economy(sectors, [owner], [Constraint(("TAU",), equal_yield, 1)], {("PW",): 1})
    expected = published(data, "two_by_two_AuxinInput", column)
    found = solved(economy, price_level=expected["PW"])
    assert (found["iterations"] == 0) == (column == "benchmark")
    flows = {"DLSX": "X:PLS", "DKSY": "Y:PKS", "DXW": "W:PX", "DLW": "W:PL"}
    assert_agree(found, expected, "X Y W TL TK PX PY PL PK PKS PLS TAU CONS", **flows)


def one_two_three(instrument, rigid):
    tx, tk, tl = 1.136 / 106.386, 12.837 / 143.862, 3.539 / 163.32
    ta, tm = 32.027 / 413.653, 18.617 / 144.701

    def lever(name, slope):
        return Lever((name,), slope) if name == instrument or (name == "UR" and rigid) else None

    capital = taxed("RK", 143.862, "GOVT", "tk", tk, 1 + tk)
    labour = taxed("PL", 163.32, "GOVT", "tl", tl, 1 + tl, lever("TAU_TL", 1))
    exports = taxed("PX", 106.386, "GOVT", "tx", tx, 1 - tx)
    imports = taxed("PM", 144.701, "GOVT", "tm", tm, 1 + tm)
    sectors = [
        sector("Y", nest(1, capital, labour), nest(4, exports, PD=218.308)),
        sector("A", nest(4, imports, PD=218.308), nest(0, taxed("PA", 413.653, "GOVT", "ta", ta))),
        sector("M", nest(PFX=144.701), nest(PM=144.701)),
        sector("X", nest(PX=106.386), nest(PFX=106.386)),
    ]
    levied = Endowment(("PA",), -70.888, lever=lever("TAU_LS", 35.583))
    paid = Endowment(("PA",), 70.888 - 86.376, lever=lever("TAU_LS", -35.583))
    time = Endowment(("PL",), 285.81, lever=lever("UR", -285.81))
    consumers = [
        consumer("GOVT", 35.583, nest(PA=35.583), levied, PFX=38.315),
        consumer("HH", 414.184, nest(0.4, PA=291.694, PL=122.49), paid, time, RK=143.862),
    ]
    budget = Constraint((instrument,), lambda x, _: x(("GOVT",)) / 35.583 - x(("PA",)))
    floor = Constraint(("UR",), lambda x, _: x(("PL",)) - x(("PA",)), bounded=True)
    return Economy(sectors, consumers, [budget, *[floor] * rigid], {("PFX",): 1})


@pytest.mark.parametrize("wage", ["F", "R"])
@pytest.mark.parametrize(("tax", "instrument"), [("Lump Sum", "TAU_LS"), ("Wage Tax", "TAU_TL")])
def test_the_123_model_replaces_its_tariff(data, tax, instrument, wage):
    economy = one_two_three(instrument, wage == "R")
    assert solved(economy)["iterations"] == 0
    expected = published(data, "The123", f"{tax} {wage}")
    found = solved(economy, tm=0, price_level=expected["PFX"])
    flows = {"YD": "Y>PD", "YX": "Y>PX", "KD": "Y:RK", "MA": "A:PM", "CAHH": "HH:PA", "LD": "HH:PL"}
    assert_agree(found, expected, f"PD RK PL PA PX PM GOVT HH Y A M X {instrument}", **flows)
    if wage == "R":
        assert found["UR"] == pytest.approx(expected.get("UR", 0), rel=1e-6, abs=0)


def hansen(folder, numeraire):
    tables = defaultdict(lambda: defaultdict(dict))
    with (folder / "inputs.csv").open() as file:
        for symbol, *indices, value in list(csv.reader(file))[1:]:
            if symbol != "ESUB":
                table, good, owner = indices if symbol == "DATA" else (symbol, *indices[:2])
                tables[table][owner][good] = float(value)
    sectors = [
        sector(name, nest(**inputs), nest(**tables["OUTPUT"][name]))
        for name, inputs in tables["INPUT"].items()
    ]
    consumers = [
        consumer(name, sum(owned.values()), nest(1, **tables["D"][name]), **owned)
        for name, owned in tables["E"].items()
    ]
    return Economy(sectors, consumers, [], {(numeraire,): 1})


@pytest.mark.parametrize("numeraire", ["AGRIC", "LABOR", "EXCHANGE", "FOOD"])
def test_hansen_has_idle_activities(data, numeraire):
    folder = data / "reference/mpsge_hansen"
    expected = json.loads((folder / "expected.json").read_text())
    economy = hansen(folder, numeraire)
    found = solved(economy)
    incomes = [found[name] / found["AGRIC"] for name in expected["consumers"]]
    assert incomes == pytest.approx(expected["expected_income"], rel=1e-6)
    names = [name for (name,) in economy.names["level"]]
    idle = [name for name in names if found[name] == 0]
    assert len(names) == 26
    assert 0 < len(idle) < 26
    assert all(found[f"{name}.residual"] > 1e-4 for name in idle)
    assert all(abs(found[f"{name}.residual"]) < 1e-9 for name in names if name not in idle)
