"""Thirty periods of the recursive model, beside one cold solve of the standard model."""

import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

from samkit import Project
from samkit.cge.recursive.capital import Accumulation
from samkit.cge.recursive.closure import PeriodClosure
from samkit.cge.recursive.model import Dynamics, RecursiveModel
from samkit.cge.recursive.shocks import TimedShock
from samkit.warehouse.store import reading
from tests.benchmarks.measure import best_time, print_markdown
from tests.cge.economies import made_up, model_of

PAPER = PeriodClosure(government="saving_share", investment="saving_driven")
DYNAMICS = Dynamics(periods=30, growth=0.02, capital=Accumulation(0.079, 0.041, 1.0))
ELASTICITIES = {"armington": 1.419, "cet": 1.213, "value_added": 1.0, "frisch": -1.0}
SHOCKS = [TimedShock("tariff", -0.5), TimedShock("productivity", 0.05, persistence=0.5)]


def iran_1395():
    with tempfile.TemporaryDirectory() as folder:
        Project.init(Path(folder), "iran-1395").build()
        with reading(Path(folder)) as warehouse:
            return warehouse.sam(), warehouse.accounts()


def compare(name, economy, shock):
    def cold():
        return model_of(economy, **ELASTICITIES).run(PAPER.standard, [shock])

    def path():
        model = RecursiveModel(model_of(economy, **ELASTICITIES), DYNAMICS)
        return list(model.path(PAPER, [shock]))

    one, thirty = best_time(cold, repeats=15), best_time(path, repeats=7)
    steps = sum(period.equilibrium.solution.iterations for period in thirty.result)
    times = (f"{1000 * timing.seconds:.0f}" for timing in (one, thirty))
    return name, f"`{shock}`", *times, f"{thirty.seconds / one.seconds:.1f}×", steps


if __name__ == "__main__":
    economies = {"iran-1395": iran_1395(), "Made up": made_up(89, 20)}
    with threadpool_limits(1):
        print_markdown(
            ["SAM", "Shock", "Cold solve, ms", "30 periods, ms", "Ratio", "Steps"],
            (compare(name, found, shock) for name, found in economies.items() for shock in SHOCKS),
        )
