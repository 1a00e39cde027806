"""The standard model's stored runs, as the sections of the study read them."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from samkit.report import charts
from samkit.report.blocks import Figure
from samkit.report.charts import Point
from samkit.report.page import Page
from samkit.report.signs import changes_sign as changes_sign
from samkit.report.signs import signs as signs

MODEL = "standard"
INDICATORS = {
    "Real consumption": "consumption",
    "Gini, consumption per person": "gini",
    "Real investment": "investment",
    "Real government consumption": "government",
    "Real GDP": "gdp",
    "Real exchange rate": "real_rate",
    "Trade balance, % of GDP": "trade_balance",
    "Foreign saving, % of GDP": "foreign_saving",
}
"""The indicators of results.headline, each with its key in the catalogue."""

_MOST_DRAWN_GROUPS = 40
_HOUSEHOLDS = """
SELECT h.scenario, h.closure, household, h.area, h.decile, base, real_consumption_pct
FROM results.households AS h
JOIN results.levels AS l ON (l.model, l.scenario, l.closure, l.index1, l.variable)
    = (h.model, h.scenario, h.closure, household, 'RCONS') AND l.period IS NULL
WHERE h.model = ? AND h.period IS NULL AND isfinite(real_consumption_pct) ORDER BY h.rowid
"""


class Group(NamedTuple):
    code: str
    area: str | None
    decile: int | None
    base: float
    change: float


@dataclass
class Run:
    scenario: str
    closure: str
    shocks: str | None
    investment: str | None
    notes: str | None
    figures: dict[tuple[str, str], float] = field(default_factory=dict)
    """Changes in percent, by indicator and area."""
    groups: list[Group] = field(default_factory=list)

    @property
    def is_by_decile(self) -> bool:
        places = {(group.area, group.decile) for group in self.groups if group.decile is not None}
        return len(places) == len(self.groups) > 1

    def extreme(self, *, richest: bool) -> float | None:
        """The change in the real consumption of the lowest or highest decile, areas together."""
        deciles = {group.decile for group in self.groups if group.decile is not None}
        if len(deciles) < 2:
            return None
        groups = [g for g in self.groups if g.decile == (max if richest else min)(deciles)]
        return sum(g.base * g.change for g in groups) / sum(g.base for g in groups)


def scenarios(page: Page) -> dict[str, list[Run]]:
    """Each scenario's runs. Fresh ones come first, as they were run, and ad hoc ones last."""
    found = page.rows(
        "SELECT scenario, closure, shocks, investment, notes FROM results.runs, meta.build "
        "WHERE model = ? ORDER BY runs.sam_hash <> build.sam_hash, scenario = 'adhoc', runs.rowid",
        MODEL,
    )
    runs = {row[:2]: Run(*row) for row in found}
    query = "SELECT * EXCLUDE (model, position) FROM results.headline WHERE model = ?"
    headline = page.rows(query, MODEL) if page.has("results.headline") else []
    for scenario, closure, indicator, area, value in headline:
        if indicator in INDICATORS and value is not None:
            runs[scenario, closure].figures[INDICATORS[indicator], area] = value
    for scenario, closure, *group in page.rows(_HOUSEHOLDS, MODEL):
        runs[scenario, closure].groups.append(Group(*group))
    names = _in_order([scenario for scenario, _ in runs])
    return {name: [run for run in runs.values() if run.scenario == name] for name in names}


def _in_order(names: list[str]) -> list[str]:
    """Names that differ only by a number go by that number, whichever was run again last."""
    stems = [re.sub(r"\d+", "", name) for name in names]
    keys = {
        name: (stems.index(stem), [*map(int, re.findall(r"\d+", name))])
        for name, stem in zip(names, stems, strict=True)
    }
    return sorted(keys, key=keys.__getitem__)


def consumption_figure(page: Page, runs: list[Run]) -> Figure | None:
    """Each household group's real consumption in one scenario, closures side by side."""
    if runs[0].is_by_decile:
        points = [
            Point(g.decile or 0, g.change, page.say(g.area or "all"), page.closure(run.closure))
            for run in runs
            for g in sorted(run.groups, key=lambda g: (g.area != "urban", g.decile))
        ]
        labels = page.say("decile_axis"), page.say("percent_change")
        svg = charts.bars(page.language, points, *labels)
    elif 0 < len(runs[0].groups) <= _MOST_DRAWN_GROUPS:
        points = [
            Point(page.label(g.code), g.change, page.closure(run.closure))
            for run in runs
            for g in run.groups
        ]
        svg = charts.intervals(page.language, points, page.say("percent_change"))
    else:
        return None
    return Figure(page.say("consumption_figure", scenario=page.scenario(runs[0].scenario)), svg)
