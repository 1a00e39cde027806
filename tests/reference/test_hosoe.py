"""The recursive model against GAMS on Hosoe, Gasawa and Hashimoto's static and dynamic models."""

import numpy as np
import pandas as pd
import pytest

from samkit import read_sam
from samkit.accounts import Account, Accounts
from samkit.cge.recursive.capital import Accumulation, with_steady_investment
from samkit.cge.recursive.closure import PeriodClosure
from samkit.cge.recursive.model import Dynamics, RecursiveModel
from samkit.cge.recursive.shocks import TimedShock
from samkit.cge.recursive.symbols import on_trend
from samkit.cge.standard import StandardModel
from samkit.cge.steps import prepare
from tests.cge.economies import parameters

OTHERS = {
    "CAP": ("factor", "capital"),
    "LAB": ("factor", "labour"),
    "HOH": ("household",),
    "GOV": ("government",),
    "INV": ("capital",),
    "EXT": ("world",),
    "IDT": ("tax", "activity"),
    "TRF": ("tax", "import"),
}
COBB_DOUGLAS = parameters(value_added=1.0, frisch=-1.0)
NO_TARIFFS = [TimedShock("tariff", -1.0)]


def economy(folder):
    sam = read_sam(folder / "sam.csv")
    accounts = Accounts(Account(code, *OTHERS.get(code, ("activity",))) for code in sam.codes)
    prepared = prepare(sam, accounts)
    return prepared.sam, prepared.accounts


def in_hosoes_symbols(model, period, numeraire):
    """Our levels by (symbol, index1, index2). He counts output before tax and imports c.i.f."""
    m, b = model.standard.calibration, model.standard.benchmark
    v, raw = on_trend(period), period.levels
    goods, untaxed = list(m.codes["activity"]), 1 - b["ta"]
    assert [code.removesuffix(".commodity") for code in m.codes["commodity"]] == goods
    uses = [(m.codes["factor"][f], goods[a]) for f, a in zip(m.factor, m.employer, strict=True)]
    by_good = {
        "Y": v["QVA"],
        "Z": v["QA"] * untaxed,
        "D": v["QD"],
        "E": v["QE"],
        "M": v["QM"] * b["pwm"],
        "Q": v["QQ"],
        "Xp": v["QH"][:, 0],
        "Xg": v["QG"],
        "Xv": v["QINV"],
        "KK": v["KD"],
        "II": v["IND"],
    }
    money = {
        "py": v["PVA"],
        "pz": v["PA"],
        "pq": v["PQ"],
        "pd": v["PDS"],
        "pe": v["PE"],
        "pm": v["PWM"] / b["pwm"] * v["EXR"],
        "Tz": raw["activity_tax"] * period.trend,
        "Tm": raw["import_tax"] * period.trend,
    }
    by_good |= {name: values / numeraire for name, values in money.items()}
    found = {(s, g, ""): x[i] for s, x in by_good.items() for i, g in enumerate(goods)}
    found |= {("X", goods[c], goods[a]): x for (c, a), x in np.ndenumerate(v["QINT"])}
    for (factor, activity), used, price in zip(uses, v["QF"], v["WFA"] / numeraire, strict=True):
        found |= {("F", factor, activity): used, ("pf", factor, activity): price}
        found["pf", factor, ""] = price
    shares = b["QH"][:, 0] / b["EH"]
    scalars = {
        "epsilon": v["EXR"] / numeraire,
        "pk": v["PINV"] / numeraire,
        "Sp": raw["saving"] * period.trend / numeraire,
        "Sg": v["GSAV"] / numeraire,
        "Td": (v["YI"] - v["EH"] - raw["saving"] * period.trend) / numeraire,
        "Sf": v["FSAV"],
        "III": v["IND"].sum(),
        "UU": np.prod(v["QH"][:, 0] ** shares),
        "CC": b["EH"] * np.prod((v["QH"][:, 0] / b["QH"][:, 0]) ** shares),
        "PRICE": b["QQ"] @ v["PQ"] / b["QQ"].sum() / numeraire,
    }
    found["FF", "LAB", ""] = v["QFS"][m.positions["factor"]["LAB"]]
    return found | {(name, "", ""): np.sum(value) for name, value in scalars.items()}


def assert_equal(found, expected):
    keys = list(zip(expected.symbol, expected.index1, expected.index2, strict=True))
    wanted = dict(zip(keys, expected.value, strict=True))
    assert {key: found[key] for key in keys} == pytest.approx(wanted, rel=1e-7, abs=1e-9)


def test_one_period_is_the_static_model(data):
    folder = data / "reference" / "hosoe_stdcge"
    dynamics = Dynamics(periods=1, growth=0.02, capital=Accumulation(0.04, 0.01, 1.0))
    model = RecursiveModel(StandardModel(*economy(folder), COBB_DOUGLAS), dynamics)
    closure = PeriodClosure(
        anchor="wage", government="saving_share", investment="saving_driven", capital="mobile"
    )
    [period] = model.path(closure, NO_TARIFFS)
    expected = pd.read_csv(folder / "expected_zero_tariff.csv", keep_default_na=False)
    assert len(expected) == 49
    assert_equal(in_hosoes_symbols(model, period, 1.0), expected)


# With one rate of depreciation, the paper's rule shares investment exactly as Hosoe's does.
@pytest.mark.parametrize("rule", ["hosoe", "user_cost"])
def test_31_periods_are_the_dynamic_model(data, rule):
    folder = data / "reference" / "hosoe_dyncge"
    capital = Accumulation(0.04, interest=0.01, elasticity=1.0, rule=rule, gross_return=0.05)
    sam, accounts = economy(folder)
    sam, scale = with_steady_investment(sam, accounts, capital, 0.02)
    calibration = pd.read_csv(folder / "calibration_gams.csv", index_col="symbol").value
    assert scale == pytest.approx(calibration["adj"], rel=1e-12)

    standard = StandardModel(sam, accounts, COBB_DOUGLAS)
    model = RecursiveModel(standard, Dynamics(periods=31, growth=0.02, capital=capital))
    closure = PeriodClosure(government="tax_points", investment="saving_driven")
    expected = pd.read_csv(folder / "expected_zero_tariff_path.csv", keep_default_na=False)
    path = list(model.path(closure, NO_TARIFFS))
    weights = standard.benchmark["QQ"] / standard.benchmark["QQ"].sum()
    for period, (_, rows) in zip(path, expected.groupby("t"), strict=True):
        # His numeraire weighs prices by absorption; ours, by consumption.
        found = in_hosoes_symbols(model, period, weights @ period.levels["PQ"])
        assert_equal(found, rows)
    assert found["CC", "", ""] == pytest.approx(539_570.5027, abs=1e-3)
