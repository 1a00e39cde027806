"""Reading a square SAM from the corner where its labels meet."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from samkit.errors import InputError, listing
from samkit.formats import limits
from samkit.formats.grid import Area, Grid, Value, is_numeric
from samkit.formats.labels import label_key, may_name_a_total
from samkit.formats.layouts.corners import Corner
from samkit.formats.layouts.found import Entry, SamFile, assemble
from samkit.formats.layouts.lines import Line, Side, counts_up, within_table
from samkit.formats.layouts.pairing import pair_by_label, pair_by_position
from samkit.formats.numbers import Mark, parse_number
from samkit.formats.totals import adds_up, check_totals
from samkit.sam import Floats

_NOT_DATA = ("error", "gap", "balance", "imbalance", "discrepancy", "year", "سال")


@dataclass(frozen=True)
class _Half:
    """One side of the table, with its lines sorted into accounts and totals."""

    side: Side
    accounts: list[Line]
    totals: list[Line]
    warnings: list[str]


def read_square(grid: Grid, corner: Corner, window: Area | None) -> SamFile:
    """The SAM whose labels meet at this corner. With no shared labels, it pairs by position."""
    area = window or Area(range(grid.height), range(grid.width))
    sides = Side(grid, True, corner.column), Side(grid, False, corner.row)
    rows = sides[0].lines(range(max(corner.row + 1, area.rows.start), area.rows.stop))
    first = corner.column + 1 if corner.is_leading else 0
    columns = sides[1].lines([c for c in area.columns if first <= c != corner.column])
    if corner.shared:
        wanted = {line.key for line in rows} & {line.key for line in columns}
    else:
        rows, columns = (
            _with_numbers(sides[0], rows, columns),
            _with_numbers(sides[1], columns, rows),
        )
        wanted = {line.key for line in rows + columns}
    wanted -= {"", *(x.key for x in rows + columns if _is_never_an_account(x))}
    core = [[line for line in lines if line.key in wanted] for lines in (rows, columns)]
    if min(map(len, core)) < 2:
        raise grid.error(corner.row, corner.column, "no rows and columns share their labels")
    rows = within_table(sides[0], rows, core[1], {x.key for x in core[0] if not x.may_be_total})
    columns = within_table(
        sides[1], columns, core[0], {x.key for x in core[1] if not x.may_be_total}
    )
    limits.check_limit(grid.path, grid.sheet, len(rows) * len(columns), limits.CELLS, "cells")
    numbers = _Numbers(grid, rows, columns, wanted)
    halves = (
        _sort_lines(sides[0], rows, columns, numbers.of(rows, columns), wanted),
        _sort_lines(sides[1], columns, rows, numbers.of(rows, columns).T, wanted),
    )
    return _finish(*halves, numbers, by_label=bool(corner.shared))


class _Numbers:
    """A table's cells, with NaN for a blank and infinity for whatever is not a number."""

    def __init__(self, grid: Grid, rows: list[Line], columns: list[Line], wanted: set[str]) -> None:
        self._grid = grid
        data = [[x.index for x in xs if x.key in wanted or x.is_total] for xs in (rows, columns)]
        mark = grid.mark(
            (row, column)
            for row, values in zip(data[0], grid.block(data[0], data[1]), strict=True)
            for column, value in zip(data[1], values, strict=True)
            if isinstance(value, str) and not value.isdecimal()
        )
        self._rows = {line.index: position for position, line in enumerate(rows)}
        self._columns = {line.index: position for position, line in enumerate(columns)}
        block = grid.block(self._rows, list(self._columns))
        numbers = {value: _number(value, mark) for value in set(chain(*block))}
        self._all = np.array([list(map(numbers.__getitem__, row)) for row in block])

    def of(self, rows: list[Line], columns: list[Line]) -> Floats:
        chosen = [self._rows[x.index] for x in rows], [self._columns[x.index] for x in columns]
        return self._all[np.ix_(*(np.array(each, dtype=np.intp) for each in chosen))]

    def checked(self, rows: list[Line], columns: list[Line]) -> Floats:
        values = self.of(rows, columns)
        # Reading the first of them strictly raises the error that says what it holds.
        self._grid.numbers(
            (rows[row].index, columns[column].index)
            for row, column in np.argwhere(np.isinf(values))[:1]
        )
        return values


