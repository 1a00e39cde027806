"""Any survey kept as one row a household, with or without long files of items."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import polars as pl

from samkit.errors import InputError, listing
from samkit.formats.labels import clean_label, names_a_total
from samkit.formats.survey.columns import Columns
from samkit.formats.survey.files import open_table
from samkit.households.survey import NATION, Items, Survey
from samkit.settings.survey import ColumnSettings, GroupSettings, ItemFileSettings


def read_flat_survey(
    path: Path,
    columns: ColumnSettings,
    item_files: Sequence[ItemFileSettings] = (),
    groups: GroupSettings | None = None,
    sheet: str | None = None,
) -> Survey:
    """The survey, with any further columns that ``groups`` ranks or divides by."""
    table = open_table(path, [columns.id], sheet)
    households = _households(table, columns)
    order = households["id"].arg_sort()
    households = households[order]
    parts: dict[str, list[pl.DataFrame]] = defaultdict(list)
    named = pl.Series([*columns.spending, *columns.income], dtype=pl.String)
    if twice := named.filter(named.is_duplicated()).to_list():
        raise InputError.at(path, None, f"the column '{twice[0]}' is named twice in the project")
    for measure, names in (("spending", columns.spending), ("income", columns.income)):
        for name in names:
            values = table.numbers(name)[order] * columns.times_a_year
            amounts = pl.DataFrame({"item": clean_label(name), "value": values})
            parts[measure].append(amounts.with_row_index("row"))
    for file in item_files:
        parts[file.measure].append(_item_rows(file, file.id or columns.id, households["id"]))
    if "spending" not in parts:
        problem = "name its 'spending' columns in [survey.columns], or add [[survey.items]]"
        raise InputError.at(path, None, problem)
    records = {measure: pl.concat(rows) for measure, rows in parts.items()}
    items = {name: Items.summed(rows.drop_nulls(), len(order)) for name, rows in records.items()}
    further = [column[order] for column in _further(table, households, groups or GroupSettings())]
    return Survey.of(path.name, households.with_columns(further), items, _notes(records))


def _notes(records: dict[str, pl.DataFrame]) -> tuple[str, ...]:
    blank = sum(rows["value"].null_count() for rows in records.values())
    negative = (records["spending"]["value"] < 0).sum()
    counts = {
        "blank amounts, counted as zero": blank,
        "negative purchases, kept although they may be codes for 'unknown'": negative,
    }
    return tuple(f"{what}: {count:,}" for what, count in counts.items() if count)


def _households(table: Columns, columns: ColumnSettings) -> pl.DataFrame:
    ids = table.labels(columns.id)
    if ids.is_empty():
        raise InputError.at(table.file, None, "there are no households in it")
    table.refuse(ids.is_null(), f"'{columns.id}' is blank")
    if names_a_total(ids[-1]):
        raise InputError.at(table.file, table.place(len(ids) - 1), "remove this row of totals")
    table.refuse(~ids.is_first_distinct(), "a household is listed again", ids)
    weight, persons = table.numbers(columns.weight), table.numbers(columns.persons)
    table.refuse(weight.is_null(), "a household has no weight", ids)
    table.refuse(weight <= 0, "a household's weight is not positive", ids)
    table.refuse((persons < 1).fill_null(True), f"'{columns.persons}' is blank or below 1", ids)
    known = {"id": ids, "area": _areas(table, columns), "weight": weight, "persons": persons}
    if columns.children:
        known["children"] = children = table.numbers(columns.children)
        problem = f"'{columns.children}' is negative or above '{columns.persons}'"
        table.refuse((children < 0) | (children > persons), problem, ids)
    if columns.cluster:
        known["cluster"] = table.labels(columns.cluster)
    return pl.DataFrame(known)


def _areas(table: Columns, columns: ColumnSettings) -> pl.Series | str:
    if columns.area is None:
        return NATION
    meaning: dict[str, str] = {}
    for area, values in (("urban", columns.urban), ("rural", columns.rural)):
        for value in [values] if isinstance(values, str) else values:
            if meaning.setdefault(clean_label(value).lower(), area) != area:
                raise InputError.at(table.file, None, f"'{value}' cannot mean urban and rural")
    written = table.labels(columns.area).fill_null("(blank)")
    areas = written.str.to_lowercase().replace_strict(meaning, default=None)
    problem = f"'{columns.area}' is none of {listing(meaning)} (set 'urban' and 'rural')"
    table.refuse(areas.is_null(), problem, written)
    return areas


def _further(table: Columns, households: pl.DataFrame, groups: GroupSettings) -> list[pl.Series]:
    ours = (*households.columns, "gross_expenditure", "net_expenditure", "income")
    further = [] if groups.rank_by in ours else [table.numbers(groups.rank_by)]
    if groups.by and groups.by not in (*ours, groups.rank_by):
        further.append(table.labels(groups.by))
    return further


def _item_rows(file: ItemFileSettings, id_heading: str, known: pl.Series) -> pl.DataFrame:
    table = open_table(file.file, [id_heading], file.sheet)
    ids, item = table.labels(id_heading).fill_null("(blank)"), table.labels(file.item)
    row = ids.replace_strict(known, range(len(known)), default=None, return_dtype=pl.UInt32)
    table.refuse(row.is_null(), "the household is not in the file of households", ids)
    table.refuse(item.is_null(), f"'{file.item}' is blank")
    value = table.numbers(file.value) * file.times_a_year
    return pl.DataFrame({"row": row, "item": item, "value": value})
