"""The sections that say what a SAM is built from, and how its source is repaired."""

from pydantic import Field

from samkit.settings.base import Section, SourcePath


class SamSettings(Section):
    """A SAM that exists already."""

    file: SourcePath
    sheet: str | None = None
    range: str | None = None


class InputOutputSettings(Section):
    """A symmetric input-output table of total flows at basic prices."""

    file: SourcePath
    headings: SourcePath
    sectors: SourcePath
    rounding: float = Field(default=0.0, ge=0)
    scale_to: str | None = None


class RepairSettings(Section):
    """Rules for what a source holds and a SAM cannot. Each use is a recorded step."""

    surplus_floor: float | None = Field(default=None, gt=0, lt=1)
    negative_consumption_to_stocks: bool = False
    stock_limit: float | None = Field(default=None, gt=0)
    stock_error: float = Field(default=1.0, gt=0)
