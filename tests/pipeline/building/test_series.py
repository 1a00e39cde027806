import duckdb
import pytest

from samkit import Project
from samkit.errors import GateError, InputError
from samkit.pipeline.building.series import load_series, series_table
from samkit.settings.project import load_project
from samkit.warehouse.database import Warehouse
from tests.projects import write_project

GOOD = "year,cpi,balance\n2000,100,\n2001,110,-3\n2002,121,0\n"


@pytest.fixture
def load(tmp_path):
    def load_text(text, sources=None):
        folder = write_project(tmp_path / "p")
        (folder / "series.csv").write_text(text, "utf-8")
        with (folder / "samkit.toml").open("a") as file:
            file.write('\n[series]\nfile = "series.csv"\n')
            if sources:
                (folder / "sources.csv").write_text(sources, "utf-8")
                file.write('sources = "sources.csv"\n')
        load_series(warehouse, load_project(folder), lambda _: None)
        return warehouse

    with duckdb.connect() as connection:
        warehouse = Warehouse(connection)
        warehouse.create_missing_tables()
        yield load_text


@pytest.mark.parametrize(
    "text",
    [
        GOOD,
        GOOD.replace("2001", "2001.0"),
        "Year,Balance,CPI\n۲۰۰۲,0,121\n2000,,100\n2001,-3,110\n",
        "series,2000,2001,2002\ncpi,100,110,121\nbalance,,-3,0\n",
    ],
)
def test_layouts(load, tmp_path, text):
    table = series_table(load(text), tmp_path, ["cpi"])
    assert table["cpi"].to_dict() == {2000: 100, 2001: 110, 2002: 121}
    assert table["balance"].dropna().to_dict() == {2001: -3, 2002: 0}


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        (GOOD.replace("110", ""), GateError, "series.csv: series cpi, year 2001"),
        (GOOD.replace("2001,110,-3\n", ""), GateError, "series cpi, year 2001"),
        (GOOD.replace("110", "0"), GateError, "positive.*year 2001"),
        (GOOD.replace("121", "121000"), GateError, "unit.*year 2002"),
        (GOOD.replace("110", "n/a"), InputError, "series.csv, line 3"),
        (GOOD.replace("2002", "2001"), InputError, "line 4.*'2001' is also at"),
        (GOOD.replace("2002", "2002Q1"), InputError, "line 4.*'2002Q1' is not a year"),
        ("cpi,year\n100,2000\n110,2001\n", InputError, "years to the front"),
        (GOOD.replace("balance", "CPI"), InputError, "cpi is given twice for 2001"),
    ],
)
def test_faults_name_their_year_or_place(load, text, error, message):
    with pytest.raises(error, match=message):
        load(text)


def test_each_figure_gets_the_source_of_its_years(load):
    sources = "series,first_year,last_year,basis,source\ncpi,,2000,proxy,A\ncpi,2001,,,B\n"
    found = load(GOOD, sources).rows("SELECT basis, source FROM core.series ORDER BY series, year")
    assert found == [(None, None), (None, None), ("proxy", "A"), (None, "B"), (None, "B")]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("cpj,,A", "line 2: .*did you mean 'cpi'"),
        ("cpi,guess,A", "unknown basis 'guess'"),
        ("cpi,,A\ncpi,,B", "on another line too"),
    ],
)
def test_faulty_sources(load, lines, message):
    with pytest.raises(InputError, match=message):
        load(GOOD, f"series,basis,source\n{lines}\n")


def test_a_series_that_a_model_needs_is_named(load, tmp_path):
    with pytest.raises(InputError, match=r"series\.csv: this model needs the series m2 too"):
        series_table(load(GOOD), tmp_path, ["cpi", "m2"])


def test_every_bundled_figure_has_its_unit_basis_and_source(iran):
    query = "SELECT count(*), count(unit || basis || source) FROM core.series"
    [(figures, described)] = Project(iran).sql(query).rows()
    assert figures == described > 1000
