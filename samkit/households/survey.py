"""A household survey in memory, whatever files it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import sparse

from samkit.errors import InputError, listing, unknown
from samkit.households.inequality import Floats

MEASURES = ("spending", "sales", "income", "tax")
"""What an item can be: a purchase, a second-hand sale, a net income, or a tax already taken."""

NATION = "all"
"""The area of what is neither urban nor rural alone."""


def factorise(values: pl.Series) -> tuple[list[str], NDArray[np.int32]]:
    """The distinct values as text, in order, and each value's index among them. A blank is ''."""
    if values.dtype != pl.Categorical:
        values = values.cast(pl.String).fill_null("").cast(pl.Categorical)
    distinct = values.unique()
    distinct = distinct.gather(distinct.cast(pl.String).arg_sort())
    keys = distinct.to_physical().to_numpy()
    index = np.zeros(keys.max(initial=0) + 1, dtype=np.int32)
    index[keys] = np.arange(len(keys))
    return distinct.to_list(), index[values.to_physical().to_numpy()]


@dataclass(frozen=True)
class Items:
    """Yearly amounts: one row a household, one column an item."""

    names: tuple[str, ...]
    values: sparse.csr_array

    @classmethod
    def summed(cls, rows: pl.DataFrame, households: int) -> Self:
        """Add up ``row, item, value`` records, where ``row`` is the household's position."""
        found, column = factorise(rows["item"])
        at = (rows["row"].cast(pl.Int32).to_numpy(), column)
        values = sparse.csr_array((rows["value"].to_numpy(), at), shape=(households, len(found)))
        values.eliminate_zeros()
        return cls(tuple(found), values)

    def records(self, keys: pl.Series) -> pl.DataFrame:
        """The amounts that are not zero, as ``<key>, item, value``, given a key for each row."""
        cells = self.values.sorted_indices().tocoo()
        names = pl.Series("item", self.names, pl.String)
        value = pl.Series("value", cells.data, pl.Float64)
        return pl.DataFrame([keys.gather(cells.row), names.gather(cells.col), value])

    def totals(self) -> Floats:
        """Each household's sum over the items."""
        return np.asarray(self.values.sum(axis=1), dtype=np.float64)


@dataclass(frozen=True)
class Survey:
    source: str
    households: pl.DataFrame
    """``id, area, weight, persons``, the totals, and what else is known of each household."""
    items: Mapping[str, Items]
    """By measure."""
    notes: tuple[str, ...] = ()
    """What the reader repaired or left out."""

    @classmethod
    def of(
        cls,
        source: str,
        households: pl.DataFrame,
        items: Mapping[str, Items],
        notes: tuple[str, ...] = (),
    ) -> Self:
        """A survey whose households have their totals worked out from their items."""
        nothing = np.zeros(households.height)
        total = {name: items[name].totals() if name in items else nothing for name in MEASURES}
        has_income = "income" in items and items["income"].names
        households = households.with_columns(
            gross_expenditure=total["spending"],
            net_expenditure=total["spending"] - total["sales"],
            income=total["income"] if has_income else pl.lit(None, pl.Float64),
        )
        return cls(source, households, items, notes)

    def standing_for(self, population: float) -> Self:
        """The survey with its weights scaled, all by one factor, to so many persons."""
        factor = population / float(self.numbers("weight") @ self.numbers("persons"))
        note = f"weights multiplied by {factor:,.6g}, to stand for {population:,.0f} persons"
        households = self.households.with_columns(pl.col("weight") * factor)
        return replace(self, households=households, notes=(*self.notes, note))

    def column(self, name: str) -> pl.Series:
        """A column that every household has a value in."""
        if name not in self.households.columns:
            raise InputError(f"{self.source}: {unknown('column', name, self.households.columns)}")
        values = self.households[name]
        if lacking := self.households["id"].filter(values.is_null()).to_list():
            raise InputError(
                f"{self.source}: {len(lacking):,} households have no {name}: {listing(lacking)}"
            )
        return values

    def numbers(self, name: str) -> Floats:
        values = self.column(name)
        if not values.dtype.is_numeric():
            raise InputError(f"{self.source}: the column '{name}' does not hold numbers")
        return values.cast(pl.Float64).to_numpy()

    @property
    def areas(self) -> list[str]:
        """The areas that have households, urban first."""
        return sorted(self.households["area"].unique(), reverse=True)
