"""The ``[balance]`` section: how far cells may move, and the controls that they must meet."""

from pydantic import Field

from samkit.settings.base import Section, SourcePath


class ControlSettings(Section):
    """A known sum of cells, or a ratio of two sums. A row of a control file has the same keys."""

    name: str
    cells: str
    per: str | None = None
    value: float
    error: float = Field(default=0.0, ge=0)
    """The standard error, as a share of the value. With 0 the control is exact."""
    rounding: float = Field(default=0.0, ge=0)
    source: str | None = None


class BalanceSettings(Section):
    error: float | None = Field(default=None, gt=0)
    """The standard error of a cell that has none of its own, as a share of the cell."""
    control_files: list[SourcePath] = Field(default_factory=list)
    controls: list[ControlSettings] = Field(default_factory=list)
