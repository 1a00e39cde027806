"""The chain of steps that made one cell."""

from pathlib import Path

import polars as pl

from samkit.errors import UsageError, unknown
from samkit.formats.labels import clean_label
from samkit.warehouse.store import reading


def explain(folder: Path, receiver: str, payer: str) -> pl.DataFrame:
    """The cell's rows of ``sam.lineage``. A split account's national cells can be named too."""
    cell = clean_label(receiver), clean_label(payer)
    with reading(folder) as warehouse:
        final = warehouse.accounts().codes
        national = warehouse.accounts("core.accounts").codes
        for code in cell:
            if code not in (*final, *national):
                raise UsageError(unknown("account", code, dict.fromkeys((*final, *national))))
        if not (set(cell) <= set(final) or set(cell) <= set(national)):
            raise UsageError(f"'{cell[0]}' and '{cell[1]}' are not accounts of the same SAM")
        table = "sam.lineage" if set(cell) <= set(final) else "sam.national_lineage"
        query = f"FROM {table} WHERE receiver = ? AND payer = ? ORDER BY position"
        return warehouse.frame(query, *cell)
