"""What was done to the source's figures: repairs, balancing, and the controls that gave way."""

from collections.abc import Iterator
from typing import Any

from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page

_CONFLICT = 2.0
"""A control that is missed by more standard errors than this is in conflict with the others."""
_MOST_ADJUSTMENTS = 12
_MOST_DRAWN_CONTROLS = 15
_MOST_CONTROLS = 300

_CHANGES = """
SELECT receiver, payer, coalesce(prior.value, 0) AS before, coalesce(national.value, 0) AS after
FROM sam.prior FULL JOIN sam.national USING (receiver, payer)
"""
_REPAIRS = """
SELECT step, count(*), sum(abs(source_value * share * scale)) FROM core.repairs, core.rules
WHERE source_value * share > 0 GROUP BY step
UNION ALL
SELECT 'stock limit', count(*), sum(abs(prior.value - coalesce(national.value, 0)))
FROM sam.prior LEFT JOIN sam.national USING (receiver, payer)
WHERE coalesce(at_least, at_most) IS NOT NULL HAVING count(*) > 0
ORDER BY 3 DESC
"""


def blocks(page: Page) -> Iterator[Block]:
    yield from _adjustments(page)
    if page.has("sam.controls"):
        yield Paragraph(page.say("controls"), "heading")
        yield from _controls(page)
    yield from _repairs(page)


def _adjustments(page: Page) -> Iterator[Block]:
    [(moved,)] = page.rows(f"SELECT sum(abs(after - before)) / sum(abs(before)) FROM ({_CHANGES})")
    largest = page.rows(
        f"FROM ({_CHANGES}) WHERE abs(after - before) > 1e-9 * abs(before) "
        f"ORDER BY abs(after - before) DESC, 1, 2 LIMIT {_MOST_ADJUSTMENTS}"
    )
    if not largest:
        yield Paragraph(page.say("unchanged"))
        return
    yield Paragraph(
        page.say("moved", share=page.language.number(100 * moved, ".2g" if moved < 0.1 else ".0f"))
    )
    divisor, unit = page.scaled(max(abs(value) for row in largest for value in row[2:]))
    rows: list[list[Value]] = [
        [
            page.label(receiver),
            page.label(payer),
            before / divisor,
            after / divisor,
            100 * (after / before - 1) if before else None,
        ]
        for receiver, payer, before, after in largest
    ]
    columns = [Column(page.say(key), "amount") for key in ("receiver", "payer", "before", "after")]
    columns.append(Column(page.say("percent_change"), "+,.1f"))
    yield Table(page.say("largest", unit=unit), columns, rows, page.say("largest_note"))


def _controls(page: Page) -> Iterator[Block]:
    controls = page.rows(
        "SELECT name, target, value, pull, source FROM sam.controls "
        "ORDER BY abs(pull) DESC NULLS LAST, rowid"
    )
    rows: list[list[Any]] = [
        [page.translate(name), *figures, page.translate(source)]
        for name, *figures, source in controls
    ]
    soft = [row for row in rows if row[3] is not None]
    conflicts = [row for row in soft if abs(row[3]) > _CONFLICT]
    verdict = "conflicts" if conflicts else "no_conflict"
    counts = page.say("counts", exact=len(rows) - len(soft), soft=len(soft))
    yield Paragraph(f"{counts} {page.say(verdict, count=len(conflicts))}" if soft else counts)
    columns = [Column(page.say(key), "amount") for key in ("control", "target", "value")]
    columns += [Column(page.say("pull_short"), "+.1f"), Column(page.say("source"))]
    note = page.say("controls_note", unit=page.unit)
    if conflicts:
        worst = [row[:-1] for row in conflicts[:_MOST_DRAWN_CONTROLS]]
        yield Table(page.say("conflict"), columns[:-1], worst, note)
    if len(soft) > 1:
        points = [
            Point(name, pull, low=min(pull, 0), high=max(pull, 0))
            for name, _, _, pull, _ in soft[:_MOST_DRAWN_CONTROLS]
        ]
        yield Figure(page.say("pulls"), charts.intervals(page.language, points, page.say("pull")))
    if len(rows) > _MOST_CONTROLS:
        cut = page.say("first_rows", shown=_MOST_CONTROLS, count=len(rows), table="sam.controls")
        note = f"{note} {cut}"
    marked = range(len(conflicts))
    yield Table(page.say("every"), columns, rows[:_MOST_CONTROLS], note, marked, folded=True)


def _repairs(page: Page) -> Iterator[Block]:
    repairs = page.rows(_REPAIRS) if page.has("core.rules") else []
    if page.has("sam.model_steps"):
        repairs += page.rows(
            "SELECT step, count(*), max(abs(after - before)) FROM sam.model_steps "
            "GROUP BY step ORDER BY min(position)"
        )
    if not repairs:
        return
    divisor, unit = page.scaled(max(value for *_, value in repairs))
    rows = [[_repair(page, step), count, value / divisor] for step, count, value in repairs]
    columns = [Column(page.say("repair")), Column(page.say("figures"), ",d")]
    columns.append(Column(page.say("sum_moved"), "amount"))
    yield Paragraph(page.say("repairs"), "heading")
    yield Table(page.say("repairs_caption", unit=unit), columns, rows, page.say("repairs_note"))


def _repair(page: Page, step: str) -> str:
    key = f"step_{step.replace(' ', '_')}"
    if page.language.knows(key):
        return page.say(key)
    query = "SELECT reason FROM sam.model_steps WHERE step = ? ORDER BY position LIMIT 1"
    reasons = page.rows(query, step) if page.has("sam.model_steps") else []
    return page.say("for_models", reason=page.translate(reasons[0][0])) if reasons else step
