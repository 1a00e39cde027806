"""The finding in words. Every sentence is chosen and filled from the stored results."""

from collections.abc import Iterator

from samkit.report import study
from samkit.report.blocks import Block, Column, Paragraph, Table
from samkit.report.page import Page, sentence_case
from samkit.report.study import Run, signs

_DIRECTIONS = {-1: "falls", 0: "stays", 1: "rises"}
_OVERVIEW = ("investment", "trade_balance", "gini")


def blocks(page: Page) -> Iterator[Block]:
    scenarios = study.scenarios(page)
    runs = next(iter(scenarios.values()))
    yield Paragraph(" ".join(_lead(page, runs)), "lead")
    if figure := study.consumption_figure(page, runs):
        yield figure
    if len(runs) > 1:
        yield Paragraph(page.say("closures", count=len(runs)))
    for run in runs:
        text, label = " ".join(_under_closure(page, run)), f"{page.closure(run.closure)}."
        yield Paragraph(text, "point" if runs[1:] else "body", label)
    is_real = "exchange_rate=" in (runs[0].shocks or "")
    if closing := f"{_areas(page, runs)} {page.say('real_rate_note') * is_real}".strip():
        yield Paragraph(closing)
    if cautions := [*_cautions(page, scenarios)]:
        yield Paragraph(" ".join(cautions), "warning")
    yield _overview(page, scenarios)


def _lead(page: Page, runs: list[Run]) -> Iterator[str]:
    shock, title = page.shocks(runs[0].shocks), page.scenario(runs[0].scenario)
    if title != sentence_case(shock):
        shock = page.say("detailed", name=shock, detail=title)
    if not (consumption := _across(runs, "consumption")):
        yield sentence_case(shock)
        return
    yield page.say("lead", shock=shock, change=_change(page, consumption))
    poorest = [x for run in runs if (x := run.extreme(richest=False)) is not None]
    if poorest:
        yield page.say("poorest", change=_change(page, poorest))
    if signs(investment := _across(runs, "investment"), 1) - {0}:
        yield page.say("investment_does", change=_change(page, investment))
    if gini := signs(_across(runs, "gini"), 1):
        yield page.say(f"inequality_{_DIRECTIONS[min(gini)] if len(gini) == 1 else 'depends'}")


def _change(page: Page, values: list[float]) -> str:
    """``falls by 1.2%``, ``rises by 1.2% to 3.4%`` and so on."""
    found = signs(values, 1)
    if found == {0}:
        return page.say("stays")
    if found >= {-1, 1}:
        return page.say("either", fall=-min(values), rise=max(values))
    direction = _DIRECTIONS[sum(found)]
    least, most = min(map(abs, values)), max(map(abs, values))
    if 0 in found:
        return page.say(f"{direction}_up_to", most=most)
    if round(least, 1) == round(most, 1):
        return page.say(direction, size=most)
    return page.say(f"{direction}_between", least=least, most=most)


def _under_closure(page: Page, run: Run) -> Iterator[str]:
    if page.language.knows(f"how_{run.investment}"):
        yield page.say(f"how_{run.investment}")
    if consumption := _across([run], "consumption"):
        yield page.say("consumption_does", change=_change(page, consumption))
    poorest, richest = run.extreme(richest=False), run.extreme(richest=True)
    if poorest is not None and richest is not None:
        yield page.say("ends", poorest=poorest, richest=richest)
    if investment := _across([run], "investment"):
        yield page.say("investment_does", change=_change(page, investment))


def _areas(page: Page, runs: list[Run]) -> str:
    urban, rural = _across(runs, "consumption", "urban"), _across(runs, "consumption", "rural")
    if not urban or len(urban) != len(rural):
        return ""
    gaps = [town - country for town, country in zip(urban, rural, strict=True)]
    found = signs(gaps, 1) - {0}
    key = {(): "alike", (-1,): "urban", (1,): "rural"}.get(tuple(found), "depends")
    return page.say(f"areas_{key}", gap=max(map(abs, gaps)))


def _cautions(page: Page, scenarios: dict[str, list[Run]]) -> Iterator[str]:
    [(note,)] = page.rows("SELECT note FROM meta.build")
    if note:
        yield page.say("quoted", text=page.translate(note))
    runs = [run for runs in scenarios.values() for run in runs]
    scaled = {page.closure(r.closure): None for r in runs if "scaled" in (r.investment or "")}
    if scaled and page.rows("SELECT 1 FROM sam.saving_rates WHERE assumed LIMIT 1"):
        yield page.say("assumed_saving", closures=page.language.join(scaled))
    if any(run.notes for run in runs):
        yield page.say("see_notes")


def _overview(page: Page, scenarios: dict[str, list[Run]]) -> Table:
    rows = [
        [
            page.scenario(name) if run is runs[0] else "",
            page.closure(run.closure),
            run.figures.get(("consumption", "all")),
            run.extreme(richest=False),
            run.extreme(richest=True),
            *(run.figures.get((indicator, "all")) for indicator in _OVERVIEW),
        ]
        for name, runs in scenarios.items()
        for run in runs
    ]
    columns = [
        Column(page.say("scenario")),
        Column(page.say("closure")),
        *(Column(page.say(key), "+.1f", page.say("consumption")) for key in ("all", "low", "high")),
        *(Column(page.say(f"short_{indicator}"), "+.1f") for indicator in _OVERVIEW),
    ]
    kept = [i for i in range(len(columns)) if any(row[i] is not None for row in rows)]
    return Table(
        page.say("overview"),
        [columns[i] for i in kept],
        [[row[i] for i in kept] for row in rows],
        page.say("overview_note"),
    )


def _across(runs: list[Run], indicator: str, area: str = "all") -> list[float]:
    return [run.figures[indicator, area] for run in runs if (indicator, area) in run.figures]
