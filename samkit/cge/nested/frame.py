"""What the blocks of production and of institutions are both made from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from samkit.cge.ledger import Ledger
from samkit.cge.nested.blocks import Flow, Name
from samkit.cge.nested.closure import Closure
from samkit.cge.nested.groups import SPECIFIC, Groups
from samkit.cge.nested.trees import Trees
from samkit.sam import Floats

EXR: Name = ("EXR",)
PINV: Name = ("PINV",)
GOVERNMENT: Name = ("YG",)
CAPITAL: Name = ("YK",)
WORLD: Name = ("YW",)
YIELD: Name = ("TAXADJ",)
"""The auxiliary variable of an equal-yield tax."""

_ROUNDING = 1e-11


@dataclass(frozen=True)
class Frame:
    ledger: Ledger
    groups: Groups
    trees: Trees
    closure: Closure

    def code(self, group: str) -> str:
        """The account that stands for a kind whose accounts are summed into one."""
        return next(iter(self.ledger.codes(group)), group)

    def cells(self, group: str, amounts: Floats) -> dict[str, Flow]:
        """Purchases from the commodities or the activities, by account."""
        goods = self._goods[group]
        places = np.flatnonzero(amounts)
        return {
            goods[i][1]: Flow(goods[i], amount)
            for i, amount in zip(places.tolist(), amounts[places].tolist(), strict=True)
        }

    def wage(self, factor: str, activity: str) -> Name:
        """The market in which an activity hires a factor."""
        is_tied = self.rules[factor] == "specific" or activity in self._specific
        return ("WF", factor, activity) if is_tied and factor not in self.labour else ("WF", factor)

    @cached_property
    def rules(self) -> dict[str, str]:
        """How each factor's market clears."""
        return {factor.code: self.closure.rule(factor) for factor in self.ledger.members["factor"]}

    @cached_property
    def labour(self) -> list[str]:
        """The kinds of labour that work at home."""
        employed = self.ledger["factor", "activity"].sum(axis=1)
        factors = zip(self.ledger.members["factor"], employed, strict=True)
        return [factor.code for factor, work in factors if factor.role == "labour" and work]

    @cached_property
    def invests(self) -> bool:
        return bool(self.ledger["commodity", "capital"].any())

    @cached_property
    def gdp(self) -> float:
        """At market prices, in the base."""
        users = ("institution", "government", "capital", "stocks", "world")
        used = sum(self.ledger["commodity", user].sum() for user in users)
        at_home = self.ledger["activity", "institution"].sum()
        return float(used + at_home - self.ledger["world", "commodity"].sum())

    @cached_property
    def home_sales(self) -> Floats:
        """Each commodity's output less its exports, at the producer's price."""
        ledger = self.ledger
        output = ledger["activity", "commodity"].sum(axis=0)
        exported = ledger["commodity", "world"] - ledger["export_tax", "commodity"]
        home = output - exported + self.margins("export").sum(axis=0)
        return np.where(np.abs(home) <= _ROUNDING * output, 0.0, home)

    def margins(self, role: str) -> Floats:
        """What each commodity pays to each margin of this role."""
        roles = np.array([margin.role for margin in self.ledger.members["margin"]], str)
        return np.where((roles == role)[:, None], self.ledger["margin", "commodity"], 0.0)

    @cached_property
    def baskets(self) -> dict[str, dict[Name, float]]:
        """The goods and weights of each anchor. One that the SAM lacks is empty."""
        ledger, commodities = self.ledger, self.ledger.codes("commodity")
        consumed = ledger["commodity", "institution"].sum(axis=1)
        wages = nonzeros(ledger.codes("factor"), ledger["factor", "activity"].sum(axis=1))
        return {
            "exchange_rate": {EXR: 1.0} if ledger.members["world"] else {},
            "cpi": {("PQ", code): x for code, x in nonzeros(commodities, consumed)},
            "dpi": {("PDS", code): x for code, x in nonzeros(commodities, self.home_sales)},
            "wage": {("WF", code): x for code, x in wages if code in self.labour},
        }

    @cached_property
    def _specific(self) -> set[str]:
        return self.groups.with_makers(SPECIFIC)

    @cached_property
    def _goods(self) -> dict[str, list[Name]]:
        symbols = {"commodity": "PQ", "activity": "PA", "margin": "PT"}
        return {g: [(symbols[g], code) for code in self.ledger.codes(g)] for g in symbols}


def nonzeros(codes: Sequence[str], amounts: Floats) -> Iterable[tuple[str, float]]:
    return [(codes[i], float(amounts[i])) for i in np.flatnonzero(amounts).tolist()]
