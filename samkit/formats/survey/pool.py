"""Households of several years, from one pooled file or from HEIS years."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from samkit.accounts import AREAS
from samkit.errors import InputError, listing, unknown
from samkit.formats.survey.columns import Columns
from samkit.formats.survey.files import open_table
from samkit.formats.survey.heis import read_heis
from samkit.households.pooled import TRAITS

_HIGHEST_CODE = {
    "head_sex": 2,
    "head_literate": 2,
    "head_studying": 2,
    "head_activity": 6,
    "head_marital": 4,
}
_COLUMNS = ("year", "address", "region", "weight", "size", "exp_gross", "head_age", *_HIGHEST_CODE)
_OLDEST = 120
_MOST_LEFT_OUT = 0.01


def read_pooled_file(path: Path, headings: Mapping[str, str]) -> pl.DataFrame:
    """One row a household and year, in HEIS's codes. ``headings`` renames columns."""
    if strangers := [name for name in headings if name not in _COLUMNS]:
        raise InputError.at(path, None, f"columns: {unknown('key', strangers[0], _COLUMNS)}")
    names = {name: headings.get(name, name) for name in _COLUMNS}
    table = open_table(path, [names["year"], names["weight"]])
    found = {name: table.numbers(names[name]) for name in _COLUMNS[3:]}
    year = table.numbers(names["year"])
    _require(table, year, (year % 1 == 0) & year.is_between(1, 9999), "a year")
    for name in ("weight", "size"):
        _require(table, found[name], found[name] > 0, "positive")
    age = found["head_age"]
    _require(table, age, age.is_between(0, _OLDEST) | age.is_null(), "an age")
    for name, highest in _HIGHEST_CODE.items():
        is_code = found[name].is_in([float(code) for code in range(1, highest + 1)])
        _require(table, found[name], is_code | found[name].is_null(), f"1 to {highest}, as in HEIS")
    if names["address"] in table or "address" in headings:
        address = table.stored(names["address"])
        again = ~pl.select(pl.struct(year, address).is_first_distinct()).to_series()
        table.refuse(again, "a household is listed again in its year", address)
    area = pl.lit(None, pl.String)
    if names["region"] in table or "region" in headings:
        labels = table.labels(names["region"]).str.to_lowercase()
        _require(table, labels, labels.is_in(AREAS), " or ".join(AREAS))
        area = pl.lit(labels)
    return pl.DataFrame(found).select(
        year=year.cast(pl.Int64),
        area=area,
        weight="weight",
        persons="size",
        spending=pl.col.exp_gross / pl.col.size,
        **_traits(
            male=pl.col.head_sex == 1,
            literate=pl.col.head_literate == 1,
            # The illiterate are not asked.
            studying=(pl.col.head_studying == 1).fill_null(False),
            employed=pl.col.head_activity == 1,
            income_without_work=pl.col.head_activity == 3,
            married=pl.col.head_marital == 1,
        ),
    )


def read_heis_year(path: Path, year: int, weights: Path | None) -> pl.DataFrame:
    return read_heis(path, year, weights, digits=2).households.select(
        year=pl.lit(year, pl.Int64),
        area="area",
        weight=pl.col.weight.cast(pl.Float64),
        persons=pl.col.persons.cast(pl.Float64),
        spending=pl.col.gross_expenditure / pl.col.persons,
        **_traits(
            male=pl.col.head_male,
            literate=pl.col.head_literate,
            studying=pl.col.head_studying,
            employed=pl.col.head_activity == "employed",
            income_without_work=pl.col.head_activity == "income_without_work",
            married=pl.col.head_married,
        ),
    )


def usable(households: pl.DataFrame, source: Path) -> pl.DataFrame:
    """Those with positive spending and every trait. Over 1% of others in a year is an error."""
    complete = pl.all_horizontal(pl.col(*TRAITS).is_not_null(), pl.col.spending > 0)
    complete = complete.fill_null(False)
    shares = households.group_by("year").agg(lost=(~complete).mean()).sort("year")
    if years := shares.filter(pl.col.lost > _MOST_LEFT_OUT)["year"].to_list():
        problem = "over 1% of households lack positive spending or a trait of their head"
        raise InputError.at(source, None, f"in {listing(years)}, {problem}")
    return households.filter(complete)


def _traits(
    *,
    male: pl.Expr,
    literate: pl.Expr,
    studying: pl.Expr,
    employed: pl.Expr,
    income_without_work: pl.Expr,
    married: pl.Expr,
) -> dict[str, pl.Expr]:
    values = (male, pl.col.head_age, literate, studying, employed, income_without_work, married)
    return {trait: value.cast(pl.Float64) for trait, value in zip(TRAITS, values, strict=True)}


def _require(table: Columns, column: pl.Series, valid: pl.Series, what: str) -> None:
    table.refuse(~valid.fill_null(False), f"'{column.name}' is not {what}", column)
