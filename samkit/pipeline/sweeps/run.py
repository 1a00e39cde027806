"""A sweep from start to end: resume, solve what is left, store."""

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import polars as pl

from samkit.errors import SamkitError, UsageError
from samkit.pipeline import Progress
from samkit.pipeline.simulation.results import Request
from samkit.pipeline.sweeps.checkpoints import Checkpoints
from samkit.pipeline.sweeps.chunks import in_chunks, solve_chunks
from samkit.pipeline.sweeps.executors import check_choice, open_pool
from samkit.pipeline.sweeps.plan import Sweep, plan_sweep
from samkit.pipeline.sweeps.store import MODEL, store_sweep
from samkit.pipeline.sweeps.work import CENTRAL, Outcome, solve_draws
from samkit.settings.model import load_model
from samkit.settings.standard import StandardSettings
from samkit.warehouse.store import reading

_SECONDS_BETWEEN_NOTES = 10


def with_sweeps(
    folder: Path, request: Request, simulate: Callable[[Request], pl.DataFrame], progress: Progress
) -> pl.DataFrame:
    """Run the scenarios that are named or swept, and then the sweeps."""
    check_choice(request.workers, request.scheduler)
    if request.is_adhoc:
        raise UsageError("a sweep takes no --shock or --closure KEY=VALUE; change its scenario")
    model = load_model(folder, MODEL, StandardSettings)
    names = dict.fromkeys(request.scenarios)
    with reading(folder) as warehouse:
        sweeps = {
            name: plan_sweep(warehouse, model, name, request.closure_name, progress)
            for name in names
            if name not in model.settings.scenarios
        }
    scenarios = [sweeps[name].case.scenario if name in sweeps else name for name in names]
    levels = simulate(replace(request, scenarios=scenarios))
    for sweep in sweeps.values():
        run_sweep(folder, sweep, request, progress)
    return levels


def run_sweep(folder: Path, sweep: Sweep, request: Request, progress: Progress) -> None:
    checkpoints = Checkpoints(folder, sweep.name, sweep.job)
    outcomes = checkpoints.load()
    if outcomes:
        progress(f"Resuming {sweep.name}: {_tally(sweep, outcomes)}")
    else:
        size, scenario = sweep.job.design.size, sweep.case.scenario
        progress(f"Sweep {sweep.name}: {size:,} draws of {scenario}; if stopped, it can resume")
    last_note = time.monotonic()
    with closing(_solve_rest(sweep, outcomes, request, progress)) as chunks:
        for solved in chunks:
            checkpoints.save(solved)
            outcomes += solved
            if time.monotonic() - last_note >= _SECONDS_BETWEEN_NOTES:
                progress(f"{sweep.name}: {_tally(sweep, outcomes)}")
                last_note = time.monotonic()
    store_sweep(folder, sweep, [*solve_draws(sweep.job, [CENTRAL]), *outcomes])
    checkpoints.discard()
    if all(each.failed_at for each in outcomes):
        raise SamkitError(
            f"every draw of {sweep.name} failed; results.sweep_draws has the reasons, such as: "
            f"{min(outcomes).message}"
        )


def _solve_rest(
    sweep: Sweep, done: Sequence[Outcome], request: Request, progress: Progress
) -> Generator[list[Outcome], None, None]:
    left = set(range(1, sweep.job.design.size + 1)) - {each.draw for each in done}
    if chunks := in_chunks(sorted(left)):
        with open_pool(request.workers, request.scheduler, len(chunks), progress) as pool:
            yield from solve_chunks(sweep.job, chunks, pool)


def _tally(sweep: Sweep, outcomes: Sequence[Outcome]) -> str:
    done = len({each.draw for each in outcomes})
    failed = len({each.draw for each in outcomes if each.failed_at})
    return f"{done:,} of {sweep.job.design.size:,} draws done, {failed:,} with a failure"
