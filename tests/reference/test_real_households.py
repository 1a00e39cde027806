"""The bundled cells against the 38,513 households of HEIS 1390 that they stand for."""

import shutil

import polars as pl
import pytest

from samkit import Project
from samkit.bundled import bundled

CELLS = bundled("raw") / "iran-1390/survey_cells.csv"


def with_microdata(folder, heis):
    """Make a copy of iran-1390 read the survey's own tables."""
    file = folder / "samkit.toml"
    source = f"heis = '{heis}'\nyear = 1390\nbootstrap = 0"
    text = file.read_text(encoding="utf-8").replace('table = "deciles.csv"', source)
    file.write_text(text, encoding="utf-8")
    return Project(folder)


@pytest.fixture(scope="module")
def real(data, iran, once):
    def prepare(folder):
        project = with_microdata(shutil.copytree(iran, folder), data / "heis/1390")
        project.build()
        project.simulate("devaluation_10", "integrated")

    return Project(once("iran-microdata", prepare))


def test_the_bundled_cells_are_what_the_command_writes(data, run, tmp_path):
    output = tmp_path / "cells.csv"
    assert run("survey", data / "heis/1390", "--year", 1390, "--cells", output).status == 0
    assert output.read_text().splitlines() == CELLS.read_text().splitlines()


def test_no_bundled_cell_is_under_thirty_households():
    sample = pl.read_csv(CELLS, columns=["sample"])["sample"]
    assert sample.min() >= 30
    assert sample.sum() == 38_513


def test_both_links_reach_every_household_and_start_from_the_survey_s_gini(real):
    counts = real.sql("SELECT count(*) AS n FROM results.records GROUP BY scenario, closure")
    assert counts["n"].to_list() == [38_513] * 6
    ginis = real.sql("""
        SELECT d.base - s.value AS gap FROM results.distribution AS d
        JOIN core.survey_measures AS s USING (area, measure) WHERE measure = 'gini'""")["gap"]
    assert len(ginis) == 18
    assert ginis.abs().max() < 1e-12


def test_the_cells_come_as_near_as_the_manual_says(real, iran_copy):
    Project(iran_copy).simulate("devaluation_10")
    query = """SELECT measure, base, value - base AS change FROM results.distribution
        WHERE scenario = 'devaluation_10' AND area = 'all' ORDER BY closure, measure"""
    for measure, level, change in (("gini", 1e-4, 1e-4), ("poverty_rate", 0.005, 0.005)):
        cells, households = (
            p.sql(query).filter(measure=measure) for p in (Project(iran_copy), real)
        )
        assert (cells["base"] - households["base"]).abs().max() < level
        assert (cells["change"] - households["change"]).abs().max() < change
        assert cells["change"].sign().equals(households["change"].sign())
