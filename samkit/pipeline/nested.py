"""The nested model, from the warehouse to rows for the results tables."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

import numpy as np
import polars as pl

from samkit.accounts import AREAS, Account, Accounts
from samkit.cge.nested.blocks import Name
from samkit.cge.nested.groups import NON_TRADABLE
from samkit.cge.nested.model import Equilibrium, NestedModel
from samkit.errors import SamkitError
from samkit.formats.labels import clean_label
from samkit.households.inequality import gini
from samkit.pipeline import Progress
from samkit.pipeline.nested_inputs import Case, nested_cases, nested_model
from samkit.pipeline.results import Request, Run
from samkit.sam import Floats
from samkit.settings.model import load_model
from samkit.settings.nested import NestedSettings
from samkit.settings.standard import StandardSettings
from samkit.warehouse.database import Warehouse

_NAME = dict.fromkeys(["variable", "index1", "index2"], pl.String)
_GINIS = {"gini": "RCONS", "gini_income": "YI"}


def run(folder: Path, warehouse: Warehouse, request: Request, progress: Progress) -> Iterator[Run]:
    settings = load_model(folder, "nested", NestedSettings)
    cases, accounts = nested_cases(settings, request), warehouse.accounts()
    model = nested_model(warehouse.sam(), accounts, settings)
    households = model.ledger.households
    persons = _persons(folder, warehouse, households, progress)
    described = set()
    for case in cases:
        title = f"{case.scenario} under {case.closure_name}"
        try:
            result = model.run(case.closure, case.shocks)
        except SamkitError as error:
            raise type(error)(f"{title}: {error}") from error
        if case.closure_name not in described:
            described.add(case.closure_name)
            progress(f"Closure {case.closure_name}: {result.closure}")
        for note in result.notes:
            progress(f"Note on {title}: {note}")
        rows = {
            "results.levels": _levels(result),
            "results.households": _households(households, result),
            "results.inequality": pl.DataFrame([*_ginis(households, persons, result)]),
            "results.conditions": _conditions(result),
            "results.sectors": pl.DataFrame([*_sectors(model, accounts, result)]),
        }
        yield Run(case.scenario, case.closure_name, _facts(case, result), rows)


def _facts(case: Case, result: Equilibrium) -> dict[str, object]:
    return asdict(result.closure) | {
        "numeraire": result.closure.numeraire,
        "shocks": ", ".join(map(str, case.shocks)) or None,
        "iterations": result.iterations,
        "benchmark_residual": result.benchmark_residual,
        "walras_residual": result.walras_residual,
        "sam_gap": result.sam_gap,
        "notes": " ".join(result.notes) or None,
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


def _households(households: Sequence[Account], result: Equilibrium) -> pl.DataFrame:
    rows = []
    for account in households:
        base = result.base.get(("RCONS", account.code))
        real, ev, cv = (result.levels.get((s, account.code), 0.0) for s in ("RCONS", "EV", "CV"))
        changes = [100 * x / base for x in (real - base, ev, cv)] if base else [None] * 3
        rows.append((account.code, account.area, account.decile, *changes))
    figures = dict.fromkeys(["real_consumption_pct", "ev_pct", "cv_pct"], pl.Float64)
    schema = {"household": pl.String, "area": pl.String, "decile": pl.Int32} | figures
    return pl.DataFrame(rows, schema, orient="row")


def _persons(
    folder: Path, warehouse: Warehouse, households: Sequence[Account], progress: Progress
) -> Floats:
    """Each household account's size: the same as the standard model takes."""
    own = load_model(folder, "standard", StandardSettings).settings.persons
    sizes = dict(warehouse.rows("SELECT household, persons FROM core.groups"))
    sizes |= {clean_label(code): size for code, size in own.items()}
    if all(account.code in sizes for account in households):
        return np.array([sizes[account.code] for account in households])
    if len(households) > 1:
        progress("The Gini takes household accounts as equal in size; 'persons' gives their sizes")
    return np.ones(len(households))


def _ginis(
    households: Sequence[Account], persons: Floats, result: Equilibrium
) -> Iterator[dict[str, object]]:
    for area in ("all", *AREAS):
        inside = [i for i, account in enumerate(households) if area in ("all", account.area)]
        for measure, symbol in _GINIS.items() if inside else ():
            before, after = (
                gini(
                    [v.get((symbol, households[i].code), 0) / persons[i] for i in inside],
                    persons[inside],
                )
                for v in (result.base, result.levels)
            )
            yield {"area": area, "measure": measure, "base": before, "value": after}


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
