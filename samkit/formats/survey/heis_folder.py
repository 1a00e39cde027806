"""Finding one year's HEIS tables in a folder or an Access database, and checking their layout."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from samkit.errors import InputError, UsageError, listing
from samkit.formats.survey import heis_layout as layout
from samkit.formats.survey.columns import Columns
from samkit.formats.survey.files import (
    ACCESS,
    SUFFIXES,
    access_tables,
    open_access_table,
    open_table,
)

AREAS = {"urban": "U", "rural": "R"}
ID_HEADINGS = (layout.ADDRESS, "HHID")

_TABLE = re.compile(r"([UR])(\d{2,4})(DATA|P1|P[34]S\d\d?)")
_WEIGHTS = re.compile(r"HHWEIGHTS(\d{2,4})")


def same_year(written: int, year: int) -> bool:
    """Whether 90, 390 or 1390 is this year."""
    return written in (year, year % 1000, year % 100)


def names_a_table(file: Path) -> bool:
    return any(pattern.fullmatch(file.stem.upper()) for pattern in (_TABLE, _WEIGHTS))


class HeisFolder:
    def __init__(self, path: Path, year: int) -> None:
        if not layout.FIRST_YEAR <= year < 1500:
            problem = f"give an Iranian year from {layout.FIRST_YEAR} on, such as 1395"
            raise UsageError(f"no HEIS layout is known for the year {year}; {problem}")
        self.path, self.year = path, year
        self._found: dict[tuple[str, str], list[tuple[str, Callable[[], Columns]]]] = {}
        other_years = set()
        for name, where, opener in _tables(path):
            if weights := _WEIGHTS.fullmatch(name.upper()):
                letter, written, part = "", weights[1], "WEIGHTS"
            elif table := _TABLE.fullmatch(name.upper()):
                letter, written, part = table.groups()
            else:
                continue
            if same_year(int(written), year):
                key = (letter, re.sub(r"S(\d)$", r"S0\1", part))
                self._found.setdefault(key, []).append((where, opener))
            else:
                other_years.add(written)
        self._check_complete(sorted(other_years))

    def has(self, area: str, part: str) -> bool:
        return (AREAS.get(area, ""), part) in self._found

    def open(self, area: str, part: str) -> Columns:
        """A table of an area, or with no area the ``WEIGHTS``."""
        found = self._found[AREAS.get(area, ""), part]
        if len(found) > 1:
            copies = listing(where for where, _ in found)
            raise InputError.at(self.path, None, f"one table is here twice ({copies}); keep one")
        table = found[0][1]()
        if expected := layout.last_columns(self.year).get(part):
            numbers = [re.fullmatch(r"DYCOL(\d+)", name.strip().upper()) for name in table.names]
            if max((int(number[1]) for number in numbers if number), default=0) not in expected:
                problem = (
                    f"unknown layout: in {self.year} the table {part} ends at column "
                    f"{layout.column(expected[0])}, but this has {listing(table.names, most=20)}"
                )
                raise InputError.at(table.file, None, problem)
        return table

    def _check_complete(self, other_years: list[str]) -> None:
        short, parts = f"{self.year % 100:02}", layout.last_columns(self.year)
        if not any(letter for letter, _ in self._found):
            others = f"; the tables here are of year {listing(other_years)}" if other_years else ""
            problem = f"there are no HEIS tables of {self.year}, such as U{short}P1{others}"
            raise InputError.at(self.path, None, problem)
        if missing := [
            f"{letter}{short}{part}"
            for letter in AREAS.values()
            for part in parts
            if (letter, part) not in self._found and part not in layout.optional_parts(self.year)
        ]:
            count = "1 table is" if len(missing) == 1 else f"{len(missing)} tables are"
            raise InputError.at(self.path, None, f"{count} missing: {listing(missing, most=12)}")
        known = (*parts, *layout.UNUSED, "DATA", "WEIGHTS")
        if strange := [found[0][0] for (_, p), found in self._found.items() if p not in known]:
            problem = f"unknown layout: {self.year} has no table such as {listing(strange)}"
            raise InputError.at(self.path, None, problem)


def _tables(path: Path) -> Iterator[tuple[str, str, Callable[[], Columns]]]:
    """Each table's name, where it is, and how to open it."""
    if not (path.is_dir() or (path.is_file() and path.suffix.lower() in ACCESS)):
        raise InputError.at(path, None, "there is no such folder or Access database")
    for file in sorted(path.iterdir()) if path.is_dir() else [path]:
        if file.suffix.lower() in SUFFIXES:
            yield file.stem, file.name, partial(open_table, file, ID_HEADINGS)
        elif file.suffix.lower() in ACCESS:
            for name in access_tables(file):
                yield name, f"{name} in {file.name}", partial(open_access_table, file, name)
