"""The bundled Monte Carlo on iran-1390, as a user runs it: two processes against one.

``python -m tests.benchmarks.sweeps [DRAWS]``; 1,000 draws unless told. It needs two idle cores.
"""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from samkit import Project
from tests.benchmarks.measure import print_markdown
from tests.projects import append


def timed_sweep(project, workers):
    """Wall and CPU seconds of the whole command. Every draw pins BLAS to one thread."""
    command = [sys.executable, "-m", "samkit", "simulate", "monte_carlo", "-p", project.folder]
    start, before = time.perf_counter(), os.times()
    subprocess.run([*command, "--workers", str(workers)], check=True, capture_output=True)
    after = os.times()
    cpu = sum(after[2:4]) - sum(before[2:4])
    return time.perf_counter() - start, cpu


def rows(project, draws):
    walls, figures = [], []
    for workers in (1, 2):
        wall, cpu = timed_sweep(project, workers)
        walls.append(wall)
        figures.append(project.sql("FROM results.sweep_figures"))
        assert figures[0].equals(figures[-1])
        failed = project.sql("SELECT max(failed) FROM results.intervals").item()
        yield workers, f"{draws:,}", failed, f"{wall:.0f}", f"{cpu:.0f}", f"{walls[0] / wall:.2f}×"


def main(draws=1000):
    with TemporaryDirectory() as folder:
        project = Project.init(Path(folder) / "iran", "iran-1390")
        settings = f"\n[models.standard.sweeps.monte_carlo]\ndraws = {draws}\n"
        append(project.folder / "samkit.toml", settings)
        project.build()
        columns = ["Workers", "Draws", "Failed", "Wall, s", "CPU, s", "Speed"]
        print_markdown(columns, rows(project, draws))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
