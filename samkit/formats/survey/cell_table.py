"""The table of cells: a row for each, and a column for each item. docs/distribution.md has it."""

import csv
from pathlib import Path

import numpy as np
import polars as pl
from scipy import sparse

from samkit.errors import InputError, unknown
from samkit.formats.atomic import replacing
from samkit.formats.grid import Grid
from samkit.formats.sheets import read_grid
from samkit.formats.tables import record_rows
from samkit.households.cells import MEASURES, Cells
from samkit.households.survey import Items

_NAMES = ("id", "household")
_SIZES = ("sample", "weight", "persons", "welfare", "welfare_sd")
_POSITIVE = 3
"""So many of the first sizes must be above zero."""


def write_cell_table(found: Cells, path: Path) -> None:
    """Amounts keep three digits, which is more than a mean of 30 households can tell."""
    items = [f"{measure}:{name}" for measure, each in found.items.items() for name in each.names]
    amounts = np.hstack([each.values.toarray() for each in found.items.values()])
    with replacing(path, ()) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*_NAMES, *_SIZES, *items])
        for cell, row in zip(found.cells.iter_rows(named=True), amounts, strict=True):
            sizes = (_rounded(cell[name], 6) for name in _SIZES)
            means = (_rounded(amount, 3) if amount else "" for amount in row)
            writer.writerow([*(cell[name] for name in _NAMES), *sizes, *means])


def read_cell_table(path: Path) -> Cells:
    grid = read_grid(path, None)
    headings = _headings(grid)
    rows = record_rows(grid, 0, range(len(headings)))
    if not rows:
        raise InputError.at(path, None, "there is no cell")
    columns = range(len(_NAMES), len(headings))
    numbers = grid.numbers((row, column) for row in rows for column in columns)
    sizes, amounts = np.split(np.array(numbers, float).reshape(len(rows), -1), [len(_SIZES)], 1)
    is_positive = np.arange(len(_SIZES)) < _POSITIVE
    for row, column in np.argwhere(np.isnan(sizes) | (is_positive & (sizes <= 0))):
        problem = f"'{_SIZES[column]}' must be a {'positive ' * (column < _POSITIVE).item()}number"
        raise grid.error(rows[row], columns[column], problem)

    cells = pl.DataFrame(
        {name: [grid.label(row, column) for row in rows] for column, name in enumerate(_NAMES)},
        schema=dict.fromkeys(_NAMES, pl.String),
    ).with_columns(**dict(zip(_SIZES, sizes.T, strict=True)))
    faulty = pl.any_horizontal(pl.col(_NAMES).is_null()) | ~pl.col.id.is_first_distinct()
    for row in cells.select(faulty).to_series().arg_true():
        raise grid.error(rows[row], None, "a cell needs an id of its own, and a household")
    named = [heading.split(":", 1) for heading in headings[len(_NAMES) + len(_SIZES) :]]
    items = {
        measure: Items(
            tuple(named[i][1] for i in at), sparse.csr_array(np.nan_to_num(amounts[:, at]))
        )
        for measure in MEASURES
        if (at := [i for i, (kind, _) in enumerate(named) if kind == measure])
    }
    return Cells(cells, items)


def _headings(grid: Grid) -> list[str]:
    headings = [grid.label(0, column) or "" for column in range(grid.width)]
    first = [*_NAMES, *_SIZES]
    if headings[: len(first)] != first:
        raise grid.error(0, None, f"the headings must start with {', '.join(first)}")
    for column, heading in enumerate(headings[len(first) :], len(first)):
        measure, _, item = heading.partition(":")
        if not item:
            raise grid.error(0, column, "head an item's column as MEASURE:ITEM")
        if measure not in MEASURES:
            raise grid.error(0, column, unknown("measure", measure, MEASURES))
        if headings.index(heading) < column:
            raise grid.error(0, column, f"two columns are headed '{heading}'")
    return headings


def _rounded(number: float, digits: int) -> str:
    # Twelve digits first, so that a tie rounds the same way on every machine.
    for kept in (12, digits):
        number = float(f"{number:.{kept}g}")
    return f"{number:.15g}"
