"""What each household group gains or loses through: prices, incomes, taxes and saving."""

from collections.abc import Iterator

import polars as pl

from samkit.cge.channels import CHANNELS
from samkit.report import charts, study
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page

_MOST_DRAWN_GROUPS = 24
_VISIBLE = 0.005
_PARTS = """
SELECT c.scenario, c.closure, household, decile, channel, c.value, base
FROM results.channels AS c
JOIN results.levels AS l ON (l.model, l.scenario, l.closure, l.index1, l.variable)
    = (c.model, c.scenario, c.closure, household, 'RCONS')
WHERE c.model = ? ORDER BY c.rowid
"""


def blocks(page: Page) -> Iterator[Block]:
    if not page.has("results.channels"):
        return
    parts = page.frame(_PARTS, study.MODEL).partition_by("scenario", "closure", as_dict=True)
    runs = {
        key: parts[key]
        for runs in study.scenarios(page).values()
        for run in runs
        if (key := (run.scenario, run.closure)) in parts
    }
    name = next(iter(runs))[0]
    first = {closure: rows for (scenario, closure), rows in runs.items() if scenario == name}
    yield Paragraph(page.say("intro", scenario=page.scenario(name)))
    for closure, rows in first.items():
        yield Paragraph(" ".join(_in_words(page, rows)), "point", f"{page.closure(closure)}.")
    yield from _figure(page, name, first)
    yield _table(
        page,
        page.say("by_run"),
        ("scenario", "closure"),
        [
            ([page.scenario(scenario), page.closure(closure)], rows)
            for (scenario, closure), rows in runs.items()
        ],
    )
    yield _table(
        page,
        page.say("by_group", scenario=page.scenario(name)),
        ("closure", "household"),
        [
            ([page.closure(closure), page.label(group["household"][0])], group)
            for closure, rows in first.items()
            for group in rows.partition_by("household")
        ],
        folded=True,
    )


def _percent(rows: pl.DataFrame) -> dict[str, float]:
    """Each channel's part for these households together, in percent of their consumption."""
    sums = rows.group_by("channel").agg(100 * pl.col.value.sum() / pl.col.base.sum())
    found = dict(sums.rows())
    return {channel: found[channel] for channel in CHANNELS}


def _in_words(page: Page, rows: pl.DataFrame) -> Iterator[str]:
    sets = {"everyone": rows}
    if rows["decile"].drop_nulls().n_unique() > 1:
        sets["poorest"] = rows.filter(pl.col.decile == pl.col.decile.min())
    for who, chosen in sets.items():
        parts = _percent(chosen)
        largest = sorted(parts, key=lambda channel: -abs(parts[channel]))[:2]
        named = [
            page.say("part", channel=page.say(f"through_{channel}"), size=parts[channel])
            for channel in largest
            if abs(parts[channel]) >= _VISIBLE
        ]
        sentence = page.say(who, change=sum(parts.values()))
        yield sentence + (page.say("chiefly", parts=page.language.join(named)) if named else ".")


def _figure(page: Page, scenario: str, runs: dict[str, pl.DataFrame]) -> Iterator[Figure]:
    sample = next(iter(runs.values()))
    by_decile = not sample["decile"].has_nulls() and sample["decile"].n_unique() > 1
    key = "decile" if by_decile else "household"
    if sample[key].n_unique() > _MOST_DRAWN_GROUPS:
        return
    bars = [
        (group[key][0] if by_decile else page.label(group[key][0]), closure, _percent(group))
        for closure, rows in runs.items()
        for group in rows.partition_by(key)
    ]
    shown = [c for c in CHANNELS if any(abs(parts[c]) >= _VISIBLE for *_, parts in bars)]
    points = [
        Point(x, y, series, page.closure(closure))
        for x, closure, parts in bars
        for series, y in (
            *((page.say(f"channel_{c}"), parts[c]) for c in shown),
            (page.say("total"), sum(parts.values())),
        )
    ]
    labels = page.say("decile_axis" if by_decile else "household"), page.say("welfare_axis")
    svg = charts.stacked_bars(page.language, points, *labels, total=page.say("total"))
    yield Figure(page.say("figure_caption", scenario=page.scenario(scenario)), svg, page.say("how"))


def _table(
    page: Page,
    caption: str,
    headings: tuple[str, str],
    lines: list[tuple[list[str], pl.DataFrame]],
    *,
    folded: bool = False,
) -> Table:
    rows: list[list[Value]] = []
    for index, ((outer, inner), households) in enumerate(lines):
        parts = _percent(households).values()
        is_repeated = index > 0 and lines[index - 1][0][0] == outer
        rows.append(["" if is_repeated else outer, inner, *parts, sum(parts)])
    numbers = [*(f"channel_{channel}" for channel in CHANNELS), "total"]
    columns = [Column(page.say(key)) for key in headings]
    columns += [Column(page.say(key), "+.2f") for key in numbers]
    return Table(caption, columns, rows, folded=folded)
