"""The SAM itself: what it is, its totals by kind of account, and every cell at a glance."""

from collections.abc import Iterator

import numpy as np

from samkit.accounts import ROLES
from samkit.report import charts
from samkit.report.blocks import Block, Column, Figure, Paragraph, Table
from samkit.report.page import Page

_MOST_DRAWN_ACCOUNTS = 1500
_BY_KIND = """
SELECT r.kind, p.kind, sum(value) FROM sam.cells
JOIN sam.accounts AS r ON r.code = receiver JOIN sam.accounts AS p ON p.code = payer GROUP BY ALL
"""


def blocks(page: Page) -> Iterator[Block]:
    [(note, accounts, cells)] = page.rows(
        "SELECT note, (SELECT count(*) FROM sam.accounts), (SELECT count(*) FROM sam.cells) "
        "FROM meta.build"
    )
    yield Paragraph(page.say("size", accounts=accounts, cells=cells, unit=page.unit))
    if note:
        yield Paragraph(page.say("quoted", text=page.translate(note)), "warning")
    if page.has("sam.dropped_accounts"):
        codes = page.rows("SELECT code FROM sam.dropped_accounts")
        names = page.language.join((page.label(code) for (code,) in codes), most=20)
        yield Paragraph(page.say("dropped", accounts=names))
    if not page.has("results.runs"):
        yield Paragraph(page.say("no_results"))
    yield _macro_sam(page)
    if accounts <= _MOST_DRAWN_ACCOUNTS:
        yield _heat_map(page)


def _macro_sam(page: Page) -> Table:
    cells = {(receiver, payer): value for receiver, payer, value in page.rows(_BY_KIND)}
    kinds = [kind for kind in ROLES if any(kind in cell for cell in cells)]
    matrix = np.array([[cells.get((row, column), 0.0) for column in kinds] for row in kinds])
    matrix = np.column_stack([matrix, matrix.sum(axis=1)])
    matrix = np.vstack([matrix, matrix.sum(axis=0)])
    matrix[-1, -1] = 0
    divisor, unit = page.scaled(np.abs(matrix).max())
    form = ",.0f" if np.abs(matrix).max() >= 1000 * divisor else "amount"
    names = [*(page.say(f"all_{kind}") for kind in kinds), page.say("total")]
    return Table(
        page.say("macro", unit=unit),
        [Column(""), *(Column(name, form) for name in names)],
        [
            [name, *(value / divisor or None for value in row)]
            for name, row in zip(names, matrix.tolist(), strict=True)
        ],
        page.say("macro_note"),
    )


def _heat_map(page: Page) -> Figure:
    accounts = page.warehouse.accounts()
    order = [code for kind in ROLES for code in accounts.of(kind)]
    at = [accounts.codes.index(code) for code in order]
    matrix = page.warehouse.sam().to_sparse().toarray()[np.ix_(at, at)]
    groups = [page.say(f"all_{accounts[code].kind}") for code in order]
    labels = [page.label(code) for code in order]
    shares = 100 * matrix / np.abs(matrix).max()
    svg = charts.heat_map(page.language, shares, labels, groups, page.say("scale"))
    return Figure(page.say("heat_map"), svg, page.say("heat_map_note"))
