"""Finding the tables of a file unaided: where their figures, codes and names are."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from pathlib import Path
from statistics import median

from samkit.errors import InputError
from samkit.formats.grid import Area, Grid, is_numeric
from samkit.formats.grid import column_name as letters
from samkit.formats.published.json_stat import is_json, read_cube, slice_cube
from samkit.formats.published.reader import read_range
from samkit.formats.published.records import read_long
from samkit.formats.published.table import Line, Table
from samkit.formats.sheets import read_grids
from samkit.settings.tables import TableSettings

_Texts = dict[int, list[str]]
"""For each row of headings, or column of labels, what it says of every line of the table."""


@dataclass(frozen=True)
class Found:
    description: TableSettings
    table: Table
    grid: Grid | None = None

    def __str__(self) -> str:
        return " ".join(filter(None, (self.description.sheet, self.description.range))) or "all"

    def transposed(self) -> "Found":
        description = self.description.model_copy(update={"transposed": True})
        return Found(description, self.table.transposed(), self.grid)

    def with_block(self, rows: Sequence[int], columns: Sequence[int]) -> "Found":
        """The table as the reader gives it once these lines are known to be its sectors."""
        if self.grid is None:
            return self
        spans = [
            range(lines[min(chosen)].position, lines[max(chosen)].position + 1)
            for lines, chosen in ((self.table.rows, rows), (self.table.columns, columns))
        ]
        turned = self.description.transposed
        block = Area(*(reversed(spans) if turned else spans))
        description = self.description.model_copy(update={"block": str(block)})
        read = read_range(self.grid, description)
        read = read.transposed() if turned else read
        rows_, columns_ = (
            [replace(line, code=new.code) for line, new in zip(old, fresh, strict=True)]
            for old, fresh in ((self.table.rows, read.rows), (self.table.columns, read.columns))
        )
        return Found(description, replace(self.table, rows=rows_, columns=columns_), self.grid)


def find_tables(path: Path, sheet: str | None) -> tuple[list[Found], list[InputError]]:
    """The file's tables, and what is wrong with those that cannot be read."""
    if is_json(path):
        return [_in_cube(path)], []
    found, faults = [], []
    for grid in read_grids(path, sheet):
        if grid.height and "OBS_VALUE" in grid.texts(0):
            found.append(_in_records(grid))
            continue
        zone = _figure_columns(grid)
        for above, rows in _stacked(grid, zone):
            try:
                found += _in_rows(grid, above, rows, zone)
            except InputError as fault:
                faults.append(fault)
    return found, faults


def _in_cube(path: Path) -> Found:
    cube = read_cube(path)
    codes = {name: [line.code for line in lines] for name, lines in cube.dimensions.items()}
    description = _sliced(codes).model_copy(update={"file": path})
    return Found(description, slice_cube(cube, description))


def _in_records(grid: Grid) -> Found:
    """An SDMX file, whose dimensions stand before its figures."""
    headings = grid.texts(0)
    codes = {
        heading: sorted({grid.text(row, column) for row in range(1, grid.height)} - {""})
        for column, heading in enumerate(headings[: headings.index("OBS_VALUE")])
    }
    keys = {"file": grid.path, "sheet": grid.sheet, "values": "OBS_VALUE"}
    description = _sliced(codes).model_copy(update=keys)
    return Found(description, read_long(grid, description))


def _sliced(codes: Mapping[str, Sequence[str]]) -> TableSettings:
    """Products and industries are the two longest dimensions; of any other, the total or last."""
    longest = sorted(codes, key=lambda name: -len(codes[name]))
    across = sorted(longest[:2], key=lambda name: not name.lower().startswith(("pr", "cpa")))
    select = {
        name: "TOTAL" if "TOTAL" in codes[name] else max(codes[name])
        for name in longest[2:]
        if len(codes[name]) > 1
    }
    return TableSettings.model_construct(
        file=Path(), row_codes=across[:1], column_codes=across[1:], select=select
    )


def _is_word(value: object) -> bool:
    return isinstance(value, str) and not is_numeric(value) and any(map(str.isalpha, value))


