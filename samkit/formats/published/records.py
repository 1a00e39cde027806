"""Tables in long form, with one figure a line, as SDMX services export them."""

from collections.abc import Mapping, Sequence

import numpy as np

from samkit.errors import InputError, listing, located, unknown
from samkit.formats import limits
from samkit.formats.grid import Grid
from samkit.formats.labels import clean_label, label_key
from samkit.formats.published.table import Line, Table
from samkit.formats.tables import record_rows
from samkit.settings.tables import TableSettings


def read_long(grid: Grid, described: TableSettings) -> Table:
    """The table whose rows and columns are named in some columns, and its figures in another."""
    value = described.values or ""
    headed = (r for r in range(grid.height) if label_key(value) in map(label_key, grid.texts(r)))
    top = next(headed, None)
    if top is None:
        raise InputError.at(grid.path, grid.sheet, f"no column is headed '{value}'")
    if described.range or not (described.row_codes and described.column_codes):
        problem = "with 'values', give row_codes and column_codes as headings, and no range"
        raise InputError.at(grid.path, grid.sheet, problem)
    headings = grid.texts(top)
    with located(grid.path, grid.place(top)):
        sides = [
            _columns(headings, names) for names in (described.row_codes, described.column_codes)
        ]
        codes = map(clean_label, described.select.values())
        chosen = dict(zip(_columns(headings, [*described.select]), codes, strict=True))
    [column] = _columns(headings, [value])
    rows = [
        row
        for row in record_rows(grid, top, [column, *sides[0], *sides[1]])
        if all(grid.text(row, index) == code for index, code in chosen.items())
    ]
    figures = zip(rows, grid.numbers((row, column) for row in rows), strict=True)
    filled = {row: figure for row, figure in figures if figure is not None}
    if not filled:
        raise InputError.at(grid.path, grid.sheet, "no line has a figure and fits 'select'")
    return _tabulated(grid, column, _cells(grid, top, column, sides, [*filled]), filled)


def _columns(headings: Sequence[str], names: Sequence[str]) -> list[int]:
    keys = [label_key(heading) for heading in headings]
    if absent := [name for name in names if label_key(name) not in keys]:
        raise InputError(unknown("heading", absent[0], headings))
    return [keys.index(label_key(name)) for name in names]


def _cells(
    grid: Grid, top: int, column: int, sides: Sequence[Sequence[int]], rows: Sequence[int]
) -> dict[tuple[str, ...], int]:
    """The line of each cell, by its row's code and its column's."""
    lines: dict[tuple[str, ...], int] = {}
    for row in rows:
        if blank := [c for side in sides for c in side if not grid.label(row, c)]:
            raise grid.error(row, blank[0], "this figure has no code")
        cell = tuple(" ".join(grid.text(row, c) for c in side) for side in sides)
        if (first := lines.setdefault(cell, row)) != row:
            differing = [
                heading
                for c, heading in enumerate(grid.texts(top))
                if c != column and grid.text(row, c) != grid.text(first, c)
            ]
            advice = f"; choose one {listing(differing)} with 'select'" if differing else ""
            raise grid.error(
                row, None, f"{' @ '.join(cell)} is also on {grid.place(first)}{advice}"
            )
    return lines


def _tabulated(
    grid: Grid,
    column: int,
    lines: Mapping[tuple[str, ...], int],
    figures: Mapping[int, float],
) -> Table:
    rows, columns = (
        {code: index for index, code in enumerate(dict.fromkeys(cell[side] for cell in lines))}
        for side in (0, 1)
    )
    limits.check_limit(grid.path, grid.sheet, len(rows) * len(columns), limits.CELLS, "cells")
    values = np.full((len(rows), len(columns)), np.nan)
    places = {(rows[cell[0]], columns[cell[1]]): line for cell, line in lines.items()}
    for position, line in places.items():
        values[position] = figures[line]
    return Table(
        [Line(code, code) for code in rows],
        [Line(code, code) for code in columns],
        values,
        lambda row, index: grid.place(places[row, index], column),
    )
