"""The stored figures of each scenario of the DSGE model."""

from dataclasses import dataclass
from typing import Any

from samkit.report.page import Page

MODEL = "dsge"
_FIGURES = """
SELECT scenario, variable, index1, index2, period, value FROM results.levels
WHERE model = ? ORDER BY rowid
"""


@dataclass(frozen=True)
class Study:
    scenario: str
    figures: dict[tuple[str, Any, Any], dict[Any, float]]
    """By variable and its two indices, then by period."""

    def path(
        self, variable: str, first: str | None = None, second: str | None = None
    ) -> dict[int, float]:
        return self.figures.get((variable, first, second), {})

    def value(self, variable: str, first: str, second: str) -> float:
        return self.figures[variable, first, second][None]

    def indices(self, variable: str) -> list[str]:
        return list(dict.fromkeys(first for name, first, _ in self.figures if name == variable))

    def title(self, page: Page) -> str:
        first = min(self.path("equilibrium_rate"))
        return page.say(
            "sample", scenario=page.translate(self.scenario), first=first, last=self.last_year
        )

    @property
    def rates(self) -> list[str]:
        return self.indices("misalignment")

    @property
    def rate(self) -> str:
        """The exchange rate that the model was fitted to."""
        return self.indices("fitted_rate")[0]

    @property
    def last_year(self) -> int:
        return max(self.path("equilibrium_rate"))

    @property
    def last_equilibrium(self) -> float:
        return self.path("equilibrium_rate")[self.last_year]

    @property
    def band(self) -> tuple[float, float]:
        """The lowest and highest edge of the five-year band, in percent from the last year."""
        low, high = min(self.path("band", "low").values()), max(self.path("band", "high").values())
        return 100 * (low / self.last_equilibrium - 1), 100 * (high / self.last_equilibrium - 1)


def studies(page: Page) -> list[Study]:
    """The one that reaches the latest year comes first."""
    found: dict[str, Study] = {}
    for scenario, variable, first, second, period, value in page.rows(_FIGURES, MODEL):
        study = found.setdefault(scenario, Study(scenario, {}))
        study.figures.setdefault((variable, first, second), {})[period] = value
    return sorted(found.values(), key=lambda study: -study.last_year)
