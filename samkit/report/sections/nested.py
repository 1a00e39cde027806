"""The nested model: what a boom does to sectors and households, beside the project's paper."""

from collections.abc import Iterator, Sequence

from scipy.stats import spearmanr

from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.nested_runs import MODEL, Key, Run, Sector, described, in_words, stored_runs
from samkit.report.page import Page
from samkit.report.study import changes_sign, signs

_BY_SECTOR = ("PQ", "QA", "QM", "QE")
_BY_HOUSEHOLD = ("PW", "W")
_AREAS = ("urban", "rural", "all")
_TOTALS = ("CPI", "REXR", "RINV", "RGOV", "RIMP", "RGDP", "FUND")
_MOST_SHOWN, _MOST_NAMED = 16, 3
_CONDITIONS = """
SELECT condition, count(*), count(*) FILTER (value = 0 AND residual > 0),
    coalesce(max(abs(residual)) FILTER (value <> 0 OR residual < 0), 0)
FROM results.conditions WHERE model = ? AND scenario = ? AND closure = ?
GROUP BY condition ORDER BY min(rowid)
"""


def blocks(page: Page) -> Iterator[Block]:
    main, *others = runs = stored_runs(page)
    yield from _opening(page, main)
    for note in dict.fromkeys(run.notes for run in runs if run.notes):
        names = page.language.join([run.scenario for run in runs if run.notes == note])
        yield Paragraph(page.say("note", scenarios=names, note=note), "warning")
    yield _activity_figure(page, main)
    yield _sector_table(page, main)
    yield from _households(page, main)
    if main.theirs:
        yield from _comparison(page, main)
    if len(cases := [run for run in runs if run is main or not _varies(run, main)]) > 1:
        yield Paragraph(page.say("other_cases"), "heading")
        yield _case_table(page, cases)
    if variants := [run for run in others if _varies(run, main)]:
        yield from _sensitivity(page, main, variants)
    yield _condition_table(page, main)


def _varies(run: Run, main: Run) -> bool:
    """Whether a run is the main one with other elasticities."""
    return bool(run.elasticities) and (run.events, run.closure) == (main.events, main.closure)


def _opening(page: Page, run: Run) -> Iterator[Paragraph]:
    figures = {
        "prices": run.ours.get(("CPI", None), 0.0),
        "welfare": run.ours.get(("W", "all"), 0.0),
    }
    yield Paragraph(page.say("lead", case=described(page, run), **figures), "lead")
    levels = {s.name: run.ours[s.key("QA")] for s in run.sectors if s.key("QA") in run.ours}
    for key, sign in (("grow", 1), ("shrink", -1)):
        moved = [name for name, change in levels.items() if signs([change], 1) == {sign}]
        if top := sorted(moved, key=lambda name: -abs(levels[name]))[:_MOST_NAMED]:
            named = (page.say("with_change", name=name, change=levels[name]) for name in top)
            yield Paragraph(page.say(key, sectors=page.language.join(named)), "point")
    query = "SELECT anchor FROM results.runs WHERE model = ? AND scenario = ? AND closure = ?"
    [(anchor,)] = page.rows(query, MODEL, run.scenario, run.closure)
    yield Paragraph(
        page.say("method", count=len(run.sectors), anchor=page.say(f"against_{anchor}"))
    )


def _activity_figure(page: Page, run: Run) -> Figure:
    made = [sector for sector in run.sectors if sector.key("QA") in run.ours]
    shown = sorted(made, key=lambda s: -abs(run.ours[s.key("QA")]))[:_MOST_SHOWN]
    shown.sort(key=lambda sector: -run.ours[sector.key("QA")])
    points = [
        Point(sector.name, figures[sector.key("QA")], page.say(whose))
        for whose, figures in (("ours", run.ours), ("paper", run.theirs))
        for sector in shown
        if sector.key("QA") in figures
    ]
    note = page.say("largest", shown=len(shown), count=len(made)) if len(shown) < len(made) else ""
    svg = charts.intervals(page.language, points, page.say("percent_change"))
    return Figure(page.say("activity_figure"), svg, note)


