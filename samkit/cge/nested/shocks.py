"""Shocks to the nested model: the standard model's where they apply, and two of its own."""

from collections.abc import Sequence

import numpy as np

from samkit.cge.nested.blocks import Name
from samkit.cge.nested.economy import NUMERAIRE, Economy
from samkit.cge.nested.frame import Frame, nonzeros
from samkit.cge.nested.institutions import FUND
from samkit.cge.shocks import TARGETS, Shock
from samkit.errors import InputError, unknown
from samkit.sam import Floats

ELASTICITY = "elasticity"
_NEEDS = {
    "wage": "labour=wage_floor or labour=fixed_wage",
    "exchange_rate": "external=fixed_rate with anchor=cpi",
    "government_consumption": "government=tax_points, tax_scaled or sales_tax",
}
"""The shocks that only some closures give a meaning to."""
_SHARED = (
    *("world_export_price", "world_import_price", "foreign_saving", "remittances"),
    *("tariff", "export_tax", "sales_tax", "activity_tax", "value_added_tax"),
    *("factor_tax", "direct_tax", "productivity", "factor_supply", "price_level", *_NEEDS),
)


def parse(target: str, text: str) -> Shock:
    """Read ``tariff.cars`` and ``-50%``, ``elasticity.armington`` and ``1``, and the like."""
    name, _, account = target.strip().partition(".")
    if name in _SHARED:
        return Shock.parse(target, text)
    if name not in (ELASTICITY, FUND):
        raise InputError(unknown("shock of the nested model", name, [*_SHARED, ELASTICITY, FUND]))
    try:
        level = float(text)
    except ValueError:
        level = np.nan
    if name == FUND and (account or not 0 <= level <= 1):
        raise InputError(f"write {FUND}=SHARE with a share from 0 to 1, not {target}={text}")
    if name == ELASTICITY and not (account and 0 <= level < np.inf):
        raise InputError(f"write {name}.NEST=VALUE with a value of 0 or more, not {target}={text}")
    return Shock(name, level, account or None, relative=False)


def shocked(frame: Frame, economy: Economy, shocks: Sequence[Shock]) -> dict[str, Floats]:
    """The parameters after the shocks. One to fewer accounts overrides one to more."""
    after = {vector: economy.base[vector].copy() for vector, _ in economy.parameters.values()}
    asked = [(s, _names(frame, economy, s)) for s in shocks if s.name not in (ELASTICITY, FUND)]
    for shock, names in sorted(asked, key=lambda pair: -len(pair[1])):
        _apply(economy, shock, names, after)
    for shock in shocks:
        if shock.name == FUND:
            _save_abroad(frame, economy, shock, after)
    _rescale_shares(economy, after)
    return after


def _names(frame: Frame, economy: Economy, shock: Shock) -> list[Name]:
    if shock.name == "exchange_rate" and frame.closure.anchor == "exchange_rate":
        return [NUMERAIRE]
    if shock.name == "foreign_saving" and frame.closure.external == "fixed_rate":
        raise InputError(f"{shock} would be ignored; use the closure external=flexible_rate")
    names = [name for name in economy.parameters if name[0] == shock.name]
    if not names and shock.name in _NEEDS:
        raise InputError(f"{shock} would be ignored; use the closure {_NEEDS[shock.name]}")
    if shock.account:
        codes = frame.groups.with_makers(shock.account)
        names = [name for name in names if name[-1] in codes]
    if not names:
        raise InputError(f"{shock} changes nothing, since the model has no such flow")
    return names


def _apply(economy: Economy, shock: Shock, names: list[Name], after: dict[str, Floats]) -> None:
    vector = economy.parameters[names[0]][0]
    places = [place for name in names for place in economy.parameters[name][1]]
    before = economy.base[vector][places]
    if shock.relative and not before.any():
        raise InputError(f"{shock} changes nothing, since the base is 0; give a new level")
    moved = before * (1 + shock.amount) if shock.relative else np.full(len(places), shock.amount)
    if shock.name == "factor_supply" and not shock.relative:
        # A specific factor is shared among its activities as it was.
        totals = [economy.base[vector][economy.parameters[name][1]] for name in names]
        moved = shock.amount * np.concatenate([parts / parts.sum() for parts in totals])
    low, high = (0, np.inf) if vector == "target" else TARGETS[shock.name].limits
    if not ((low < moved) & (moved < high)).all():
        limit = f"below {high:g}" if np.isfinite(high) else f"above {low:g}"
        raise InputError(f"{shock} is impossible: the new level must be {limit}")
    # A more productive factor is one that less of is needed.
    after[vector][places] = 1 / moved if shock.name == "productivity" else moved


def _save_abroad(frame: Frame, economy: Economy, shock: Shock, after: dict[str, Floats]) -> None:
    """Take a share of the gain on base exports out of the income of capital and land."""
    ledger, windfall = frame.ledger, 0.0
    for name, (vector, places) in economy.parameters.items():
        if name[0] == "world_export_price":
            windfall += (after[vector][places] - 1) @ economy.forest.quantities[places]
    if not windfall:
        raise InputError(f"{shock} needs a windfall: add a shock to world_export_price")
    incomes = dict(nonzeros(ledger.codes("factor"), ledger["factor", "activity"].sum(axis=1)))
    payers = {code: x for code, x in incomes.items() if code not in frame.labour} or incomes
    saved = shock.amount * windfall
    after["endowment"][economy.parameters[FUND,][1]] = saved
    for code, income in payers.items():
        after["endowment"][economy.parameters[FUND, code][1]] = (
            -saved * income / sum(payers.values())
        )


def _rescale_shares(economy: Economy, after: dict[str, Floats]) -> None:
    """A tax on a payer that buys nothing comes out of its other payments, in proportion."""
    payers, before = economy.payers, economy.base["share"]
    buyers = {name[1:] for name in economy.names["welfare"]}
    for place in np.flatnonzero(after["share"] != before):
        name, others = economy.names["income"][payers[place]], payers == payers[place]
        others[place] = False
        if name not in buyers:
            after["share"][others] *= (1 - after["share"][place]) / (1 - before[place])
