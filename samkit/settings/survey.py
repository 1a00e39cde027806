"""The ``[survey]`` section: where the survey is, how it is grouped, and how demand is estimated."""

from typing import Literal, Self

from pydantic import Field, model_validator

from samkit.settings.base import Section, SourcePath


class ColumnSettings(Section):
    """The headings of a file with one row a household."""

    id: str
    weight: str
    persons: str
    area: str | None = None
    urban: str | list[str] = "urban"
    rural: str | list[str] = "rural"
    """What the area's column holds for each."""
    children: str | None = None
    cluster: str | None = None
    spending: list[str] = Field(default_factory=list)
    income: list[str] = Field(default_factory=list)
    times_a_year: float = Field(default=1.0, gt=0)


class ItemFileSettings(Section):
    """A file with one row for each household and item."""

    file: SourcePath
    sheet: str | None = None
    measure: Literal["spending", "sales", "income", "tax"] = "spending"
    id: str | None = None
    item: str = "item"
    value: str = "value"
    times_a_year: float = Field(default=1.0, gt=0)


class GroupSettings(Section):
    rank_by: str = "gross_expenditure"
    scale: Literal["none", "per_person", "square_root", "oecd"] = "per_person"
    equal: Literal["households", "persons"] = "households"
    within_area: bool = True
    count: int = Field(default=10, ge=1, le=1000)
    by: str | None = None

    @model_validator(mode="after")
    def _groups_by_rank_or_by_column(self) -> Self:
        if self.by and (unused := sorted(self.model_fields_set & {"count", "equal"})):
            raise ValueError(f"'{unused[0]}' is for ranked groups, so it cannot go with 'by'")
        return self


class DemandSettings(Section):
    dollar_1970: float | None = Field(default=None, gt=0)
    """What one US dollar of 1970 is worth in the SAM's unit."""
    frisch: float = Field(default=-2.0, lt=-1)
    """Every group's Frisch parameter, where ``dollar_1970`` is not given."""
    source: str | None = None
    least_elasticity: float = Field(default=0.1, gt=0, le=1)

    @model_validator(mode="after")
    def _one_way_to_frisch(self) -> Self:
        if self.model_fields_set >= {"dollar_1970", "frisch"}:
            raise ValueError("give 'dollar_1970' or 'frisch', not both")
        return self


_MICRODATA = {"groups", "bootstrap", "poverty_line", "population"}
_KEYS_OF_SOURCE = {
    "table": {"sheet", "poverty_line"},
    "heis": {"year", "weights", "digits", *_MICRODATA},
    "file": {"sheet", "columns", "items", *_MICRODATA},
}


class SurveySettings(Section):
    table: SourcePath | None = None
    cells: SourcePath | None = None
    """Stands in for the households where the source is a table."""
    heis: SourcePath | None = None
    file: SourcePath | None = None
    sheet: str | None = None
    year: int | None = Field(default=None, ge=1384, lt=1500)
    weights: SourcePath | None = None
    population: float | None = Field(default=None, gt=0)
    """The persons that the weights are scaled to stand for."""
    digits: int = Field(default=4, ge=2, le=6)
    columns: ColumnSettings | None = None
    items: list[ItemFileSettings] = Field(default_factory=list)
    groups: GroupSettings = GroupSettings()
    bootstrap: int = Field(default=100, ge=0)
    poverty_line: float | None = Field(default=None, gt=0)
    demand: DemandSettings = DemandSettings()

    @model_validator(mode="after")
    def _one_source_with_its_own_keys(self) -> Self:
        sources = [name for name in _KEYS_OF_SOURCE if getattr(self, name)]
        if len(sources) != 1:
            raise ValueError("give exactly one of 'table', 'heis' and 'file'")
        [source] = sources
        known = {source, "cells", "demand", *_KEYS_OF_SOURCE[source]}
        if unused := sorted(self.model_fields_set - known):
            raise ValueError(f"'{unused[0]}' has no use with '{source}'")
        if self.table and self.poverty_line and not self.cells:
            raise ValueError("'poverty_line' has no use with 'table' unless there are 'cells'")
        if self.heis and self.year is None:
            raise ValueError("'heis' needs the survey's 'year', such as 1395")
        if self.file and self.columns is None:
            raise ValueError("'file' needs its headings named in [survey.columns]")
        if self.bootstrap == 1:
            raise ValueError("'bootstrap' needs at least 2 replicates, or 0 for none")
        return self
