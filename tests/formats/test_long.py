"""SAMs with one row for each cell."""

from itertools import product

import polars as pl
import pytest

from samkit import SamkitError, read_sam
from samkit.formats.sam_file import read_sam_file
from tests.formats.samples import CODES, NAMES, RECEIPTS, cells, cells_of, long, save, square

HEADINGS, *ROWS = CLEAN = long()
NAME = dict(zip(CODES, NAMES, strict=True))
PAYER_FIRST = [[p, r, v] for r, p, v in ROWS]
TOTALS = [[code, "Total", total] for code, total in zip(CODES, RECEIPTS, strict=True)]

LAYOUTS = {
    "clean": CLEAN,
    "row and col": long(["Row", "Col", "Amount"]),
    "Persian headings": long(["دريافت‌كننده", "پرداخت کننده", "مقدار"]),
    "payer first": [["from", "to", "value"], *([p, r, v] for r, p, v in ROWS)],
    "paid by": [["paid_by", "paid_to", "value_2019"], *([p, r, v] for r, p, v in ROWS)],
    "agents": [
        [
            "Spending Agent",
            "Spending Agent (Code)",
            "Receiving Agent",
            "Receiving Agent (Code)",
            "Value",
        ],
        *([NAME[p], p, NAME[r], r, v] for r, p, v in ROWS),
    ],
    "value first": [[v, r, p] for r, p, v in CLEAN],
    "a year": [["year", *HEADINGS], *([2019, *row] for row in ROWS)],
    "a year, and an unknown value heading": [
        ["", "row", "column", "year", "million rials"],
        *([n, r, p, 2019, v] for n, (r, p, v) in enumerate(ROWS)),
    ],
    "a source column": [["source", *HEADINGS], *(["survey", *row] for row in ROWS)],
    "names": [
        ["row_name", "row_code", "col_name", "col_code", "value"],
        *([NAME[r], r, NAME[p], p, v] for r, p, v in ROWS),
    ],
    "titles and notes": [["SAM"], [], *CLEAN, [], ["Figures are provisional"], ["Source: ours"]],
    "a sentence right below": [*CLEAN, ["Figures are provisional"]],
    "a row of units": [HEADINGS, [None, None, "million"], *ROWS],
    "full-width letters": [HEADINGS, ["act", "ｃｏｍ", "２５００．５"], *ROWS[1:]],
    "a closing stop": [*CLEAN[:2], ["com", "act.", 1200], *ROWS[2:]],
    "blank rows": [each for row in CLEAN for each in (row, [])],
    "totals of accounts": [*CLEAN, *TOTALS],
    "a grand total": [*CLEAN, ["Total", None, sum(RECEIPTS)]],
    "a grand total without a label": [*CLEAN, [None, None, sum(RECEIPTS)]],
    "zeros and blanks": [*CLEAN, ["act", "act", 0], ["lab", "lab", None], ["gov", "gov", "-"]],
    "every pair, most of them blank, and a year": [
        ["row", "column", "million rials", "Jahr"],
        *([r, p, cells().get((r, p)), 2019] for r in CODES for p in CODES),
    ],
    "every pair, most of them blank, and a number": [
        ["Nr", "Receiving account", "Paying account", "2019"],
        *([n, *pair, cells().get(pair)] for n, pair in enumerate(product(CODES, CODES), 5)),
    ],
    "each receiver once, as in a pivot table": [
        HEADINGS,
        *([None if ROWS[n - 1][0] == r else r, p, v] for n, (r, p, v) in enumerate(ROWS)),
    ],
    "a pivot table with a note under the payers": [
        ["payer", "receiver", "value"],
        *([p, None if ROWS[n - 1][0] == r else r, v] for n, (r, p, v) in enumerate(ROWS)),
        ["Figures are provisional", None, None],
    ],
    "a table below": [*CLEAN, [], ["Memo"], ["Sector", "Jobs", "Share"], ["Farms", 12, 30]],
    "a table beside, and a year for a heading": [
        [*beside, None, *row]
        for beside, row in zip(
            [["Year", "GDP"], [2018, 5], [2019, 6], *[[None, None]] * 9],
            long(["row", "column", "2019"]),
            strict=True,
        )
    ],
    "figures in the title": [["Unit", "million", "Year", 2019], *long(["to", "from", "Rials"])],
    "French headings": [["Compte payeur", "Compte receveur", "Montant"], *PAYER_FIRST],
    "Persian accounts": [["حساب پرداخت کننده", "حساب دریافت کننده", "مبلغ (ریال)"], *PAYER_FIRST],
    "two levels, codes first": [
        ["Payer", None, "Receiver", None, "Value"],
        ["Code", "Name", "Code", "Name", "million"],
        *([p, NAME[p], r, NAME[r], v] for r, p, v in ROWS),
    ],
    "two levels, names first": [
        ["Payer", None, "Receiver", None, None],
        ["Name", "Code", "Name", "Code", "Value"],
        *([NAME[p], p, NAME[r], r, v] for r, p, v in ROWS),
    ],
    "names under the plain headings": [
        ["row", "row code", "column", "column code", "value"],
        *([NAME[r], r, NAME[p], p, v] for r, p, v in ROWS),
    ],
    "shares": [["row", "col", "value share", "rials"], *([r, p, v / 9, v] for r, p, v in ROWS)],
    "totals in Polish": [*CLEAN, *([code, "Razem", total] for code, _, total in TOTALS)],
    "payers in capitals": [HEADINGS, *([r, p.upper(), v] for r, p, v in ROWS)],
}


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_clean_result(tmp_path, layout, extension):
    found = read_sam_file(save(tmp_path / f"sam{extension}", LAYOUTS[layout]))
    assert (cells_of(found.sam), found.sam.codes) == (cells(), tuple(CODES))
    assert (found.layout, found.warnings) == ("long", ())


