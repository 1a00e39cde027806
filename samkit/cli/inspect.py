"""``samkit inspect``: what a SAM file holds, and how it was read."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from samkit.cli.output import Format, FormatOption, note, print_json, print_table

if TYPE_CHECKING:
    from samkit.formats.sam_file import SamFile

_ERROR_OF_A_SUM = 1e-14

SheetOption = Annotated[
    str | None, typer.Option("--sheet", help="The sheet, GDX symbol or HAR header to read.")
]
RangeOption = Annotated[
    str | None, typer.Option("--range", help="The cells to read, such as B8:GN202.")
]


def inspect(
    file: Annotated[
        Path,
        typer.Argument(
            help="A square or long SAM: CSV, TSV, .xlsx, .xls, .ods, Parquet, GDX, HAR."
        ),
    ],
    sheet: SheetOption = None,
    cells: RangeOption = None,
    accounts: Annotated[
        bool, typer.Option("--accounts", help="List each account's receipts and payments.")
    ] = False,
    form: FormatOption = Format.TABLE,
) -> None:
    """Find the SAM in a file, and say where it is, how large it is and how well it balances."""
    from samkit.formats.sam_file import read_sam_file

    found = read_sam_file(file, sheet, cells)
    if accounts:
        sam = found.sam
        labels = map(found.labels.get, sam.codes)
        sums = (each.tolist() for each in (sam.receipts, sam.payments, sam.receipts - sam.payments))
        rows = zip(sam.codes, labels, *sums, strict=True)
        print_table(("code", "label", "receipts", "payments", "gap"), rows, form)
    elif form is Format.JSON:
        print_json(_summary(found) | {"left_out": found.left_out, "warnings": found.warnings})
    elif form is Format.CSV:
        summary = _summary(found)
        print_table(list(summary), [list(summary.values())], form)
    else:
        for name, value in _summary(found).items():
            if value is not None:
                text = f"{value:,.12g}" if isinstance(value, float) else value
                print(f"{name.replace('_', ' '):<20}{text}")
    tell_how_read(found)


def tell_how_read(found: "SamFile") -> None:
    """Say what was left out of a file, and what its user should look into."""
    for each in found.left_out:
        note(f"left out: {each}")
    for each in found.warnings:
        note(f"warning: {each}")


def _summary(found: "SamFile") -> dict[str, object]:
    sam, values = found.sam, found.cells["value"]
    gaps = abs(sam.receipts - sam.payments)
    gaps[gaps < _ERROR_OF_A_SUM * abs(sam.receipts)] = 0
    return {
        "layout": found.layout,
        "sheet": found.sheet,
        "range": found.range,
        "accounts": len(sam),
        "cells": len(values),
        "negative_cells": int((values < 0).sum()),
        "total": math.fsum(values),
        "largest_gap": float(gaps.max()),
        "largest_gap_in": sam.codes[gaps.argmax()] if gaps.any() else None,
    }
