"""What a written SAM may carry besides its cells."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from samkit.accounts import Accounts


@dataclass(frozen=True)
class Context:
    """Each format takes what it has room for."""

    title: str = "Social accounting matrix"
    unit: str | None = None
    note: str | None = None
    accounts: Accounts | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    """The accounts' longer names, by code."""
    tables: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    """Further sheets of a workbook, by name."""

    @property
    def caption(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title
