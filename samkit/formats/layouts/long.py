"""Finding a long SAM in a grid: one row for each cell."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, islice

import numpy as np

from samkit.errors import InputError, listing
from samkit.formats.grid import Area, Grid, column_name, is_numeric
from samkit.formats.labels import label_key, may_name_a_total
from samkit.formats.layouts.found import Candidate, Entry, SamFile
from samkit.formats.layouts.lines import counts_up
from samkit.formats.layouts.records import from_entries, share_labels
from samkit.formats.tables import record_rows
from samkit.formats.totals import adds_up

_SUFFIX = "(account|acc|acct|code|id|label|name)?"
_RECEIVER = re.compile(
    "(receiver|receiving|receipts?|recipient|payee|rows?|to|target|destination|credit|income|i"
    f"|ligne|fila|zeile|دریافتکننده|گیرنده|سطر){_SUFFIX}"
)
_PAYER = re.compile(
    "(payer|paying|payments?|payor|spender|spending|by|sender|col|columns?|from|source|origin|debit|j"
    f"|expenditure|colonne|columna|spalte|پرداختکننده|ستون){_SUFFIX}"
)
_VALUE = re.compile(r"(values?|val|amount|flow|obsvalue|valeur|valor|wert|مقدار|ارزش|مبلغ)(\W.*)?")
_NOT_A_VALUE = re.compile(r"year|yr|time|period|timeperiod|id|index|no\.?|année|año|سال|ردیف")
_WORDS = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+")
_WIDEST = 40
_SAMPLE = 2000


@dataclass(frozen=True)
class _Columns:
    top: int
    """The row of headings, or the row before the first record if there are none."""
    receiver: int
    payer: int
    values: Sequence[int]
    named: bool


def find_long(grid: Grid, window: Area | None, *, by_headings: bool) -> Candidate | None:
    """The long SAM that the grid's headings announce, or that its shape suggests."""
    if window:
        grid = _cut(grid, window)
    columns = _by_headings(grid) if by_headings else _by_shape(grid)
    if columns is None:
        return None
    try:
        return replace(Candidate.of(_read(grid, columns)), firm=by_headings)
    except InputError as error:
        codes = {grid.text(row, columns.receiver) for row in range(columns.top + 1, grid.height)}
        return Candidate(grid.sheet, None, len(codes - {""}), error, firm=by_headings)


def _cut(grid: Grid, window: Area) -> Grid:
    """The window alone, in its place, under the sheet's headings if it starts below them."""
    headings = _by_headings(grid)
    kept = {*window.rows, headings.top if headings else -1}
    rows = [
        [value if c in window.columns else None for c, value in enumerate(row)] if r in kept else []
        for r, row in enumerate(grid.rows)
    ]
    return replace(grid, rows=rows)


def _first_rows(grid: Grid, most: int) -> list[int]:
    return list(islice((row for row in range(grid.height) if grid.filled(row) > 2), most))


def _matching(grid: Grid, row: int, pattern: re.Pattern[str]) -> list[int]:
    """The columns with such a heading; codes come before names."""
    keys = [label_key(text) for text in grid.texts(row)] if row >= 0 else []
    found = [column for column, key in enumerate(keys) if pattern.fullmatch(key)]
    return sorted(found, key=lambda column: keys[column].endswith(("label", "name")))


def _hinting(grid: Grid, row: int, pattern: re.Pattern[str]) -> list[int]:
    """The columns with such a word anywhere in their heading, as "Spending agent (code)" has."""
    headings = enumerate(grid.texts(row) if row >= 0 else ())
    found = [
        c for c, text in headings if any(pattern.fullmatch(w.lower()) for w in _WORDS.findall(text))
    ]
    return _matching(grid, row, pattern) or found


def _by_headings(grid: Grid) -> _Columns | None:
    for top in _first_rows(grid, 10):
        receivers, payers, values = (_matching(grid, top, p) for p in (_RECEIVER, _PAYER, _VALUE))
        if receivers and payers and values and not _is_an_account(grid, top, values[0]):
            # "source" may be the payer, or say where the figure came from.
            pairs = [(receiver, payer) for receiver in receivers for payer in payers]
            alike = [pair for pair in pairs if _are_sides(grid, top, *pair)]
            return _Columns(top, *(alike or pairs)[0], values, named=True)
    return None


def _is_an_account(grid: Grid, top: int, column: int) -> bool:
    """Whether a heading also labels a row, as in a square SAM with ROW, COL and VAL."""
    heading = grid.value(top, column)
    return any(heading in row[: min(column, 3)] for row in grid.rows[top + 1 :])


