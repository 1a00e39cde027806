"""Projects stored by earlier releases open whole, and those of later ones are refused.

``format_1`` is a project that was built and simulated when version 1 was current. It must never be
written again: a later format has to migrate it.
"""

import lzma
import shutil
from pathlib import Path

import duckdb
import pytest

from samkit import Project

STORED = Path(__file__).parent / "format_1"
LOSS = "SELECT real_consumption_pct FROM results.households WHERE closure = 'shares_points'"


@pytest.fixture
def stored(tmp_path):
    folder = shutil.copytree(STORED, tmp_path / "stored")
    (folder / "warehouse.duckdb").write_bytes(lzma.decompress((folder / "built.xz").read_bytes()))
    return Project(folder)


def test_a_version_1_warehouse_is_read_as_it_is(stored):
    assert stored.sql("SELECT format_version FROM meta.build").item() == 1
    assert stored.sam()["c_mill", "households"] == pytest.approx(99)
    assert stored.explain("c_mill", "households")["value"].to_list() == pytest.approx([90, 9])
    assert stored.check()["success"].all()
    assert stored.sql(LOSS).item() < 0
    stored.report()
    assert "Two sectors" in (stored.folder / "report.html").read_text(encoding="utf-8")


def test_a_version_1_project_keeps_its_results_through_new_runs_and_builds(stored):
    loss = stored.sql(LOSS).item()
    stored.simulate(shocks={"exchange_rate": "+5%"})
    assert stored.build(force=True)["c_mill", "households"] == pytest.approx(99)
    assert stored.sql(f"{LOSS} AND scenario = 'devaluation_10'").item() == loss


@pytest.mark.parametrize("command", ["sql", "build", "simulate", "check", "report"])
def test_a_newer_warehouse_is_refused_by_name(small, run, command):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute("UPDATE meta.build SET format_version = 2")
    status, _, err = run(command, "-p", small)
    assert status == 1
    assert "warehouse.duckdb: format 2 is newer" in err


def test_the_file_has_the_storage_version_of_duckdb_1_0(small):
    # DuckDB's documentation lists 64 as the number that versions 0.9 to 1.1 write.
    header = (small / "warehouse.duckdb").read_bytes()[8:20]
    assert (header[:4], int.from_bytes(header[4:], "little")) == (b"DUCK", 64)
