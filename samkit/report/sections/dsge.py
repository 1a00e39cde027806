"""How far the currency is from its equilibrium, by the DSGE model."""

from collections.abc import Iterator
from typing import Any

from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page
from samkit.report.sections import dsge_paper
from samkit.report.sections.dsge_study import MODEL, Study, studies
from samkit.warehouse.series import outdated_scenarios

_POOR_FIT = 1.5


def blocks(page: Page) -> Iterator[Block]:
    found = studies(page)
    if not found:
        return
    if outdated := outdated_scenarios(page.warehouse, MODEL):
        yield Paragraph(page.say("outdated", scenarios=page.language.join(outdated)), "warning")
    study = found[0]
    yield from _finding(page, study)
    yield Paragraph(page.say("method", rate=page.say(study.rate)))
    yield _rates(page, study)
    yield _misalignment(page, study)
    yield _years(page, found)
    yield from _caution(page, found)
    yield Paragraph(page.say("behaviour"), "heading")
    yield from _moments(page, study)
    yield _responses(page, study)
    yield _variance(page, study)
    yield from dsge_paper.blocks(page, found)


def _finding(page: Page, study: Study) -> Iterator[Paragraph]:
    for rate in sorted(study.rates, key=lambda rate: rate != study.rate):
        path = study.path("misalignment", rate)
        year, peak = max(path), max(path, key=path.__getitem__)
        low, high = (study.path(f"misalignment_{end}", rate)[year] for end in ("low", "high"))
        text = page.say(
            "over" if low > 0 else "under" if high < 0 else "near",
            rate=page.say(rate),
            year=year,
            size=abs(path[year]),
            estimate=path[year],
            low=low,
            high=high,
        )
        text += " " + page.say("peak", year=peak, size=path[peak])
        if rate == "official" != study.rate:
            text += " " + page.say("administered")
        yield Paragraph(text, "lead" if rate == study.rate else "body")


def _rates(page: Page, study: Study) -> Figure:
    base, actual = study.last_equilibrium / 100, page.say("actual", rate=page.say(study.rate))
    points = [Point(y, x / base, actual) for y, x in study.path("real_rate", study.rate).items()]
    paths = [
        study.path(f"equilibrium_rate{end}") | study.path("band", end[1:] or "centre")
        for end in ("", "_low", "_high")
    ]
    for year in paths[0]:
        centre, low, high = (path[year] / base for path in paths)
        points.append(Point(year, centre, page.say("equilibrium"), low=low, high=high))
    axis = page.say("rate_axis", year=study.last_year)
    low, high = study.band
    note = page.say("rates_note", year=study.last_year, low=low, high=high)
    svg = charts.lines(page.language, points, page.say("year"), axis, zero=False)
    return Figure(page.say("rates"), svg, note)


def _misalignment(page: Page, study: Study) -> Figure:
    points = []
    for rate in study.rates:
        centre, low, high = (study.path(f"misalignment{e}", rate) for e in ("", "_low", "_high"))
        panel = page.say(f"{rate}_column")
        points += [Point(y, x, "", panel, low[y], high[y]) for y, x in centre.items()]
    axes = page.say("year"), page.say("overvaluation")
    svg = charts.lines(page.language, points, *axes, same_scale=False)
    return Figure(page.say("misalignment"), svg, page.say("misalignment_note"))


def _years(page: Page, found: list[Study]) -> Table:
    columns, paths = [Column(page.say("year"), "d")], []
    for study in found:
        for rate in study.rates:
            columns.append(Column(page.say(f"{rate}_column"), "+,.1f", study.title(page)))
            paths.append(study.path("misalignment", rate))
    years = sorted({year for path in paths for year in path})
    rows = [[year, *(path.get(year) for path in paths)] for year in years]
    return Table(page.say("by_year"), columns, rows, page.say("by_year_note"), folded=True)


def _caution(page: Page, found: list[Study]) -> Iterator[Paragraph]:
    text, main = page.say("caution", rate=page.say(found[0].rate)), found[0]
    later = main.path("misalignment", main.rate)
    for other in found[1:]:
        if (year := other.last_year) in later and year < main.last_year and other.rate == main.rate:
            then = other.path("misalignment", other.rate)[year]
            values = {"year": year, "then": then, "last": main.last_year, "now": later[year]}
            text += " " + page.say("revised", **values)
            break
    yield Paragraph(text, "warning")


def _moments(page: Page, study: Study) -> Iterator[Block]:
    kinds = [(kind, side) for kind in ("volatility", "comovement") for side in ("data", "model")]
    names = study.indices("volatility")
    rows: list[list[Any]] = [
        [page.say(name), *(study.value(k, name, side) for k, side in kinds)] for name in names
    ]
    columns = [
        Column(page.say(side), ".1f" if kind == "volatility" else ".2f", page.say(kind))
        for kind, side in kinds
    ]
    yield Table(page.say("moments"), [Column(""), *columns], rows, page.say("moments_note"))
    ratios = {
        page.say(name).lower(): study.value("volatility", name, "model")
        / study.value("volatility", name, "data")
        for name in names
    }
    if poor := [name for name, x in ratios.items() if not 1 / _POOR_FIT < x < _POOR_FIT]:
        yield Paragraph(page.say("poor_fit", factor=_POOR_FIT, names=page.language.join(poor)))
    if opposed := [str(row[0]).lower() for row in rows if row[-2] * row[-1] < 0]:
        yield Paragraph(page.say("opposed", names=page.language.join(opposed)))


def _responses(page: Page, study: Study) -> Figure:
    points = [
        Point(year, change, panel=page.say(f"impulse_{shock}"))
        for shock in study.indices("response")
        for year, change in study.path("response", shock, "real_rate").items()
    ]
    axes = page.say("years_after"), page.say("percent_change")
    svg = charts.lines(page.language, points, *axes, same_scale=False)
    return Figure(page.say("responses"), svg, page.say("responses_note"))


def _variance(page: Page, study: Study) -> Table:
    shocks = study.indices("variance_share")
    shocks.sort(key=lambda shock: -study.value("variance_share", shock, "real_rate"))
    names = study.indices("volatility")
    rows: list[list[Value]] = [
        [page.say(f"cause_{shock}"), *(study.value("variance_share", shock, n) for n in names)]
        for shock in shocks
    ]
    columns = [Column(page.say("shock")), *(Column(page.say(name), ".1f") for name in names)]
    return Table(page.say("variance"), columns, rows, folded=True)
