"""The sections that say what a SAM is built from, and how its source is repaired."""

from pydantic import Field

from samkit.settings.base import Section, SourcePath
from samkit.settings.tables import SectorTableSettings


class SourceSettings(Section):
    scale: float = Field(default=1.0, gt=0)
    """One unit of the source, in the SAM's unit."""
    scale_to: str | None = None
    """The control that the whole source is scaled to before it is balanced."""


class SamSettings(SourceSettings):
    """A SAM that exists already."""

    file: SourcePath
    sheet: str | None = None
    range: str | None = None
    concordance: SourcePath | None = None
    """Aggregates or splits the file's accounts. Without it each keeps its code."""


class PublishedSettings(SourceSettings):
    headings: SourcePath
    """The role of every row and column that is not a sector."""
    rounding: float = Field(default=0.0, ge=0)
    """How far a published total may be from the sum of its rounded parts."""


class InputOutputSettings(PublishedSettings, SectorTableSettings):
    """A symmetric input-output table at basic prices."""

    sectors: SourcePath


class SupplyUseSettings(PublishedSettings):
    """A supply table and a use table, both of products by industries."""

    supply: SectorTableSettings
    use: SectorTableSettings
    products: SourcePath
    industries: SourcePath
    largest_gap: float = Field(default=0.02, ge=0)
    """How far a sector's two totals may differ before balancing, as a share of its flows."""


class RepairSettings(Section):
    """Rules for what a source holds and a SAM cannot. Each use is a recorded step."""

    surplus_floor: float | None = Field(default=None, gt=0, lt=1)
    negative_consumption_to_stocks: bool = False
    turn_negative_trade: bool = False
    stock_limit: float | None = Field(default=None, gt=0)
    stock_error: float = Field(default=1.0, gt=0)