def _figure_columns(grid: Grid) -> range:
    """The columns between the labels that most rows start with and any that they end with."""
    starts: Counter[int] = Counter()
    stops: Counter[int] = Counter()
    for cells in grid.rows:
        figures = [column for column, value in enumerate(cells) if is_numeric(value)]
        if len(figures) > 1:
            words = [column for column, value in enumerate(cells) if _is_word(value)]
            middle = figures[len(figures) // 2]
            # A row without words starts with its code.
            start = max([c for c in words if c < middle] or [figures[0] - bool(words)]) + 1
            starts[start] += 1
            stops[min([c for c in words if c > middle] or [grid.width])] += 1
    if not starts:
        return range(0)
    return range(starts.most_common(1)[0][0], stops.most_common(1)[0][0])


def _stacked(grid: Grid, zone: range) -> Iterator[tuple[list[int], list[int]]]:
    """The rows of headings and the rows of figures of each table, from the top down."""

    inside = slice(zone.start, zone.stop)

    def kind(row: int) -> str | None:
        cells = [value for value in grid.rows[row][inside] if value is not None]
        words = {value for value in cells if _is_word(value) and len(str(value)) > 1}
        if len(words) > 1 or _are_codes([text for text in grid.texts(row)[inside] if text]):
            return "headings"
        if any(map(is_numeric, cells)):
            return "figures"
        return "headings" if len(cells) > 1 else None

    kinds = {row: found for row in range(grid.height) if (found := kind(row))}
    runs = [(name, list(rows)) for name, rows in groupby(kinds, key=kinds.__getitem__)]
    for (name, above), (_, rows) in pairwise(runs):
        if name == "headings" and len(rows) > 1:
            yield above, rows


def _are_codes(texts: Sequence[str]) -> bool:
    """Whether these digits are codes, such as 01 and 10-12, and so not figures."""
    plain = sum(bool(re.fullmatch(r"0\d+|\d+[-_]\d+", text)) for text in texts)
    return plain > 1 or _are_numbered(texts)


def _are_numbered(texts: Sequence[str]) -> bool:
    """Whether these are running numbers or a long row of rising ones."""
    if len(texts) < 3 or not all(text.isdecimal() for text in texts):
        return False
    steps = {int(second) - int(first) for first, second in pairwise(texts)}
    return steps == {1} or (min(steps) > 0 and len(texts) > 9)


def _in_rows(grid: Grid, above: list[int], rows: list[int], zone: range) -> list[Found]:
    left = zone.start
    while _are_codes([text for row in rows if (text := grid.text(row, left))]):
        left += 1
    used = [c for c in range(left, zone.stop) if any(is_numeric(grid.value(r, c)) for r in rows)]
    filled = [
        value for row in rows for value in grid.rows[row][left : zone.stop] if value is not None
    ]
    if len(used) < 2 or sum(map(is_numeric, filled)) < 0.8 * len(filled):
        return []
    area = Area(range(rows[0], rows[-1] + 1), range(used[0], used[-1] + 1))
    headings = {row: [grid.text(row, column) for column in area.columns] for row in above}
    labels = {column: [grid.text(row, column) for row in area.rows] for column in range(left)}
    if not any(map(any, labels.values())):
        after = range(zone.stop, grid.width)
        labels = {column: [grid.text(row, column) for row in area.rows] for column in after}
    above, beside = _codes_first(headings), _codes_first(labels)
    if not above or not beside:
        return []
    description = TableSettings.model_construct(
        file=grid.path,
        sheet=grid.sheet,
        range=str(area),
        row_codes=[letters(column) for column in beside],
        column_codes=[str(row + 1) for row in above],
        block=str(Area(area.rows[:1], area.columns[:1])),
    )
    try:
        table = read_range(grid, description)
    except InputError:
        if len(used) > 2:
            raise
        return []  # A list of codes, some of which look like numbers.
    named = replace(
        table,
        rows=_named(table.rows, labels, area.rows.start),
        columns=_named(table.columns, headings, area.columns.start),
    )
    return [Found(description, named, grid)]


def _codes_first(texts: _Texts) -> list[int]:
    """The lines that say anything. Codes come first: they are many, unique and short."""
    filled = {index: said for index, line in texts.items() if (said := [*filter(None, line)])}
    most = max((len(set(said)) for said in filled.values()), default=0)

    def rank(index: int) -> tuple[bool, bool, bool]:
        said = filled[index]
        wordy = median(map(len, said)) > 12 or median(text.count(" ") for text in said) > 0
        names = median(text.isalpha() and len(text) > 4 for text in said) > 0
        # In a small table, the lines around the sectors may be most of it and have no code.
        few = len(set(said)) < 0.6 * most and (wordy or names or most - len(set(said)) > 25)
        return few or len(set(said)) < 2, wordy or names, _are_numbered(said)

    return sorted(filled, key=rank)


def _named(lines: Sequence[Line], texts: _Texts, start: int) -> list[Line]:
    """Each line with its name: what the wordiest of the well-filled headings says of it."""

    def wordiness(said: list[str]) -> int:
        return sum(letter.isalpha() for text in set(said) for letter in text)

    ranked = sorted(texts.values(), key=wordiness, reverse=True)
    named = []
    for line in lines:
        said = [text for each in ranked if _is_word(text := each[line.position - start])]
        said = [
            text for text in said if not re.fullmatch(rf"{re.escape(text)}( \(\d+\))?", line.code)
        ] or said
        # A heading that was broken over two rows leaves only its end in the lower one.
        whole = [text for text in said if said[0] in text] if said else [line.code]
        named.append(replace(line, label=max(whole, key=len)))
    return named
