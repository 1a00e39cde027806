import json
import shutil

import pytest

from samkit import Project, SamkitError
from samkit.errors import GateError, InputError
from samkit.pipeline.simulation.results import Run, store_runs
from tests.cge.economies import made_up, with_circles
from tests.report.reader import section


def start(folder, economy):
    folder.mkdir(exist_ok=True)
    economy[0].to_polars().write_csv(folder / "flows.csv")
    Project.init(folder, sam=folder / "flows.csv").build()


@pytest.fixture
def project(once, tmp_path):
    built = once("made-up", lambda folder: start(folder, made_up()))
    return Project(shutil.copytree(built, tmp_path / "project"))


def configure(project, text):
    file = project.folder / "samkit.toml"
    file.write_text(file.read_text().split("[models")[0] + "[models.standard]\n" + text)


def runs(project):
    return project.sql("SELECT scenario, closure FROM results.runs ORDER BY ALL").rows()


def test_the_devaluation_study(iran_copy, run):
    outcome = run("simulate", "-p", iran_copy)
    project = Project(iran_copy)
    assert len(runs(project)) == 9
    households = project.sql("SELECT * FROM results.households WHERE decile IS NOT NULL")
    assert households.height == 9 * 20
    assert households.filter(closure="paper")["ev_pct"].max() < 0
    poorest = households.filter(scenario="devaluation_10", closure="paper", household="rural_01")
    line = next(line for line in outcome.out.splitlines() if "decile 1 " in line)
    assert line.split()[5] == f"{poorest['real_consumption_pct'].item():.2f}"
    for words in ("saving_driven", "Real investment", "Trade balance", "Gini"):
        assert words in outcome.out

    # The Gini again, from its definition as the mean absolute difference between persons.
    expected = project.sql("""
        WITH g AS (
            SELECT persons AS n, value / persons AS y
            FROM results.levels JOIN core.groups ON household = index1
            WHERE variable = 'RCONS' AND scenario = 'devaluation_30' AND closure = 'paper'
                AND area = 'rural')
        SELECT sum(a.n * b.n * abs(a.y - b.y)) / (2 * sum(a.n * b.n * a.y)) FROM g a, g b""")
    stored = project.sql("FROM results.inequality").filter(
        scenario="devaluation_30", closure="paper", area="rural", measure="gini"
    )
    assert stored["value"].item() == pytest.approx(expected.item())


def test_a_rerun_replaces_its_own_rows_only(project):
    first = project.simulate("devaluation_10", closure_name="paper")
    project.simulate(shocks={"tariff": "-50%"}, closure_name="ifpri")
    second = project.simulate(shocks={"tariff": 0}, closure={"factor.fcap": "mobile"})
    assert project.simulate("devaluation_10", closure_name="paper").equals(first)
    assert runs(project) == [("adhoc", "custom"), ("devaluation_10", "paper")]
    assert project.sql("FROM results.levels").height == first.height + second.height
    [facts] = project.sql("FROM results.runs WHERE scenario = 'adhoc'").to_dicts()
    assert (facts["numeraire"], facts["shocks"]) == ("CPI", "tariff=0")
    assert facts["factors"] == "factor.fcap=mobile"
    assert facts["sam_hash"] == project.sql("SELECT sam_hash FROM meta.build").item()


def test_results_outlive_a_rebuild(project):
    project.simulate("devaluation_10")
    before = project.sql("FROM results.headline")
    project.build()
    assert project.sql("FROM results.headline").equals(before)


def test_the_projects_scenarios_replace_the_bundled_ones(project, run):
    configure(project, 'closure = "ifpri"\nscenarios.cut.shocks.tariff.c1 = "-50%"')
    printed = json.loads(run("simulate", "-p", project.folder, "--format", "json").out)
    assert runs(project) == [("cut", "ifpri")]
    assert "Real consumption, hhd-0" in {row["indicator"] for row in printed}