def _beside(page: Page, columns: Sequence[tuple[str, Run]]) -> list[Column]:
    """Under each heading our figure, and the paper's if it has the run."""
    return [
        Column(page.say(whose), "+.2f", heading) if run.theirs else Column(heading, "+.2f")
        for heading, run in columns
        for whose in (("ours", "paper") if run.theirs else ("ours",))
    ]


def _figures(cells: Sequence[tuple[Key, Run]]) -> list[Value]:
    return [
        figures.get(key)
        for key, run in cells
        for figures in ((run.ours, run.theirs) if run.theirs else (run.ours,))
    ]


def _named(page: Page, sector: Sector) -> str:
    return sector.name if sector.tradable else page.say("untraded", name=sector.name)


def _opposed(run: Run, key: Key) -> bool:
    return changes_sign([run.ours.get(key), run.theirs.get(key)])


def _sector_table(page: Page, run: Run) -> Table:
    rows, marked = [], []
    for index, sector in enumerate(run.sectors):
        keys = [sector.key(variable) for variable in _BY_SECTOR]
        # The trade of a sector that is not tradable is fixed, and so no result.
        cells = [(key if sector.tradable or key in keys[:2] else ("", None), run) for key in keys]
        if opposed := any(_opposed(run, key) for key in keys):
            marked.append(index)
        rows.append([_named(page, sector) + " ±" * opposed, *_figures(cells)])
    columns = [Column(""), *_beside(page, [(page.say(name), run) for name in _BY_SECTOR])]
    note = " ".join([page.say("sector_note"), *[page.say("opposed_note")] * bool(marked)])
    return Table(page.say("sector_table"), columns, rows, note, marked, len(rows) > _MOST_SHOWN)


def _households(page: Page, run: Run) -> Iterator[Block]:
    def rows(names: dict[str, str]) -> list[list[Value]]:
        return [
            [name, *_figures([((v, i), run) for v in _BY_HOUSEHOLD])] for i, name in names.items()
        ]

    yield Paragraph(page.say("households"), "heading")
    areas = {area: page.say(area) for area in _AREAS if ("W", area) in run.ours}
    columns = [Column(""), *_beside(page, [(page.say(name), run) for name in _BY_HOUSEHOLD])]
    yield Table(page.say("area_table"), columns, rows(areas), page.say("welfare_note"))
    groups = [household for household in run.households if ("W", household.code) in run.ours]
    if len(groups) < 2:
        return
    if len({(h.area, h.decile) for h in groups if h.decile}) == len(groups):
        points = [
            Point(h.decile or 0, run.ours[name, h.code], page.say(h.area or "all"), page.say(name))
            for name in _BY_HOUSEHOLD
            for h in sorted(groups, key=lambda h: (h.area != "urban", h.decile))
        ]
        svg = charts.bars(
            page.language, points, page.say("decile_axis"), page.say("percent_change")
        )
        yield Figure(page.say("decile_figure"), svg)
    yield Table(
        page.say("group_table"),
        [Column(""), *(Column(page.say(name), "+.2f") for name in _BY_HOUSEHOLD)],
        [[page.label(h.code), *(run.ours[v, h.code] for v in _BY_HOUSEHOLD)] for h in groups],
        folded=len(groups) > _MOST_SHOWN,
    )


def _comparison(page: Page, run: Run) -> Iterator[Paragraph]:
    citation, remarks = page.paper(MODEL)
    yield Paragraph(page.say("beside", paper=citation), "heading")
    for variable in (*_BY_SECTOR, *_BY_HOUSEHOLD):
        names = {sector.key(variable): sector.name for sector in run.sectors}
        names |= {(variable, area): page.say(area) for area in _AREAS}
        if keys := [key for key in names if key in run.ours and key in run.theirs]:
            text = _agreement(page, run, {key: names[key] for key in keys})
            yield Paragraph(text, "point", page.say("label", what=page.say(variable)))
    if remarks:
        yield Paragraph(page.say("why"), "heading")
        yield from (Paragraph(page.say("quoted", text=remark), "point") for remark in remarks)


