"""A project's small tables: lists of records, and plain labelled rectangles."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import SequenceMatcher
from os import PathLike
from types import MappingProxyType

import numpy as np
import polars as pl

from samkit.errors import InputError, listing
from samkit.formats.grid import Area, Grid, is_numeric
from samkit.formats.labels import label_key, names_a_total, starts_a_note
from samkit.formats.sheets import read_grid, read_grids
from samkit.formats.totals import adds_up

_TYPES: dict[type, type[pl.DataType]] = {str: pl.String, float: pl.Float64, int: pl.Int64}
_ROWS_BEFORE_HEADINGS = 100


def read_records(
    path: str | PathLike[str],
    required: Mapping[str, type],
    optional: Mapping[str, type] = MappingProxyType({}),
    *,
    sheet: str | None = None,
) -> pl.DataFrame:
    """The wanted columns of a table, as ``str``, ``float`` or ``int``, and each row's ``place``.

    A blank is null, and an error in a required column. An absent optional column is all null.
    Titles, notes, blank rows and other columns are passed over.
    """
    grid, top = _find_headings(path, sheet, list(required))
    types = {**required, **optional}
    columns = _locate_columns(grid, top, types)
    rows = record_rows(grid, top, list(columns.values()))
    numeric = [name for name in columns if types[name] is not str]
    if _ends_in_a_total(grid, rows, [columns[name] for name in numeric if types[name] is float]):
        rows.pop()
    numbers = grid.numbers((row, columns[name]) for name in numeric for row in rows)
    table: dict[str, Sequence[object]] = {name: [None] * len(rows) for name in types}
    for name, column in columns.items():
        if name in numeric:
            found = numbers[numeric.index(name) * len(rows) :][: len(rows)]
            table[name] = _whole(grid, rows, column, found) if types[name] is int else found
        else:
            table[name] = [grid.label(row, column) for row in rows]
        if name in required and None in table[name]:
            raise grid.error(rows[table[name].index(None)], column, f"'{name}' is blank")
    table["place"] = [grid.place(row) for row in rows]
    schema = {name: _TYPES[kind] for name, kind in {**types, "place": str}.items()}
    return pl.DataFrame(table, schema=schema)


def read_matrix(
    path: str | PathLike[str], sheet: str | None = None, range: str | None = None
) -> pl.DataFrame:
    """The cells that are not blank, as ``row``, ``column``, ``value`` and ``place``.

    The first row and the first column of the table, or of ``range``, hold the codes.
    """
    grid = read_grid(path, sheet)
    area = grid.area(range) if range else _table_area(grid)
    top, left = area.rows[0], area.columns[0]
    row_codes = _codes(grid, {row: (row, left) for row in area.rows[1:]})
    column_codes = _codes(grid, {column: (top, column) for column in area.columns[1:]})
    cells = [
        (r, c) for r in area.rows[1:] for c in area.columns[1:] if grid.value(r, c) is not None
    ]
    for row, column in cells:
        if row not in row_codes or column not in column_codes:
            side = "column" if row in row_codes else "row"
            raise grid.error(row, column, f"this cell's {side} has no code")
    return pl.DataFrame(
        {
            "row": [row_codes[row] for row, _ in cells],
            "column": [column_codes[column] for _, column in cells],
            "value": grid.numbers(cells),
            "place": [grid.place(*cell) for cell in cells],
        },
        schema={"row": pl.String, "column": pl.String, "value": pl.Float64, "place": pl.String},
    )


def record_rows(grid: Grid, top: int, columns: Sequence[int]) -> list[int]:
    """The rows of records under the headings: no blank rows, notes or repeated headings."""
    headings = grid.rows[top] if top >= 0 else []
    rows = [
        row
        for row in range(top + 1, grid.height)
        if any(grid.value(row, column) is not None for column in columns)
        and grid.rows[row] != headings
        and not (grid.filled(row) == 1 and starts_a_note(_first_text(grid, row)))
    ]
    # Sentences that close the table after a blank row are notes too.
    end = len(rows)
    while end and grid.filled(rows[end - 1]) == 1 and " " in _first_text(grid, rows[end - 1]):
        end -= 1
    if 0 < end < len(rows) and rows[end] > rows[end - 1] + 1:
        del rows[end:]
    width = len(headings) or (len(grid.rows[rows[0]]) if rows else 0)
    for row in rows:
        if grid.sheet is None and any(grid.rows[row][width:]):
            problem = "has more fields than there are headings; is a comma left without quotes?"
            raise grid.error(row, None, problem)
    return rows


def _first_text(grid: Grid, row: int) -> str:
    return next(filter(None, grid.texts(row)), "")


def _find_headings(
    path: str | PathLike[str], sheet: str | None, required: list[str]
) -> tuple[Grid, int]:
    """The sheet and the row that hold the required headings."""

    def missing(grid: Grid, row: int) -> list[str]:
        keys = set(map(label_key, grid.texts(row)))
        return [name for name in required if label_key(name) not in keys]

    best = []
    for grid in read_grids(path, sheet):
        rows = [row for row in range(min(grid.height, _ROWS_BEFORE_HEADINGS)) if grid.filled(row)]
        if rows:
            top = min(rows, key=lambda row: (len(missing(grid, row)), grid.filled(row) == 1))
            best.append((grid, top))
    if not best:
        raise InputError.at(path, sheet, f"is empty; it needs the columns {', '.join(required)}")
    complete = [each for each in best if not missing(*each)]
    if len(complete) > 1:
        sheets = listing(f"'{grid.sheet}'" for grid, _ in complete)
        raise InputError.at(path, None, f"more than one sheet holds such a table: {sheets}")
    grid, top = min(best, key=lambda each: len(missing(*each)))
    if absent := missing(grid, top):
        _refuse_near_misses(grid, top, absent, required)
        found = listing(filter(None, grid.texts(top)), most=12)
        raise grid.error(top, None, f"no column is headed '{absent[0]}'; the headings are {found}")
    return grid, top


def _locate_columns(grid: Grid, top: int, wanted: Mapping[str, type]) -> dict[str, int]:
    names = {label_key(name): name for name in wanted}
    columns: dict[str, int] = {}
    for column, heading in enumerate(grid.texts(top)):
        if (name := names.get(label_key(heading))) and columns.setdefault(name, column) != column:
            raise grid.error(top, column, f"two columns are headed '{name}'")
    _refuse_near_misses(grid, top, [name for name in wanted if name not in columns], wanted)
    return columns


def _refuse_near_misses(grid: Grid, top: int, absent: list[str], wanted: Iterable[str]) -> None:
    known = set(map(label_key, wanted))
    for column, heading in enumerate(grid.texts(top)):
        for name in absent if label_key(heading) not in known else ():
            typed, meant = heading.casefold(), name.casefold()
            if sorted(typed) == sorted(meant) or SequenceMatcher(None, typed, meant).ratio() >= 0.8:
                problem = f"unknown heading '{heading}'; did you mean '{name}'?"
                raise grid.error(top, column, problem)


def _ends_in_a_total(grid: Grid, rows: list[int], amounts: list[int]) -> bool:
    """Whether the last row has no word but "Total", and sums the amounts above it."""
    if len(rows) < 3 or not amounts:
        return False
    words = [text for text in grid.texts(rows[-1]) if text and not is_numeric(text)]
    if len(words) != 1 or not names_a_total(words[0]):
        return False
    found = grid.numbers((row, column) for row in rows for column in amounts)
    values = np.array(found, dtype=float).reshape(len(rows), -1)
    printed = ~np.isnan(values[-1])
    return adds_up(values[-1, printed], values[:-1, printed])


def _whole(grid: Grid, rows: list[int], column: int, found: list[float | None]) -> list[int | None]:
    for row, number in zip(rows, found, strict=True):
        if number is not None and not (number.is_integer() and abs(number) <= 2**53):
            raise grid.error(row, column, f"'{grid.text(row, column)}' is not a whole number")
    return [None if number is None else int(number) for number in found]


def _table_area(grid: Grid) -> Area:
    """The sheet without its titles and notes, which have one cell to a row."""
    rows = [row for row in range(grid.height) if grid.filled(row) > 1]
    if not rows:
        raise InputError.at(grid.path, grid.sheet, "holds no table")
    left = min(next(c for c, v in enumerate(grid.rows[row]) if v is not None) for row in rows)
    top = rows[0]
    # The heading of a single column stands alone too, but not above the row codes.
    if grid.width == left + 2 and grid.value(top - 1, left + 1) is not None:
        top -= 1
    return Area(range(top, rows[-1] + 1), range(left, grid.width))


def _codes(grid: Grid, cells: Mapping[int, tuple[int, int]]) -> dict[int, str]:
    first: dict[str, int] = {}
    for index, cell in cells.items():
        if (code := grid.label(*cell)) and first.setdefault(code, index) != index:
            raise grid.error(*cell, f"'{code}' is also at {grid.place(*cells[first[code]])}")
    return {index: code for code, index in first.items()}
