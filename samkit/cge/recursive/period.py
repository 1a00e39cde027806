"""One period: the standard model's system, and the few equations that the paper adds to it."""

from collections.abc import Mapping
from dataclasses import replace
from types import SimpleNamespace

import numpy as np

from samkit.cge.ces import nonzero
from samkit.cge.equations import Equations, evaluate
from samkit.cge.recursive.closure import SAVING_SHARE, PeriodClosure
from samkit.cge.standard import Equilibrium, StandardModel
from samkit.solve import LastCall, Solution, Values, Vector, exp, log, total

_ADDED = {
    "FSCALE": 1.0,  # The common scale on factor endowments.
    "PINV": 1.0,
    "PGOV": 1.0,
    "gdp_is_fixed": 0.0,
    "gdp_target": 1.0,  # As a multiple of the base year's real GDP.
    "extra_deposit": 0.0,  # What government pays the fund beyond the baseline, in foreign currency.
}


class PeriodSystem:
    def __init__(
        self, model: StandardModel, closure: PeriodClosure, oil: float, *, value_shares: bool
    ) -> None:
        """``oil`` is the base year's rent. With ``value_shares`` investment is Cobb-Douglas."""
        self._model, self._closure, self._oil = model, closure.standard, oil
        self._m, self._b = model.calibration, SimpleNamespace(**model.benchmark)
        self._value_shares = value_shares
        self._spends = closure.government == SAVING_SHARE and bool(self._b.qg.any())

        standard = model.system(closure.standard)
        self._free = standard.free
        added = ["FSCALE", "PINV", "PGOV", *["GADJ"] * self._spends]
        self._system = replace(
            standard,
            equations=self._equations,
            base={**standard.base, **{name: np.array([x]) for name, x in _ADDED.items()}},
            free={**standard.free, **{name: np.ones(1, bool) for name in added}},
            positive={*standard.positive, "FSCALE", "PINV", "PGOV"},
            describe=lambda name, i: name if name in _NAMES else standard.describe(name, i),
            objection=lambda values: standard.objection(self._remembered(values)),
        )
        # The standard model works out a root's levels once if it is handed the same object twice.
        self._remembered = LastCall[Values, Values](self._for_standard)

    def solve(self, changes: Values, start: Solution | None) -> tuple[Equilibrium, Solution]:
        """The checked equilibrium, and the point for the next period to start from."""
        root = self._system.solve(changes, start)
        standard = replace(root, values=self._remembered(root.values))
        return self._model.checked(self._closure, standard), root

    def _equations(self, values: Mapping[str, Vector]) -> dict[str, Vector]:
        levels, residuals = evaluate(self._m, self._for_standard(values))
        return residuals | dict(self._added_equations(SimpleNamespace(**levels)))

    def _for_standard(self, values: Mapping[str, Vector]) -> dict[str, Vector]:
        """The values with what the standard model takes as given, but here depends on others."""
        v, b = SimpleNamespace(**values), self._b
        v.QFS = v.QFS * (1 + (v.FSCALE - 1) * ~self._free["QFS"])
        v.QF = v.QF * (1 + (v.FSCALE - 1) * ~self._free["QF"])
        if self._value_shares:
            v.qinv = v.qinv * v.PINV * b.PQ / v.PQ
        if self._spends:
            v.qg = v.qg * v.PGOV * b.PQ / v.PQ
        if "GSAV" not in self._free:
            v.GSAV = v.GSAV + v.extra_deposit * v.EXR
        return vars(v)

    def _added_equations(self, v: SimpleNamespace) -> Equations:
        b = self._b
        yield "investment_price", log(v.PINV / self._index(v.PQ, b.qinv, self._value_shares))
        yield "government_price", log(v.PGOV / self._index(v.PQ, b.qg, self._spends))
        if self._spends:
            deposit = v.extra_deposit * v.EXR
            saving = deposit + b.GSAV / nonzero(b.YG) * (v.YG - deposit)
            yield "government_saving", (v.GSAV - saving) / (self._m.absorption * v.CPI)
        missed = log(self._real_gdp(v) / ((b.RGDP + self._oil) * v.gdp_target))
        yield "real_gdp", v.gdp_is_fixed * missed + (1 - v.gdp_is_fixed) * log(v.FSCALE)

    def _index(self, prices: Vector, basket: Vector, geometric: bool) -> Vector:
        """The price of a Cobb-Douglas basket or a fixed one: 1 in the base year, or if empty."""
        shares = self._b.PQ * basket / nonzero(self._b.PQ @ basket)
        if geometric:
            return exp(total(shares * log(prices / self._b.PQ)))
        return 1 + total(shares * (prices / self._b.PQ - 1))

    def _real_gdp(self, v: SimpleNamespace) -> Vector:
        b = self._b
        at_home = total(b.PQ * (v.marketed_demand + v.QG + v.QINV + v.qdst))
        if len(self._m.home):
            at_home = at_home + total(b.PXAC[self._m.home] * v.home_demand)
        return at_home + b.EXR * total(b.pwe * v.QE - b.pwm * v.QM) + self._oil


_NAMES = {*_ADDED, "investment_price", "government_price", "government_saving", "real_gdp"}
