"""Square SAMs as they are published."""

import pytest

from samkit import SamkitError, read_sam
from samkit.formats.sam_file import read_sam_file
from tests.formats.samples import (
    CODES,
    NAMES,
    RECEIPTS,
    VALUES,
    cells,
    cells_of,
    save,
    square,
    with_totals,
)

NUMBERS = [1, 2, 3, 4, 5, 6]
CLEAN = square()


def beside(column, table, at=0):
    return [[*row[:at], cell, *row[at:]] for cell, row in zip(column, table, strict=True)]


def changed(table, row, column, value):
    copy = [list(each) for each in table]
    copy[row][column] = value
    return copy


def with_subtotal(label):
    table = [[*row[:3], label if not n else sum(row[1:3]), *row[3:]] for n, row in enumerate(CLEAN)]
    sums = [a + b for a, b in zip(table[1][1:], table[2][1:], strict=True)]
    return [*table[:3], [label, *sums], *table[3:]]


LAYOUTS = {
    "clean": CLEAN,
    "blank zeros": [[cell or None for cell in row] for row in CLEAN],
    "dashes": [[cell or "-" for cell in row] for row in CLEAN],
    "titles and notes": [["SAM, 2019"], ["Unit", "million"], [], *CLEAN, [], ["Source: ours"]],
    "a note right below": [*CLEAN, ["Figures may not add up"]],
    "offset": [[], [], *([None, None, *row] for row in CLEAN)],
    "blank rows": [each for row in CLEAN for each in (row, [])],
    "a blank column": beside([None] * 7, CLEAN, at=3),
    "columns reordered": [[row[0], *row[:0:-1]] for row in CLEAN],
    "case and spaces": square(columns=["ACT ", " com", "Lab", "hhd\u00a0", "\u200fgov", "ROW"]),
    "totals": with_totals(CLEAN),
    "Persian totals": with_totals(CLEAN, "جمع كل"),
    "totals in an unknown language": with_totals(CLEAN, "Yhteensä"),
    "totals without a label": with_totals(CLEAN, None),
    "totals under a product's code": with_totals(CLEAN, "com"),
    "totals with a blank corner": changed(with_totals(CLEAN, "T99"), -1, -1, None),
    "totals named apart": changed(with_totals(CLEAN, "Total receipts"), -1, 0, "Total outlays"),
    "totals first": [
        [r[0], r[-1], *r[1:-1]] for r in with_totals(CLEAN)[:1] + with_totals(CLEAN)[:0:-1]
    ],
    "a totals row alone": [*CLEAN, ["Sum", *RECEIPTS]],
    "a totals row after a gap": [*CLEAN, [], ["Total", *RECEIPTS]],
    "subtotals": with_subtotal("Total production"),
    "subtotals under a group's name": with_subtotal("Production"),
    "a legend below": [*CLEAN, [], *map(list, zip(CODES, NAMES, strict=True))],
    "checks": beside(["check", *[0] * 7], [*with_totals(CLEAN)], at=8),
    "satellite rows": [*with_totals(CLEAN), ["Employment", 55, 0, 0, 0, 7, 0]],
    "names left of codes": beside(["Name", *NAMES], CLEAN),
    "names right of codes": beside(["Name", *NAMES], CLEAN, at=1),
    "names on both sides": [[None, None, *NAMES], *beside([None, *NAMES], CLEAN)],
    "names inside codes": [
        [None, None, *CODES],
        [None, None, *NAMES],
        *beside(NAMES, CLEAN[1:], 1),
    ],
    "running numbers outside": [[None, None, *NUMBERS], *beside([None, *NUMBERS], CLEAN)],
    "running numbers inside": [
        [None, None, *CODES],
        [None, None, *NUMBERS],
        *beside(NUMBERS, CLEAN[1:], 1),
    ],
    "numbers for columns": [["No.", "Account", *NUMBERS], *beside(NUMBERS, CLEAN[1:])],
    "numbers for columns, after names": [
        ["Account", None, *NUMBERS],
        *beside(NUMBERS, CLEAN[1:], 1),
    ],
    "groups above": [[None, "Production", None, "Other"], *CLEAN],
    "section headings": [CLEAN[0], ["Production"], *CLEAN[1:3], ["Institutions"], *CLEAN[3:]],
    "headings repeated": [*CLEAN[:4], CLEAN[0], *CLEAN[4:]],
    "labels again on the right": beside([None, *CODES], CLEAN, at=7),
    "labels on the right": [row[::-1] for row in with_totals(CLEAN)],
    "labels in the middle": [[*row[1:4], row[0], *row[4:]] for row in CLEAN],
    "a row of units": [CLEAN[0], [None, *["million"] * 6], *CLEAN[1:]],
    "a column of remarks": beside(["Remark", "revised", *[None] * 5], CLEAN, at=7),
    "a column of years": beside(["year", *[2019] * 6], CLEAN),
    "a column of years on the right": beside(["year", *[2019] * 6], CLEAN, at=7),
    "a list of totals below": [*CLEAN, [], *map(list, zip(CODES, RECEIPTS, strict=True))],
    "coefficients below": [
        *CLEAN,
        [],
        CLEAN[0],
        *(
            [c, *(v / t for v, t in zip(r, RECEIPTS, strict=True))]
            for c, r in zip(CODES, VALUES, strict=True)
        ),
    ],
}


