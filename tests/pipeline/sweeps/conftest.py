import shutil

import pytest

from samkit import Project
from tests.projects import append, write_project

SWEEP = """
[models.standard.sweeps.noise]
scenario = "devaluation_10"
draws = 8
level = 0.8
sam_errors = 0.5
vary = [{ parameter = "armington", low = 1, high = 3, independent = true }]
"""


@pytest.fixture(scope="session")
def serial(once):
    """The two-sector project, with its sweep ``noise`` run in one process. Tests only read it."""

    def prepare(folder):
        append(write_project(folder) / "samkit.toml", SWEEP)
        Project(folder).build()
        Project(folder).simulate("noise", workers=1)

    return once("serial-sweep", prepare)


@pytest.fixture
def swept(serial, tmp_path):
    return shutil.copytree(serial, tmp_path / "swept")


@pytest.fixture
def unswept(small):
    """The same project, before its sweep is run."""
    append(small / "samkit.toml", SWEEP)
    return small


@pytest.fixture
def stored():
    def rows(folder):
        tables = ("sweeps", "sweep_inputs", "sweep_draws", "sweep_figures", "intervals")
        return [Project(folder).sql(f"FROM results.{table}").rows() for table in tables]

    return rows
