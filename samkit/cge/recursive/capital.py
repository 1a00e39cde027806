"""Capital stocks: their size in the base year, and how investment is shared among them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.optimize import brentq

from samkit.accounts import Accounts
from samkit.cge.calibration import Calibration
from samkit.cge.parameters import Positions
from samkit.errors import InputError
from samkit.sam import SAM, Floats
from samkit.solve import Values, group_sum

_WIDEST_LOG_COST = 200.0


@dataclass(frozen=True)
class Accumulation:
    depreciation: float
    interest: float
    elasticity: float
    """Of an activity's investment rate, to the return on its capital."""
    rule: Literal["user_cost", "hosoe"] = "user_cost"
    gross_return: float | None = None
    """Rent over stock in the base year. By default, what makes its investment just enough."""
    depreciation_by_activity: Mapping[str, float] = field(default_factory=dict)
    damping: bool = True
    """Whether a stock that would overshoot responds less."""

    def depreciation_rates(self, activities: Positions) -> Floats:
        rates = np.full(len(activities), self.depreciation)
        for code, rate in self.depreciation_by_activity.items():
            rates[activities[code]] = rate
        return rates


class Capital:
    """One stock for each kind of capital in each activity, valued at base prices."""

    def __init__(self, m: Calibration, settings: Accumulation, growth: float) -> None:
        self.places = np.flatnonzero(m.roles[m.factor] == "capital")
        """Where the stocks are among the standard model's ``QF``."""
        self._settings, self._growth, self._kinds = settings, growth, m.factor[self.places]
        investment, rents = m.base["PQ"] @ m.base["qinv"], m.base["QF"][self.places]
        if not (len(rents) and investment > 0):
            raise InputError("the recursive model needs a SAM with capital income and investment")
        rates = settings.depreciation_rates(m.positions["activity"])
        self._delta = rates[m.employer[self.places]]
        upkeep = growth + self._delta
        if (upkeep <= 0).any() or (settings.interest + self._delta <= 0).any():
            raise InputError("depreciation must be above minus growth, and above minus interest")
        self.gross_return = settings.gross_return or float(upkeep @ rents / investment)
        self.base: Floats = rents / self.gross_return
        self.sufficiency = float(investment / (upkeep @ self.base))
        """Base investment over what the growth path needs."""
        self._rates = upkeep * self.sufficiency
        self.response: Floats = settings.elasticity * self._rates / (1 + growth)
        """The elasticity of each stock to the last period's return on it."""

    def employed(self, stocks: Floats, levels: Values) -> Floats:
        """The stocks where an equilibrium uses them, which differs if capital is mobile."""
        services, count = levels["QF"][self.places], len(levels["QFS"])
        owned, used = (group_sum(x, self._kinds, count)[self._kinds] for x in (stocks, services))
        return np.asarray(services * owned / used)

    def invest(self, stocks: Floats, levels: Values, damping: Floats) -> dict[str, Floats]:
        """Each stock's return and its part of the investment that saving has paid for."""
        returns = (levels["WFA"] * levels["QF"])[self.places] / stocks
        total, sigma = levels["PQ"] @ levels["QINV"] / levels["PINV"], self._settings.elasticity
        real = np.log(returns / (self.gross_return * levels["PINV"]))
        usual = np.average(real, weights=damping * stocks)
        wanted = np.log(self._rates * stocks / total) + sigma * (usual + damping * (real - usual))
        found = {"KD": stocks, "RK": returns}
        if self._settings.rule == "user_cost":
            interest = self._interest(wanted)
            wanted = wanted - sigma * self._dearness(interest + self._delta)
            found["IR"] = np.array([interest])
        return found | {"IND": total * np.exp(wanted - np.logaddexp.reduce(wanted))}

    def next_stocks(self, levels: Values) -> Floats:
        """K′ = (1 − δ)·K + I, for a labour force that has grown too."""
        return ((1 - self._delta) * levels["KD"] + levels["IND"]) / (1 + self._growth)

    def _interest(self, wanted: Floats) -> float:
        """The rate at which Σ φ·K·(R / U)^σ, with U = PINV·(IR + δ), is all investment."""
        least, sigma = float(self._delta.min()), self._settings.elasticity

        def excess(log_cost: float) -> float:
            dearness = self._dearness(np.exp(log_cost) + (self._delta - least))
            return float(np.logaddexp.reduce(wanted - sigma * dearness))

        root = brentq(excess, -_WIDEST_LOG_COST, _WIDEST_LOG_COST, xtol=1e-14)
        return float(np.exp(root) - least)

    def _dearness(self, costs: Floats) -> Floats:
        return np.log(costs / (self._settings.interest + self._delta))


def with_steady_investment(
    sam: SAM, accounts: Accounts, settings: Accumulation, growth: float
) -> tuple[SAM, float]:
    """Hosoe's way to the growth path: the SAM with the investment that it needs, and its scale.

    Government gives up the goods, and leaves households what it no longer spends, to be saved.
    """
    activities, goods = accounts.of("activity"), accounts.of("commodity")
    households, savings = accounts.of("household"), accounts.of("capital")
    bought = sam.block(goods, savings).sum(axis=1)
    if not (settings.gross_return and accounts.of("government") and bought.sum() > 0):
        raise InputError("rescale_investment needs a gross_return, a government and investment")
    government, saving = accounts.of("government")[0], savings[0]
    rents = sam.block(accounts.of("factor", role="capital"), activities).sum(axis=0)
    upkeep = growth + settings.depreciation_rates(Positions("activity", activities))
    scale = float(upkeep @ rents / settings.gross_return / bought.sum())

    more, spending = (scale - 1) * bought, sam.block(goods, households).sum(axis=0)
    moves = []
    for good, amount in zip(goods, more, strict=True):
        moves += [(good, saving, amount), (good, government, -amount)]
    for household, amount in zip(households, more.sum() * spending / spending.sum(), strict=True):
        moves += [(saving, household, amount), (government, household, -amount)]
    return SAM.from_cells([*sam.cells(), *moves], sam.codes), scale
