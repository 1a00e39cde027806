"""Where square SAMs may start: a row of headings and a column that hold the same labels."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import compress, islice, zip_longest
from typing import NamedTuple

from samkit.formats.grid import Area, Grid, Value, is_numeric
from samkit.formats.labels import label_key, names_a_total

_MOST_CORNERS = 40
_MOST_LINES_WITH_A_LABEL = 60
_DEEPEST_HEADING = 8
_MOST_REPEATS_OF_A_CODE = 4


class Corner(NamedTuple):
    row: int
    """The row that holds the columns' labels."""
    column: int
    """The column that holds the rows' labels."""
    shared: int = 0
    numeric: bool = False
    is_leading: bool = True
    """False if the rows' labels stand after some of the numbers, as in right-to-left tables."""


def find_corners(grid: Grid, window: Area | None, *, is_leading: bool) -> list[Corner]:
    """The likely corners, best first. A window holds the numbers, with or without their labels."""
    within = window or Area(range(grid.height), range(grid.width))
    rows, columns = range(grid.height), range(grid.width)
    if window:
        rows = range(max(0, window.rows.start - _DEEPEST_HEADING), window.rows.stop)[:12]
        columns = range(window.columns.start + 4 if is_leading else window.columns.stop + 3)
    # For each label: the rows that hold it, with its last column there; and the reverse.
    across: dict[str, dict[int, int]] = defaultdict(dict)
    down: dict[str, dict[int, int]] = defaultdict(dict)
    for row in rows:
        values = grid.rows[row][within.columns.start : within.columns.stop]
        for column in _label_places(within.columns, values):
            across[label_key(grid.text(row, column))][row] = column
    filled = [row for row in within.rows if grid.filled(row)]
    transposed = list(zip_longest(*(grid.rows[row][: columns.stop] for row in filled)))
    for column, cells in enumerate(transposed):
        for row in _label_places(filled, cells):
            down[label_key(grid.text(row, column))][column] = row
    shared: dict[tuple[int, int], list[str]] = defaultdict(list)
    for key in [key for key in across if key in down and not names_a_total(key)]:
        for row, right in islice(across[key].items(), _MOST_LINES_WITH_A_LABEL):
            for column, below in islice(down[key].items(), _MOST_LINES_WITH_A_LABEL):
                if below > row and (right > column if is_leading else not is_numeric(key)):
                    shared[row, column].append(key)
    return [corner._replace(is_leading=is_leading) for corner in _rank(grid, shared, window)]


def guess_corners(grid: Grid, window: Area | None) -> list[Corner]:
    """Corners for a table whose rows and columns are labelled differently."""
    if window:
        rows = list(range(max(0, window.rows.start - 2), window.rows.start + 1))[::-1]
        columns = range(max(0, window.columns.start - 2), window.columns.start + 1)
    else:
        rows = list(islice((row for row in range(grid.height) if grid.filled(row) > 2), 3))
        columns = range(min(grid.width, 4))
    corners = (Corner(row, column) for row in rows for column in reversed(columns))
    return [corner for corner in corners if not _is_under_data(grid, corner.row, corner.column)]


def _label_places(places: Sequence[int], values: Sequence[Value]) -> list[int]:
    """Where a line has labels: its words, and its numbers too if they could be codes."""
    counts = Counter(values)
    numbers = set(filter(is_numeric, counts))
    labels: set[Value] = {value for value in counts.keys() - numbers if isinstance(value, str)}
    # Codes repeat only when tables or groups do, while data repeats its zeros.
    if all(counts[number] <= _MOST_REPEATS_OF_A_CODE for number in numbers):
        labels |= numbers
    return list(compress(places, map(labels.__contains__, values)))


def _rank(
    grid: Grid, shared: dict[tuple[int, int], list[str]], window: Area | None
) -> list[Corner]:
    ranked = []
    for (row, column), keys in shared.items():
        numeric = 2 * sum(map(is_numeric, keys)) > len(keys)
        if len(keys) > 1 and not (numeric and _is_chance(grid, row, column, len(keys), window)):
            distance = max(0, window.rows.start - row) if window else 0
            # Codes before numbers and before long names; the heading nearest to a given range.
            order = (-len(keys), numeric, sum(map(len, keys)), distance, row, column)
            ranked.append((order, Corner(row, column, len(keys), numeric)))
    return [corner for _, corner in sorted(ranked)[:_MOST_CORNERS]]


def _is_chance(grid: Grid, row: int, column: int, shared: int, window: Area | None) -> bool:
    """Whether numbers that a row and a column share are like figures in a table, and not codes."""
    end = window.columns.stop if window else None
    numbers = set(filter(is_numeric, grid.rows[row][column + 1 : end]))
    return shared < 0.8 * (len(numbers) - 1) or _is_under_data(grid, row, column, end)


def _is_under_data(grid: Grid, row: int, column: int, end: int | None = None) -> bool:
    """Whether the row above has a label and numbers, as no row above a table's headings has."""
    above = grid.rows[row - 1][:end] if row else []
    is_labelled = any(value is not None for value in above[: column + 1])
    return is_labelled and sum(map(is_numeric, above[column + 1 :])) > 1
