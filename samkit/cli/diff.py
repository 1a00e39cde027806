"""The ``diff`` command."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from samkit.cli.output import Format, FormatOption, note, print_json, print_table
from samkit.errors import listing

_ROWS_SHOWN = 20


class Level(StrEnum):
    CELL = "cell"
    BLOCK = "block"


def diff(
    first: Annotated[Path, typer.Argument(help="A project's folder, or a SAM file.")],
    second: Annotated[Path, typer.Argument(help="Another.")],
    by: Annotated[Level | None, typer.Option(help="List every cell, or every block.")] = None,
    tolerance: Annotated[
        float, typer.Option(min=0, help="The relative gap below which two cells are equal.")
    ] = 1e-9,
    form: FormatOption = Format.TABLE,
) -> None:
    """Compare two projects or SAM files, by cell and by block."""
    from samkit.pipeline.diff import compare

    found = compare(first, second, tolerance)
    if all(found.units) and found.units[0] != found.units[1]:
        note(f"warning: the units differ: {found.units[0]}, and {found.units[1]}")
    for path, codes in ((first, found.only_first), (second, found.only_second)):
        if codes:
            note(f"Accounts only in {path}: {listing(codes, most=20)}")
    tables = {Level.BLOCK: found.blocks, Level.CELL: found.cells}
    if by or form is Format.CSV:
        table = tables[by or Level.CELL]
        print_table(table.columns, table.rows(), form)
    elif form is Format.JSON:
        accounts = {"only_first": found.only_first, "only_second": found.only_second}
        print_json({f"{level}s": table.to_dicts() for level, table in tables.items()} | accounts)
    elif found.cells.is_empty():
        print("No cell differs")
    else:
        for level, table in tables.items():
            cut = f"; the largest {_ROWS_SHOWN} (--by {level} lists all)"
            print(f"{level.capitalize()}s that differ: {len(table):,}", end="")
            print(cut if len(table) > _ROWS_SHOWN else "")
            print_table(table.columns, table.head(_ROWS_SHOWN).rows())
            print()
