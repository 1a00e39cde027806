"""The keys of ``models/standard.toml``, and of ``[models.standard]`` in a project file."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PositiveFloat, model_validator

from samkit.settings.base import Section, SourcePath
from samkit.settings.model import DottedKeys
from samkit.settings.sweeps import SweepSettings

DEFAULT = "default"
"""In a table by account, the key for every account that is not named."""


def _as_table(value: Any) -> Any:
    return value if isinstance(value, dict) else {DEFAULT: value}


ByAccount = Annotated[dict[str, float], BeforeValidator(_as_table)]
ByCommodityAndHousehold = Annotated[dict[str, ByAccount], BeforeValidator(_as_table)]


class ElasticitySettings(Section):
    file: SourcePath | None = None
    armington: ByAccount = Field(default_factory=dict)
    cet: ByAccount = Field(default_factory=dict)
    value_added: ByAccount = Field(default_factory=dict)
    top: ByAccount = Field(default_factory=dict)
    output: ByAccount = Field(default_factory=dict)
    expenditure: ByCommodityAndHousehold = Field(default_factory=dict)
    home_expenditure: ByCommodityAndHousehold = Field(default_factory=dict)
    frisch: ByAccount = Field(default_factory=dict)


class HomeShareSettings(Section):
    activity: str
    commodity: str
    household: str
    share: float = Field(ge=0, le=1)


class ScenarioSettings(Section):
    shocks: DottedKeys = Field(default_factory=dict)
    closures: list[str] = Field(default_factory=list)


class CompensationSettings(Section):
    to: list[str] = Field(default=["*"], min_length=1)
    hold: list[str] | None = Field(default=None, min_length=1)
    each: bool = False

    @model_validator(mode="after")
    def _each_holds_its_own(self) -> Self:
        if self.each and self.hold:
            raise ValueError("with 'each', every account in 'to' is held, so leave 'hold' out")
        return self


class PolicySettings(ScenarioSettings):
    two_rates: bool = False
    integrated: bool = False
    compensation: CompensationSettings | None = None


Share = Annotated[float, Field(ge=0, le=1)]
ShareByAccount = Annotated[dict[str, Share], BeforeValidator(_as_table)]


class TwoRatesSettings(Section):
    premium: float = Field(ge=0)
    imports: ShareByAccount = Field(default_factory=dict)
    exports: ShareByAccount = Field(default_factory=dict)
    passed_on: Share = 0.0
    rent: dict[str, Share]
    source: str | None = None


class CaseSettings(Section):
    """The keys by which every CGE model names its closures and scenarios."""

    closure: str
    run: list[str] = Field(default_factory=list)
    closures: dict[str, DottedKeys]
    scenarios: Mapping[str, ScenarioSettings]


class StandardSettings(CaseSettings):
    savers: list[str] = Field(min_length=1)
    taxpayers: list[str] = Field(min_length=1)
    persons: dict[str, PositiveFloat] = Field(default_factory=dict)
    elasticities: ElasticitySettings
    home_shares: list[HomeShareSettings] = Field(default_factory=list)
    scenarios: dict[str, PolicySettings]
    sweeps: dict[str, SweepSettings] = Field(default_factory=dict)
    two_rates: TwoRatesSettings | None = None
