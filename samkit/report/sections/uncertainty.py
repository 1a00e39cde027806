"""How far the results move with the elasticities, the SAM's errors and the saving profile."""

from collections.abc import Iterator

from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page
from samkit.report.study import MODEL
from samkit.report.sweep import Interval, Sweep, stored_sweeps

_MOST_DRAWN_GROUPS = 40
_LEAST_DRAWS_FOR_A_CAUSE = 20
_OF_SWEEP = "WHERE model = ? AND sweep = ?"
_MOVED = f"""
SELECT 1 FROM results.intervals
JOIN results.headline USING (model, scenario, closure, indicator, area)
{_OF_SWEEP} AND abs(central - value) > 1e-6 LIMIT 1
"""
_MAIN_CAUSE = f"""
SELECT parameter, account, regr_r2(value, amount) AS share
FROM results.sweep_figures JOIN results.sweep_inputs USING (model, sweep, draw)
{_OF_SWEEP} AND closure = ? AND indicator = ? AND area = 'all'
GROUP BY sweep_inputs.position, parameter, account HAVING share > 0.5 ORDER BY share DESC LIMIT 1
"""
_NOT_PLAIN = f"""
SELECT closure, failed_at, count(*), arg_min(message, draw) FROM results.sweep_draws
{_OF_SWEEP} AND message IS NOT NULL GROUP BY closure, failed_at ORDER BY min(rowid)
"""


def blocks(page: Page) -> Iterator[Block]:
    for index, sweep in enumerate(stored_sweeps(page)):
        if not index:
            yield Paragraph(page.say("intro"))
        title = page.say(
            "heading", scenario=page.scenario(sweep.scenario), sweep=_name(page, sweep)
        )
        yield Paragraph(title, "heading")
        if sweep.is_stale or page.rows(_MOVED, MODEL, sweep.name):
            key = "old_sam" if sweep.is_stale else "old_settings"
            yield Paragraph(page.say(key, command=f"samkit simulate {sweep.name}"), "warning")
        yield from _method(page, sweep)
        for closure in sweep.closures:
            if text := " ".join(_under_closure(page, sweep, closure)):
                yield Paragraph(text, "point", f"{page.closure(closure)}.")
        if figure := _figure(page, sweep):
            yield figure
        yield _varied(page, sweep)
        if rows := page.rows(_NOT_PLAIN, MODEL, sweep.name):
            keys = ("closure", "outcome", "count", "first_message")
            yield Table(
                page.say("failures"),
                [Column(page.say(key), ",d") for key in keys],
                [[page.closure(c), page.say(f"at_{stage or 'note'}"), *x] for c, stage, *x in rows],
            )
        yield _intervals(page, sweep, title, folded=index > 0)


def _name(page: Page, sweep: Sweep) -> str:
    key = f"sweep_{sweep.name}"
    return page.say(key) if page.language.knows(key) else page.translate(sweep.name)


def _method(page: Page, sweep: Sweep) -> Iterator[Paragraph]:
    if sweep.is_grid:
        method = page.say("by_grid", draws=sweep.draws)
    else:
        method = page.say("by_draws", draws=sweep.draws, seed=sweep.seed, level=100 * sweep.level)
    query = f"SELECT count(DISTINCT draw) FROM results.sweep_draws {_OF_SWEEP} AND failed_at <> ''"
    [(failed,)] = page.rows(query, MODEL, sweep.name)
    yield Paragraph(method if failed else f"{method} {page.say('none_failed')}")
    if failed:
        yield Paragraph(page.say("some_failed", failed=failed, draws=sweep.draws), "warning")


def _under_closure(page: Page, sweep: Sweep, closure: str) -> Iterator[str]:
    for key in ("consumption", "gini"):
        if found := sweep.overall(closure, key):
            yield page.say(f"{key}_is", central=found.central, low=found.low, high=found.high)
            if found.is_open and not sweep.is_grid:
                yield page.say("rises_in", share=found.share_positive)
            yield from _main_cause(page, sweep, found)
    groups = [each for each in sweep.intervals if each.closure == closure and each.group]
    if len(groups) > 1 and groups[0].solved:
        unsure = sum(each.is_open for each in groups)
        yield (
            page.say("some_open", count=unsure, of=len(groups)) if unsure else page.say("none_open")
        )


