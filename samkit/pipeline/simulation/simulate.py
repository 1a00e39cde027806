"""Running a model on a built project, and storing what it finds."""

from importlib import import_module
from pathlib import Path

import polars as pl

from samkit.errors import UsageError, unknown
from samkit.pipeline import Progress
from samkit.pipeline.simulation.results import Request, store_runs
from samkit.pipeline.sweeps.names import sweeps_among
from samkit.warehouse.store import reading

MODELS = {
    "standard": "samkit.pipeline.simulation.standard",
    "recursive": "samkit.pipeline.simulation.recursive",
    "macromicro": "samkit.pipeline.simulation.macromicro",
    "dsge": "samkit.pipeline.simulation.dsge",
    "nested": "samkit.pipeline.simulation.nested",
}
"""Each model's module, imported only when asked for.

It has ``run(folder, warehouse, request, progress)``, which reads the warehouse and yields ``Run``s.
"""


def simulate(folder: Path, model: str, request: Request, progress: Progress) -> pl.DataFrame:
    """Solve every run asked for, store them all or none, and return their levels."""
    if model not in MODELS:
        raise UsageError(unknown("model", model, MODELS))
    if sweeps_among(folder, model, request.scenarios):
        from samkit.pipeline.sweeps.run import with_sweeps

        return with_sweeps(folder, request, lambda r: _solve(folder, model, r, progress), progress)
    if (request.workers, request.scheduler) != (None, None):
        raise UsageError("workers and a scheduler are for sweeps; name one, such as monte_carlo")
    return _solve(folder, model, request, progress)


def _solve(folder: Path, model: str, request: Request, progress: Progress) -> pl.DataFrame:
    with reading(folder) as warehouse:
        [(sam_hash,)] = warehouse.rows("SELECT sam_hash FROM meta.build")
        runs = list(import_module(MODELS[model]).run(folder, warehouse, request, progress))
    store_runs(folder, model, runs, sam_hash)
    if failures := [run.failure for run in runs if run.failure]:
        raise failures[0]
    with reading(folder) as warehouse:
        levels = warehouse.frame("SELECT * FROM results.levels WHERE model = ?", model)
    asked = [pl.col.scenario.eq(r.scenario) & pl.col.closure.eq_missing(r.closure) for r in runs]
    return levels.filter(pl.any_horizontal(asked))
