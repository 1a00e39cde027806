"""``samkit simulate --model recursive``, from a project's settings to the tables and the report."""

import json
import shutil

import numpy as np
import polars as pl
import pytest

from samkit import Project
from samkit.errors import InputError, SamkitError, UsageError
from samkit.report.compose import compose
from samkit.report.language import Language
from samkit.warehouse.store import reading
from tests.projects import edit
from tests.report.reader import section

NINE = [f"{name}_{size}" for name in ("gdp", "productivity", "oil") for size in (2, 5, 10)]


@pytest.fixture(scope="session")
def simulated(once, iran):
    def prepare(folder):
        Project(shutil.copytree(iran, folder)).simulate(model="recursive")

    return Project(once("recursive", prepare))


def with_settings(folder, text):
    with (folder / "samkit.toml").open("a", encoding="utf-8") as file:
        file.write(f"\n[models.recursive]\n{text}\n")
    return Project(folder)


def changes(project, scenario, variable, closure="paper"):
    return project.sql(
        "SELECT 100 * (sum(value) / sum(base) - 1) AS x FROM results.levels "
        f"WHERE (scenario, closure, variable) = ('{scenario}', '{closure}', '{variable}') "
        "GROUP BY period ORDER BY period"
    )["x"].to_numpy()


def test_iran_runs_the_nine_scenarios_at_three_sectors_over_15_periods(simulated):
    assert simulated.sql("SELECT scenario FROM results.runs")["scenario"].to_list()[:9] == NINE
    households = simulated.sql("SELECT * FROM results.households WHERE scenario = 'oil_5'")
    assert households.group_by("period").len().sort("period").rows() == [
        (period, 20) for period in range(1, 16)
    ]
    sectors = simulated.sql("SELECT DISTINCT index1 FROM results.levels WHERE variable = 'QA'")
    assert sorted(sectors["index1"]) == ["a_agriculture", "a_industry", "a_services"]
    fading = 0.5 ** np.arange(15)
    assert changes(simulated, "gdp_5", "RGDP") == pytest.approx(100 * (1.05**fading - 1), abs=1e-7)
    assert changes(simulated, "oil_10", "OIL") == pytest.approx(100 * (1.1**fading - 1))


def test_the_baseline_starts_at_the_sam_and_grows_evenly(simulated):
    query = "SELECT base FROM results.levels WHERE scenario = 'gdp_2' AND variable = 'GDP'"
    [(gdp,)] = simulated.sql(
        "SELECT sum(value) FROM sam.cells JOIN sam.accounts r ON r.code = receiver "
        "JOIN sam.accounts p ON p.code = payer "
        "WHERE r.kind IN ('factor', 'tax') AND p.kind IN ('activity', 'commodity')"
    ).rows()
    found = simulated.sql(f"{query} ORDER BY period")["base"].to_numpy()
    assert found == pytest.approx(gdp * 1.02 ** np.arange(15), rel=1e-9)


def test_welfare_is_made_of_the_stored_consumption_and_gini(simulated):
    where = "WHERE scenario = 'gdp_10' AND period = 3"
    query = f"SELECT measure, value FROM results.inequality {where} AND area = 'all'"
    measures = dict(simulated.sql(query).rows())
    [(mean, welfare)] = simulated.sql(
        "SELECT sum(value) FILTER (variable = 'RCONS') / (SELECT sum(persons) FROM core.groups), "
        f"sum(value) FILTER (variable = 'WLF') FROM results.levels {where}"
    ).rows()
    mean /= 1.02**2
    assert measures["welfare_utilitarian"] == pytest.approx(mean)
    assert welfare == pytest.approx((mean * (1 - measures["gini"])) ** 0.5)
    assert measures["welfare_rawlsian"] < measures["welfare_atkinson"] < mean


def test_the_fund_smooths_a_boom_and_steps_delay_a_devaluation(simulated):
    with_fund, without = (changes(simulated, "oil_boom", "WLF", c) for c in ("paper", "no_fund"))
    assert 0 < with_fund[0] < without[0]
    assert with_fund[-1] > without[-1]
    rate = changes(simulated, "devaluation_gradual", "EXR", "fixed_rate")
    assert rate[:6] == pytest.approx(100 * (1.1 ** np.array([0.2, 0.4, 0.6, 0.8, 1, 1]) - 1))


def test_the_report_sets_our_peaks_beside_the_papers(simulated):
    texts, (peaks, measures, deciles) = section(simulated.folder, "recursive")
    assert [row[4] for row in peaks.rows] == [0.83, 1.73, 2.66, 0.49, 0.56, 1.55, 0.39, 0.51, 0.81]
    ours = [changes(simulated, scenario, "WLF").max() for scenario in NINE]
    assert [row[2] for row in peaks.rows] == pytest.approx(ours)
    assert [row[1] for row in measures.rows] == pytest.approx(ours)
    assert len(deciles.rows) == 20
    assert "Oil revenue +50%: with the oil fund, and without" in texts


def test_iran_1395_runs_an_oil_scenario_at_its_89_sectors(once, tmp_path):
    built = once("iran-1395", lambda folder: Project.init(folder, "iran-1395").build())
    project = Project(shutil.copytree(built, tmp_path / "iran"))
    edit(project.folder / "samkit.toml", "[models.recursive]", "[models.recursive]\nperiods = 2")
    project.simulate("oil_10", model="recursive")
    assert changes(project, "oil_10", "OIL") == pytest.approx([10, 100 * (1.1**0.5 - 1)])


