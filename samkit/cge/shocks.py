"""Shocks: changes to parameters, and to the variables that a closure fixes."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from samkit.cge.calibration import Calibration
from samkit.cge.closure import Closure, free_variables
from samkit.cge.symbols import existing
from samkit.errors import InputError, unknown
from samkit.sam import Floats
from samkit.solve import Values


class _Target(NamedTuple):
    symbol: str
    kind: str | None = None
    """The kind of account that ``NAME.ACCOUNT`` names."""
    exists: str | None = None
    """The variable that must exist for the shock to have an effect."""
    fixes: tuple[str, str] | None = None
    """A variable that must be fixed, and the closure that fixes it."""
    limits: tuple[float, float] = (-np.inf, np.inf)


_POSITIVE, _BELOW_ONE = (0, np.inf), (-np.inf, 1)
_FIXED_INVESTMENT = "investment=saving_points or saving_scaled"
TARGETS = {
    "exchange_rate": _Target("EXR", None, "EXR", ("EXR", "external=fixed_rate"), _POSITIVE),
    "market_rate": _Target("EXR", None, "EXR", ("EXR", "external=fixed_rate"), _POSITIVE),
    "premium": _Target("premium"),
    "foreign_saving": _Target("FSAV", None, "FSAV", ("FSAV", "external=flexible_rate")),
    "world_import_price": _Target("pwm", "commodity", "PM", limits=_POSITIVE),
    "world_export_price": _Target("pwe", "commodity", "PE", limits=_POSITIVE),
    "remittances": _Target("world_to_institution", "institution"),
    "tariff": _Target("tm", "commodity", "PM", limits=(-1, np.inf)),
    "export_tax": _Target("te", "commodity", "PE", limits=_BELOW_ONE),
    "sales_tax": _Target("tq", "commodity", "PQ", limits=_BELOW_ONE),
    "activity_tax": _Target("ta", "activity", limits=_BELOW_ONE),
    "value_added_tax": _Target("tva", "activity", limits=_BELOW_ONE),
    "factor_tax": _Target("tf", "factor", limits=_BELOW_ONE),
    "direct_tax": _Target("tins", "institution", limits=_BELOW_ONE),
    "government_transfers": _Target("government_to_institution", "institution"),
    "government_consumption": _Target(
        "qg", "commodity", "PQ", ("GADJ", f"{_FIXED_INVESTMENT} or saving_driven")
    ),
    "government_saving": _Target("GSAV", fixes=("GSAV", "government=tax_points or tax_scaled")),
    "investment": _Target("qinv", "commodity", "PQ", ("IADJ", _FIXED_INVESTMENT)),
    "productivity": _Target("alphava", "activity", limits=_POSITIVE),
    "factor_supply": _Target("QFS", "factor", "QFS", limits=_POSITIVE),
    "wage": _Target("WF", "factor", "WF", limits=_POSITIVE),
    "price_level": _Target("the anchor", limits=_POSITIVE),
}
OF_TWO_RATES = ("market_rate", "premium")
"""The shocks that need an official rate beside the market's."""
_AMOUNT = re.compile(r"([+-]?)((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?)\s*(%?)")


@dataclass(frozen=True)
class Shock:
    name: str
    amount: float
    """A relative change (0.1 is +10%), or a new level."""
    account: str | None = None
    relative: bool = True
    origin: str | None = field(default=None, kw_only=True)
    """Where the amount came from, if the user did not type it."""

    @classmethod
    def parse(cls, target: str, text: str) -> "Shock":
        """Read ``tariff.cars`` and ``-50%``. A number without % is the new level."""
        name, _, account = target.strip().partition(".")
        if name not in TARGETS:
            raise InputError(unknown("shock", name, TARGETS))
        if account and TARGETS[name].kind is None:
            raise InputError(f"the shock '{name}' is economy-wide and takes no account")
        match = _AMOUNT.fullmatch(text.strip())
        sign, number, percent = match.groups() if match else ("", "", "")
        # tariff=10% could be a rise or a rate, and exchange_rate=+0.1 a step or a level.
        is_rate = name in ("tariff", "premium") or name.endswith("_tax")
        if not match or (is_rate and percent and not sign) or (sign == "+" and not percent):
            raise InputError(
                f"cannot read the shock {target}={text}: write a change as +10% or -50%, "
                "or a new level as a plain number such as 0.25"
            )
        amount = float(sign + number)
        return cls(name, amount / 100 if percent else amount, account or None, bool(percent))

    def __str__(self) -> str:
        amount = f"{100 * self.amount:+.10g}%" if self.relative else f"{self.amount:.10g}"
        return f"{self.name}{'.' + self.account if self.account else ''}={amount}"


