"""The one way to open a DuckDB file."""

from pathlib import Path

import duckdb

from samkit.errors import InputError

FILE = "warehouse.duckdb"
FAILED_FILE = "failed-build.duckdb"
FORMAT_VERSION = 1

_SETTINGS: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    # A threaded sum of floats differs from run to run.
    "threads": 1,
}


def open_to_write(file: Path) -> duckdb.DuckDBPyConnection:
    # The storage version lets DuckDB 1.x clients open the file.
    return duckdb.connect(file, config={**_SETTINGS, "storage_compatibility_version": "v1.0.0"})


def open_in_memory() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config=_SETTINGS)


def open_to_read(file: Path) -> duckdb.DuckDBPyConnection:
    """Open a warehouse so that no query can write, reach another file or load an extension."""
    if not file.is_file():
        raise _absent(file)
    connection = open_in_memory()
    try:
        # Attached, not opened: a process shares an opened file's instance, even once replaced.
        connection.execute(f"ATTACH {literal(file)} AS warehouse (READ_ONLY); USE warehouse")
        [(version,)] = connection.execute("SELECT format_version FROM meta.build").fetchall()
    except (duckdb.Error, ValueError) as error:
        connection.close()
        raise InputError.at(file, None, _why_unreadable(error)) from error
    if version > FORMAT_VERSION:
        connection.close()
        problem = f"format {version} is newer than this samkit's ({FORMAT_VERSION}); upgrade samkit"
        raise InputError.at(file, None, problem)
    connection.execute(
        "SET temp_directory = ''; SET enable_external_access = false; SET lock_configuration = true"
    )
    return connection


def literal(text: object) -> str:
    """Text as a SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def quoted(name: str) -> str:
    """A name as a SQL identifier."""
    return '"' + name.replace('"', '""') + '"'


def is_one_select(sql: str) -> bool:
    """Whether the text is a single statement that only reads."""
    kinds = [statement.type for statement in duckdb.extract_statements(sql)]
    if kinds == [duckdb.StatementType.MULTI]:
        # A PIVOT first looks up its own columns. Nothing that writes parses as a subquery.
        duckdb.extract_statements(f"FROM (\n{sql.rstrip().rstrip(';')}\n)")
        return True
    return kinds == [duckdb.StatementType.SELECT]


def _absent(file: Path) -> InputError:
    if not file.parent.is_dir():
        return InputError.at(file.parent, None, "there is no such folder")
    if file.name == FAILED_FILE:
        return InputError.at(file, None, "there is none, since no gate stopped the latest build")
    advice = "run 'samkit build' first, or name the project's folder with -p"
    return InputError.at(file, None, f"there is no warehouse yet; {advice}")


def _why_unreadable(error: Exception) -> str:
    reason = str(error).splitlines()[0]
    if "lock" in reason.lower() or "already attached" in reason:
        return "another program has it open for writing; close it, or connect with read_only=True"
    return f"not a samkit warehouse ({reason}); move it away and run 'samkit build'"
