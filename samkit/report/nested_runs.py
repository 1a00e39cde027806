"""The nested model's stored runs, as its section reads them."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from samkit.report.page import Page, sentence_case

MODEL = "nested"
Key = tuple[str, str | None]
"""A variable, and its account or area."""

_RUN = "model = ? AND scenario = ? AND closure = ?"


class Sector(NamedTuple):
    name: str
    commodity: str
    activity: str | None
    tradable: bool
    booming: bool

    def key(self, variable: str) -> Key:
        return variable, self.activity if variable == "QA" else self.commodity


class Household(NamedTuple):
    code: str
    area: str | None
    decile: int | None


@dataclass(frozen=True)
class Run:
    scenario: str
    closure: str
    shocks: list[str]
    notes: str | None
    sectors: list[Sector]
    households: list[Household]
    ours: dict[Key, float]
    """Changes in percent."""
    theirs: dict[Key, float]
    """The paper's, if it has this very case."""

    @property
    def elasticities(self) -> dict[str, float]:
        """The nests whose elasticity the run changes."""
        found = (re.fullmatch(r"elasticity\.(.+)=(.+)", shock) for shock in self.shocks)
        return {match[1]: float(match[2]) for match in found if match}

    @property
    def events(self) -> list[str]:
        """The shocks to the economy, without those to elasticities."""
        return [shock for shock in self.shocks if not shock.startswith("elasticity.")]


def stored_runs(page: Page) -> list[Run]:
    """Every run. The first is the one to tell: the paper's, or else the plainest."""
    query = (
        "SELECT scenario, closure, shocks, notes FROM results.runs WHERE model = ? ORDER BY rowid"
    )
    runs = [_run(page, *row) for row in page.rows(query, MODEL)]
    first = min(runs, key=lambda r: (-len(r.theirs), r.scenario == "adhoc", len(r.shocks)))
    return [first, *(run for run in runs if run is not first)]


def _run(page: Page, scenario: str, closure: str, shocks: str | None, notes: str | None) -> Run:
    key = MODEL, scenario, closure
    columns = "label, commodity, activity, tradable, booming"
    sectors = [
        Sector(page.translate(label) or page.name(code), code, *rest)
        for label, code, *rest in page.rows(
            f"SELECT {columns} FROM results.sectors WHERE {_RUN}", *key
        )
    ]
    query = f"SELECT household, area, decile FROM results.households WHERE {_RUN}"
    households = [Household(*row) for row in page.rows(query, *key)]
    theirs = {
        (row["variable"], row["index1"]): row["value"]
        for row in page.published(MODEL).to_dicts()
        if (row["scenario"], row["closure"]) == (scenario, closure)
        and row["shocks"] in (None, shocks)
    }
    query = (
        f"SELECT variable, index1, base, value FROM results.levels WHERE {_RUN} AND index2 IS NULL"
    )
    levels = {(name, index): (base, value) for name, index, base, value in page.rows(query, *key)}
    ours = {name: 100 * (value / base - 1) for name, (base, value) in levels.items() if base}
    ours |= _by_area(levels, households)
    if ("FUND", None) in levels:
        ours["FUND", None] = 100 * levels["FUND", None][1] / levels["GDP", None][0]
    listed = shocks.split(", ") if shocks else []
    return Run(scenario, closure, listed, notes, sectors, households, ours, theirs)


def _by_area(
    levels: dict[Key, tuple[float, float]], households: list[Household]
) -> dict[Key, float]:
    """Welfare is summed at base prices; the cost of living is what that sum now costs."""
    members = defaultdict(list)
    for code, area, _ in households:
        for group in {area or "all", "all"} if ("W", code) in levels else ():
            members[group].append((*levels["W", code], levels["PW", code][1]))
    changes: dict[Key, float] = {}
    for area, rows in members.items():
        before, after = sum(row[0] for row in rows), sum(row[1] for row in rows)
        changes["W", area] = 100 * (after / before - 1)
        changes["PW", area] = 100 * (sum(real * price for _, real, price in rows) / after - 1)
    return changes


def described(page: Page, run: Run) -> str:
    """What happens in a run, in words."""
    return sentence_case(in_words(page, run, run.events) or page.say("no_shock"))


def in_words(page: Page, run: Run, shocks: list[str]) -> str:
    return page.language.join(_event(page, run, shock) for shock in shocks)


def _event(page: Page, run: Run, shock: str) -> str:
    if match := re.fullmatch(r"windfall_saved=(.+)", shock):
        return page.say("saved", share=float(match[1]))
    match = re.fullmatch(r"world_export_price\..+=([+-].+)%", shock)
    booming = [sector.name for sector in run.sectors if sector.booming]
    if not match or not booming or sum("world_export_price" in s for s in run.shocks) > 1:
        return page.shocks(shock)
    what = page.say("export_price", sectors=page.language.join(booming, most=3))
    return page.say(
        "rise_in" if float(match[1]) > 0 else "fall_in", what=what, size=abs(float(match[1]))
    )
