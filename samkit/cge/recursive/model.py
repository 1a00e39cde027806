"""The path of an economy: a baseline, and the same periods after shocks.

Every period is solved for the base year's labour force. The standard model has constant returns,
so that is exact, and a SAM on its growth path is the same equilibrium in every period.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from samkit.cge.recursive.capital import Accumulation, Capital
from samkit.cge.recursive.closure import SAVING_SHARE, PeriodClosure
from samkit.cge.recursive.damping import damping
from samkit.cge.recursive.oil import Fund
from samkit.cge.recursive.period import PeriodSystem
from samkit.cge.recursive.shocks import OIL, REAL_GDP, TimedShock, factor, in_force
from samkit.cge.shocks import TARGETS, shocked
from samkit.cge.standard import Equilibrium, StandardModel
from samkit.errors import InputError, SamkitError
from samkit.sam import Floats
from samkit.solve import Values, group_sum


@dataclass(frozen=True)
class Dynamics:
    periods: int
    growth: float
    """Of labour, and of every quantity and transfer that the standard model takes as given."""
    capital: Accumulation
    fund: Fund = field(default_factory=Fund)
    value_shares: bool = True
    """Whether investment spends fixed shares on commodities, or buys them in fixed proportions."""
    productivity_growth: float = 0.0
    factor_growth: Mapping[str, float] = field(default_factory=dict)
    """For the labour and land that do not grow at ``growth``."""


@dataclass(frozen=True)
class Period:
    number: int
    """1 is the SAM's year."""
    trend: float
    """The labour force over the base year's."""
    equilibrium: Equilibrium
    levels: Values
    """The equilibrium's levels with oil, the fund and capital, before the trend is applied."""


