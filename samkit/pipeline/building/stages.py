"""The stages of a build, in order, with the gates between them."""

from samkit.errors import listing
from samkit.pipeline import Progress
from samkit.pipeline.building.balance import balance_national, load_controls
from samkit.pipeline.building.demand import estimate_demand
from samkit.pipeline.building.excess_exports import name_excess_exports
from samkit.pipeline.building.model_steps import record_model_steps
from samkit.pipeline.building.papers import load_papers
from samkit.pipeline.building.prior import form_prior, map_source
from samkit.pipeline.building.series import load_series
from samkit.pipeline.building.sources import load_accounts, load_source
from samkit.pipeline.building.split import map_survey, split_households
from samkit.pipeline.building.survey import load_survey
from samkit.quality.gates import run_gates
from samkit.settings.project import ProjectSettings
from samkit.warehouse.database import Warehouse


def national(warehouse: Warehouse, settings: ProjectSettings, progress: Progress) -> None:
    progress("Reading and mapping the sources")
    load_accounts(warehouse, settings)
    load_source(warehouse, settings, progress)
    map_source(warehouse, settings)
    run_gates(warehouse, "mapping", "source")

    progress("Balancing")
    load_controls(warehouse, settings)
    form_prior(warehouse, settings)
    run_gates(warehouse, "feasibility")
    balance_national(warehouse, settings, progress)
    run_gates(warehouse, "balance")


def survey(warehouse: Warehouse, settings: ProjectSettings, progress: Progress) -> None:
    if settings.survey:
        progress("Reading the survey")
        load_survey(warehouse, settings, progress)


def households(warehouse: Warehouse, settings: ProjectSettings, progress: Progress) -> None:
    map_survey(warehouse, settings)
    if settings.households:
        progress("Splitting households")
        run_gates(warehouse, "survey")
        split_households(warehouse, settings.households, progress)
    warehouse.derive("sam.cells", "sam.accounts", "sam.dropped_accounts", "sam.adjustments")
    warehouse.derive("sam.flows", "sam.saving_rates", "quality.split_totals")
    if settings.households:
        run_gates(warehouse, "split")
    if dropped := warehouse.rows("SELECT code FROM sam.dropped_accounts"):
        progress(f"Dropped as empty: {listing((code for (code,) in dropped), most=20)}")
    warehouse.derive("sam.national_lineage", "sam.lineage")
    estimate_demand(warehouse, settings)
    record_model_steps(warehouse, progress)
    name_excess_exports(warehouse, progress)


STAGES = {
    "national": national,
    "survey": survey,
    "households": households,
    "series": load_series,
    "papers": load_papers,
}
"""Each fills tables that no other does, so that it can be copied from the last build instead.
``fingerprint.stage_keys`` says which settings each depends on."""
