"""Opening a project's warehouse so that the last good one is never lost.

Writers take the project's lock, work on a draft and move it into place in one step. So a crash
leaves the old file whole, and a notebook that holds it open does not stop them.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from samkit.errors import GateError, SamkitError
from samkit.warehouse.catalogue import tables
from samkit.warehouse.connection import (
    FAILED_FILE,
    FILE,
    literal,
    open_to_read,
    open_to_write,
    quoted,
)
from samkit.warehouse.database import Warehouse

LAST_BUILD = "last_build"
"""The name under which a rebuild sees the warehouse that it will replace."""

_LOCK_FILE = ".samkit.lock"
_DRAFT_FILE = f"{FILE}.draft"
_LOCK_WAIT_SECONDS = 120


@contextmanager
def reading(folder: Path, name: str = FILE) -> Iterator[Warehouse]:
    """The warehouse, read-only."""
    with closing(open_to_read(folder / name)) as connection:
        yield Warehouse(connection)


@contextmanager
def updating(folder: Path) -> Iterator[Warehouse]:
    """A copy of the warehouse, which replaces it if the block succeeds."""
    open_to_read(folder / FILE).close()
    with _draft(folder) as draft:
        shutil.copyfile(folder / FILE, draft)
        with _editing(draft) as warehouse:
            yield warehouse
        _publish(draft, folder / FILE)


@contextmanager
def rebuilding(folder: Path) -> Iterator[Warehouse]:
    """An empty warehouse, which takes over the stored results and replaces the old one.

    If a gate fails, what was built so far is kept beside the last good warehouse.
    """
    with _draft(folder) as draft:
        old = folder / FILE
        if old.exists():
            open_to_read(old).close()
        (folder / FAILED_FILE).unlink(missing_ok=True)
        try:
            with _editing(draft, old) as warehouse:
                _carry_over(warehouse)
                yield warehouse
        except GateError:
            _publish(draft, folder / FAILED_FILE)
            raise
        _publish(draft, old)


@contextmanager
def _draft(folder: Path) -> Iterator[Path]:
    draft = folder / _DRAFT_FILE
    try:
        with FileLock(folder / _LOCK_FILE, timeout=_LOCK_WAIT_SECONDS):
            _discard(draft)
            try:
                yield draft
            finally:
                _discard(draft)
    except Timeout as error:
        raise SamkitError(f"{folder}: another samkit command is still writing here") from error
    except (
        OSError,
        duckdb.IOException,
        duckdb.FatalException,
        duckdb.TransactionException,
    ) as error:
        reason = str(error).splitlines()[0]
        raise SamkitError(
            f"{folder / FILE} is as it was, but could not be updated: {reason}"
        ) from error


@contextmanager
def _editing(draft: Path, last_build: Path | None = None) -> Iterator[Warehouse]:
    with closing(open_to_write(draft)) as connection:
        warehouse = Warehouse(connection)
        if last_build and last_build.exists():
            warehouse.execute(f"ATTACH {literal(last_build)} AS {LAST_BUILD} (READ_ONLY)")
        # A project's own views and suites run here, and may come from someone else.
        warehouse.execute("SET enable_external_access = false; SET lock_configuration = true")
        # One transaction, since each commit waits for the disk.
        warehouse.execute("BEGIN")
        warehouse.create_missing_tables()
        try:
            yield warehouse
        except GateError:
            warehouse.execute("COMMIT; CHECKPOINT")
            raise
        # Closing would hide a failure to write the log into the file.
        warehouse.execute("COMMIT; CHECKPOINT")


def _carry_over(warehouse: Warehouse) -> None:
    """Keep what a build does not make: stored results, and tables that a user has added."""
    earlier = "SELECT schema_name, table_name FROM duckdb_tables() WHERE database_name = ?"
    for schema, table in warehouse.rows(earlier, LAST_BUILD):
        if f"{schema}.{table}" not in tables():
            name = f"{quoted(schema)}.{quoted(table)}"
            warehouse.execute(f"CREATE SCHEMA IF NOT EXISTS {quoted(schema)}")
            warehouse.execute(f"CREATE TABLE {name} AS FROM {LAST_BUILD}.{name}")
        elif schema == "results":
            warehouse.copy(f"{schema}.{table}", LAST_BUILD)


def _publish(draft: Path, target: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    try:
        draft.replace(target)
    except PermissionError as error:
        raise SamkitError(f"{target}: close the program that has it open, and retry") from error


def _discard(draft: Path) -> None:
    draft.unlink(missing_ok=True)
    Path(f"{draft}.wal").unlink(missing_ok=True)
