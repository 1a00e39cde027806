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

from samkit.errors import GateError, InputError, SamkitError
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
        try:
            yield Warehouse(connection)
        except (duckdb.CatalogException, duckdb.BinderException) as error:
            reason = str(error).splitlines()[0]
            problem = f"a table is missing or altered ({reason}); run 'samkit build --force'"
            raise InputError.at(folder / name, None, problem) from error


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
            with _editing(draft, old if old.exists() else None) as warehouse:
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
            _fold_in_log(folder / FILE)
            try:
                yield draft
            finally:
                _discard(draft)
    except Timeout as error:
        raise SamkitError(f"{folder}: another samkit command is still writing here") from error
    except (OSError, duckdb.Error) as error:
        reason = str(error).splitlines()[0]
        raise SamkitError(
            f"{folder / FILE} is as it was, but could not be updated: {reason}"
        ) from error


@contextmanager
def _editing(draft: Path, last_build: Path | None = None) -> Iterator[Warehouse]:
    with closing(open_to_write(draft)) as connection:
        warehouse = Warehouse(connection)
        if last_build:
            warehouse.execute(f"ATTACH {literal(last_build)} AS {LAST_BUILD} (READ_ONLY)")
        # A project's own views and suites run here, and may come from someone else.
        warehouse.execute("SET enable_external_access = false; SET lock_configuration = true")
        # One transaction, since each commit waits for the disk.
        warehouse.execute("BEGIN")
        if last_build:
            _carry_over(warehouse)
        warehouse.create_missing_tables()
        try:
            yield warehouse
        except GateError:
            warehouse.execute("COMMIT; CHECKPOINT")
            raise
        # Closing would hide a failure to write the log into the file.
        warehouse.execute("COMMIT; CHECKPOINT")


def _carry_over(warehouse: Warehouse) -> None:
    """Keep what a build does not make: stored results, and all that a user has added."""
    earlier = warehouse.table_names(LAST_BUILD)
    ours = sorted(earlier & set(tables()))
    [(draft,)] = warehouse.rows("SELECT current_database()")
    # Only a copy of the whole database keeps views, macros, keys and comments.
    rows_too = "(SCHEMA)" if len(ours) == len(earlier) else ""
    warehouse.execute(f"COPY FROM DATABASE {LAST_BUILD} TO {quoted(draft)} {rows_too}")
    for name in ours:
        warehouse.execute(f"DROP TABLE {name}")
    warehouse.create_missing_tables()
    for name in ours:
        if name.startswith("results."):
            warehouse.copy(name, LAST_BUILD)


def _fold_in_log(file: Path) -> None:
    """A client that dies leaves its changes in a log, which DuckDB would replay on our new file."""
    log = Path(f"{file}.wal")
    if not file.exists():
        log.unlink(missing_ok=True)
    elif log.exists():
        open_to_read(file).close()
        with closing(open_to_write(file)) as connection:
            connection.execute("CHECKPOINT")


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
