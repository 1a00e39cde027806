"""Time and peak memory of ``samkit simulate`` with all 38,513 households of HEIS 1390.

Run as ``python -m tests.benchmarks.real_households``, with SAMKIT_DATA set.
"""

import os
import tempfile
import time
from pathlib import Path

from samkit import Project
from tests.benchmarks.measure import in_fresh_process, print_markdown
from tests.reference.test_real_households import with_microdata

COMPENSATED = """
[models.standard.scenarios.compensated]
shocks = { exchange_rate = "+10%" }
closures = ["paper", "shares_points", "saving_driven"]
integrated = true
compensation = { to = [1, 2, 3, 4] }
"""


def simulate(folder, scenario):
    start = time.process_time()
    Project(folder).simulate(scenario)
    return time.process_time() - start


def rows(scratch):
    cells = Project.init(scratch / "cells", "iran-1390")
    folder = Project.init(scratch / "households", "iran-1390").folder
    with (folder / "samkit.toml").open("a", encoding="utf-8") as file:
        file.write(COMPENSATED)
    households = with_microdata(folder, Path(os.environ["SAMKIT_DATA"]).resolve() / "heis/1390")
    for project in (cells, households):
        project.build()
    for label, project, scenario in (
        ("Layered link, cells", cells, "devaluation_10"),
        ("Layered link", households, "devaluation_10"),
        ("Integrated", households, "integrated"),
        ("Integrated, solving for a transfer", households, "compensated"),
    ):
        usage = in_fresh_process(simulate, project.folder, scenario)
        count = project.sql("SELECT count(*) FROM core.records").item()
        yield label, f"{count:,}", f"{usage.result:.1f}", f"{usage.peak_mb:.0f}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print_markdown(["Run", "Records", "CPU seconds", "Peak MB"], rows(Path(scratch)))
