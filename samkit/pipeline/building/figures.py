"""The figures of the national-accounts table, as assumptions cite them."""

import re

from samkit.errors import InputError, unknown
from samkit.formats.published.reader import read_cells
from samkit.settings.project import ProjectSettings


class Figures:
    def __init__(self, settings: ProjectSettings) -> None:
        table = settings.national_accounts
        self._file = settings.name_of(table.file) if table else None
        self._scale = table.scale if table else 1.0
        cells = read_cells(table).select("row", "column", "value", "place").rows() if table else []
        self._cells = {f"{row} @ {column}": (value, place) for row, column, value, place in cells}

    def cite(self, expression: str) -> tuple[float, str]:
        """A sum such as ``D5 @ S11 - D7 @ S13`` in the SAM's unit, and where its terms are."""
        if self._file is None:
            raise InputError("a figure needs a [national_accounts] section")
        pieces = ["+", *re.split(r"\s+([+-])\s+(?=[^@]*@)", expression)]
        total, terms = 0.0, []
        for operator, term in zip(pieces[::2], pieces[1::2], strict=True):
            name = " @ ".join(side.strip() for side in term.split("@"))
            if name not in self._cells:
                raise InputError(f"{self._file}: {unknown('or blank figure', name, self._cells)}")
            value, place = self._cells[name]
            total += value if operator == "+" else -value
            terms.append(f"{operator} {value:,.10g} ({place})")
        return total * self._scale, f"{self._file}: {' '.join(terms).removeprefix('+ ')}"
