"""``samkit balance``: balance one SAM file, with no project."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from samkit.cli.inspect import RangeOption, SheetOption, tell_how_read
from samkit.cli.output import Format, FormatOption, note, print_table
from samkit.errors import listing

if TYPE_CHECKING:
    from samkit.sam import SAM


class Method(StrEnum):
    CE = "ce"
    RAS = "ras"
    GRAS = "gras"
    LS = "ls"
    SUPPORT = "support"


_METHODS = "Cross-entropy, RAS, GRAS, least squares, or error-support cross-entropy."
_TOTALS = "Known totals, in the columns account and total."


def balance(
    file: Annotated[Path, typer.Argument(help="A SAM in any format that 'inspect' reads.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write.")],
    method: Annotated[Method, typer.Option(help=_METHODS)] = Method.CE,
    totals: Annotated[Path | None, typer.Option(help=_TOTALS)] = None,
    sheet: SheetOption = None,
    cells: RangeOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Make every account's receipts equal its payments, and print the largest changes."""
    from samkit.balance.methods import balance_sam
    from samkit.formats.context import Context
    from samkit.formats.export import check_extension, write_sam
    from samkit.formats.sam_file import read_sam_file
    from samkit.pipeline.balance import read_totals

    check_extension(output)
    found = read_sam_file(file, sheet, cells)
    tell_how_read(found)
    prior = found.sam
    known = read_totals(totals, prior) if totals else {}
    result = balance_sam(prior, method, known, note)
    write_sam(
        result.matrix, output, Context(labels=found.labels), sources=filter(None, [file, totals])
    )
    changes = [(*change, change.value - change.prior) for change in result.largest_changes()]
    print_table(("receiver", "payer", "prior", "value", "change"), changes, form)
    _warn_of_signs(prior, result.matrix)
    if changes:
        gap = abs(prior.receipts - prior.payments).max()
        note(f"Balanced in {result.iterations} steps; the largest gap was {gap:,.6g}.")
    else:
        note("The SAM balances already; no cell was changed.")
    note(f"Wrote {output}; the largest gap left is {result.residual:.1g} of its account.")


def _warn_of_signs(prior: "SAM", balanced: "SAM") -> None:
    after = {(receiver, payer): value for receiver, payer, value in balanced.cells()}
    changed = [f"{r} <- {p}" for r, p, value in prior.cells() if value * after.get((r, p), 0) <= 0]
    if changed:
        note(f"warning: these cells became zero or changed sign: {listing(changed)}")
