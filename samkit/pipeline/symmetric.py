"""The symmetric input-output table of a built SAM."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from samkit.accounts import Accounts
from samkit.errors import InputError, UsageError, listing, unknown
from samkit.leontief.symmetric import BY_PRODUCT, MODELS, transformation
from samkit.pipeline import Progress
from samkit.sam import SAM, Floats
from samkit.warehouse.store import updating

_Part = tuple[str, Sequence[str], Sequence[str], Floats]
"""A part of the table: its name, rows, columns and figures."""


def symmetric_table(folder: Path, model: str, progress: Progress) -> pl.DataFrame:
    """Store one model's table in ``analysis.symmetric``, and return it."""
    if model not in MODELS:
        raise UsageError(unknown("model", model, MODELS))
    with updating(folder) as warehouse:
        sam, accounts = warehouse.sam(), warehouse.accounts()
        table = pl.concat(_long(*part) for part in _parts(sam, accounts, model))
        table = table.select(pl.lit(model).alias("model"), pl.all())
        warehouse.execute("DELETE FROM analysis.symmetric WHERE model = ?", model)
        warehouse.insert("analysis.symmetric", table)
    if accounts.of("margin"):
        progress("This SAM's uses are at purchasers' prices, and so are the table's")
    if negative := len(table.filter(pl.col("part") == "intermediate", pl.col("value") < 0)):
        progress(f"{negative:,} intermediate flows are negative")
    return table


def _parts(sam: SAM, accounts: Accounts, model: str) -> list[_Part]:
    industries, products = accounts.of("activity"), accounts.of("commodity")
    others = [code for code in accounts.codes if code not in {*industries, *products}]
    supply = sam.block(industries, products).T
    _require_supply(sam, industries, products, others)
    made = supply.sum(axis=1) != 0
    produced = [code for code, is_made in zip(products, made, strict=True) if is_made]
    change = transformation(supply[made], model)

    inputs, primary = sam.block(products, industries), sam.block(others, industries)
    uses = [
        ("intermediate", industries, inputs),
        ("final", others, sam.block(products, others)),
        ("supply", others, -sam.block(others, products).T),
    ]
    if model in BY_PRODUCT:
        uses[0] = ("intermediate", produced, inputs @ change)
        parts: list[_Part] = [(name, products, buyers, flows) for name, buyers, flows in uses]
        return [*parts, ("primary", others, produced, primary @ change)]
    # No industry sells a product that is only imported, so it keeps a row of its own.
    sellers = [*industries, *(code for code in products if code not in produced)]
    parts = [
        (name, sellers, buyers, np.vstack([change @ flows[made], flows[~made]]))
        for name, buyers, flows in uses
    ]
    return [*parts, ("primary", others, industries, primary)]


def _require_supply(
    sam: SAM, industries: Sequence[str], products: Sequence[str], others: Sequence[str]
) -> None:
    if not (industries and products):
        raise InputError("a symmetric table needs a SAM with both activities and commodities")
    unmarketed = sam.block(industries, [*industries, *others]).any(axis=1)
    among = sam.block(products, products).any(axis=0)
    codes = np.array([*industries, *products])[np.concatenate([unmarketed, among])]
    if len(codes):
        raise InputError(
            "a symmetric table needs activities that sell only to commodities, and commodities "
            f"that pay margins only to a margin account; not so {listing(codes)}"
        )


def _long(part: str, rows: Sequence[str], columns: Sequence[str], flows: Floats) -> pl.DataFrame:
    row, column = flows.nonzero()
    return pl.DataFrame(
        {
            "part": pl.repeat(part, len(row), eager=True, dtype=pl.String),
            "row_account": pl.Series(rows, dtype=pl.String).gather(row),
            "column_account": pl.Series(columns, dtype=pl.String).gather(column),
            "value": flows[row, column],
        }
    )
