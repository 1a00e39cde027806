import os
import shutil
from pathlib import Path
from typing import NamedTuple

import pytest
from filelock import FileLock

from samkit import Project
from samkit.cli import main
from tests.projects import write_project


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")


def _fail_if_skipped(report, config):
    if report.skipped and config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"skipped under --no-skips: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _fail_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _fail_if_skipped((yield), collector.config)


@pytest.fixture(scope="session")
def data():
    """The folder of outside data and reference results."""
    if not os.environ.get("SAMKIT_DATA"):
        pytest.skip("needs outside data: set SAMKIT_DATA to its folder")
    return Path(os.environ["SAMKIT_DATA"]).resolve()


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run(capsys):
    """Run a samkit command in this process."""

    def run_command(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code, *capsys.readouterr())

    return run_command


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Prepare a folder once for the whole run, however many workers ask for it."""
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared = shared.parent

    def prepared(name, prepare):
        folder, done = shared / name, shared / f"{name}.done"
        with FileLock(shared / f"{name}.lock"):
            if not done.exists():
                shutil.rmtree(folder, ignore_errors=True)
                prepare(folder)
                done.touch()
        return folder

    return prepared


@pytest.fixture(scope="session")
def iran(once):
    """The folder of iran-1390, built. Tests only read it."""
    return once("iran-1390", lambda folder: Project.init(folder, "iran-1390").build())


@pytest.fixture(scope="session")
def iran_dsge(once, iran):
    """The same, with the DSGE model's results. Tests only read it."""
    return once("dsge", lambda to: Project(shutil.copytree(iran, to)).simulate(model="dsge"))


@pytest.fixture
def iran_copy(iran, tmp_path):
    """A built iran-1390 that the test may change."""
    return shutil.copytree(iran, tmp_path / "iran")


@pytest.fixture
def small(once, tmp_path):
    """The made-up two-sector project, built, for the test to change."""
    built = once("small", lambda folder: Project(write_project(folder)).build())
    return shutil.copytree(built, tmp_path / "small")
