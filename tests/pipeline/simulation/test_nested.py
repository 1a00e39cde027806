"""``samkit simulate --model nested``, from a project to the results tables and the report."""

import json
import shutil

import pytest

from samkit import Project
from samkit.errors import InputError
from tests.projects import append
from tests.report.reader import Document, section

CHANGE = "100 * (value / base - 1)"


@pytest.fixture(scope="session")
def study(once):
    """iran-1395 after the paper's study. Tests only read it."""
    built = once("iran-1395", lambda folder: Project.init(folder, "iran-1395").build())
    return once("nested", lambda to: Project(shutil.copytree(built, to)).simulate(model="nested"))


def changes(folder, variable, scenario="oil_30"):
    where = f"scenario = '{scenario}' AND variable = '{variable}'"
    return dict(
        Project(folder).sql(f"SELECT index1, {CHANGE} FROM results.levels WHERE {where}").rows()
    )


def test_the_study_has_the_papers_sectors_and_the_disease(study):
    prices, activity = changes(study, "PQ"), changes(study, "QA")
    assert len(prices) == len(activity) == 11
    assert min(prices, key=prices.get) == "c_machinery"
    assert min(prices.values()) > 0
    assert max(activity["a_industry"], activity["a_mining"]) < 0 < activity["a_construction"]
    assert changes(study, "QM")["c_water"] == 0
    assert activity["a_industry"] < changes(study, "QA", "oil_30_half_saved")["a_industry"]


def test_the_merged_sectors_hold_all_output(study):
    [(merged, whole)] = (
        Project(study)
        .sql(
            "SELECT sum(base), (SELECT sum(value) FROM sam.cells WHERE receiver GLOB 'a??') "
            "FROM results.levels WHERE scenario = 'oil_30' AND variable = 'QA'"
        )
        .rows()
    )
    assert merged == pytest.approx(whole, rel=1e-12)


def test_every_decile_and_area_has_its_rows(study):
    project = Project(study)
    households = project.sql("SELECT * FROM results.households WHERE scenario = 'oil_30'")
    assert households.select("area", "decile").n_unique() == households.height == 20
    assert households["period"].null_count() == 20
    assert households["ev_pct"].min() > 0
    found = dict(households.select("household", "real_consumption_pct").rows())
    assert found == pytest.approx(changes(study, "RCONS"))
    ginis = project.sql("FROM results.inequality WHERE scenario = 'oil_30' AND measure = 'gini'")
    assert set(ginis["area"]) == {"urban", "rural", "all"}
    assert 0.2 < ginis["base"].min() < ginis["base"].max() < 0.6


def test_each_variable_is_stored_with_its_residual(study):
    rows = Project(study).sql("FROM results.conditions WHERE scenario = 'oil_30'")
    paired = dict(rows.select("variable", "condition").rows())
    assert [paired[name] for name in ("QA", "PQ", "YI")] == [
        "zero_profit",
        "market_clearance",
        "income_balance",
    ]
    assert rows["residual"].abs().max() < 1e-9


def test_the_report_sets_the_results_beside_the_papers(study):
    texts, (sectors, areas, groups, cases, prices, activity, _) = section(study, "nested")
    assert texts[0].startswith("A 30% rise in the world price of exports of Oil and gas changes")
    rows = {row[0]: row[1:] for row in sectors.rows}
    assert rows["Industry"][1::2] == [10.21, -4.10, 21.6, -6.6]
    assert rows["Industry"][2] == pytest.approx(changes(study, "QA")["a_industry"])
    opposed = [name for name, row in rows.items() if row[3] and row[2] * row[3] < 0]
    assert opposed == [sectors.rows[index][0] for index in sectors.marked]
    assert any(text.startswith(f"The signs agree in {10 - len(opposed)} of 10") for text in texts)
    assert areas.rows[0][::2] == ["Urban", 10.4, 3.8]
    assert len(groups.rows) == 20
    assert cases.columns[2].heading == "With 50% of the windfall saved abroad"
    assert prices.rows[0][::2] == ["Agriculture", 8.40, 8.40, 16.50, 16.51]
    assert activity.rows[0][::2] == ["Agriculture", -0.38, -0.38, -0.15, -0.15]


