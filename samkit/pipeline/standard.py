"""The standard model, from the warehouse to rows for the results tables."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import polars as pl

from samkit.accounts import AREAS
from samkit.cge.standard import Equilibrium, StandardModel
from samkit.cge.symbols import level_rows
from samkit.errors import SamkitError, listing, unknown
from samkit.formats.labels import clean_label
from samkit.households.inequality import gini
from samkit.pipeline import Progress
from samkit.pipeline.cases import Case, policy_cases
from samkit.pipeline.distribution import read_population
from samkit.pipeline.parameters import model_parameters
from samkit.pipeline.policies import two_rates, two_rates_rows
from samkit.pipeline.results import Request, Run
from samkit.pipeline.study import Study, household_columns
from samkit.sam import Floats
from samkit.settings.model import ModelFile, load_model
from samkit.settings.standard import StandardSettings
from samkit.solve import Values
from samkit.warehouse.database import Warehouse

_LEVELS = dict.fromkeys(["variable", "index1", "index2", "index3"], pl.String)
_NUMBERS = dict.fromkeys(["base", "value"], pl.Float64)
_EQUAL_SIZES = "The Gini takes household accounts as equal in size; 'persons' gives their sizes."
_STATIC = pl.lit(None, pl.Int32).alias("period")


def run(folder: Path, warehouse: Warehouse, request: Request, progress: Progress) -> Iterator[Run]:
    settings = load_model(folder, "standard", StandardSettings)
    wanted = policy_cases(settings, request)
    studies = _studies(warehouse, settings, wanted, progress)
    model = studies[wanted[0].two_rates].model
    persons = household_persons(warehouse, settings, model)
    unweighted = persons is None and len(model.calibration.codes["household"]) > 1
    if unweighted:
        progress(_EQUAL_SIZES)
    described = set()
    for case in wanted:
        if case.closure_name not in described:
            described.add(case.closure_name)
            progress(f"Closure {case.closure_name}: {case.closure}")
        title = f"{case.scenario} under {case.closure_name}"
        study = studies[case.two_rates]
        try:
            result, model, rows = study.run(case, persons)
        except SamkitError as error:
            raise type(error)(f"{title}: {error}") from error
        for note in _notes(case, result):
            progress(f"Note on {title}: {note}")
        if unweighted:
            result = replace(result, notes=(*result.notes, _EQUAL_SIZES))
        usual = result_rows(study.model, study.model.benchmark, result.levels, persons)
        rows |= {name: frame.select(_STATIC, pl.all()) for name, frame in usual.items()}
        if case.two_rates:
            rows["results.two_rates"] = two_rates_rows(study.model, result.levels, settings)
        yield Run(case.scenario, case.closure_name, run_facts(model, case, result), rows)


def _studies(
    warehouse: Warehouse,
    settings: ModelFile[StandardSettings],
    wanted: list[Case],
    progress: Progress,
) -> dict[bool, Study]:
    """The model as calibrated with two exchange rates and without, if a case needs it so."""
    sam, accounts, usual = (
        warehouse.sam(),
        warehouse.accounts(),
        model_parameters(warehouse, settings),
    )
    people = read_population(warehouse, progress)
    studies = {}
    for has_two in {case.two_rates for case in wanted}:
        parameters = replace(usual, two_rates=two_rates(settings)) if has_two else usual
        studies[has_two] = Study(sam, accounts, parameters, people, progress)
    return studies


def run_facts(model: StandardModel, case: Case, result: Equilibrium) -> dict[str, object]:
    """The run's row of ``results.runs``."""
    return asdict(case.closure) | {
        "numeraire": case.closure.numeraire,
        "factors": ", ".join(f"factor.{c}={rule}" for c, rule in case.closure.factors) or None,
        "shocks": ", ".join([*map(str, case.shocks), *case.policies]) or None,
        "iterations": result.solution.iterations,
        "benchmark_residual": model.benchmark_residual,
        "walras_residual": result.walras_residual,
        "sam_gap": result.sam_gap,
        "notes": " ".join(_notes(case, result)) or None,
    }


def _notes(case: Case, result: Equilibrium) -> list[str]:
    return [*(shock.origin for shock in case.shocks if shock.origin), *result.notes]


def result_rows(
    model: StandardModel, base: Values, levels: Values, persons: Floats | None
) -> dict[str, pl.DataFrame]:
    """One equilibrium against a base, as rows of the three results tables, without a period."""
    accounts = model.calibration.ledger.households
    households = household_columns(model).with_columns(
        real_consumption_pct=100 * (levels["RCONS"] / base["RCONS"] - 1),
        ev_pct=100 * (levels["EV"] - base["EV"]) / base["RCONS"],
        cv_pct=100 * (levels["CV"] - base["CV"]) / base["EH"],
    )
    variables = list(level_rows(model.calibration, base, levels))
    sizes = np.ones(len(accounts)) if persons is None else persons
    ginis = _ginis(households["area"].to_numpy(), sizes, base, levels)
    return {
        "results.levels": pl.DataFrame(variables, schema=_LEVELS | _NUMBERS, orient="row"),
        "results.households": households,
        "results.inequality": pl.DataFrame(list(ginis)),
    }


def household_persons(
    warehouse: Warehouse, settings: ModelFile[StandardSettings], model: StandardModel
) -> Floats | None:
    """How many people each household account stands for, if the project or its survey says."""
    codes = model.calibration.codes["household"]
    own = {clean_label(code): size for code, size in settings.settings.persons.items()}
    if strangers := [code for code in own if code not in codes]:
        raise settings.error("persons", unknown("household", strangers[0], codes))
    sizes = dict(warehouse.rows("SELECT household, persons FROM core.groups")) | own
    missing = [code for code in codes if code not in sizes]
    if own and missing:
        raise settings.error("persons", f"give a size for {listing(missing)} too")
    return None if missing else np.array([sizes[code] for code in codes])


def _ginis(
    areas: np.ndarray, persons: Floats, base: Values, levels: Values
) -> Iterator[dict[str, object]]:
    for area in ("all", *AREAS):
        if len(inside := np.flatnonzero((areas == area) | (area == "all"))):
            for measure, symbol in (("gini", "RCONS"), ("gini_income", "YI")):
                before, after = (
                    gini(v[symbol][inside] / persons[inside], persons[inside])
                    for v in (base, levels)
                )
                yield {"area": area, "measure": measure, "base": before, "value": after}
