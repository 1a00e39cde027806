"""The households: how much of the national totals the survey sees, saving rates, and demand."""

from collections.abc import Iterator

from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table, Value
from samkit.report.charts import Point
from samkit.report.page import Page

_MOST_GOODS = 12
_MOST_DRAWN_GROUPS = 40
_COVERAGE = f"""
WITH ranked AS (
    SELECT *, consumption AND row_number() OVER (
        PARTITION BY consumption ORDER BY national DESC, receiver
    ) > {_MOST_GOODS} AS minor
    FROM sam.coverage
)
SELECT if(minor, NULL, receiver), payer, sum(national) AS total, sum(observed)
FROM ranked GROUP BY 1, 2, consumption, minor ORDER BY consumption DESC, minor, total DESC
"""
_ELASTICITIES = f"""
SELECT commodity, sum(expenditure_elasticity * value) / sum(value),
    min(expenditure_elasticity), max(expenditure_elasticity), min(basis)
FROM core.demand JOIN sam.cells ON receiver = commodity AND payer = household
GROUP BY commodity ORDER BY sum(value) DESC LIMIT {_MOST_GOODS}
"""
_FRISCH = """
SELECT coalesce(area, 'all'), min(frisch), max(frisch)
FROM core.demand JOIN sam.accounts ON code = household GROUP BY 1 ORDER BY 1 DESC
"""


def blocks(page: Page) -> Iterator[Block]:
    if page.has("core.survey"):
        [(source, ranking)] = page.rows("SELECT source, ranking FROM core.survey")
        [(groups, sample)] = page.rows("SELECT count(*), sum(sample) FROM core.groups")
        names = {"source": page.translate(source), "ranking": page.translate(ranking)}
        sampled = page.say("sample", sample=sample) if sample else ""
        yield Paragraph(f"{page.say('intro', groups=groups, **names)} {sampled}".strip())
        for (notes,) in page.rows("SELECT notes FROM core.survey WHERE notes <> ''"):
            yield Paragraph(page.say("quoted", text=page.translate(notes)), "note")
    if page.has("sam.coverage"):
        yield _coverage(page)
    yield from _saving_rates(page)
    if page.has("core.demand"):
        yield Paragraph(page.say("demand"), "heading")
        yield Paragraph(page.say("demand_intro"))
        yield _elasticities(page)
        yield _frisch(page)


def _coverage(page: Page) -> Table:
    found = page.rows(_COVERAGE)
    divisor, unit = page.scaled(max(abs(row[2]) for row in found))
    rows: list[list[Value]] = [
        [
            page.label(receiver) if receiver else page.say("other_goods"),
            page.label(payer),
            national / divisor,
            observed / divisor,
            observed / abs(national),
        ]
        for receiver, payer, national, observed in found
    ]
    columns = [Column(page.say(key), "amount") for key in ("receiver", "payer", "sam", "observed")]
    columns.append(Column(page.say("coverage"), ",.0%"))
    return Table(page.say("coverage_caption", unit=unit), columns, rows, page.say("coverage_note"))


def _saving_rates(page: Page) -> Iterator[Figure]:
    rates = page.rows(
        "SELECT household, area, decile, 100 * saving_rate, assumed FROM sam.saving_rates "
        "WHERE saving_rate IS NOT NULL"
    )
    if not 1 < len(rates) <= _MOST_DRAWN_GROUPS:
        return
    if len({(area, decile) for _, area, decile, *_ in rates if decile}) == len(rates):
        points = [Point(decile, y, page.say(area or "all")) for _, area, decile, y, _ in rates]
        svg = charts.bars(page.language, points, page.say("decile_axis"), page.say("rate"))
    else:
        points = [Point(page.label(code), y, low=0, high=y) for code, _, _, y, _ in rates]
        svg = charts.intervals(page.language, points, page.say("rate"))
    yield Figure(page.say("assumed_rates" if rates[0][4] else "rates"), svg)


def _elasticities(page: Page) -> Table:
    rows = [
        [page.name(code), *figures, page.translate(basis)]
        for code, *figures, basis in page.rows(_ELASTICITIES)
    ]
    columns = [Column(page.say(key)) for key in ("good", "mean", "lowest", "highest", "basis")]
    return Table(page.say("elasticities"), columns, rows, page.say("elasticities_note"))


def _frisch(page: Page) -> Table:
    published = {
        (row["variable"], row["index1"] or "all"): row["value"]
        for row in page.published("standard").to_dicts()
        if row["variable"].startswith("frisch_")
    }
    ends = ("lowest", "highest")
    rows = [
        [
            page.say(area),
            low,
            high,
            *(published.get((f"frisch_{e}", area)) for e in ends if published),
        ]
        for area, low, high in page.rows(_FRISCH)
    ]
    whose = [page.say("ours"), page.say("paper")] if published else [""]
    columns = [Column(page.say(end), ".1f", group) for group in whose for end in ends]
    notes = [page.say("frisch_note")]
    if all(low == high for _, low, high, *_ in rows):
        notes.append(page.say("frisch_same"))
    if published:
        notes.append(page.say("frisch_paper", paper=page.paper("standard")[0]))
    return Table(page.say("frisch"), [Column(""), *columns], rows, " ".join(notes))
