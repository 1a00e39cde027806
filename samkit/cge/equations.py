"""The standard model's equations, in the four blocks of Lofgren, Harris and Robinson (2002).

``m`` holds the calibrated constants and ``v`` the variables. An assignment to ``v`` defines a
variable from others; a ``yield`` is an equation for the solver. No closure appears here.
docs/standard-model.md has the same equations and a table of the symbols.
"""

from collections.abc import Iterator, Mapping
from types import SimpleNamespace

import numpy as np

from samkit.cge.calibration import Calibration
from samkit.cge.ledger import TAXES
from samkit.cge.two_rates import rents, trade_rates
from samkit.solve import Vector, concatenate, group_sum, log, total

Equations = Iterator[tuple[str, Vector]]

PAIRED_WITH = {
    "composite_price": "PQ",
    "output_value": "QX",
    "zero_profit": "QA",
    "consumer_price_index": "CPI",
    "domestic_price_index": "DPI",
    "wage_index": "WAGE",
    "factor_demand": "QF",
    "domestic_market": "PDS",
    "factor_income": "YF",
    "institution_income": "YHUB",
    "factor_market": "WF",
    "output_market": "PXAC",
    "commodity_market": "QQ",
    "current_account": "EXR",
    "government_balance": "GSAV",
    "investment_share": "INVSHR",
    "government_share": "GOVSHR",
}
"""Each equation holds wherever this variable exists, and shares its labels."""


def evaluate(
    m: Calibration, values: Mapping[str, Vector]
) -> tuple[dict[str, Vector], dict[str, Vector]]:
    """Every variable, defined ones included, and the residual of every equation."""
    v = SimpleNamespace(**values)
    blocks = (prices, production_and_trade, institutions, system_constraints)
    residuals = {name: residual for block in blocks for name, residual in block(m, v)}
    return vars(v), residuals


def prices(m: Calibration, v: SimpleNamespace) -> Equations:
    trade_rates(m.official_market, v)  # With one rate, EXRM and EXRE are EXR.
    v.PT = m.margin_inputs.T @ v.PQ
    v.PM = v.pwm * (1 + v.tm) * v.EXRM + m.icm @ v.PT
    v.PE = v.pwe * (1 - v.te) * v.EXRE - m.ice @ v.PT
    v.PDD = v.PDS + m.icd @ v.PT
    v.supply_prices = concatenate([v.PDD, v.PM])
    yield "composite_price", _ratio(v.PQ * (1 - v.tq), m.armington.price(v.supply_prices))

    v.PX = m.aggregation.price(v.PXAC)
    v.sales_prices = concatenate([v.PDS, v.PE])
    yield "output_value", _ratio(v.PX, m.cet.price(v.sales_prices))

    v.PA = group_sum(m.theta * v.PXAC, m.maker, len(m.codes["activity"]))
    v.PINTA = m.ica.T @ v.PQ
    v.WFA = v.WF[m.factor] * v.WFDIST
    v.factor_cost = m.value_added.price(v.WFA)
    v.PVA = v.factor_cost / (v.alphava * (1 - v.tva))
    v.input_prices = concatenate([v.PVA, v.PINTA])
    yield "zero_profit", _ratio(v.PA * (1 - v.ta), m.top.price(v.input_prices))

    yield "consumer_price_index", _ratio(v.CPI, total(m.cwts * v.PQ))
    yield "domestic_price_index", _ratio(v.DPI, total(m.dwts * v.PDS))
    yield "wage_index", _ratio(v.WAGE, total(m.wwts * v.WFA))


def production_and_trade(m: Calibration, v: SimpleNamespace) -> Equations:
    activities, commodities = len(m.codes["activity"]), len(m.codes["commodity"])
    inputs = m.top.demand(v.input_prices, v.PA * (1 - v.ta), v.QA)
    v.QVA, v.QINTA = inputs[:activities], inputs[activities:]
    demanded = m.value_added.demand(v.WFA, v.factor_cost, v.QVA / v.alphava)
    yield "factor_demand", _ratio(v.QF, demanded)

    v.QXAC = m.aggregation.demand(v.PXAC, v.PX, v.QX)
    sales = m.cet.demand(v.sales_prices, v.PX, v.QX)
    v.QD, v.QE = sales[:commodities], sales[commodities:]
    purchases = m.armington.demand(v.supply_prices, v.PQ * (1 - v.tq), v.QQ)
    v.QM = purchases[commodities:]
    yield "domestic_market", _ratio(v.QD, purchases[:commodities])

    v.margins = m.icd.T @ v.QD + m.icm.T @ v.QM + m.ice.T @ v.QE
    v.QT = m.margin_inputs @ v.margins


