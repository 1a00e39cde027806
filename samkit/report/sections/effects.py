"""Each scenario in full, with its closures side by side and their disagreements flagged."""

from collections.abc import Iterator

from samkit.report import study
from samkit.report.blocks import Block, Column, Paragraph, Table, Value
from samkit.report.page import Page
from samkit.report.study import Run

_AREAS = ("urban", "rural", "all")
_MOST_CHARTS = 6
Line = dict[tuple[str, str], float]
"""One row's figures, by closure and area."""


def blocks(page: Page) -> Iterator[Block]:
    yield Paragraph(page.say("intro"))
    for index, (name, runs) in enumerate(study.scenarios(page).items()):
        lines = _lines(page, runs)
        flipped = [label for label, line in lines.items() if _areas_flipped(line)]
        yield Paragraph(page.scenario(name), "heading")
        if len(runs) > 1:
            yield Paragraph(_flips(page, lines, flipped))
        # The first scenario's chart opens the report.
        if 0 < index < _MOST_CHARTS and (figure := study.consumption_figure(page, runs)):
            yield figure
        yield _table(page, runs, lines, flipped, folded=index > 0)


def _flips(page: Page, lines: dict[str, Line], flipped: list[str]) -> str:
    indicators = {page.say(key) for key in study.INDICATORS.values()}
    sentences = []
    if groups := sum(
        len(_areas_flipped(lines[name])) for name in flipped if name not in indicators
    ):
        sentences.append(page.say("groups_flip", count=groups))
    named = [
        page.say(f"in_{area}", what=name)
        for name in flipped
        if name in indicators
        for area in (
            ["all"] if "all" in _areas_flipped(lines[name]) else _areas_flipped(lines[name])
        )
    ]
    if named:
        names = page.language.join(page.say("named", name=name) for name in named)
        sentences.append(page.say("flips", names=names))
    return " ".join(sentences) or page.say("no_flips")


def _lines(page: Page, runs: list[Run]) -> dict[str, Line]:
    lines: dict[str, Line] = {}
    for run in runs:
        by_decile = run.is_by_decile
        for g in sorted(run.groups, key=lambda g: (g.decile or 0) * by_decile):
            label = page.say("decile_all", decile=g.decile) if by_decile else page.label(g.code)
            line = lines.setdefault(page.say("consumption_of", group=label), {})
            line[run.closure, g.area or "all"] = g.change
    for indicator in study.INDICATORS.values():
        for run in runs:
            for area in _AREAS:
                if (indicator, area) in run.figures:
                    line = lines.setdefault(page.say(indicator), {})
                    line[run.closure, area] = run.figures[indicator, area]
    return lines


def _areas_flipped(line: Line) -> list[str]:
    return [a for a in _AREAS if study.changes_sign(v for key, v in line.items() if key[1] == a)]


def _table(
    page: Page, runs: list[Run], lines: dict[str, Line], flipped: list[str], *, folded: bool
) -> Table:
    areas = [a for a in _AREAS if any(key[1] == a for line in lines.values() for key in line)]
    keys = [(run.closure, area) for run in runs for area in areas]
    columns = [
        Column(page.say(area), "+.2f", page.closure(closure))
        if len(areas) > 1
        else Column(page.closure(closure), "+.2f")
        for closure, area in keys
    ]
    rows: list[list[Value]] = [
        [f"{label} ±" if label in flipped else label, *map(line.get, keys)]
        for label, line in lines.items()
    ]
    return Table(
        page.say("caption", scenario=page.scenario(runs[0].scenario)),
        [Column(""), *columns],
        rows,
        page.say("flag_note") if flipped else "",
        marked=[index for index, label in enumerate(lines) if label in flipped],
        folded=folded,
    )
