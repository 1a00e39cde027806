"""Households of several survey years, and cells of them that are safe to publish.

A frame of them has ``year, area, weight, persons, spending`` (per person) and the head's traits.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from samkit.errors import InputError
from samkit.households.cells import LEAST_IN_CELL

TRAITS = ("GEN", "AGE", "LIT", "ACQ", "EMP", "KIN", "MAR")
"""Of the head: a man, age, literate, studying, employed, with income but no work, married."""

_CELLS_IN_AGE_BAND = 25


def cells(households: pl.DataFrame, traits: Sequence[str]) -> pl.DataFrame:
    """One year's households as cells of 30 or more, alike in area, these traits and spending.

    A cell reads as one heavy household, with ``sample`` for those in it. Its traits are means
    weighted by spending, so that its total responds as theirs would.
    """
    areas = households.partition_by("area")
    if min(area.height for area in areas) < LEAST_IN_CELL:
        raise InputError(f"cells need at least {LEAST_IN_CELL} sampled households in each area")
    order = sorted(traits, key=lambda trait: trait == "AGE")
    strata = [stratum for area in areas for stratum in _strata(area, order)]
    return pl.concat(map(_by_spending, strata)).sort("area", "spending")


def _strata(households: pl.DataFrame, traits: Sequence[str]) -> Iterator[pl.DataFrame]:
    """Halve by each trait in turn, and by age again and again, while both halves are big enough."""
    if not traits:
        yield households
        return
    is_age = traits[0] == "AGE"
    values = households[traits[0]].to_numpy()
    upper = values > (np.median(values) if is_age else 0.5)
    least = LEAST_IN_CELL * (_CELLS_IN_AGE_BAND if is_age else 1)
    if min(upper.sum(), (~upper).sum()) < least:
        yield from _strata(households, traits[1:])
    else:
        for half in (upper, ~upper):
            yield from _strata(households.filter(half), traits if is_age else traits[1:])


def _by_spending(households: pl.DataFrame) -> pl.DataFrame:
    count = households.height
    cell = np.arange(count) * (count // LEAST_IN_CELL) // count
    persons = pl.col.weight * pl.col.persons
    total = persons * pl.col.spending
    return (
        households.sort("spending", pl.exclude("spending"))
        .with_columns(cell=cell)
        .group_by("cell", maintain_order=True)
        .agg(
            pl.col("year", "area").first(),
            pl.len().cast(pl.Int64).alias("sample"),
            pl.col.weight.sum(),
            (persons.sum() / pl.col.weight.sum()).alias("persons"),
            (total.sum() / persons.sum()).alias("spending"),
            *(((total * pl.col(trait)).sum() / total.sum()).alias(trait) for trait in TRAITS),
        )
        .drop("cell")
    )
