"""A project from its files to its SAM, on an economy small enough to check by hand."""

import pytest

from samkit import Project
from tests.projects import append, digest, edit


def test_a_consistent_table_becomes_its_sam_unchanged(small):
    sam = Project(small).sam()
    expected = {
        ("a_farm", "c_farm"): 100,
        ("c_farm", "a_mill"): 40,
        ("tax_activity", "a_mill"): 4,
        # The tax of 12 on consumption is spread over purchases of 30 and 90.
        ("c_farm", "households"): 33,
        ("c_mill", "households"): 99,
        ("tax_sales", "c_farm"): 3,
        ("world", "c_mill"): 30,
        ("households", "labour"): 104,
        ("savings", "households"): 55,
        ("savings", "government"): 5,
        ("world", "savings"): 8,
    }
    assert {cell: sam[cell] for cell in expected} == pytest.approx(expected, rel=1e-12)


def test_an_empty_account_is_dropped_and_listed(small, run):
    assert "Dropped as empty: tax_export" in run("build", "-p", small, "--force").err
    assert "tax_export" not in Project(small).sam().codes
    assert Project(small).sql("SELECT code FROM sam.dropped_accounts").rows() == [("tax_export",)]


def test_a_surplus_that_is_not_positive_gets_a_floor_and_a_subsidy(small):
    edit(small / "table.csv", "wages,38", "wages,73")
    edit(small / "table.csv", "surplus,30", "surplus,-5")
    append(small / "samkit.toml", "[repairs]\nsurplus_floor = 0.01\n")
    edit(small / "assumptions.csv", "government,households,7", "government,households,13")
    sam = Project(small).build()
    assert sam["capital", "a_farm"] == pytest.approx(1)
    assert sam["tax_activity", "a_farm"] == pytest.approx(2 - 6)


def test_negative_consumption_moves_to_stocks(small):
    edit(small / "table.csv", "farm,10,40,30,,,2,28", "farm,10,40,-1,,,33,28")
    append(small / "samkit.toml", "[repairs]\nnegative_consumption_to_stocks = true\n")
    sam = Project(small).build()
    assert (sam["c_farm", "households"], sam["c_farm", "stocks"]) == pytest.approx((0, 32))
    assert "negative consumption to stocks" in Project(small).explain("c_farm", "stocks")["step"]


def test_stocks_beyond_the_limit_are_spread_over_other_uses(small):
    edit(small / "table.csv", "farm,10,40,30,,,2,28", "farm,10,40,12,,,20,28")
    append(small / "samkit.toml", "[repairs]\nstock_limit = 0.05\n")
    sam = Project(small).build()
    supply = 100 + 10 + 12 * 12 / 102
    assert sam["c_farm", "stocks"] == pytest.approx(0.05 * supply)
    assert sam["c_farm", "world"] > 28


def test_the_table_is_scaled_to_a_control(small):
    edit(small / "samkit.toml", 'headings.csv"', 'headings.csv"\nscale_to = "GDP"')
    edit(small / "assumptions.csv", "government,households,7", "government,households,21")
    control = 'name = "GDP"\ncells = "kind:factor <- kind:activity"\nvalue = 582\n'
    append(small / "samkit.toml", f"[[balance.controls]]\n{control}")
    assert Project(small).build()["c_mill", "households"] == pytest.approx(3 * 99)


MISTAKES = [
    ("samkit.toml", "table.csv", "tabel.csv", ["samkit.toml, input_output.file", "tabel.csv"]),
    ("samkit.toml", "sectors =", "sektors =", ["samkit.toml, input_output", "mean 'sectors'"]),
    ("samkit.toml", 'unit = "shells"', "unit = shells", ["samkit.toml", "line 2"]),
    ("samkit.toml", "title", "format = 2\ntitle", ["samkit.toml", "format 2 is newer"]),
    ("accounts.csv", "a_mill,activity", "a_mill,activty", ["accounts.csv, line 3", "'activity'"]),
    ("accounts.csv", "a_mill,", "a_farm,", ["accounts.csv, line 3", "also on line 2"]),
    ("accounts.csv", "factor,labour", "factor,", ["accounts.csv, line 6", "needs a role"]),
    ("sectors.csv", "mill,a_mill,c_mill\n", "", ["table.csv, line", "code mill", "at stake 400"]),
    ("sectors.csv", "a_mill,", "a_mil,", ["sectors.csv, line 3", "mean 'a_mill'"]),
    ("sectors.csv", "a_mill,c_mill", "c_mill,a_mill", ["sectors.csv, line 3", "of the kind"]),
    ("sectors.csv", "mill,a_mill", "farm,a_mill,c_mill\nmill,a_mill", ["code farm", "shares 2"]),
    ("headings.csv", "column,state,final_demand,government\n", "", ["table.csv", "code state"]),
    ("headings.csv", "row,output", "row,outputs", ["headings.csv, line 5", "mean 'output'"]),
    ("table.csv", "mill,20,30", "mill,20,#REF!", ["table.csv, line 3", "#REF!"]),
    ("table.csv", "mill,20,30", "mill,20,35", ["table.csv, line", "published 200, added 205"]),
    ("assumptions.csv", "labour <- *", "labor <- *", ["assumptions.csv, line 2", "'labour'"]),
    ("assumptions.csv", "stocks,savings,1,* <- stocks\n", "", ["feasibility", "account stocks"]),
]


@pytest.mark.parametrize(("file", "old", "new", "phrases"), MISTAKES)
def test_a_mistake_gets_one_line_and_leaves_the_warehouse(small, run, file, old, new, phrases):
    before = digest(small / "warehouse.duckdb")
    edit(small / file, old, new)
    status, out, err = run("build", "-p", small)
    assert (status, out) == (1, "")
    message = err.splitlines()[-1]
    assert message.startswith("error: ")
    assert [phrase for phrase in phrases if phrase not in message] == []
    assert digest(small / "warehouse.duckdb") == before


def test_a_failed_gate_keeps_its_rows_until_a_build_succeeds(small, run):
    edit(small / "table.csv", "mill,20,30", "mill,20,35")
    run("build", "-p", small)
    status, out, _ = run("check", "-p", small)
    assert status == 1
    assert "FAILED" in out
    assert out.count("published 200, added 205") == 2
    query = "SELECT count(*) FROM quality.source_totals WHERE published <> added"
    assert run("sql", query, "-p", small, "--failed", "--format", "csv").out.split()[-1] == "2"

    edit(small / "table.csv", "mill,20,35", "mill,20,30")
    assert run("build", "-p", small).status == 0
    assert run("check", "-p", small).status == 0


def test_init_never_overwrites(small, run):
    before = digest(small / "samkit.toml")
    status, _, err = run("init", small, "--from", "iran-1390")
    assert (status, digest(small / "samkit.toml")) == (1, before)
    assert "already holds" in err
    assert run("init", small / "new", "--from", "iran1390").status == 2


def test_the_template_builds_once_it_has_a_sam(small, tmp_path, run):
    folder = Project.init(tmp_path / "new").folder
    assert "sam.csv" in run("build", "-p", folder).err
    (folder / "sam.csv").write_text(
        ",a_goods,c_goods,labour,households\n"
        "a_goods,,10,,\nc_goods,,,,10\nlabour,10,,,\nhouseholds,,,10,\n"
    )
    assert Project(folder).build()["labour", "a_goods"] == 10
