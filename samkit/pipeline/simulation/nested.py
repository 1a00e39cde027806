"""The nested model, from the warehouse to rows for the results tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from samkit.accounts import Account, Accounts
from samkit.cge.nested.blocks import Name
from samkit.cge.nested.closure import Closure
from samkit.cge.nested.groups import NON_TRADABLE
from samkit.cge.nested.indicators import Levels
from samkit.cge.nested.model import Equilibrium, NestedModel
from samkit.cge.nested.shocks import parse
from samkit.pipeline import Progress
from samkit.pipeline.simulation.cases import Case, Dialect, cases
from samkit.pipeline.simulation.household_rows import (
    SYMBOLS,
    household_persons,
    household_rows,
    size_notes,
)
from samkit.pipeline.simulation.nested_inputs import nested_model
from samkit.pipeline.simulation.results import Request, Run, titled
from samkit.settings.model import load_model
from samkit.settings.nested import NestedSettings
from samkit.settings.standard import StandardSettings
from samkit.solve import Values
from samkit.warehouse.database import Warehouse

_NAME = dict.fromkeys(["variable", "index1", "index2"], pl.String)
_DIALECT = Dialect(Closure(), parse)


def run(folder: Path, warehouse: Warehouse, request: Request, progress: Progress) -> Iterator[Run]:
    settings = load_model(folder, "nested", NestedSettings)
    wanted, accounts = cases(settings, request, _DIALECT), warehouse.accounts()
    model = nested_model(warehouse.sam(), accounts, settings)
    households = model.ledger.households
    # People are the same in every model, so a project need count them only once.
    counted = load_model(folder, "standard", StandardSettings)
    persons = household_persons(warehouse, counted, households)
    for note in (caveats := size_notes(households, persons)):
        progress(note)
    described = set()
    for case in wanted:
        with titled(case.title):
            result = model.run(case.closure, case.shocks)
        if case.closure_name not in described:
            described.add(case.closure_name)
            progress(f"Closure {case.closure_name}: {result.closure}")
        for note in (*case.origins, *result.notes):
            progress(f"Note on {case.title}: {note}")
        before, after = (_by_household(households, v) for v in (result.base, result.levels))
        rows = {
            "results.levels": _levels(result),
            **household_rows(households, before, after, persons),
            "results.conditions": _conditions(result),
            "results.sectors": pl.DataFrame([*_sectors(model, accounts, result)]),
        }
        yield Run(case.scenario, case.closure_name, _facts(case, result, caveats), rows)


def _facts(case: Case[Closure], result: Equilibrium, caveats: Sequence[str]) -> dict[str, object]:
    return replace(case, closure=result.closure).facts([*result.notes, *caveats]) | {
        "iterations": result.iterations,
        "benchmark_residual": result.benchmark_residual,
        "walras_residual": result.walras_residual,
        "sam_gap": result.sam_gap,
    }


def _columns(name: Name) -> tuple[str | None, ...]:
    return (*name, None, None)[: len(_NAME)]


def _levels(result: Equilibrium) -> pl.DataFrame:
    rows = [(*_columns(name), base, result.levels[name]) for name, base in result.base.items()]
    return pl.DataFrame(rows, _NAME | {"base": pl.Float64, "value": pl.Float64}, orient="row")


def _conditions(result: Equilibrium) -> pl.DataFrame:
    rows = [
        (*_columns(name), kind, result.levels[name], gap) for name, kind, _, gap in result.pairs
    ]
    schema = _NAME | {"condition": pl.String, "value": pl.Float64, "residual": pl.Float64}
    return pl.DataFrame(rows, schema, orient="row")


def _by_household(households: Sequence[Account], levels: Levels) -> Values:
    return {
        symbol: np.array([levels.get((symbol, account.code), 0.0) for account in households])
        for symbol in SYMBOLS
    }


def _sectors(
    model: NestedModel, of_sam: Accounts, result: Equilibrium
) -> Iterator[dict[str, object]]:
    closed = set(model.groups[NON_TRADABLE])
    for account in model.ledger.members["commodity"]:
        yield {
            "commodity": account.code,
            "activity": model.groups.makers.get(account.code),
            "label": None if account.code in of_sam else account.label,
            "tradable": account.code not in closed,
            "booming": result.levels.get(("PWE", account.code), 1) != 1,
        }
