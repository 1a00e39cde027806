"""The ``[households]`` section: how one household account is split into the survey's groups."""

from typing import Literal

from pydantic import Field, NonNegativeFloat

from samkit.settings.base import Section, SourcePath


class HouseholdSettings(Section):
    account: str
    spending: SourcePath
    flows: SourcePath
    consumption_from: Literal["survey", "table"] = "survey"
    """With ``table``, the source has a column of consumption under each group's code."""
    survey_unit: float = Field(default=1.0, gt=0)
    """One unit of the survey's money, in the SAM's unit."""
    least_coverage: float = Field(default=0.05, ge=0)
    saving_profile: list[NonNegativeFloat] | None = Field(default=None, min_length=1)
