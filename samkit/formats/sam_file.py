"""Reading a SAM from any file that holds one."""

import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

from samkit.errors import InputError, listing
from samkit.formats import limits
from samkit.formats.gdx import gdx_symbols
from samkit.formats.grid import Grid, parse_area
from samkit.formats.har import har_symbols
from samkit.formats.layouts.found import Candidate, SamFile
from samkit.formats.layouts.records import Symbol, from_symbol
from samkit.formats.layouts.search import choose, search_grid
from samkit.formats.parquet import read_parquet
from samkit.formats.sheets import choose_name, read_grids
from samkit.sam import SAM

__all__ = ["SamFile", "read_sam", "read_sam_file"]

_BySheet = dict[str | None, list[Candidate]]
_OF_TABLES = re.compile(
    r"total[ _](use|supply)|intermediate (use|consumption|demand)|basic prices|final (demand|uses?)"
    r"|\b(hfce|cpa_|prod_na)|(مصرف|مصارف|تقاضا[یي]) (واسطه|نها[یي])|ستانده",
    re.IGNORECASE,
)
_OF_SAMS = re.compile(r"\bsam\b|social accounting|^savings?\b|\bs-i\b|پس.?انداز", re.I | re.M)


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
    with path.open("rb") as file:
        start = file.read(12)
    try:
        return _find_sam(path, start, sheet, range)
    except InputError as error:
        if not _is_published_table(path, sheet):
            raise
        problem = (
            "looks like a supply, use or input-output table, which is not yet a SAM. Build one "
            "with 'samkit init DIR --supply FILE --use FILE', or describe the table under "
            f"[input_output] in a project.\nRead as a SAM: {error}"
        )
        raise InputError.at(path, sheet, problem) from error


def _is_published_table(path: Path, sheet: str | None) -> bool:
    """Whether the file speaks of supply and use, and never of a SAM or of saving."""
    try:
        rows = (row for grid in read_grids(path, sheet) for row in grid.rows)
        words = "\n".join({cell for row in rows for cell in row if isinstance(cell, str)})
    except InputError:
        return False
    return bool(_OF_TABLES.search(words)) and not _OF_SAMS.search(words)


def _find_sam(path: Path, start: bytes, sheet: str | None, range: str | None) -> SamFile:
    if symbols := _symbols(path, start):
        if range is not None:
            raise InputError.at(path, None, "has named arrays, not ranges; name one as the sheet")
        by_sheet = _search_symbols(path, list(symbols), sheet)
    else:
        by_sheet = _search_grids(_grids(path, start, sheet), range, is_named=sheet is not None)
    candidates = [each for found in by_sheet.values() for each in found]
    if not candidates:
        wanted = "a table whose rows and columns have the same labels"
        wanted += "" if symbols else ", or one with the columns receiver, payer and value"
        where = " ".join(filter(None, [sheet, range]))
        raise InputError.at(path, where, f"holds no SAM, which is {wanted}")
    found = choose(path, candidates)
    if others := [
        f"'{name}'"
        for name, each in by_sheet.items()
        if name != found.sheet and not any(isinstance(c.outcome, SamFile) for c in each)
    ]:
        note = f"{'array' if symbols else 'sheet'}{'s' * (len(others) > 1)} {listing(others, 12)}"
        return replace(found, left_out=(*found.left_out, note))
    return found


def _symbols(path: Path, start: bytes) -> Iterator[Symbol] | None:
    if path.suffix.lower() == ".gdx":
        return gdx_symbols(path)
    if start[:4] == start[8:] == b"\4\0\0\0" or path.suffix.lower() == ".har":
        return har_symbols(path)
    return None


def _search_symbols(path: Path, symbols: list[Symbol], name: str | None) -> _BySheet:
    if name is not None:
        name = choose_name(path, "array", name, [symbol.name for symbol in symbols])
    found = {each.name: from_symbol(path, each) for each in symbols if name in (None, each.name)}
    return {name: [candidate] if candidate else [] for name, candidate in found.items()}


def _grids(path: Path, start: bytes, sheet: str | None) -> Iterable[Grid]:
    if not start.startswith(b"PAR1"):
        return read_grids(path, sheet)
    if sheet is not None:
        raise InputError.at(path, None, f"is a Parquet file, so it has no sheet '{sheet}'")
    return [read_parquet(path)]


def _search_grids(grids: Iterable[Grid], cells: str | None, *, is_named: bool) -> _BySheet:
    by_sheet: _BySheet = {}
    for grid in grids:
        try:
            window = grid.area(cells) if cells else None
        except InputError:
            if grid.sheet is None or is_named or not parse_area(cells or ""):
                raise
            by_sheet[grid.sheet] = []  # The range may lie in another sheet.
        else:
            by_sheet[grid.sheet] = search_grid(grid, window)
    return by_sheet
