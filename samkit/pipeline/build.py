"""The stages of a build, in order, with the gates between them."""

from importlib.metadata import version
from pathlib import Path

from samkit.errors import listing
from samkit.pipeline import Progress
from samkit.pipeline.balance import balance_national, load_controls
from samkit.pipeline.demand import estimate_demand
from samkit.pipeline.fingerprint import input_hashes, sam_hash
from samkit.pipeline.model_steps import record_model_steps
from samkit.pipeline.prior import form_prior, map_source
from samkit.pipeline.sources import load_accounts, load_source
from samkit.pipeline.split import map_survey, split_households
from samkit.pipeline.survey import load_survey
from samkit.quality.gates import run_gates
from samkit.sam import SAM
from samkit.settings.project import ProjectSettings, load_project
from samkit.warehouse.connection import FORMAT_VERSION
from samkit.warehouse.database import Warehouse
from samkit.warehouse.store import rebuilding


def build(folder: Path, progress: Progress) -> SAM:
    """Turn a project's sources into a validated SAM in its warehouse."""
    settings = load_project(folder)
    with rebuilding(folder) as warehouse:
        _record_build(warehouse, folder, settings)
        progress("Reading and mapping the sources")
        _ingest(warehouse, settings, progress)
        progress("Balancing")
        _balance(warehouse, settings)
        if settings.households:
            progress("Splitting households")
        _split(warehouse, settings)
        if dropped := warehouse.rows("SELECT code FROM sam.dropped_accounts"):
            progress(f"Dropped as empty: {listing((code for (code,) in dropped), most=20)}")
        record_model_steps(warehouse, progress)
        warehouse.execute("UPDATE meta.build SET sam_hash = ?", sam_hash(warehouse))
        return warehouse.sam()


def _record_build(warehouse: Warehouse, folder: Path, settings: ProjectSettings) -> None:
    versions = {"format_version": FORMAT_VERSION, "samkit_version": version("samkit")}
    warehouse.insert(
        "meta.build", [versions | settings.model_dump(include={"title", "unit", "note"})]
    )
    hashes = input_hashes(folder, settings).items()
    warehouse.insert("meta.inputs", [{"file": file, "sha256": digest} for file, digest in hashes])


def _ingest(warehouse: Warehouse, settings: ProjectSettings, progress: Progress) -> None:
    load_accounts(warehouse, settings)
    load_source(warehouse, settings, progress)
    map_source(warehouse, settings)
    run_gates(warehouse, "mapping", "source")


def _balance(warehouse: Warehouse, settings: ProjectSettings) -> None:
    load_controls(warehouse, settings)
    form_prior(warehouse, settings)
    run_gates(warehouse, "feasibility")
    balance_national(warehouse, settings)
    run_gates(warehouse, "balance")


def _split(warehouse: Warehouse, settings: ProjectSettings) -> None:
    load_survey(warehouse, settings)
    map_survey(warehouse, settings)
    if settings.households:
        run_gates(warehouse, "survey")
        split_households(warehouse, settings.households)
    warehouse.derive("sam.cells", "sam.accounts", "sam.dropped_accounts", "sam.adjustments")
    warehouse.derive("sam.saving_rates", "quality.split_totals")
    if settings.households:
        run_gates(warehouse, "split")
    estimate_demand(warehouse, settings)