def shocked(
    m: Calibration, closure: Closure, shocks: Iterable[Shock], before: Values | None = None
) -> dict[str, Floats]:
    """The base values, or those ``before``, after the shocks. An idle shock is refused.

    A shock to one account overrides the same shock to all.
    """
    before = before or m.base
    free = free_variables(m, closure)
    after = {name: before[name] for name in m.base}
    shocks = sorted(shocks, key=lambda shock: shock.account is not None)
    _check_rates(m, names := {shock.name for shock in shocks})
    for shock in shocks:
        target = TARGETS[shock.name]
        symbol = closure.numeraire if shock.name == "price_level" else target.symbol
        chosen = _chosen(m, shock, free, len(before[symbol]))
        if shock.relative and not before[symbol][chosen].any():
            raise InputError(f"{shock} changes nothing, since the base is 0; give a new level")
        moved = before[symbol] * (1 + shock.amount) if shock.relative else shock.amount
        after[symbol] = np.where(chosen, moved, after[symbol])
        low, high = target.limits
        if not ((low < after[symbol]) & (after[symbol] < high))[chosen].all():
            limit = f"below {high:g}" if np.isfinite(high) else f"above {low:g}"
            raise InputError(f"{shock} is impossible: the new level must be {limit}")

    if "market_rate" in names:  # The official rate stays where it was.
        after["premium"] = (1 + before["premium"]) * after["EXR"] / before["EXR"] - 1
    if m.official_market and after["premium"] < -1e-12:
        raise InputError("the market rate cannot fall below the official one")

    # A factor that is specific grows alike in every activity.
    growth = np.divide(after["QFS"], before["QFS"], out=0 * after["QFS"], where=before["QFS"] > 0)
    after["QF"] = before["QF"] * growth[m.factor]
    # A fixed wage and a fixed government saving are in units of the anchor.
    inflation = after[closure.numeraire] / before[closure.numeraire]
    return after | {name: after[name] * inflation for name in ("WF", "GSAV")}


def _check_rates(m: Calibration, names: set[str]) -> None:
    for name in OF_TWO_RATES:
        if name in names and not m.official_market:
            raise InputError(f"the shock '{name}' needs the standard model with two exchange rates")
    if "market_rate" in names and (others := sorted(names & {"exchange_rate", "premium"})):
        raise InputError(f"market_rate sets the rate and the premium, so leave {others[0]} out")


def _chosen(
    m: Calibration, shock: Shock, free: Mapping[str, NDArray[np.bool_]], size: int
) -> NDArray[np.bool_]:
    target = TARGETS[shock.name]
    chosen = existing(m, target.exists) if target.exists else np.ones(size, bool)
    if shock.account and target.kind:
        chosen = chosen & (np.arange(size) == m.positions[target.kind][shock.account])
    if not chosen.any():
        raise InputError(f"{shock} changes nothing, since the SAM has no such flow")

    if target.fixes and free.get(target.fixes[0], np.False_).any():
        raise InputError(
            f"{shock} would be ignored, since {target.fixes[0]} adjusts under this closure; "
            f"use the closure {target.fixes[1]}"
        )
    fixed_wage = free["QFS"] & (np.bincount(m.factor, free["QF"], len(m.roles)) > 0)
    if shock.name == "wage" and not (chosen := chosen & fixed_wage).any():
        raise InputError(f"{shock} needs a wage that is fixed; use the closure labour=fixed_wage")
    if shock.name == "factor_supply" and (chosen & fixed_wage).any():
        raise InputError(
            f"{shock} would be ignored for a factor whose wage is fixed; "
            "use the closure labour=full_employment, or name another factor"
        )
    return chosen
