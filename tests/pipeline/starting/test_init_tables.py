import csv
import tomllib

import pytest

from samkit import Project
from tests.supply_use import SUPPLY, USE, rows_of, start, write_csv, write_workbook


def roles(folder):
    with (folder / "headings.csv").open(encoding="utf-8") as file:
        return {
            (
                line["table"],
                line["label"],
            ): f"{line['role']} {line['account']} {line['sign']}".strip()
            for line in csv.DictReader(file)
        }


def described(folder):
    return tomllib.loads((folder / "samkit.toml").read_text(encoding="utf-8"))["supply_use"]


def codes(folder, name):
    return [row[0] for row in rows_of((folder / name).read_text(encoding="utf-8"))[1:]]


def with_columns(text, **columns):
    rows = rows_of(text)
    for name, figures in columns.items():
        for row, cell in zip(rows, [name.replace("_", " "), *figures, *[""] * 9], strict=False):
            row.insert(-1, str(cell))
    return "\n".join(map(",".join, rows))


ROLES = {
    ("supply", "c.i.f./f.o.b. adjustment"): "cif_fob",
    ("supply", "Total output"): "total",
    ("supply", "Output"): "sector_total",
    ("supply", "Imports"): "imports world",
    ("supply", "c.i.f./f.o.b."): "cif_fob world",
    ("supply", "Trade margins"): "margin margins",
    ("supply", "Import duties"): "product_tax tax_import",
    ("supply", "Taxes on products"): "product_tax tax_sales",
    ("supply", "Total supply"): "total",
    ("use", "Total intermediate use"): "sector_total",
    ("use", "Compensation of employees"): "value_added labour",
    ("use", "Other taxes on production"): "value_added tax_activity",
    ("use", "Operating surplus"): "value_added capital",
    ("use", "Output"): "total",
    ("use", "Households"): "final_demand households",
    ("use", "Government"): "final_demand government",
    ("use", "Fixed investment"): "final_demand savings",
    ("use", "Inventories"): "final_demand stocks",
    ("use", "Exports"): "final_demand world",
    ("use", "Total use"): "total",
}


def test_every_heading_gets_its_role(tmp_path):
    start(tmp_path)
    assert roles(tmp_path) == ROLES
    assert described(tmp_path)["use"]["block"] == "C2:E4"


def test_tables_stacked_in_a_sheet_under_titles_and_running_numbers(tmp_path):
    rows = []
    for title, text in (("Table 1. Supply", SUPPLY), ("Table 2. Use", USE)):
        head, *body = rows_of(text)
        numbers = ["", "", "", *map(str, range(1, len(head) - 1))]
        numbered = [[str(number), *row] for number, row in enumerate(body, start=1)]
        rows += [[title], [], ["No", *head], numbers, *numbered, ["Source: made up"], []]
    book = write_workbook(tmp_path / "both.xlsx", {"Notes": [["Read me"]], "Tables": rows})
    Project.init(tmp_path / "p", supply=book, use=book)
    assert roles(tmp_path / "p") == ROLES
    assert described(tmp_path / "p")["use"]["range"] == "D16:L23"


def test_labels_after_the_figures_and_continental_numbers(tmp_path):
    files = []
    for name, text in (("supply.csv", SUPPLY), ("use.csv", USE)):
        head, *body = rows_of(text)
        body = [
            [*row[:2], *(cell and f"{int(cell) / 10}".replace(".", ",") for cell in row[2:])]
            for row in body
        ]
        rows = [
            [*row, f"نام {number}", f"ligne {number}"] for number, row in enumerate([head, *body])
        ]
        files.append(write_csv(tmp_path / name, rows, delimiter=";"))
    Project.init(tmp_path / "p", supply=files[0], use=files[1])
    assert roles(tmp_path / "p") == ROLES


def test_codes_that_look_like_numbers_beside_the_names(tmp_path):
    files = []
    for name, text in (("supply.csv", SUPPLY), ("use.csv", USE)):
        head, *body = rows_of(text)
        numbers = ["01", "05-09", "45", *[""] * 9]
        rows = [head, ["", "", *numbers]]
        rows += [[row[1], number, *row[2:]] for row, number in zip(body, numbers, strict=False)]
        files.append(write_csv(tmp_path / name, rows))
    Project.init(tmp_path / "p", supply=files[0], use=files[1])
    assert roles(tmp_path / "p") == ROLES
    assert described(tmp_path / "p")["use"]["block"] == "C3:E5"


def in_order(text, order):
    return "\n".join(",".join(row[column] for column in order) for row in rows_of(text))


@pytest.mark.parametrize(
    ("supply", "use"),
    [
        ([0, 1, 2, 6, 3, 8, 4, 5, 7, 9, 10, 11], [0, 1, 4, 5, 3, 9, 6, 2, 7, 8, 10]),
        ([*range(2, 12), 0, 1], [*range(2, 11), 0, 1]),
        (range(11, -1, -1), range(10, -1, -1)),
    ],
)
def test_columns_may_come_in_any_order(tmp_path, supply, use):
    assert roles(start(tmp_path, in_order(SUPPLY, supply), in_order(USE, use))) == ROLES


def test_codes_that_differ_in_case_and_order_give_the_same_sam(tmp_path):
    use = USE.replace("I1,I2,I3", "i1,i2,i3").replace("\nP", "\np")
    use = in_order(use, [0, 1, 4, 5, 3, 9, 6, 2, 7, 8, 10])
    projects = Project(start(tmp_path / "clean")), Project(start(tmp_path / "other", use=use))
    for project in projects:
        project.build()
    clean, other = (sorted(project.sam().cells()) for project in projects)
    assert other == clean


