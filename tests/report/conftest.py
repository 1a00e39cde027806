import shutil

import pytest

from samkit import Project
from samkit.cli.report import demo


@pytest.fixture(scope="session")
def studied(once):
    """The demo's folder, with its report in Persian too. Tests only read it."""

    def prepare(folder):
        demo(folder)
        Project(folder).report(language="fa", output=folder / "fa.html", files=folder / "fa")

    return once("report-demo", prepare)


@pytest.fixture
def studied_copy(studied, tmp_path):
    return shutil.copytree(studied, tmp_path / "demo")
