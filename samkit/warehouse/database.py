"""An open warehouse: polars frames in and out, and the SQL files run by name."""

from collections.abc import Iterable, Mapping
from typing import Any

import duckdb
import polars as pl

from samkit.accounts import Account, Accounts
from samkit.sam import SAM
from samkit.warehouse.catalogue import Table, tables
from samkit.warehouse.connection import literal

Rows = pl.DataFrame | Iterable[Mapping[str, object]]


class Warehouse:
    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection

    def create_missing_tables(self) -> None:
        """Create, empty, every table that Python fills."""
        for schema in sorted({name.split(".")[0] for name in tables()}):
            self.execute(f"CREATE SCHEMA IF NOT EXISTS {schema}")
        present = self.table_names()
        for table in tables().values():
            if not table.derived and table.name not in present:
                self.execute(table.sql)
                self.describe(table.name, table)

    def insert(self, name: str, rows: Rows) -> None:
        """Add rows to a table, matching columns by name."""
        frame = rows if isinstance(rows, pl.DataFrame) else _frame(rows)
        if frame.is_empty():
            return
        # DuckDB refuses Arrow's null type.
        self._connection.register("incoming", _ArrowStream(frame.cast({pl.Null: pl.String})))
        self.execute(f"INSERT INTO {name} BY NAME SELECT * FROM incoming")
        self._connection.unregister("incoming")

    def derive(self, *names: str) -> None:
        """Make these tables, in order, from their SELECT files."""
        for name in names:
            table = tables()[name]
            self.execute(f"CREATE OR REPLACE TABLE {name} AS\n{table.sql}")
            self.describe(table.name, table)

    def execute(self, sql: str, *parameters: object) -> None:
        self._connection.execute(sql, parameters or None)

    def frame(self, sql: str, *parameters: object) -> pl.DataFrame:
        return pl.DataFrame(self._connection.sql(sql, params=parameters or None))

    def rows(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        return self._connection.execute(sql, parameters or None).fetchall()

    def copy(self, name: str, database: str) -> None:
        """Fill a table from its namesake in an attached warehouse."""
        table = tables()[name]
        if table.derived:
            self.execute(f"CREATE TABLE {name} AS FROM {database}.{name}")
            self.describe(table.name, table)
        else:
            self.execute(f"INSERT INTO {name} BY NAME FROM {database}.{name}")

    def table_names(self, database: str | None = None) -> set[str]:
        found = self.rows(
            "SELECT schema_name, table_name FROM duckdb_tables() "
            "WHERE database_name = coalesce(?, current_database())",
            database,
        )
        return {f"{schema}.{table}" for schema, table in found}

    def filled_tables(self) -> set[str]:
        """The declared tables that have been derived, or that hold rows."""
        return {
            name
            for name in self.table_names() & set(tables())
            if tables()[name].derived or self.rows(f"SELECT 1 FROM {name} LIMIT 1")
        }

    def accounts(self, name: str = "sam.accounts") -> Accounts:
        """The accounts of a table, in order."""
        found = self.rows(
            f"SELECT code, kind, role, label, area, decile FROM {name} ORDER BY position"
        )
        return Accounts(Account(*row) for row in found)

    def sam(self, cells: str = "sam.cells", accounts: str = "sam.accounts") -> SAM:
        """The SAM that a table of cells holds."""
        found = self.rows(f"SELECT receiver, payer, value FROM {cells}")
        return SAM.from_cells(found, self.accounts(accounts).codes)

    def describe(self, name: str, table: Table, kind: str = "TABLE") -> None:
        """Give a table or a view, and its columns, the comments of its file."""
        statements = [f"COMMENT ON {kind} {name} IS {literal(table.comment)}"]
        statements += [
            f'COMMENT ON COLUMN {name}."{column}" IS {literal(comment)}'
            for column, comment in table.columns.items()
        ]
        self.execute(";".join(statements))


def _frame(rows: Iterable[Mapping[str, object]]) -> pl.DataFrame:
    return pl.DataFrame(list(rows), infer_schema_length=None, strict=False)


class _ArrowStream:
    """Hands a frame to DuckDB, which would import pyarrow if it recognised polars."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)
