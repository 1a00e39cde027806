"""Loading a survey, and estimating demand from it."""

import duckdb
import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from samkit import Project
from samkit.errors import InputError
from samkit.formats.survey.decile_table import write_decile_table
from samkit.formats.survey.flat import read_flat_survey
from samkit.households.groups import Grouping
from samkit.households.table import tabulate
from samkit.pipeline.building.demand import estimate_demand
from samkit.pipeline.building.survey import load_survey
from samkit.settings.project import load_project
from samkit.warehouse.database import Warehouse
from tests.formats.survey.made_up_heis import GROSS, made_up_tables, write_tables

FLAT = """
file = "homes.csv"
bootstrap = 20
poverty_line = 150
groups = { count = 2 }
columns = { id = "id", weight = "w", persons = "n", area = "area", spending = ["bread", "rest"] }
"""
SLOPES = {"urban": -0.1, "rural": -0.05}
GROUPS = ["urban_01", "urban_02", "rural_01", "rural_02"]


@pytest.fixture
def homes(tmp_path):
    """Households that lie exactly on their area's Engel curve."""
    random = np.random.default_rng(5)
    area = np.array([*SLOPES] * 100)
    level, persons = random.uniform(4, 7, 200), random.integers(1, 6, 200)
    share = 0.4 + np.array([SLOPES[each] for each in area]) * (level - 5)
    total = np.exp(level) * persons
    columns = {"id": range(200), "area": area, "w": random.uniform(1, 4, 200), "n": persons}
    table = pl.DataFrame({**columns, "bread": share * total, "rest": (1 - share) * total})
    table.write_csv(tmp_path / "homes.csv")
    return table


def settings_of(folder, survey):
    (folder / "empty.csv").touch()
    start = 'accounts = "empty.csv"\n[sam]\nfile = "empty.csv"\n[survey]\n'
    (folder / "samkit.toml").write_text(start + survey)
    return load_project(folder)


def loaded(folder, survey):
    warehouse = Warehouse(duckdb.connect())
    warehouse.create_missing_tables()
    load_survey(warehouse, settings_of(folder, survey))
    return warehouse


def demand(folder, survey):
    """The estimates for a SAM whose groups have 1,000 a person, and spend 3, 6 and 1 on goods."""
    warehouse = loaded(folder, survey)
    warehouse.execute("""
        CREATE OR REPLACE TABLE core.item_commodities AS
        FROM (VALUES ('bread', 'food', 1), ('rest', 'other', 1)) AS t(item, commodity, share);
        CREATE TEMP TABLE goods AS
        FROM (VALUES ('food', 3, 1), ('other', 6, 2), ('ore', 1, 3)) AS t(code, value, position);
        CREATE OR REPLACE TABLE sam.accounts AS
        SELECT code, 'commodity' AS kind, position FROM goods;
        CREATE OR REPLACE TABLE sam.cells AS
        SELECT code AS receiver, household AS payer, value::DOUBLE AS value FROM goods, core.groups
        UNION ALL SELECT household, 'labour', 1000 * persons FROM core.groups
        UNION ALL SELECT 'saving', household, 1000 * persons - 10 FROM core.groups
    """)
    estimate_demand(warehouse, settings_of(folder, survey))
    return warehouse.frame("FROM core.demand")


def test_a_flat_file_fills_the_household_tables(tmp_path, homes):
    warehouse = loaded(tmp_path, FLAT)
    assert warehouse.frame("FROM core.groups ORDER BY position")["household"].to_list() == GROUPS
    summed = warehouse.frame("""
        SELECT household, item, sum(weight * value) AS value
        FROM core.households JOIN core.household_items USING (id) GROUP BY ALL ORDER BY ALL
    """)
    stored = warehouse.frame("SELECT household, item, value FROM core.group_items ORDER BY ALL")
    assert_frame_equal(summed, stored)
    assert stored.filter(item="bread")["value"].sum() == pytest.approx(
        homes["w"].dot(homes["bread"])
    )
    poor = ((homes["bread"] + homes["rest"]) / homes["n"] < 150).to_numpy()
    [(rate, error)] = warehouse.rows(
        "SELECT value, standard_error FROM core.survey_measures "
        "WHERE area = 'all' AND measure = 'poverty_rate'"
    )
    assert rate == pytest.approx(np.average(poor, weights=homes["w"] * homes["n"]))
    assert 0.01 < error < 0.1
    ends = warehouse.rows("SELECT share FROM core.lorenz_curves WHERE percentile = 100")
    assert np.ravel(ends) == pytest.approx([1, 1, 1])


