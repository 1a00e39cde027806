import pytest

from samkit import Project
from samkit.errors import GateError, InputError
from tests.projects import append, edit
from tests.supply_use import SUPPLY, USE, start


def cells(sam):
    return {(receiver, payer): value for receiver, payer, value in sam.cells()}


def test_the_sam_is_the_tables_worked_by_hand(tmp_path):
    project = Project(start(tmp_path))
    expected = {
        ("a_I2", "c_P1"): 10,
        ("c_P2", "a_I2"): 60,
        ("margins", "c_P2"): 35,
        ("c_P3", "margins"): 50,
        ("world", "c_P3"): 12 - 4,
        ("tax_import", "c_P2"): 8,
        ("tax_sales", "c_P2"): 17,
        ("c_P2", "stocks"): -3,
        ("households", "capital"): 103,
        ("savings", "government"): 10 + 22 + 7 - 45,
        ("savings", "world"): 108 - 93,
    }
    built = cells(project.build())
    assert {cell: built[cell] for cell in expected} == pytest.approx(expected, rel=1e-12)
    parts = "FROM sam.prior_parts WHERE receiver = 'world' AND payer = 'c_P3' ORDER BY value"
    assert project.sql(parts).select("step", "source_value", "file", "place").rows() == [
        ("c.i.f./f.o.b.", -4, "supply.csv", "line 4, column H"),
        ("source", 12, "supply.csv", "line 4, column G"),
    ]


def test_direct_purchases_negative_imports_and_cited_figures(tmp_path):
    supply = SUPPLY.replace("12,-4,-50", "12,-14,-40").replace("80,0,35", "90,0,25")
    supply = supply.replace("-4,4,", "-14,14,")
    use = f"{USE}R,Purchases abroad by residents,,,,6\nN,Purchases by non-residents,,,,-9,,,,9\n"
    start(tmp_path, supply, use)
    (tmp_path / "sectors.csv").write_text("item,S13,S14\nD5,1,30000\nD6,8000,2\n")
    append(tmp_path / "samkit.toml", '[national_accounts]\nfile = "sectors.csv"\nscale = 0.001\n')
    tax = "tax_direct,households,1,,D5 @ S14 - D6 @ S13,0,derived,Net taxes\n"
    edit(tmp_path / "assumptions.csv", "households,labour", f"{tax}households,labour")
    built = cells(Project(tmp_path).build())
    assert (built["world", "households"], built["households", "world"]) == pytest.approx((6, 9))
    assert ("world", "c_P3") not in built
    assert built["c_P3", "world"] == pytest.approx(5 + 2)
    assert built["government", "tax_direct"] == pytest.approx(22)
    cited = Project(tmp_path).sql("SELECT source FROM core.assumptions WHERE position = 1").item()
    assert cited == "Net taxes [sectors.csv: 30,000 (line 2, column C) - 8,000 (line 3, column B)]"


def test_exports_above_output_are_named_with_their_cause(tmp_path):
    supply = "c,a,b,Imports,Margins\nx,100,0,0,30\ny,20,0,100,0\nz,0,80,0,-30"
    use = "c,a,b,Households,Exports\nx,5,5,10,110\ny,10,10,60,40\nz,5,5,40,0\nWages,100,60,,"
    start(tmp_path, supply, use)
    append(tmp_path / "assumptions.csv", "world,savings,50,,,1,derived,Lending\n")
    edit(tmp_path / "assumptions.csv", "savings,world,1,", "savings,world,0,")
    notes = []
    Project(tmp_path).build(progress=notes.append)
    found = Project(tmp_path).sql(
        "SELECT commodity, round(re_exports), cause FROM sam.excess_exports"
    )
    assert found.rows() == [("c_x", 0, "margins and taxes"), ("c_y", 20, "re-exports")]
    assert any("re-exports" in note and "c_y" in note for note in notes)


def test_a_use_table_at_basic_prices_leaves_out_the_valuation_columns(tmp_path):
    supply = "c,a,b,Imports,Margins,Taxes\nx,100,0,20,10,9\ny,0,80,0,-10,3"
    use = "c,a,b,Households,Exports\nx,20,30,60,10\ny,10,10,60,0\nTaxes on products,2,4,6,0"
    start(tmp_path, supply, f"{use}\nWages,68,36,,")
    edit(tmp_path / "samkit.toml", "surplus_floor = 0.01", "")
    append(tmp_path / "assumptions.csv", "households,government,12,,,1,assumed,\n")
    edit(tmp_path / "assumptions.csv", "savings,government,1,", "savings,government,0,")
    edit(
        tmp_path / "assumptions.csv",
        "savings,households,1,households <- * - * <- households",
        "savings,households,-10,",
    )
    built = cells(Project(tmp_path).build())
    assert built["c_x", "households"] == pytest.approx(63)
    assert built["tax_activity", "a_b"] == pytest.approx(4)


FAULTS = {
    "units for millions": (
        [("samkit.toml", "# total = 450", "total = 0.00045")],
        r"declared total.*supply.*1,000,000|declared total.*supply.*1e\+06",
    ),
    "a cell that misses its total": ([("use.csv", ",60,25", ",70,25")], "published totals.*I2"),
    "use that is not supply": (
        [("use.csv", "35,0,0,5,90", "55,0,0,5,110"), ("use.csv", "180,45", "180,65")],
        "largest_gap.*c_P3",
    ),
    "a product with no mapping": ([("products.csv", "P3,c_P3,Trade\n", "")], "mapped.*P3"),
    "a flow with no place": ([("use.csv", "30,60,50,,", "30,60,50,5,")], "a place in the SAM.*D1"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_gate_stops(tmp_path, fault):
    edits, words = FAULTS[fault]
    start(tmp_path)
    for name, old, new in edits:
        edit(tmp_path / name, old, new)
    with pytest.raises(GateError, match=words):
        Project(tmp_path).build()


def test_swapped_tables_are_refused(tmp_path):
    start(tmp_path)
    edit(tmp_path / "samkit.toml", "[supply_use.use]", "[supply_use.supply ]")
    edit(tmp_path / "samkit.toml", "[supply_use.supply]", "[supply_use.use]")
    with pytest.raises(InputError, match="seem to be swapped"):
        Project(tmp_path).build()
