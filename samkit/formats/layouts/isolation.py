"""Setting a long SAM apart from the tables beside and below it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, islice

from samkit.formats.grid import Grid, is_numeric

_ROWS_THAT_SHOW_A_GAP = 20


def _own_columns(grid: Grid, top: int, columns: Sequence[int]) -> range:
    """From these columns out to the first empty column on either side, which is included."""
    rows = list(islice(filter(grid.filled, range(top, grid.height)), _ROWS_THAT_SHOW_A_GAP))
    gaps = [c for c in range(grid.width) if all(grid.value(row, c) is None for row in rows)]
    left = max((c for c in gaps if c < min(columns)), default=0)
    right = min((c for c in gaps if c > max(columns)), default=grid.width - 1)
    return range(left, right + 1)


def alone(grid: Grid, top: int, sides: Sequence[int], values: Sequence[int]) -> Grid:
    """The grid with only the table under these headings, and with every account written out."""
    own = _own_columns(grid, top, [*sides, *values])
    if len(own) < grid.width:
        blanks = [None] * own.start
        grid = replace(grid, rows=[[*blanks, *row[own.start : own.stop]] for row in grid.rows])
    grid = replace(grid, rows=grid.rows[: _end(grid, top, sides, values)])
    for column, other in (sides, sides[::-1]):
        grid = _filled_down(grid, top, column, other)
    return grid


def _end(grid: Grid, top: int, sides: Sequence[int], values: Sequence[int]) -> int:
    """Where other tables start: after a blank row, under words, and with none of the accounts."""
    runs = groupby(range(top, grid.height), key=lambda row: grid.filled(row) > 0)
    blocks = [list(rows) for is_filled, rows in runs if is_filled]
    known: set[str] = set()
    end = None
    for block in blocks if len(blocks) > 1 else ():
        pairs = [[grid.text(row, column) for column in sides] for row in block]
        labels = {label for pair in pairs if all(pair) for label in pair}
        if block[0] == top or labels & known:
            end = None
        elif end is None and not any(is_numeric(grid.value(block[0], c)) for c in values):
            end = block[0] if len(known) > len(sides) else None
        if end is None:
            known |= labels
    return grid.height if end is None else end


def _filled_down(grid: Grid, top: int, column: int, other: int) -> Grid:
    """A pivot table, or a merged cell, names an account once for all its rows."""
    records = [row for row in range(top + 1, grid.height) if grid.value(row, other) is not None]
    # A note has a row to itself, and is no account.
    accounts = {grid.text(r, c) for r in records if grid.filled(r) > 1 for c in (column, other)}
    records = [
        r for r in records if grid.rows[r] != grid.rows[top] and grid.text(r, other) in accounts
    ]
    named = [value for row in records if (value := grid.value(row, column)) is not None]
    # Where an account is ever repeated, a blank is a slip.
    if len(records) - len(named) < 2 or len(set(named)) < len(named):
        return grid
    rows, account = list(grid.rows), None
    for row in records:
        account = account if grid.value(row, column) is None else grid.value(row, column)
        rows[row] = rows[row] + [None] * (column + 1 - len(rows[row]))
        rows[row][column] = account
    return replace(grid, rows=rows)