def test_a_heis_folder_is_a_source(tmp_path):
    write_tables(made_up_tables(1395), tmp_path / "heis")
    groups = 'groups = { by = "province", within_area = false }'
    warehouse = loaded(tmp_path, f'heis = "heis"\nyear = 1395\n{groups}')
    assert warehouse.rows(
        "SELECT id, household, area, decile, gross_expenditure, head_age FROM core.households"
    )[0] == ("10700000001", "province_07", "urban", None, GROSS, 61)
    assert warehouse.rows("SELECT area, label, sample FROM core.groups") == [
        (None, "Province 07", 4)
    ]
    [(file, notes)] = warehouse.rows("SELECT file, notes FROM core.survey")
    assert file == "heis"
    assert "fewer than 30" in notes


def test_weights_are_scaled_to_a_stated_population(tmp_path, homes):
    warehouse = loaded(tmp_path, FLAT + "population = 1e6")
    assert warehouse.rows("SELECT sum(persons) FROM core.groups") == [(pytest.approx(1e6),)]
    first = warehouse.rows("SELECT weight FROM core.households WHERE id = '0'")
    assert first == [(pytest.approx(homes["w"][0] * 1e6 / homes["w"].dot(homes["n"])),)]
    assert "to stand for 1,000,000 persons" in warehouse.rows("SELECT notes FROM core.survey")[0][0]


def test_demand_recovers_known_engel_curves(tmp_path, homes):
    found = demand(tmp_path, FLAT + "demand = { dollar_1970 = 10 }")
    assert found["household"].unique(maintain_order=True).to_list() == GROUPS
    for area, slope in SLOPES.items():
        here = homes.filter(area=area)
        share = np.average(here["bread"] / (here["bread"] + here["rest"]), weights=here["w"])
        unscaled = np.array([1 + slope / share, 1 - slope / (1 - share), 1])
        group = found.filter(household=f"{area}_01")
        expected = unscaled / (unscaled @ [0.3, 0.6, 0.1])
        assert group["expenditure_elasticity"].to_numpy() == pytest.approx(expected)
        assert group["basis"].to_list() == ["households", "households", "assumed"]
    assert found["frisch"].to_numpy() == pytest.approx(-36 / 100**0.36)


def test_a_decile_table_gives_the_demand_of_its_microdata(tmp_path, homes):
    section = settings_of(tmp_path, FLAT).survey
    survey = read_flat_survey(section.file, section.columns)
    write_decile_table(tabulate(survey, Grouping(count=2)), tmp_path / "deciles.csv")
    from_table = demand(tmp_path, 'table = "deciles.csv"')
    assert_frame_equal(from_table, demand(tmp_path, FLAT), rel_tol=1e-9)
    assert set(from_table["frisch"]) == {-2}


@pytest.mark.parametrize("dollar", [0.01, 1e6])
def test_a_dollar_in_the_wrong_unit_is_refused(tmp_path, homes, dollar):
    with pytest.raises(InputError, match=r"survey.demand.dollar_1970: 'urban_01' would have"):
        demand(tmp_path, FLAT + f"demand = {{ dollar_1970 = {dollar} }}")


@pytest.mark.parametrize(
    ("survey", "problem"),
    [
        ("", "exactly one of"),
        ('table = "empty.csv"\nheis = "."', "exactly one of"),
        ('table = "empty.csv"\ngroups = { count = 5 }', "'groups' has no use with 'table'"),
        ('heis = "."', "needs the survey's 'year'"),
        ('file = "empty.csv"', "needs its headings"),
        ('heis = "."\nyear = 1390\ngroups = { by = "province", count = 5 }', "cannot go with 'by'"),
        ('table = "empty.csv"\ndemand = { frisch = -0.5 }', "less than -1"),
    ],
)
def test_settings_that_cannot_be_honoured_are_refused(tmp_path, survey, problem):
    with pytest.raises(InputError, match=problem):
        settings_of(tmp_path, survey)


def test_irans_demand_obeys_engels_law_and_aggregation(iran):
    groups = Project(iran).sql("""
        SELECT area, frisch, sum(value * expenditure_elasticity) / sum(value) AS mean_elasticity,
            max(expenditure_elasticity) FILTER (commodity LIKE '%agri%') AS farm_goods
        FROM core.demand JOIN core.groups USING (household)
        JOIN sam.cells ON payer = household AND receiver = commodity
        GROUP BY area, decile, frisch ORDER BY area, decile
    """)
    assert groups["mean_elasticity"].to_list() == pytest.approx([1] * 20)
    assert groups["farm_goods"].max() < 1
    for area in groups.partition_by("area"):
        assert area["frisch"].is_sorted()
