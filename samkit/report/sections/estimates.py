"""The macro-micro model's estimates, and what the data cannot support."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from samkit.macro.micro import HOUSEHOLDS, MODEL, WEAK_F
from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page

_SIGNIFICANT = 0.05
_OTHER_ESTIMATES = """
SELECT DISTINCT scenario FROM results.coefficients AS theirs
ANTI JOIN (FROM results.coefficients WHERE model = $1 AND scenario = $2) AS latest
    ON (theirs.equation, theirs.term) = (latest.equation, latest.term)
    AND abs(theirs.estimate - latest.estimate) <= 1e-6 * abs(latest.estimate)
WHERE model = $1 ORDER BY scenario
"""


def blocks(page: Page) -> Iterator[Block]:
    query = "SELECT scenario, notes FROM results.runs WHERE model = ? ORDER BY rowid DESC"
    latest, notes = page.rows(query, MODEL)[0]
    equations, coefficients, tested = (
        page.frame(f"FROM results.{table} WHERE model = ? AND scenario = ?", MODEL, latest)
        for table in ("equations", "coefficients", "backtest")
    )
    if others := [name for (name,) in page.rows(_OTHER_ESTIMATES, MODEL, latest)]:
        yield Paragraph(page.say("mixed", scenarios=page.language.join(others)), "warning")
    if notes:
        yield Paragraph(page.say("quoted", text=notes), "warning")
    is_macro = pl.col.equation != HOUSEHOLDS
    sample = equations.filter(~is_macro).row(0, named=True)
    yield Paragraph(page.say("limits"), "heading")
    yield from _macro_doubts(page, equations.filter(is_macro), coefficients.filter(is_macro))
    yield _point(page, "clusters", **sample)
    yield _point(page, "cross_section")
    yield Paragraph(page.say("household_heading"), "heading")
    yield _household_table(page, coefficients.filter(~is_macro), sample)
    yield from _backtest(page, tested)
    yield Paragraph(page.say("macro_heading"), "heading")
    yield _equation_table(page, equations.filter(is_macro), coefficients)
    yield _coefficient_table(page, coefficients.filter(is_macro))


def _point(page: Page, key: str, **values: object) -> Paragraph:
    return Paragraph(page.say(key, **values), "point", page.say(f"{key}_label"))


def _wrong_sign() -> pl.Expr:
    return (pl.col.expected_sign == "+") != (pl.col.estimate > 0)


def _macro_doubts(
    page: Page, equations: pl.DataFrame, coefficients: pl.DataFrame
) -> Iterator[Paragraph]:
    def names(frame: pl.DataFrame) -> str:
        return page.language.join(frame["equation"].unique(maintain_order=True), most=20)

    for row in equations.filter(pl.col.years_needed.is_not_null()).to_dicts():
        yield _point(page, "unsupported", name=row["equation"], why=page.say(row["status"], **row))
    if weak := names(coefficients.filter(pl.col.first_stage_f < WEAK_F)):
        yield _point(page, "weak", names=weak, least=WEAK_F)
    if invalid := names(equations.filter(pl.col.sargan_p < _SIGNIFICANT)):
        yield _point(page, "invalid", names=invalid, level=_SIGNIFICANT)
    if (wrong := coefficients.filter(_wrong_sign())).height:
        expected = coefficients["expected_sign"].count()
        yield _point(page, "signs", count=wrong.height, of=expected, names=names(wrong))
    if (root := equations["largest_root"][0]) > 1:
        yield _point(page, "root", root=root)
    judged = equations.filter(pl.col.theil_u2.is_not_null() & (pl.col.status == "estimated"))
    if judged.is_empty():
        yield _point(page, "no_history")
    elif poor := names(judged.filter(pl.col.theil_u2 > 1)):
        yield _point(page, "history", first=judged["simulated_from"][0], names=poor)


def _published(page: Page, variable: str) -> dict[str, float]:
    rows = page.published(MODEL).filter(variable=variable).to_dicts()
    return {row["index1"]: row["value"] for row in rows}


def _household_table(page: Page, coefficients: pl.DataFrame, sample: dict[str, Any]) -> Table:
    theirs = _published(page, "coefficient")
    found = coefficients.select("term", "estimate", "standard_error", "jackknife_error").rows()
    headings = [page.say(key) for key in ("estimate", "clustered", "jackknife", "paper")]
    columns = [Column(page.say("term")), *(Column(heading, ".3g") for heading in headings)]
    rows: list[list[Value]] = [
        [_term(page, term), *figures, theirs.get(term)] for term, *figures in found
    ]
    opposed = [i for i, (term, ours, *_) in enumerate(found) if ours * theirs.get(term, 0) < 0]
    note = " ".join(page.say(key) for key in ("symbols", "units")[: 1 + bool(theirs)])
    width = len(columns) - (not theirs)
    caption = page.say("household_caption", **sample)
    return Table(caption, columns[:width], [row[:width] for row in rows], note, opposed)


def _term(page: Page, term: str) -> str:
    return page.say("constant") if term == "constant" else page.say("quoted", text=term)


def _backtest(page: Page, tested: pl.DataFrame) -> Iterator[Block]:
    tested = tested.with_columns(error=100 * (pl.col.predicted / pl.col.actual - 1))
    groups = tested.filter(pl.col.twentieth.is_not_null()).select("twentieth", "error").rows()
    gini = tested.filter(pl.col.twentieth.is_null()).row(0, named=True)
    sentences = [page.say("backtest", largest=max(abs(error) for _, error in groups), **gini)]
    if abs(gini["previous"] - gini["actual"]) <= abs(gini["predicted"] - gini["actual"]):
        sentences.append(page.say("no_better", **gini))
    points = [Point(group, error, page.say("ours")) for group, error in groups]
    published = _published(page, "backtest_error")
    if theirs := {group: published[str(group)] for group, _ in groups if str(group) in published}:
        sentences.append(page.say("paper_backtest", largest=max(map(abs, theirs.values()))))
        points += [Point(group, error, page.say("paper")) for group, error in theirs.items()]
    yield Paragraph(" ".join(sentences))
    svg = charts.bars(page.language, points, page.say("twentieth_axis"), page.say("error_axis"))
    yield Figure(page.say("backtest_caption"), svg)


def _equation_table(page: Page, equations: pl.DataFrame, coefficients: pl.DataFrame) -> Table:
    weakest = dict(coefficients.group_by("equation").agg(pl.col.first_stage_f.min()).rows())
    rows: list[list[Value]] = []
    for row in equations.to_dicts():
        status = row["status"] if row["status"] in ("estimated", "identity") else "not_estimated"
        fit = (row["r_squared"], weakest.get(row["equation"]), row["sargan_p"])
        errors = (row["autocorrelation"], row["theil_u1"], row["theil_u2"])
        rows.append([row["equation"], page.say(status, **row), row["years"], *fit, *errors])
    columns = [
        Column(page.say("variable")),
        Column(page.say("sample")),
        Column(page.say("count"), ".0f"),
        Column("R²", ".3f"),
        Column(page.say("weakest"), ".1f"),
        Column(page.say("sargan")),
        Column(page.say("autocorrelation"), "+.2f"),
        Column("U1", ".2f", page.say("theil")),
        Column("U2", ".2f", page.say("theil")),
    ]
    return Table(page.say("equation_caption"), columns, rows, page.say("equation_note"))


def _coefficient_table(page: Page, coefficients: pl.DataFrame) -> Table:
    found = coefficients.select(
        "equation", "term", "expected_sign", "estimate", "standard_error", "first_stage_f"
    )
    rows: list[list[Value]] = [
        [name, _term(page, term), *rest] for name, term, *rest in found.rows()
    ]
    columns = [Column(page.say(key)) for key in ("variable", "term", "expected")]
    columns += [Column(page.say(key), ".3g") for key in ("estimate", "error")]
    columns.append(Column(page.say("first_stage"), ".1f"))
    wrong = coefficients.select(_wrong_sign()).to_series().arg_true().to_list()
    caption, note = page.say("coefficient_caption"), page.say("coefficient_note")
    return Table(caption, columns, rows, note, wrong, folded=True)
