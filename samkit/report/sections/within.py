"""Inequality, poverty, winners and losers among the surveyed households or their cells."""

from collections.abc import Iterator
from typing import Any

from samkit.report import charts, study
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page
from samkit.report.study import Run

_OF_RUN = "WHERE model = ? AND scenario = ? AND closure = ?"
_MEASURES = f"SELECT measure, base, value FROM results.distribution {_OF_RUN} AND area = 'all'"
_LOSERS = f"""
SELECT sum(persons * losers) / sum(persons)
FROM results.winners JOIN core.groups USING (household) {_OF_RUN}
"""
_BASIS = f"""
SELECT min(basis), (SELECT count(*) FROM results.records {_OF_RUN})
FROM results.distribution {_OF_RUN}
"""
_WINNERS = f"SELECT * FROM results.winners {_OF_RUN} ORDER BY rowid"
# A hundredth of the people is about ten cells, too few for a steady line.
_CURVE = f"""
SELECT area, max(percentile) - 2.5, 100 * (sum(value) / sum(base) - 1)
FROM results.incidence {_OF_RUN} AND base > 0
GROUP BY area, (percentile - 1) // 5 ORDER BY area DESC, 2
"""


def blocks(page: Page) -> Iterator[Block]:
    if not page.has("results.distribution"):
        return
    found = [run for runs in study.scenarios(page).values() for run in runs if _measures(page, run)]
    first = [run for run in found if run.scenario == found[0].scenario]
    title = page.scenario(first[0].scenario)
    [(basis, count)] = page.rows(_BASIS, *_key(first[0]), *_key(first[0]))
    yield Paragraph(page.say(f"intro_{basis}", count=count, scenario=title))
    for run in first:
        yield Paragraph(" ".join(_in_words(page, run)), "point", f"{page.closure(run.closure)}.")
    groups = {run.closure: page.frame(_WINNERS, *_key(run)).to_dicts() for run in first}
    if first[0].is_by_decile:
        yield _spread(page, title, groups)
    yield _incidence(page, title, first)
    yield _overview(page, found)
    yield _winners(page, title, groups)


def _key(run: Run) -> tuple[str, str, str]:
    return study.MODEL, run.scenario, run.closure


def _measures(page: Page, run: Run) -> dict[str, tuple[float, float]]:
    return {name: (base, value) for name, base, value in page.rows(_MEASURES, *_key(run))}


def _losers(page: Page, run: Run) -> float | None:
    [(share,)] = page.rows(_LOSERS, *_key(run))
    return None if share is None else 100 * share


def _in_words(page: Page, run: Run) -> Iterator[str]:
    measures = _measures(page, run)
    if (losers := _losers(page, run)) is not None:
        yield page.say("losers_are", share=losers)
    yield page.say("gini_goes", base=measures["gini"][0], value=measures["gini"][1])
    if rates := measures.get("poverty_rate"):
        yield page.say("poverty_goes", base=100 * rates[0], value=100 * rates[1])


def _spread(page: Page, title: str, groups: dict[str, list[dict[str, Any]]]) -> Figure:
    points = [
        Point(
            row["decile"],
            row["median_pct"],
            page.say(row["area"] or "all"),
            page.closure(closure),
            row["low_pct"],
            row["high_pct"],
        )
        for closure, rows in groups.items()
        for row in rows
    ]
    svg = charts.bars(page.language, points, page.say("decile_axis"), page.say("welfare_axis"))
    return Figure(page.say("spread", scenario=title), svg, page.say("spread_note"))


def _incidence(page: Page, title: str, runs: list[Run]) -> Figure:
    curves = [(run, row) for run in runs for row in page.rows(_CURVE, *_key(run))]
    has_areas = any(area != "all" for _, (area, *_) in curves)
    points = [
        Point(x, y, page.say(area), page.closure(run.closure))
        for run, (area, x, y) in curves
        if (area != "all") == has_areas
    ]
    svg = charts.lines(page.language, points, page.say("rank_axis"), page.say("welfare_axis"))
    return Figure(page.say("incidence", scenario=title), svg, page.say("incidence_note"))


def _overview(page: Page, runs: list[Run]) -> Table:
    def figures(measures: dict[str, tuple[float, float]], side: int) -> list[Value]:
        poverty = (measures.get(name) for name in ("poverty_rate", "poverty_gap"))
        return [measures["gini"][side], *(100 * pair[side] if pair else None for pair in poverty)]

    base = _measures(page, runs[0])
    rows: list[list[Value]] = [[page.say("before"), "", *figures(base, 0), None]]
    for index, run in enumerate(runs):
        is_repeated = index > 0 and runs[index - 1].scenario == run.scenario
        names = ["" if is_repeated else page.scenario(run.scenario), page.closure(run.closure)]
        rows.append([*names, *figures(_measures(page, run), 1), _losers(page, run)])
    columns = [
        Column(page.say("scenario")),
        Column(page.say("closure")),
        Column(page.say("gini"), ".4f"),
        *(Column(page.say(key), ".1f") for key in ("poverty_rate", "poverty_gap", "losers")),
    ]
    [(own_line,)] = page.rows("SELECT max(poverty_line) FROM core.survey")
    line = page.say("own_line" if own_line else "relative_line", line=base["poverty_line"][0])
    return Table(page.say("overview"), columns, rows, f"{line} {page.say('link_note')}")


def _winners(page: Page, title: str, groups: dict[str, list[dict[str, Any]]]) -> Table:
    columns = [
        Column(page.say(key), ".0f", page.closure(closure))
        for closure in groups
        for key in ("gain", "lose")
    ]
    rows: list[list[Value]] = [
        [
            page.label(line[0]["household"]),
            *(100 * row[side] for row in line for side in ("winners", "losers")),
        ]
        for line in zip(*groups.values(), strict=False)
    ]
    caption = page.say("winners", scenario=title)
    return Table(caption, [Column(page.say("household")), *columns], rows, folded=True)
