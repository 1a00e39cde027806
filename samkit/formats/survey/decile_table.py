"""The decile table: a survey summed by group, as a long CSV. docs/surveys.md gives its format."""

import csv
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from samkit.accounts import AREAS
from samkit.errors import InputError, listing, unknown
from samkit.formats.tables import read_records
from samkit.households.groups import Group
from samkit.households.survey import MEASURES, NATION, Items
from samkit.households.table import ERRORS, GroupTable, fit_curves, name_groups

_HEADINGS = ("area", "decile", "measure", "item", "value")
_TEXTS = ("source", "ranking")
_SIZES = ("households", "persons", "sample")
_CURVES = {"engel_share": "share", "engel_slope": "slope"}
_ERROR = "standard_error"

_NEEDS = {
    **dict.fromkeys(_TEXTS, ("item",)),
    **dict.fromkeys(_SIZES, ("decile", "value")),
    **dict.fromkeys((*MEASURES, _ERROR), ("decile", "item", "value")),
    **dict.fromkeys(_CURVES, ("item", "value")),
}
"""The cells that each measure fills. It leaves the others blank."""


def write_decile_table(table: GroupTable, path: Path) -> None:
    rows = [
        (*row[:-1], None if row[-1] is None else f"{row[-1]:.11g}") for row in _table_rows(table)
    ]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([_HEADINGS, *rows])


def _table_rows(table: GroupTable) -> Iterator[tuple[str, str, str, str, float | None]]:
    yield NATION, "", "source", table.source, None
    yield NATION, "", "ranking", table.ranking, None
    for group in table.groups.iter_rows(named=True):
        area, name = group["area"], group["name"]
        for size in _SIZES:
            yield area, name, size, "", group[size]
        for measure in ERRORS:
            if (error := group.get(f"{measure}_error")) is not None:
                yield area, name, _ERROR, measure, error
        items = table.items.filter(household=group["household"])
        for measure, item, total in items.select("measure", "item", "value").iter_rows():
            yield area, name, measure, item, total / group["households"]
    for measure, column in _CURVES.items():
        for area, item, value in table.curves.select("area", "item", column).iter_rows():
            yield area, "", measure, item, value


def read_decile_table(path: Path, sheet: str | None = None) -> GroupTable:
    rows = _checked_rows(path, sheet)
    text = dict(rows.filter(pl.col("measure").is_in(_TEXTS)).select("measure", "item").rows())
    named = rows.drop_nulls("decile").select("area", "decile").unique(maintain_order=True).rows()
    found = {key: Group(key[0], int(key[1]) if key[1].isdecimal() else key[1]) for key in named}
    codes = [found[key].code if key in found else None for key in rows["area", "decile"].rows()]
    rows = rows.with_columns(household=pl.Series(codes, dtype=pl.String))
    groups = _groups(path, rows, list(found.values()))
    items = (
        rows.filter(pl.col("measure").is_in(MEASURES))
        .join(groups["household", "households"], on="household", maintain_order="left")
        .select("household", "measure", "item", pl.col("value") * pl.col("households"), "place")
    )
    spending = items.filter(measure="spending")
    if idle := groups.join(spending, on="household", how="anti")["household"].to_list():
        raise InputError.at(path, None, f"there is no 'spending' for {listing(idle)}")
    by_area = groups.partition_by("area", maintain_order=True)
    curves = pl.concat(_curves(path, rows, of_area, spending) for of_area in by_area)
    return GroupTable(
        text.get("source", path.name), text.get("ranking", "not stated"), groups, items, curves
    )


