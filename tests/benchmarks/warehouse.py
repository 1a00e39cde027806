"""Whole commands on iran-1390, beside their peers: ``python -m tests.benchmarks.warehouse``."""

import subprocess
import sys
import tempfile
import timeit

from samkit import Project
from tests.benchmarks.measure import print_markdown

QUERY = "SELECT receiver, sum(value) FROM sam.cells GROUP BY receiver"
BARE = f"import duckdb; print(duckdb.connect('warehouse.duckdb', True).sql('{QUERY}').fetchall())"


def seconds(folder, *arguments, repeats):
    def run():
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)

    return min(timeit.repeat(run, number=1, repeat=repeats))


def main():
    with tempfile.TemporaryDirectory() as folder:
        Project.init(folder, "iran-1390")
        cold = seconds(folder, "-m", "samkit", "build", "--force", repeats=3)
        unchanged = seconds(folder, "-m", "samkit", "build", repeats=7)
        bare = seconds(folder, "-c", BARE, repeats=7)
        ours = seconds(folder, "-m", "samkit", "sql", QUERY, repeats=7)
    cases = [
        ("`samkit build`, unchanged", unchanged, "a cold build", cold, "under 0.2"),
        ("`samkit sql`", ours, "a bare Python script", bare, "at most 3"),
    ]
    print_markdown(
        ["Command", "Seconds", "Beside", "Seconds", "Ratio", "Goal"],
        [(a, f"{t:.2f}", b, f"{u:.2f}", f"{t / u:.2f}", goal) for a, t, b, u, goal in cases],
    )


if __name__ == "__main__":
    main()
