"""One case of the standard model in full: its policy, its channels and its real households."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import polars as pl

from samkit.accounts import Accounts
from samkit.cge.channels import CHANNELS, channels
from samkit.cge.closure import Closure
from samkit.cge.compensation import Compensated, Plan, compensate, financing
from samkit.cge.integrated import Integrated
from samkit.cge.parameters import Parameters
from samkit.cge.shocks import shocked
from samkit.cge.standard import Equilibrium, StandardModel
from samkit.errors import InputError, SamkitError
from samkit.pipeline import Progress
from samkit.pipeline.simulation import policies
from samkit.pipeline.simulation.cases import Case
from samkit.pipeline.simulation.distribution import Population, distribution_rows
from samkit.pipeline.simulation.household_rows import household_columns
from samkit.sam import SAM, Floats
from samkit.solve import Values


class Outcome(NamedTuple):
    result: Equilibrium
    """Its levels are those of the SAM's own accounts, whichever model was solved."""
    solved: StandardModel
    rows: dict[str, pl.DataFrame]


class Study:
    def __init__(
        self,
        sam: SAM,
        accounts: Accounts,
        parameters: Parameters,
        people: Population | None,
        progress: Progress,
    ) -> None:
        self.model = StandardModel(sam, accounts, parameters)
        self._inputs, self._people = (sam, accounts, parameters), people
        self._progress = progress
        self._households = household_columns(self.model.calibration.ledger.households)

    def run(self, case: Case[Closure], persons: Floats | None) -> Outcome:
        wanted = case.compensation
        plan = policies.transfer_plan(wanted, self.model, persons) if wanted else None
        changes = shocked(self.model.calibration, case.closure, case.shocks)
        return (self._integrated if case.integrated else self._layered)(case, changes, plan)

    def _layered(self, case: Case[Closure], changes: Values, plan: Plan | None) -> Outcome:
        model = self.model
        paid = compensate(model, case.closure, changes, plan) if plan else None
        result = paid.result if paid else model.solve(case.closure, changes)
        rows = self._channel_rows(channels(model.calibration, model.benchmark, result.levels))
        if plan and paid:
            rows |= self._transfer_rows(plan, paid, financing(model.benchmark, paid))
        if self._has_records:
            own = self._records.changes(changes, case.shocks)
            if plan and paid:
                own = self._records.with_cash(own, plan, paid.cash)
            rows |= self._record_rows(self._records.layered(result.levels, own), "layered")
        return Outcome(result, model, rows)

    def _integrated(self, case: Case[Closure], changes: Values, plan: Plan | None) -> Outcome:
        records = self._records
        model, own = records.model, records.changes(changes, case.shocks)

        def by_group(found: Equilibrium) -> Equilibrium:
            return replace(found, levels=records.by_group(found.levels))

        paid = compensate(model, case.closure, own, records.plan(plan)) if plan else None
        result = paid.result if paid else model.solve(case.closure, own)
        parts = channels(model.calibration, model.benchmark, result.levels)
        rows = self._channel_rows(records.sum_households(parts))
        if plan and paid:
            cash = records.sum_households(paid.cash)
            summed = Compensated(by_group(paid.without), by_group(result), cash)
            rows |= self._transfer_rows(plan, summed, financing(model.benchmark, paid))
        rows |= self._record_rows(result.levels, "integrated")
        return Outcome(by_group(result), model, rows)

    @cached_property
    def _records(self) -> Integrated:
        if not self._people:
            raise InputError(
                "the integrated model needs a household split by a survey that has microdata "
                "('heis' or 'file') or 'cells'"
            )
        return Integrated(self.model, *self._inputs, self._people.records)

    @cached_property
    def _has_records(self) -> bool:
        """The groups' results stand even if the model cannot take their records."""
        try:
            return bool(self._people and self._records)
        except SamkitError as error:
            self._progress(f"Note: there are no results within household groups, since {error}")
            return False

    def _channel_rows(self, parts: Floats) -> dict[str, pl.DataFrame]:
        frames = [
            self._households.with_columns(
                channel=pl.lit(name), value=part, ev_pct=100 * part / self.model.benchmark["EH"]
            )
            for name, part in zip(CHANNELS, parts, strict=True)
        ]
        return {"results.channels": pl.concat(frames)}

    def _transfer_rows(
        self, plan: Plan, paid: Compensated, sources: dict[str, float]
    ) -> dict[str, pl.DataFrame]:
        base = self.model.benchmark
        transfers = self._households.with_columns(
            held=plan.held >= 0,
            persons=plan.persons,
            per_person=paid.cash / plan.persons,
            cost=paid.cash,
            ev_pct_without=100 * paid.without.levels["EV"] / base["EH"],
            ev_pct=100 * paid.result.levels["EV"] / base["EH"],
        )
        money = pl.DataFrame({"source": [*sources], "value": [*sources.values()]})
        return {
            "results.compensation": transfers,
            "results.financing": money.with_columns(gdp_pct=100 * pl.col.value / base["GDP"][0]),
        }

    def _record_rows(self, levels: Values, link: str) -> dict[str, pl.DataFrame]:
        assert self._people is not None
        changes = (levels["EV"] / self._records.model.benchmark["EH"])[self._records.records]
        return distribution_rows(self._people, changes, link, self._households)
