"""Telling a square table's accounts from its totals, and from lines that hold no data."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from samkit.formats.layouts.lines import Line, Side
from samkit.formats.totals import adds_up, roughly_adds_up
from samkit.sam import Floats

_FEWEST_PARTS = 3
_NOT_DATA = ("error", "gap", "balance", "imbalance", "discrepancy", "year", "سال")


@dataclass(frozen=True)
class Half:
    """One side of the table, with its lines sorted into accounts and totals."""

    side: Side
    accounts: list[Line]
    totals: list[Line]
    warnings: list[str]


def sort_lines(
    side: Side, lines: list[Line], across: list[Line], values: Floats, wanted: set[str]
) -> Half:
    """Tell accounts from totals, and drop what holds no data. ``values`` has a row a line."""

    def is_plain(line: Line) -> bool:
        return line.key in wanted and not line.may_be_total

    crossing = [line for line in across if is_plain(line)]
    values = values[:, [is_plain(line) for line in across]]
    plain = np.array([is_plain(line) for line in lines])
    counts = Counter(line.key for line in lines)
    half = Half(side, [], [], [])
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


def _is_subtotal(values: Floats, plain: NDArray[np.bool_], position: int) -> bool:
    """Whether a line is the sum of a run of the accounts just before it, or just after it."""
    total = np.nan_to_num(values[position], posinf=0)
    for run in (values[:position][plain[:position]][::-1], values[position:][plain[position:]]):
        sums = np.nan_to_num(run, posinf=0).cumsum(axis=0)
        if len(run) and adds_up(total, run[: np.abs(sums - total).sum(axis=1).argmin() + 1]):
            return True
    return False


def _is_unnamed_total(
    values: Floats, plain: NDArray[np.bool_], position: int, is_paired: bool, uses: int
) -> bool:
    """Whether the last line is the sum of the others, under whatever label."""
    total, parts = values[position], values[:position][plain[:position]]
    if len(parts) < 2 or (is_paired and uses == 1 and len(parts) < _FEWEST_PARTS):
        return False  # In a very small table, an account can be such a sum by chance.
    if roughly_adds_up(total[:-1], parts[:, :-1]) and len(parts) > _FEWEST_PARTS:
        return True
    # Where two totals cross, the cell is often left blank.
    return adds_up(total[:-1], parts[:, :-1]) if np.isnan(total[-1]) else adds_up(total, parts)


def without_unnamed_subtotals(rows: Half, columns: Half, values: Floats) -> tuple[Half, Half]:
    """Set aside each account whose row and column both sum a run of its neighbours.

    The two halves' accounts, and ``values``, are in one order.
    """
    sums = np.nansum(values, axis=1)
    found: set[int] = set()
    for position in np.flatnonzero(sums).tolist() if len(sums) > _FEWEST_PARTS + 1 else ():
        for beside in (np.arange(position)[::-1], np.arange(position + 1, len(sums))):
            ends = np.flatnonzero(np.isclose(sums[beside].cumsum(), sums[position], rtol=0.01))
            runs = [beside[: end + 1] for end in ends[-3:] if end]
            if any(_sums_both_ways(values, position, run) for run in runs):
                found.add(position)

    # Households split as 20, 30 and 50% make such a sum too, but balance only with all three.
    kept = [n for n in range(len(sums)) if n not in found]
    if not found or not _imbalance(values[np.ix_(kept, kept)]) < _imbalance(values) / 2:
        return rows, columns

    def without(half: Half) -> Half:
        accounts = [line for n, line in enumerate(half.accounts) if n not in found]
        totals = [*half.totals, *(half.accounts[n] for n in found)]
        return replace(half, accounts=accounts, totals=sorted(totals, key=lambda line: line.index))

    return without(rows), without(columns)


def _imbalance(values: Floats) -> float:
    return float(np.abs(np.nansum(values, axis=0) - np.nansum(values, axis=1)).sum())


def _sums_both_ways(values: Floats, position: int, run: NDArray[np.intp]) -> bool:
    # With one part that is not empty, the two could be like accounts.
    has_parts = int(np.count_nonzero(np.nansum(values[run], axis=1))) > 1
    return has_parts and all(adds_up(each[position], each[run]) for each in (values, values.T))
