"""A sheet or a delimited file as rows of cells. Every table reader stands on this."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path

from samkit.errors import InputError
from samkit.formats.labels import clean_label
from samkit.formats.numbers import Mark, UnclearNumberError, decimal_mark, is_number, parse_number


@dataclass(frozen=True)
class Unreadable:
    """A cell that is neither blank, text nor a number, such as an error value."""

    what: str


UNCALCULATED = Unreadable("a formula that was never calculated (open the workbook and save it)")

Value = str | float | Unreadable | None
Position = tuple[int, int]
"""A row and a column, counted from 0."""


@dataclass(frozen=True)
class Area:
    """A rectangle of cells, counted from 0."""

    rows: range
    columns: range

    def __str__(self) -> str:
        first = cell_name(self.rows[0], self.columns[0])
        return f"{first}:{cell_name(self.rows[-1], self.columns[-1])}"


@dataclass(frozen=True)
class Grid:
    """The cells of one sheet. Rows may differ in length; a blank is None."""

    path: Path
    sheet: str | None
    rows: list[list[Value]] = field(repr=False)
    merged: Sequence[Area] = field(default=(), repr=False)
    lines: Sequence[int] = field(default=(), repr=False)
    """The line of a text file on which each row starts."""
    usual_mark: Mark | None = None
    line_word: str = "line"

    @property
    def height(self) -> int:
        return len(self.rows)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def value(self, row: int, column: int) -> Value:
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return None

    def text(self, row: int, column: int) -> str:
        """The cell as a clean label; empty if it is blank or unreadable."""
        value = self.value(row, column)
        if isinstance(value, float):
            return f"{value:.15g}"
        return clean_label(value) if isinstance(value, str) else ""

    def texts(self, row: int) -> list[str]:
        return [self.text(row, column) for column in range(len(self.rows[row]))]

    def filled(self, row: int) -> int:
        """How many cells of a row are not blank."""
        return len(self.rows[row]) - self.rows[row].count(None)

    def label(self, row: int, column: int) -> str | None:
        """The cell as a clean label; None if it is blank, and an error if it is unreadable."""
        if isinstance(value := self.value(row, column), Unreadable):
            raise self.error(row, column, f"holds {value.what}")
        return self.text(row, column) or None

    def numbers(self, cells: Iterable[Position]) -> list[float | None]:
        """These cells as numbers with one decimal mark. A blank is None; the rest is an error."""
        positions = list(cells)
        values = [self.value(row, column) for row, column in positions]
        mark = self.mark(positions)
        numbers: list[float | None] = []
        for position, value in zip(positions, values, strict=True):
            if isinstance(value, Unreadable):
                raise self.error(*position, f"holds {value.what}, not a number")
            number = parse_number(value, mark) if isinstance(value, str) else value
            if number is None and value is not None:
                raise self.error(*position, f"'{self.text(*position)[:60]}' is not a number")
            numbers.append(number)
        return numbers

    def mark(self, cells: Iterable[Position]) -> Mark:
        """The decimal mark of the numbers that these cells hold as text."""
        positions = list(cells)
        values = [self.value(*cell) for cell in positions]
        try:
            return decimal_mark([v for v in values if isinstance(v, str)], self.usual_mark)
        except UnclearNumberError as error:
            raise self.error(*positions[values.index(error.text)], str(error)) from None

    def block(self, rows: Iterable[int], columns: Sequence[int]) -> list[list[Value]]:
        """The values where these rows and columns cross."""
        blanks: list[Value] = [None] * (max(columns, default=0) + 1)
        return [list(map((self.rows[row] + blanks).__getitem__, columns)) for row in rows]

    def place(self, row: int, column: int | None = None) -> str:
        """Where a user finds a row or a cell: ``Sheet!C7``, ``line 7`` or ``line 7, column C``."""
        if self.sheet is not None:
            return f"{self.sheet}!{cell_name(row, column or 0)}"
        line = f"{self.line_word} {self.lines[row] if row < len(self.lines) else row + 1}"
        return line if column is None else f"{line}, column {column_name(column)}"

    def error(self, row: int, column: int | None, problem: str) -> InputError:
        return InputError.at(self.path, self.place(row, column), problem)

    def area(self, text: str) -> Area:
        """The cells that a range such as ``B2:K11``, or one cell, names."""
        area = parse_area(text)
        if area is None:
            raise InputError.at(self.path, self.sheet, f"'{text}' is not a range such as B2:K11")
        if area.rows.start >= self.height or area.columns.start >= self.width:
            raise InputError.at(self.path, self.sheet, f"the range {text} is empty")
        return Area(
            range(area.rows.start, min(area.rows.stop, self.height)),
            range(area.columns.start, min(area.columns.stop, self.width)),
        )


def is_numeric(value: Value) -> bool:
    return isinstance(value, float) or (isinstance(value, str) and is_number(value))


def text_value(text: str) -> str | None:
    """A cell's text, or None if nothing in it can be seen."""
    text = text.strip()
    return text if text and (text.isascii() or clean_label(text)) else None


@lru_cache(maxsize=1 << 15)
def column_name(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def column_index(name: str) -> int:
    index = 0
    for letter in name.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1


def parse_area(text: str) -> Area | None:
    corner = r"([A-Za-z]{1,3})([1-9]\d{0,7})"
    found = re.fullmatch(rf"{corner}(?::{corner})?", re.sub(r"[$\s]", "", text))
    if not found:
        return None
    top, bottom = sorted((int(found[2]), int(found[4] or found[2])))
    left, right = sorted((column_index(found[1]), column_index(found[3] or found[1])))
    return Area(range(top - 1, bottom), range(left, right + 1))
