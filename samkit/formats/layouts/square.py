"""Reading a square SAM from the corner where its labels meet."""

from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from samkit.errors import InputError
from samkit.formats import limits
from samkit.formats.grid import Area, Grid, Value
from samkit.formats.labels import may_name_a_total
from samkit.formats.layouts.corners import Corner
from samkit.formats.layouts.found import Entry, SamFile, assemble
from samkit.formats.layouts.lines import Line, Side, counts_up, within_table
from samkit.formats.layouts.pairing import (
    codes_of,
    numbered_alike,
    pair_by_label,
    pair_by_position,
    refuse_crossed_names,
)
from samkit.formats.layouts.remarks import grand_total, left_out, longer_names
from samkit.formats.layouts.sorting import Half, sort_lines, without_unnamed_subtotals
from samkit.formats.numbers import Mark, parse_number
from samkit.formats.totals import balances, check_totals
from samkit.sam import Floats

_RELABELLED = "the columns are not labelled as the rows are"


class UnprovenOrderError(InputError):
    """A square table whose columns can be paired with its rows only by guessing."""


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
    wanted -= _of_other_tables(sides, rows, columns, wanted)
    plain = _plain_lines(grid, corner, (rows, columns), wanted)
    rows = within_table(sides[0], rows, plain[1], {line.key for line in plain[0]})
    columns = within_table(sides[1], columns, plain[0], {line.key for line in plain[1]})
    _plain_lines(grid, corner, (rows, columns), wanted)
    limits.check_limit(grid.path, grid.sheet, len(rows) * len(columns), limits.CELLS, "cells")
    numbers = _Numbers(grid, rows, columns, wanted)
    halves = (
        sort_lines(sides[0], rows, columns, numbers.of(rows, columns), wanted),
        sort_lines(sides[1], columns, rows, numbers.of(rows, columns).T, wanted),
    )
    return _finish(*_pair(*halves, numbers, by_label=bool(corner.shared)), numbers)


def _of_other_tables(
    sides: tuple[Side, Side], rows: list[Line], columns: list[Line], wanted: set[str]
) -> set[str]:
    """A heading that a table beside the SAM and one below it happen to share."""
    shared = [[line for line in lines if line.key in wanted] for lines in (rows, columns)]
    found = []
    for side, lines, across in zip(sides, shared, shared[::-1], strict=True):
        apart = [line for before, line in pairwise(lines) if line.index > before.index + 1]
        worded = [line for line in apart if any(side.values(line, across))]
        found.append({line.key for line in worded if not side.has_numbers(line, across)})
    return found[0] & found[1] - {line.key for line in shared[0][:-1]}


def _plain_lines(
    grid: Grid, corner: Corner, sides: tuple[list[Line], list[Line]], wanted: set[str]
) -> list[list[Line]]:
    """The rows and the columns that are surely accounts. A SAM has at least two of each."""
    plain = [[x for x in lines if x.key in wanted and not x.may_be_total] for lines in sides]
    if min(map(len, plain)) < 2:
        raise grid.error(corner.row, corner.column, "no rows and columns share their labels")
    return plain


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


def _pair(rows: Half, columns: Half, numbers: _Numbers, by_label: bool) -> tuple[Half, Half]:
    """The halves with only true accounts, and the columns in the rows' order."""
    grid = rows.side.grid
    pair = pair_by_label if by_label else pair_by_position
    columns = replace(
        columns, accounts=pair(rows.side, rows.accounts, columns.side, columns.accounts)
    )
    if counts_up([line.label for line in rows.accounts]):
        refuse_crossed_names(rows.side, rows.accounts, columns.side, columns.accounts)
    _refuse_short_rows(grid, rows.accounts, columns.accounts)
    values = numbers.checked(rows.accounts, columns.accounts)
    if len(values) < 2 or np.isnan(values).all():
        raise InputError.at(grid.path, grid.sheet, "the table holds no numbers")
    if not by_label and not numbered_alike(rows.accounts, columns.accounts):
        if not balances(np.nan_to_num(values)):
            problem = f"{_RELABELLED}, and do not balance them in order; give both the same labels"
            raise UnprovenOrderError.at(grid.path, columns.side.place(columns.accounts[0]), problem)
        rows.warnings.append(f"{_RELABELLED}; they are taken in the rows' order, which balances")
    return without_unnamed_subtotals(rows, columns, values)


def _finish(rows: Half, columns: Half, numbers: _Numbers) -> SamFile:
    grid, paired = rows.side.grid, columns.accounts
    codes, values = codes_of(rows.accounts), numbers.of(rows.accounts, paired)
    spans = ([line.index for line in half.accounts] for half in (rows, columns))
    area = Area(*(range(min(span), max(span) + 1) for span in spans))
    names, names_at = longer_names(rows, area.columns.start)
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
    warnings = [*rows.warnings]
    sums = np.nansum(values[:, :-1], axis=1)
    if len(sums) > 4 and np.isclose(sums[-1], sums[:-1].sum(), rtol=0.2):
        warnings.append(f"'{codes[-1]}' is as large as all other accounts together; is it a total?")
    for line in grand_total(rows):
        places = [grid.place(line.index, column.index) for column in paired]
        warnings += check_totals(numbers.of([line], paired)[0], values, codes, places)
    for line in grand_total(columns):
        places = [grid.place(row.index, line.index) for row in rows.accounts]
        warnings += check_totals(numbers.of(rows.accounts, [line])[:, 0], values.T, codes, places)
    return SamFile(
        *assemble(grid.path, codes, entries),
        layout="square",
        sheet=grid.sheet,
        range=str(area),
        labels={code: name for code, name in zip(codes, names, strict=False) if name},
        left_out=(*left_out(rows, columns, None), *left_out(columns, rows, names_at)),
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