@pytest.mark.parametrize("extension", [".csv", ".xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_clean_result(tmp_path, layout, extension):
    found = read_sam_file(save(tmp_path / f"sam{extension}", LAYOUTS[layout]))
    assert cells_of(found.sam) == cells()
    assert sorted(found.sam.codes) == sorted(CODES)
    assert not found.warnings


@pytest.mark.parametrize("extension", [".xlsx", ".xls", ".ods"])
def test_a_workbook_tells_its_sheet_range_labels_and_places(tmp_path, extension):
    table = [["Title"], *beside(["Name", *NAMES, None], with_totals(CLEAN))]
    found = read_sam_file(save(tmp_path / f"sam{extension}", [["Read me"]], Matrix=table))
    assert (found.sheet, found.range, found.layout) == ("Matrix", "C3:H8", "square")
    assert found.labels == dict(zip(CODES, NAMES, strict=True))
    assert found.cells.row(0) == ("act", "com", 2500.5, "Matrix!D3")
    assert found.left_out == (
        "row 9 (Total): totals",
        "row 1: not accounts",
        "column I (Total): totals",
        "sheet 'Data'",
    )


@pytest.mark.parametrize("groups", [list("ACOOOO"), ["A", "C", "O", None, None, None]])
def test_groups_enter_the_codes_when_labels_repeat(tmp_path, groups):
    labels = ["agr", "agr", *CODES[2:]]
    table = [[None, None, *groups], *beside([None, *groups], square(labels))]
    codes = ["A.agr", "C.agr", "O.lab", "O.hhd", "O.gov", "O.row"]
    assert cells_of(read_sam(save(tmp_path / "sam.csv", table))) == cells(codes)


def test_a_heading_merged_over_both_levels_stands_alone(tmp_path):
    groups, labels = ["A", None, "C", None, "gov", "row"], ["agr", "ind", "agr", "ind", None, None]
    table = [[None, None, *groups], *beside([None, *groups], square(labels))]
    codes = ["A.agr", "A.ind", "C.agr", "C.ind", "gov", "row"]
    assert cells_of(read_sam(save(tmp_path / "sam.csv", table))) == cells(codes)


def test_section_headings_tell_repeated_labels_apart(tmp_path):
    table = square(["agr", "agr", *CODES[2:]])
    rows = [["A"], table[1], ["C"], table[2], ["O"], *table[3:]]
    sam = read_sam(save(tmp_path / "sam.csv", [[None, "A", "C", "O"], table[0], *rows]))
    assert cells_of(sam) == cells(["A.agr", "C.agr", "O.lab", "O.hhd", "O.gov", "O.row"])


@pytest.mark.parametrize(
    "codes",
    [
        ["0111", "0112", "20", "30", "41", "50"],
        ["1", "2", "3", "4", "5", "6"],
        ["1.1", "1.10", "2.1", "3", "4", "5"],
        ["a", "A", "lab", "SUM", "NA", "row"],
        ["col", "from", "lab", "to", "gov", "row"],
        ["row", "col", "val", "hhd", "gov", "s-i"],
        ["total_x", "com", "lab", "hhd", "gov", "errors"],
    ],
)
def test_odd_codes_stay_as_they_are(tmp_path, codes):
    assert cells_of(read_sam_file(save(tmp_path / "sam.csv", square(codes))).sam) == cells(codes)


def test_an_empty_account_is_kept(tmp_path):
    table = [[*CLEAN[0], "oil"], *CLEAN[1:], ["oil"]]
    assert read_sam(save(tmp_path / "sam.csv", table)).codes == (*CODES, "oil")


@pytest.mark.parametrize(
    "rows",
    [
        [[None, 5, 5], [5, None, 5], [5, 5, None]],
        [[1, 2], [2, 1]],
        [[1, 2, 3], [2, 4, 6], [3, 6, 9]],
    ],
)
def test_a_tiny_matrix_is_not_mistaken_for_totals_or_codes(tmp_path, rows):
    codes = list("abc"[: len(rows)])
    sam = read_sam(save(tmp_path / "sam.csv", [[None, *codes], *beside(codes, rows)]))
    assert sam.to_sparse().toarray().tolist() == [[cell or 0 for cell in row] for row in rows]


def test_an_account_that_equals_its_two_neighbours_is_no_subtotal(tmp_path):
    table = [
        [None, "com", "lab", "poor", "middle", "rich"],
        ["com", 5, 0, 20, 30, 50],
        ["lab", 100, 0, 0, 0, 0],
        ["poor", 0, 20, 0, 0, 0],
        ["middle", 0, 30, 0, 0, 0],
        ["rich", 0, 50, 0, 0, 0],
    ]
    assert read_sam(save(tmp_path / "sam.csv", table)).codes == tuple(table[0][1:])


@pytest.mark.parametrize(
    ("codes", "values"),
    [
        ([100, 107, 114], [[0, 1, 3], [1, 1, 0], [3, 0, 0]]),
        ([1, 2, 3], [[3, 3, 1], [1, 0, 2], [3, 1, 3]]),
        ([1, 2], [[3, 1], [1, 2]]),
    ],
)
def test_figures_that_look_like_the_codes_stay_figures(tmp_path, codes, values):
    table = with_totals([["account", *codes], *beside(codes, values)])
    assert read_sam(save(tmp_path / "sam.csv", table)).to_sparse().toarray().tolist() == values


def test_r_leaves_out_the_corner_cell(tmp_path):
    assert cells_of(read_sam(save(tmp_path / "sam.csv", [CODES, *CLEAN[1:]]))) == cells()


@pytest.mark.parametrize("columns", [CODES, NUMBERS, [f"({n})" for n in NUMBERS]])
def test_columns_with_other_labels_pair_by_position_if_that_balances(tmp_path, columns):
    table = with_totals(square(NAMES, columns))
    with pytest.warns(UserWarning, match="taken in the rows' order"):
        assert cells_of(read_sam(save(tmp_path / "sam.csv", table))) == cells(NAMES)
    with pytest.raises(SamkitError, match=r"not labelled as the rows are|no column matches"):
        read_sam(save(tmp_path / "sam.csv", changed(table, 1, 3, 900)))


def test_numbers_in_the_rows_labels_pair_an_unbalanced_table(tmp_path):
    labels = [f"{number}. {name}" for number, name in zip(NUMBERS, NAMES, strict=True)]
    table = changed(square(labels, [f"({n})" for n in NUMBERS]), 1, 3, 900)
    assert read_sam(save(tmp_path / "sam.csv", table))["1. Activities", "3. Labour"] == 900


@pytest.mark.parametrize("heading", ["s–i", "s.i", "S - I"])
def test_a_heading_may_join_its_words_otherwise(tmp_path, heading):
    table = square([*CODES[:5], "s-i"], [*CODES[:5], heading])
    assert cells_of(read_sam(save(tmp_path / "sam.csv", table))) == cells([*CODES[:5], "s-i"])


def test_stale_totals_under_an_unknown_label_draw_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="'Yhteensä' is as large as all other accounts"):
        read_sam(save(tmp_path / "sam.csv", changed(with_totals(CLEAN, "Yhteensä"), 1, 2, 1300)))


def test_printed_totals_check_the_cells(tmp_path):
    found = read_sam_file(save(tmp_path / "sam.xlsx", changed(with_totals(CLEAN), 3, 1, 1230.5)))
    assert found.sam["lab", "act"] == 1230.5
    assert "Data!B8 says 2,500.5, but the cells of 'act' add up to 2,410.5" in found.warnings[0]
    assert "Data!H4 says 1,320.5" in found.warnings[1]


def test_totals_need_not_be_calculated(tmp_path):
    table = [*CLEAN, ["Total", *["=SUM(B2:B7)"] * 6]]
    assert cells_of(read_sam(save(tmp_path / "sam.xlsx", table))) == cells()


@pytest.mark.parametrize(
    ("extension", "value", "message"),
    [
        (".csv", "NaN", "line 3, column D: 'NaN' is not a number"),
        (".csv", "inf", "line 3, column D: 'inf' is not a number"),
        (".csv", "1e999", "line 3, column D: '1e999' is not a number"),
        (".csv", "..", "line 3, column D: '..' is not a number"),
        (".csv", "12,5", "line 3, column D: '12,5' has a decimal comma"),
        (".xlsx", "n/a", "Data!D3: 'n/a' is not a number"),
        (".xlsx", True, "Data!D3: 'TRUE' is not a number"),
        (".xlsx", "=1+1", "Data!D3: holds a formula that was never calculated"),
        (".xlsx", "#REF!", "Data!D3: holds the error #REF!"),
        (".xls", "#REF!", "Data!D3: holds the error #REF!"),
        (".ods", "#REF!", "Data!D3: holds the error #REF!"),
    ],
)
def test_what_is_not_a_number_is_never_a_zero(tmp_path, extension, value, message):
    with pytest.raises(SamkitError, match=message):
        read_sam(save(tmp_path / f"sam{extension}", changed(CLEAN, 2, 3, value)))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (changed(CLEAN, 0, 4, "hh"), "no column matches the row 'hhd', and no row .* column 'hh'"),
        (changed(CLEAN, 0, 1, "ac"), "no column matches the row 'act'"),
        (changed(CLEAN, 6, 0, "world"), "no column matches the row 'world'"),
        (CLEAN[:-1], "line 1, column G: no row matches the column 'row'"),
        ([row[:-1] for row in CLEAN], "line 7, column A: no column matches the row 'row'"),
        ([row[:-1] for row in LAYOUTS["blank rows"]], "no column matches the row 'row'"),
        ([*CLEAN, ["hhd", 1, 2, 3, 4, 5, 6]], "line 8, column A: the row 'hhd' appears twice"),
        (changed(CLEAN, 3, 0, None), "line 4, column A: this row holds numbers but has no label"),
        ([*CLEAN[:2], [*CLEAN[2], 25], *CLEAN[3:]], "holds numbers but has no label"),
        ([CLEAN[0], CLEAN[1], [*CLEAN[2][:2], *CLEAN[2][3:]], *CLEAN[3:]], "line 3: has 6 fields"),
        ([*CLEAN[:-1], CLEAN[-1][:3]], "line 7: has 3 fields"),
        (
            [["", 1, 2, 3], [1, 0, 1, 3], [2, 0, 0, 0], [3, "#REF!", 1, 3]],
            "'#REF!' is not a number",
        ),
        ([["name", "age"], ["a", 3]], "holds no SAM"),
    ],
)
def test_a_table_that_is_no_sam_is_refused(tmp_path, table, message):
    with pytest.raises(SamkitError, match=message):
        read_sam(save(tmp_path / "sam.csv", table))


