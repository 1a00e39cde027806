"""Shocks that come and go: permanent, one-off, fading as an AR(1), or spread over periods."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from samkit.cge.calibration import Calibration
from samkit.cge.closure import Closure
from samkit.cge.shocks import TARGETS, Shock, shocked
from samkit.errors import InputError, unknown
from samkit.sam import Floats

OIL, REAL_GDP = "oil_revenue", "real_gdp"
"""The shocks that the standard model does not have."""

_TEXT = re.compile(
    r"(?P<size>.+?)(?: over (?P<over>[1-9]\d*))?(?: (?P<once>once)| ar (?P<ar>0?\.\d+|0|1))?"
    r"(?: from (?P<start>[1-9]\d*))?"
)
_PERCENT = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)) ?%")


@dataclass(frozen=True)
class TimedShock(Shock):
    start: int = 1
    over: int = 1
    """The periods that it takes to reach its full size."""
    persistence: float = 1.0
    """The share of it that is left a period later, once it is full."""

    @classmethod
    def parse(cls, target: str, text: str) -> "TimedShock":
        """Read ``+10%``, then any of ``over 5``, ``once`` or ``ar 0.5``, and ``from 3``."""
        match = _TEXT.fullmatch(" ".join(text.split()))
        if not match or re.search(r"[\d%] ?[A-Za-z]{2}", match["size"]):
            raise InputError(
                f"cannot read the shock {target}={text}: after its size write, in this order, any "
                "of 'over PERIODS', 'once' or 'ar 0.5' (from 0 to 1), and 'from PERIOD'"
            )
        shock = _untimed(target.strip(), match["size"])
        persistence = 0.0 if match["once"] else float(match["ar"] or 1)
        timing = int(match["start"] or 1), int(match["over"] or 1), persistence
        return cls(shock.name, shock.amount, shock.account, shock.relative, *timing)

    def strength(self, period: int) -> float:
        """The share of the shock that is in force."""
        elapsed = period - self.start + 1
        if elapsed <= self.over:
            return max(elapsed, 0) / self.over
        return self.persistence ** (elapsed - self.over)

    def change(self, period: int) -> float:
        """The relative change in force. It builds up and fades in logs, where it has one."""
        strength = self.strength(period)
        if self.amount <= -1 or strength == 1:
            return self.amount * strength
        return float((1 + self.amount) ** strength - 1)

    def __str__(self) -> str:
        fading = {1.0: "", 0.0: " once"}.get(self.persistence, f" ar {self.persistence:.10g}")
        over = f" over {self.over}" if self.over > 1 else ""
        start = f" from {self.start}" if self.start > 1 else ""
        return f"{super().__str__()}{over}{fading}{start}"


def _untimed(target: str, size: str) -> Shock:
    name = target.partition(".")[0]
    if name in TARGETS:
        return Shock.parse(target, size)
    if name not in (OIL, REAL_GDP):
        raise InputError(unknown("shock", name, [OIL, REAL_GDP, *TARGETS]))
    if name != target:
        raise InputError(f"the shock '{name}' is economy-wide and takes no account")
    if not (match := _PERCENT.fullmatch(size)) or float(match[1]) <= -100:
        raise InputError(f"write {name}={size} as a change above -100%, such as +10% or -50%")
    return Shock(name, float(match[1]) / 100)


def factor(shocks: Sequence[TimedShock], name: str, period: int) -> float | None:
    """What a shock to oil or to GDP multiplies the baseline by, if one is in force."""
    found = (1 + s.change(period) for s in shocks if s.name == name and s.strength(period))
    return next(found, None)


def in_force(
    m: Calibration, closure: Closure, shocks: Sequence[TimedShock], period: int
) -> dict[str, Floats]:
    """The standard model's base values after as much of its shocks as this period has."""
    active = [s for s in shocks if s.name in TARGETS and s.strength(period)]
    active.sort(key=lambda shock: shock.account is not None)
    return shocked(m, closure, [part for s in active for part in _parts(m, closure, s, period)])


def _parts(m: Calibration, closure: Closure, shock: TimedShock, period: int) -> Iterator[Shock]:
    strength = shock.strength(period)
    if shock.relative or strength == 1:
        yield replace(shock, amount=shock.change(period)) if shock.relative else shock
        return
    # Part of the way to a new level is another level for each account.
    target = TARGETS[shock.name]
    symbol = closure.numeraire if shock.name == "price_level" else target.symbol
    before, after = m.base[symbol], shocked(m, closure, [shock])[symbol]
    for i in np.flatnonzero(before != after):
        level = float(before[i] + strength * (after[i] - before[i]))
        account = m.codes[target.kind][i] if target.kind else None
        yield Shock(shock.name, level, account, relative=False)
