"""The bundled 1390 project against its published sources."""

import csv

import numpy as np
import pytest

from samkit import Project
from tests.projects import edit

INSTITUTIONS = ("household", "enterprise", "government", "tax")
MACRO_KINDS = {
    "production": ("activity", "commodity"),
    "factors": ("factor",),
    "institutions": INSTITUTIONS,
    "capital": ("capital", "stocks"),
    "rest_of_world": ("world",),
}
OUTSIDE_THE_MACRO_SAM = {("activity", "commodity"), ("stocks", "capital"), ("government", "tax")}


def test_it_meets_the_published_macro_sam_to_its_rounding(iran, data):
    blocks = Project(iran).sql(
        "SELECT r.kind, p.kind AS payer, sum(value) FROM sam.cells, sam.accounts r, sam.accounts p "
        "WHERE r.code = receiver AND p.code = payer GROUP BY ALL"
    )
    with (data / "iran/accounts/majlis_macro_sam_1390.csv").open() as file:
        published = list(csv.DictReader(file))
    assert len(published) == 5
    for row in published:
        for payer, kinds in MACRO_KINDS.items():
            ours = sum(
                value
                for r, p, value in blocks.rows()
                if r in MACRO_KINDS[row["account"]]
                and p in kinds
                and (r, p) not in OUTSIDE_THE_MACRO_SAM
            )
            assert ours == pytest.approx(float(row[payer]), abs=1.001)


def test_every_account_balances(iran):
    sam = Project(iran).sam()
    np.testing.assert_allclose(sam.receipts, sam.payments, rtol=1e-11)


def test_twenty_groups_add_up_to_the_national_households(iran):
    project = Project(iran)
    groups = project.sql("SELECT area, decile FROM sam.accounts WHERE kind = 'household'").rows()
    assert groups == [(area, decile) for area in ("urban", "rural") for decile in range(1, 11)]
    totals = project.sql("FROM quality.split_totals")
    assert len(totals) == 16
    np.testing.assert_allclose(totals["added"], totals["national"], rtol=1e-11)


def test_saving_rates_follow_the_declared_profile(iran):
    rates = Project(iran).sql("SELECT saving_rate / decile AS unit FROM sam.saving_rates")["unit"]
    assert rates.min() > 0
    np.testing.assert_allclose(rates, rates[0], rtol=1e-9)


def test_the_split_is_one_that_an_economist_would_believe(iran):
    sam = Project(iran).sam()
    commodities = [code for code in sam.codes if code.startswith("c_")]
    for area in ("urban", "rural"):
        groups = [f"{area}_{decile:02}" for decile in range(1, 11)]
        income = sam.block(groups, sam.codes).sum(axis=1)
        food = sam.block(["c_agriculture"], groups)[0] / sam.block(commodities, groups).sum(axis=0)
        assert food[0] > food[4] > food[9]
        assert (np.diff(sam.block(groups, ["government"])[:, 0] / income) < 0).all()
        assert (sam.block(groups, ["capital"])[:, 0] / income > 0.1).all()


def test_flows_that_a_source_says_are_zero_are_gone(iran):
    sam = Project(iran).sam()
    assert sam["c_construction", "world"] == sam["world", "c_construction"] == 0


def test_adjustments_hold_every_cell_beside_its_prior(iran):
    project = Project(iran)
    unmatched = "FROM sam.cells ANTI JOIN sam.adjustments USING (receiver, payer, value)"
    assert project.sql(unmatched).is_empty()
    [(split, national)] = project.sql(
        "SELECT sum(prior), (SELECT sum(value) FROM sam.prior) FROM sam.adjustments"
    ).rows()
    assert split == pytest.approx(national, rel=1e-12)


@pytest.mark.parametrize(
    ("file", "old", "new", "phrases"),
    [
        ("spending.csv", "0441,44,1,Water\n", "", ["deciles.csv, line", "item 0441"]),
        ("spending.csv", "0441,44,1", "0441,44,0.9", ["item 0441", "shares 0.9"]),
        ("spending.csv", "0441,44,1", "0441,90,1", ["spending.csv, line", "'90'"]),
        ("household_flows.csv", ",interest,", ",intrest,", ["household_flows.csv", "'interest'"]),
        ("household_flows.csv", "world,households,", "government,households,", ["receiver world"]),
        ("samkit.toml", "8, 9, 10]", "8, 9]", ["households.saving_profile", "10"]),
        ("samkit.toml", "8, 9, 10]", "8, 10, 9]", ["split gate", "urban_10", "rural_10"]),
    ],
)
def test_a_mistake_in_the_split_is_named(iran_copy, run, file, old, new, phrases):
    edit(iran_copy / file, old, new)
    status, _, err = run("build", "-p", iran_copy)
    assert status == 1
    assert [phrase for phrase in phrases if phrase not in err.splitlines()[-1]] == []