def test_elasticities_by_account_from_toml_and_csv(project):
    (project.folder / "e.csv").write_text("parameter,account,value\narmington,c2,3\n")
    configure(project, 'elasticities = {file = "e.csv", armington = {c1 = 0.5, c2 = 9}}')
    levels = project.simulate(shocks={"exchange_rate": "+10%"})
    for code, sigma in (("c0", 1.6), ("c1", 0.5), ("c2", 3)):
        rows = levels.filter(levels["base"] != 0, index1=code)
        change = {row["variable"]: row["value"] / row["base"] for row in rows.to_dicts()}
        assert change["QM"] / change["QD"] == pytest.approx((change["PDD"] / change["PM"]) ** sigma)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("elasticities.armingtn = 2", "did you mean 'armington'"),
        ("elasticities.cet.a1 = 2", "elasticities: unknown commodity 'a1'"),
        ("elasticities.cet = -2", "cannot be negative"),
        ("elasticities.frisch = 2", "must be negative"),
        ('closure = "papre"', "closure: unknown closure 'papre'"),
        ('closures.paper.anchor = "gold"', "closures.paper: unknown anchor"),
        ('scenarios.x.shocks.tarif = "+1%"', "scenarios.x.shocks: unknown shock"),
        ('run = ["nothing"]', "run: unknown scenario"),
        ('savers = ["hhd-9"]', "unknown account 'hhd-9'"),
        ("persons.hhd-0 = 5", "give a size for hhd-1, hhd-2"),
        ("[models.standrd]", "did you mean 'standard'"),
    ],
)
def test_a_wrong_setting_names_its_place(project, text, message):
    configure(project, text)
    with pytest.raises(InputError, match=rf"samkit\.toml, models.*{message}"):
        project.simulate()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("--shock exchange_rate=+10% --closure ifpri", 1, "external=fixed_rate"),
        ("--shock tariff", 2, "NAME=VALUE"),
        ("--shock tariff=0 --shock tariff=1", 2, "twice"),
        ("--closure anchor=gold", 2, "choose from cpi"),
        ("devaluation_15", 2, "did you mean"),
        ("--model standrd", 2, "did you mean 'standard'"),
    ],
)
def test_a_wrong_command_is_one_message(project, run, arguments, status, message):
    outcome = run("simulate", "-p", project.folder, *arguments.split())
    assert (outcome.status, outcome.out) == (status, "")
    assert message in outcome.err.splitlines()[-1]


def test_a_failure_stores_nothing(project):
    configure(project, 'scenarios.ruin.shocks.investment = "+900%"\nclosure = "ifpri"')
    with pytest.raises(SamkitError, match=r"ruin under ifpri: no solution beyond \d+%"):
        project.simulate("devaluation_10", "ruin")
    assert runs(project) == []


@pytest.mark.parametrize("column", ["benchmark_residual", "walras_residual", "sam_gap"])
@pytest.mark.parametrize("value", [1e-6, None])
def test_the_model_gate_keeps_an_inexact_run_out(project, column, value):
    facts = {"numeraire": "CPI", "benchmark_residual": 0.0, "walras_residual": 0.0, "sam_gap": 0.0}
    with pytest.raises(GateError, match="the model gate failed"):
        store_runs(project.folder, "standard", [Run("x", "y", facts | {column: value}, {})], None)
    assert runs(project) == []


def test_a_cell_with_no_place_builds_and_fails_at_simulate(tmp_path):
    start(tmp_path, with_circles(made_up(), {"gov a1 fcap": 1}))
    with pytest.raises(InputError, match="no place for the cell a1 <- gov"):
        Project(tmp_path).simulate()


def test_the_report_gives_each_runs_own_elasticities(project):
    configure(project, "elasticities.armington = { default = 2, c1 = 5 }")
    project.simulate("devaluation_10")
    configure(project, "elasticities.armington = 0.7")
    project.simulate(shocks={"exchange_rate": "+12.7478%"})
    _, tables = section(project.folder, "runs")
    first, second = (table for table in tables if "elasticities" in table.caption)
    assert first.rows[0] == ["Import substitution (Armington)", 2, 2, 5]
    assert second.rows[0][1:] == [0.7] * 3
    assert second.caption.startswith("A 12.7% devaluation")
    stored = project.sql("FROM results.elasticities").filter(closure="saving_driven")
    assert stored.filter(value=5).select("parameter", "account").rows() == [("armington", "c1")]
    # Each commodity has one maker, and nothing is consumed at home.
    assert not {"output", "home_expenditure"} & set(stored["parameter"])