class RecursiveModel:
    def __init__(self, standard: StandardModel, dynamics: Dynamics, oil: float = 0.0) -> None:
        """``oil`` is the rent that ``separate_oil`` has taken out of the standard model's SAM."""
        self.standard, self.dynamics, self.oil = standard, dynamics, oil
        m = standard.calibration
        self.capital = Capital(m, dynamics.capital, dynamics.growth)
        self._trend = (1 + dynamics.growth) ** np.arange(dynamics.periods)
        self._outgrowth = np.ones(len(m.roles))
        for code, rate in dynamics.factor_growth.items():
            if m.roles[place := m.positions["factor"][code]] == "capital":
                raise InputError(f"'{code}' grows by investment, so it takes no factor_growth")
            self._outgrowth[place] = (1 + rate) / (1 + dynamics.growth)
        self._systems: dict[PeriodClosure, tuple[PeriodSystem, Floats]] = {}

    def path(
        self,
        closure: PeriodClosure,
        shocks: Sequence[TimedShock] = (),
        baseline: Sequence[Period] = (),
    ) -> Iterator[Period]:
        """Each period as it is solved. One that fails raises, and the caller has those before it.

        A shock to real GDP is measured from ``baseline``, the path with no shocks.
        """
        self.check(closure, shocks)
        (system, kept), stocks, start = self._system(closure), self.capital.base, None
        oil, departures = self._oil_and_fund(closure, shocks)
        for t, trend in enumerate(self._trend):
            given = self._given(closure, shocks, t, stocks)
            given["world_to_government"] = given["world_to_government"] + departures["OIL"][t]
            given["extra_deposit"] = departures["NDFDEP"][t]
            given["FSAV"] = given["FSAV"] - departures["NDFOUT"][t]
            if (rise := factor(shocks, REAL_GDP, t + 1)) is not None:
                base = self.standard.benchmark["RGDP"] + self.oil
                given["gdp_target"] = rise * baseline[t].levels["RGDP"] / base
                given["gdp_is_fixed"] = np.ones(1)
            try:
                equilibrium, start = system.solve(given, start)
            except SamkitError as error:
                raise type(error)(f"period {t + 1} does not solve: {error}") from error
            levels = self._with_oil(equilibrium.levels, {name: x[t] for name, x in oil.items()})
            levels |= self.capital.invest(self.capital.employed(stocks, levels), levels, kept)
            yield Period(t + 1, float(trend), equilibrium, levels)
            stocks = self.capital.next_stocks(levels)

    def check(self, closure: PeriodClosure, shocks: Sequence[TimedShock]) -> None:
        """Refuse a shock that is impossible, or that would do nothing."""
        standard = [shock for shock in shocks if shock.name in TARGETS]
        shocked(self.standard.calibration, closure.standard, standard)
        for shock in shocks:
            if shock.start > self.dynamics.periods:
                raise InputError(f"{shock} starts after the last period, {self.dynamics.periods}")
            if shock.name == OIL and not self.oil:
                raise InputError(
                    f"{shock} changes nothing, since no activity is named as oil; "
                    "set activity under [models.recursive.oil]"
                )
            if shock.name == "government_consumption" and closure.government == SAVING_SHARE:
                raise InputError(
                    f"{shock} would be ignored, since government spends what it does not save; "
                    "use the closure government=flexible_saving, tax_points or tax_scaled"
                )

    def damped(self, closure: PeriodClosure) -> list[str]:
        """The activities whose investment responds less than the rule says, lest it overshoot."""
        m, places = self.standard.calibration, self.capital.places[self._system(closure)[1] < 1]
        return list(dict.fromkeys(m.codes["activity"][i] for i in m.employer[places]))

    def _system(self, closure: PeriodClosure) -> tuple[PeriodSystem, Floats]:
        """A closure's system, and the damping of each stock under it."""
        closure = replace(closure, fund="on")
        if closure not in self._systems:
            shares, kept = self.dynamics.value_shares, np.ones(len(self.capital.places))
            system = PeriodSystem(self.standard, closure, self.oil, value_shares=shares)
            if self.dynamics.capital.damping:
                kept = damping(self.standard.calibration, self.capital, system)
            self._systems[closure] = system, kept
        return self._systems[closure]

    def _oil_and_fund(
        self, closure: PeriodClosure, shocks: Sequence[TimedShock]
    ) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """By period: oil revenue and the fund's accounts, and how far they are from the baseline.

        The baseline's flows are part of the SAM's saving and lending, so only departures add to it.
        """
        fund = self.dynamics.fund if closure.fund == "on" else Fund()

        def accounts(shocks: Sequence[TimedShock]) -> dict[str, Floats]:
            rises = [factor(shocks, OIL, t + 1) or 1.0 for t in range(len(self._trend))]
            revenue = self.oil * self._trend * rises
            found = {"OIL": revenue, **fund.accounts(revenue)}
            return {name: (path / self._trend)[:, None] for name, path in found.items()}

        actual, usual = accounts(shocks), accounts(())
        return actual if self.oil else {}, {name: actual[name] - usual[name] for name in actual}

    def _given(
        self, closure: PeriodClosure, shocks: Sequence[TimedShock], t: int, stocks: Floats
    ) -> dict[str, Floats]:
        """The standard model's fixed values after t periods, with that period's shocks."""
        m = self.standard.calibration
        given = in_force(m, closure.standard, shocks, t + 1)
        endowments = (self._outgrowth**t)[m.factor]
        endowments[self.capital.places] = stocks / self.capital.base
        given["QF"] = given["QF"] * endowments
        given["QFS"] = group_sum(given["QF"], m.factor, len(m.roles))
        given["alphava"] = given["alphava"] * (1 + self.dynamics.productivity_growth) ** t
        return given

    def _with_oil(self, standard: Values, oil: Values) -> dict[str, Floats]:
        levels = {**standard, **oil}
        # The national accounts count the rent as an export, whose price a shock has changed.
        if revenue := oil.get("OIL"):
            rents = dict.fromkeys(("GDP", "GDPINC"), revenue * levels["EXR"]) | {"TBAL": revenue}
            rents |= dict.fromkeys(("RGDP", "RGDPPROD", "RGDPFC", "REXP"), np.array([self.oil]))
            levels |= {name: levels[name] + rent for name, rent in rents.items()}
        return levels
