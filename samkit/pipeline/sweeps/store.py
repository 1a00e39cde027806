"""Writing a finished sweep. This is the only moment at which a sweep holds the project's lock."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from samkit.errors import SamkitError
from samkit.pipeline.sweeps.plan import Sweep
from samkit.pipeline.sweeps.work import CENTRAL, Outcome
from samkit.warehouse.store import updating

MODEL = "standard"

_DRAWS = {"draw": pl.Int32, "closure": pl.String, "failed_at": pl.String, "message": pl.String}
_FIGURES = {"draw": pl.Int32, "closure": pl.String, "position": pl.Int32}
_FIGURES |= {"indicator": pl.String, "area": pl.String}
_INPUTS = {"draw": pl.Int32, "parameter": pl.String, "position": pl.Int32, "account": pl.String}


def store_sweep(folder: Path, sweep: Sweep, outcomes: Sequence[Outcome]) -> None:
    """Replace the sweep's rows, unless the SAM is no longer the one that it was solved on."""
    closures = [*sweep.job.closures]
    ordered = sorted(outcomes, key=lambda each: (each.draw, closures.index(each.closure)))
    frames = dict(_frames(sweep, ordered))
    key = pl.lit(MODEL).alias("model"), pl.lit(sweep.name).alias("sweep")
    with updating(folder) as warehouse:
        if warehouse.rows("SELECT sam_hash FROM meta.build") != [(sweep.sam_hash,)]:
            raise SamkitError(
                f"the SAM was rebuilt and changed while {sweep.name} ran, so its draws are not "
                "stored; run it again"
            )
        for table, frame in frames.items():
            forget = f"DELETE FROM {table} WHERE model = ? AND sweep = ?"
            warehouse.execute(forget, MODEL, sweep.name)
            if not frame.is_empty():
                warehouse.insert(table, frame.with_columns(*key))
        warehouse.derive("results.intervals")


def _frames(sweep: Sweep, outcomes: Sequence[Outcome]) -> Iterator[tuple[str, pl.DataFrame]]:
    design, case = sweep.job.design, sweep.case
    facts = {
        "scenario": case.scenario,
        "shocks": ", ".join([*map(str, case.shocks), *case.policies]) or None,
        "draws": design.size,
        "seed": design.seed if sweep.is_random else None,
        "level": sweep.level,
        "sam_errors": sweep.job.sam_errors,
        "sam_hash": sweep.sam_hash,
    }
    yield "results.sweeps", pl.DataFrame([facts])
    yield "results.sweep_parameters", pl.DataFrame([*_parameters(sweep)])
    inputs = [
        (draw, design.axes[setting.position - 1].parameter, *setting)
        for draw in range(1, design.size + 1)
        for setting in design.settings(draw)
    ]
    schema = pl.Schema({**_INPUTS, "amount": pl.Float64})
    yield "results.sweep_inputs", pl.DataFrame(inputs, schema, orient="row")
    draws = [each[:4] for each in outcomes if each.draw != CENTRAL]
    yield "results.sweep_draws", pl.DataFrame(draws, _DRAWS, orient="row")
    figures = [(*each[:2], *figure) for each in outcomes for figure in each.figures]
    schema = pl.Schema({**_FIGURES, "value": pl.Float64})
    yield "results.sweep_figures", pl.DataFrame(figures, schema, orient="row")


def _parameters(sweep: Sweep) -> Iterator[dict[str, object]]:
    for position, axis in enumerate(sweep.job.design.axes, start=1):
        is_some = 0 < len(axis.accounts) < len(sweep.job.central[axis.parameter])
        yield {
            "position": position,
            "parameter": axis.parameter,
            "accounts": [*axis.accounts] if is_some else None,
            "distribution": axis.distribution,
            "amounts": [*axis.amounts],
            "relative": axis.relative,
            "independent": axis.independent,
        }
