"""Which columns of a long SAM hold the receiver, the payer and the value."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, islice, pairwise

from samkit.formats.grid import Grid, is_numeric
from samkit.formats.labels import label_key
from samkit.formats.layouts.isolation import alone
from samkit.formats.layouts.lines import counts_up
from samkit.formats.layouts.records import share_labels

_PREFIX = "(account|code|compte|cuenta|conta|حساب|کد)?"
_SUFFIX = "(account|acc|acct)?(code|id|label|name)?"
_RECEIVER = re.compile(
    f"{_PREFIX}(receiver|receiving|receipts?|recipient|payee|rows?|to|target|destination|credit"
    "|income|i|ligne|receveur|bénéficiaire|fila|destino|receptora?|zeile|empfänger"
    f"|دریافتکننده|گیرنده|سطر|به){_SUFFIX}"
)
_PAYER = re.compile(
    f"{_PREFIX}(payer|paying|payments?|payor|spender|spending|by|sender|col|columns?|from|source"
    "|origin|debit|j|expenditure|colonne|payeur|origine|columna|origen|pagadora?|spalte|zahler"
    f"|پرداختکننده|ستون|از){_SUFFIX}"
)
_VALUE = re.compile(
    r"(values?|val|amount|flow|obsvalue|valeur|montant|valor|importe|wert|betrag|مقدار|ارزش|مبلغ)"
    r"(\W.*)?"
)
_SHARE = re.compile(r"share|percent|coefficient|%|درصد|سهم", re.IGNORECASE)
_NOT_A_VALUE = re.compile(r"year|yr|time|period|timeperiod|id|index|no\.?|année|año|سال|ردیف")
_WORDS = re.compile(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+")
_DEEPEST_HEADINGS = 40
_FEWEST_IN_A_PATTERN = 8
_WIDEST = 40
_SAMPLE = 2000


@dataclass(frozen=True)
class Columns:
    top: int
    """The row of headings, or the row before the first record if there are none."""
    receiver: int
    payer: int
    values: Sequence[int]
    named: bool


def _first_rows(grid: Grid, most: int) -> list[int]:
    return list(islice((row for row in range(grid.height) if grid.filled(row) > 2), most))


def _matching(grid: Grid, row: int, pattern: re.Pattern[str]) -> list[int]:
    """The columns with such a heading; codes come before names."""
    keys = [label_key(text) for text in grid.texts(row)] if row >= 0 else []
    found = [column for column, key in enumerate(keys) if pattern.fullmatch(key)]
    return sorted(found, key=lambda c: ("code" not in keys[c], keys[c].endswith(("label", "name"))))


def _hinting(grid: Grid, row: int, pattern: re.Pattern[str]) -> list[int]:
    """The columns with such a word anywhere in their heading, as "Spending agent (code)" has."""
    headings = enumerate(grid.texts(row) if row >= 0 else ())
    found = [
        c for c, text in headings if any(pattern.fullmatch(w.lower()) for w in _WORDS.findall(text))
    ]
    return _matching(grid, row, pattern) or found


def _under(grid: Grid, row: int, pattern: re.Pattern[str]) -> list[int]:
    """The columns under such a heading of an upper level, merged over a code and a name."""
    starts = _matching(grid, row, pattern)
    return [*starts, *(column + 1 for column in starts if not grid.text(row, column + 1))]


def columns_by_headings(grid: Grid) -> Columns | None:
    for top in _first_rows(grid, _DEEPEST_HEADINGS):
        receivers, payers, values = (_matching(grid, top, p) for p in (_RECEIVER, _PAYER, _VALUE))
        # "source" may be the payer, or say where the figure came from.
        pairs = [(receiver, payer) for receiver in receivers for payer in payers]
        alike = [pair for pair in pairs if are_sides(alone(grid, top, pair, values), top, *pair)]
        if is_unnamed := bool(alike) and not values:
            values = _unnamed_values(grid, top, alike)
        if pairs and values and (is_unnamed or not _is_an_account(grid, top, values[0])):
            return Columns(top, *(alike or pairs)[0], values, named=True)
    return None


def _unnamed_values(grid: Grid, top: int, pairs: list[tuple[int, int]]) -> list[int]:
    """The numbers beside the accounts, under a heading such as "2019" or "Million rials"."""
    sides = [column for pair in pairs for column in pair]
    if any(_is_an_account(grid, top, column) for column in sides):
        return []
    rows = (row for row in range(top + 1, grid.height) if grid.value(row, sides[0]) is not None)
    body = list(islice(rows, _SAMPLE))
    numeric = [c for c in _numeric_columns(grid, body) if c not in sides]
    values = _likely_values(grid, top, body, numeric)
    return values if len(values) == 1 else []


def _numeric_columns(grid: Grid, body: list[int]) -> list[int]:
    """The columns that hold numbers. A list of every pair of accounts leaves most values blank."""

    def is_numbers(column: int) -> bool:
        filled = [n for n, row in enumerate(body) if grid.value(row, column) is not None]
        numbers = [n for n in filled if is_numeric(grid.value(body[n], column))]
        # A small table beside this one ends early.
        return len(numbers) > len(filled) / 2 and numbers[-1] >= len(body) // 2

    return list(filter(is_numbers, range(grid.width)))


def _likely_values(grid: Grid, top: int, body: list[int], values: list[int]) -> list[int]:
    """These columns of numbers, less shares, years, running numbers and constants."""
    values = [column for column in values if not _SHARE.search(grid.text(top, column))] or values
    if hinted := [column for column in _hinting(grid, top, _VALUE) if column in values]:
        return hinted
    extras = _matching(grid, top, _NOT_A_VALUE)
    texts = {c: [grid.text(row, c) for row in body] for c in values if c not in extras}
    values = [column for column in texts if not _are_years_or_ranks(texts[column])]
    return [c for c in values if len(set(texts[c])) > 1 and not counts_up(texts[c])] or values


def _are_years_or_ranks(texts: list[str]) -> bool:
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 9]
    if len(numbers) < max(_FEWEST_IN_A_PATTERN, 0.9 * len(texts)):
        return False
    is_year = len(set(numbers)) < len(numbers) / 4 and all(1300 < n < 2100 for n in numbers)
    return is_year or all(first < second for first, second in pairwise(numbers))


def _is_an_account(grid: Grid, top: int, column: int) -> bool:
    """Whether a heading also labels a row, as in a square SAM with ROW, COL and VAL."""
    heading = grid.value(top, column)
    rows = (row for row in grid.rows[top + 1 :] if row != grid.rows[top])
    return any(heading in [*filter(None, row[:column])][:3] for row in rows)


def columns_by_shape(grid: Grid) -> Columns | None:
    """Two columns of like labels and one of numbers, whatever they are headed."""
    rows = _first_rows(grid, _SAMPLE)
    if len(rows) < 2 or grid.width > _WIDEST:
        return None
    body = rows[1:]
    numeric = _numeric_columns(grid, body)
    # Codes come before names, and before numbers that only happen to be alike.
    lengths = [sum(len(grid.text(row, column)) for row in body) for column in range(grid.width)]
    pairs = combinations(filter(lengths.__getitem__, range(grid.width)), 2)
    ranked = sorted(
        pairs, key=lambda p: (p[0] in numeric or p[1] in numeric, lengths[p[0]] + lengths[p[1]])
    )
    pair = next((pair for pair in ranked if are_sides(grid, rows[0] - 1, *pair)), None)
    if pair is None or not (values := [column for column in numeric if column not in pair]):
        return None
    labels = {grid.text(row, column) for row in body for column in pair}
    has_headings = (
        not any(grid.text(rows[0], column) in labels for column in pair)
        or not any(is_numeric(grid.value(rows[0], column)) for column in values)
        or all(_matching(grid, rows[0], pattern) for pattern in (_RECEIVER, _PAYER))
    )
    top = rows[0] if has_headings else rows[0] - 1
    values = _likely_values(grid, top if has_headings else -1, body, values)
    if not values or (len(values) > 1 and pair[0] in numeric):
        return None
    receivers, payers = (
        _hinting(grid, top, side) or _under(grid, top - 1, side) for side in (_RECEIVER, _PAYER)
    )
    lean = [(column in receivers) - (column in payers) for column in pair]
    receiver, payer = pair if lean[0] >= lean[1] else pair[::-1]
    return Columns(top, receiver, payer, values, named=lean[0] != lean[1])


def are_sides(grid: Grid, top: int, first: int, second: int) -> bool:
    rows = range(top + 1, grid.height)
    pairs = [
        (grid.text(row, first), grid.text(row, second)) for row in rows[:: len(rows) // 50_000 + 1]
    ]
    pairs = [pair for pair in pairs if all(pair)]
    if sum(one != other for one, other in pairs) <= len(pairs) / 4:
        return False
    return share_labels({one for one, _ in pairs}, {other for _, other in pairs})
