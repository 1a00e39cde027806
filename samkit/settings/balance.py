"""The ``[balance]`` section: how far cells may move, and the controls that they must meet."""

from typing import Literal, Self

from pydantic import Field, model_validator

from samkit.settings.base import Section, SourcePath


class ControlSettings(Section):
    """A known sum of cells, or a ratio of two sums. A row of a control file has the same keys."""

    name: str
    cells: str
    per: str | None = None
    value: float | None = None
    error: float = Field(default=0.0, ge=0)
    """The standard error, as a share of the value. With 0 the control is exact."""
    rounding: float = Field(default=0.0, ge=0)
    at_least: float | None = None
    at_most: float | None = None
    source: str | None = None


class BlockSettings(Section):
    """What holds for each cell of a block. Where blocks overlap, the later one counts."""

    cells: str
    error: float | None = Field(default=None, gt=0)
    """The standard error of a cell that has none of its own, as a share of the cell."""
    fixed: bool = False
    unknown: bool = False
    """For the method ``ls``: the cells, empty ones too, take whatever the constraints need."""
    at_least: float | None = None
    at_most: float | None = None

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        beliefs = [self.error is not None, self.fixed, self.unknown]
        if not any(beliefs) and (self.at_least, self.at_most) == (None, None):
            raise ValueError("give error, fixed, unknown, at_least or at_most")
        if sum(beliefs) > 1:
            raise ValueError("give only one of error, fixed and unknown")
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise ValueError("at_least is above at_most")
        return self


class BalanceSettings(Section):
    method: Literal["ce", "ras", "gras", "ls", "support"] = "ce"
    error: float | None = Field(default=None, gt=0)
    """The standard error of a cell that has none of its own, as a share of the cell."""
    blocks: list[BlockSettings] = Field(default_factory=list)
    totals: dict[str, float] = Field(default_factory=dict)
    """The known totals of accounts, by code."""
    totals_file: SourcePath | None = None
    control_files: list[SourcePath] = Field(default_factory=list)
    controls: list[ControlSettings] = Field(default_factory=list)
    coefficient_columns: list[str] = Field(default_factory=list)
    """For the method ``support``: the accounts whose payments are known as shares."""

    @model_validator(mode="after")
    def _suits_the_method(self) -> Self:
        unused = ["coefficient_columns"] if self.method != "support" else []
        if self.method in ("ras", "gras"):
            unused += ["error", "blocks", "control_files", "controls"]
        if given := [key for key in unused if getattr(self, key)]:
            raise ValueError(f"the method '{self.method}' cannot use {', '.join(given)}")
        if self.method != "ls" and any(block.unknown for block in self.blocks):
            raise ValueError("unknown cells need the method 'ls'")
        return self
