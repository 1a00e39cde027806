"""The keys of ``models/nested.toml``, and of ``[models.nested]`` in a project file."""

from pydantic import Field, field_validator

from samkit.settings.base import Section, SourcePath
from samkit.settings.standard import ByAccount, CaseSettings


class NestSettings(Section):
    elasticity: ByAccount
    of: list[str] = Field(default_factory=list)

    @field_validator("elasticity")
    @classmethod
    def _is_not_negative(cls, by_account: dict[str, float]) -> dict[str, float]:
        if min(by_account.values(), default=0) < 0:
            raise ValueError("an elasticity cannot be negative, even that of a CET function")
        return by_account


class NestedSettings(CaseSettings):
    aggregation: SourcePath | None = None
    groups: dict[str, list[str]]
    nests: dict[str, NestSettings]
