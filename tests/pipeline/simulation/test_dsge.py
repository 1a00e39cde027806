import json
import shutil
import sys

import pandas as pd
import pytest

from samkit import Project
from samkit.errors import SamkitError
from tests.macro.dsge.economy import DEVIATIONS
from tests.projects import change_warehouse

# With nothing left to estimate, a run is one solve.
QUICK = "parameters.gamma_2 = 0.2\n" + "".join(
    f"deviations.{shock} = {size}\n" for shock, size in DEVIATIONS.items()
)


def stored(folder, variable, index="period", scenario="latest", first=None):
    table = Project(folder).sql("SELECT * FROM results.levels WHERE model = 'dsge'")
    rows = table.filter(variable=variable, scenario=scenario)
    rows = rows.filter(index1=first) if first else rows
    return pd.Series(dict(rows.select(index, "value").rows())).sort_index()


def edit(folder, old, new):
    file = folder / "samkit.toml"
    assert old in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


def configure(folder, lines):
    edit(folder, "[models.dsge]\n", f"[models.dsge]\n{lines}\n")


@pytest.fixture
def dsge_copy(iran_dsge, tmp_path):
    return shutil.copytree(iran_dsge, tmp_path / "iran")


def test_the_years_of_each_scenario_and_rate(iran_dsge):
    for scenario, rate, last in [
        ("paper", "market", 1394),
        ("paper", "official", 1394),
        ("latest", "market", 1403),
        ("latest", "official", 1402),
    ]:
        years = stored(iran_dsge, "misalignment", scenario=scenario, first=rate).dropna().index
        assert list(years) == list(range(1360, last + 1))
    assert list(stored(iran_dsge, "band", first="low").index) == list(range(1404, 1409))


def test_the_two_misalignments_differ_by_the_market_premium(iran_dsge):
    series = pd.read_csv(iran_dsge / "series.csv", index_col="year").loc[1360:1402]
    market, official = (
        1 + stored(iran_dsge, "misalignment", first=rate).loc[:1402] / 100
        for rate in ("market", "official")
    )
    premium = series["market_rate"] / series["official_rate"]
    assert list(official / market) == pytest.approx(list(premium))


@pytest.mark.parametrize("year", [1389, 1396])
def test_the_rial_was_overvalued_before_each_of_its_two_collapses(iran_dsge, year):
    assert stored(iran_dsge, "misalignment_low", first="market")[year] > 10


def test_the_ratios_are_the_macro_sams_or_the_papers(iran_dsge):
    ours, theirs = (stored(iran_dsge, "ratio", "index1", name) for name in ("latest", "paper"))
    assert theirs["oil"] == pytest.approx(0.18 / 0.94)
    exports, investment = 1_906_823_247, 2_202_942_295
    assert (ours["oil"] + ours["exports"]) / ours["investment"] == pytest.approx(
        exports / investment
    )


def test_an_economy_with_one_rate_and_no_oil(iran_copy, run):
    change_warehouse(iran_copy, "DELETE FROM core.series WHERE series SIMILAR TO '(oil|market).*'")
    edit(iran_copy, 'oil = ["c_oil"]\n', "")
    configure(iran_copy, QUICK + 'rate = "official"')
    outcome = run("simulate", "latest", "--model", "dsge", "-p", iran_copy, "--format", "json")
    rows = json.loads(outcome.out)
    assert [(row["rate"], row["year"]) for row in rows] == [
        ("official", year) for year in range(1360, 1403)
    ]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("persistence.oil = 1.02", "samkit.toml, models.dsge, persistence.oil: .*explosive"),
        ("parameters.beta = 1.01", "parameters.beta: input should be less than 1"),
        ("parameters.defence = -0.01", "1 explosive root is extra.*parameters.defence = -0.01"),
        ("parameters.crawl = -0.5", "explosive roots? .* extra.*parameters.crawl = -0.5"),
        ("parameters.theta_p = 0.95", "theta_p = 0.95 leaves no steady state"),
        ("deviations.devaluation = 0", "needs this shock"),
        ("deviations.oli = 0.1", "did you mean 'oil'"),
        ("scenarios.early.first_year = 1350", "market_rate has no figure for 1350"),
        ("scenarios.early.last_year = 1365", "needs 15 years"),
        ("scenarios.early.ratios = 'papr'", "did you mean 'paper'"),
    ],
)
def test_bad_settings_are_named(iran_copy, lines, message):
    configure(iran_copy, lines)
    with pytest.raises(SamkitError, match=message):
        Project(iran_copy).simulate("early" if "early" in lines else "latest", model="dsge")


