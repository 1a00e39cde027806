"""What a second build skips, keeps and adds."""

import json
import os
import subprocess
import sys

import duckdb
import pytest

from samkit import Project, SamkitError
from tests.projects import append, digest, edit, write_project


def skipped(folder):
    stages = dict(Project(folder).sql("SELECT stage, skipped FROM meta.stages").rows())
    return [stage for stage in ("national", "survey", "households") if stages[stage]]


def contents(folder):
    """Every table but those that record the build itself."""
    with duckdb.connect(folder / "warehouse.duckdb", read_only=True) as connection:
        tables = connection.sql(
            "SELECT schema_name || '.' || table_name, comment FROM duckdb_tables() "
            "WHERE schema_name <> 'meta'"
        ).fetchall()
        return {table: connection.sql(f"FROM {table[0]}").fetchall() for table in tables}


def test_another_process_in_another_folder_builds_the_same_bits(iran, tmp_path):
    folder = Project.init(tmp_path / "elsewhere", "iran-1390").folder
    environment = os.environ | {"PYTHONHASHSEED": "1", "OPENBLAS_NUM_THREADS": "2"}
    command = [sys.executable, "-m", "samkit", "build"]
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    assert Project(folder).sql("FROM sam.cells").equals(Project(iran).sql("FROM sam.cells"))


def test_the_hash_of_every_input_is_recorded(small):
    recorded = dict(Project(small).sql("FROM meta.inputs").rows())
    sources = [*small.glob("*.csv"), small / "samkit.toml"]
    assert recorded == {file.name: digest(file) for file in sources}


def test_an_unchanged_build_writes_nothing_and_imports_nothing_heavy(small):
    before = (small / "warehouse.duckdb").stat().st_mtime_ns
    command = [sys.executable, "-X", "importtime", "-m", "samkit", "build"]
    done = subprocess.run(command, cwd=small, check=True, capture_output=True, text=True)
    assert "Nothing has changed" in done.stderr
    assert not [name for name in ("great_expectations", "scipy", "pandas") if name in done.stderr]
    assert (small / "warehouse.duckdb").stat().st_mtime_ns == before


def test_skipping_stages_gives_what_running_them_gives(iran_copy):
    edit(iran_copy / "samkit.toml", "8, 9, 10]", "8, 9, 12]")
    Project(iran_copy).build()
    assert skipped(iran_copy) == ["national", "survey"]
    reused = contents(iran_copy)
    Project(iran_copy).build(force=True)
    assert skipped(iran_copy) == []
    assert contents(iran_copy) == reused


def test_a_changed_source_runs_the_stages_that_follow_from_it(small):
    edit(small / "assumptions.csv", "government,households,7", "government,households,9")
    assert Project(small).build()["government", "households"] == pytest.approx(9)
    assert skipped(small) == ["survey"]


def test_a_sam_edited_in_the_warehouse_is_built_again_and_added_tables_stay(small):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute("UPDATE sam.cells SET value = 1; CREATE TABLE notes AS SELECT 42")
    assert Project(small).build()["a_farm", "c_farm"] == 100
    assert Project(small).sql("FROM notes").item() == 42


def test_results_outlive_a_rebuild_and_are_flagged_when_stale(small, run):
    Project(small).simulate("devaluation_10")
    query = ("sql", "SELECT count(*) FROM results.levels", "-p", small)
    fresh = run(*query)
    edit(small / "samkit.toml", "Two sectors", "A new title")
    assert "stale" not in run("build", "-p", small).err + run(*query).err

    edit(small / "assumptions.csv", "government,households,7", "government,households,9")
    assert "devaluation_10 are stale" in run("build", "-p", small).err
    assert run(*query).out == fresh.out
    assert "stale" in run(*query).err
    with pytest.warns(UserWarning, match="stale"):
        Project(small).sql("FROM results.households")


def suite(**kwargs):
    expectation = {"type": "expect_column_values_to_be_between", "kwargs": kwargs}
    return json.dumps({"expectations": [expectation | {"meta": {"table": "project.exports"}}]})


