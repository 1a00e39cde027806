import json
import re
import shutil
import sys

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from samkit import Project, SamkitError
from samkit.bundled import bundled
from samkit.formats.survey.pool_summary import CELLS, ESTIMATES
from tests.projects import change_warehouse
from tests.report.reader import Document, section

MODEL = "macromicro"
HOUSEHOLDS = "[models.macromicro.households]\n"
POOLED = HOUSEHOLDS + 'file = "$SAMKIT_DATA/heis/households_1389_1399.parquet"\n'
EFFECTS = "SELECT scenario, period, area, change_pct, margin_pct FROM results.gini_effects"


@pytest.fixture(scope="session")
def simulated(once, iran):
    def prepare(folder):
        project = Project(shutil.copytree(iran, folder))
        project.simulate(model=MODEL)
        project.simulate("devaluation_10")

    return Project(once("macromicro", prepare))


def edit(folder, pattern, replacement):
    file = folder / "samkit.toml"
    text, count = re.subn(pattern, replacement, file.read_text("utf-8"), count=1)
    assert count
    file.write_text(text, "utf-8")
    return Project(folder)


def setting(folder, line):
    return edit(folder, "price_year = 1390\n", f"price_year = 1390\n{line}\n")


def test_eight_policies_run_for_ten_years_in_each_area(simulated):
    effects = simulated.sql(EFFECTS)
    assert effects.height == 8 * 10 * 3
    assert sorted(set(effects["period"])) == [*range(1400, 1410)]
    assert (effects.filter(pl.col.scenario != "trend")["change_pct"] != 0).all()


def test_the_trend_changes_nothing(simulated):
    for table in ("levels", "inequality"):
        rows = simulated.sql(f"SELECT base, value FROM results.{table} WHERE scenario = 'trend'")
        assert rows.height
        assert (rows["base"] == rows["value"]).all()


def test_identities_hold_in_every_year(simulated):
    levels = simulated.sql(f"FROM results.levels WHERE model = '{MODEL}' AND variable <> 'series'")
    v = levels.pivot("variable", index=["scenario", "period"], values="value")
    assert v.height == 80
    for left, right in (
        (v["GDPR"], v["PRCR"] + v["PRIR"] + v["PER"] + v["EXR"] - v["IMR"] + v["REST"]),
        (v["TOTALIR"], v["OILIR"] + v["TAXDR"] + v["TAXINDR"]),
        (v["LOGMM"], v["LOGM2R"] - v["LOGMBR"]),
        (v["WR"], v["KR"] + v["RR"]),
    ):
        assert left.to_list() == pytest.approx(right.to_list(), rel=1e-9)
    assert v.select(pl.col("PRCR", "PRIR", "EXR", "IMR", "UR")).to_numpy().min() > 0


def test_the_regimes_differ_in_the_official_rate(simulated):
    ratios = simulated.sql(
        "SELECT DISTINCT scenario, variable, round(value / base, 9) FROM results.levels "
        "WHERE scenario LIKE 'devaluation_f%' AND variable IN ('ERO', 'ERPM') ORDER BY ALL"
    )
    assert [ratio for *_, ratio in ratios.rows()] == [1, 1.1, 1.1, 1.1]


def test_the_money_base_has_no_estimates(simulated):
    status = "SELECT DISTINCT status, years FROM results.equations WHERE equation = 'LOGMBR'"
    assert simulated.sql(status).rows() == [("too_few_years", 8)]
    assert simulated.sql("FROM results.coefficients WHERE equation = 'LOGMBR'").is_empty()


def test_the_bundled_summary_is_that_of_the_households(data, iran_copy, run, tmp_path):
    edit(iran_copy, re.escape(HOUSEHOLDS), POOLED)
    assert run("pool", "-p", iran_copy, "-o", tmp_path / "new").status == 0
    for name in (ESTIMATES, CELLS):
        new, old = (
            pl.read_csv(at / name) for at in (tmp_path / "new", bundled("raw") / "iran-1390")
        )
        assert_frame_equal(new, old, rel_tol=2e-5 if name == CELLS else 1e-6, abs_tol=0)
    assert old["sample"].min() >= 30


def test_cells_give_the_full_samples_changes(data, iran_copy, simulated):
    project = edit(iran_copy, re.escape(HOUSEHOLDS), POOLED)
    project.simulate(model=MODEL)
    assert project.sql("SELECT max(households) FROM results.equations").item() == 420_786
    assert_frame_equal(project.sql(EFFECTS), simulated.sql(EFFECTS), rel_tol=0, abs_tol=0.01)
    changes = (each.sql(EFFECTS)["change_pct"] for each in (project, simulated))
    assert (next(changes) - next(changes)).abs().max() < 0.001


def test_five_years_are_too_few(data, iran_copy):
    pooled = pl.read_parquet(data / "heis" / "households_1389_1399.parquet")
    pooled.filter(pl.col.year > 1394).gather_every(50).write_parquet(iran_copy / "few.parquet")
    project = edit(iran_copy, re.escape(HOUSEHOLDS), HOUSEHOLDS + 'file = "few.parquet"\n')
    with pytest.raises(SamkitError, match=r"6 survey years are needed.*there are 5"):
        project.simulate(model=MODEL)


