"""The recursive model: how social welfare responds over time, beside the published peaks."""

from collections import Counter
from collections.abc import Iterator, Sequence

from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page
from samkit.report.paths import MODEL, Path, stored_paths, timing, title
from samkit.report.sections import recursive_studies as studies

Published = dict[tuple[str, str], tuple[float, int | None]]
"""The paper's peak and its period, by scenario and closure."""

_MEASURES = ("generalised_sen", "sen", "atkinson", "utilitarian", "harsanyi", "rawlsian")
_MOST_PANELS = 12
_STOPPED = "Stopped after period"
_CAVEATS = {"equal_sizes": "as equal in size", "damped": "Investment is damped"}


def blocks(page: Page) -> Iterator[Block]:
    stored = stored_paths(page)
    if stopped := [path.scenario for path in stored if _STOPPED in path.notes]:
        yield Paragraph(page.say("stopped", scenarios=page.language.join(stopped)), "warning")
    paths = [path for path in stored if path.shocks and _STOPPED not in path.notes]
    if not paths:
        return
    yield Paragraph(page.say("intro", periods=max(len(path.changes["WLF"]) for path in paths)))
    for key, words in _CAVEATS.items():
        if any(words in path.notes for path in paths):
            yield Paragraph(page.say(key), "note")

    published = _published(page, paths)
    plain = [path for path in paths if not path.grid_point]
    devaluations, booms = studies.devaluations(plain), studies.booms(plain)
    apart = [*devaluations, *(path for pair in booms for path in pair)]
    if responses := [path for path in plain if path not in apart]:
        yield from _responses(page, responses, published)
    yield from _grids(page, paths, published)
    if devaluations:
        yield from studies.devaluation_blocks(page, devaluations)
    for with_fund, without in booms:
        yield from studies.fund_blocks(page, with_fund, without)


def _published(page: Page, paths: list[Path]) -> Published:
    rows = [row for row in page.published(MODEL).to_dicts() if row["variable"] == "WLF"]
    return {
        (path.scenario, path.closure): (row["value"], row["period"])
        for path in paths
        for row in rows
        if (row["scenario"], row["closure"]) == (path.scenario, path.closure)
        and row["shocks"] in (None, path.sizes)
    }


def _responses(page: Page, paths: list[Path], published: Published) -> Iterator[Block]:
    titles = [title(page, path) for path in paths]
    counts = Counter(titles)
    names = [
        page.say("detailed", name=name, detail=f"{p.scenario}, {p.closure}")
        if counts[name] > 1
        else name
        for name, p in zip(titles, paths, strict=True)
    ]
    theirs = [published.get((path.scenario, path.closure), (None, None)) for path in paths]
    citation, remarks = page.paper(MODEL)
    ratios = [p.peak_welfare / peak for p, (peak, _) in zip(paths, theirs, strict=True) if peak]
    if ratios:
        counted = {"agreed": sum(ratio > 0 for ratio in ratios), "count": len(ratios)}
        spread = {"low": min(ratios), "high": max(ratios)}
        yield Paragraph(page.say("compared", paper=citation, **counted, **spread))

    points = []
    for name, path, (peak, period) in [*zip(names, paths, theirs, strict=True)][:_MOST_PANELS]:
        ours = enumerate(path.changes["WLF"], start=1)
        points += [Point(t, change, page.say("ours"), name) for t, change in ours]
        if peak is not None and period is not None:
            points.append(Point(period, peak, page.say("their_peak"), name))
    axes = page.say("period"), page.say("change")
    svg = charts.lines(page.language, points, *axes, same_scale=False)
    yield Figure(page.say("responses_figure"), svg, page.say("own_scales") * (len(paths) > 1))

    yield _peaks(page, names, paths, theirs if ratios else [])
    rows: list[list[Value]] = [
        [name, *(path.changes[f"welfare_{measure}"][path.peak] for measure in _MEASURES)]
        for name, path in zip(names, paths, strict=True)
    ]
    columns = [Column(page.say("scenario")), *(Column(page.say(m), "+.2f") for m in _MEASURES)]
    yield Table(page.say("measures_table"), columns, rows, page.say("measures_note"))
    if ratios and remarks:
        yield Paragraph(page.say("why"), "heading")
        yield from (Paragraph(page.say("quoted", text=remark), "point") for remark in remarks)


def _peaks(
    page: Page, names: list[str], paths: list[Path], theirs: Sequence[tuple[Value, Value]]
) -> Table:
    columns = [Column(page.say("scenario")), Column(page.say("timing"))]
    for whose in ("ours", "paper")[: 1 + bool(theirs)]:
        group = page.say(whose) if theirs else ""
        columns += [Column(page.say("peak"), "+.2f", group), Column(page.say("period"), "d", group)]
    rows: list[list[Value]] = [
        [name, timing(page, path), path.peak_welfare, path.peak + 1, *(theirs[i] if theirs else ())]
        for i, (name, path) in enumerate(zip(names, paths, strict=True))
    ]
    return Table(page.say("peaks_table"), columns, rows)


def _grids(page: Page, paths: list[Path], published: Published) -> Iterator[Block]:
    """A table for each elasticity that a grid has varied."""
    grids: dict[str, dict[tuple[str, str], dict[float, Path]]] = {}
    for path in paths:
        if path.grid_point:
            scenario, elasticity, value = path.grid_point
            rows = grids.setdefault(elasticity, {})
            rows.setdefault((scenario, path.closure), {})[value] = path
    if grids:
        yield Paragraph(page.say("grids"), "heading")
    for elasticity, rows in grids.items():
        yield _grid(page, page.say(f"elasticity_{elasticity}"), [*rows.values()], published)


def _grid(page: Page, name: str, runs: list[dict[float, Path]], published: Published) -> Table:
    values = sorted({value for by_value in runs for value in by_value})
    rows: list[list[Value]] = []
    for by_value in runs:
        paths = [by_value.get(value) for value in values]
        theirs = [published.get((p.scenario, p.closure), (None,))[0] if p else None for p in paths]
        ours = [path.peak_welfare if path else None for path in paths]
        rows.append([title(page, next(iter(by_value.values()))), *ours, theirs[0], theirs[-1]])
    headings = [page.language.number(value, "g") for value in values]
    columns = [
        Column(page.say("scenario")),
        *(Column(h, "+.3f", page.say("ours")) for h in headings),
    ]
    if any(row[-1] is not None or row[-2] is not None for row in rows):
        columns += [Column(h, "+.3f", page.say("paper")) for h in (headings[0], headings[-1])]
    caption = page.say("grid_table", elasticity=name)
    return Table(caption, columns, [row[: len(columns)] for row in rows])