def _number(value: Value, mark: Mark) -> float:
    if value is None:
        return np.nan
    number = parse_number(value, mark) if isinstance(value, str) else value
    return number if isinstance(number, float) else np.inf


def _is_never_an_account(line: Line) -> bool:
    return line.is_check or (line.is_total and may_name_a_total(line.label))


def _with_numbers(side: Side, lines: list[Line], across: list[Line]) -> list[Line]:
    return [line for line in lines if side.has_numbers(line, across)]


def _sort_lines(
    side: Side, lines: list[Line], across: list[Line], values: Floats, wanted: set[str]
) -> _Half:
    """Tell accounts from totals, and drop what holds no data. ``values`` has a row a line."""

    def is_plain(line: Line) -> bool:
        return line.key in wanted and not line.may_be_total

    crossing = [line for line in across if is_plain(line)]
    values = values[:, [is_plain(line) for line in across]]
    plain = np.array([is_plain(line) for line in lines])
    counts = Counter(line.key for line in lines)
    half = _Half(side, [], [], [])
    for position, line in enumerate(lines):
        is_paired = line.key in wanted
        is_empty = np.isnan(values[position]).all()
        is_last = not plain[position + 1 :].any()
        if line.is_total or (line.may_be_total and not is_paired):
            half.totals.append(line)
        elif not is_paired and _holds_no_data(side, line, crossing):
            continue
        elif is_empty and counts[line.key] > 1 and not any(line.groups):
            counts[line.key] -= 1  # A section's heading that repeats an account's name.
        elif (line.may_be_total and (is_last or _is_subtotal(values, plain, position))) or (
            is_last and _is_unnamed_total(values, plain, position, is_paired, counts[line.key])
        ):
            half.totals.append(line)
        else:
            half.accounts.append(line)
            if line.may_be_total and side.is_rows:
                half.warnings.append(
                    f"'{line.label}' ({side.place(line)}) is not the sum of the rows beside it, "
                    "so it is read as an account"
                )
    return half


def _holds_no_data(side: Side, line: Line, across: list[Line]) -> bool:
    if line.is_check or line.key in _NOT_DATA or side.is_numbering(line, across):
        return True
    return not side.has_numbers(line, across)


def _is_subtotal(values: Floats, plain: Floats, position: int) -> bool:
    """Whether a line is the sum of a run of the accounts just before it, or just after it."""
    total = np.nan_to_num(values[position], posinf=0)
    for run in (values[:position][plain[:position]][::-1], values[position:][plain[position:]]):
        sums = np.nan_to_num(run, posinf=0).cumsum(axis=0)
        if len(run) and adds_up(total, run[: np.abs(sums - total).sum(axis=1).argmin() + 1]):
            return True
    return False


def _is_unnamed_total(
    values: Floats, plain: Floats, position: int, is_paired: bool, uses: int
) -> bool:
    """Whether the last line is the sum of the others, under whatever label."""
    total, parts = values[position], values[:position][plain[:position]]
    if len(parts) < 2:
        return False
    # Where two such totals cross, the cell is often left blank. In a very small table that could
    # be a true account, so there its label must be suspect too.
    if np.isnan(total[-1]) and (len(parts) > 3 or not is_paired or uses > 1):
        return adds_up(total[:-1], parts[:, :-1])
    return adds_up(total, parts)


