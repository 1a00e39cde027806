"""Where things are in the tables of HEIS, year by year. A number n is the column ``DYCOLnn``."""

from typing import NamedTuple

FIRST_YEAR = 1384
WEIGHTS_IN_DATA_FROM = 1396
SUBSIDY_FROM = 1390
UNUSED = ("P3S14",)

ADDRESS = "Address"
ITEM = MEMBER = 1
RELATION, AGE = 3, 5
HEAD = 1
CHILD_UNDER = 14

IMPUTED_RENT = ("042111", "042211", "042212")
IN_KIND = {
    2: "in_kind_home_made",
    3: "in_kind_public_wages",
    4: "in_kind_private_wages",
    5: "in_kind_private_wages",
    6: "in_kind_farm",
    7: "in_kind_other_business",
    8: "in_kind_free",
}
OTHER_INCOME = {
    3: "pension",
    4: "rent",
    5: "interest",
    6: "aid",
    7: "home_made_sales",
    8: "household_transfers",
}


class Spending(NamedTuple):
    obtained: int
    value: int
    times_a_year: int = 12
    sale: int | None = None
    of_everyone: bool = False
    """Whether over 99% of households have a row in it."""


def spending_parts(year: int) -> dict[str, Spending]:
    """The tables of expenditure. ``P3S14``, investment, is not among them."""
    durables = Spending(3, 4, 1, sale=5) if year <= 1387 else Spending(4, 5, 1, sale=6)
    plain = {f"P3S{section:02}": Spending(2, 3) for section in (3, *range(5, 13))}
    food, housing = Spending(2, 6, of_everyone=True), Spending(3, 4, of_everyone=True)
    return {"P3S01": food, "P3S02": Spending(2, 6), "P3S04": housing, **plain, "P3S13": durables}


def last_columns(year: int) -> dict[str, tuple[int, ...]]:
    """The tables that are read, each with the numbers that its last column can have.

    Columns are known only by position, so one more or fewer means that the others may have moved.
    """
    last = {part: (s.sale or s.value,) for part, s in spending_parts(year).items()}
    # Some years close the food tables with a column that is not used.
    food = {"P3S01": (6, 7), "P3S02": (6, 7)}
    incomes = {"P4S01": (15,), "P4S02": (15,), "P4S03": (8,), "P4S04": (5,)}
    return {"P1": (10,), **last, **food, **incomes}


def optional_parts(year: int) -> tuple[str, ...]:
    """Education is asked among the yearly items, so most years have no ``P3S10``."""
    return ("P3S10",) if year >= SUBSIDY_FROM else ("P3S10", "P4S04")


def farm_columns(year: int) -> tuple[int, ...]:
    """Where ``P4S02`` may say whether a business is a farm (1) or not (2)."""
    # By the table descriptions of Iran Open Data's HBSIR, 1384 has hours and days of work first.
    return (8, 6) if year == FIRST_YEAR else (6,)


def column(number: int) -> str:
    return f"DYCOL{number:02}"
