"""The keys of ``models/macromicro.toml``, and of ``[models.macromicro]`` in a project file."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from samkit.errors import InputError
from samkit.macro.micro.formula import Formula
from samkit.settings.base import Section, SourcePath
from samkit.settings.model import DottedKeys


def _readable(text: str) -> str:
    try:
        return Formula(text).text
    except InputError as error:
        raise ValueError(str(error)) from None


FormulaText = Annotated[str, AfterValidator(_readable)]


class EquationSettings(Section):
    terms: dict[FormulaText, Literal["+", "-", "?"]] = Field(min_length=1)
    instruments: list[FormulaText] = Field(default_factory=list)
    years: tuple[int, int] | None = None


class PoolSettings(Section):
    """The household equation, and either the households or what ``samkit pool`` made of them."""

    terms: list[FormulaText]
    file: SourcePath | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    heis: dict[int, SourcePath] = Field(default_factory=dict)
    weights: SourcePath | None = None
    estimates: SourcePath | None = None
    cells: SourcePath | None = None

    @property
    def has_microdata(self) -> bool:
        return bool(self.file or self.heis)

    @model_validator(mode="after")
    def _has_both_summaries_or_neither(self) -> Self:
        if (self.estimates is None) != (self.cells is None):
            raise ValueError("give both 'estimates' and 'cells', as 'samkit pool' writes them")
        return self


class PolicySettings(Section):
    shocks: DottedKeys = Field(default_factory=dict)


class MacroMicroSettings(Section):
    horizon: int = Field(ge=1, le=50)
    trend_years: int = Field(ge=1)
    positive: list[str]
    price_year: int | None = None
    first_year: int | None = None
    run: list[str] = Field(default_factory=list)
    data: dict[str, FormulaText]
    carry: dict[str, FormulaText]
    trend: dict[str, FormulaText]
    identities: dict[str, FormulaText]
    equations: dict[str, EquationSettings]
    exogenous: list[str] = Field(default_factory=list)
    households: PoolSettings
    shocks: dict[str, Annotated[list[str], Field(min_length=1)]]
    scenarios: dict[str, PolicySettings]
