import json

import numpy as np
import polars as pl
import pytest

from samkit import Project
from samkit.report import compose
from samkit.warehouse.store import updating
from tests.projects import append, edit
from tests.report.reader import Document, section

KEY = "closure, indicator, area"
# Under it, a 20% devaluation with a CET elasticity of 20 takes investment below zero.
ONE_CLOSURE = ("--closure", "saving_driven")


@pytest.fixture(autouse=True)
def report_of_one_section(monkeypatch):
    own = [entry for entry in compose.SECTIONS if entry.name == "uncertainty"]
    monkeypatch.setattr(compose, "SECTIONS", own)


def headline(project, scenario="devaluation_10"):
    query = f"SELECT {KEY}, value FROM results.headline WHERE scenario = '{scenario}'"
    return {row[:3]: row[3] for row in project.sql(query).rows()}


def figures(project, draw):
    query = f"SELECT {KEY}, value FROM results.sweep_figures WHERE draw = {draw}"
    return {row[:3]: row[3] for row in project.sql(query).rows()}


def declare(folder, text, scenario="devaluation_10"):
    heading = f'\n[models.standard.sweeps.mine]\nscenario = "{scenario}"\n'
    append(folder / "samkit.toml", f"{heading}{text}\n")


def test_every_headline_figure_has_numpys_interval(serial):
    project = Project(serial)
    intervals = project.sql("FROM results.intervals").to_dicts()
    central = {(r["closure"], r["indicator"], r["area"]): r["central"] for r in intervals}
    assert central == pytest.approx(headline(project), abs=1e-9)
    draws = [figures(project, draw) for draw in range(1, 9)]
    for key, row in zip(central, intervals, strict=True):
        values = np.array([draw[key] for draw in draws])
        expected = [*np.quantile(values, [0.1, 0.5, 0.9]), values.mean(), values.std(ddof=1)]
        found = [row[name] for name in ("low", "median", "high", "mean", "deviation")]
        assert found == pytest.approx(expected, abs=1e-12)
        assert row["share_negative"] == np.mean(values.round(2) < 0)
        assert (row["solved"], row["failed"]) == (8, 0)
    assert max(row["high"] - row["low"] for row in intervals) > 1


@pytest.mark.filterwarnings("ignore:.*are stale")
def test_a_grid_point_equals_a_project_rebuilt_with_its_values(iran_copy):
    declare(
        iran_copy,
        'vary = [{ parameter = "saving_gradient", values = [2] },\n'
        '{ parameter = "cet", values = ["+150%"], accounts = ["c_industry"] },\n'
        '{ parameter = "armington", values = [3] }]',
    )
    project, file = Project(iran_copy), iran_copy / "samkit.toml"
    # A build would estimate the Frisch parameters anew, from the other incomes.
    append(file, "[models.standard.elasticities]\nfrisch = -3\n")
    project.simulate("mine", workers=1)
    swept = figures(project, 1)
    assert swept != pytest.approx(headline(project), abs=0.1)
    edit(file, f"= {[*range(1, 11)]}", f"= {[n**2 for n in range(1, 11)]}")
    append(file, "armington = 3\ncet.c_industry = 2\n")
    project.build()
    project.simulate("devaluation_10")
    assert swept == pytest.approx(headline(project), abs=1e-7)


def test_irans_sam_is_drawn_split_and_compensated(iran_copy):
    declare(iran_copy, "draws = 3\nsam_errors = 1", "compensation_universal")
    project = Project(iran_copy)
    project.simulate("mine", workers=1)
    found = project.sql("FROM results.intervals")
    assert found["solved"].unique().to_list() == [3]
    assert found.filter(pl.col.indicator.str.contains("decile"))["deviation"].min() > 1e-3
    cost = found.filter(pl.col.indicator.str.starts_with("Cost"))["central"].item()
    assert cost == pytest.approx(project.sql("SELECT sum(gdp_pct) FROM results.financing").item())
    for language, words in (("en", "Cost of the transfer"), ("fa", "هزینهٔ یارانهٔ نقدی، درصد")):
        page = Document(project.report(language=language))
        assert "uncertainty" in page.sections
        assert words in page.text


def test_failed_draws_are_counted_and_shown_everywhere(small, run):
    declare(small, 'vary = [{ parameter = "cet", values = [0.5, 1, 20] }]', "devaluation_20")
    status, out, err = run("simulate", "-p", small, "mine", "--workers", 1, *ONE_CLOSURE)
    assert status == 0
    assert out.split("Failed draws")[1].split()[:3] == ["1", "of", "3"]
    assert "1 of the draws of mine failed at the stage 'equilibrium'" in err
    project = Project(small)
    assert project.sql("SELECT DISTINCT solved, failed FROM results.intervals").rows() == [(2, 1)]
    [(draw, message)] = project.sql(
        "SELECT draw, message FROM results.sweep_draws WHERE failed_at IS NOT NULL"
    ).rows()
    assert draw == 3
    texts, tables = section(small, "uncertainty")
    assert any(text.startswith("1 of the 3 draws failed") for text in texts)
    assert tables[1].rows == [["Investment adjusts", "No equilibrium was found", 1, message]]


