"""The sections that say what a SAM is built from, and how its source is repaired."""

from pydantic import Field

from samkit.settings.base import Section, SourcePath


class SamSettings(Section):
    """A SAM that exists already."""

    file: SourcePath
    sheet: str | None = None
    range: str | None = None
    concordance: SourcePath | None = None
    """Aggregates or splits the file's accounts. Without it each keeps its code."""


class InputOutputSettings(Section):
    """A symmetric input-output table of total flows at basic prices."""

    file: SourcePath
    headings: SourcePath
    sectors: SourcePath
    rounding: float = Field(default=0.0, ge=0)
    """How far a published total may be from the sum of its rounded parts."""
    scale_to: str | None = None
    """The control that the whole table is scaled to before it is balanced."""


class RepairSettings(Section):
    """Rules for what a source holds and a SAM cannot. Each use is a recorded step."""

    surplus_floor: float | None = Field(default=None, gt=0, lt=1)
    negative_consumption_to_stocks: bool = False
    stock_limit: float | None = Field(default=None, gt=0)
    stock_error: float = Field(default=1.0, gt=0)