def test_a_project_adds_its_own_views_and_gates(small, run):
    own = {
        "sql/exports.sql": "-- Sales abroad.\nFROM trade.sales WHERE payer = 'world';",
        "sql/trade/sales.sql": "SELECT * FROM sam.cells",
        "expectations/exports.json": suite(column="value", min_value=10),
    }
    write_project(small, own)
    Project(small).build()
    assert Project(small).sql("SELECT sum(value) FROM project.exports").item() == 48
    assert "Sales abroad." in run("sql", "-p", small).out
    assert Project(small).check()["gate"][-1] == "exports"

    edit(small / "expectations/exports.json", "10", "25")
    status, _, err = run("build", "-p", small)
    assert status == 1
    assert "the exports gate failed" in err
    assert "receiver c_mill" in err


@pytest.mark.parametrize(
    ("name", "text", "phrase"),
    [
        ("sql/a.sql", "SELECT valeu FROM sam.cells", "valeu"),
        ("sql/a.sql", "SELECT 1; DROP TABLE sam.cells", "one SELECT"),
        ("sql/a.sql", "FROM read_csv('{folder}/table.csv')", "disabled"),
        ("sql/sam/cells.sql", "SELECT 1", "samkit has a table"),
        ("expectations/balance.json", suite(column="value", min_value=0), "samkit has a gate"),
        ("expectations/a.json", suite(column="value", min_value=0), "exports"),
    ],
)
def test_a_faulty_view_or_suite_is_named(small, run, name, text, phrase):
    write_project(small, {name: text.replace("{folder}", str(small))})
    status, _, err = run("build", "-p", small)
    assert status == 1
    assert name in err
    assert phrase in err


def test_a_source_that_changes_during_the_build_is_noticed(small):
    def meddle(message):
        if message == "Balancing":
            append(small / "table.csv", "\n")

    with pytest.raises(SamkitError, match="changed during the build"):
        Project(small).build(force=True, progress=meddle)


def test_views_follow_their_files(small):
    write_project(small, {"sql/a.sql": "SELECT 1", "sql/trade/b.sql": "SELECT 2"})
    Project(small).build()
    edit(small / "sql/a.sql", "1", "3")
    (small / "sql/trade/b.sql").unlink()
    Project(small).build()
    assert Project(small).sql("FROM project.a").item() == 3
    assert Project(small).sql("FROM duckdb_views() WHERE view_name = 'b'").is_empty()


def test_a_view_may_read_results_before_there_are_any_and_shares_their_warning(small, run):
    views = {"sql/study/all.sql": "FROM results.headline", "sql/study/top.sql": 'FROM study."all"'}
    Project(write_project(small, views)).build()
    Project(small).simulate("devaluation_10")
    edit(small / "assumptions.csv", "government,households,7", "government,households,9")
    Project(small).build()
    assert "stale" in run("sql", "FROM study.top", "-p", small).err
    assert "stale" in run("build", "-p", small).err
    assert "stale" not in run("sql", "FROM sam.cells", "-p", small).err


def test_results_are_stale_when_the_series_that_they_stored_change(small, run):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute(
            "INSERT INTO results.levels (model, scenario, period, variable, index1, base, value) "
            "VALUES ('dsge', 'latest', 1390, 'series', 'gdp', 1, 1)"
        )
    err = run("sql", "FROM results.levels", "-p", small).err
    assert "the series have changed since; run samkit simulate --model dsge" in err


def test_commands_warn_of_edits_that_have_not_been_built(small, tmp_path, run):
    commands = [
        ("simulate", "devaluation_10"),
        ("explain", "labour", "a_farm"),
        ("export", tmp_path / "sam.csv"),
        ("report",),
    ]
    append(small / "samkit.toml", '# A comment.\n[models.standard]\nrun = ["devaluation_10"]\n')
    assert "last good build" not in run(*commands[1], "-p", small).err
    edit(small / "assumptions.csv", "government,households,7", "government,households,9")
    for command in commands:
        status, _, err = run(*command, "-p", small)
        assert (status, "last good build" in err) == (0, True)


def test_a_misspelt_key_of_a_suite_does_not_widen_it(small, run):
    text = suite(column="value", min_value=0).replace('"table"', '"were": "false", "table"')
    write_project(small, {"expectations/a.json": text})
    assert "did you mean 'where'" in run("build", "-p", small).err


def test_how_the_folder_is_named_changes_nothing(small, run, monkeypatch):
    edit(small / "samkit.toml", '"table.csv"', f"'{small / 'table.csv'}'")
    Project(small).build()
    monkeypatch.chdir(small)
    assert "Nothing has changed" in run("build").err
