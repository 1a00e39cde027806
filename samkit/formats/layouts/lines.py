"""The rows, or the columns, of a square table: what holds for one side holds for the other."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from samkit.errors import InputError
from samkit.formats.grid import Grid, Position, Value, column_name, is_numeric
from samkit.formats.labels import label_key, may_name_a_total, names_a_total

_OUTER_LEVELS = 2
_CHECK = re.compile(r"diff(erence)?s?\.?|(balance |row |column )?check( ?sum)?s?|اختلاف", re.I)


@dataclass(frozen=True)
class Line:
    """A row or a column."""

    index: int
    label: str
    outer: tuple[str, ...]
    """What stands outside the label, nearest first: a group or a longer name."""
    groups: tuple[str, ...]
    """The same, with each blank filled from the lines before, as a merged heading is read."""
    section: str = ""
    """The last heading that had a row to itself."""

    @property
    def key(self) -> str:
        return label_key(self.label)

    @property
    def is_total(self) -> bool:
        return names_a_total(self.label) or names_a_total(self.outer[0])

    @property
    def may_be_total(self) -> bool:
        return self.is_total or may_name_a_total(self.label)

    @property
    def is_check(self) -> bool:
        return _CHECK.fullmatch(self.label) is not None

    @property
    def headings(self) -> tuple[str, ...]:
        return self.groups if any(self.groups) else (self.section, *self.groups[1:])

    def code(self, depth: int) -> str:
        """The label under this many levels of groups, joined by dots."""
        levels = [*reversed(self.headings[:depth]), self.label]
        if depth and self.outer[0] == self.label:
            del levels[-2]
        return ".".join(filter(None, levels))


@dataclass(frozen=True)
class Side:
    """The rows of a grid with their labels in one column, or the columns with theirs in one row."""

    grid: Grid
    is_rows: bool
    labels_at: int

    @property
    def word(self) -> str:
        return "row" if self.is_rows else "column"

    def position(self, index: int, at: int) -> Position:
        return (index, at) if self.is_rows else (at, index)

    def text(self, index: int, at: int) -> str:
        return self.grid.text(*self.position(index, at))

    def values(self, line: Line, across: Sequence[Line]) -> Iterator[Value]:
        return (self.grid.value(*self.position(line.index, other.index)) for other in across)

    def has_numbers(self, line: Line, across: Sequence[Line]) -> bool:
        return any(map(is_numeric, self.values(line, across)))

    def is_numbering(self, line: Line, across: Sequence[Line]) -> bool:
        """Whether the line only counts the accounts: 1, 2, 3 or (1), (2), (3)."""
        texts = [self.text(line.index, other.index).strip("()-.") for other in across]
        # A total may have no number, and a column that was moved keeps its own.
        numbers = sorted(filter(None, texts), key=lambda text: text.zfill(9))
        return counts_up(numbers) and len(numbers) > max(2, len(texts) - 2)

    def name(self, index: int) -> str:
        return str(index + 1) if self.is_rows else column_name(index)

    def place(self, line: Line) -> str:
        return self.grid.place(*self.position(line.index, self.labels_at))

    def error(self, line: Line, problem: str) -> InputError:
        return InputError.at(self.grid.path, self.place(line), problem)

    def lines(self, indexes: Iterable[int]) -> list[Line]:
        lines = []
        groups, section = ("",) * _OUTER_LEVELS, ""
        for index in indexes:
            if self.is_rows and not self.grid.filled(index):
                continue
            outer = tuple(self.text(index, self.labels_at - 1 - n) for n in range(_OUTER_LEVELS))
            groups = tuple(own or before for own, before in zip(outer, groups, strict=True))
            # A heading merged across the levels leaves its text in the outermost.
            label = self._label(index) or next(filter(None, outer), "")
            lines.append(Line(index, label, outer, groups, section))
            if self.is_rows and self.grid.filled(index) == 1:
                section = label
        return lines

    def _label(self, index: int) -> str:
        label = self.text(index, self.labels_at)
        if not self.is_rows and label.endswith("-"):  # A word broken over two rows of headings.
            rest = self.text(index, self.labels_at + 1)
            return label[:-1] + rest if rest.isalpha() else label
        return label


def counts_up(texts: Sequence[str]) -> bool:
    if not all(text.isdecimal() and len(text) < 9 for text in texts) or not texts:
        return False
    return texts[0] in ("0", "1") and all(int(b) == int(a) + 1 for a, b in pairwise(texts))


def within_table(side: Side, lines: list[Line], across: list[Line], wanted: set[str]) -> list[Line]:
    """The lines up to the table's end: a total, a gap or new headings after the last account."""
    kept: list[Line] = []
    missing, seen = set(wanted), set[tuple[str, str]]()
    after_gap, usual_gap = False, 0
    for line in lines:
        is_repeat = all(side.text(line.index, other.index) == other.label for other in across)
        if is_repeat and not (line.key in wanted and is_numeric(line.label)):
            if missing:
                continue  # The headings again, as at the top of a printed page.
            break
        identity = (line.groups[0], line.key)
        gap = line.index - kept[-1].index - 1 if kept else 0
        if missing:
            usual_gap = max(usual_gap, gap)
        else:
            after_gap = after_gap or gap > usual_gap
            if line.is_total or (line.may_be_total and line.key not in wanted):
                return [*kept, line]
            is_new_account = line.key in wanted and identity not in seen
            if not is_new_account and not side.has_numbers(line, across):
                after_gap = True
                continue
            if (after_gap or (gap and identity in seen)) and not is_new_account:
                break
            after_gap = False
        kept.append(line)
        missing.discard(line.key)
        seen.add(identity)
    return kept