def _checked_rows(path: Path, sheet: str | None) -> pl.DataFrame:
    optional = {"decile": str, "item": str, "value": float}
    rows = read_records(path, {"area": str, "measure": str}, optional, sheet=sheet).with_columns(
        pl.col("area", "measure").str.to_lowercase(),
        pl.col("decile").str.replace(r"^0*(\d+)(\.0+)?$", "$1"),
    )
    for row in rows.iter_rows(named=True):
        if problem := _fault(row):
            raise InputError.at(path, row["place"], problem)
    again = rows.filter(~pl.struct(_HEADINGS[:-1]).is_first_distinct())
    for row in again.head(1).iter_rows(named=True):
        key = ", ".join(filter(None, (row[name] for name in _HEADINGS[:-1])))
        raise InputError.at(path, row["place"], f"an earlier row also gives {key}")
    return rows


def _fault(row: dict[str, str | float | None]) -> str | None:
    area, measure, value = str(row["area"]), str(row["measure"]), row["value"]
    if area not in (*AREAS, NATION):
        return unknown("area", area, (*AREAS, NATION))
    if measure not in _NEEDS:
        return unknown("measure", measure, _NEEDS)
    for cell in ("decile", "item", "value"):
        if (row[cell] is None) == (cell in _NEEDS[measure]):
            return f"a row of '{measure}' {'needs' if row[cell] is None else 'takes no'} '{cell}'"
    if measure in _SIZES and isinstance(value, float) and value <= 0:
        return f"'{measure}' must be positive"
    if measure == _ERROR and row["item"] not in ERRORS:
        return unknown("item", str(row["item"]), ERRORS)
    return "deciles count from 1" if row["decile"] == "0" else None


def _groups(path: Path, rows: pl.DataFrame, found: list[Group]) -> pl.DataFrame:
    order = (*AREAS, NATION)
    groups = name_groups(sorted(found, key=lambda g: (order.index(g.area), g.decile or 0, g.key)))
    if groups.is_empty():
        raise InputError.at(path, None, "no row has a decile")
    if NATION in groups["area"] and groups["area"].n_unique() > 1:
        problem = f"groups of the area '{NATION}' would count urban and rural households twice"
        raise InputError.at(path, None, problem)
    wanted = {size: rows.filter(measure=size) for size in _SIZES}
    wanted |= {f"{name}_error": rows.filter(measure=_ERROR, item=name) for name in ERRORS}
    for name, given in wanted.items():
        values = given.select("household", pl.col("value").alias(name))
        groups = groups.join(values, on="household", how="left", maintain_order="left")
    for faulty, problem in (
        (pl.col("household").is_duplicated(), "two groups would share the account"),
        (pl.col("decile") > pl.len().over("area"), "a decile is missing below"),
        (pl.col("households").is_null(), "there is no 'households' row for"),
        (pl.col("persons").is_null(), "there is no 'persons' row for"),
        (
            pl.col("persons") < pl.col("households"),
            "'persons' counts all of a group's people, but is below 'households' for",
        ),
    ):
        if bad := groups.filter(faulty)["household"].to_list():
            raise InputError.at(path, None, f"{problem} {listing(bad)}")
    return groups


def _curves(
    path: Path, rows: pl.DataFrame, groups: pl.DataFrame, spending: pl.DataFrame
) -> pl.DataFrame:
    """One area's Engel curves: those given, or else a fit to its groups' means."""
    area = groups["area"][0]
    spending = spending.join(groups.with_row_index("row")["household", "row"], on="household")
    shares, slopes = (
        rows.filter(area=area, measure=measure).select("area", "item", pl.col("value").alias(name))
        for measure, name in _CURVES.items()
    )
    if shares.is_empty() and slopes.is_empty():
        sizes = (groups[name].to_numpy() for name in ("persons", "households"))
        fitted = fit_curves(area, Items.summed(spending, groups.height), *sizes)
        return fitted.with_columns(basis=pl.lit("group means"))
    curves = shares.join(slopes, on=["area", "item"], maintain_order="left")
    bought = spending.filter(pl.col("value") != 0)["item"]
    if odd := sorted(set(bought).symmetric_difference(curves["item"])):
        problem = f"these {area} items need rows of each of spending, {', '.join(_CURVES)}"
        raise InputError.at(path, None, f"{problem}: {listing(odd)}")
    return curves.with_columns(basis=pl.lit("households"))