def test_a_project_with_no_oil_runs_the_rest(small, run):
    with_settings(small, "periods = 3")
    outcome = run("simulate", "-p", small, "--model", "recursive", "--format", "json")
    assert [row["scenario"] for row in json.loads(outcome.out)] == NINE[:6]
    assert json.loads(outcome.out)[0]["peak_gdp"] == pytest.approx(2)
    assert "names no activity: oil_2, oil_5, oil_10" in outcome.err
    with pytest.raises(InputError, match="no activity is named as oil"):
        Project(small).simulate("oil_2", model="recursive")
    assert "Saber" not in " ".join(section(small, "recursive")[0])


def test_a_shock_and_a_grid_are_run_on_request(small):
    grid = 'grids.cet_grid = { values = [0.5, 1.213], scenarios = ["gdp_2"] }'
    project = with_settings(small, f"periods = 3\n{grid}")
    shocks = {"world_export_price.c_farm": "+10% once from 2"}
    levels = project.simulate(model="recursive", shocks=shocks, closure={"capital": "mobile"})
    prices = levels.filter(variable="PWE", index1="c_farm")
    assert (prices["value"] / prices["base"]).to_list() == pytest.approx([1, 1.1, 1])

    project.simulate("gdp_2", "cet_grid", model="recursive")
    plain, same, other = (
        changes(project, f"gdp_2{point}", "EXR") for point in ("", "@cet=1.213", "@cet=0.5")
    )
    assert same == pytest.approx(plain)
    assert other != pytest.approx(plain, rel=0.01)
    assert [column.heading for column in section(small, "recursive")[1][-1].columns[1:]] == [
        "0.5",
        "1.213",
    ]
    with reading(small) as warehouse:
        assert "recursive" in [found.name for found in compose(warehouse, Language("fa")).sections]
    with pytest.raises(UsageError, match="did you mean 'cet_grid'"):
        project.simulate("cet_grids", model="recursive")


def test_one_case_prints_its_peak_as_a_table_and_its_levels_as_data(small, run):
    with_settings(small, "periods = 2")
    command = ["simulate", "-p", small, "--model", "recursive", "--shock", "real_gdp=+3% once"]
    headings, _, row = (line.split() for line in run(*command).out.splitlines())
    assert dict(zip(headings, row, strict=True))["peak_gdp"] == "3.00"
    levels = json.loads(run(*command, "--format", "json").out)
    assert [row["period"] for row in levels if row["variable"] == "RGDP"] == [1, 2]


@pytest.mark.parametrize(("closure", "warned"), [("external=fixed_rate", 1), ("fixed_rate", 0)])
def test_a_devaluation_that_falls_on_investment_says_so(small, run, closure, warned):
    with_settings(small, "periods = 2")
    case = ["--shock", "exchange_rate=+1%", "--closure", closure]
    done = run("simulate", "-p", small, "--model", "recursive", *case)
    assert (done.status, done.err.count("investment bears nearly all")) == (0, warned)


def test_a_run_that_stops_names_the_period_and_keeps_the_earlier_ones(small):
    project = with_settings(small, "periods = 4")
    with pytest.raises(SamkitError, match=r"period 3 does not solve.*up to period 2"):
        project.simulate(model="recursive", shocks={"foreign_saving": "-500 from 3"})
    stored = project.sql("SELECT DISTINCT period FROM results.levels ORDER BY 1")
    assert stored["period"].to_list() == [1, 2]
    assert "stopped at a period" in section(small, "recursive")[0][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("growth = 2", "growth: input should be less than 1"),
        ("capital.depreciation = 7.9", "capital.depreciation: a rate of depreciation is a share"),
        ("capital.depreciation.a_frm = 0.1", "did you mean 'a_farm'"),
        ("capital.rescale_investment = true", "capital: rescale_investment needs a gross_return"),
        ("factor_growth.capital = 0.0", "grows by investment"),
        ('oil.activity = "a_farm"', "oil.activity: government receives no income"),
        ('oil.activity = "c_farm"', "oil.activity: unknown activity"),
        ("welfare.weights.rich = 2", "welfare.weights: unknown household"),
        ("survey_demand = true", "has no survey"),
        ('closures.paper.investment = "shares_points"', "both set government consumption"),
        ("two_rates = { premium = 0.1, rent = {} }", "for the standard model only"),
    ],
)
def test_a_wrong_setting_is_named(small, text, message):
    with pytest.raises(InputError, match=rf"samkit\.toml, models\.recursive.*{message}"):
        with_settings(small, text).simulate("gdp_2", model="recursive")


def test_kenya_runs_on_the_bundled_defaults(data, tmp_path):
    project = Project.init(tmp_path, sam=data / "tables" / "nexus_kenya_2019.csv")
    project.build()
    levels = project.simulate("productivity_10", model="recursive")
    capital = levels.filter(variable="KD").group_by("period").agg(pl.col("base", "value").sum())
    _, base, value = capital.sort("period").to_numpy().T
    assert base == pytest.approx(base[0] * 1.02 ** np.arange(15), rel=1e-9)
    assert (value > base)[1:].all()
