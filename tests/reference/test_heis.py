"""HEIS against the Statistical Centre's figures, and against sums made by another program."""

from functools import cache

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from samkit.bundled import bundled
from samkit.formats.survey.heis import read_heis
from samkit.households.groups import Grouping, assign_groups
from samkit.households.summary import official_figures

# Sample, mean net expenditure and mean income (thousand rials), urban then rural; and the Gini.
# The Centre published the Gini of 1395 and 1398, urban spending in 1398, and rural income in 1390
# (as IRNA reported on 6 Aban 1391). The rest were recomputed outside samkit.
FIGURES = {
    1390: ((18_727, 19_786), (132_715, 83_972), (130_300, 79_727), 0.3728),
    1395: ((18_809, 19_337), (284_820, 156_907), (317_210, 176_866), 0.3900),
    1398: ((19_898, 18_430), (474_379, 261_006), (541_005, 297_022), 0.3992),
}
# The Centre's, from Table 1 of Falahati and others (2022).
DECILE_SHARES = {
    1395: [0.0237, 0.0376, 0.0477, 0.0577, 0.0684, 0.0809, 0.0972, 0.1201, 0.1582, 0.3086],
    1398: [0.0231, 0.0364, 0.0464, 0.0564, 0.0674, 0.0798, 0.0960, 0.1195, 0.1580, 0.3169],
}


@pytest.fixture(scope="module")
def heis(data):
    return cache(lambda year: read_heis(data / "heis" / str(year), year))


@pytest.mark.parametrize("year", FIGURES)
def test_headline_figures(heis, year):
    found, (sample, spending, income, gini) = official_figures(heis(year)), FIGURES[year]
    assert tuple(found["households"].values()) == sample
    for name, expected in (("mean_net_expenditure", spending), ("mean_income", income)):
        assert [mean / 1000 for mean in found[name].values()] == pytest.approx(expected, rel=2e-4)
    assert found["gini"] == pytest.approx(gini, abs=2e-4)


@pytest.mark.parametrize("year", DECILE_SHARES)
def test_published_decile_shares(heis, year):
    found = official_figures(heis(year))["decile_shares"]
    assert found == pytest.approx(DECILE_SHARES[year], abs=3e-4)


def test_1389_household_by_household(data, heis):
    official = pl.concat(
        pl.read_parquet(file, columns=["ADDRESS", "NHazineh", "GHazineh", "C09new"])
        for file in (data / "heis/official_summary_1389").glob("*.parquet")
    )
    survey = heis(1389)
    decile = assign_groups(survey, Grouping("net_expenditure", "none")).position % 10
    ours = survey.households.with_columns(ADDRESS=pl.col("id").cast(float), decile=decile)
    both = ours.join(official, on="ADDRESS")
    assert both.height == ours.height == official.height == 38_285
    # Sums made outside samkit from the same tables match the summary for 38,264 households.
    assert (both["net_expenditure"] == both["NHazineh"]).sum() >= 38_264
    assert (both["gross_expenditure"] == both["GHazineh"]).sum() >= 38_264
    assert (both["decile"] == both["C09new"]).sum() >= 38_264


def test_heads_of_households(data, heis):
    theirs = pl.read_parquet(data / "heis/households_1389_1399.parquet").filter(year=1398)
    expected = theirs.sort("address").select(
        persons="size",
        head_male=pl.col("head_sex") == 1,
        head_age="head_age",
        head_literate=pl.col("head_literate") == 1,
        head_married=pl.col("head_marital") == 1,
    )
    assert_frame_equal(heis(1398).households[expected.columns], expected, check_dtypes=False)


def test_the_csv_sample_equals_the_same_households_in_parquet(data, heis):
    sample = read_heis(data / "heis/sample_1390/csv", 1390).households
    assert sample.height == 300
    assert_frame_equal(sample, heis(1390).households.join(sample, on="id", how="semi").sort("id"))


@pytest.mark.parametrize(
    ("year", "options"), [(1390, []), (1395, ["--rank-by", "net_expenditure", "--scale", "none"])]
)
def test_the_bundled_decile_tables_are_what_the_command_writes(data, run, tmp_path, year, options):
    output = tmp_path / "deciles.csv"
    assert run("survey", data / f"heis/{year}", "--year", year, "-o", output, *options).status == 0
    written, shipped = (
        pl.read_csv(file, infer_schema=False).cast({"value": float})
        for file in (output, bundled("raw") / f"iran-{year}/deciles.csv")
    )
    assert_frame_equal(written, shipped, rel_tol=1e-9, abs_tol=1e-15)