def test_a_total_that_another_fits_better_is_not_dropped_in_silence(tmp_path, run):
    industries = ",".join(f"I{n}" for n in range(6))
    rows = [f"P{n},10,11,13,10,17,10" for n in range(2)]
    supply = [f"code,{industries}", *rows, "Total,20,22,26,20,34,20", "Sum,20,22,26,20,34,99"]
    use = [f"code,{industries},Households", *(f"{row},0" for row in rows)]
    use[1:] = [row.replace("10,0", "5,5") for row in use[1:]] + ["Wages,0,0,0,0,0,10,"]
    files = [
        write_csv(tmp_path / name, rows_of("\n".join(lines)))
        for name, lines in (("s.csv", supply), ("u.csv", use))
    ]
    outcome = run("init", tmp_path / "p", "--supply", files[0], "--use", files[1])
    assert "the build will check: Total (supply row)" in outcome.err
    assert "do not add up to them: Sum (supply row)" in outcome.err


def test_a_make_table_of_industries_by_products_is_turned(tmp_path):
    head, *body = rows_of(SUPPLY)
    make = list(zip(*[[row[0], *row[2:]] for row in [head, *body[:3]]], strict=True))
    files = write_csv(tmp_path / "make.csv", make), write_csv(tmp_path / "use.csv", rows_of(USE))
    Project.init(tmp_path / "p", supply=files[0], use=files[1])
    assert described(tmp_path / "p")["supply"]["transposed"]
    assert roles(tmp_path / "p")["supply", "Import duties"] == "product_tax tax_import"


def test_sums_and_of_which_lines_do_not_count(tmp_path):
    use = with_columns(
        USE,
        Final_consumption=[45, 120, 60],
        Exports_to_the_union=[20, 60, 1],
        Exports_elsewhere=[5, 3, 4],
        Valuables_in_inventories=[1, 1, 0],
    )
    found = roles(start(tmp_path, use=f"{use}\nL,Staff,7,9,8\nB1,Value added,65,100,85"))
    assert {key: found.pop(key) for key in ROLES} == ROLES
    assert list(found.values()) == ["memo"] * 6


def test_subsidies_printed_as_positive_are_subtracted(tmp_path):
    supply = with_columns(SUPPLY.replace(",2,3,150", ",2,9,150"), Less_subsidies=[6, 0, 0])
    found = roles(start(tmp_path, supply))
    assert found["supply", "Less subsidies"] == "product_tax tax_sales -1"


def test_an_unknown_final_use_is_never_taken_for_households(tmp_path, run):
    start(tmp_path, use=USE.replace("Government", "Crown"))
    assert roles(tmp_path)["use", "Crown"] == ""
    outcome = run("build", "-p", tmp_path)
    assert outcome.status == 1
    assert "headings.csv, line 17: give 'Crown' a role" in outcome.err


def test_the_latest_year_is_taken_unless_sheets_are_named(tmp_path, run):
    tables = {"Supply": SUPPLY, "Use": USE}
    sheets = {f"{name} {year}": rows_of(tables[name]) for year in (2019, 2020) for name in tables}
    book = write_workbook(tmp_path / "years.xlsx", sheets)
    outcome = run("init", tmp_path / "late", "--supply", book, "--use", book)
    assert [described(tmp_path / "late")[t]["sheet"] for t in ("supply", "use")] == [*sheets][2:]
    assert "Supply 2019 C2:L6 with Use 2019" in outcome.err
    assert "Supply 2019 C2:L6 with Use 2020" not in outcome.err
    sheet = ("--use-sheet", "Use 2019")
    run("init", tmp_path / "early", "--supply", book, "--use", book, *sheet)
    assert described(tmp_path / "early")["supply"]["sheet"] == "Supply 2019"


@pytest.mark.parametrize(("part", "kept"), [("-", ["C10-12", "G"]), ("+", ["C10", "C11", "G"])])
def test_of_an_aggregate_and_its_parts_only_one_side_counts(tmp_path, part, kept):
    second = {"-": "", "+": "40"}[part]
    supply = f"code,a,b\nC10-12,100,0\nC10,60,0\nC11,{second},0\nG,0,50"
    use = "code,a,b,Households\nC10-12,10,20,70\nC10,5,10,45\nC11,5,10,25\nG,5,5,40\nWages,85,25,"
    assert codes(start(tmp_path, supply, use), "products.csv") == kept


@pytest.mark.parametrize(
    ("supply", "use", "words"),
    [
        (USE, SUPPLY, "--supply and --use are swapped"),
        (SUPPLY, USE.replace(",60,25", ",sixty,25"), "line 3, column D: 'sixty' is not a number"),
        (SUPPLY, USE.replace("I1,I2,I3", "X,Y,Z"), "describe them yourself"),
    ],
)
def test_tables_that_cannot_be_paired_leave_no_project(tmp_path, run, supply, use, words):
    files = [write_csv(tmp_path / n, rows_of(t)) for n, t in (("s.csv", supply), ("u.csv", use))]
    outcome = run("init", tmp_path / "p", "--supply", files[0], "--use", files[1])
    assert (outcome.status, words in outcome.err) == (1, True)
    assert not (tmp_path / "p").exists()


def test_both_tables_are_needed(tmp_path, run):
    assert run("init", tmp_path, "--supply", "supply.csv").status == 2
