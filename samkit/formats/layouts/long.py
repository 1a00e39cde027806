"""Finding a long SAM in a grid: one row for each cell."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from samkit.errors import InputError, listing
from samkit.formats.grid import Area, Grid, column_name, is_numeric
from samkit.formats.labels import may_name_a_total
from samkit.formats.layouts.found import Candidate, Entry, SamFile
from samkit.formats.layouts.isolation import alone
from samkit.formats.layouts.long_columns import (
    Columns,
    are_sides,
    columns_by_headings,
    columns_by_shape,
)
from samkit.formats.layouts.records import from_entries
from samkit.formats.tables import record_rows
from samkit.formats.totals import adds_up


def find_long(grid: Grid, window: Area | None, *, by_headings: bool) -> Candidate | None:
    """The long SAM that the grid's headings announce, or that its shape suggests."""
    if window:
        grid = _cut(grid, window)
    columns = columns_by_headings(grid) if by_headings else columns_by_shape(grid)
    if columns is None:
        return None
    try:
        return replace(Candidate.of(_read(grid, columns)), firm=by_headings)
    except InputError as error:
        codes = {grid.text(row, columns.receiver) for row in range(columns.top + 1, grid.height)}
        return Candidate(grid.sheet, None, len(codes - {""}), error, firm=by_headings)


def _cut(grid: Grid, window: Area) -> Grid:
    """The window alone, in its place, under the sheet's headings if it starts below them."""
    headings = columns_by_headings(grid)
    kept = {*window.rows, headings.top if headings else -1}
    rows = [
        [value if c in window.columns else None for c, value in enumerate(row)] if r in kept else []
        for r, row in enumerate(grid.rows)
    ]
    return replace(grid, rows=rows)


def _read(whole: Grid, columns: Columns) -> SamFile:
    sides = (columns.receiver, columns.payer)
    grid = alone(whole, columns.top, sides, columns.values) if columns.top >= 0 else whole
    if len(columns.values) > 1:
        headings = listing(_heading(grid, columns.top, column) for column in columns.values)
        problem = f"the values could be in any of the columns {headings}; head just one 'value'"
        raise grid.error(max(columns.top, 0), None, problem)
    used = (columns.receiver, columns.payer, columns.values[0])
    rows = _cell_rows(grid, columns.top, used)
    entries = _entries(grid, rows, used)
    extras = [
        c for c in range(whole.width) if c not in used and any(whole.text(r, c) for r in rows)
    ]
    if len({entry[:2] for entry in entries}) < len(entries):
        entries, extras = _with_second_level(grid, rows, used, entries, extras)
        _refuse_several_tables(whole, columns.top, rows, entries, extras)
    found = from_entries(grid.path, grid.sheet, entries)
    warnings, names = list(found.warnings), _names(grid, rows, used, extras)
    if blanks := [grid.place(row) for row in rows if grid.value(row, used[2]) is None]:
        found = replace(found, left_out=(*found.left_out, f"{listing(blanks)}: no value"))
    if not columns.named:
        warnings.append(
            f"no heading says who pays: column {column_name(used[0])} is taken to receive and "
            f"column {column_name(used[1])} to pay; head them 'receiver' and 'payer' to be sure"
        )
    return replace(
        found,
        range=str(Area(range(rows[0], rows[-1] + 1), range(min(used), max(used) + 1))),
        labels={code: names[code] for code in found.sam.codes if names.get(code)},
        left_out=(*found.left_out, *_left_out(whole, columns.top, rows, extras)),
        warnings=tuple(warnings),
    )


def _cell_rows(grid: Grid, top: int, used: Sequence[int]) -> list[int]:
    """The records without those that name no cell: totals under the figures, and closing notes."""
    rows = [
        row
        for row in record_rows(grid, top, used)
        if all(grid.value(row, column) is not None for column in used[:2])
        or not any(map(may_name_a_total, grid.texts(row)))
    ]
    headings = [grid.value(top, column) for column in used]
    rows = [row for row in rows if [grid.value(row, column) for column in used] != headings]
    if rows and [grid.value(rows[0], column) for column in used[:2]] == [None, None]:
        rows = rows if is_numeric(grid.value(rows[0], used[2])) else rows[1:]  # A row of units.
    if rows and _is_second_heading(grid, top, rows, used):
        del rows[0]
    codes = {grid.text(row, column) for row in rows if grid.filled(row) > 1 for column in used[:2]}
    while rows and grid.filled(rows[-1]) == 1:
        text = "".join(grid.texts(rows[-1]))
        if is_numeric(grid.value(rows[-1], used[2])):
            values = np.array(grid.numbers((row, used[2]) for row in rows), dtype=float)[:, None]
            if not adds_up(values[-1], values[:-1]):
                break
        elif " " not in text or text in codes:
            break
        rows.pop()
    return rows