def institutions(m: Calibration, v: SimpleNamespace) -> Equations:
    earned = group_sum(v.WFA * v.QF, m.factor, len(m.codes["factor"]))
    yield "factor_income", _ratio(v.YF, earned + v.world_to_factor * v.EXR)
    v.distributed = (1 - v.tf) * v.YF - v.factor_to_world * v.EXR

    rents(m.official_market, v)  # With one rate, there are none.
    _incomes(m, v)
    yield "institution_income", _ratio(v.YHUB, v.YI[m.hubs])

    _household_demand(m, v)
    v.QINV = v.IADJ * v.qinv
    v.QG = v.GADJ * v.qg
    _government(m, v)


def _incomes(m: Calibration, v: SimpleNamespace) -> None:
    count = len(m.codes["institution"])
    v.TINS = v.tins * (1 + v.TINSADJ * v.tins01) + v.DTINS * v.tins01
    v.MPS = v.mps * (1 + v.MPSADJ * v.mps01) + v.DMPS * v.mps01
    spendable, sent_abroad = (1 - v.MPS) * (1 - v.TINS), v.institution_to_world * v.EXR
    own = m.shif @ v.distributed + v.government_to_institution * v.CPI
    own = own + v.world_to_institution * v.EXR + v.private_rent

    # Ordinary households receive transfers from hubs alone, so the first round settles their
    # incomes, and the second their transfers to hubs.
    ordinary = np.ones(count)
    ordinary[m.hubs] = 0
    income = hub_income = group_sum(v.YHUB, m.hubs, count)
    for _ in range(2):
        v.net_income = spendable * income - sent_abroad
        v.TRII = m.shii * v.net_income[m.donor]
        v.YI = own + group_sum(v.TRII, m.recipient, count)
        income = hub_income + ordinary * v.YI

    # What an enterprise does not pay out, it saves.
    kept = m.kept * v.net_income
    v.EH = kept[m.households]
    v.saving = v.MPS * (1 - v.TINS) * v.YI + kept * (np.arange(count) >= m.households.stop)


def _household_demand(m: Calibration, v: SimpleNamespace) -> None:
    """P·Q = P·γ + β·(EH − Σ P·γ), summed over households: each one's own is only reported."""
    v.consumer_prices = concatenate([v.PQ, v.PXAC[m.home]])
    v.supernumerary = v.EH - m.gamma.T @ v.consumer_prices
    demand = m.subsistence + m.beta @ v.supernumerary / v.consumer_prices
    commodities = len(m.codes["commodity"])
    v.marketed_demand, v.home_demand = demand[:commodities], demand[commodities:]


def _government(m: Calibration, v: SimpleNamespace) -> None:
    v.direct_tax = v.TINS * v.YI
    v.factor_tax = v.tf * v.YF
    v.activity_tax = v.ta * v.PA * v.QA
    v.value_added_tax = v.tva * v.PVA * v.QVA
    v.sales_tax = v.tq * v.PQ * v.QQ
    v.import_tax = v.tm * v.pwm * v.QM * v.EXRM
    v.export_tax = v.te * v.pwe * v.QE * v.EXRE
    taxes = [getattr(v, tax) for tax in TAXES]
    others = [m.shgf * v.distributed, m.shgi * v.net_income, v.world_to_government * v.EXR]
    v.YG = total(concatenate(taxes + others)) + v.public_rent
    v.government_spending = total(v.PQ * v.QG)
    transfers = total(v.government_to_institution) * v.CPI + v.government_to_world * v.EXR
    v.EG = v.government_spending + transfers


def system_constraints(m: Calibration, v: SimpleNamespace) -> Equations:
    yield "factor_market", _ratio(v.QFS, group_sum(v.QF, m.factor, len(m.codes["factor"])))
    at_home = group_sum(v.home_demand, m.home, len(m.maker))
    yield "output_market", _ratio(m.theta * v.QA[m.maker], v.QXAC + at_home)
    uses = m.ica @ v.QINTA + v.marketed_demand + v.QG + v.QINV + v.qdst + v.QT
    yield "commodity_market", (v.QQ - uses) / m.commodity_size

    v.factor_outflow = v.factor_to_world + m.foreign_owned * v.distributed / v.EXR
    paid = [v.pwm * v.QM, v.factor_outflow, v.institution_to_world, v.government_to_world]
    received = [v.pwe * v.QE, v.world_to_factor, v.world_to_institution, v.world_to_government]
    deficit = total(concatenate(paid)) - total(concatenate(received)) + v.unrecorded
    yield "current_account", (deficit - v.FSAV) / m.absorption
    yield "government_balance", (v.YG - v.EG - v.GSAV) / (m.absorption * v.CPI)

    investment = total(v.PQ * (v.QINV + v.qdst))
    v.TABS = total(v.EH) + v.government_spending + investment
    yield "investment_share", v.INVSHR - investment / v.TABS
    yield "government_share", v.GOVSHR - v.government_spending / v.TABS

    # By Walras' law this balance follows from the others, so it is checked and not imposed.
    v.WALRAS = total(v.saving) + v.GSAV + v.FSAV * v.EXR - investment


def _ratio(left: Vector, right: Vector) -> Vector:
    """``left = right`` for positive sides. In logs it has no unit and is nearly linear."""
    return log(left / right)