def test_the_persian_report_names_the_merged_sectors(study, tmp_path):
    Project(study).report(language="fa", output=tmp_path / "fa.html")
    text = Document(tmp_path / "fa.html").text
    assert "اجارهٔ مسکن" in text
    assert "Housing rent" not in text


def test_the_bundled_scenarios_run_on_another_sam_with_no_paper(run, iran_copy):
    done = run("simulate", "--model", "nested", "-p", iran_copy)
    assert done.status == 0
    assert "anchor=exchange_rate" in done.err
    assert done.out.count("Real exchange rate") == 5
    texts, tables = section(iran_copy, "nested")
    assert "Oil and gas" in texts[0]
    assert "Paper" not in {column.heading for table in tables for column in table.columns}


def test_one_case_from_the_command_line(run, small):
    case = ["--shock", "tariff.c_mill=0.2", "--closure", "government=tax_points"]
    done = run("simulate", "--model", "nested", "-p", small, *case, "--format", "json")
    rows = {(row["variable"], row["index1"]): row for row in json.loads(done.out)}
    assert rows["QM", "c_mill"]["value"] < rows["QM", "c_mill"]["base"]
    assert rows["TAXADJ", None]["value"] < 0
    stored = Project(small).sql("SELECT scenario, closure, numeraire, shocks FROM results.runs")
    assert stored.rows() == [("adhoc", "custom", "EXR", "tariff.c_mill=0.2")]
    assert section(small, "nested")[0][0].startswith("tariff.c_mill=0.2")


def test_a_run_records_a_factors_own_rule_and_wrong_sizes_are_refused(small):
    project = Project(small)
    project.simulate(model="nested", closure={"factor.labour": "wage_floor"})
    assert project.sql("SELECT factors FROM results.runs").item() == "factor.labour=wage_floor"
    append(small / "samkit.toml", "\n[models.standard]\npersons.nobody = 3\n")
    with pytest.raises(InputError, match="persons: unknown household 'nobody'"):
        project.simulate(model="nested")


def test_the_report_gives_a_shared_note_once(small):
    lines = (f'scenarios.{name}.shocks.exchange_rate = "+5%"\n' for name in ("one", "two"))
    append(small / "samkit.toml", "\n[models.nested]\n" + "".join(lines))
    Project(small).simulate(model="nested")
    [note] = [text for text in section(small, "nested")[0] if "pure inflation" in text]
    assert note.startswith("On one and two: ")


@pytest.mark.parametrize(
    ("toml", "arguments", "status", "message"),
    [
        ("", ["--shock", "tarif=0"], 2, "did you mean 'tariff'"),
        ("", ["--closure", "investment=saving_driven"], 2, "unknown closure key"),
        ("", ["--closure", "papr"], 2, "did you mean 'paper'"),
        ("", ["bom"], 2, "did you mean 'boom'"),
        ('nests.value_added.of = ["labour"]', [], 1, "leaves out the cell capital <- a_farm (30)"),
        ('scenarios.x.closures = ["y"]', [], 1, "models.nested, scenarios.x.closures: unknown"),
        ('aggregation = "groups.csv"', [], 1, "groups.csv: give a group to a_mill too"),
    ],
)
def test_a_slip_is_named(run, small, toml, arguments, status, message):
    (small / "groups.csv").write_text("account,group\na_farm,all\n")
    append(small / "samkit.toml", f"\n[models.nested]\n{toml}\n")
    done = run("simulate", "--model", "nested", "-p", small, *arguments)
    assert (done.status, message in done.err) == (status, True), done.err
