"""The official rate beside the market's: who has the rent, and what a scenario does to it."""

from collections.abc import Iterator

import polars as pl

from samkit.report import study
from samkit.report.blocks import Block, Column, Paragraph, Table, Value
from samkit.report.page import Page
from samkit.report.study import Run

_AMOUNTS = ("rent", "subsidy", "surrender", "cost")


def blocks(page: Page) -> Iterator[Block]:
    if not page.has("results.two_rates"):
        return
    stored = page.frame("FROM results.two_rates WHERE model = ? ORDER BY rowid", study.MODEL)
    items = stored.partition_by("scenario", "closure", as_dict=True)
    runs = [
        (run, items[run.scenario, run.closure])
        for runs in study.scenarios(page).values()
        for run in runs
        if (run.scenario, run.closure) in items
    ]
    first = runs[0][1]
    amounts = stored.filter(pl.col.item.is_in(_AMOUNTS))
    divisor, unit = page.scaled(10 * amounts.select(pl.col.base.abs().max()).item())
    base = _sums(first, "base")
    owners = page.language.join(map(page.label, first.filter(item="rent")["account"]))
    money = {name: base[name] / divisor for name in _AMOUNTS}
    yield Paragraph(
        page.say("intro", premium=100 * base["premium"], owners=owners, unit=unit, **money)
    )
    for name in dict.fromkeys(run.scenario for run, _ in runs):
        own = [(run, rows) for run, rows in runs if run.scenario == name]
        yield Paragraph(_in_words(page, own, divisor, unit), "point", f"{page.scenario(name)}.")
    yield _table(page, runs, divisor, unit)
    for source in first["source"].drop_nulls():
        yield Paragraph(page.say("quoted", text=page.translate(source)), "warning")
    yield _shares(page, first, base["passed_on"])


def _sums(rows: pl.DataFrame, column: str) -> dict[str, float]:
    return dict(rows.group_by("item").agg(pl.col(column).sum()).rows())


def _in_words(page: Page, runs: list[tuple[Run, pl.DataFrame]], divisor: int, unit: str) -> str:
    def span(values: list[float], form: str) -> str:
        low, high = (page.language.number(end(values), form) for end in (min, max))
        return low if low == high else page.say("range", low=low, high=high)

    after = [_sums(rows, "value") for _, rows in runs]
    consumption = span([run.figures["consumption", "all"] for run, _ in runs], "+.1f")
    money = {name: span([x[name] / divisor for x in after], ",.1f") for name in ("rent", "cost")}
    key = "outcome" if after[0]["premium"] else "unified"
    rates = page.say(key, premium=100 * after[0]["premium"], unit=unit, **money)
    return f"{rates} {page.say('consumption_goes', change=consumption)}"


def _table(page: Page, runs: list[tuple[Run, pl.DataFrame]], divisor: int, unit: str) -> Table:
    def figures(rows: pl.DataFrame, column: str) -> list[Value]:
        sums = _sums(rows, column)
        return [100 * sums["premium"], *(sums[name] / divisor for name in shown)]

    shown = [name for name in _AMOUNTS if any(_sums(rows, "base")[name] for _, rows in runs)]
    rows = [[page.say("before"), "", *figures(runs[0][1], "base"), None, None, None]]
    for index, (run, items) in enumerate(runs):
        is_repeated = index > 0 and runs[index - 1][0].scenario == run.scenario
        names = ["" if is_repeated else page.scenario(run.scenario), page.closure(run.closure)]
        ends = run.extreme(richest=False), run.extreme(richest=True)
        rows.append([*names, *figures(items, "value"), run.figures["consumption", "all"], *ends])
    columns = [
        Column(page.say("scenario")),
        Column(page.say("closure")),
        Column(page.say("premium"), ".1f"),
        *(Column(page.say(name), ",.1f", unit) for name in shown),
        *(Column(page.say(key), "+.1f", page.say("change")) for key in ("all", "low", "high")),
    ]
    return Table(page.say("caption"), columns, rows, page.say("note"))


def _shares(page: Page, items: pl.DataFrame, passed_on: float) -> Table:
    sides = [
        dict(items.filter(item=side)["account", "base"].rows())
        for side in ("import_share", "export_share")
    ]
    rows: list[list[Value]] = [
        [page.name(code), *(100 * side.get(code, 0) for side in sides)]
        for code in sides[0] | sides[1]
    ]
    columns = [Column(""), *(Column(page.say(key), ".0f") for key in ("imports", "exports"))]
    note = page.say("passed_on", share=100 * passed_on)
    return Table(page.say("shares"), columns, rows, note, folded=True)
