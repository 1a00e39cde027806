"""A build. If nothing has changed it ends here, before any heavy library is imported."""

from contextlib import closing, suppress
from pathlib import Path

import duckdb

from samkit.errors import SamkitError
from samkit.pipeline import Progress
from samkit.pipeline.building.fingerprint import Fingerprint, fingerprint, sam_hash
from samkit.settings.project import load_project
from samkit.warehouse.connection import FAILED_FILE, FILE, open_to_read
from samkit.warehouse.query import stale_warnings


def build(folder: Path, progress: Progress, *, force: bool = False) -> None:
    """Turn a project's sources into a validated SAM, skipping the stages that have not changed."""
    settings = load_project(folder)
    inputs = fingerprint(folder, settings)
    if not force and _is_current(folder, inputs):
        progress("Nothing has changed since the last build")
        with closing(open_to_read(folder / FILE)) as connection:
            for warning in stale_warnings(lambda sql: connection.sql(sql).fetchall()):
                progress(warning)
        return
    from samkit.pipeline.building.rebuild import rebuild

    rebuild(folder, settings, inputs, progress, reuse=not force)


def warn_if_outdated(folder: Path, warn: Progress) -> None:
    """Say so if the project was edited after its last good build. It may lack its sources."""
    with suppress(SamkitError, OSError, duckdb.Error):
        settings = fingerprint(folder, load_project(folder)).settings
        with closing(open_to_read(folder / FILE)) as connection:
            if connection.sql("SELECT settings_hash FROM meta.build").fetchall() != [(settings,)]:
                warn(
                    "warning: this uses the last good build, but the project has been edited "
                    "since; run samkit build"
                )


def _is_current(folder: Path, inputs: Fingerprint) -> bool:
    if not (folder / FILE).exists() or (folder / FAILED_FILE).exists():
        return False
    with closing(open_to_read(folder / FILE)) as connection:
        try:
            found = connection.sql("SELECT inputs_hash, sam_hash FROM meta.build").fetchall()
            return found == [(inputs.whole, sam_hash(lambda sql: connection.sql(sql).fetchall()))]
        except duckdb.Error:  # Another program has dropped a table.
            return False
