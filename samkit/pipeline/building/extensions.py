"""A project's own views, in its ``sql`` folder, and its own gates, in ``expectations``."""

import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import duckdb

from samkit.bundled import bundled
from samkit.errors import InputError, listing
from samkit.quality.gates import run_suite
from samkit.warehouse.catalogue import Table, read_table, tables
from samkit.warehouse.connection import is_one_select, quoted
from samkit.warehouse.database import Warehouse
from samkit.warehouse.store import LAST_BUILD


def add_views(warehouse: Warehouse, folder: Path) -> None:
    """Make ``sql/SCHEMA/NAME.sql`` the view SCHEMA.NAME, and ``sql/NAME.sql`` project.NAME."""
    root = folder / "sql"
    views = {file: _read_view(file) for file in sorted(root.rglob("*.sql"))}
    schemas = {file: _schema_of(file.relative_to(folder)) for file in views}
    _drop_earlier_views(warehouse)

    def mentions(file: Path, other: Path) -> bool:
        name = rf'\b{re.escape(schemas[other])}"?\."?{re.escape(other.stem)}\b'
        return file != other and bool(re.search(name, views[file].sql, re.IGNORECASE))

    reads = {file: [other for other in views if mentions(file, other)] for file in views}
    try:
        order = list(TopologicalSorter(reads).static_order())
    except CycleError as error:
        circle = listing(file.name for file in error.args[1][1:])
        raise InputError.at(root, None, f"these views read one another: {circle}") from error
    for file in order:
        _create(warehouse, file, schemas[file], views[file])


def _schema_of(file: Path) -> str:
    return "project" if file.parent == Path("sql") else file.parent.name


def _drop_earlier_views(warehouse: Warehouse) -> None:
    """The last build's views came over with those made in the file itself, which are to stay."""
    if "meta.inputs" in warehouse.table_names(LAST_BUILD):
        query = f"SELECT file FROM {LAST_BUILD}.meta.inputs WHERE file LIKE 'sql/%.sql'"
        for file in (Path(name) for (name,) in warehouse.rows(query)):
            name = f"{quoted(_schema_of(file))}.{quoted(file.stem)}"
            warehouse.execute(f"DROP VIEW IF EXISTS {name}")


def run_own_suites(warehouse: Warehouse, folder: Path) -> None:
    for file in sorted((folder / "expectations").glob("*.json")):
        if (bundled("expectations") / file.name).exists():
            raise InputError.at(file, None, f"samkit has a gate called '{file.stem}'; rename it")
        run_suite(warehouse, file)


def _read_view(file: Path) -> Table:
    try:
        return read_table(file)
    except UnicodeDecodeError as error:
        raise InputError.at(file, None, "save it as UTF-8") from error


def _create(warehouse: Warehouse, file: Path, schema: str, view: Table) -> None:
    if f"{schema}.{file.stem}".lower() in tables():
        raise InputError.at(file, None, f"samkit has a table {schema}.{file.stem}; rename it")
    name = f"{quoted(schema)}.{quoted(file.stem)}"
    try:
        if not is_one_select(view.sql):
            raise InputError.at(file, None, "must hold one SELECT")
        warehouse.execute(f"CREATE SCHEMA IF NOT EXISTS {quoted(schema)}")
        warehouse.execute(f"CREATE VIEW {name} AS\n{view.sql}")
        warehouse.describe(name, view, "VIEW")
    except duckdb.Error as error:
        raise InputError.at(file, None, " ".join(str(error).split("\n\n")[0].split())) from error
