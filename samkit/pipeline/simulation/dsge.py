"""The DSGE model, from the warehouse's series to rows for results.levels."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import polars as pl

from samkit.errors import InfeasibleError, SamkitError, UsageError, listing, located, unknown
from samkit.formats.labels import clean_label
from samkit.macro.dsge import cycles, findings
from samkit.macro.dsge.calibration import Ratios
from samkit.macro.dsge.estimation import Given, estimate
from samkit.macro.dsge.findings import Row
from samkit.macro.dsge.oil_economy import SHOCKS
from samkit.pipeline import Progress
from samkit.pipeline.building.series import series_table
from samkit.pipeline.simulation.results import Request, Run
from samkit.settings.dsge import DsgeSettings
from samkit.settings.model import ModelFile, load_model
from samkit.warehouse.database import Warehouse

Model = ModelFile[DsgeSettings]
_RATES = {"market": "market_rate", "official": "official_rate"}
_COLUMNS = {
    "variable": pl.String,
    "value": pl.Float64,
    "period": pl.Int32,
    "index1": pl.String,
    "index2": pl.String,
}


def run(folder: Path, warehouse: Warehouse, request: Request, progress: Progress) -> Iterator[Run]:
    if request.shocks or request.closure_keys or request.closure_name:
        raise UsageError("the dsge model takes no --shock or --closure; set it in [models.dsge]")
    model = load_model(folder, "dsge", DsgeSettings)
    rate = _RATES[model.settings.rate]
    # Every scenario is read before any is estimated, so that a slip in the last costs no time.
    studies = []
    for scenario in model.scenario_names(request.scenarios):
        given, sample = _given(model, warehouse, scenario), model.settings.scenarios[scenario]
        needed = [rate, *cycles.ALL_YEARS, *cycles.SOME_YEARS] + [cycles.OIL] * (
            given.ratios.oil > 0
        )
        table = series_table(warehouse, folder, needed)
        if cycles.OIL in table and not given.ratios.oil:
            progress(f"Note on {scenario}: there are no oil exports, so {cycles.OIL} is not used")
        with located(model.file, f"{model.place}, scenarios.{scenario}"):
            years = cycles.sample(table, rate, sample.first_year, sample.last_year)
            data = cycles.detrend(table[needed], rate, years, model.settings.smoothing)
        studies.append((scenario, given, data, table.filter([*{*needed, *_RATES.values()}])))

    for scenario, given, data, table in studies:
        first, last = data.cycles.index[[0, -1]]
        progress(f"Estimating {scenario} on {first} to {last}, at the {model.settings.rate} rate")
        try:
            rows = [*_findings(given, data, table), *_inputs(table.loc[first - 1 : last])]
        except SamkitError as error:
            raise type(error)(f"{scenario}: {error}{_suspects(model)}") from error
        rows.append(Row("fitted_rate", len(data.cycles), index1=model.settings.rate))
        levels = pl.DataFrame(rows, schema=_COLUMNS, orient="row")
        yield Run(scenario, None, {}, {"results.levels": levels})


def _findings(given: Given, data: cycles.Cycles, table: pd.DataFrame) -> Iterator[Row]:
    fit = estimate(data, given)
    actual = {name: cycles.real_rate(table, rate) for name, rate in _RATES.items() if rate in table}
    yield from findings.exchange_rates(fit, data.rate_trend, actual)
    yield from findings.moments(fit)
    yield from findings.responses(fit)
    yield from findings.parameters(fit, given)


def _inputs(table: pd.DataFrame) -> Iterator[Row]:
    for name in sorted(table.columns):
        yield from findings.by_year("series", table[name], name)


def _given(model: Model, warehouse: Warehouse, scenario: str) -> Given:
    settings = model.settings
    # A devaluation is a step in the rate, and has no process of its own.
    for key, known in {"persistence": SHOCKS[:-1], "deviations": SHOCKS}.items():
        if strangers := [name for name in getattr(settings, key) if name not in known]:
            raise model.error(key, unknown("shock", strangers[0], known))
    if settings.deviations.get("devaluation") == 0:
        raise model.error("deviations.devaluation", "the model needs this shock to fit the rate")
    return Given(
        settings.parameters.model_dump(exclude_none=True),
        settings.persistence,
        settings.deviations,
        _ratios(model, warehouse, scenario),
        settings.priors.model_dump(),
        settings.noise,
    )


def _ratios(model: Model, warehouse: Warehouse, scenario: str) -> Ratios:
    settings, key = model.settings, f"scenarios.{scenario}.ratios"
    name = settings.scenarios[scenario].ratios
    if name in settings.ratios:
        ratios = Ratios(**settings.ratios[name].model_dump())
    elif name == "sam":
        accounts, oil = warehouse.accounts(), [*dict.fromkeys(map(clean_label, settings.oil))]
        sam, sold = warehouse.sam(), accounts.of("commodity", "activity")
        for code in oil:
            if code not in sold:
                raise model.error("oil", unknown("commodity", code, sold))
            if not sam.block([code], accounts.of("world")).any():
                raise model.error("oil", f"'{code}' has no exports in the SAM")
        ratios = Ratios.of_sam(sam, accounts, oil)
    else:
        raise model.error(key, unknown("ratios", name, ["sam", *settings.ratios]))
    try:
        return ratios.of_gdp()
    except InfeasibleError as error:
        raise model.error(key, str(error)) from error


def _suspects(model: Model) -> str:
    """The bundled values have a solution, so the project's own are the ones to look at."""
    own = [
        f"{table}.{name} = {value}"
        for table in ("parameters", "persistence", "deviations", "priors")
        for name, value in model.own.get(table, {}).items()
    ]
    return f"; {model.file}, {model.place} sets {listing(own, most=30)}" if own else ""
