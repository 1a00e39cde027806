"""The standard model, from the warehouse to rows for the results tables."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import polars as pl

from samkit.cge.closure import Closure
from samkit.cge.standard import Equilibrium, StandardModel
from samkit.cge.symbols import level_rows
from samkit.pipeline import Progress
from samkit.pipeline.simulation.cases import Case, policy_cases
from samkit.pipeline.simulation.distribution import read_population
from samkit.pipeline.simulation.household_rows import household_persons, household_rows, size_notes
from samkit.pipeline.simulation.parameters import elasticity_rows, model_parameters
from samkit.pipeline.simulation.policies import two_rates, two_rates_rows
from samkit.pipeline.simulation.results import Request, Run, titled
from samkit.pipeline.simulation.study import Study
from samkit.sam import Floats
from samkit.settings.model import ModelFile, load_model
from samkit.settings.standard import StandardSettings
from samkit.solve import Values
from samkit.warehouse.database import Warehouse

_LEVELS = dict.fromkeys(["variable", "index1", "index2", "index3"], pl.String)
_NUMBERS = dict.fromkeys(["base", "value"], pl.Float64)
_STATIC = pl.lit(None, pl.Int32).alias("period")


def run(folder: Path, warehouse: Warehouse, request: Request, progress: Progress) -> Iterator[Run]:
    settings = load_model(folder, "standard", StandardSettings)
    wanted = policy_cases(settings, request)
    studies = _studies(warehouse, settings, wanted, progress)
    model = studies[wanted[0].two_rates].model
    households = model.calibration.ledger.households
    persons = household_persons(warehouse, settings, households)
    for note in (caveats := size_notes(households, persons)):
        progress(note)
    described = set()
    for case in wanted:
        if case.closure_name not in described:
            described.add(case.closure_name)
            progress(f"Closure {case.closure_name}: {case.closure}")
        study = studies[case.two_rates]
        with titled(case.title):
            result, model, rows = study.run(case, persons)
        for note in (*case.origins, *result.notes):
            progress(f"Note on {case.title}: {note}")
        result = replace(result, notes=(*result.notes, *caveats))
        usual = result_rows(study.model, study.model.benchmark, result.levels, persons)
        rows |= {name: frame.select(_STATIC, pl.all()) for name, frame in usual.items()}
        rows["results.elasticities"] = elasticity_rows(study.model.calibration)
        if case.two_rates:
            rows["results.two_rates"] = two_rates_rows(study.model, result.levels, settings)
        yield Run(case.scenario, case.closure_name, run_facts(model, case, result), rows)


def _studies(
    warehouse: Warehouse,
    settings: ModelFile[StandardSettings],
    wanted: list[Case[Closure]],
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


def run_facts(model: StandardModel, case: Case[Closure], result: Equilibrium) -> dict[str, object]:
    """The run's row of ``results.runs``."""
    return case.facts(result.notes) | {
        "iterations": result.solution.iterations,
        "benchmark_residual": model.benchmark_residual,
        "walras_residual": result.walras_residual,
        "sam_gap": result.sam_gap,
    }


def result_rows(
    model: StandardModel, base: Values, levels: Values, persons: Floats | None
) -> dict[str, pl.DataFrame]:
    """One equilibrium against a base, as rows of the three results tables, without a period."""
    variables = list(level_rows(model.calibration, base, levels))
    return {
        "results.levels": pl.DataFrame(variables, schema=_LEVELS | _NUMBERS, orient="row"),
        **household_rows(model.calibration.ledger.households, base, levels, persons),
    }
