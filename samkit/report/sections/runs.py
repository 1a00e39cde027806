"""The numeraire, closure, elasticities and accuracy of each run of the standard model."""

from collections.abc import Iterator
from typing import Any

from samkit.report import study
from samkit.report.blocks import Block, Column, Paragraph, Table, Value
from samkit.report.page import Page

_KEYS = ("anchor", "external", "government", "investment", "capital", "labour", "factors")
_CHECKS = ("benchmark_residual", "walras_residual", "sam_gap")
_ELASTICITIES = """
SELECT parameter, min(value), median(value), max(value) FROM results.elasticities
WHERE model = ? AND scenario = ? AND closure = ? GROUP BY parameter ORDER BY min(rowid)
"""


def blocks(page: Page) -> Iterator[Block]:
    order = list(study.scenarios(page))
    query = "SELECT * FROM results.runs WHERE model = ? ORDER BY rowid"
    runs = sorted(
        page.frame(query, study.MODEL).to_dicts(), key=lambda r: order.index(r["scenario"])
    )
    yield Paragraph(page.say("intro"))
    yield from _warnings(page, runs)
    yield _closures(page, runs)
    yield from _elasticities(page, runs)
    columns = [Column(page.say(key)) for key in ("scenario", "shocks", "closure", "anchor")]
    columns += [Column(page.say(key), ".0e", page.say("errors")) for key in _CHECKS]
    keys = ("scenario", "shocks", "closure", "numeraire", *_CHECKS)
    rows = [[run[key] for key in keys] for run in runs]
    yield Table(page.say("runs"), columns, rows, page.say("runs_note"), folded=True)


def _warnings(page: Page, runs: list[dict[str, Any]]) -> Iterator[Paragraph]:
    for note in dict.fromkeys(run["notes"] for run in runs if run["notes"]):
        which = _which(page, [run for run in runs if run["notes"] == note], runs)
        yield Paragraph(page.say("quoted", text=page.translate(note)), "warning", f"{which}:")


def _elasticities(page: Page, runs: list[dict[str, Any]]) -> Iterator[Table]:
    """One table, or several if the project's elasticities changed between runs."""
    users: dict[tuple[Any, ...], list[dict[str, Any]]] = {}
    for run in runs if page.has("results.elasticities") else ():
        if found := page.rows(_ELASTICITIES, study.MODEL, run["scenario"], run["closure"]):
            users.setdefault(tuple(found), []).append(run)
    columns = [Column(page.say(key)) for key in ("elasticity", "lowest", "median", "highest")]
    for ranges, chosen in users.items():
        rows = [[page.say(f"parameter_{name}"), *values] for name, *values in ranges]
        caption = page.say("elasticities", runs=_which(page, chosen, runs))
        yield Table(caption, columns, rows, page.say("elasticities_note"))


def _which(page: Page, chosen: list[dict[str, Any]], runs: list[dict[str, Any]]) -> str:
    if len(chosen) == len(runs):
        return page.say("every_run")
    return page.language.join(
        page.say("detailed", name=page.scenario(r["scenario"]), detail=page.closure(r["closure"]))
        for r in chosen
    )


def _closures(page: Page, runs: list[dict[str, Any]]) -> Table:
    closures = list(dict.fromkeys(tuple(run[key] for key in ("closure", *_KEYS)) for run in runs))
    names, *choices = zip(*closures, strict=True)
    rows: list[list[Value]] = [[page.say("name"), *names]]
    marked = []
    for key, values in zip(_KEYS, choices, strict=True):
        if len(set(values)) > 1:
            marked.append(len(rows))
        if any(values):
            rows.append([page.say(f"key_{key}"), *(_choice(page, key, value) for value in values)])
    columns = [Column(""), *(Column(page.closure(name)) for name in names)]
    return Table(page.say("closures"), columns, rows, page.say("differ") if marked else "", marked)


def _choice(page: Page, key: str, value: str | None) -> str | None:
    return page.say(f"{key}_{value}") if page.language.knows(f"{key}_{value}") else value
