"""Running a gate on the warehouse: its results are stored, and a failure stops the work."""

import json
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import polars as pl

from samkit.bundled import bundled
from samkit.errors import GateError, InputError
from samkit.quality.results import describe_row
from samkit.quality.suites import Check, Row, failing_rows, read_suite
from samkit.warehouse.connection import is_one_select
from samkit.warehouse.database import Warehouse

_ROWS_IN_A_MESSAGE = 3


def run_gates(warehouse: Warehouse, *gates: str) -> None:
    """Run samkit's own gates of these names, in order."""
    for gate in gates:
        run_suite(warehouse, bundled("expectations") / f"{gate}.json")


def run_suite(warehouse: Warehouse, file: Path) -> None:
    """Run every expectation of a suite, as the gate named for its file."""
    gate = file.stem
    for table in ("quality.checks", "quality.failures"):
        warehouse.execute(f"DELETE FROM {table} WHERE gate = ?", gate)
    failures = []
    for position, check in enumerate(read_suite(file), start=1):
        table_rows = _rows_of(warehouse, check, file, position)
        if table_rows.empty and check.optional:
            continue
        failing = failing_rows(check, table_rows)
        _store(warehouse, gate, position, check, len(table_rows), failing)
        if failing:
            failures.append((check, failing))
    if failures:
        raise GateError(_message(gate, *failures[0]))


def _rows_of(warehouse: Warehouse, check: Check, file: Path, position: int) -> pd.DataFrame:
    query = f"SELECT * FROM {check.table} WHERE {check.where}"
    try:
        if not is_one_select(query):
            raise duckdb.ParserException("its table and its condition must form one SELECT")
        frame = warehouse.frame(query)
    except duckdb.Error as error:
        raise InputError.at(file, f"expectation {position}", str(error).splitlines()[0]) from error
    return pd.DataFrame({column.name: _series(column) for column in frame})


def _series(column: pl.Series) -> "pd.Series[Any]":
    # pandas' own text type would show missing text as NaN.
    return pd.Series(column.to_numpy(), dtype=object if column.dtype == pl.String else None)


def _store(
    warehouse: Warehouse, gate: str, position: int, check: Check, checked: int, failing: list[Row]
) -> None:
    key = {"gate": gate, "position": position}
    result = {
        "expectation": check.expectation.expectation_type,
        "description": check.description,
        "checked_table": check.table,
        "success": not failing,
        "checked_rows": checked,
        "failing_rows": len(failing),
    }
    warehouse.insert("quality.checks", [key | result])
    texts = (json.dumps(row, ensure_ascii=False, default=str) for row in failing)
    warehouse.insert("quality.failures", [key | {"failing_row": text} for text in texts])


def _message(gate: str, check: Check, failing: list[Row]) -> str:
    shown = "; ".join(map(describe_row, failing[:_ROWS_IN_A_MESSAGE]))
    if (rest := len(failing) - _ROWS_IN_A_MESSAGE) > 0:
        shown += f"; and {rest:,} more, which 'samkit check' lists"
    return f"the {gate} gate failed ({check.description}): {shown}"