def test_a_sweep_whose_draws_all_fail_is_an_error_with_its_reasons_stored(small, run):
    declare(small, 'vary = [{ parameter = "cet", values = [20] }]', "devaluation_20")
    status, _, err = run("simulate", "-p", small, "mine", *ONE_CLOSURE)
    assert (status, "every draw of mine failed" in err) == (1, True)
    query = "SELECT DISTINCT low, solved, failed FROM results.intervals"
    assert Project(small).sql(query).rows() == [(None, 0, 1)]
    assert "uncertainty" in Document(Project(small).report()).sections


def test_the_terminal_flags_changes_of_sign(iran_copy, run):
    out = run("simulate", "-p", iran_copy, "devaluation_10", "saving_profile", "--workers", 1).out
    for table in out.split("\n\n"):
        assert "Gini, consumption per person *" in table
        assert "Real investment *" not in table
        assert "* The sign changes between closures." in table
    gini = next(line for line in reversed(out.splitlines()) if line.startswith("Gini"))
    assert gini.count("] ?") == 2


def test_json_is_one_table_with_plain_scenarios_too(small, run):
    declare(small, 'vary = [{ parameter = "cet", values = [0.5, 1] }]')
    arguments = ("mine", "devaluation_20", "--workers", 1, "--format", "json")
    rows = json.loads(run("simulate", "-p", small, *arguments).out)
    kinds = {(row["sweep"], row["scenario"], row["low"] is None) for row in rows}
    assert kinds == {("mine", "devaluation_10", False), (None, "devaluation_20", True)}


def test_intervals_outlive_runs_and_builds_and_say_when_they_are_stale(swept, stored, run):
    project, before = Project(swept), stored(swept)
    append(swept / "samkit.toml", "[models.standard.elasticities]\ncet = 1.5\n")
    project.simulate("devaluation_10")
    assert stored(swept) == before
    assert "run again with other settings" in section(swept, "uncertainty")[0][2]
    edit(swept / "assumptions.csv", "households,7", "households,8")
    project.build()
    project.simulate("devaluation_10")
    assert "for noise are stale" in run("sql", "-p", swept, "FROM results.intervals").err
    assert "the SAM has changed" in section(swept, "uncertainty")[0][2]


def test_a_warehouse_from_before_sweeps_is_still_read(small, run):
    with updating(small) as warehouse:
        warehouse.execute("DROP TABLE results.sweeps")
    assert run("sql", "-p", small, "FROM results.runs").status == 0
    assert section(small, "uncertainty") == ([], [])


def test_a_bundled_sweep_leaves_out_what_the_project_lacks(small, run):
    append(small / "samkit.toml", "[models.standard.sweeps.monte_carlo]\ndraws = 1\n")
    status, _, err = run("simulate", "-p", small, "monte_carlo")
    assert (status, "saving_gradient is not varied" in err) == (0, True)
    status, _, err = run("simulate", "-p", small, "saving_profile")
    assert (status, "no saving_profile" in err) == (1, True)


@pytest.mark.parametrize(
    ("vary", "problem"),
    [
        ('"armingtn", values = [1]', "vary[1]: unknown parameter 'armingtn'; did you mean"),
        ('"cet", values = [1], accounts = ["a_farm"]', "unknown commodity 'a_farm'"),
        ('"cet", values = [1, "+5%"]', "all as changes"),
        ('"cet", values = ["50%"]', "all as changes"),
        ('"cet", values = [1, 1.0]', "given twice"),
        ('"cet", values = [1], low = 2', "takes no 'low'"),
        ('"cet", low = 2', "low and high"),
        ('"cet", low = 2, high = 1', "low must be below high"),
        ('"cet", low = "-150%", high = "+1%"', "cannot be negative"),
        ('"cet", low = 0, high = 1, distribution = "log_uniform"', "cannot reach 0"),
        ('"frisch", low = -2, high = 1', "stay negative"),
        ('"top", values = ["+10%"]', "no effect"),
        ('"expenditure", values = ["+10%"]', "cancels"),
        ('"saving_gradient", values = [0]', "no saving_profile"),
    ],
)
def test_a_slip_in_a_sweep_is_named(small, run, vary, problem):
    declare(small, f"vary = [{{ parameter = {vary} }}]")
    status, _, err = run("simulate", "-p", small, "mine")
    assert status == 1
    assert "samkit.toml, models.standard, sweeps.mine" in err
    assert problem in err


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (["montecarlo"], "did you mean 'monte_carlo'"),
        (["monte_carlo", "--shock", "tariff=0"], "takes no --shock"),
        (["monte_carlo", "--workers", 0], "at least one worker"),
        (["monte_carlo", "--scheduler", ""], "address is empty"),
        (["devaluation_10", "--workers", 2], "are for sweeps"),
    ],
)
def test_wrong_usage(small, run, arguments, problem):
    status, _, err = run("simulate", "-p", small, *arguments)
    assert (status, problem in err) == (2, True)


def test_settings_that_no_longer_give_the_built_sam_are_refused(unswept, run):
    append(unswept / "samkit.toml", "[balance]\ntotals = { households = 210 }\n")
    status, _, err = run("simulate", "-p", unswept, "noise")
    assert (status, "changed since its SAM was built" in err) == (1, True)
