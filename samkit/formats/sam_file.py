"""Reading a SAM from any file that holds one."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

from samkit.errors import InputError, listing
from samkit.formats import limits
from samkit.formats.grid import Grid, parse_area
from samkit.formats.layouts.found import Candidate, SamFile
from samkit.formats.layouts.search import choose, search_grid
from samkit.formats.parquet import read_parquet
from samkit.formats.sheets import read_grids
from samkit.sam import SAM

__all__ = ["SamFile", "read_sam", "read_sam_file"]


def read_sam(path: str | PathLike[str], sheet: str | None = None, range: str | None = None) -> SAM:
    """The SAM in a CSV, TSV, .xlsx, .xls, .ods, Parquet, GDX or HAR file, square or long.

    The matrix is found unaided. ``sheet`` names a sheet, a GDX symbol or a HAR header, and
    ``range`` the cells, such as ``"B8:GN202"``, with or without their labels.
    """
    found = read_sam_file(path, sheet, range)
    for doubt in found.warnings:
        warnings.warn(f"{path}: {doubt}", stacklevel=2)
    return found.sam


def read_sam_file(
    path: str | PathLike[str], sheet: str | None = None, range: str | None = None
) -> SamFile:
    """The SAM, with the place of each cell, the sheet and range taken, and what was left out."""
    path = Path(path)
    limits.check_file(path)
    candidates: list[Candidate] = []
    sheets = []
    for grid in _grids(path, sheet):
        sheets.append(grid.sheet)
        try:
            window = grid.area(range) if range else None
        except InputError:
            if grid.sheet is None or sheet is not None or not parse_area(range or ""):
                raise
            continue  # The range may lie in another sheet.
        candidates += search_grid(grid, window)
    if not candidates:
        where = f" in {range}" if range else ""
        problem = (
            f"holds no SAM{where}: neither rows and columns with the same labels, "
            "nor the columns receiver, payer and value"
        )
        raise InputError.at(path, sheet, problem)
    found = choose(path, candidates)
    if others := [f"'{name}'" for name in sheets if name != found.sheet]:
        note = f"sheet{'s' * (len(others) > 1)} {listing(others, most=12)}"
        return replace(found, left_out=(*found.left_out, note))
    return found


def _grids(path: Path, sheet: str | None) -> Iterator[Grid]:
    with path.open("rb") as file:
        is_parquet = file.read(4) == b"PAR1"
    if is_parquet and sheet is not None:
        raise InputError.at(path, None, f"is a Parquet file, so it has no sheet '{sheet}'")
    return iter([read_parquet(path)]) if is_parquet else read_grids(path, sheet)
