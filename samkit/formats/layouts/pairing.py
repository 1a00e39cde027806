"""Giving each row of a square SAM its column, and the two their code."""

import re
from collections.abc import Callable
from itertools import product

from samkit.errors import InputError, listing
from samkit.formats.grid import is_numeric
from samkit.formats.labels import label_key
from samkit.formats.layouts.lines import Line, Side

_FEWEST_RELABELLED = 3


def pair_by_label(
    row_side: Side, rows: list[Line], column_side: Side, columns: list[Line]
) -> list[Line]:
    """The columns in the rows' order. Groups are compared only if labels repeat."""
    for side, lines in ((row_side, rows), (column_side, columns)):
        for line in lines:
            if not line.label:
                raise side.error(line, f"this {side.word} holds numbers but has no label")
    # Case and spacing are forgiven, unless they are all that tells two accounts apart.
    keys: tuple[Callable[[str], str], ...] = (label_key, str)
    unpaired = None
    for depth in range(len(rows[0].groups) + 1 if rows else 1):
        for key in keys:
            by_row = {key(line.code(depth)): line for line in rows}
            by_column = {key(line.code(depth)): line for line in columns}
            if len(by_row) < len(rows) or len(by_column) < len(columns):
                continue
            if by_row.keys() == by_column.keys():
                return [by_column[each] for each in by_row]
            if not depth or {x.headings[0] for x in rows} & {x.headings[0] for x in columns} - {""}:
                unpaired = unpaired or _unpaired(row_side, by_row, column_side, by_column, depth)
        if unpaired and not depth:
            break
    raise (
        unpaired or _repeated(row_side, rows) or _repeated(column_side, columns) or _unfit(row_side)
    )


def pair_by_position(
    row_side: Side, rows: list[Line], column_side: Side, columns: list[Line]
) -> list[Line]:
    """The same, where the columns have short forms of the rows' names, or only numbers.

    One or two odd labels are more likely a slip, and a label out of its place disproves the order.
    """
    if len(rows) != len(columns) or not all(line.label for line in rows):
        raise _unfit(row_side)
    row_keys = {line.key for line in rows}
    differing = [column for row, column in zip(rows, columns, strict=True) if row.key != column.key]
    if len(differing) < _FEWEST_RELABELLED or any(line.key in row_keys for line in differing):
        raise _unfit(row_side)
    pair_by_label(row_side, rows, row_side, rows)  # Refuses rows that cannot be told apart.
    return columns


def numbered_alike(rows: list[Line], columns: list[Line]) -> bool:
    """Whether each row's label starts with its column's number: "3. Labour" and "(3)"."""
    numbers = [
        (re.match(r"\W*0*(\d+)", r.label), re.fullmatch(r"\W*0*(\d+)\W*", c.label))
        for r, c in zip(rows, columns, strict=True)
    ]
    return all(row and column and row[1] == column[1] for row, column in numbers)


def refuse_crossed_names(
    row_side: Side, rows: list[Line], column_side: Side, columns: list[Line]
) -> None:
    """Running numbers cannot pair a row with a column that bears another row's name."""
    for beside, above in product((-2, -1, 1, 2), repeat=2):
        names = [row_side.text(line.index, row_side.labels_at + beside) for line in rows]
        keys = {label_key(name) for name in names if name and not is_numeric(name)}
        for name, line in zip(names, columns, strict=True) if len(keys) == len(rows) else ():
            heading = column_side.text(line.index, column_side.labels_at + above)
            if label_key(heading) in keys and label_key(heading) != label_key(name):
                problem = f"column {line.label} is '{heading}', but row {line.label} is '{name}'"
                raise column_side.error(line, f"{problem}; give both the same labels")


def codes_of(rows: list[Line]) -> list[str]:
    """The rows' labels, under as few levels of groups as tell them apart."""
    levels = ([line.code(depth) for line in rows] for depth in range(len(rows[0].groups) + 1))
    return next(codes for codes in levels if len(set(codes)) == len(codes))


def _unfit(side: Side) -> InputError:
    return InputError.at(side.grid.path, side.grid.sheet, "its rows and columns do not pair up")


def _unpaired(
    row_side: Side, rows: dict[str, Line], column_side: Side, columns: dict[str, Line], depth: int
) -> InputError:
    problems, first = [], []
    for side, own, other in ((row_side, rows, columns), (column_side, columns, rows)):
        if alone := [line for key, line in own.items() if key not in other]:
            lacking = "column" if side.is_rows else "row"
            names = listing(f"'{line.code(depth)}'" for line in alone)
            problems.append(f"no {lacking} matches the {side.word}{'s' * (len(alone) > 1)} {names}")
            first.append((side, alone[0]))
    side, line = first[0]
    advice = "a SAM has a row and a column for each account; mend the labels or give the range"
    return side.error(line, f"{', and '.join(problems)}: {advice}")


def _repeated(side: Side, lines: list[Line]) -> InputError | None:
    seen: dict[str, Line] = {}
    for line in lines:
        if (first := seen.setdefault(line.label, line)) is not line:
            problem = f"the {side.word} '{line.label}' appears twice; also at {side.place(first)}"
            return side.error(line, problem)
    return None
