"""The cash transfers that offset a shock: their size, their cost and who pays for them."""

from collections.abc import Iterator

import polars as pl

from samkit.report import charts, study
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page
from samkit.report.study import Run

_OF_RUN = "WHERE model = ? AND scenario = ? AND closure = ? ORDER BY rowid"
_MOST_DRAWN_GROUPS = 40


class Transfer:
    """One run's rows of results.compensation and of results.financing."""

    def __init__(self, page: Page, run: Run) -> None:
        key = study.MODEL, run.scenario, run.closure
        self.run, self.closure = run, page.closure(run.closure)
        self.groups = page.frame(f"FROM results.compensation {_OF_RUN}", *key)
        self.paid = self.groups.filter(pl.col.cost != 0)
        self.cost = float(self.groups["cost"].sum())
        query = f"SELECT source, gdp_pct FROM results.financing {_OF_RUN}"
        self.sources: dict[str, float] = dict(page.rows(query, *key))
        self.of_gdp = sum(self.sources.values())
        self.is_for_each = "compensation=each" in (run.shocks or "")


def blocks(page: Page) -> Iterator[Block]:
    if not page.has("results.compensation"):
        return
    yield Paragraph(page.say("intro"))
    for name, runs in study.scenarios(page).items():
        found = [Transfer(page, run) for run in runs if "compensation=" in (run.shocks or "")]
        if not found:
            continue
        title = page.scenario(name)
        yield Paragraph(title, "heading")
        yield Paragraph(_who(page, found[0]))
        for transfer in found:
            yield Paragraph(" ".join(_in_words(page, transfer)), "point", f"{transfer.closure}.")
        if found[0].is_for_each and found[0].run.is_by_decile:
            yield _amounts(page, title, found)
        elif 1 < found[0].groups.height <= _MOST_DRAWN_GROUPS:
            yield _figure(page, title, found)
        yield _financing(page, title, found)
        yield _groups(page, title, found)


def _who(page: Page, transfer: Transfer) -> str:
    def named(rows: pl.DataFrame) -> str:
        if rows.height == transfer.groups.height:
            return page.say("everyone")
        deciles = rows["decile"].drop_nulls().unique().sort().to_list()
        if transfer.groups.filter(pl.col.decile.is_in(deciles)).height == rows.height > 0:
            names = page.language.join((page.language.number(x, "d") for x in deciles), most=10)
            return page.say("deciles" if deciles[1:] else "one_decile", names=names)
        return page.language.join(map(page.label, rows["household"]))

    shocks = [
        shock for shock in (transfer.run.shocks or "").split(", ") if "compensation" not in shock
    ]
    held = transfer.groups.filter("held")
    key = "each" if transfer.is_for_each else "common"
    paid = named(held if transfer.paid.is_empty() else transfer.paid)
    return page.say(key, shock=page.shocks(", ".join(shocks)), paid=paid, held=named(held))


def _in_words(page: Page, transfer: Transfer) -> Iterator[str]:
    if transfer.paid.is_empty():
        yield page.say("no_need")
        return
    times, plain = _plain_unit(page)
    amounts = (times * transfer.paid["per_person"]).to_list()
    low, high = min(amounts), max(amounts)
    if page.has("core.groups") or (transfer.groups["persons"] != 1).any():
        key = "amount" if high - low <= 1e-9 * abs(high) else "amounts"
        yield page.say(key, low=low, high=high, unit=plain)
    if low < 0:
        yield page.say("levy")
    divisor, unit = page.scaled(100 * abs(transfer.cost))
    yield page.say("costs", cost=transfer.cost / divisor, unit=unit, share=transfer.of_gdp)
    if transfer.cost > 0:
        yield page.say(f"paid_by_{max(transfer.sources, key=transfer.sources.__getitem__)}")
    if (investment := transfer.run.figures.get(("investment", "all"))) is not None:
        yield page.say("investment_goes", change=investment)


def _plain_unit(page: Page) -> tuple[int, str]:
    """``million rials`` as 1,000,000 and ``rials``: one person's amount is small."""
    words = {page.say(f"thousand_{power}"): 1000**power for power in range(1, 6)}
    times, unit = 1, page.unit
    while found := [word for word in words if unit.lower().startswith(f"{word} ")]:
        times, unit = times * words[found[0]], unit[len(found[0]) + 1 :]
    return times, unit


def _amounts(page: Page, title: str, transfers: list[Transfer]) -> Figure:
    times, unit = _plain_unit(page)
    points = [
        Point(decile, times * amount, page.say(area or "all"), transfer.closure)
        for transfer in transfers
        for area, decile, amount in transfer.groups["area", "decile", "per_person"].rows()
    ]
    svg = charts.bars(page.language, points, page.say("decile_axis"), unit)
    return Figure(page.say("amounts_caption", scenario=title), svg)


def _figure(page: Page, title: str, transfers: list[Transfer]) -> Figure:
    points = []
    for transfer in transfers:
        base = {group.code: group.base for group in transfer.run.groups}
        by = "decile" if transfer.run.is_by_decile else "household"
        rows = transfer.groups.with_columns(base=pl.col.household.replace_strict(base))
        for column, series in (("ev_pct_without", "without"), ("ev_pct", "with")):
            mean = (pl.col(column) * pl.col.base).sum() / pl.col.base.sum()
            points += [
                Point(x if by == "decile" else page.label(x), y, page.say(series), transfer.closure)
                for x, y in rows.group_by(by, maintain_order=True).agg(mean).rows()
            ]
    labels = page.say("decile_axis" if by == "decile" else "household"), page.say("welfare_axis")
    svg = charts.bars(page.language, points, *labels)
    return Figure(page.say("figure_caption", scenario=title), svg)


def _financing(page: Page, title: str, transfers: list[Transfer]) -> Table:
    rows: list[list[Value]] = [
        [page.say(f"source_{source}"), *(transfer.sources[source] for transfer in transfers)]
        for source in transfers[0].sources
    ]
    rows.append([page.say("cost"), *(transfer.of_gdp for transfer in transfers)])
    columns = [Column(""), *(Column(transfer.closure, ".3f") for transfer in transfers)]
    return Table(page.say("financing", scenario=title), columns, rows, page.say("financing_note"))


def _groups(page: Page, title: str, transfers: list[Transfer]) -> Table:
    shown, (times, unit) = {"per_person": "amount", "ev_pct": "+.2f"}, _plain_unit(page)
    columns = [
        Column(page.say(name), form, transfer.closure)
        for transfer in transfers
        for name, form in shown.items()
    ]
    tables = (each.groups.with_columns(pl.col.per_person * times) for each in transfers)
    lines = zip(*(table.to_dicts() for table in tables), strict=False)
    rows: list[list[Value]] = [
        [page.label(line[0]["household"]), *(row[name] for row in line for name in shown)]
        for line in lines
    ]
    caption = page.say("by_group", scenario=title, unit=unit)
    return Table(caption, [Column(page.say("household")), *columns], rows, folded=True)