def _is_second_heading(grid: Grid, top: int, rows: list[int], used: Sequence[int]) -> bool:
    """Whether the first row says "Code, Code, million": no number, and no account."""
    if rows[0] != top + 1 or is_numeric(grid.value(rows[0], used[2])):
        return False
    accounts = {grid.text(row, column) for row in rows[1:] for column in used[:2]}
    return bool(accounts) and accounts.isdisjoint(grid.text(rows[0], c) for c in used[:2])


def _names(grid: Grid, rows: list[int], used: Sequence[int], extras: list[int]) -> dict[str, str]:
    """The accounts' names, from a column that has one for each code beside it."""
    names: dict[str, str] = {}
    for side in used[:2]:
        for column in {side - 1, side + 1}.intersection(extras):
            pairs = {(grid.text(row, side), grid.text(row, column)) for row in rows}
            is_one_each = len(dict(pairs)) == len({name for _, name in pairs}) == len(pairs)
            if is_one_each and not any(is_numeric(name) for _, name in pairs):
                names = dict(pairs) | names
    return names


def _entries(grid: Grid, rows: list[int], used: Sequence[int]) -> list[Entry]:
    entries = []
    for row, value in zip(rows, grid.numbers((row, used[2]) for row in rows), strict=True):
        receiver, payer = grid.label(row, used[0]), grid.label(row, used[1])
        if not receiver or not payer:
            raise grid.error(row, used[1] if receiver else used[0], "the account is blank")
        if grid.sheet is None and len(grid.rows[row]) <= used[2]:
            raise grid.error(row, None, f"has {len(grid.rows[row])} fields, and so no value")
        place = grid.place(row, used[2] if grid.sheet else None)
        entries.append(Entry(receiver, payer, value or 0.0, place))
    return entries


def _with_second_level(
    grid: Grid, rows: list[int], used: Sequence[int], entries: list[Entry], extras: list[int]
) -> tuple[list[Entry], list[int]]:
    """Join each side with the column beside it, if those two are sides as well."""
    for step in (-1, 1):
        beside = {used[0] + step, used[1] + step}
        if beside <= set(extras) and are_sides(grid, rows[0] - 1, *beside):
            spans = [sorted((column, column + step)) for column in used[:2]]
            joined = []
            for row, entry in zip(rows, entries, strict=True):
                receiver, payer = (".".join(grid.text(row, c) for c in span) for span in spans)
                joined.append(entry._replace(receiver=receiver, payer=payer))
            return joined, [column for column in extras if column not in beside]
    return entries, extras


def _heading(grid: Grid, top: int, column: int) -> str:
    return f"'{grid.text(top, column)}'" if grid.text(top, column) else column_name(column)


def _refuse_several_tables(
    grid: Grid, top: int, rows: list[int], entries: list[Entry], extras: list[int]
) -> None:
    """Cells that repeat under another year or region belong to another SAM."""
    first: dict[tuple[str, str], int] = {}
    for row, entry in zip(rows, entries, strict=True):
        if (earlier := first.setdefault(entry[:2], row)) == row:
            continue
        differing = [c for c in extras if grid.text(row, c) != grid.text(earlier, c)]
        kinds = {c: dict.fromkeys(grid.text(each, c) for each in rows) for c in differing}
        if differing:
            column = min(differing, key=lambda c: len(kinds[c]))
            problem = (
                f"'{entry.receiver}' receives from '{entry.payer}' once for each "
                f"{_heading(grid, top, column)} ({listing(kinds[column])}); keep the rows of one "
                f"SAM{_ranges(grid, rows, column)}"
            )
            raise grid.error(row, None, problem)


def _ranges(grid: Grid, rows: list[int], column: int) -> str:
    """Where each SAM is, if its rows stand together."""
    runs = [(name, list(run)) for name, run in groupby(rows, lambda row: grid.text(row, column))]
    if len(dict(runs)) < len(runs):
        return ""
    areas = (
        f"{Area(range(run[0], run[-1] + 1), range(grid.width))} for {name}" for name, run in runs
    )
    return f", or give its range: {listing(areas)}"


def _left_out(grid: Grid, top: int, rows: list[int], extras: list[int]) -> list[str]:
    used = {top, *rows}
    others = [row + 1 for row in range(grid.height) if row not in used and grid.filled(row)]
    notes = [f"column {_heading(grid, top, column)}" for column in extras]
    if others:
        notes.append(f"row{'s' * (len(others) > 1)} {listing(others, most=12)}: not cells")
    return notes
