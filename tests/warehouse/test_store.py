"""Nothing is lost, whatever happens to a writer. Each test runs real processes."""

import signal
import subprocess
import sys
import time

import duckdb
import pytest

from samkit import Project
from tests.projects import digest, edit

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")

# Rebuilds for ever, so that a kill can fall on any moment of a write.
ENDLESS = """
from pathlib import Path
from samkit.pipeline.building.build import build
while True:
    build(Path(), lambda message: None, force=True)
    print(flush=True)
"""
SMALL_DISK = """
import resource, sys
from samkit.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))
main(sys.argv[1:])
"""


def start(folder, *arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, *arguments], cwd=folder, **pipes)


def stored(folder):
    return [
        Project(folder).sql(f"FROM {table}").rows() for table in ("sam.cells", "results.levels")
    ]


@pytest.fixture
def studied(small):
    Project(small).simulate("devaluation_10")
    return small


def test_the_warehouse_is_whole_at_every_moment_of_a_build_and_after_a_kill(studied):
    before = stored(studied)
    draft = studied / "warehouse.duckdb.draft"
    with start(studied, "-c", ENDLESS) as builder:
        try:
            builder.stdout.readline()
            # A stopped process leaves on disk just what a killed one would.
            for moment in range(25):
                time.sleep(0.02 * (moment % 7 + 1))
                builder.send_signal(signal.SIGSTOP)
                assert stored(studied) == before
                builder.send_signal(signal.SIGCONT)
            while builder.poll() is None:
                builder.send_signal(signal.SIGSTOP)
                time.sleep(0.02)
                if draft.exists():
                    break
                builder.send_signal(signal.SIGCONT)
                time.sleep(0.05)
        finally:
            builder.kill()
    assert builder.returncode == -signal.SIGKILL
    assert draft.exists()
    assert stored(studied) == before
    Project(studied).build(force=True)
    assert stored(studied) == before
    assert not draft.exists()


@pytest.mark.parametrize("command", [("build", "--force"), ("simulate", "devaluation_20")])
def test_a_full_disk_gets_a_message(studied, command):
    before = digest(studied / "warehouse.duckdb")
    with start(studied, "-c", SMALL_DISK, *command) as writer:
        _, errors = writer.communicate()
    assert writer.returncode == 1
    assert "warehouse.duckdb is as it was" in errors.splitlines()[-1]
    assert digest(studied / "warehouse.duckdb") == before
    assert list(studied.glob("*draft*")) == []


def test_writers_at_once_take_turns(studied):
    commands = [("build", "--force"), ("build", "--force"), ("simulate", "devaluation_20")]
    writers = [start(studied, "-m", "samkit", *command) for command in commands]
    errors = [writer.communicate()[1] for writer in writers]
    assert [writer.returncode for writer in writers] == [0, 0, 0], errors
    scenarios = Project(studied).sql("SELECT DISTINCT scenario FROM results.runs ORDER BY 1")
    assert scenarios.rows() == [("devaluation_10",), ("devaluation_20",)]


@pytest.mark.parametrize("read_only", [True, False])
def test_a_notebook_that_holds_the_file_open(small, run, read_only):
    holder = (
        f"import duckdb; c = duckdb.connect('warehouse.duckdb', {read_only}); print(flush=True)"
    )
    edit(small / "assumptions.csv", "government,households,7", "government,households,9")
    with start(small, "-c", f"{holder}; import time; time.sleep(600)") as notebook:
        try:
            notebook.stdout.readline()
            status, _, err = run("build", "-p", small)
        finally:
            notebook.kill()
    assert status == (0 if read_only else 1)
    assert ("read_only=True" in err) != read_only
    assert Project(small).sam()["government", "households"] == pytest.approx(9 if read_only else 7)


def test_a_notebook_can_build_while_it_reads(small):
    edit(small / "assumptions.csv", "government,households,7", "government,households,9")
    with duckdb.connect(small / "warehouse.duckdb", read_only=True):
        assert Project(small).build()["government", "households"] == pytest.approx(9)


def test_a_file_that_is_not_a_warehouse_is_not_replaced(small, run):
    (small / "warehouse.duckdb").write_text("my notes")
    status, _, err = run("build", "-p", small)
    assert status == 1
    assert "not a samkit warehouse" in err
    assert (small / "warehouse.duckdb").read_text() == "my notes"


@pytest.mark.parametrize("command", [("build", "--force"), ("simulate", "devaluation_10")])
def test_the_work_of_a_notebook_that_died_is_kept(small, run, command):
    dies = (
        "import duckdb, os; c = duckdb.connect('warehouse.duckdb'); "
        "c.execute('CREATE TABLE notes AS SELECT 42'); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", dies], cwd=small, check=True)
    assert (small / "warehouse.duckdb.wal").exists()
    assert run(*command, "-p", small).status == 0
    assert not (small / "warehouse.duckdb.wal").exists()
    assert Project(small).sql("FROM notes").item() == 42


@pytest.mark.parametrize("table", ["", "CREATE TABLE notes (id INTEGER PRIMARY KEY);"])
def test_views_macros_and_keys_made_in_the_file_outlive_a_build(small, table):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute(
            f"{table} CREATE MACRO twice(x) AS 2 * x; CREATE VIEW paid AS SELECT twice(value) "
            "FROM sam.cells WHERE receiver = 'government' AND payer = 'households'"
        )
    edit(small / "assumptions.csv", "government,households,7", "government,households,9")
    project = Project(small)
    project.build()
    assert project.sql("FROM paid").item() == pytest.approx(18)
    keys = "FROM duckdb_constraints() WHERE table_name = 'notes' AND constraint_type LIKE 'PRI%'"
    assert project.sql(keys).height == bool(table)


@pytest.mark.parametrize(
    ("change", "command", "phrase"),
    [
        ("DELETE FROM meta.build", ("build",), "not a samkit warehouse"),
        ("DROP TABLE sam.lineage", ("explain", "labour", "a_farm"), "samkit build --force"),
        ("ALTER TABLE results.runs ADD mine INTEGER", ("build", "--force"), "is as it was"),
    ],
)
def test_an_altered_warehouse_gets_a_message(small, run, change, command, phrase):
    with duckdb.connect(small / "warehouse.duckdb") as connection:
        connection.execute(change)
    status, _, err = run(*command, "-p", small)
    assert status == 1
    assert phrase in err
