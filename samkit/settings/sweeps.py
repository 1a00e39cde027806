"""``[models.standard.sweeps.NAME]``: a scenario, and what to vary while it is solved many times."""

from typing import Literal, Self

from pydantic import Field, model_validator

from samkit.settings.base import Section


class VarySettings(Section):
    """A grid of ``values``, or a range. Each is a level, or a change such as ``-50%``."""

    parameter: str
    accounts: list[str] = Field(default_factory=list)
    values: list[str] = Field(default_factory=list)
    low: str | None = None
    high: str | None = None
    distribution: Literal["uniform", "log_uniform", "triangular"] = "uniform"
    independent: bool = False

    @model_validator(mode="after")
    def _is_a_grid_or_a_range(self) -> Self:
        of_a_range = self.model_fields_set & {"low", "high", "distribution", "independent"}
        if self.values and of_a_range:
            raise ValueError(f"a grid of values takes no '{min(of_a_range)}'")
        if not self.values and None in (self.low, self.high):
            raise ValueError("give values for a grid, or low and high for random draws")
        return self


class SweepSettings(Section):
    scenario: str
    vary: list[VarySettings] = Field(default_factory=list)
    sam_errors: float = Field(default=0.0, ge=0)
    """The noise on the SAM's sources, as a multiple of their standard errors."""
    draws: int = Field(default=500, ge=1)
    seed: int = Field(default=1, ge=0, lt=2**63)
    level: float = Field(default=0.9, gt=0, le=1)

    @model_validator(mode="after")
    def _varies_something(self) -> Self:
        if not (self.vary or self.sam_errors):
            raise ValueError("nothing varies: give vary or sam_errors")
        is_grid = not self.sam_errors and all(axis.values for axis in self.vary)
        if is_grid and (unused := self.model_fields_set & {"draws", "seed", "level"}):
            raise ValueError(f"nothing is random, so '{min(unused)}' would have no effect")
        return self
