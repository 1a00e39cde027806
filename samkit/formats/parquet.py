"""A Parquet file as a grid, with its column names as the first row."""

import math
from decimal import Decimal
from pathlib import Path

import polars as pl

from samkit.formats import limits
from samkit.formats.grid import Grid, Unreadable, Value, text_value
from samkit.formats.sheets import refusing_damage


def read_parquet(path: Path) -> Grid:
    with refusing_damage(path, "Parquet"):
        table = pl.scan_parquet(path.resolve(), glob=False)
        cells = table.select(pl.len()).collect().item() * len(table.collect_schema())
        limits.check_limit(path, None, cells, limits.CELLS, "cells")
        frame = table.collect()
    # pandas stores the row labels of a square table last.
    words = [name for name, kind in frame.schema.items() if not kind.is_numeric()]
    if len(words) == 1:
        frame = frame.select(pl.col(words[0]), pl.exclude(words[0]))
    rows = [[_value(cell) for cell in row] for row in (frame.columns, *frame.iter_rows())]
    return Grid(path, None, rows, lines=range(len(rows)), usual_mark=".", line_word="row")


def _value(cell: object) -> Value:
    if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
        return float(cell) if math.isfinite(cell) else Unreadable(str(cell).replace("nan", "NaN"))
    return None if cell is None else text_value(str(cell))
