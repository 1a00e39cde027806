"""The study's sentences, against results that are set by hand."""

import pytest

from samkit import Project
from samkit.warehouse.store import updating
from tests.report.reader import section

CLOSURES = ("paper", "shares_points", "saving_driven")


def set_figures(folder, indicator, values):
    with updating(folder) as warehouse:
        for closure, value in zip(CLOSURES, values, strict=True):
            change = "UPDATE results.headline SET value = ? WHERE indicator = ? AND closure = ?"
            warehouse.execute(change, value, indicator, closure)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ((-4.04, -3.96, -4.0), "falls by 4.0%."),
        ((-4.0, -1.5, -2.0), "falls by between 1.5% and 4.0%."),
        ((2.5, 0.01, 1.0), "rises by up to 2.5%."),
        ((-4.0, 0.0, 0.7), "may fall by up to 4.0% or rise by up to 0.7%."),
        ((0.01, -0.02, 0.0), "hardly changes."),
    ],
)
def test_the_finding_follows_the_results(studied_copy, values, words):
    set_figures(studied_copy, "Real consumption", values)
    (lead, *_), _ = section(studied_copy, "finding")
    assert lead.startswith(f"With a 10% devaluation, households' real consumption {words}")


def test_only_a_change_of_sign_is_flagged(studied_copy):
    set_figures(studied_copy, "Real GDP", (-0.3, -0.2, 0.1))
    set_figures(studied_copy, "Real investment", (-6.0, -6.0, 0.001))
    texts, (table, *_) = section(studied_copy, "effects")
    flagged = [table.rows[index][0] for index in table.marked]
    assert "Real GDP ±" in flagged
    assert "Real investment" in [row[0] for row in table.rows if row[0] not in flagged]
    assert "“Real GDP”" in texts[2]


def test_the_tables_hold_the_stored_figures(studied):
    _, (table, *_) = section(studied, "effects")
    stored = Project(studied).sql(
        "SELECT real_consumption_pct, base FROM results.households AS h JOIN results.levels "
        "USING (model, scenario, closure) WHERE variable = 'RCONS' AND index1 = household "
        "AND model = 'standard' AND scenario = 'devaluation_10' AND closure = 'paper' "
        "AND decile = 1 ORDER BY area DESC"
    )
    (urban, in_towns), (rural, in_villages) = stored.rows()
    assert table.rows[0][:3] == ["Consumption: Decile 1", urban, rural]
    assert len(table.rows) == 10 + 8
    _, (overview,) = section(studied, "finding")
    together = (urban * in_towns + rural * in_villages) / (in_towns + in_villages)
    assert overview.rows[0][3] == pytest.approx(together)


def test_a_scenario_that_is_run_again_keeps_its_place(studied_copy):
    with updating(studied_copy) as warehouse:
        chosen = "FROM results.runs WHERE scenario = 'devaluation_10'"
        again = warehouse.frame(chosen)
        warehouse.execute(f"DELETE {chosen}")
        warehouse.insert("results.runs", again)
    assert section(studied_copy, "finding")[0][0].startswith("With a 10% devaluation")


def test_the_paper_is_compared_only_with_its_own_shocks(studied, studied_copy):
    _, (table,) = section(studied, "paper")
    assert table.rows[0][0] == "Real consumption, urban"
    assert table.rows[0][2::2] == [-4.94, -3.34, -1.76]
    assert len(table.rows) == 14
    with updating(studied_copy) as warehouse:
        edit = "UPDATE results.runs SET shocks = 'tariff=-50%' WHERE scenario = 'devaluation_10'"
        warehouse.execute(edit)
    _, (table,) = section(studied_copy, "paper")
    assert table.rows[0][2::2] == [-3.34, -1.76]
    assert section(studied_copy, "finding")[0][0].startswith("With a 50% fall in tariff rates,")


def test_the_macro_sam_has_the_published_totals(studied):
    _, (table,) = section(studied, "sam")
    assert table.caption == "The macro SAM, in trillion rials"
    rows = {row[0]: row for row in table.rows}
    assert rows["Goods"][1] == pytest.approx(3744.722627)
    assert rows["Factors"][1] == pytest.approx(6209.271377)


def test_conflicts_between_controls_are_stated(studied):
    query = "SELECT name FROM sam.controls WHERE abs(pull) > 2"
    names = set(Project(studied).sql(query)["name"])
    texts, tables = section(studied, "balancing")
    assert any(f"misses {len(names)} of them" in text for text in texts)
    assert {row[0] for row in tables[1].rows} == names


def test_our_frisch_range_stands_beside_the_papers(studied):
    query = "SELECT min(frisch), max(frisch) FROM core.demand WHERE household LIKE 'urban%'"
    _, tables = section(studied, "survey")
    assert tables[-1].rows[0] == ["Urban", *Project(studied).sql(query).row(0), -5.3, -1.6]
