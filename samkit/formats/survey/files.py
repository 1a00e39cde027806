"""Opening a table in Parquet, CSV, a workbook, R, Stata, SPSS or Access."""

import importlib
import io
import shutil
import subprocess
import threading
import warnings
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

import polars as pl

from samkit.errors import InputError, listing
from samkit.formats.delimited import decode
from samkit.formats.grid import Grid
from samkit.formats.labels import label_key
from samkit.formats.sheets import read_grid, refusing_damage
from samkit.formats.survey.columns import Columns
from samkit.formats.tables import record_rows

ACCESS = (".mdb", ".accdb")
_R = (".rda", ".rdata")
_STATISTICAL = {".dta": "read_dta", ".sav": "read_sav", ".zsav": "read_sav"}
SUFFIXES = (".parquet", ".csv", ".tsv", ".xlsx", ".xls", ".ods", *_R, *_STATISTICAL)

_LARGE_BYTES = 500_000
_ROWS_BEFORE_HEADINGS = 100
# Tables are read in threads, and Python's warning filters are shared among them.
_WARNING_FILTERS = threading.Lock()


def open_table(path: Path, keys: Sequence[str], sheet: str | None = None) -> Columns:
    """The table in a file. In a sheet, its headings are the first row that has one of the keys."""
    if not path.is_file():
        raise InputError.at(path, None, "there is no such file")
    suffix = path.suffix.lower()
    if suffix == ".parquet":
        return _open_parquet(path)
    if suffix in _R:
        return _of_frame(str(path), _read_r(path))
    if suffix in _STATISTICAL:
        read = getattr(_optional(path, "pyreadstat"), _STATISTICAL[suffix])
        with refusing_damage(path, "a Stata or SPSS file"):
            return _of_frame(str(path), read(str(path), output_format="polars")[0])
    if suffix == ".csv" and path.stat().st_size > _LARGE_BYTES:
        text = decode(path)
        if _has_key(text.partition("\n")[0].replace('"', "").split(","), keys):
            with refusing_damage(path, "CSV"):
                return _of_csv(str(path), text.encode())
    return _of_grid(read_grid(path, sheet), keys)


def access_tables(path: Path) -> list[str]:
    return _mdbtools("mdb-tables", path, "-1").decode(errors="replace").splitlines()


def open_access_table(path: Path, table: str) -> Columns:
    exported = _mdbtools("mdb-export", path, "--bin=strip", table)
    with refusing_damage(path, "an Access database"):
        return _of_csv(f"{path}, table {table}", exported)


def _mdbtools(program: str, path: Path, option: str, *arguments: str) -> bytes:
    if not shutil.which(program):
        problem = (
            "reading Access files needs mdbtools ('apt install mdbtools' or 'brew install "
            "mdbtools'); or export the tables to a folder as CSV, one file a table"
        )
        raise InputError.at(path, None, problem)
    command = [program, option, "--", str(path), *arguments]
    done = subprocess.run(command, capture_output=True, check=False)
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise InputError.at(path, None, f"cannot be read as an Access database ({reason})")
    return done.stdout


def _open_parquet(path: Path) -> Columns:
    with refusing_damage(path, "Parquet"):
        scan = pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
        names = scan.collect_schema().names()

    def load(index: int) -> pl.Series:
        with refusing_damage(path, "Parquet"):
            return scan.select(pl.nth(index)).collect().to_series()

    return Columns(str(path), names, load)


def _of_frame(file: str, frame: pl.DataFrame) -> Columns:
    return Columns(file, frame.columns, frame.to_series)


def _of_csv(file: str, text: bytes) -> Columns:
    """Plain CSV, with its headings on the first line."""
    whole = pl.read_csv(
        io.BytesIO(text), has_header=False, infer_schema=False, encoding="utf8-lossy"
    )
    names, body = [name or "" for name in whole.row(0)], whole[1:]
    rows = body.select(pl.any_horizontal(pl.all().is_not_null())).to_series().arg_true()
    return Columns(file, names, body[rows].to_series, lambda row: f"row {rows[row] + 2}")


def _of_grid(grid: Grid, keys: Sequence[str]) -> Columns:
    def texts(row: int) -> list[str]:
        return [grid.text(row, column) for column in range(len(grid.rows[row]))]

    first_rows = range(min(grid.height, _ROWS_BEFORE_HEADINGS))
    top = next((row for row in first_rows if _has_key(texts(row), keys)), None)
    if top is None:
        found = listing(filter(None, texts(0)), most=12)
        problem = f"no column is headed '{keys[0]}'; the first row has {found or 'nothing'}"
        raise InputError.at(grid.path, grid.sheet, problem)
    rows = record_rows(grid, top, range(grid.width))

    def load(column: int) -> pl.Series:
        values = [grid.value(row, column) for row in rows]
        if all(value is None or isinstance(value, float) for value in values):
            return pl.Series(values, dtype=pl.Float64)
        return pl.Series([grid.label(row, column) for row in rows], dtype=pl.String)

    mark = grid.usual_mark if grid.sheet is None else "."
    return Columns(str(grid.path), texts(top), load, lambda row: grid.place(rows[row]), mark)


def _has_key(headings: Sequence[str], keys: Sequence[str]) -> bool:
    return not set(map(label_key, headings)).isdisjoint(map(label_key, keys))


def _read_r(path: Path) -> pl.DataFrame:
    rdata = _optional(path, "rdata")
    with refusing_damage(path, "an R data file"), _WARNING_FILTERS, warnings.catch_warnings():
        # It warns of classes, such as data.table, that it reads as plain data frames.
        warnings.simplefilter("ignore")
        objects = rdata.read_rda(path, default_encoding="utf-8")
    frames = {name: each for name, each in objects.items() if hasattr(each, "columns")}
    if len(frames) != 1:
        problem = f"must hold one data frame, not {len(frames)} (it has {listing(objects)})"
        raise InputError.at(path, None, problem)
    [frame] = frames.values()
    return pl.DataFrame([_series(str(name), column) for name, column in frame.items()])


def _series(name: str, column: Any) -> pl.Series:
    """A pandas column in polars, which would ask for pyarrow to convert it."""
    if column.dtype.kind in "iuf":
        return pl.Series(name, column.to_numpy(dtype=float, na_value=float("nan")))
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return pl.Series(name, [None if blank else str(value) for value, blank in pairs], pl.String)


def _optional(path: Path, package: str) -> ModuleType:
    try:
        return importlib.import_module(package)
    except ImportError as error:
        problem = f"reading it needs the package {package}: pip install 'samkit[formats]'"
        raise InputError.at(path, None, problem) from error
