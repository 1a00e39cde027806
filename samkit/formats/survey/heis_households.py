"""The households of a HEIS year: who is in them, and what each weighs."""

from pathlib import Path

import polars as pl

from samkit.errors import InputError, listing
from samkit.formats.survey import heis_layout as layout
from samkit.formats.survey.columns import Columns
from samkit.formats.survey.files import open_table
from samkit.formats.survey.heis_folder import AREAS, ID_HEADINGS, HeisFolder, same_year

_ACTIVITIES = ("employed", "unemployed", "income_without_work", "student", "homemaker", "other")
_MEMBER_COLUMNS = {
    "member": layout.MEMBER,
    "relation": layout.RELATION,
    "sex": 4,
    "age": layout.AGE,
    "literate": 6,
    "studying": 7,
    "activity": 9,
    "marital": 10,
}


def addresses(table: Columns) -> pl.Series:
    """Addresses as numbers, so that one that lost its leading zeros still matches."""
    heading = next((name for name in ID_HEADINGS if name in table), layout.ADDRESS)
    return table.numbers(heading).cast(pl.Int64, strict=False).alias("address")


def codes(table: Columns, number: int) -> pl.Series:
    """A column of small codes. What is no number, such as a dash for 'not asked', is blank."""
    stored = table.stored(layout.column(number))
    if stored.dtype == pl.String:
        stored = table.labels(layout.column(number)).cast(pl.Float64, strict=False)
    return stored.cast(pl.Int32, strict=False)


def read_households(folder: HeisFolder, weights: Path | None) -> pl.DataFrame:
    """One row a household, in order of ``address``. The members' table says who was interviewed."""
    households = pl.concat(_of_area(folder.open(area, "P1"), area) for area in AREAS)
    if twice := households["address"].filter(households["address"].is_duplicated()).to_list():
        problem = f"{len(twice) // 2:,} households are both urban and rural"
        raise InputError.at(folder.path, None, f"{problem}: {listing(sorted(set(twice)))}")
    source, found = _weights(folder, weights)
    found = found.join(households, on="address", how="semi").drop_nulls()
    households = households.join(found, on="address", how="left").sort("address")
    for faulty, problem in (
        (pl.col("address").is_duplicated(), "are listed more than once"),
        (pl.col("weight").is_null(), "have no weight"),
        (pl.col("weight") <= 0, "have a weight that is not positive"),
    ):
        if bad := households.filter(faulty)["address"].unique().sort().to_list():
            raise InputError.at(source, None, f"{len(bad):,} households {problem}: {listing(bad)}")
    return _with_ids(households, folder.path)


def too_many(odd: int, rows: int) -> bool:
    """The Centre's tables have an odd row or two. Many mean that the files are damaged."""
    return odd > max(2, rows / 100)


def _with_ids(households: pl.DataFrame, path: Path) -> pl.DataFrame:
    """An urban address starts with 1, so it has the length that gives rural ones their zeros."""
    digits = households["address"].cast(pl.String)
    code = digits.str.zfill(max(digits.str.len_chars()))
    if (code.str.starts_with("1") == (households["area"] == "rural")).all():
        problem = "the urban (U) and rural (R) tables are swapped: urban addresses start with 1"
        raise InputError.at(path, None, problem)
    return households.with_columns(id=code, province=code.str.slice(1, 2))


def _of_area(table: Columns, area: str) -> pl.DataFrame:
    members = pl.DataFrame(
        [addresses(table), *(codes(table, n).alias(name) for name, n in _MEMBER_COLUMNS.items())]
    )
    if members.is_empty():
        raise InputError.at(table.file, None, "the table has no rows")
    table.refuse(members["address"].is_null(), "the address is blank")
    is_head = (pl.col("relation") == layout.HEAD).fill_null(False)
    again = ~pl.struct("address", "member", "relation").is_first_distinct()
    heads, others = members.select(head=is_head & again, other=again & pl.col.member.is_not_null())
    table.refuse(heads, "a household is listed again", members["address"])
    if too_many(int(others.sum()), members.height):
        table.refuse(others, "a member is listed again", members["address"])
    first = (
        members.sort(~is_head, "member", nulls_last=True)
        .group_by("address")
        .agg(
            pl.all().first(), persons=pl.len(), children=(pl.col("age") < layout.CHILD_UNDER).sum()
        )
    )
    return first.select(
        "address",
        "persons",
        "children",
        area=pl.lit(area),
        head_male=pl.col("sex") == 1,
        head_age="age",
        head_literate=pl.col("literate") == 1,
        # The illiterate are not asked.
        head_studying=(pl.col("studying") == 1).fill_null(False),
        head_activity=pl.col("activity").replace_strict(
            dict(enumerate(_ACTIVITIES, 1)), default=None
        ),
        head_married=pl.col("marital") == 1,
    )


def _weights(folder: HeisFolder, file: Path | None) -> tuple[str, pl.DataFrame]:
    """The weights in the file given, else in the ``Data`` tables, else in ``HHWeightsYY``."""
    tables = [open_table(file, ID_HEADINGS)] if file else []
    if not tables and folder.year >= layout.WEIGHTS_IN_DATA_FROM:
        tables = _data_with_weights(folder)
    if not tables and folder.has("", "WEIGHTS"):
        tables = [folder.open("", "WEIGHTS")]
    if not (tables := tables or _data_with_weights(folder)):
        short = f"{folder.year % 100:02}"
        problem = (
            f"there are no weights: no 'weight' column in U{short}Data and R{short}Data, and no "
            f"table HHWeights{short}; add one, or name a file of weights (--weights)"
        )
        raise InputError.at(folder.path, None, problem)
    found = pl.concat(_weights_of_year(table, folder.year) for table in tables)
    return " and ".join(table.file for table in tables), found


def _data_with_weights(folder: HeisFolder) -> list[Columns]:
    tables = [folder.open(area, "DATA") for area in AREAS if folder.has(area, "DATA")]
    return [table for table in tables if "weight" in table]


def _weights_of_year(table: Columns, year: int) -> pl.DataFrame:
    found = pl.DataFrame([addresses(table), table.numbers("weight")])
    if "year" not in table:
        return found
    # The sample rotates, so another year's weights would match some addresses.
    years = table.numbers("year")
    ours = [each for each in years.drop_nulls().unique() if same_year(int(each), year)]
    if not ours:
        raise InputError.at(table.file, None, f"no row has the year {year}")
    return found.filter(years.is_in(ours))
