"""The stored sweeps, as the report reads them."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from samkit.report.page import Page
from samkit.report.signs import changes_sign
from samkit.report.study import INDICATORS, MODEL

_GROUP = "Real consumption, "
_SWEEPS = """
SELECT sweep, scenario, draws, seed, level, sam_errors, sweeps.sam_hash <> build.sam_hash AS stale
FROM results.sweeps, meta.build WHERE model = ? ORDER BY stale, seed IS NULL, sweeps.rowid
"""
_INTERVALS = """
SELECT closure, indicator, area, central, low, high, share_positive, share_negative, solved, failed
FROM results.intervals WHERE model = ? AND sweep = ? AND isfinite(central) ORDER BY rowid
"""


class Interval(NamedTuple):
    closure: str
    indicator: str
    area: str
    central: float
    low: float | None
    high: float | None
    share_positive: float | None
    share_negative: float | None
    solved: int
    failed: int

    @property
    def group(self) -> str | None:
        """The decile or the household account that it is about, if any."""
        return self.indicator.removeprefix(_GROUP) if self.indicator.startswith(_GROUP) else None

    @property
    def decile(self) -> int | None:
        found = re.fullmatch(r"decile (\d+)", self.group or "")
        return int(found[1]) if found else None

    @property
    def is_open(self) -> bool:
        """Whether it holds both a gain and a loss."""
        return changes_sign([self.low, self.high])

    def label(self, page: Page) -> str:
        if self.decile is not None:
            name = page.say(f"decile_{self.area}", decile=self.decile)
            return page.say("consumption_of", group=name)
        if self.group:
            return page.say("consumption_of", group=page.label(self.group))
        key = INDICATORS.get(self.indicator)
        what = page.say(key) if key else page.translate(self.indicator)
        return page.say(f"in_{self.area}", what=what)


@dataclass(frozen=True)
class Sweep:
    name: str
    scenario: str
    draws: int
    seed: int | None
    level: float
    sam_errors: float
    is_stale: bool
    intervals: list[Interval]

    @property
    def is_grid(self) -> bool:
        return self.seed is None

    @property
    def closures(self) -> list[str]:
        return list(dict.fromkeys(each.closure for each in self.intervals))

    def overall(self, closure: str, key: str) -> Interval | None:
        """A national figure's interval, by its key in the catalogue, if any draw was solved."""
        wanted = (closure, key, "all")
        for each in self.intervals:
            if each.solved and (each.closure, INDICATORS.get(each.indicator), each.area) == wanted:
                return each
        return None


def stored_sweeps(page: Page) -> list[Sweep]:
    """Fresh ones first, and among those the random ones."""
    sweeps = []
    for row in page.rows(_SWEEPS, MODEL) if page.has("results.intervals") else ():
        name, scenario, draws, seed, level, sam_errors, is_stale = row
        intervals = [Interval(*each) for each in page.rows(_INTERVALS, MODEL, name)]
        sweeps.append(Sweep(name, scenario, draws, seed, level, sam_errors, is_stale, intervals))
    return sweeps
