import shutil
import sys

import pytest
from polars.testing import assert_frame_equal, assert_series_equal

from samkit.errors import InputError
from samkit.formats.survey import files
from samkit.formats.survey.files import access_tables, open_access_table, open_table
from samkit.formats.survey.heis import read_heis
from tests.formats.survey.made_up_heis import made_up_tables, write_tables


@pytest.mark.parametrize(
    ("name", "columns"),
    [("HHWeights90", ["HHID", "Weight"]), ("R90P3S02", ["Address", "DYCOL01", "DYCOL06"])],
)
def test_r_files_equal_their_parquet_copies(data, name, columns):
    from_r = open_table(data / f"heis/rda_1390/{name}.rda", [])
    from_parquet = open_table(data / f"heis/1390/{name}.parquet", [])
    for column in columns:
        assert_series_equal(from_r.numbers(column), from_parquet.numbers(column))


def test_access_files_are_read(data):
    if not shutil.which("mdb-export"):
        pytest.skip("needs mdbtools")
    sample = data / "heis/access_format/ASampleDatabase.accdb"
    assert access_tables(sample) == ["Asset Items"]
    table = open_access_table(sample, "Asset Items")
    assert (table.labels("asset no")[0], table.numbers("Cost")[0]) == ("30050", 1995.5)
    with pytest.raises(InputError, match="no HEIS tables of 1390"):
        read_heis(data / "heis/access_format/DateTestDatabase.mdb", 1390)


def test_a_year_in_an_access_file_equals_the_folder(tmp_path, monkeypatch):
    tables = made_up_tables(1398)

    def mdbtools(program, path, option, *names):
        return (tables[names[0]].write_csv() if names else "\n".join(tables)).encode()

    monkeypatch.setattr(files, "_mdbtools", mdbtools)
    (tmp_path / "98.MDB").touch()
    expected = read_heis(write_tables(tables, tmp_path / "tables"), 1398).households
    assert_frame_equal(read_heis(tmp_path, 1398).households, expected)


def test_missing_tools_are_named(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setitem(sys.modules, "rdata", None)
    for name in ("90.accdb", "w.rda"):
        (tmp_path / name).touch()
    with pytest.raises(InputError, match="needs mdbtools"):
        read_heis(tmp_path, 1390)
    with pytest.raises(InputError, match=r"needs the package rdata.*samkit\[formats\]"):
        open_table(tmp_path / "w.rda", ["id"])


@pytest.mark.parametrize("suffix", [".parquet", ".rda", ".dta", ".sav", ".xlsx"])
def test_a_damaged_file_is_named(tmp_path, suffix):
    file = tmp_path / f"survey{suffix}"
    file.write_bytes(b"PK\x03\x04 and then nothing of use")
    with pytest.raises(InputError, match=f"survey{suffix}: cannot be read as"):
        open_table(file, ["id"])


@pytest.mark.parametrize("rows", [3, 60_000])
def test_small_and_large_csv_are_read_alike(tmp_path, rows):
    file = tmp_path / "survey.csv"
    body = "".join(f"{row:07},1.5\r\n" for row in range(rows))
    file.write_text(f'ID,value\r\n{body}\r\nlast," 1,200.5"\r\n', encoding="utf-8-sig")
    table = open_table(file, ["id"])
    assert table.labels("id")[[0, -1]].to_list() == ["0000000", "last"]
    assert table.numbers("value").sum() == 1.5 * rows + 1200.5
    assert table.place(rows).endswith(f" {rows + 3}")


def test_a_decimal_comma_is_not_taken_for_thousands(tmp_path):
    file = tmp_path / "survey.csv"
    file.write_text("Survey of 2020\nid;value\na;1.234\nb;1.000,5\n")
    assert open_table(file, ["id"]).numbers("value").to_list() == [1234, 1000.5]