def test_a_project_without_series(small, run):
    outcome = run("simulate", "--model", "dsge", "-p", small)
    assert outcome.status == 1
    assert "name their file under [series]" in outcome.err


def test_without_the_extra(iran_copy, run, monkeypatch):
    monkeypatch.setitem(sys.modules, "statsmodels.tsa.filters.hp_filter", None)
    outcome = run("simulate", "--model", "dsge", "-p", iran_copy)
    assert outcome.status == 1
    assert outcome.err.strip().endswith("pip install 'samkit[macro]'")
    assert len(outcome.err.splitlines()) == 1


@pytest.mark.parametrize(
    ("link", "year", "rate"),
    [("1389", 1389, "market"), ("1390:official", 1390, "official"), ("1392", 1392, "market")],
)
def test_a_linked_devaluation_takes_the_real_rate_to_its_equilibrium(dsge_copy, link, year, rate):
    shocks = f'shocks = {{ exchange_rate = "misalignment:{link}" }}'
    edit(dsge_copy, "[report]\n", f"[models.standard.scenarios.realign]\n{shocks}\n[report]\n")
    project = Project(dsge_copy)
    levels = project.simulate("realign")
    [(base, value)] = levels.filter(variable="EXR").select("base", "value").rows()
    actual = stored(dsge_copy, "real_rate", first=rate)[year]
    assert actual * value / base == pytest.approx(stored(dsge_copy, "equilibrium_rate")[year])
    notes = project.sql("SELECT notes FROM results.runs WHERE scenario = 'realign'").item()
    assert f"misalignment of {year} at the {rate} rate" in notes


@pytest.mark.parametrize(
    ("model", "timing", "shares"), [("nested", "", [1]), ("recursive", " over 2", [0.5, 1, 1])]
)
def test_the_other_models_take_a_linked_devaluation(dsge_copy, model, timing, shares):
    edit(dsge_copy, "[models.recursive]\n", "[models.recursive]\nperiods = 3\n")
    project, told = Project(dsge_copy), []
    shocks = {"exchange_rate": f"misalignment:1390{timing}"}
    levels = project.simulate(
        model=model, shocks=shocks, closure_name="fixed_rate", progress=told.append
    )
    rates = levels.filter(variable="EXR")
    rise = 1 + stored(dsge_copy, "misalignment", first="market")[1390] / 100
    assert list(rates["value"] / rates["base"]) == pytest.approx([rise**x for x in shares])
    notes = project.sql("SELECT notes FROM results.runs WHERE scenario = 'adhoc'").item()
    for text in (notes, " ".join(told)):
        assert "misalignment of 1390 at the market rate" in text


@pytest.mark.parametrize(
    ("shock", "message"),
    [
        ({"exchange_rate": "misalignment:1403:official"}, "runs from 1360 to 1402"),
        ({"exchange_rate": "misalignment:1390:oficial"}, "did you mean 'official'"),
        ({"exchange_rate": "misalignment"}, "misalignment:YEAR"),
        ({"exchange_rate": "misalignment:1390 over 5"}, "cannot read the shock"),
        ({"tariff": "misalignment:1390"}, "write exchange_rate="),
    ],
)
def test_a_faulty_link(iran_dsge, shock, message):
    with pytest.raises(SamkitError, match=message):
        Project(iran_dsge).simulate(shocks=shock)


def test_the_link_needs_results_that_rest_on_the_present_series(iran_copy, iran_dsge, tmp_path):
    shocks = {"exchange_rate": "misalignment:1390"}
    with pytest.raises(SamkitError, match=r"no misalignment is stored.*--model dsge"):
        Project(iran_copy).simulate(shocks=shocks)
    revised = shutil.copytree(iran_dsge, tmp_path / "revised")
    change_warehouse(
        revised, "UPDATE core.series SET value = 12 WHERE series = 'cpi' AND year = 1390"
    )
    with pytest.raises(SamkitError, match="the series have changed"):
        Project(revised).simulate(shocks=shocks)
