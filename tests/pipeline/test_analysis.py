import json
import shutil

import polars as pl
import pytest

from samkit import Project
from tests.supply_use import start


@pytest.fixture
def project(once, tmp_path):
    built = once("supply-use", lambda folder: Project(start(folder)).build())
    return Project(shutil.copytree(built, tmp_path / "project"))


def sums(table, by):
    return dict(table.group_by(by).agg(pl.col("value").sum()).rows())


@pytest.mark.parametrize("model", "ABCD")
def test_each_sectors_row_and_column_add_up_to_its_output(project, model):
    table = project.symmetric(model)
    products, industries = {"c_P1": 110, "c_P2": 210, "c_P3": 130}, {"a_I1": 105, "a_I2": 220}
    outputs = products if model in "AB" else industries
    for side in ("row_account", "column_account"):
        assert {code: sums(table, side)[code] for code in outputs} == pytest.approx(outputs)
    assert project.sql("FROM analysis.symmetric").equals(table)


def test_every_injection_leaks_out_whole_and_its_parts_add_up(project):
    table = project.multipliers(exogenous=["capital"]).rename({"multiplier": "value"})
    leaked = sums(table.filter(~pl.col("endogenous")), "injection")
    assert "capital" not in leaked
    assert list(leaked.values()) == pytest.approx([1] * 9)
    inside = table.filter("endogenous")
    unit = (inside["injection"] == inside["account"]).cast(float)
    added = unit + inside["transfer"] + inside["open_loop"] + inside["closed_loop"]
    assert added.to_list() == pytest.approx(inside["value"].to_list())


def test_dearer_imports_raise_a_price_by_its_import_content(project, run):
    shown = run("multipliers", "--kind", "leontief", "-p", project.folder, "--format", "json")
    content = {row["injection"]: row["paid_abroad"] for row in json.loads(shown.out)}
    shown = run("cost-push", "--shock", "world=+10%", "-p", project.folder, "--format", "json")
    prices = {row["account"]: row["change_pct"] for row in json.loads(shown.out)}
    assert {code: prices[code] / 10 for code in content} == pytest.approx(content)
    basket = (45 * prices["c_P1"] + 110 * prices["c_P2"] + 25 * prices["c_P3"]) / 180
    assert (prices["households"], prices["labour"]) == pytest.approx((basket, 0))


def test_a_set_price_stays_and_indexed_wages_follow_it(project):
    prices = project.cost_push({"c_P1": "+50%"}, "sam").select("account", "change_pct")
    prices = dict(prices.rows())
    assert prices["c_P1"] == 50
    # Households spend 180 of their 243, and the price of what they save is fixed.
    assert prices["labour"] == pytest.approx(prices["households"] * 180 / 243)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["symmetric", "--model", "E"], "unknown model 'E'"),
        (["multipliers", "--kind", "leontiev"], "did you mean 'leontief'"),
        (["multipliers", "--exogenous", "*"], "no account is left"),
        (["cost-push", "--shock", "wrold=+1%"], "did you mean 'world'"),
        (["cost-push", "--shock", "world=0.1"], "as a percentage"),
        (["cost-push", "--shock", "world"], "ACCOUNT=+10%"),
    ],
)
def test_wrong_usage_is_named(project, run, arguments, words):
    outcome = run(*arguments, "-p", project.folder)
    assert (outcome.status, words in outcome.err) == (2, True)
