"""Iran's Household Expenditure and Income Survey, by the Statistical Centre's definitions."""

import re
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl

from samkit.errors import InputError, listing
from samkit.formats.survey import heis_layout as layout
from samkit.formats.survey.columns import Columns
from samkit.formats.survey.heis_folder import AREAS, HeisFolder
from samkit.formats.survey.heis_households import addresses, codes, read_households, too_many
from samkit.households.survey import MEASURES, Items, Survey, factorise

_UNCLASSIFIED = "unclassified"


def read_heis(path: Path, year: int, weights: Path | None = None, digits: int = 4) -> Survey:
    """A year's survey, with spending by so many digits of COICOP."""
    folder = HeisFolder(path, year)
    households = read_households(folder, weights)
    with ThreadPoolExecutor() as threads:
        areas = list(threads.map(lambda area: _read_area(folder, area, households, digits), AREAS))
    items = {
        measure: Items.summed(pl.concat(area.take(measure) for area in areas), households.height)
        for measure in MEASURES
    }
    idle = households["id"].filter(items["spending"].totals() == 0)
    if too_many(len(idle), households.height):
        problem = f"{len(idle):,} households have no spending, so rows are missing: {listing(idle)}"
        raise InputError.at(path, None, problem)
    oddities = sum((area.oddities for area in areas), Counter[str]())
    notes = tuple(f"{what}: {count:,}" for what, count in oddities.items())
    if empty := [name for area in areas for name in area.empty]:
        notes += (f"tables with no amounts: {listing(empty)}",)
    source = f"Statistical Centre of Iran, HEIS {year}"
    return Survey.of(source, households.drop("address"), items, notes)


def _read_area(folder: HeisFolder, area: str, households: pl.DataFrame, digits: int) -> "_Amounts":
    amounts = _Amounts(households["address"], households["area"] == area, digits)
    for part, columns in layout.spending_parts(folder.year).items():
        if folder.has(area, part):
            amounts.add_spending(folder.open(area, part), columns)
    amounts.add_wages(folder.open(area, "P4S01"))
    amounts.add_self_employment(folder.open(area, "P4S02"), layout.farm_columns(folder.year))
    amounts.add_incomes(folder.open(area, "P4S03"), layout.OTHER_INCOME)
    if folder.has(area, "P4S04"):
        amounts.add_incomes(folder.open(area, "P4S04"), {5: "cash_subsidy"})
    return amounts


class _Amounts:
    """Collects yearly amounts by measure, household and item, a table at a time."""

    def __init__(self, known: pl.Series, in_area: pl.Series, digits: int) -> None:
        self._known, self._in_area, self._digits = known.to_numpy(), in_area.to_numpy(), digits
        self._parts: dict[str, list[pl.DataFrame]] = defaultdict(list)
        self.oddities: Counter[str] = Counter()
        self.empty: list[str] = []

    def take(self, measure: str) -> pl.DataFrame:
        """Hand over a measure's ``row, item, value`` records, and let go of their memory."""
        return pl.concat(self._parts.pop(measure))

    def add_spending(self, table: Columns, columns: layout.Spending) -> None:
        distinct, which = factorise(table.stored(layout.column(layout.ITEM)))
        code = pl.Series([_item_code(each) for each in distinct], dtype=pl.String)
        item = code.str.head(self._digits).fill_null(_UNCLASSIFIED).cast(pl.Categorical)
        rows = self._rows(
            table,
            item=item.gather(which),
            is_rent=code.is_in(layout.IMPUTED_RENT).fill_null(False).gather(which),
            obtained=codes(table, columns.obtained).fill_null(-1),
            value=self._money(table, columns.value) * columns.times_a_year,
            sale=self._money(table, columns.sale) if columns.sale else 0.0,
        )
        obtained, value, item_name = pl.col("obtained"), pl.col("value"), pl.col("item")
        uncoded = rows.filter(item_name == _UNCLASSIFIED, value != 0).height
        if too_many(uncoded, rows.height):
            problem = f"unknown layout: {uncoded:,} rows have no six-digit COICOP code"
            raise InputError.at(table.file, layout.column(layout.ITEM), problem)
        self.oddities[f"rows with no item code, counted as '{_UNCLASSIFIED}'"] += uncoded
        if columns.of_everyone:
            self._count_absent(table, rows)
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

    def add_self_employment(self, table: Columns, farm_columns: tuple[int, ...]) -> None:
        tax, net = self._money(table, 13), self._money(table, 15)
        farm = max((codes(table, n) for n in farm_columns), key=lambda c: c.is_in([1, 2]).sum())
        rows = self._rows(table, farm=farm == 1, tax=tax, net=net)
        kind = pl.when("farm").then(pl.lit("farm")).otherwise(pl.lit("other"))
        self._add("income", rows, kind + "_self_employment", pl.col("net"))
        self._add("tax", rows, pl.lit("business_tax"), pl.col("tax"))

    def add_incomes(self, table: Columns, names: dict[int, str]) -> None:
        rows = self._rows(table, **{name: self._money(table, n) for n, name in names.items()})
        for name in names.values():
            self._add("income", rows, pl.lit(name), pl.col(name))

    def _count_absent(self, table: Columns, rows: pl.DataFrame) -> None:
        households = int(self._in_area.sum())
        absent = households - int(np.count_nonzero(np.bincount(rows["row"].to_numpy())))
        if too_many(absent, households):
            name = Path(table.file).name
            self.oddities[f"households missing from {name}, which may be cut short"] += absent

    def _add(self, measure: str, rows: pl.DataFrame, item: pl.Expr, value: pl.Expr) -> None:
        self._parts[measure].append(rows.select("row", item=item.cast(pl.Categorical), value=value))

    def _rows(self, table: Columns, **columns: pl.Series | float) -> pl.DataFrame:
        """These columns with each household's ``row``, for the households that have members."""
        address = addresses(table).fill_null(-1)
        row = np.searchsorted(self._known[:-1], address.to_numpy()).astype(np.int32)
        stray = pl.Series((self._known[row] != address.to_numpy()) | ~self._in_area[row])
        if too_many(int(stray.sum()), len(stray)):
            table.refuse(stray, "the address is of no household in this area's P1", address)
        self.oddities["rows left out, as their address has no members"] += int(stray.sum())
        rows = pl.DataFrame({"row": row}).with_columns(**columns).filter(~stray)
        if not any((amounts != 0).any() for amounts in rows.select(pl.col(pl.Float64))):
            self.empty.append(Path(table.file).name)
        return rows

    def _money(self, table: Columns, number: int) -> pl.Series:
        return table.numbers(layout.column(number), _repair_typing).fill_null(0.0)


def _repair_typing(text: str) -> str:
    """The Centre's amounts have line breaks among their digits, and marks such as @ for a blank."""
    text = re.sub(r"[\s\x00-\x1f]", "", text).removesuffix("+")
    return text if re.search(r"\w", text) else ""


def _item_code(stored: str) -> str | None:
    """Six characters of COICOP, from padded text or a number. A few later codes end in a letter."""
    text = re.sub(r"\s|\.0$", "", stored)
    if text.isdecimal():
        text = str(int(text))
    return text.zfill(6) if re.fullmatch(r"\d{4,5}\w", text) else None
