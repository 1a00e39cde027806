"""Writing a new warehouse: each stage is run, or copied from the last build if it is unchanged."""

from importlib.metadata import version
from pathlib import Path

from samkit.errors import SamkitError
from samkit.pipeline import Progress
from samkit.pipeline.building.extensions import add_views, run_own_suites
from samkit.pipeline.building.fingerprint import Fingerprint, fingerprint, sam_hash
from samkit.pipeline.building.stages import STAGES
from samkit.settings.project import ProjectSettings, load_project
from samkit.warehouse import catalogue
from samkit.warehouse.connection import FORMAT_VERSION
from samkit.warehouse.database import Warehouse
from samkit.warehouse.query import stale_warnings
from samkit.warehouse.store import LAST_BUILD, rebuilding

_GATE_TABLES = ("quality.checks", "quality.failures")


def rebuild(
    folder: Path, settings: ProjectSettings, inputs: Fingerprint, progress: Progress, reuse: bool
) -> None:
    with rebuilding(folder) as warehouse:
        _record_inputs(warehouse, settings, inputs)
        earlier = _earlier_stages(warehouse) if reuse else {}
        for stage, key in inputs.stages.items():
            if key in earlier:
                tables, gates = earlier[key]
                if tables:
                    progress(f"Stage '{stage}' is unchanged")
                _copy_stage(warehouse, tables, gates)
            else:
                tables, gates = _run_stage(warehouse, stage, settings, progress)
            record = (stage, key, key in earlier, tables, gates)
            warehouse.execute("INSERT INTO meta.stages VALUES (?, ?, ?, ?, ?)", *record)
        warehouse.execute("UPDATE meta.build SET sam_hash = ?", sam_hash(warehouse.rows))
        _derive_missing_results(warehouse)
        add_views(warehouse, folder)
        run_own_suites(warehouse, folder)
        # The recorded hashes must be of what was read, or a later build would skip a change.
        if fingerprint(folder, load_project(folder)) != inputs:
            raise SamkitError(f"{folder}: a source changed during the build; build again")
        for warning in stale_warnings(warehouse.rows):
            progress(warning)


def _record_inputs(warehouse: Warehouse, settings: ProjectSettings, inputs: Fingerprint) -> None:
    build = {
        "format_version": FORMAT_VERSION,
        "samkit_version": version("samkit"),
        "settings_hash": inputs.settings,
        "inputs_hash": inputs.whole,
    }
    warehouse.insert("meta.build", [build | settings.model_dump(include={"title", "unit", "note"})])
    files = [{"file": file, "sha256": digest} for file, digest in inputs.files.items()]
    warehouse.insert("meta.inputs", files)


def _derive_missing_results(warehouse: Warehouse) -> None:
    """Empty until the first simulation, but a project's own view may name them before it."""
    missing = sorted(set(catalogue.tables()) - warehouse.table_names())
    warehouse.derive(*(name for name in missing if name.startswith("results.")))


def _earlier_stages(warehouse: Warehouse) -> dict[str, tuple[list[str], list[str]]]:
    """The tables and gates of the last build's stages, by key; none if its SAM was edited."""
    present = warehouse.table_names(LAST_BUILD)
    if not present >= {"meta.stages", "sam.cells", "sam.accounts"}:
        return {}

    recorded = warehouse.rows(f"SELECT sam_hash FROM {LAST_BUILD}.meta.build")
    if recorded != [(sam_hash(warehouse.rows, f"{LAST_BUILD}.sam"),)]:
        return {}
    stages = warehouse.rows(f"SELECT key, tables, gates FROM {LAST_BUILD}.meta.stages")
    return {key: (tables, gates) for key, tables, gates in stages if present >= set(tables)}


def _copy_stage(warehouse: Warehouse, tables: list[str], gates: list[str]) -> None:
    for table in tables:
        warehouse.copy(table, LAST_BUILD)
    for table in _GATE_TABLES:
        copy = f"INSERT INTO {table} FROM {LAST_BUILD}.{table} WHERE list_contains(?, gate)"
        warehouse.execute(copy, gates)


def _run_stage(
    warehouse: Warehouse, stage: str, settings: ProjectSettings, progress: Progress
) -> tuple[list[str], list[str]]:
    """Run a stage, and tell which tables it filled and which gates it ran."""

    def state() -> tuple[set[str], set[str]]:
        gates = warehouse.rows("SELECT DISTINCT gate FROM quality.checks")
        return warehouse.filled_tables() - set(_GATE_TABLES), {gate for (gate,) in gates}

    tables_before, gates_before = state()
    STAGES[stage](warehouse, settings, progress)
    tables, gates = state()
    return sorted(tables - tables_before), sorted(gates - gates_before)
