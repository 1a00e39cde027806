"""The gates' stored results. Reading them needs no Great Expectations."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from samkit.warehouse.connection import FAILED_FILE, FILE
from samkit.warehouse.store import reading

_CHECKS = """
SELECT checks.* EXCLUDE (position),
    (SELECT coalesce(list(failing_row ORDER BY rowid), []) FROM quality.failures
     WHERE failures.gate = checks.gate AND failures.position = checks.position) AS failures
FROM quality.checks ORDER BY checks.rowid
"""


def latest_checks(folder: Path) -> pl.DataFrame:
    """The checks of the latest build, even if a gate stopped it, with failing rows as JSON."""
    with reading(folder, FAILED_FILE if (folder / FAILED_FILE).exists() else FILE) as warehouse:
        return warehouse.frame(_CHECKS)


def describe_row(row: Mapping[str, object]) -> str:
    """A failing row in a few words, led by its file and place if it has them."""
    where = ", ".join(str(row[key]) for key in ("file", "place") if isinstance(row.get(key), str))
    facts = ", ".join(
        f"{key.replace('_', ' ')} {f'{value:,.12g}' if isinstance(value, float) else value}"
        for key, value in row.items()
        if key not in ("file", "place") and value is not None and not isinstance(value, bool)
    )
    return " ".join((f"{where}: {facts}" if where else facts).split())
