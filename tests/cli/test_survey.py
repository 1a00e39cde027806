import json

import pytest

from samkit.formats.survey.decile_table import read_decile_table
from tests.formats.survey.made_up_heis import GROSS, INCOME, made_up_tables, write_tables


@pytest.fixture
def heis(tmp_path):
    return write_tables(made_up_tables(1388), tmp_path / "heis")


def test_json_has_the_official_figures(run, heis):
    outcome = run("survey", heis, "--year", 1388, "--poverty-line", 100, "--format", "json")
    found = json.loads(outcome.out)
    assert found["households"] == {"urban": 2, "rural": 2}
    assert found["mean_net_expenditure"]["rural"] == (GROSS - 400) / 4 + 12 * 3 / 4
    assert found["mean_income"]["urban"] == sum(INCOME.values()) / 4
    # Three persons in five spend 12, and the others half of GROSS each.
    poor_share = 36 / (36 + GROSS)
    assert found["gini"] == pytest.approx(0.6 - poor_share)
    assert found["decile_shares"][:6] == pytest.approx([poor_share / 6] * 6)
    assert found["measures"]["poverty_rate"]["all"] == pytest.approx(0.6)


def test_the_table_names_its_ranking_and_warns_of_small_groups(run, heis, tmp_path):
    output = tmp_path / "groups.csv"
    outcome = run("survey", heis, "--year", 1388, "--by", "province", "--national", "-o", output)
    assert "fewer than 30 sampled households" in outcome.err
    assert "official_gini" in outcome.out
    table = read_decile_table(output)
    assert table.ranking == "one group for each province, nationally"
    assert table.groups.select("household", "households").rows() == [("province_07", 80)]


def test_options_that_need_a_file_say_so(run, heis):
    assert "shape only the files" in run("survey", heis, "--year", 1388, "--by", "province").err
    assert "shape only the files" not in run("survey", heis, "--year", 1388).err


@pytest.mark.parametrize(
    ("options", "status", "problem"),
    [
        (["--year", 2011], 2, "Iranian year"),
        (["--year", 1388, "-o", "deciles.xlsx"], 2, "end its name in .csv"),
        (["--year", 1388, "-o", "w.csv", "--weights", "w.csv"], 2, "would overwrite"),
        (["--year", 1388, "-o", "hhweights88.csv"], 2, "a table of HEIS"),
        (["--year", 1388, "--rank-by", "incom"], 1, "did you mean 'income'"),
        (["--year", 1388, "--weights", "absent.csv"], 1, "absent.csv: there is no such file"),
    ],
)
def test_mistakes_get_one_line(run, heis, options, status, problem):
    outcome = run("survey", heis, *options)
    [error] = [line for line in outcome.err.splitlines() if not line.startswith("note:")]
    assert (outcome.status, outcome.out) == (status, "")
    assert problem in error