def _agreement(page: Page, run: Run, names: dict[Key, str]) -> str:
    """Which signs agree, and how far the order does."""
    opposed = [name for key, name in names.items() if _opposed(run, key)]
    counts = {"agreed": len(names) - len(opposed), "count": len(names)}
    sentences = [
        page.say("some_agree", names=page.language.join(opposed, most=12), **counts)
        if opposed
        else page.say("all_agree", count=len(names))
    ]
    ours, theirs = ({key: figures[key] for key in names} for figures in (run.ours, run.theirs))
    if len(set(ours.values())) < 2 or len(set(theirs.values())) < 2:
        return sentences[0]
    for end, pick in (("highest", max), ("lowest", min))[: len(names) - 1]:
        mine, other = (names[pick(figures, key=figures.__getitem__)] for figures in (ours, theirs))
        key = f"{end}_same" if mine == other else f"{end}_differs"
        sentences.append(page.say(key, ours=mine, theirs=other))
    if len(names) > 2:
        rank = spearmanr([*ours.values()], [*theirs.values()]).statistic
        sentences.append(page.say("rank", rank=float(rank)))
    return " ".join(sentences)


def _case_table(page: Page, runs: list[Run]) -> Table:
    main = runs[0]
    keys: dict[Key, str] = {(name, None): page.say(name) for name in _TOTALS}
    keys |= {("W", area): page.say(f"in_{area}", what=page.say("W")) for area in _AREAS}
    for sector in main.sectors if len(main.sectors) <= _MOST_SHOWN else ():
        keys[sector.key("QA")] = page.say("detailed", name=page.say("QA"), detail=sector.name)
    headings = [page.say("reference"), *(_heading(page, run, main) for run in runs[1:])]
    rows: list[list[Value]] = [
        [name, *(run.ours.get(key) for run in runs)]
        for key, name in keys.items()
        if any(run.ours.get(key) for run in runs)
    ]
    columns = [Column(""), *(Column(heading, "+.1f") for heading in headings)]
    return Table(page.say("case_table"), columns, rows, page.say("case_note"))


def _heading(page: Page, run: Run, main: Run) -> str:
    """What sets a case apart from the main one."""
    title = described(page, run)
    if set(main.events) < set(run.events):
        added = [shock for shock in run.events if shock not in main.events]
        title = page.say("also", case=in_words(page, run, added))
    if run.elasticities or run.closure != main.closure or run.events == main.events:
        return page.say("detailed", name=title, detail=f"{run.scenario}, {run.closure}")
    return title


def _sensitivity(page: Page, main: Run, variants: list[Run]) -> Iterator[Block]:
    def title(run: Run) -> str:
        named = [
            page.say("elasticity", nest=_nest(page, nest), value=value)
            for nest, value in run.elasticities.items()
        ]
        return page.language.join(named) or page.say("reference")

    yield Paragraph(page.say("sensitivity"), "heading")
    for run in variants:
        if len(run.elasticities) == 1:
            gaps = {name.lower(): _largest_gap(main, run, name) for name in ("PQ", "QA")}
            yield Paragraph(page.say("moves", **gaps), "point", page.say("label", what=title(run)))
    runs = [main, *variants]
    columns = [Column(""), *_beside(page, [(title(run), run) for run in runs])]
    for variable in ("PQ", "QA"):
        rows = [
            [sector.name, *_figures([(sector.key(variable), run) for run in runs])]
            for sector in main.sectors
        ]
        caption = page.say("sensitivity_table", what=page.say(variable))
        yield Table(caption, columns, rows, folded=len(rows) > _MOST_SHOWN)


def _nest(page: Page, name: str) -> str:
    return page.say(f"nest_{name}") if page.language.knows(f"nest_{name}") else name


def _largest_gap(main: Run, run: Run, variable: str) -> float:
    shared = [key for key in main.ours if key[0] == variable and key in run.ours]
    return max((abs(run.ours[key] - main.ours[key]) for key in shared), default=0.0)


def _condition_table(page: Page, run: Run) -> Table:
    found = page.rows(_CONDITIONS, MODEL, run.scenario, run.closure)
    forms = {"pair": "", "variables": ",d", "at_zero": ",d", "residual": ".0e"}
    return Table(
        page.say("condition_table"),
        [Column(page.say(name), form) for name, form in forms.items()],
        [[page.say(condition), *figures] for condition, *figures in found],
        page.say("condition_note"),
        folded=True,
    )
