"""Two questions for the recursive model: the pace of a devaluation, and what an oil fund does."""

from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from samkit.cge.recursive.shocks import OIL
from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page
from samkit.report.paths import MODEL, Path, timing, title

_WORDS = {
    "EXR": "exchange_rate",
    "RCONS": "consumption",
    "RINV": "investment",
    "RGOV": "government",
    "REXP": "exports",
    "KD": "capital",
    "WLF": "welfare",
}
_HOUSEHOLDS = """
SELECT household, area, decile, list(real_consumption_pct ORDER BY period)
FROM results.households WHERE model = ? AND scenario = ? AND closure = ?
GROUP BY ALL ORDER BY min(rowid)
"""


def devaluations(paths: list[Path]) -> list[Path]:
    """The first move of the rate that was run both at once and in steps, if there is one."""
    moves = [path for path in paths if path.shocks_only("exchange_rate")]
    for gradual in (path for path in moves if path.shocks[0].over > 1):
        shock = replace(gradual.shocks[0], over=1)
        for path in moves:
            if (path.shocks[0], path.closure) == (shock, gradual.closure) and shock.start == 1:
                return [path, gradual]
    return []


def booms(paths: list[Path]) -> list[tuple[Path, Path]]:
    """The shocks to oil revenue that were run with the fund and without it."""
    on_oil = [path for path in paths if path.shocks_only(OIL)]
    return [
        (path, other)
        for path in on_oil
        for other in on_oil
        if path.scenario == other.scenario and "NDF" in path.changes and "NDF" not in other.changes
    ]


def devaluation_blocks(page: Page, paths: list[Path]) -> Iterator[Block]:
    names = [page.say("at_once"), page.say("gradual", periods=paths[1].shocks[0].over)]
    fast, slow = (path.changes["RCONS"] for path in paths)
    figures = {
        "first": fast[0],
        "slow_first": slow[0],
        "last": fast[-1],
        "slow_last": slow[-1],
        "mean": fmean(fast),
        "slow_mean": fmean(slow),
    }
    yield Paragraph(page.say("pace", shock=title(page, paths[0])), "heading")
    yield Paragraph(page.say("pace_text", periods=len(fast), **figures))
    yield Paragraph(page.say("pace_caveat"), "note")
    yield _panels(page, "pace_figure", names, paths, ("RCONS", "RINV", "KD"))

    first, second = (page.rows(_HOUSEHOLDS, MODEL, path.scenario, path.closure) for path in paths)
    points = [
        Point(decile or page.label(code), fmean(changes), name, page.say(area) if area else "")
        for name, households in zip(names, (first, second), strict=True)
        for code, area, decile, changes in households
    ]
    axis = page.say("decile_axis" if all(row[2] for row in first) else "household")
    svg = charts.bars(page.language, points, axis, page.say("change"))
    yield Figure(page.say("deciles_figure"), svg)
    columns = [
        Column(page.say(when), "+.2f", name) for name in names for when in ("first", "mean", "last")
    ]
    rows: list[list[Value]] = [
        [page.label(one[0]), *(x for c in (one[3], other[3]) for x in (c[0], fmean(c), c[-1]))]
        for one, other in zip(first, second, strict=True)
    ]
    caption = page.say("deciles_table")
    yield Table(caption, [Column(page.say("household")), *columns], rows, folded=True)


def fund_blocks(page: Page, with_fund: Path, without: Path) -> Iterator[Block]:
    on, off, t = with_fund.changes, without.changes, with_fund.shocks[0].start - 1
    figures = {
        "rate": on["EXR"][t],
        "rate_without": off["EXR"][t],
        "exports": on["REXP"][t],
        "exports_without": off["REXP"][t],
        "last": on["WLF"][-1],
        "last_without": off["WLF"][-1],
    }
    yield Paragraph(page.say("fund", shock=title(page, with_fund)), "heading")
    yield Paragraph(page.say("fund_text", timing=timing(page, with_fund), **figures))
    yield Paragraph(page.say("fund_caveat"), "note")
    names = [page.say("with_fund"), page.say("without_fund")]
    symbols = ("EXR", "REXP", "RGOV", "RINV", "RCONS", "WLF")
    yield _panels(page, "fund_figure", names, [with_fund, without], symbols)


def _panels(
    page: Page, caption: str, names: list[str], paths: list[Path], symbols: tuple[str, ...]
) -> Figure:
    points = [
        Point(period, change, name, page.say(_WORDS[symbol]))
        for symbol in symbols
        for name, path in zip(names, paths, strict=True)
        for period, change in enumerate(path.changes.get(symbol, ()), start=1)
    ]
    axes = page.say("period"), page.say("change")
    svg = charts.lines(page.language, points, *axes, same_scale=False)
    return Figure(page.say(caption), svg, page.say("own_scales"))
