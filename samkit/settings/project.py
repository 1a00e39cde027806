"""The project file, ``samkit.toml``."""

from pathlib import Path
from typing import Any, Self

from pydantic import Field, PrivateAttr, model_validator

from samkit.errors import InputError
from samkit.settings.balance import BalanceSettings
from samkit.settings.base import Section, SourcePath, check, read_toml
from samkit.settings.households import HouseholdSettings
from samkit.settings.report import ReportSettings
from samkit.settings.series import SeriesSettings
from samkit.settings.sources import (
    InputOutputSettings,
    RepairSettings,
    SamSettings,
    SupplyUseSettings,
)
from samkit.settings.survey import SurveySettings
from samkit.settings.tables import NationalAccountsSettings

FILE = "samkit.toml"
FORMAT_VERSION = 1


class ProjectSettings(Section):
    format: int = FORMAT_VERSION
    title: str = "Social accounting matrix"
    unit: str = "currency units"
    note: str | None = None
    accounts: SourcePath
    assumptions: SourcePath | None = None
    sam: SamSettings | None = None
    input_output: InputOutputSettings | None = None
    supply_use: SupplyUseSettings | None = None
    national_accounts: NationalAccountsSettings | None = None
    repairs: RepairSettings = RepairSettings()
    balance: BalanceSettings = BalanceSettings()
    survey: SurveySettings | None = None
    households: HouseholdSettings | None = None
    series: SeriesSettings | None = None
    models: dict[str, dict[str, Any]] = Field(default_factory=dict)
    report: ReportSettings = ReportSettings()

    _folder: Path = PrivateAttr(default_factory=Path)

    @property
    def source(self) -> SamSettings | InputOutputSettings | SupplyUseSettings:
        """The section that the SAM is built from."""
        sections = (self.sam, self.input_output, self.supply_use)
        return next(section for section in sections if section is not None)

    def name_of(self, source: Path) -> str:
        """A source file as the warehouse records it: relative to the project, if it is inside."""
        folder = self._folder.absolute() if source.is_absolute() else self._folder
        return (source.relative_to(folder) if source.is_relative_to(folder) else source).as_posix()

    @model_validator(mode="after")
    def _needs_one_starting_point(self) -> Self:
        if [self.sam, self.input_output, self.supply_use].count(None) != 2:
            raise ValueError("give exactly one of the sections [sam], [input_output], [supply_use]")
        return self


def load_project(folder: Path, *, need_sources: bool = True) -> ProjectSettings:
    """Read and check a project's file. Only a build needs the source files to be there."""
    file = folder / FILE
    if folder.is_file():
        raise InputError.at(folder, None, "this is a file; name the project's folder")
    if not file.is_file():
        raise InputError.at(file, None, "there is no project here; start one with 'samkit init'")
    table = read_toml(file)
    version = table.get("format")
    if isinstance(version, int) and version > FORMAT_VERSION:
        problem = f"format {version} is newer than this samkit's ({FORMAT_VERSION}); upgrade samkit"
        raise InputError.at(file, "format", problem)
    settings = check(ProjectSettings, table, file, need_sources=need_sources)
    settings._folder = folder
    return settings
