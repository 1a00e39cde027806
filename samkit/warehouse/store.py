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
from samkit.warehouse.connection import FAILED_FILE, FILE, literal, open_to_read, open_to_write
from samkit.warehouse.database import Warehouse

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
            with _editing(draft) as warehouse:
                yield warehouse
                if old.exists():
                    _carry_results(old, warehouse)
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
    except (duckdb.IOException, duckdb.FatalException) as error:
        reason = str(error).splitlines()[0]
        raise SamkitError(f"{folder / FILE} is as it was; writing failed: {reason}") from error


@contextmanager
def _editing(draft: Path) -> Iterator[Warehouse]:
    with closing(open_to_write(draft)) as connection:
        warehouse = Warehouse(connection)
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


def _carry_results(old: Path, warehouse: Warehouse) -> None:
    warehouse.execute(f"ATTACH {literal(old)} AS old (READ_ONLY)")
    stored = warehouse.rows(
        "SELECT table_name FROM duckdb_tables() WHERE database_name = 'old' "
        "AND schema_name = 'results'"
    )
    present = warehouse.table_names()
    for (table,) in stored:
        name = f"results.{table}"
        copy = f"INSERT INTO {name} BY NAME" if name in present else f"CREATE TABLE {name} AS"
        warehouse.execute(f"{copy} SELECT * FROM old.{name}")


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
