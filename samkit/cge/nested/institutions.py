"""A SAM's factors and institutions as consumers, and the side constraints of a closure.

Taxes on income and transfers are shares of the payer's income. What comes from abroad is a fixed
amount of foreign currency. Saving buys the investment good; dissaving sells a fixed quantity.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from samkit.cge.nested.blocks import (
    Constraint,
    Consumer,
    Endowment,
    Flow,
    Lever,
    Name,
    Nest,
    Transfer,
)
from samkit.cge.nested.frame import CAPITAL, EXR, GOVERNMENT, PINV, WORLD, YIELD, Frame, nonzeros
from samkit.errors import InputError
from samkit.solve import Vector, total

FUND = "windfall_saved"
FOREIGN_SAVING: Name = ("FSAVADJ",)


def consumers(frame: Frame) -> list[Consumer]:
    found = [*_factors(frame), *_institutions(frame), _government(frame), _capital(frame)]
    if frame.ledger.members["world"]:
        ledger = frame.ledger
        paid = sum(
            ledger["world", payer].sum() for payer in ("factor", "institution", "government")
        )
        demand = Nest(0, [Flow(EXR, paid + ledger["commodity", "world"].sum() or 1.0)])
        found.append(Consumer(WORLD, paid, demand, [Endowment(EXR, 0.0, (FUND,))]))
    return found


def _factors(frame: Frame) -> Iterator[Consumer]:
    ledger = frame.ledger
    earned, from_abroad = ledger["factor", "activity"], ledger["factor", "world"]
    to_institutions, taxes = ledger["institution", "factor"], ledger["factor_tax", "factor"]
    to_government, to_world = ledger["government", "factor"], ledger["world", "factor"]
    for f, code in enumerate(ledger.codes("factor")):
        supplies: dict[Name, float] = defaultdict(float)
        for activity, amount in nonzeros(ledger.codes("activity"), earned[f]):
            supplies[frame.wage(code, activity)] += amount
        is_rigid = code in frame.labour and frame.rules[code] != "full_employment"
        idle = Lever(("UR", code), -earned[f].sum()) if is_rigid else None
        owned = [
            Endowment(good, amount, ("factor_supply", code), idle)
            for good, amount in supplies.items()
        ]
        if ledger.members["world"]:
            owned += [Endowment(EXR, from_abroad[f]), Endowment(EXR, 0.0, (FUND, code))]
        income = earned[f].sum() + from_abroad[f]
        paid: dict[Name, float] = {
            ("YI", i): x for i, x in nonzeros(ledger.codes("institution"), to_institutions[:, f])
        }
        paid |= {GOVERNMENT: to_government[f], WORLD: to_world[f]}
        tax = Transfer(GOVERNMENT, taxes[f] / income, ("factor_tax", code))
        yield Consumer(("YF", code), income, None, owned, [*_shares(paid, income), tax])


def _institutions(frame: Frame) -> Iterator[Consumer]:
    ledger, codes = frame.ledger, frame.ledger.codes("institution")
    bought, home = ledger["commodity", "institution"], ledger["activity", "institution"]
    saving, taxes = ledger["capital", "institution"], ledger["direct_tax", "institution"]
    to_government, to_world = ledger["government", "institution"], ledger["world", "institution"]
    remitted, among = ledger["institution", "world"], ledger.transfers()
    given: list[dict[Name, float]] = [{} for _ in codes]
    for receiver, payer, amount in zip(among.row, among.col, among.data, strict=True):
        given[payer]["YI", codes[receiver]] = amount
    for i, account in enumerate(ledger.members["institution"]):
        cells = frame.cells("commodity", bought[:, i]) | frame.cells("activity", home[:, i])
        paid = given[i] | {GOVERNMENT: to_government[i], WORLD: to_world[i]}
        owned = [Endowment(EXR, remitted[i], ("remittances", account.code))] if remitted[i] else []
        _save(frame, saving[i], cells, paid, owned)
        income = sum(flow.quantity for flow in cells.values()) + sum(paid.values()) + taxes[i]
        rate = taxes[i] / income if income else 0.0
        slope = {"tax_points": 1.0, "tax_scaled": rate}.get(frame.closure.government)
        lever = Lever(YIELD, slope) if slope and account.kind == "household" else None
        tax = Transfer(GOVERNMENT, rate, ("direct_tax", account.code), lever)
        demand = frame.trees.fill(account.kind, account.code, cells)
        yield Consumer(("YI", account.code), income, demand, owned, [*_shares(paid, income), tax])


def _government(frame: Frame) -> Consumer:
    ledger = frame.ledger
    cells = frame.cells("commodity", ledger["commodity", "government"])
    transfers = nonzeros(ledger.codes("institution"), ledger["institution", "government"])
    paid: dict[Name, float] = {("YI", code): amount for code, amount in transfers}
    paid[WORLD] = ledger["world", "government"][0]
    aid = ledger["government", "world"][0]
    owned = [Endowment(EXR, aid)] if aid else []
    _save(frame, ledger["capital", "government"][0], cells, paid, owned)
    income = sum(flow.quantity for flow in cells.values()) + sum(paid.values())
    demand = frame.trees.fill("government", frame.code("government"), cells) or _outlet(frame)
    return Consumer(GOVERNMENT, income, demand, owned, _shares(paid, income))


def _capital(frame: Frame) -> Consumer:
    """Foreign saving, less what stocks cost, buys the investment good; if negative, sells it."""
    ledger = frame.ledger
    stocks = frame.cells("commodity", -ledger["commodity", "stocks"])
    owned = [Endowment(flow.good, flow.quantity) for flow in stocks.values()]
    if ledger.members["world"]:
        is_fixed = frame.closure.external == "fixed_rate"
        lever = Lever(FOREIGN_SAVING, frame.gdp) if is_fixed else None
        owned.append(Endowment(EXR, ledger["capital", "world"][0], ("foreign_saving",), lever))
    income = sum(endowment.quantity for endowment in owned) if frame.invests else 0.0
    return Consumer(CAPITAL, income, _outlet(frame), owned)


def _save(
    frame: Frame,
    saving: float,
    cells: dict[str, Flow],
    paid: dict[Name, float],
    owned: list[Endowment],
) -> None:
    """Enter saving as a demand, an endowment or, where nothing is invested, a transfer."""
    if not frame.invests:
        paid[CAPITAL] = saving
    elif saving > 0:
        cells[frame.code("capital")] = Flow(PINV, saving)
    elif saving < 0:
        owned.append(Endowment(PINV, -saving))


def _outlet(frame: Frame) -> Nest:
    """What a consumer with no purchases of its own buys with any income that it comes by."""
    if frame.invests:
        return Nest(0, [Flow(PINV, frame.ledger["commodity", "capital"].sum())])
    return Nest(0, [Flow(good, amount) for good, amount in frame.baskets["cpi"].items()])


def _shares(paid: Mapping[Name, float], income: float) -> list[Transfer]:
    return [Transfer(receiver, amount / income) for receiver, amount in paid.items() if amount]


def constraints(frame: Frame) -> Iterator[Constraint]:
    closure = frame.closure
    for code in frame.labour:
        if frame.rules[code] != "full_employment":
            real_wage = _ratio(("WF", code), frame.baskets["cpi"])
            is_floor = frame.rules[code] == "wage_floor"
            yield Constraint(("UR", code), real_wage, bounded=is_floor, target=("wage", code))
    if closure.government != "spends_revenue":
        if (
            closure.government == "tax_scaled"
            and not frame.ledger["direct_tax", "institution"].any()
        ):
            raise InputError("there is no direct tax to scale; use government=tax_points")
        spending = ("W", *GOVERNMENT)
        yield Constraint(
            YIELD, lambda x, target: x(spending) - target, target=("government_consumption",)
        )
    if closure.external == "fixed_rate":
        rate = _ratio(EXR, frame.baskets[closure.anchor])
        yield Constraint(FOREIGN_SAVING, rate, target=("exchange_rate",))


def _ratio(good: Name, basket: Mapping[Name, float]) -> Callable[..., Vector]:
    """The condition that a price over a price index is at its target."""
    weights = np.array(list(basket.values())) / sum(basket.values())
    return lambda x, target: x(good) - target * total(x(*basket) * weights)
