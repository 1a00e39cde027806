"""A survey-sized table, read a column at a time, with errors that name the file and the row."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from samkit.errors import InputError, listing, unknown
from samkit.formats.labels import clean_label, label_key
from samkit.formats.numbers import Mark, UnclearNumberError, decimal_mark, parse_number

_MISSING = ("", "NA", ".")
"""How R and Stata write a blank as text."""


@dataclass(frozen=True)
class Columns:
    file: str
    names: Sequence[str]
    load: Callable[[int], pl.Series]
    """The column at an index, as it is stored."""
    place: Callable[[int], str] = lambda row: f"row {row + 1}"
    usual_mark: Mark | None = "."

    def __contains__(self, name: str) -> bool:
        return label_key(name) in map(label_key, self.names)

    def stored(self, name: str) -> pl.Series:
        """A column, whatever its letter case, as numbers or as text."""
        found = [i for i, each in enumerate(self.names) if label_key(each) == label_key(name)]
        if not found:
            raise InputError.at(self.file, None, unknown("column", name, self.names))
        if len(found) > 1:
            raise InputError.at(self.file, None, f"two columns are headed '{name}'")
        column = self.load(found[0]).alias(name)
        if column.dtype.is_numeric() and not column.dtype.is_integer():
            return column.cast(pl.Float64).fill_nan(None)
        return column if column.dtype.is_integer() else column.cast(pl.String)

    def labels(self, name: str) -> pl.Series:
        """A column as clean text. The number 7.0 is ``7``."""
        stored = self.stored(name)
        distinct = stored.drop_nulls().unique()
        clean = pl.Series([_label(value) for value in distinct], dtype=pl.String)
        return stored.replace_strict(distinct, clean, default=None, return_dtype=pl.String)

    def numbers(self, name: str, repair: Callable[[str], str] = str) -> pl.Series:
        """A column as finite numbers or blanks. ``repair`` first sees each text that is neither."""
        stored = self.stored(name)
        numbers = stored.cast(pl.Float64, strict=False)
        odd = stored.is_not_null() & ~numbers.is_finite().fill_null(False)
        if stored.dtype != pl.String:
            self.refuse(odd, f"'{name}' is infinite")
        elif odd.any() or self.usual_mark is None:
            odd |= stored.str.contains(".", literal=True).fill_null(False)
            rows = odd.arg_true()
            parsed = self._parse(stored, stored.gather(rows).unique(maintain_order=True), repair)
            numbers.scatter(rows, pl.Series([parsed[t] for t in stored[rows]], dtype=pl.Float64))
        return numbers

    def refuse(self, faulty: pl.Series, problem: str, examples: pl.Series | None = None) -> None:
        """Stop if any row is faulty, saying where the first is and how many there are."""
        rows = faulty.arg_true()
        if rows.is_empty():
            return
        problem += f" in {len(rows):,} rows" if len(rows) > 1 else ""
        if examples is not None:
            problem += f": {listing(examples.gather(rows).unique(maintain_order=True))}"
        raise InputError.at(self.file, self.place(rows[0]), problem)

    def _parse(
        self, stored: pl.Series, texts: pl.Series, repair: Callable[[str], str]
    ) -> dict[str, float | None]:
        def error(text: str, problem: str) -> InputError:
            place = self.place((stored == text).arg_true()[0])
            return InputError.at(self.file, f"{place}, column {stored.name}", problem)

        repaired = {text: repair(text).strip() for text in texts}
        evidence = [text for text in repaired.values() if text not in _MISSING]
        if self.usual_mark is None:
            evidence += stored.filter(stored.str.contains(r"^\d+$")).head(1000).to_list()
        try:
            mark = decimal_mark(evidence, self.usual_mark)
        except UnclearNumberError as unclear:
            text = next(text for text in texts if repaired[text] == unclear.text)
            raise error(text, str(unclear)) from None
        parsed = {text: parse_number(fixed, mark) for text, fixed in repaired.items()}
        for text, number in parsed.items():
            if number is None and repaired[text] not in _MISSING:
                raise error(text, f"'{clean_label(text)[:60]}' is not a number")
        return parsed


def _label(value: object) -> str | None:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = re.sub(r"^(0|[1-9]\d*)\.0$", r"\1", clean_label(str(value)))
    return None if text in _MISSING else text
