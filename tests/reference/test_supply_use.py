"""Statistics offices' supply and use tables, from the published files to a SAM."""

import shutil
import tomllib
from pathlib import Path

import pytest

from samkit import Project
from samkit.formats.published.reader import read_cells
from samkit.settings.tables import TableSettings
from tests.supply_use import rows_of, write_csv

EXAMPLES = Path(__file__).parent / "projects"
FILES = {
    "south-africa-2019": ("statssa_sut_2019.xlsx", "statssa_sut_2019.xlsx"),
    "netherlands-2019": (
        "eurostat_netherlands_2019/naio_10_cp15_NL_2019.json",
        "eurostat_netherlands_2019/naio_10_cp16_NL_2019.json",
    ),
    "united-states-2017": ("bea_supply_2017.xlsx", "bea_use_2017.xlsx"),
}
SECTORS = ("activity", "commodity")


@pytest.fixture
def build(data, tmp_path, monkeypatch):
    monkeypatch.setenv("SAMKIT_DATA", str(data))

    def built(name):
        project = Project(shutil.copytree(EXAMPLES / name, tmp_path / name))
        project.build()
        return project

    return built


def total(project, receivers, payers):
    return project.sql(
        "SELECT sum(value) FROM sam.cells "
        "JOIN sam.accounts AS r ON r.code = receiver JOIN sam.accounts AS p ON p.code = payer "
        f"WHERE r.kind IN {[*receivers]} AND p.kind IN {[*payers]}"
    ).item()


def supply(project):
    gross = total(project, ["activity", "world", "tax", "margin"], ["commodity"])
    return gross - total(project, ["commodity"], ["margin"])


def assert_calibrates_and_solves(project):
    levels = project.simulate(shocks={"exchange_rate": "+5%"}, closure_name="paper")
    [(base, value)] = levels.filter(variable="EXR").select("base", "value").rows()
    assert value / base == pytest.approx(1.05)
    assert levels.filter(variable="QA")["base"].sum() == pytest.approx(
        total(project, ["activity"], ["commodity"])
    )
    [(before, after)] = levels.filter(variable="RIMP").select("base", "value").rows()
    assert after < before


def test_south_africa(build):
    project = build("south-africa-2019")
    assert supply(project) == pytest.approx(13_107_482.17, abs=0.01)
    assert total(project, ["factor", "tax"], ["activity"]) == pytest.approx(5_044_926.05, abs=0.01)
    assert total(project, ["factor", "tax"], SECTORS) == pytest.approx(5_613_665, abs=0.5)
    assert total(project, ["world"], ["commodity"]) == pytest.approx(1_502_065, abs=0.5)
    assert_calibrates_and_solves(project)


def test_the_netherlands(build):
    project = build("netherlands-2019")
    assert supply(project) == pytest.approx(2_236_183, abs=0.01)
    assert total(project, ["factor", "tax"], SECTORS) == pytest.approx(724_960 + 88_095, abs=0.01)
    # Saving is a residual here. The sector accounts publish it, though of a later revision.
    saving = {"government": 42_051, "enterprises": 126_324, "households": 68_564, "world": -56_398}
    sam = project.sam()
    assert {code: sam["savings", code] for code in saving} == pytest.approx(saving, rel=0.1)
    assert_calibrates_and_solves(project)


def test_the_united_states(build):
    project = build("united-states-2017")
    # Figures under half a million are printed as zeros, so the cells miss the totals a little.
    # Exports are taken out, as the repair of negative imports adds to them and to supply alike.
    at_home = supply(project) - total(project, ["commodity"], ["world"])
    assert at_home == pytest.approx(37_094_434 - 2_082_977, rel=2e-5)
    assert total(project, ["factor", "tax"], SECTORS) == pytest.approx(19_612_102, rel=2e-5)
    assert len(project.sam()) > 800
    causes = project.sql("SELECT cause FROM sam.excess_exports")["cause"]
    assert ("stocks" in causes, "unexplained" in causes) == (True, False)
    project.simulate()
    assert project.sql("SELECT max(benchmark_residual) FROM results.runs").item() < 1e-9


@pytest.mark.parametrize("name", FILES)
def test_init_proposes_each_examples_description(data, tmp_path, name):
    files = [data / "tables" / file for file in FILES[name]]
    Project.init(tmp_path, supply=files[0], use=files[1])
    for file in ("headings.csv", "accounts.csv"):
        assert (tmp_path / file).read_bytes() == (EXAMPLES / name / file).read_bytes()
    proposed, kept = (
        tomllib.loads((folder / "samkit.toml").read_text(encoding="utf-8"))["supply_use"]
        for folder in (tmp_path, EXAMPLES / name)
    )
    for table in ("supply", "use"):
        assert kept[table] | proposed[table] == kept[table] | {"file": proposed[table]["file"]}


def test_eurostats_csv_of_bare_codes_gets_the_same_roles(data, tmp_path):
    files = []
    for name, *axes in (("prd_amo", "ind_impv"), ("prd_ava", "ind_use")):
        source = data / "tables" / FILES["netherlands-2019"][len(files)]
        cells = read_cells(TableSettings(file=source, row_codes=name, column_codes=axes))
        lines = [("NL", column, row, value) for row, column, value, _ in cells.rows()]
        lines = [("geo", *axes, name, "OBS_VALUE"), *sorted(lines)]
        files.append(write_csv(tmp_path / f"{name}.csv", lines))
    Project.init(tmp_path / "p", supply=files[0], use=files[1])
    proposed, kept = (
        {tuple(row[:5]) for row in rows_of((folder / "headings.csv").read_text(encoding="utf-8"))}
        for folder in (tmp_path / "p", EXAMPLES / "netherlands-2019")
    )
    assert proposed == kept


def test_hormozgan_by_description(data):
    file = data / "iran/io/hormozgan_sut_1399.xlsx"
    layout = {"sheet": "make_tbl", "range": "C3:CC155", "row_codes": "A", "column_codes": 1}
    cells = read_cells(TableSettings(file=file, **layout))
    assert (cells["row"].n_unique(), cells["column"].n_unique()) == (153, 79)
    assert cells["value"].sum() == pytest.approx(4_237_419_945, abs=1)
