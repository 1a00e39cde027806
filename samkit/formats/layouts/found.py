"""What a search of a file turns up."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

import polars as pl

from samkit.errors import InputError
from samkit.formats import limits
from samkit.sam import SAM


class Entry(NamedTuple):
    receiver: str
    payer: str
    value: float
    place: str


@dataclass(frozen=True)
class SamFile:
    """A SAM, with where and how it was found."""

    sam: SAM
    cells: pl.DataFrame = field(repr=False)
    """The cells that are not zero: receiver, payer, value and place."""
    layout: Literal["square", "long"]
    sheet: str | None
    """The sheet of a workbook, the symbol of a GDX file or the header of a HAR file."""
    range: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict, repr=False)
    """The accounts' longer names, by code, where the file gives them."""
    left_out: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """What a user should look into, such as printed totals that the cells do not meet."""


@dataclass(frozen=True)
class Candidate:
    """Something that looks like a SAM, and the outcome of reading it."""

    sheet: str | None
    range: str | None
    size: int
    outcome: SamFile | InputError
    firm: bool = True
    """False if only the shape of the table, and none of its headings, suggests a SAM."""

    @classmethod
    def of(cls, found: SamFile) -> "Candidate":
        return cls(found.sheet, found.range, len(found.sam), found)

    def __str__(self) -> str:
        where = " ".join(filter(None, [self.sheet and f"'{self.sheet}'", self.range]))
        return f"{where} ({self.size:,} accounts)"


def assemble(
    path: Path, codes: Sequence[str], entries: Iterable[Entry]
) -> tuple[SAM, pl.DataFrame]:
    """The SAM and the frame of cells that these entries make."""
    limits.check_limit(path, None, len(codes), limits.ACCOUNTS, "accounts")
    kept = [entry for entry in entries if entry.value]
    schema = {"receiver": pl.String, "payer": pl.String, "value": pl.Float64, "place": pl.String}
    columns = {name: [entry[index] for entry in kept] for index, name in enumerate(schema)}
    return SAM.from_cells((entry[:3] for entry in kept), codes), pl.DataFrame(columns, schema)
