"""Our results beside those of the paper that the project names."""

from collections.abc import Iterator
from typing import NamedTuple

from samkit.report import charts, study
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page
from samkit.report.study import Run

_BY_AREA = {"RCONS": "consumption", "gini": "gini"}
_AREAS = ("urban", "rural", "all")
_CHANGE = """
SELECT 100 * (sum(value) / nullif(sum(base), 0) - 1) FROM results.levels
WHERE model = ? AND scenario = ? AND closure = ? AND variable = ? AND index1 IS NOT DISTINCT FROM ?
"""


class Pair(NamedTuple):
    label: str
    scenario: str
    ours: float
    theirs: float


def blocks(page: Page) -> Iterator[Block]:
    citation, remarks = page.paper(study.MODEL)
    runs = [run for runs in study.scenarios(page).values() for run in runs]
    pairs, undated, closures = _pairs(page, runs)
    if not pairs:
        return
    opposed = [pair for pair in pairs if study.changes_sign([pair.ours, pair.theirs])]
    agreed = sum(len(study.signs([pair.ours, pair.theirs])) == 1 for pair in pairs)
    names = page.language.join(map(page.closure, closures))
    counts = {"agreed": agreed, "count": len(pairs)}
    yield Paragraph(page.say("intro", paper=citation, closures=names, **counts))
    yield _figure(page, [pair for pair in pairs if pair.scenario == pairs[0].scenario])
    yield _table(page, pairs, {pair.label for pair in opposed})
    yield from _worse_area(page, pairs)
    for label in dict.fromkeys(pair.label for pair in undated):
        same = [pair for pair in undated if pair.label == label]
        low, high = min(pair.ours for pair in same), max(pair.ours for pair in same)
        yield Paragraph(page.say("undated", what=label, theirs=same[0].theirs, low=low, high=high))
    if remarks:
        yield Paragraph(page.say("why"), "heading")
        yield from (Paragraph(page.say("quoted", text=remark), "point") for remark in remarks)


def _worse_area(page: Page, pairs: list[Pair]) -> Iterator[Paragraph]:
    """Whether urban or rural households fare worse, if each study is of one mind."""
    urban, rural = ([p for p in pairs if p.label == _label(page, "RCONS", a)] for a in _AREAS[:2])
    both = [(u, r) for u in urban for r in rural if u.scenario == r.scenario]
    ours = study.signs(u.ours - r.ours for u, r in both)
    theirs = study.signs(u.theirs - r.theirs for u, r in both)
    if ours in ({-1}, {1}) and theirs in ({-1}, {1}):
        area = page.say("urban_ones" if theirs == {-1} else "rural_ones")
        yield Paragraph(page.say("same_area" if ours == theirs else "other_area", area=area))


def _pairs(page: Page, runs: list[Run]) -> tuple[list[Pair], list[Pair], list[str]]:
    """The figures of a scenario; those for which the paper names none; the closures compared."""
    published = page.published(study.MODEL).to_dicts()
    pairs: list[Pair] = []
    undated: list[Pair] = []
    compared = []
    for run in runs:
        rows = [
            row
            for row in published
            if row["closure"] == run.closure
            and row["scenario"] in (None, run.scenario)
            and row["shocks"] in (None, run.shocks)
        ]
        if not any(row["scenario"] for row in rows):
            continue
        compared.append(run.closure)
        for row in rows:
            if (ours := _our_change(page, run, row["variable"], row["index1"])) is not None:
                label = _label(page, row["variable"], row["index1"])
                pair = Pair(label, run.scenario, ours, row["value"])
                (pairs if row["scenario"] else undated).append(pair)
    return pairs, undated, list(dict.fromkeys(compared))


def _our_change(page: Page, run: Run, variable: str, index: str | None) -> float | None:
    if variable in _BY_AREA and (index or "all") in _AREAS:
        return run.figures.get((_BY_AREA[variable], index or "all"))
    [(change,)] = page.rows(_CHANGE, study.MODEL, run.scenario, run.closure, variable, index)
    return None if change is None else float(change)


def _label(page: Page, variable: str, index: str | None) -> str:
    key = _BY_AREA.get(variable, f"symbol_{variable}")
    what = page.say(key) if page.language.knows(key) else variable
    if index is None or (variable in _BY_AREA and index in _AREAS):
        return page.say(f"in_{index or 'all'}", what=what)
    return page.say("of_account", what=what, account=page.name(index))


def _figure(page: Page, pairs: list[Pair]) -> Figure:
    points = [Point(pair.label, pair.ours, page.say("ours")) for pair in pairs]
    points += [Point(pair.label, pair.theirs, page.say("paper")) for pair in pairs]
    svg = charts.intervals(page.language, points, page.say("percent_change"))
    return Figure(page.say("figure_caption", scenario=page.scenario(pairs[0].scenario)), svg)


def _table(page: Page, pairs: list[Pair], opposed: set[str]) -> Table:
    labels = list(dict.fromkeys(pair.label for pair in pairs))
    scenarios = list(dict.fromkeys(pair.scenario for pair in pairs))
    values = {(pair.label, pair.scenario): (pair.ours, pair.theirs) for pair in pairs}
    rows: list[list[Value]] = [
        [
            f"{label} ±" if label in opposed else label,
            *(x for scenario in scenarios for x in values.get((label, scenario), (None, None))),
        ]
        for label in labels
    ]
    columns = [
        Column(page.say(whose), "+.2f", page.scenario(scenario))
        for scenario in scenarios
        for whose in ("ours", "paper")
    ]
    return Table(
        page.say("caption"),
        [Column(""), *columns],
        rows,
        page.say("flag_note") if opposed else "",
        marked=[index for index, label in enumerate(labels) if label in opposed],
    )
