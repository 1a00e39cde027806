"""Comparing two SAMs, each a project's or a file's, by label."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from samkit.formats.sam_file import read_sam
from samkit.warehouse.connection import FILE
from samkit.warehouse.store import reading


@dataclass(frozen=True)
class Difference:
    cells: pl.DataFrame
    """Each cell that differs, largest change first."""
    blocks: pl.DataFrame
    """Each block with a cell that differs. An account of no known kind is a block of its own."""
    only_first: list[str]
    only_second: list[str]
    units: tuple[str | None, str | None]


@dataclass(frozen=True)
class _Side:
    cells: pl.DataFrame
    codes: tuple[str, ...]
    kinds: dict[str, str]
    unit: str | None


def compare(first: Path, second: Path, tolerance: float) -> Difference:
    """Cells differ if they are further apart than this share of the larger."""
    a, b = _read(first), _read(second)
    keys = ["receiver", "payer"]
    both = (
        a.cells.rename({"value": "first"})
        .join(b.cells.rename({"value": "second"}), on=keys, how="full", coalesce=True)
        .fill_null(0.0)
        .sort(keys)
    )
    gap = (pl.col("second") - pl.col("first")).abs()
    size = pl.max_horizontal(pl.col("first").abs(), pl.col("second").abs())
    both = both.with_columns(differs=gap > tolerance * size)
    blocks = (
        both.with_columns(pl.col(keys).replace(b.kinds | a.kinds))
        .group_by(keys, maintain_order=True)
        .agg(pl.sum("first", "second"), cells_changed=pl.sum("differs"), moved=gap.sum())
        .filter(pl.col("cells_changed") > 0)
    )
    return Difference(
        cells=_with_change(both.filter("differs").drop("differs")).sort(
            gap, descending=True, maintain_order=True
        ),
        blocks=_with_change(blocks).sort("moved", descending=True, maintain_order=True),
        only_first=[code for code in a.codes if code not in b.codes],
        only_second=[code for code in b.codes if code not in a.codes],
        units=(a.unit, b.unit),
    )


def _with_change(table: pl.DataFrame) -> pl.DataFrame:
    change = pl.col("second") - pl.col("first")
    percent = pl.when(pl.col("first") != 0).then(100 * change / pl.col("first").abs())
    return table.with_columns(change=change, change_pct=percent)


def _read(path: Path) -> _Side:
    if not path.is_dir() and path.suffix != ".duckdb":
        sam = read_sam(path)
        return _Side(sam.to_polars(), sam.codes, {}, None)
    with reading(*((path, FILE) if path.is_dir() else (path.parent, path.name))) as warehouse:
        accounts = warehouse.accounts()
        [(unit,)] = warehouse.rows("SELECT unit FROM meta.build")
        kinds = {account.code: account.kind for account in accounts}
        return _Side(warehouse.frame("FROM sam.cells"), accounts.codes, kinds, unit)
