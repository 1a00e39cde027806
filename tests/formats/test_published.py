import json

import pytest

from samkit.errors import InputError
from samkit.formats.published.reader import read_cells
from samkit.formats.published.vocabulary import covers
from samkit.settings.tables import TableSettings
from tests.supply_use import USE, rows_of, write_csv, write_workbook

LAYOUT = {"range": "C2:K9", "row_codes": "A", "block": "C2:E4"}


def read(file, **keys):
    cells = read_cells(TableSettings(file=file, **keys))
    return {(row, column): (value, place) for row, column, value, place in cells.rows()}


@pytest.fixture
def use(tmp_path):
    return write_workbook(tmp_path / "use.xlsx", {"Use": rows_of(USE)})


def test_a_total_that_reuses_a_products_code_is_kept_apart(use):
    cells = read(use, **LAYOUT)
    assert cells["P2", "I2"] == (60, "Use!D3")
    assert cells["P2 (2)", "I2"] == (120, "Use!D5")
    assert ("D1", "Exports") not in cells


def test_a_sector_keeps_its_code_though_the_total_comes_first(tmp_path):
    file = write_csv(tmp_path / "t.csv", [["", "a"], ["P1", 3], ["P1", 1], ["P2", 2]])
    cells = read(file, range="B2:B4", block="B3:B4")
    assert (cells["P1", "a"][0], cells["P1 (2)", "a"][0]) == (1, 3)


def test_codes_fall_back_to_other_lines_and_then_to_the_place(tmp_path):
    rows = [["", "", "Farm", "Exports", ""], ["", "", "1", "", ""], ["Wages", "", "1,5", "-", "7"]]
    file = write_csv(tmp_path / "t.csv", rows, delimiter=";")
    keys = {"range": "C3:E3", "row_codes": ["B", "A"], "column_codes": [2, 1]}
    values = {cell: value for cell, (value, _) in read(file, **keys).items()}
    assert values == {("Wages", "1"): 1.5, ("Wages", "Exports"): 0, ("Wages", "column E"): 7}
    assert ("last", "w") in read(file, **keys, names={"3": "w", "e": "last"}, transposed=True)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"block": None}, "Use!A5: 'P2' is also at Use!A3"),
        ({"range": "B2:K9"}, "Use!B2: 'Grain' is not a number"),
        ({"range": "A1:K9"}, "figures only"),
        ({"range": None}, "give the 'range'"),
        ({"row_codes": "1"}, "column letters"),
        ({"column_codes": "A"}, "row numbers"),
        ({"names": {"Z": "x"}}, "column Z, outside C2:K9"),
        ({"select": {"geo": "NL"}}, "for JSON-stat"),
    ],
)
def test_a_wrong_description_is_named(use, keys, words):
    with pytest.raises(InputError, match=words):
        read(use, **LAYOUT | keys)


def test_an_error_value_is_never_a_zero(tmp_path):
    file = write_workbook(
        tmp_path / "use.xlsx", {"Use": rows_of(USE.replace(",60,25", ",#REF!,25"))}
    )
    with pytest.raises(InputError, match=r"Use!D3.*#REF!"):
        read(file, **LAYOUT)


def cube(path, value):
    dimension = {
        "time": {"category": {"index": {"2020": 1, "2019": 0}}},
        "geo": {"category": {"label": {"NL": "Netherlands"}}},
        "industry": {"category": {"index": ["x", "y"]}},
        "product": {"category": {"index": {"b": 1, "a": 0}}},
    }
    dataset = {"id": [*dimension], "size": [2, 1, 2, 2], "dimension": dimension, "value": value}
    path.write_text(json.dumps(dataset), encoding="utf-8-sig")
    return path


AXES = {"row_codes": "product", "column_codes": "industry"}


@pytest.mark.parametrize("value", [[1, 2, 3, 4, 5, 6, None, 8], {"4": 5, "7": 8, "5": 6, "0": 1}])
def test_json_stat_is_read_by_its_indices(tmp_path, value):
    cells = read(cube(tmp_path / "t.json", value), **AXES, select={"time": 2020})
    assert cells == {("a", "x"): (5, "a @ x"), ("b", "x"): (6, "b @ x"), ("b", "y"): (8, "b @ y")}


@pytest.mark.parametrize(
    ("value", "keys", "words"),
    [
        ({"0": 1}, {}, "holds time 2019, 2020; choose one"),
        ({"0": 1}, {"select": {"time": "1999"}}, "unknown time '1999'"),
        ({"0": 1}, {"row_codes": "products"}, "did you mean 'product'"),
        ({"0": "n/a"}, {}, "value 0: 'n/a' is not a number"),
        ({"-1": 1}, {}, "outside the dimensions"),
        ([1, 2], {}, "does not fit"),
        (None, {}, "cannot be read as a JSON-stat dataset"),
    ],
)
def test_faulty_json_stat_is_refused(tmp_path, value, keys, words):
    with pytest.raises(InputError, match=words):
        read(cube(tmp_path / "t.json", value), **AXES | keys)


LONG = [["product", "industry", "year", "figure"], *rows_of("a,x,2019,1\na,x,2020,2\nb,y,2020,3")]


def test_a_long_file_is_read_for_the_year_chosen(tmp_path):
    file = write_csv(tmp_path / "t.csv", [["A title"], *LONG])
    cells = read(file, **AXES, values="Figure", select={"year": 2020})
    assert cells == {("a", "x"): (2, "line 4, column D"), ("b", "y"): (3, "line 5, column D")}
    with pytest.raises(InputError, match="line 4: a @ x is also on line 3; choose one year"):
        read(file, **AXES, values="figure")


@pytest.mark.parametrize(
    ("whole", "inside", "outside"),
    [("CPA_C10-12", "CPA_C11", "CPA_C13"), ("F", "F41", "G45"), ("L68", "L68A", "L68")],
)
def test_nace_codes_nest(whole, inside, outside):
    assert covers(whole, inside)
    assert not covers(whole, outside)
    assert not covers(inside, whole)
