"""Where a published table is in its file, described as data."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from samkit.settings.base import Section, SourcePath

OneOrMore = Annotated[
    list[str], BeforeValidator(lambda value: value if isinstance(value, list) else [value])
]


class TableSettings(Section):
    """With only a file, the codes are in the table's first row and first column."""

    file: SourcePath
    sheet: str | None = None
    range: str | None = None
    """The figures, without their codes."""
    row_codes: OneOrMore = Field(default_factory=list)
    """The columns that hold the rows' codes: the first that is not blank counts. In JSON-stat
    or with ``values``, the dimensions that make the rows."""
    column_codes: OneOrMore = Field(default_factory=list)
    block: str | None = None
    """The part of the range where sectors meet sectors. Its lines keep a code that is repeated."""
    names: dict[str, str] = Field(default_factory=dict)
    """Codes to use instead of the file's, by column letter or row number."""
    values: str | None = None
    """In a file with one figure a line, the heading of the figures."""
    select: dict[str, str] = Field(default_factory=dict)
    """In JSON-stat or with ``values``, the value of each other dimension that has several."""
    transposed: bool = False


class SectorTableSettings(TableSettings):
    total: float | None = Field(default=None, gt=0)
    """The published sum of the cells where sectors meet sectors, in the SAM's unit."""


class NationalAccountsSettings(TableSettings):
    """A table whose figures the assumptions may cite."""

    scale: float = Field(default=1.0, gt=0)
    """One unit of the table, in the SAM's unit."""
