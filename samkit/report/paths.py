"""The recursive model's stored runs, as paths of changes from the baseline."""

import re
from dataclasses import dataclass

from samkit.cge.recursive.shocks import TimedShock
from samkit.report.page import Page, sentence_case

MODEL = "recursive"
_GRID_POINT = re.compile(r"(.+)@(armington|cet|value_added|top|output)=(\d[\d.]*(?:e[+-]\d+)?)")
_CHANGES = """
SELECT scenario, closure, variable,
    list(100 * (value / base - 1) ORDER BY period) FILTER (base <> 0)
FROM (
    SELECT scenario, closure, variable, period, sum(base) AS base, sum(value) AS value
    FROM results.levels
    WHERE model = $1
        AND variable IN ('WLF', 'RCONS', 'RINV', 'RGOV', 'REXP', 'EXR', 'KD', 'NDF', 'OIL')
    GROUP BY ALL

    UNION ALL
    SELECT scenario, closure, measure, period, base, value
    FROM results.inequality WHERE model = $1 AND area = 'all'
)
GROUP BY ALL
"""


@dataclass(frozen=True)
class Path:
    scenario: str
    closure: str
    shocks: tuple[TimedShock, ...]
    notes: str
    changes: dict[str, list[float]]
    """In percent, from period 1, for each variable and welfare measure whose base is not 0."""

    @property
    def peak(self) -> int:
        """The index of the period in which welfare moves most."""
        sizes = [round(abs(change), 9) for change in self.changes["WLF"]]
        return sizes.index(max(sizes))

    @property
    def peak_welfare(self) -> float:
        return self.changes["WLF"][self.peak]

    @property
    def sizes(self) -> str:
        """The shocks without their timing."""
        return ", ".join(str(shock).split("=")[0] + "=" + _size(shock) for shock in self.shocks)

    @property
    def grid_point(self) -> tuple[str, str, float] | None:
        """The scenario, the elasticity and its value, if this run is part of a grid."""
        match = _GRID_POINT.fullmatch(self.scenario)
        return (match[1], match[2], float(match[3])) if match else None

    def shocks_only(self, name: str) -> bool:
        return [shock.name for shock in self.shocks] == [name]


def stored_paths(page: Page) -> list[Path]:
    changes: dict[tuple[str, str], dict[str, list[float]]] = {}
    for scenario, closure, variable, path in page.rows(_CHANGES, MODEL):
        if path:
            changes.setdefault((scenario, closure), {})[variable] = path
    query = (
        "SELECT scenario, closure, shocks, notes FROM results.runs WHERE model = ? ORDER BY rowid"
    )
    return [
        Path(scenario, closure, _parse(shocks), notes or "", changes[scenario, closure])
        for scenario, closure, shocks, notes in page.rows(query, MODEL)
    ]


def title(page: Page, path: Path) -> str:
    """What is shocked, and by how much."""
    shock, *others = path.shocks
    is_plain = shock.relative and not shock.account and not others
    if is_plain and page.language.knows(key := f"short_{shock.name}"):
        return page.say(key, size=100 * shock.amount)
    return sentence_case(page.shocks(path.sizes))


def timing(page: Page, path: Path) -> str:
    """How the shocks come and go, in words."""
    words = []
    for shock in path.shocks:
        if shock.over > 1:
            words.append(page.say("over", periods=shock.over))
        key = {1.0: "permanent", 0.0: "once"}.get(shock.persistence, "fading")
        words.append(page.say(key, persistence=shock.persistence))
        if shock.start > 1:
            words.append(page.say("from", period=shock.start))
    return page.say("comma").join(dict.fromkeys(words))


def _size(shock: TimedShock) -> str:
    return str(shock).rpartition("=")[2].split()[0]


def _parse(shocks: str | None) -> tuple[TimedShock, ...]:
    pairs = (text.rpartition("=") for text in shocks.split(", ")) if shocks else ()
    return tuple(TimedShock.parse(target, size) for target, _, size in pairs)
