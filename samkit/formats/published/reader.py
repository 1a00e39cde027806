"""The one reader of tables that a project file describes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from samkit.errors import InputError
from samkit.formats.grid import Area, Grid, Position, column_index, column_name
from samkit.formats.labels import clean_label
from samkit.formats.published.json_stat import is_json, read_json_stat
from samkit.formats.published.records import read_long
from samkit.formats.published.table import Line, Table
from samkit.formats.sheets import read_grid
from samkit.formats.tables import read_matrix
from samkit.settings.tables import TableSettings


def read_cells(described: TableSettings) -> pl.DataFrame:
    """The cells that are not blank, as ``row``, ``column``, ``value`` and ``place``."""
    if is_json(described.file):
        cells = read_json_stat(described).cells()
    elif described.values:
        cells = read_long(read_grid(described.file, described.sheet), described).cells()
    elif described.select:
        raise InputError.at(
            described.file, None, "'select' is for JSON-stat, or goes with 'values'"
        )
    elif described.range:
        cells = read_range(read_grid(described.file, described.sheet), described).cells()
    elif described.row_codes or described.column_codes or described.block or described.names:
        raise InputError.at(described.file, None, "give the 'range' that holds its figures")
    else:
        cells = read_matrix(described.file, described.sheet)
    return cells.with_columns(row="column", column="row") if described.transposed else cells


def read_range(grid: Grid, described: TableSettings) -> Table:
    """The figures of a range, under the codes that stand beside and above it."""
    area = grid.area(described.range or "")
    block = grid.area(described.block) if described.block else area
    beside, above = _code_lines(grid, area, described)
    names = _names(grid, area, described.names)
    figures = grid.numbers((row, column) for row in area.rows for column in area.columns)
    values = np.array(figures, dtype=float).reshape(len(area.rows), len(area.columns))
    filled = ~np.isnan(values)

    # A line without figures is a gap or a subheading, whatever it says.
    used_rows, used_columns = filled.any(axis=1), filled.any(axis=0)
    rows = {
        row: _line(grid, row, [(row, c) for c in beside], names, f"row {row + 1}")
        for row in np.array(area.rows)[used_rows].tolist()
    }
    columns = {
        c: _line(grid, c, [(row, c) for row in above], names, f"column {column_name(c)}")
        for c in np.array(area.columns)[used_columns].tolist()
    }
    row_lines = _kept_apart(grid, rows, block.rows, lambda row: (row, beside[0]))
    column_lines = _kept_apart(grid, columns, block.columns, lambda column: (above[0], column))
    return Table(
        row_lines,
        column_lines,
        values[np.ix_(used_rows, used_columns)],
        lambda row, column: grid.place(row_lines[row].position, column_lines[column].position),
    )


def _code_lines(grid: Grid, area: Area, described: TableSettings) -> tuple[list[int], list[int]]:
    """The columns that hold the rows' codes, and the rows that hold the columns'."""
    letters, numbers = described.row_codes, described.column_codes
    if not all(name.isascii() and name.isalpha() for name in letters):
        raise InputError.at(grid.path, grid.sheet, "'row_codes' takes column letters, such as A")
    if not all(name.isdecimal() for name in numbers):
        raise InputError.at(grid.path, grid.sheet, "'column_codes' takes row numbers, such as 1")
    beside = [column_index(name) for name in letters] or [area.columns.start - 1]
    above = [int(name) - 1 for name in numbers] or [area.rows.start - 1]
    if any(i < 0 or i in area.columns for i in beside) or any(
        i < 0 or i in area.rows for i in above
    ):
        problem = f"the range {area} must hold the figures only, with their codes outside it"
        raise InputError.at(grid.path, grid.sheet, problem)
    return beside, above


def _names(grid: Grid, area: Area, names: Mapping[str, str]) -> dict[str, str]:
    lines = {f"row {row + 1}" for row in area.rows}
    lines |= {f"column {column_name(column)}" for column in area.columns}
    named = {}
    for key, code in names.items():
        line = f"row {key}" if key.isdecimal() else f"column {key.upper()}"
        if line not in lines:
            raise InputError.at(grid.path, grid.sheet, f"'names' has {line}, outside {area}")
        named[line] = clean_label(code)
    return named


def _line(
    grid: Grid, position: int, cells: Sequence[Position], names: Mapping[str, str], name: str
) -> Line:
    """The first text is the code, and the next the label. A line without any goes by its place."""
    texts = [text for cell in cells if (text := grid.label(*cell))] or [name]
    return Line(names.get(name, texts[0]), texts[:2][-1], position)


def _kept_apart(
    grid: Grid, lines: Mapping[int, Line], block: range, cell: Callable[[int], Position]
) -> list[Line]:
    """Outside the block, a code that is taken gets a number: product P2, then ``P2 (2)``."""
    taken: dict[str, int] = {}
    for position in sorted(lines, key=lambda position: position not in block):
        code, count = lines[position].code, 1
        if code in taken and position in block:
            problem = (
                f"'{code}' is also at {grid.place(*cell(taken[code]))}; if one of them is not a "
                "sector, give the range of the sectors as 'block'"
            )
            raise grid.error(*cell(position), problem)
        while code in taken:
            count += 1
            code = f"{lines[position].code} ({count})"
        taken[code] = position
    codes = {position: code for code, position in taken.items()}
    return [replace(line, code=codes[position]) for position, line in lines.items()]
