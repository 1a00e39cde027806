"""A rectangle of figures under unique codes, which knows where in its file each figure is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from samkit.sam import Floats


@dataclass(frozen=True)
class Line:
    """A row or a column."""

    code: str
    label: str = ""
    position: int = 0
    """Where the sheet has it, counted from 0."""


@dataclass(frozen=True)
class Table:
    rows: Sequence[Line]
    columns: Sequence[Line]
    values: Floats
    """A blank is NaN."""
    place: Callable[[int, int], str]

    def transposed(self) -> "Table":
        return Table(self.columns, self.rows, self.values.T, lambda r, c: self.place(c, r))

    def cells(self) -> pl.DataFrame:
        """The cells that are not blank, as ``row``, ``column``, ``value`` and ``place``."""
        filled = ~np.isnan(self.values)
        positions = np.argwhere(filled).tolist()
        return pl.DataFrame(
            {
                "row": [self.rows[row].code for row, _ in positions],
                "column": [self.columns[column].code for _, column in positions],
                "value": self.values[filled],
                "place": [self.place(*position) for position in positions],
            },
            schema={"row": pl.String, "column": pl.String, "value": pl.Float64, "place": pl.String},
        )