def test_a_shock_on_the_command_line_is_the_same_policy(simulated, tmp_path, run):
    folder = shutil.copytree(simulated.folder, tmp_path / "copy")
    options = ("--model", MODEL, "--shock", "oil_revenue=+10%", "--format", "json")
    done = run("simulate", "-p", folder, *options)
    stored = simulated.sql(EFFECTS).filter(scenario="oil_revenue", area="all")
    printed = [row["change_pct"] for row in json.loads(done.out)]
    assert printed == pytest.approx(stored["change_pct"].to_list())
    assert "Instruments are weak" in done.err
    assert any(text.startswith("Of the 70 figures") for text in section(folder, MODEL)[0])


def test_a_missing_series_costs_only_its_equations_and_policy(iran_copy, run):
    change_warehouse(iran_copy, "DELETE FROM core.series WHERE series = 'private_credit'")
    done = run("simulate", "-p", iran_copy, "--model", MODEL)
    assert "no series private_credit" in done.err
    assert "PRIR has 0 years of data" in done.err
    assert "private_credit is not run" in done.err
    assert [line.split()[0] for line in done.out.splitlines()[3:]] == [
        *("trend", "oil_revenue", "direct_tax", "indirect_tax", "bank_reserves"),
        *("devaluation_fixed", "devaluation_float"),
    ]


def test_the_papers_own_equations_explode_and_are_refused(iran_copy):
    project = edit(iran_copy, "equations.PRIR.*\nequations.IMR.*\n", "")
    with pytest.raises(SamkitError, match=r"explodes.*weak.*PRIR.*largest root is 2\.29"):
        project.simulate(model=MODEL)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('data.UR = "unemploymnet"', "data.UR: unknown series.*mean 'unemployment'"),
        ('data.UR = "unemployment / 100"', "UR is up to 99% from its values"),
        ('equations.PER.terms = { "PER[-1]" = "+" }', "equations.PER.terms.*cannot read"),
        ('equations.PER.terms = { TOTAL = "+" }', "unknown variable 'TOTAL'"),
        ('scenarios.mine.shocks = { oil = "+1%" }', "scenarios.mine.shocks: unknown shock"),
        ('exogenous = ["PIR"]', "exogenous: unknown equation"),
    ],
)
def test_mistakes_in_the_project(iran_copy, line, message):
    with pytest.raises(SamkitError, match=f"samkit.toml, models.macromicro.*{message}"):
        setting(iran_copy, line).simulate(model=MODEL)


@pytest.mark.parametrize(
    "options",
    [("--shock", "oil_revenue=0.1"), ("--shock", "tariff=+5%"), ("--closure", "anchor=cpi")],
)
def test_wrong_usage(iran, run, options):
    assert run("simulate", "-p", iran, "--model", MODEL, *options).status == 2


def test_negative_consumption_is_no_result(iran):
    with pytest.raises(SamkitError, match=r"under adhoc, .*PRCR would fall below zero in 14"):
        Project(iran).simulate(model=MODEL, shocks={"direct_tax": "+2500%"})


def test_a_link_variable_that_no_equation_has_follows_its_trend(iran_copy):
    project = setting(iran_copy, 'exogenous = ["UR", "LOGPCI"]\nhorizon = 3')
    rate = project.simulate("oil_revenue", model=MODEL).filter(variable="UR")
    assert rate["value"].to_list() == rate["base"].to_list()
    assert rate["base"][0] == pytest.approx(9.687 * (9.687 / 10.68) ** (1 / 6))


def test_a_project_without_households_is_told_what_to_name(small):
    with pytest.raises(SamkitError, match="needs households of several years"):
        Project(small).simulate(model=MODEL)


def test_without_the_extra(iran, run, monkeypatch):
    monkeypatch.setitem(sys.modules, "linearmodels.iv", None)
    done = run("simulate", "-p", iran, "--model", MODEL)
    assert done.status == 1
    assert done.err.endswith("error: this model needs linearmodels: pip install 'samkit[macro]'\n")


def test_the_report_sets_our_changes_beside_the_papers_and_the_cges(simulated):
    texts, (policies, two_models) = section(simulated.folder, MODEL)
    ours = simulated.sql(EFFECTS).filter(scenario="oil_revenue", area="all", period=1404).row(0)
    assert policies.rows[0][0] == "Oil revenue +10%"
    assert policies.rows[0][4:7] == [*ours[3:], -0.079]
    assert [row[-1] for row in policies.rows[-2:]] == [-1.349, 0.564]
    cge = simulated.sql("FROM results.headline WHERE indicator LIKE 'Gini%' AND area = 'all'")
    assert {row[3] for row in two_models.rows if row[4] is None} == set(cge["value"])
    assert "Every 95% interval includes zero" in texts[0]


def test_the_report_says_what_the_data_cannot_support(simulated, tmp_path):
    text = " ".join(section(simulated.folder, "estimates")[0])
    for phrase in ("LOGMBR has 8 years", "from 11 observations", "largest error is 5.6%"):
        assert phrase in text
    persian = Document(simulated.report(language="fa", output=tmp_path / "fa.html"))
    assert {MODEL, "estimates"} <= set(persian.sections)
    assert "داوودی و براتی (۱۳۸۶)" in persian.text


def test_the_report_warns_of_runs_on_other_series_and_estimates(simulated, tmp_path):
    project = Project(shutil.copytree(simulated.folder, tmp_path / "copy"))
    change_warehouse(
        project.folder, "UPDATE core.series SET value = 1.1 * value WHERE series = 'direct_tax'"
    )
    project.simulate("direct_tax", model=MODEL)
    assert "were run: bank_reserves" in section(project.folder, MODEL)[0][0]
    assert "Others were used for bank_reserves" in section(project.folder, "estimates")[0][0]
