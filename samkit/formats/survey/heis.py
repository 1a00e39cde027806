"""Iran's Household Expenditure and Income Survey, by the Statistical Centre's definitions."""

import re
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import polars as pl

from samkit.errors import InputError, listing
from samkit.formats.survey import heis_layout as layout
from samkit.formats.survey.columns import Columns
from samkit.formats.survey.heis_folder import AREAS, HeisFolder
from samkit.formats.survey.heis_households import addresses, codes, read_households
from samkit.households.survey import MEASURES, Items, Survey

_UNCLASSIFIED = "unclassified"
_MOST_STRAYS = 0.01
"""The Centre's tables have a stray row or two. Many mean that households are missing."""


def read_heis(path: Path, year: int, weights: Path | None = None, digits: int = 4) -> Survey:
    """A year's survey, with spending by so many digits of COICOP."""
    folder = HeisFolder(path, year)
    households = read_households(folder, weights)
    amounts = _Amounts(households["address"], digits)
    for area in AREAS:
        for part, columns in layout.spending_parts(year).items():
            if folder.has(area, part):
                amounts.add_spending(folder.open(area, part), columns)
        amounts.add_wages(folder.open(area, "P4S01"))
        amounts.add_self_employment(folder.open(area, "P4S02"))
        amounts.add_incomes(folder.open(area, "P4S03"), layout.OTHER_INCOME)
        if folder.has(area, "P4S04"):
            amounts.add_incomes(folder.open(area, "P4S04"), {5: "cash_subsidy"})
    items = amounts.items()
    idle = households["id"].filter(items["spending"].totals() == 0)
    if len(idle) > max(1, _MOST_STRAYS * households.height):
        problem = f"{len(idle):,} households have no spending, so rows are missing: {listing(idle)}"
        raise InputError.at(path, None, problem)
    notes = tuple(f"{what}: {count:,}" for what, count in amounts.oddities.items() if count)
    source = f"Statistical Centre of Iran, HEIS {year}"
    return Survey.of(source, households.drop("address"), items, notes)


class _Amounts:
    """Collects yearly amounts by measure, household and item, a table at a time."""

    def __init__(self, known: pl.Series, digits: int) -> None:
        self._known, self._digits = known.to_numpy(), digits
        self._parts: dict[str, list[pl.DataFrame]] = defaultdict(list)
        self.oddities: Counter[str] = Counter()

    def items(self) -> dict[str, Items]:
        count = len(self._known)
        return {name: Items.summed(pl.concat(self._parts.pop(name)), count) for name in MEASURES}

    def add_spending(self, table: Columns, columns: layout.Spending) -> None:
        stored = table.stored(layout.column(layout.ITEM))
        distinct = stored.unique()
        code = [_item_code(each) for each in distinct]
        item = pl.Series([c[: self._digits] if c else _UNCLASSIFIED for c in code], dtype=pl.String)
        rent = distinct.filter(
            pl.Series([c in layout.IMPUTED_RENT for c in code], dtype=pl.Boolean)
        )
        rows = self._rows(
            table,
            item=stored.replace_strict(distinct, item.cast(pl.Categorical)),
            is_rent=stored.is_in(rent.implode()).fill_null(False),
            obtained=codes(table, columns.obtained).fill_null(-1),
            value=self._money(table, columns.value) * columns.times_a_year,
            sale=self._money(table, columns.sale) if columns.sale else 0.0,
        )
        obtained, value, item_name = pl.col("obtained"), pl.col("value"), pl.col("item")
        self.oddities[f"rows with no item code, counted as '{_UNCLASSIFIED}'"] += rows.filter(
            item_name == _UNCLASSIFIED, value != 0
        ).height
        self._add("spending", rows, item_name, value)
        self._add("sales", rows.filter(pl.col("sale") != 0), item_name, pl.col("sale"))
        self._add("income", rows.filter("is_rent"), pl.lit("imputed_rent"), value)
        # The definition counts a rent that is both imputed and in kind twice, and so do we.
        in_kind = rows.filter(obtained.is_between(min(layout.IN_KIND), max(layout.IN_KIND)))
        self._add(
            "income", in_kind, obtained.replace_strict(layout.IN_KIND), value - pl.col("sale")
        )

    def add_wages(self, table: Columns) -> None:
        gross, net = self._money(table, 9), self._money(table, 15)
        rows = self._rows(table, public=codes(table, 5) == 1, gross=gross, net=net)
        item = pl.when("public").then(pl.lit("public_wages")).otherwise(pl.lit("private_wages"))
        self._add("income", rows, item, pl.col("net"))
        deducted = (pl.col("gross") - pl.col("net")).clip(lower_bound=0)
        self._add("tax", rows, pl.lit("wage_deductions"), deducted)

    def add_self_employment(self, table: Columns) -> None:
        tax, net = self._money(table, 13), self._money(table, 15)
        rows = self._rows(table, farm=codes(table, 6) == 1, tax=tax, net=net)
        kind = pl.when("farm").then(pl.lit("farm")).otherwise(pl.lit("other"))
        self._add("income", rows, kind + "_self_employment", pl.col("net"))
        self._add("tax", rows, pl.lit("business_tax"), pl.col("tax"))

    def add_incomes(self, table: Columns, names: dict[int, str]) -> None:
        rows = self._rows(table, **{name: self._money(table, n) for n, name in names.items()})
        for name in names.values():
            self._add("income", rows, pl.lit(name), pl.col(name))

    def _add(self, measure: str, rows: pl.DataFrame, item: pl.Expr, value: pl.Expr) -> None:
        amounts = rows.with_columns(item=item.cast(pl.Categorical), value=value)
        self._parts[measure].append(amounts.select("row", "item", "value"))

    def _rows(self, table: Columns, **columns: pl.Series | float) -> pl.DataFrame:
        """These columns with each household's ``row``, for the households that have members."""
        address = addresses(table).fill_null(-1)
        row = np.searchsorted(self._known[:-1], address.to_numpy()).astype(np.int32)
        stray = pl.Series(self._known[row] != address.to_numpy())
        if stray.sum() > max(2, _MOST_STRAYS * len(stray)):
            table.refuse(stray, "the address is of no household in the members' table", address)
        self.oddities["rows left out, as their address has no members"] += int(stray.sum())
        return pl.DataFrame({"row": row}).with_columns(**columns).filter(~stray)

    def _money(self, table: Columns, number: int) -> pl.Series:
        return table.numbers(layout.column(number), _repair_typing).fill_null(0.0)


def _repair_typing(text: str) -> str:
    """The Centre's amounts have line breaks among their digits, and marks such as @ for a blank."""
    text = re.sub(r"[\s\x00-\x1f]", "", text).removesuffix("+")
    return text if re.search(r"\w", text) else ""


def _item_code(stored: object) -> str | None:
    """Six characters of COICOP, from padded text or a number. A few later codes end in a letter."""
    text = re.sub(r"\s|\.0$", "", str(stored))
    if text.isdecimal():
        text = str(int(text))
    return text.zfill(6) if re.fullmatch(r"\d{4,5}\w", text) else None
