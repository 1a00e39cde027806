"""``samkit balance``: balance one SAM file, with no project."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from samkit.cli.inspect import RangeOption, SheetOption, tell_how_read
from samkit.cli.output import Format, FormatOption, note, print_table
from samkit.errors import UsageError, listing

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
_ERROR = "Each cell's standard error, as a share of it. Not for ras or gras."
_UNKNOWN = "For ls: a cell to work out, as 'RECEIVER <- PAYER'. Repeatable."
_STANDARD_ERRORS = "For ls, with --error: write the balanced cells' standard errors to this file."


def balance(
    file: Annotated[Path, typer.Argument(help="A SAM in any format that 'inspect' reads.")],
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write.")],
    method: Annotated[Method, typer.Option(help=_METHODS)] = Method.CE,
    totals: Annotated[Path | None, typer.Option(help=_TOTALS)] = None,
    error: Annotated[float | None, typer.Option(metavar="SHARE", help=_ERROR)] = None,
    unknown: Annotated[list[str] | None, typer.Option(metavar="CELL", help=_UNKNOWN)] = None,
    standard_errors: Annotated[Path | None, typer.Option(help=_STANDARD_ERRORS)] = None,
    sheet: SheetOption = None,
    cells: RangeOption = None,
    form: FormatOption = Format.TABLE,
) -> None:
    """Make every account's receipts equal its payments, and print the largest changes."""
    from samkit.balance.methods import balance_sam
    from samkit.formats.context import Context
    from samkit.formats.export import check_extension, write_sam
    from samkit.formats.sam_file import read_sam_file
    from samkit.pipeline.building.balance import read_totals

    beliefs = _beliefs(method, error, unknown or [])
    check_extension(output)
    if standard_errors:
        check_extension(standard_errors)
        if method is not Method.LS or error is None:
            raise UsageError("--standard-errors needs --method ls, and the prior's --error")
        if standard_errors.resolve() == output.resolve():
            raise UsageError(f"{output}: the standard errors would overwrite the SAM")
    found = read_sam_file(file, sheet, cells)
    tell_how_read(found)
    prior = found.sam
    known = read_totals(totals, prior) if totals else {}
    result = balance_sam(prior, method, known, note, **beliefs)
    context, sources = Context(labels=found.labels), [file, *filter(None, [totals])]
    write_sam(result.matrix, output, context, sources=sources)
    if standard_errors and result.standard_errors is not None:
        write_sam(result.standard_errors, standard_errors, context, sources=sources)
    changes = [(r, p, prior[r, p], x, x - prior[r, p]) for r, p, _, x in result.largest_changes()]
    print_table(("receiver", "payer", "prior", "value", "change"), changes, form)
    _warn_of_signs(prior, result.matrix)
    if changes:
        gap = abs(prior.receipts - prior.payments).max()
        note(f"Balanced in {result.iterations} steps; the largest gap was {gap:,.6g}.")
    else:
        note("The SAM balances already; no cell was changed.")
    note(f"Wrote {output}; the largest gap left is {result.residual:.1g} of its account.")


def _beliefs(method: Method, error: float | None, unknown: list[str]) -> dict[str, Any]:
    from samkit.formats.labels import clean_label

    if error is not None and method in (Method.RAS, Method.GRAS):
        raise UsageError(f"{method} uses totals alone; --error needs ce, ls or support")
    if unknown and method is not Method.LS:
        raise UsageError("--unknown needs --method ls")
    cells = [tuple(map(clean_label, text.split("<-"))) for text in unknown]
    if any(len(cell) != 2 for cell in cells):
        raise UsageError("write each --unknown as 'RECEIVER <- PAYER', in quotes")
    beliefs = {"relative_error": error, "unknown": cells or None}
    return {name: belief for name, belief in beliefs.items() if belief is not None}


def _warn_of_signs(prior: "SAM", balanced: "SAM") -> None:
    after = {(receiver, payer): value for receiver, payer, value in balanced.cells()}
    changed = [f"{r} <- {p}" for r, p, value in prior.cells() if value * after.get((r, p), 0) <= 0]
    if changed:
        note(f"warning: these cells became zero or changed sign: {listing(changed)}")