def test_sams_of_like_size_are_listed(tmp_path):
    file = save(tmp_path / "sam.xlsx", CLEAN, Later=changed(CLEAN, 1, 1, 7))
    with pytest.raises(SamkitError, match=r"'Data' B2:G7 \(6 accounts\), 'Later' B2:G7"):
        read_sam(file)
    assert read_sam(file, sheet="later")["act", "act"] == 7
    with pytest.raises(SamkitError, match="did you mean 'Later'"):
        read_sam(file, sheet="Latter")


def test_the_detailed_sam_is_taken_before_the_macro_sam(tmp_path):
    macro = [[None, "a", "b"], ["a", 0, 3], ["b", 3, 0]]
    found = read_sam_file(save(tmp_path / "sam.xlsx", macro, Micro=CLEAN))
    assert (found.sheet, found.left_out) == (
        "Micro",
        ("'Data' B2:C3 (2 accounts): another square table",),
    )
    with pytest.raises(SamkitError, match="Micro!B2: holds the error"):
        read_sam(save(tmp_path / "sam.xlsx", macro, Micro=changed(CLEAN, 1, 1, "#REF!")))


@pytest.mark.parametrize("gap", [[], [[], ["2020"]]])
@pytest.mark.parametrize("with_labels", [False, True])
def test_a_range_chooses_between_stacked_sams(tmp_path, gap, with_labels):
    file = save(tmp_path / "sam.csv", [*CLEAN, *gap, *changed(CLEAN, 1, 1, 7)])
    top = 9 + len(gap)
    with pytest.raises(SamkitError, match=f"B2:G7 .*, B{top}:G{top + 5}"):
        read_sam(file)
    start = f"A{top - 1}" if with_labels else f"B{top}"
    assert read_sam(file, range=f"{start}:G{top + 5}")["act", "act"] == 7
    assert cells_of(read_sam(file, range="$B$2:$G$7")) == cells()


def test_a_range_chooses_between_sams_side_by_side(tmp_path):
    later = changed(CLEAN, 1, 1, 7)
    file = save(tmp_path / "sam.csv", [[*a, None, *b] for a, b in zip(CLEAN, later, strict=True)])
    with pytest.raises(SamkitError, match=r"B2:G7 .*, J2:O7"):
        read_sam(file)
    assert read_sam(file, range="J2:O7")["act", "act"] == 7


@pytest.mark.parametrize(("text", "message"), [("B2-G7", "not a range"), ("X50:Z60", "is empty")])
def test_a_wrong_range_is_refused(tmp_path, text, message):
    with pytest.raises(SamkitError, match=message):
        read_sam(save(tmp_path / "sam.csv", CLEAN), range=text)
