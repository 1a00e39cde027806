"""The keys of ``models/recursive.toml``, and of ``[models.recursive]`` in a project file."""

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from samkit.settings.base import Section, SourcePath
from samkit.settings.standard import ByAccount, StandardSettings

Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(gt=-1, lt=1)]
"""A change a period, where 0.02 is 2%."""

_SHARED = {
    *("closure", "closures", "run", "scenarios"),
    *("elasticities", "home_shares", "persons", "savers", "taxpayers"),
}


class CapitalSettings(Section):
    rule: Literal["user_cost", "hosoe"]
    elasticity: float = Field(ge=0.1, le=100)
    depreciation: ByAccount
    interest: Rate
    gross_return: float | None = Field(default=None, gt=0, lt=1)
    rescale_investment: bool
    damping: bool
    basket: Literal["value_shares", "fixed"]

    @field_validator("depreciation")
    @classmethod
    def _are_shares(cls, rates: dict[str, float]) -> dict[str, float]:
        if not all(0 <= rate <= 1 for rate in rates.values()):
            raise ValueError("a rate of depreciation is a share from 0 to 1, such as 0.05")
        return rates


class OilSettings(Section):
    activity: str | None = None
    rent_share: float = Field(gt=0, lt=1)


class FundSettings(Section):
    share: Share
    lending: Share
    repayment: Share
    loan_rate: Rate
    foreign_rate: Rate


class WelfareSettings(Section):
    efficiency: Share
    aversion: float = Field(ge=0, le=20)
    weights: dict[str, PositiveFloat] = Field(default_factory=dict)


class GridSettings(Section):
    elasticity: Literal["armington", "cet", "value_added", "top", "output"]
    values: list[Annotated[float, Field(ge=0)]] = Field(min_length=1)
    scenarios: list[str] = Field(min_length=1)


class RecursiveSettings(StandardSettings):
    periods: int = Field(ge=1, le=500)
    growth: Rate
    productivity_growth: Rate
    factor_growth: dict[str, Rate] = Field(default_factory=dict)
    aggregation: SourcePath | None = None
    survey_demand: bool
    capital: CapitalSettings
    oil: OilSettings
    fund: FundSettings
    welfare: WelfareSettings
    grids: dict[str, GridSettings]

    @model_validator(mode="after")
    def _has_no_key_of_the_standard_model_alone(self) -> Self:
        if idle := sorted(self.model_fields_set & {*StandardSettings.model_fields} - _SHARED):
            raise ValueError(f"the key '{idle[0]}' is for the standard model only")
        return self
