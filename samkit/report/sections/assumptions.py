"""What the project declares because no source table has it."""

from collections.abc import Iterator

from samkit.report.blocks import Block, Column, Paragraph, Table, Value
from samkit.report.page import Page

# Rows that share a reason, such as a tariff on each of many goods, are shown as one.
_ASSUMPTIONS = """
SELECT receiver, list(payer ORDER BY position), sum(value * base),
    max(error), basis, source
FROM core.assumptions GROUP BY receiver, basis, source, if(source IS NULL, position, NULL)
ORDER BY min(position)
"""


def blocks(page: Page) -> Iterator[Block]:
    profile = page.has("core.split_rules") and page.rows(
        "SELECT saving_profile FROM core.split_rules WHERE saving_profile IS NOT NULL"
    )
    if profile:
        [(low, high)] = page.rows("SELECT min(saving_rate), max(saving_rate) FROM sam.saving_rates")
        numbers = page.say("comma").join(page.language.number(x, "g") for x in profile[0][0])
        yield Paragraph(page.say("profile", profile=numbers, low=100 * low, high=100 * high))
    if page.has("core.assumptions"):
        yield Paragraph(page.say("intro"))
        yield _table(page)


def _table(page: Page) -> Table:
    found = page.rows(_ASSUMPTIONS)
    divisor, unit = page.scaled(max(abs(row[2]) for row in found))
    rows: list[list[Value]] = [
        [
            page.label(receiver),
            page.language.join(map(page.label, dict.fromkeys(payers)), most=2),
            amount / divisor,
            error,
            page.translate(basis),
            page.translate(source),
        ]
        for receiver, payers, amount, error, basis, source in found
    ]
    columns = [Column(page.say(key), "amount") for key in ("receiver", "payer", "amount")]
    columns += [Column(page.say("error"), ".0%"), Column(page.say("basis"))]
    columns.append(Column(page.say("source")))
    return Table(page.say("caption", unit=unit), columns, rows, page.say("note"))
