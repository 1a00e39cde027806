import pytest

from samkit import SamkitError
from samkit.formats.tables import read_matrix, read_records
from tests.formats.samples import save

REQUIRED, OPTIONAL = {"code": str, "share": float}, {"label": str, "decile": int}
HEADINGS = ["code", "share", "decile"]
ROWS = [["0111", 0.25, 1], ["NA", 0.75, None]]


def read(file):
    return read_records(file, REQUIRED, OPTIONAL)


@pytest.mark.parametrize("extension", [".csv", ".xlsx", ".xls", ".ods"])
@pytest.mark.parametrize(
    "table",
    [
        [HEADINGS, *ROWS],
        [["Shares"], [], [" Code", "SHARE", "Decile"], ROWS[0], [], ROWS[1], ["Source: ours"]],
        [["remark", *HEADINGS[::-1]], *(["x", *row[::-1]] for row in ROWS)],
        [HEADINGS, ROWS[0], ["# a comment"], HEADINGS, ROWS[1], [], ["Checked in May"]],
        [HEADINGS, *ROWS, ["Total", 1]],
    ],
)
def test_records_keep_codes_as_text_and_blanks_as_null(tmp_path, table, extension):
    found = read(save(tmp_path / f"a{extension}", table))
    assert found.drop("place").rows() == [("0111", 0.25, None, 1), ("NA", 0.75, None, None)]


def test_a_record_named_total_that_is_no_sum_stays(tmp_path):
    assert read(save(tmp_path / "a.csv", [HEADINGS, *ROWS, ["total", 7]]))["code"][-1] == "total"


def test_records_know_their_places(tmp_path):
    assert read(save(tmp_path / "a.csv", [[], HEADINGS, *ROWS]))["place"][0] == "line 3"
    book = save(tmp_path / "a.xlsx", [["Read me"]], Shares=[HEADINGS, *ROWS])
    assert read(book)["place"].to_list() == ["Shares!A2", "Shares!A3"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            [["code", "amount"]],
            "line 1: no column is headed 'share'; the headings are code, amount",
        ),
        ([["code", "shares"]], "column B: unknown heading 'shares'; did you mean 'share'"),
        ([["code", "share", "lable"]], "did you mean 'label'"),
        ([["code", "share", "Share"]], "two columns are headed 'share'"),
        ([HEADINGS, ["a", None]], "line 2, column B: 'share' is blank"),
        ([HEADINGS, ["a", "half"]], "line 2, column B: 'half' is not a number"),
        ([HEADINGS, ["a", 1, 2.5]], "line 2, column C: '2.5' is not a whole number"),
        ([HEADINGS, ["a", 0, 5, 1]], "line 2: has more fields than there are headings"),
    ],
)
def test_a_fault_in_records_is_named_with_its_place(tmp_path, table, message):
    with pytest.raises(SamkitError, match=message):
        read(save(tmp_path / "a.csv", table))


def test_a_matrix_gives_its_cells_that_are_not_blank(tmp_path):
    table = [["Title"], [None, "x", "01"], ["a", 1, None], ["b", 0, -2], ["Source: ours"]]
    file = save(tmp_path / "a.xlsx", [["Read me"]], M=table)
    expected = [("a", "x", 1, "M!B3"), ("b", "x", 0, "M!B4"), ("b", "01", -2, "M!C4")]
    assert read_matrix(file).rows() == expected
    assert read_matrix(file, "M", "A2:B4").rows() == expected[:2]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([["", "x", "x"], ["a", 1, 2]], "column C: 'x' is also at line 1, column B"),
        (
            [["", "x", "y"], ["", 1, 2], ["a", 1, 2]],
            "line 2, column B: this cell's row has no code",
        ),
    ],
)
def test_a_fault_in_a_matrix_is_named_with_its_place(tmp_path, table, message):
    with pytest.raises(SamkitError, match=message):
        read_matrix(save(tmp_path / "a.csv", table))
