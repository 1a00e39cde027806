"""What policies do to the Gini in the macro-micro model, beside its paper and the CGE."""

from collections.abc import Iterator
from typing import NamedTuple

from samkit.macro.micro import CONFIDENCE, MODEL
from samkit.report import charts, study
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page, sentence_case
from samkit.warehouse.series import outdated_scenarios

_EFFECTS = """
SELECT scenario, shocks, period, change_pct, margin_pct FROM results.gini_effects
WHERE model = ? AND area = 'all' AND shocks IS NOT NULL ORDER BY position, period
"""
_CURRENCY_SHOCKS = ("exchange_rate=", "market_rate=")


class Effect(NamedTuple):
    year: int
    change: float
    margin: float
    paper: float | None


class Policy(NamedTuple):
    title: str
    shocks: str
    effects: list[Effect]


def blocks(page: Page) -> Iterator[Block]:
    policies = _policies(page)
    if not policies:
        return
    if outdated := outdated_scenarios(page.warehouse, MODEL):
        yield Paragraph(page.say("outdated", scenarios=page.language.join(outdated)), "warning")
    citation, remarks = page.paper(MODEL)
    effects = [effect for policy in policies for effect in policy.effects]
    yield Paragraph(_finding(page, policies, effects), "lead")
    yield Paragraph(page.say("how", first=min(e.year for e in effects)))
    # A policy that is stored under two names has the paper's figures only once.
    distinct = {policy.shocks: policy.effects for policy in policies}.values()
    if compared := [effect for each in distinct for effect in each if effect.paper is not None]:
        inside = sum(abs(e.change - (e.paper or 0)) <= e.margin for e in compared)
        yield Paragraph(page.say("beside", paper=citation, inside=inside, count=len(compared)))
    yield _figure(page, policies)
    yield _table(page, policies, with_paper=bool(compared))
    if compared and remarks:
        yield Paragraph(page.say("why"), "heading")
        yield from (Paragraph(page.say("quoted", text=remark), "point") for remark in remarks)
    yield from _devaluation(page, policies)


def _policies(page: Page) -> list[Policy]:
    published = {
        (row["shocks"], row["period"]): row["value"]
        for row in page.published(MODEL).filter(variable="gini").to_dicts()
    }
    policies: dict[str, Policy] = {}
    for scenario, shocks, year, change, margin in page.rows(_EFFECTS, MODEL):
        policy = policies.setdefault(scenario, Policy(_title(page, scenario, shocks), shocks, []))
        paper = published.get((shocks, len(policy.effects) + 1))
        policy.effects.append(Effect(year, change, margin, paper))
    titles = [policy.title for policy in policies.values()]
    return [
        policy._replace(title=page.say("detailed", name=policy.title, detail=scenario))
        if titles.count(policy.title) > 1
        else policy
        for scenario, policy in policies.items()
    ]


def _title(page: Page, scenario: str, shocks: str) -> str:
    name, _, size = shocks.partition("=")
    if ", " in shocks or not page.language.knows(f"policy_{name}"):
        return page.translate(scenario)
    what = page.say(f"policy_{name}")
    return sentence_case(page.say("policy", what=what, size=float(size.rstrip("%"))))


def _finding(page: Page, policies: list[Policy], effects: list[Effect]) -> str:
    clear = [p.title for p in policies if any(abs(e.change) > e.margin for e in p.effects)]
    size = page.say("largest", change=max(abs(effect.change) for effect in effects))
    if not clear:
        return f"{size} {page.say('none_clear', level=CONFIDENCE)}"
    return f"{size} {page.say('clear', level=CONFIDENCE, policies=page.language.join(clear))}"


def _figure(page: Page, policies: list[Policy]) -> Figure:
    points = []
    for title, _, effects in policies:
        for year, (_, change, margin, paper) in enumerate(effects, 1):
            band = change - margin, change + margin
            points.append(Point(year, change, page.say("ours"), title, *band))
            if paper is not None:
                points.append(Point(year, paper, page.say("paper"), title))
    labels = page.say("year_axis"), page.say("change_axis")
    svg = charts.lines(page.language, points, *labels, same_scale=False)
    return Figure(page.say("figure_caption"), svg, page.say("figure_note", level=CONFIDENCE))


def _shown_years(policies: list[Policy]) -> list[int]:
    horizon = max(len(policy.effects) for policy in policies)
    return sorted({1, (horizon + 1) // 2, horizon})


def _table(page: Page, policies: list[Policy], *, with_paper: bool) -> Table:
    kinds = [(page.say("ours"), "+.3f"), ("±", ".3f"), (page.say("paper"), "+.3f")][
        : 2 + with_paper
    ]
    years = _shown_years(policies)
    columns = [Column(*kind, page.say("year", year=year)) for year in years for kind in kinds]
    rows: list[list[Value]] = []
    for title, _, effects in policies:
        figures = [effects[year - 1][1:] if year <= len(effects) else (None,) * 3 for year in years]
        rows.append([title, *(value for each in figures for value in each[: len(kinds)])])
    note = page.say("table_note", level=CONFIDENCE)
    return Table(page.say("table_caption"), [Column(""), *columns], rows, note)


def _devaluation(page: Page, policies: list[Policy]) -> Iterator[Block]:
    ours = [p for p in policies if p.shocks.startswith(_CURRENCY_SHOCKS) and ", " not in p.shocks]
    if not ours:
        return
    yield Paragraph(page.say("two_models"), "heading")
    shocks = {policy.shocks for policy in ours}
    runs = [run for runs in study.scenarios(page).values() for run in runs if run.shocks in shocks]
    standard = {
        (page.shocks(run.shocks), page.closure(run.closure)): run.figures["gini", "all"]
        for run in runs
        if ("gini", "all") in run.figures
    }
    if not standard:
        yield Paragraph(page.say("no_standard_run"), "note")
        return
    rows: list[list[Value]] = [
        [page.say("standard"), sentence_case(shock), closure, change, None]
        for (shock, closure), change in standard.items()
    ]
    rows += [
        [page.say("macromicro"), policy.title, page.say("year", year=year), *effect[1:3]]
        for policy in ours
        for year, effect in enumerate(policy.effects, 1)
        if year in (1, len(policy.effects))
    ]
    texts = [Column(page.say(key)) for key in ("model", "scenario", "case")]
    numbers = [Column(page.say("percent_change"), "+.3f"), Column("±", ".3f")]
    yield Table(page.say("two_models_caption"), [*texts, *numbers], rows)
    for key in ("channels", "people", "evidence"):
        yield Paragraph(page.say(key), "point", page.say(f"{key}_label"))