def _by_shape(grid: Grid) -> _Columns | None:
    """Two columns of like labels and one of numbers, whatever they are headed."""
    rows = _first_rows(grid, _SAMPLE)
    if len(rows) < 2 or grid.width > _WIDEST:
        return None
    body = rows[1:]
    numeric = [
        column
        for column in range(grid.width)
        if sum(is_numeric(grid.value(row, column)) for row in body) > len(body) / 2
    ]
    # Codes come before names, and before numbers that only happen to be alike.
    lengths = [sum(len(grid.text(row, column)) for row in body) for column in range(grid.width)]
    pairs = combinations(filter(lengths.__getitem__, range(grid.width)), 2)
    ranked = sorted(
        pairs, key=lambda p: (p[0] in numeric or p[1] in numeric, lengths[p[0]] + lengths[p[1]])
    )
    pair = next((pair for pair in ranked if _are_sides(grid, rows[0] - 1, *pair)), None)
    if pair is None or not (values := [column for column in numeric if column not in pair]):
        return None
    labels = {grid.text(row, column) for row in body for column in pair}
    has_headings = (
        not any(grid.text(rows[0], column) in labels for column in pair)
        or not any(is_numeric(grid.value(rows[0], column)) for column in values)
        or all(_matching(grid, rows[0], pattern) for pattern in (_RECEIVER, _PAYER))
    )
    top = rows[0] if has_headings else rows[0] - 1
    if has_headings and len(values) > 1:
        extras = _matching(grid, top, _NOT_A_VALUE)
        values = _hinting(grid, top, _VALUE) or [c for c in values if c not in extras] or values
    if len(values) > 1:
        texts = {column: [grid.text(row, column) for row in body] for column in values}
        values = [c for c in values if len(set(texts[c])) > 1 and not counts_up(texts[c])] or values
    if len(values) > 1 and pair[0] in numeric:
        return None
    receivers, payers = _hinting(grid, top, _RECEIVER), _hinting(grid, top, _PAYER)
    lean = [(column in receivers) - (column in payers) for column in pair]
    receiver, payer = pair if lean[0] >= lean[1] else pair[::-1]
    return _Columns(top, receiver, payer, values, named=lean[0] != lean[1])


def _are_sides(grid: Grid, top: int, first: int, second: int) -> bool:
    rows = range(top + 1, grid.height)
    pairs = [
        (grid.text(row, first), grid.text(row, second)) for row in rows[:: len(rows) // 50_000 + 1]
    ]
    pairs = [pair for pair in pairs if all(pair)]
    if sum(one != other for one, other in pairs) <= len(pairs) / 4:
        return False
    return share_labels({one for one, _ in pairs}, {other for _, other in pairs})


def _read(grid: Grid, columns: _Columns) -> SamFile:
    if len(columns.values) > 1:
        names = listing(_heading(grid, columns.top, column) for column in columns.values)
        problem = f"the values could be in any of the columns {names}; head just one 'value'"
        raise grid.error(max(columns.top, 0), None, problem)
    used = (columns.receiver, columns.payer, columns.values[0])
    rows = _cell_rows(grid, columns.top, used)
    entries = _entries(grid, rows, used)
    extras = [c for c in range(grid.width) if c not in used and any(grid.text(r, c) for r in rows)]
    if len({entry[:2] for entry in entries}) < len(entries):
        entries, extras = _with_second_level(grid, rows, used, entries, extras)
        _refuse_several_tables(grid, columns.top, rows, entries, extras)
    found = from_entries(grid.path, grid.sheet, entries)
    warnings = list(found.warnings)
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
        left_out=(*found.left_out, *_left_out(grid, columns.top, rows, extras)),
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
    if rows and [grid.value(rows[0], column) for column in used[:2]] == [None, None]:
        rows = rows if is_numeric(grid.value(rows[0], used[2])) else rows[1:]  # A row of units.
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
        if beside <= set(extras) and _are_sides(grid, rows[0] - 1, *beside):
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
                "SAM, or give their range"
            )
            raise grid.error(row, None, problem)


def _left_out(grid: Grid, top: int, rows: list[int], extras: list[int]) -> list[str]:
    used = {top, *rows}
    others = [row + 1 for row in range(grid.height) if row not in used and grid.filled(row)]
    notes = [f"column {_heading(grid, top, column)}" for column in extras]
    if others:
        notes.append(f"row{'s' * (len(others) > 1)} {listing(others, most=12)}: not cells")
    return notes
