"""The standard model with every surveyed household inside it, beside the model of their groups.

Households are expressions in the equations, so they add no unknowns. The layered link evaluates
those expressions at the prices and rates of the groups' model; the integrated model solves anew.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from samkit.accounts import Accounts
from samkit.cge.closure import Closure
from samkit.cge.compensation import Plan, with_cash
from samkit.cge.indicators import all_levels
from samkit.cge.parameters import INDICES, Elasticity, Parameters
from samkit.cge.records import Records, record_code, with_records
from samkit.cge.shocks import Shock
from samkit.cge.standard import StandardModel
from samkit.sam import SAM, Floats
from samkit.solve import Values

_FLOWS = ("government_to_institution", "world_to_institution", "institution_to_world")
_OWN = ("tins", "mps", "tins01", "mps01", "YHUB")
"""With ``_FLOWS``, all that the equations are given by institution."""


class _ModelOfRecords(StandardModel):
    """Among thousands, the linear demand of a few will pass below zero. Only a group's may not."""

    group: NDArray[np.intp]
    group_codes: tuple[str, ...]

    def _consumption(self, levels: Values) -> tuple[Floats, tuple[str, ...]]:
        return _sums(levels["consumption"], self.group, len(self.group_codes)), self.group_codes

    def _notes(self, closure: Closure, levels: Values) -> Iterator[str]:
        yield from super()._notes(closure, levels)
        negative = np.minimum(levels["consumption"], 0)
        if count := int(negative.any(axis=0).sum()):
            share = -levels["consumer_prices"] @ negative.sum(axis=1) / levels["EH"].sum()
            yield (
                f"The linear demand system gives {count:,} of the surveyed households or cells a "
                f"negative purchase of some good, in all {share:.1g} of consumption."
            )


