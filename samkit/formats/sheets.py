"""Any CSV, TSV, .xlsx, .xls or .ods file as grids. Its content tells its format, not its name."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from os import PathLike
from pathlib import Path
from zipfile import ZipFile

from samkit.errors import InputError, SamkitError, listing, unknown
from samkit.formats import limits
from samkit.formats.delimited import read_delimited
from samkit.formats.excel import Xls, Xlsx
from samkit.formats.grid import Grid, is_numeric
from samkit.formats.labels import label_key
from samkit.formats.opendocument import Ods


def read_grids(path: str | PathLike[str], sheet: str | None = None) -> Iterator[Grid]:
    """Every sheet of a file in turn, or only the one named. A text file is one sheet."""
    path = Path(path)
    limits.check_file(path)
    with refusing_damage(path, "a workbook"):
        book = _open_workbook(path)
    if book is None:
        if sheet is not None:
            raise InputError.at(path, None, f"is a text file, so it has no sheet '{sheet}'")
        yield read_delimited(path)
        return
    for name in book.names if sheet is None else [choose_name(path, "sheet", sheet, book.names)]:
        with refusing_damage(path, "a workbook"):
            grid = book.grid(name)
        yield grid


def read_grid(path: str | PathLike[str], sheet: str | None = None) -> Grid:
    """The sheet named, or else the only one that holds anything, or any numbers."""
    grids = [grid for grid in read_grids(path, sheet) if grid.width]
    if not grids:
        raise InputError.at(path, sheet, "holds nothing")
    if len(grids) > 1:
        grids = [grid for grid in grids if any(map(is_numeric, chain(*grid.rows)))] or grids
    if len(grids) > 1:
        names = listing((f"'{grid.sheet}'" for grid in grids), most=12)
        raise InputError.at(path, None, f"name one of its sheets: {names}")
    return grids[0]


def choose_name(path: Path, what: str, wanted: str, names: list[str]) -> str:
    """The sheet or table that a user means, whatever the case and spacing."""
    alike = [name for name in names if label_key(name) == label_key(wanted)]
    if wanted not in names and len(alike) != 1:
        raise InputError.at(path, None, unknown(what, wanted, names))
    return wanted if wanted in names else alike[0]


@contextmanager
def refusing_damage(path: Path, what: str) -> Iterator[None]:
    """Libraries meet a damaged file with errors of every type; a user needs just one."""
    try:
        yield
    except (SamkitError, PermissionError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a Rust library is not an Exception.
        detail = str(error).partition("\n")[0] or type(error).__name__
        problem = f"cannot be read as {what}; it may be damaged or have a password ({detail})"
        raise InputError.at(path, None, problem) from error


def _open_workbook(path: Path) -> Xls | Xlsx | Ods | None:
    with path.open("rb") as file:
        start = file.read(512)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return Xls(path)
    if start.lstrip(b"\xef\xbb\xbf \r\n").lower().startswith((b"<html", b"<!doc", b"<?xml")):
        raise InputError.at(path, None, "is a web page or XML; open it and save it as .xlsx")
    if not start.startswith(b"PK\x03\x04"):
        return None
    archive = ZipFile(io.BytesIO(path.read_bytes()))
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.check_limit(path, None, unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
    if "xl/workbook.xml" in archive.namelist():
        return Xlsx(path, archive)
    if "content.xml" in archive.namelist():
        return Ods(path, archive)
    raise InputError.at(path, None, "is an archive, but not an .xlsx or .ods workbook")
