"""What a worker does: from plain values to each draw's headline figures. It opens no file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import NamedTuple

import numpy as np
import polars as pl
from threadpoolctl import threadpool_limits  # type: ignore[import-untyped]

from samkit.accounts import Accounts
from samkit.cge.closure import Closure
from samkit.cge.compensation import Plan, compensate
from samkit.cge.draws import SAVING_GRADIENT, Design
from samkit.cge.parameters import INDICES, Elasticity, Parameters
from samkit.cge.sam_draws import Sources
from samkit.cge.shocks import Shock, shocked
from samkit.cge.standard import Equilibrium, StandardModel
from samkit.errors import SamkitError
from samkit.pipeline.simulation.standard import result_rows
from samkit.sam import SAM, Floats
from samkit.warehouse.catalogue import tables
from samkit.warehouse.connection import open_in_memory
from samkit.warehouse.database import Warehouse

CENTRAL = 0
"""The draw that has the project's own SAM and parameters."""

_TRANSFER_COST = "Cost of the transfer, % of GDP"
# An extreme draw can also stop NumPy or SciPy; LinAlgError is a ValueError.
_FAILURES = (SamkitError, ArithmeticError, ValueError)

Figure = tuple[int, str, str, float | None]
"""Position, indicator, area and value."""


@dataclass(frozen=True)
class Job:
    """Everything that a draw's result depends on."""

    design: Design
    sam: SAM
    sources: Sources | None
    """To make the SAM again, if the sweep changes it."""
    sam_errors: float
    accounts: Accounts
    parameters: Parameters
    central: Mapping[str, Floats]
    """The project's elasticities and saving gradient, as arrays over the model's accounts."""
    closures: Mapping[str, Closure]
    shocks: Sequence[Shock]
    transfers: Plan | None
    persons: Floats | None
    samkit_version: str


class Outcome(NamedTuple):
    draw: int
    closure: str
    failed_at: str | None
    message: str | None
    figures: Sequence[Figure] = ()


def solve_draws(job: Job, draws: Sequence[int]) -> list[Outcome]:
    """One outcome for each draw and closure. No draw starts from another's solution, and all use
    one thread, so the results do not depend on how the draws are shared out."""
    if (here := version("samkit")) != job.samkit_version:
        raise SamkitError(f"a worker has samkit {here}, but the sweep needs {job.samkit_version}")
    with threadpool_limits(1), closing(open_in_memory()) as connection:
        headline = _Headline(Warehouse(connection), job.accounts)
        return [outcome for draw in draws for outcome in _solve_draw(job, draw, headline)]


def _solve_draw(job: Job, draw: int, headline: "_Headline") -> list[Outcome]:
    values = job.central if draw == CENTRAL else job.design.applied(draw, job.central)
    stage = "sam"
    try:
        sam = _sam(job, draw, float(values[SAVING_GRADIENT][0]))
        stage = "calibration"
        elasticities = [Elasticity(name, values[name]) for name in INDICES]
        model = StandardModel(sam, job.accounts, replace(job.parameters, elasticities=elasticities))
    except _FAILURES as error:
        return [Outcome(draw, name, stage, _reason(error)) for name in job.closures]
    failed, results, costs = {}, {}, {}
    for name, closure in job.closures.items():
        try:
            results[name], costs[name] = _equilibrium(job, model, closure)
        except _FAILURES as error:
            failed[name] = Outcome(draw, name, "equilibrium", _reason(error))
    figures = headline.figures(model, results, job.persons)
    for name, cost in costs.items():
        if cost is not None:
            figures[name].append((figures[name][-1][0] + 1, _TRANSFER_COST, "all", cost))
    return [
        failed.get(name)
        or Outcome(draw, name, None, " ".join(results[name].notes) or None, figures[name])
        for name in job.closures
    ]


def _sam(job: Job, draw: int, saving_gradient: float) -> SAM:
    if job.sources is None or draw == CENTRAL:
        return job.sam
    return job.sources.redrawn(job.design.random(draw), job.sam_errors).sam(saving_gradient)


def _equilibrium(
    job: Job, model: StandardModel, closure: Closure
) -> tuple[Equilibrium, float | None]:
    """With the cost of its cash transfer, if it has one, in percent of GDP."""
    changes = shocked(model.calibration, closure, job.shocks)
    if job.transfers is None:
        return model.solve(closure, changes), None
    paid = compensate(model, closure, changes, job.transfers)
    return paid.result, float(100 * np.sum(paid.cash) / model.benchmark["GDP"][0])


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, SamkitError) else f"{type(error).__name__}: {error}"


class _Headline:
    """Runs the query of ``results.headline`` on one draw, so that both mean the same figures."""

    def __init__(self, scratch: Warehouse, accounts: Accounts) -> None:
        self._scratch, self._query = scratch, tables()["results.headline"].sql
        read = [t for t in tables().values() if t.name in self._query and not t.derived]
        self._inputs = [table.name for table in read]
        scratch.execute("CREATE SCHEMA sam; CREATE SCHEMA results")
        scratch.execute("CREATE TABLE sam.accounts (code VARCHAR, position INTEGER)")
        scratch.insert(
            "sam.accounts", ({"code": a.code, "position": i} for i, a in enumerate(accounts))
        )
        for table in read:
            scratch.execute(table.sql)

    def figures(
        self, model: StandardModel, results: Mapping[str, Equilibrium], persons: Floats | None
    ) -> dict[str, list[Figure]]:
        self._scratch.execute("BEGIN")
        for table, frame in self._rows(model, results, persons):
            self._scratch.insert(table, frame)
        found: dict[str, list[Figure]] = {closure: [] for closure in results}
        for _, _, closure, position, indicator, area, value in self._scratch.rows(self._query):
            found[closure].append((position, indicator, area, value))
        self._scratch.execute("ROLLBACK")
        return found

    def _rows(
        self, model: StandardModel, results: Mapping[str, Equilibrium], persons: Floats | None
    ) -> Iterator[tuple[str, pl.DataFrame]]:
        frames: dict[str, list[pl.DataFrame]] = {}
        for closure, result in results.items():
            key = {"model": pl.lit(""), "scenario": pl.lit(""), "closure": pl.lit(closure)}
            for table, frame in result_rows(model, model.benchmark, result.levels, persons).items():
                frames.setdefault(table, []).append(frame.with_columns(**key))
        return ((table, pl.concat(frames[table])) for table in self._inputs if table in frames)
