"""A SAM as CSV, TSV or Parquet, square or long, with every digit and nothing else."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import polars as pl

from samkit.formats.delimited import FORMULA_LIKE
from samkit.sam import SAM

_LONG_HEADINGS = ("receiver", "payer", "value")


def write_delimited(sam: SAM, path: Path, *, long: bool) -> None:
    # Excel takes a file for UTF-8 only if it starts with a byte-order mark.
    encoding = "utf-8" if all(map(str.isascii, sam.codes)) else "utf-8-sig"
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    # A spreadsheet may split on a semicolon, and run what follows it.
    needs_quotes = any(mark in code for code in sam.codes for mark in ";|\t؛")
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.writer(
            file,
            delimiter=delimiter,
            lineterminator="\n",
            quoting=csv.QUOTE_NONNUMERIC if needs_quotes else csv.QUOTE_MINIMAL,
        )
        rows: Iterable[Sequence[str | float]]
        rows = [_LONG_HEADINGS, *_long_rows(sam)] if long else _square_rows(sam)
        for row in rows:
            writer.writerow(map(_field, row))


def write_parquet(sam: SAM, path: Path) -> None:
    pl.DataFrame(list(_long_rows(sam)), schema=_LONG_HEADINGS, orient="row").write_parquet(path)


def _field(value: str | float) -> str | float:
    if isinstance(value, str):
        return f"'{value}" if FORMULA_LIKE.match(value) else value
    return int(value) if value.is_integer() and abs(value) < 1e16 else value


def _square_rows(sam: SAM) -> Iterator[tuple[str | float, ...]]:
    yield ("account", *sam.codes)
    matrix = sam.to_sparse()
    for index, code in enumerate(sam.codes):
        yield (code, *matrix[[index]].toarray()[0].tolist())


def _long_rows(sam: SAM) -> Iterator[tuple[str, str, float]]:
    """An account that receives nothing gets one zero, so that it keeps its place."""
    rows: dict[str, list[tuple[str, str, float]]] = {code: [] for code in sam.codes}
    for cell in sam.cells():
        rows[cell[0]].append(cell)
    for code, cells in rows.items():
        yield from cells or [(code, code, 0.0)]