@pytest.mark.parametrize("table", [ROWS, long(["Dim1", "Dim2", "Val"]), long(["a", "b", "x"])])
def test_without_known_headings_the_first_column_receives(tmp_path, table):
    with pytest.warns(UserWarning, match="column A is taken to receive"):
        assert cells_of(read_sam(save(tmp_path / "sam.csv", table))) == cells()


def test_names_beside_the_codes_become_labels(tmp_path):
    assert read_sam_file(save(tmp_path / "sam.csv", LAYOUTS["names"])).labels == NAME


def test_codes_may_be_numbers(tmp_path):
    codes = ["1", "2", "3", "4", "5", "6"]
    table = [[*cell, value] for cell, value in cells(codes).items()]
    assert cells_of(read_sam_file(save(tmp_path / "sam.csv", table)).sam) == cells(codes)


def test_groups_beside_each_side_enter_the_codes(tmp_path):
    codes = ["A.agr", "C.agr", "F.lab", "I.hhd", "I.gov", "I.row"]
    rows = [[*r.split("."), *p.split("."), value] for (r, p), value in cells(codes).items()]
    file = save(tmp_path / "sam.csv", [["row group", "row", "col group", "col", "value"], *rows])
    assert cells_of(read_sam(file)) == cells(codes)


def test_it_tells_what_it_left_out_and_checks_totals(tmp_path):
    rows = [[*row, 2019] for row in (*ROWS, ["act", "Total", 99])]
    found = read_sam_file(save(tmp_path / "sam.csv", [["Title"], [*HEADINGS, "year"], *rows]))
    assert found.cells.row(0) == ("act", "com", 2500.5, "line 3")
    assert found.left_out == (
        "Total (1 of the records): totals",
        "column 'year'",
        "row 1: not cells",
    )
    assert "line 14 says 99, but the cells of 'act' add up to 2,500.5" in found.warnings[0]


def test_a_misspelt_account_draws_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="only receive or only pay, as if misspelt: 'hdd'"):
        read_sam(save(tmp_path / "sam.csv", [*CLEAN, ["gov", "hdd", 5]]))


def test_two_years_are_two_sams(tmp_path):
    rows = [[year, r, p, v * (year - 2018)] for year in (2019, 2020) for r, p, v in ROWS]
    file = save(tmp_path / "sam.csv", [["year", *HEADINGS], *rows])
    with pytest.raises(SamkitError, match=r"each 'year' \(2019, 2020\).*A13:D23 for 2020"):
        read_sam(file)
    assert read_sam(file, range="A13:D23")["act", "com"] == 5001


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([*CLEAN, ["act", "com", 1]], "line 13: 'act' receives from 'com' at line 2 already"),
        ([*CLEAN, ["act", None, 1]], "line 13, column B: the account is blank"),
        ([*CLEAN, [None, None, 1]], "line 13, column A: the account is blank"),
        ([*CLEAN, ["act", "act", "NA"]], "line 13, column C: 'NA' is not a number"),
        ([*CLEAN, ["act", "act", 1, 5]], "line 13: has more fields than there are headings"),
        ([*CLEAN, ["act", "act"]], "line 13: has 2 fields"),
        ([["row", "col", "2019", "2020"], *([*r, 2 * r[2]] for r in ROWS)], "'2019', '2020'"),
        ([["row", "col", "year"], *([r, p, 2019] for r, p, _ in ROWS)], "holds no SAM"),
        ([*CLEAN, [], ["Transfers"], ["gov", "hhd", "some"]], "the account is blank|not a number"),
        ([HEADINGS], "holds no cells"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, table, message):
    with pytest.raises(SamkitError, match=message):
        read_sam(save(tmp_path / "sam.csv", table))


def test_parquet_may_be_square_with_its_labels_last(tmp_path):
    headings, *rows = square(corner="__index_level_0__")
    frame = pl.DataFrame(rows, schema=headings, orient="row").select(*CODES, headings[0])
    frame.write_parquet(tmp_path / "sam[1].parquet")
    assert cells_of(read_sam(tmp_path / "sam[1].parquet")) == cells()


def test_a_nan_in_parquet_is_no_zero(tmp_path):
    frame = pl.DataFrame([*ROWS, ["act", "act", float("nan")]], schema=HEADINGS, orient="row")
    frame.write_parquet(tmp_path / "sam.parquet")
    with pytest.raises(SamkitError, match="row 12, column C: holds NaN"):
        read_sam(tmp_path / "sam.parquet")
