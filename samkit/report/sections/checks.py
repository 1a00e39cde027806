"""The gates that the data passed through."""

from collections.abc import Iterator

from samkit.report.blocks import Block, Column, Paragraph, Table
from samkit.report.page import Page


def blocks(page: Page) -> Iterator[Block]:
    checks = page.rows(
        "SELECT gate, description, checked_rows, success FROM quality.checks ORDER BY rowid"
    )
    if not checks:
        return
    failed = [index for index, (*_, success) in enumerate(checks) if not success]
    verdict = page.say(
        "some_failed" if failed else "all_held", count=len(checks), failed=len(failed)
    )
    yield Paragraph(verdict, "warning" if failed else "body")
    rows = [
        [page.translate(gate), page.translate(text), count, page.say("held" if held else "failed")]
        for gate, text, count, held in checks
    ]
    columns = [Column(page.say(key), ",d") for key in ("gate", "check", "rows", "result")]
    yield Table(page.say("caption"), columns, rows, marked=failed)
