import shutil

import pytest

from samkit import Project


@pytest.fixture
def folder(once):
    return once("iran-1395", lambda folder: Project.init(folder, "iran-1395").build())


def test_the_central_banks_totals_stand(folder):
    sam = Project(folder).sam()
    activities, commodities = ([f"{kind}{n:02}" for n in range(1, 90)] for kind in "ac")
    taxes = [code for code in sam.codes if code.startswith("tax_")]
    duty_free_exports = sam.block(commodities, ["world"]).sum() - sam["government", "tax_export"]
    ours = [
        sam.block(activities, commodities).sum(),
        sam.block(commodities, activities).sum(),
        sam.block(["labour", "capital", *taxes], activities + commodities).sum(),
        duty_free_exports,
        sam.block(["world"], commodities).sum(),
    ]
    gdp = 14_185_422_199 + 460_061_616
    printed = [23_262_122_764, 9_025_983_337, gdp, 3_008_847_288, 2_662_555_698]
    assert ours == pytest.approx(printed, abs=100)


def test_each_decile_keeps_its_share_of_the_tables_consumption(folder):
    spent = dict(Project(folder).sql("SELECT household, consumption FROM sam.saving_rates").rows())
    assert len(spent) == 20
    printed = (1_715_665_165 + 77_576_370) / (187_530_291 + 9_384_066)
    assert spent["urban_10"] / spent["rural_10"] == pytest.approx(printed, rel=1e-3)


def test_the_deciles_budgets_are_not_bent_to_absorb_the_stocks(folder):
    moved = "SELECT max(abs(value / prior - 1)) FROM sam.adjustments WHERE prior > 1e5"
    assert Project(folder).sql(f"{moved} AND payer IN ('households', 'stocks')").item() < 1e-4


def test_a_devaluation_costs_every_household(folder, tmp_path):
    project = Project(shutil.copytree(folder, tmp_path / "iran"))
    project.simulate(shocks={"exchange_rate": "+10%"}, closure_name="shares_points")
    changes = project.sql("SELECT real_consumption_pct FROM results.households").to_series()
    assert len(changes) == 20
    assert -10 < changes.min() < changes.max() < 0
