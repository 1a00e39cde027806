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
                self._describe(table)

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
            self._describe(table)

    def execute(self, sql: str, *parameters: object) -> None:
        self._connection.execute(sql, parameters or None)

    def frame(self, sql: str, *parameters: object) -> pl.DataFrame:
        return pl.DataFrame(self._connection.sql(sql, params=parameters or None))

    def rows(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        return self._connection.execute(sql, parameters or None).fetchall()

    def table_names(self) -> set[str]:
        found = self.rows(
            "SELECT table_schema, table_name FROM information_schema.tables "
            "WHERE table_catalog = current_database()"
        )
        return {f"{schema}.{table}" for schema, table in found}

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

    def _describe(self, table: Table) -> None:
        statements = [f"COMMENT ON TABLE {table.name} IS {literal(table.comment)}"]
        statements += [
            f'COMMENT ON COLUMN {table.name}."{column}" IS {literal(comment)}'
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