def _main_cause(page: Page, sweep: Sweep, found: Interval) -> Iterator[str]:
    """The parameter, if there is one, on which a straight line explains most of the variance."""
    if found.solved < _LEAST_DRAWS_FOR_A_CAUSE or (found.high or 0) - (found.low or 0) < 0.01:
        return
    key = (MODEL, sweep.name, found.closure, found.indicator)
    for parameter, account, share in page.rows(_MAIN_CAUSE, *key):
        what = _parameter(page, parameter, [account] if account else None)
        yield page.say("main_cause", parameter=what, share=share)


def _parameter(page: Page, parameter: str, accounts: list[str] | None) -> str:
    name = page.say(f"parameter_{parameter}")
    if not accounts:
        return name
    return page.say("detailed", name=name, detail=page.language.join(map(page.name, accounts)))


def _figure(page: Page, sweep: Sweep) -> Figure | None:
    groups = [each for each in sweep.intervals if each.group]
    if groups and all(each.decile is not None for each in groups):
        points = [
            Point(
                g.decile or 0, g.central, page.say(g.area), page.closure(g.closure), g.low, g.high
            )
            for g in groups
        ]
        svg = charts.lines(page.language, points, *map(page.say, ("decile_axis", "percent_change")))
    elif 0 < len(groups) <= _MOST_DRAWN_GROUPS * len(sweep.closures):
        points = [
            Point(g.label(page), g.central, page.closure(g.closure), "", g.low, g.high)
            for g in groups
        ]
        svg = charts.intervals(page.language, points, page.say("percent_change"))
    else:
        return None
    caption = page.say("consumption_figure", scenario=page.scenario(sweep.scenario))
    return Figure(caption, svg, f"{page.say('figure_note')} {_span(page, sweep)}")


def _span(page: Page, sweep: Sweep) -> str:
    return page.say("grid_span") if sweep.is_grid else page.say("span", level=100 * sweep.level)


def _varied(page: Page, sweep: Sweep) -> Table:
    query = (
        "SELECT parameter, accounts, distribution, amounts, relative, independent "
        f"FROM results.sweep_parameters {_OF_SWEEP} ORDER BY position"
    )
    rows: list[list[Value]] = []
    found = page.rows(query, MODEL, sweep.name)
    for parameter, accounts, distribution, amounts, relative, independent in found:
        texts = [page.language.number(amount, ".4g") for amount in amounts]
        if distribution == "grid":
            values = page.language.join(texts, most=12)
        else:
            values = page.say("range", low=texts[0], high=texts[1])
        how = page.say(f"drawn_{distribution}")
        rows.append(
            [
                _parameter(page, parameter, accounts),
                page.say("times_own", values=values) if relative else values,
                page.say("for_each", how=how) if independent else how,
            ]
        )
    notes = [page.say("assumed")] * bool(found)
    if any(row[0] == "saving_gradient" for row in found):
        notes.append(page.say("gradient_note"))
    if sweep.sam_errors:
        key = "errors_stated" if sweep.sam_errors == 1 else "errors_times"
        errors = page.say(key, times=sweep.sam_errors)
        rows.append([page.say("sam_sources"), errors, page.say("drawn_sam")])
        notes.append(page.say("sam_note"))
    columns = [Column(page.say(key)) for key in ("what", "values", "how")]
    return Table(page.say("varied"), columns, rows, " ".join(notes))


def _intervals(page: Page, sweep: Sweep, title: str, *, folded: bool) -> Table:
    lines: dict[str, dict[str, Interval]] = {}
    for each in sweep.intervals:
        lines.setdefault(each.label(page), {})[each.closure] = each
    keys = [(closure, key) for closure in sweep.closures for key in ("central", "low", "high")]
    rows: list[list[Value]] = [
        [label, *(getattr(line.get(closure), key, None) for closure, key in keys)]
        for label, line in lines.items()
    ]
    columns = [Column(""), *(Column(page.say(key), "+.2f", page.closure(c)) for c, key in keys)]
    return Table(page.say("caption", title=title), columns, rows, _span(page, sweep), folded=folded)