def _finish(rows: _Half, columns: _Half, numbers: _Numbers, by_label: bool) -> SamFile:
    grid = rows.side.grid
    pair = pair_by_label if by_label else pair_by_position
    codes, paired = pair(rows.side, rows.accounts, columns.side, columns.accounts)
    columns = replace(columns, accounts=paired)
    _refuse_short_rows(grid, rows.accounts, paired)
    values = numbers.checked(rows.accounts, paired)
    if len(codes) < 2 or np.isnan(values).all():
        raise InputError.at(grid.path, grid.sheet, "the table holds no numbers")
    spans = ([line.index for line in half.accounts] for half in (rows, columns))
    area = Area(*(range(min(span), max(span) + 1) for span in spans))
    names, names_at = _longer_names(rows, area.columns.start)
    if counts_up(codes) and len(set(names)) == len(codes) and all(names):
        codes = names  # Running numbers only tie the columns to the rows.
    entries = (
        Entry(
            codes[r],
            codes[c],
            float(values[r, c]),
            grid.place(rows.accounts[r].index, paired[c].index),
        )
        for r, c in np.argwhere(np.nan_to_num(values)).tolist()
    )
    warnings = rows.warnings
    if not by_label:
        warnings.append(
            "the columns are not labelled as the rows are; they are taken in the rows' order, "
            "in which the accounts balance"
        )
    for line in _grand_total(rows):
        places = [grid.place(line.index, column.index) for column in paired]
        warnings += check_totals(numbers.of([line], paired)[0], values, codes, places)
    for line in _grand_total(columns):
        places = [grid.place(row.index, line.index) for row in rows.accounts]
        warnings += check_totals(numbers.of(rows.accounts, [line])[:, 0], values.T, codes, places)
    return SamFile(
        *assemble(grid.path, codes, entries),
        layout="square",
        sheet=grid.sheet,
        range=str(area),
        labels={code: name for code, name in zip(codes, names, strict=False) if name},
        left_out=(*_left_out(rows, columns, None), *_left_out(columns, rows, names_at)),
        warnings=tuple(warnings),
    )


def _refuse_short_rows(grid: Grid, rows: list[Line], columns: list[Line]) -> None:
    """A line of text with too few fields has lost one, unless the file trims its closing blanks."""
    first, last = min(x.index for x in columns), max(x.index for x in columns)
    fields = {line.index: grid.rows[line.index] for line in rows}
    short = [row for row, values in fields.items() if first < len(values) <= last]
    if grid.sheet is not None or len(short) in (
        0,
        sum(len(each) > first for each in fields.values()),
    ):
        return
    has_blanks = any(None in values[first:] for values in fields.values())
    keeps_blanks = any(values[-1] is None for values in fields.values())
    if not has_blanks or (keeps_blanks and len(short) == 1):
        problem = f"has {len(fields[short[0]])} fields, but the table needs {last + 1}"
        raise grid.error(short[0], None, problem)


def _grand_total(half: _Half) -> list[Line]:
    """The total of all the accounts, if there is one: beside subtotals it could be another."""
    indexes = [line.index for line in half.accounts]
    inside = [line for line in half.totals if min(indexes) < line.index < max(indexes)]
    return [] if inside else half.totals[-1:]


def _longer_names(rows: _Half, first_number: int) -> tuple[list[str], int | None]:
    """The accounts' names, and their column: the wordiest that stands beside the codes."""
    best: tuple[list[str], int | None] = ([], None)
    for column in range(
        max(0, rows.side.labels_at - 2), min(first_number, rows.side.labels_at + 3)
    ):
        names = [rows.side.text(line.index, column) for line in rows.accounts]
        words = {label_key(name) for name in names if name and not is_numeric(name)}
        is_better = sum(map(len, names)) > sum(map(len, best[0]))
        if column != rows.side.labels_at and len(words) > 0.8 * len(names) and is_better:
            best = names, column
    return best


def _left_out(half: _Half, other: _Half, names_at: int | None) -> list[str]:
    side, grid = half.side, half.side.grid
    notes = [
        f"{side.word} {side.name(line.index)} ({line.label or 'no label'}): totals"
        for line in half.totals
    ]
    used = {line.index for line in half.accounts + half.totals} | {other.side.labels_at, names_at}
    if side.is_rows:
        rest = [row for row in range(grid.height) if row not in used and grid.filled(row)]
    else:
        beside = [other.side.position(line.index, 0)[0] for line in other.accounts]
        rest = [
            column
            for column in range(grid.width)
            if column not in used and any(grid.value(row, column) is not None for row in beside)
        ]
    if rest:
        words = side.word + "s" * (len(rest) > 1)
        notes.append(f"{words} {listing(map(side.name, rest), most=12)}: not accounts")
    return notes