class Integrated:
    def __init__(
        self,
        grouped: StandardModel,
        sam: SAM,
        accounts: Accounts,
        parameters: Parameters,
        records: Records,
    ) -> None:
        """``grouped`` is the model of this SAM and these parameters."""
        self.grouped, g = grouped, grouped.calibration
        group_of = {record_code(code, i): code for i, code in enumerate(records.groups.tolist())}
        divided, members = with_records(sam, accounts, records)
        households = [code for code in g.codes["household"] if code in members] + [*group_of]
        self.group = np.array([g.positions["household"][group_of.get(h, h)] for h in households])
        """For each household of ``model``, its group's position in ``grouped``."""
        self.records = slice(len(households) - len(group_of), len(households))
        self._parent = np.append(self.group, np.arange(g.households.stop, len(g.base["tins"])))
        self._persons = records.persons

        codes = [*households, *g.codes["institution"][g.households.stop :]]
        incomes = dict(zip(divided.codes, divided.receipts, strict=True))
        income = np.array([incomes[code] for code in codes])
        self._income_share = income / np.bincount(self._parent, income)[self._parent]
        self.model = _ModelOfRecords(divided, members, self._inherit(parameters, codes))
        self.model.group, self.model.group_codes = self.group, g.codes["household"]

    def changes(self, values: Values, shocks: Iterable[Shock]) -> dict[str, Floats]:
        """The values of the groups' model, with each record taking its part of its group's."""
        base, of_groups = self.model.calibration.base, self.grouped.calibration
        found = {name: base[name] if name in _OWN else values[name] for name in base}
        for name in _FLOWS:
            had = of_groups.base[name][self._parent]
            share = np.divide(base[name], had, out=self._income_share.copy(), where=had != 0)
            found[name] = share * values[name][self._parent]
        taxed = [shock for shock in shocks if shock.name == "direct_tax"]
        for shock in sorted(taxed, key=lambda shock: shock.account is not None):
            named = of_groups.positions["institution"][shock.account] if shock.account else None
            rates = base["tins"] * (1 + shock.amount) if shock.relative else shock.amount
            found["tins"] = np.where(
                (self._parent == named) | (named is None), rates, found["tins"]
            )
        return found

    def plan(self, plan: Plan) -> Plan:
        """The same transfers, to the records."""
        persons = plan.persons[self.group]
        surveyed = np.bincount(self.group[self.records], self._persons)[self.group[self.records]]
        persons[self.records] *= self._persons / surveyed
        return Plan(plan.paid[self.group], plan.held[self.group], persons)

    def with_cash(self, changes: Values, plan: Plan, cash: Floats) -> dict[str, Floats]:
        """The records' values once each group's cash is shared among its people."""
        per_person = (cash / plan.persons)[self.group]
        return with_cash(self.model, changes, per_person * self.plan(plan).persons)

    def layered(self, levels: Values, changes: Values) -> Values:
        """The records' incomes, demands and welfare at these levels of the groups' model.

        ``changes`` gives the records' own rates and transfers.
        """
        m = self.model.calibration
        values = {name: changes[name] if name in _OWN + _FLOWS else levels[name] for name in m.base}
        values["YHUB"] = (self._income_share * levels["YI"][self._parent])[m.hubs]
        found = all_levels(m, values, self.model.benchmark)
        if (is_record := (m.hubs >= self.records.start) & (m.hubs < self.records.stop)).any():
            values["YHUB"] = np.where(is_record, found["YI"][m.hubs], values["YHUB"])
            found = all_levels(m, values, self.model.benchmark)
        return found

    def by_group(self, levels: Values) -> Values:
        """The levels of ``model`` that are reported, summed over each group's records."""
        m, g = self.model.calibration, self.grouped.calibration
        found = dict(levels)
        for name in ("EH", "RCONS", "EV", "CV", "QH", "QHA"):
            found[name] = self.sum_households(levels[name])
        count = len(g.codes["institution"])
        found["YI"], taxes = (_sums(levels[n], self._parent, count) for n in ("YI", "direct_tax"))
        saving = np.bincount(self._parent, levels["MPS"] * (levels["YI"] - levels["direct_tax"]))
        found["TINS"], found["MPS"] = taxes / found["YI"], saving / (found["YI"] - taxes)

        found["YIF"] = _sums(levels["YIF"].T, np.append(self._parent, count), count + 1).T
        private, public = np.split(levels["TRII"], [len(m.donor)])
        among = np.zeros((count, count))
        np.add.at(among, (self._parent[m.recipient], self._parent[m.donor]), private)
        found["TRII"] = np.append(among[g.recipient, g.donor], np.bincount(self._parent, public))
        return found

    def sum_households(self, amounts: Floats) -> Floats:
        """Sum the last axis, of the households of ``model``, by group."""
        return _sums(amounts, self.group, self.grouped.calibration.households.stop)

    def _inherit(self, given: Parameters, codes: Sequence[str]) -> Parameters:
        """Each record has its group's elasticities and its place in the closure."""
        g = self.grouped.calibration
        elasticities = [
            Elasticity(name, array[..., self.group] if "household" in INDICES[name] else array)
            for name, array in g.elasticities.items()
        ]
        savers, taxpayers = (
            [codes[i] for i in np.flatnonzero(g.base[chosen][self._parent]).tolist()]
            for chosen in ("mps01", "tins01")
        )
        home_shares = [
            replace(row, household=codes[i])
            for row in given.home_shares
            for i in np.flatnonzero(self.group == g.positions["household"][row.household]).tolist()
        ]
        rates = given.two_rates
        if rates and g.official_market:
            shares = g.official_market.rent_shares
            rent = dict(zip(codes, shares[self._parent] * self._income_share, strict=True))
            rates = replace(
                rates, rent=rent | ({"kind:government": shares[-1]} if shares[-1] else {})
            )
        return Parameters(elasticities, home_shares, savers, taxpayers, given.source, rates)


def _sums(amounts: Floats, groups: NDArray[np.intp], count: int) -> Floats:
    rows = [np.bincount(groups, row, count) for row in amounts.reshape(-1, len(groups))]
    return np.reshape(rows, (*amounts.shape[:-1], count))
