import openpyxl
import polars as pl
import pyreadstat
import pytest

from samkit.errors import InputError
from samkit.formats.survey.flat import read_flat_survey
from samkit.settings.survey import ColumnSettings, GroupSettings, ItemFileSettings

HOUSEHOLDS = pl.DataFrame(
    {
        "hhid": [3.0, 1.0, 2.0],
        "wt": [1.5, 2.0, 3.0],
        "size": [1.0, 2.0, 4.0],
        "urb": [1.0, 0.0, 1.0],
        "food": [10.0, 20.0, None],
        "wage": [5.0, 6.0, 7.0],
        "region": ["north", "south", "south"],
    }
)
COLUMNS = ColumnSettings(
    id="HHID",
    weight="wt",
    persons="size",
    area="urb",
    urban=1,
    rural=[0, 2],
    spending=["food"],
    income=["wage"],
    times_a_year=12,
)


def write_workbook(table, path):
    book = openpyxl.Workbook()
    for row in [["A title"], [], table.columns, *table.rows()]:
        book.active.append(row)
    book.save(path)


WRITERS = {
    ".csv": pl.DataFrame.write_csv,
    ".parquet": pl.DataFrame.write_parquet,
    ".xlsx": write_workbook,
    ".dta": pyreadstat.write_dta,
    ".sav": pyreadstat.write_sav,
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_format_gives_the_same_survey(tmp_path, suffix):
    WRITERS[suffix](HOUSEHOLDS, tmp_path / f"homes{suffix}")
    (tmp_path / "items.csv").write_text("hhid,item,value\n2,007,5\n2,007,6\n3,food,1\n")
    items = [ItemFileSettings(file=tmp_path / "items.csv")]
    survey = read_flat_survey(
        tmp_path / f"homes{suffix}", COLUMNS, items, GroupSettings(by="region")
    )
    columns = ("id", "area", "weight", "persons", "gross_expenditure", "income", "region")
    assert survey.households.select(columns).rows() == [
        ("1", "rural", 2, 2, 240, 72, "south"),
        ("2", "urban", 3, 4, 11, 84, "south"),
        ("3", "urban", 1.5, 1, 121, 60, "north"),
    ]
    assert survey.items["spending"].names == ("007", "food")
    assert survey.notes == ("blank amounts, counted as zero: 1",)


@pytest.mark.parametrize(
    ("column", "values", "problem"),
    [
        ("hhid", [3, 3, 3], "line 3: a household is listed again in 2 rows: 3"),
        ("hhid", [3, None, 1], "line 3: 'HHID' is blank"),
        ("hhid", ["1", "2", "Total"], "line 4: remove this row of totals"),
        ("wt", [None, 1, None], "line 2: a household has no weight in 2 rows: 3, 2"),
        ("wt", [1, -1, 1], "line 3: .* not positive: 1"),
        ("size", [1, 1, 0], "line 4: 'size' is blank or below 1"),
        ("urb", [1, 9, 0], "line 3: 'urb' is none of 1, 0, 2 .*: 9"),
        ("food", ["1", "lots", "3"], "line 3, column food: 'lots' is not a number"),
    ],
)
def test_faults_are_named(tmp_path, column, values, problem):
    HOUSEHOLDS.with_columns(pl.Series(column, values)).write_csv(tmp_path / "homes.csv")
    with pytest.raises(InputError, match=f"homes.csv, {problem}"):
        read_flat_survey(tmp_path / "homes.csv", COLUMNS)


def test_negative_purchases_are_noted(tmp_path):
    HOUSEHOLDS.with_columns(food=pl.Series([1, -99, 2])).write_csv(tmp_path / "homes.csv")
    [note] = read_flat_survey(tmp_path / "homes.csv", COLUMNS).notes
    assert note.startswith("negative purchases")


def test_an_item_of_no_household_is_refused(tmp_path):
    HOUSEHOLDS.write_csv(tmp_path / "homes.csv")
    (tmp_path / "items.csv").write_text("hhid,item,value\n2,a,5\n77,a,6\n")
    items = [ItemFileSettings(file=tmp_path / "items.csv")]
    with pytest.raises(InputError, match=r"items.csv, line 3: .* not in the file .*: 77"):
        read_flat_survey(tmp_path / "homes.csv", COLUMNS, items)
