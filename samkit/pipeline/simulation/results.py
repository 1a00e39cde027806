"""What every model is asked and hands back, and the one place where results are stored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from samkit.errors import InputError, SamkitError, UsageError
from samkit.quality.gates import run_gates
from samkit.warehouse.catalogue import tables
from samkit.warehouse.database import Warehouse
from samkit.warehouse.store import updating

ADHOC = "adhoc"


@dataclass(frozen=True)
class Request:
    """What the user asked for. With nothing in it, the project's scenarios are run."""

    scenarios: Sequence[str] = ()
    shocks: Mapping[str, str] = field(default_factory=dict)
    closure_name: str | None = None
    closure_keys: Mapping[str, str] = field(default_factory=dict)
    workers: int | None = None
    scheduler: str | None = None

    @property
    def is_adhoc(self) -> bool:
        """Whether this is one case of the user's making, and not a scenario of the project's."""
        return bool(self.shocks or self.closure_keys)


@dataclass(frozen=True)
class Run:
    scenario: str
    closure: str | None
    facts: Mapping[str, object]
    """The other columns of ``results.runs``. A run with a numeraire must give all residuals."""
    rows: Mapping[str, pl.DataFrame]
    """The rows for each results table, by its name, without model, scenario and closure."""
    failure: SamkitError | None = None
    """What stopped a dynamic run. Its rows so far are stored, and then this is raised."""

    def keyed(self, model: str, frame: pl.DataFrame) -> pl.DataFrame:
        key = {"model": model, "scenario": self.scenario, "closure": self.closure}
        return frame.select(*(pl.lit(v, pl.String).alias(k) for k, v in key.items()), pl.all())


@contextmanager
def titled(title: str) -> Iterator[None]:
    """Say which run an error is about."""
    try:
        yield
    except SamkitError as error:
        raise type(error)(f"{title}: {error}") from error


@contextmanager
def as_usage() -> Iterator[None]:
    """A slip that would be bad input in a file is wrong usage in a request."""
    try:
        yield
    except InputError as error:
        raise UsageError(str(error)) from error


def store_runs(folder: Path, model: str, runs: Iterable[Run], sam_hash: str | None) -> None:
    """Replace these runs' rows. If the gate fails, the warehouse stays as it was."""
    with updating(folder) as warehouse:
        for run in runs:
            _forget(warehouse, model, run)
            facts = pl.DataFrame([{**run.facts, "sam_hash": sam_hash}])
            for name, frame in {"results.runs": facts, **run.rows}.items():
                if not frame.is_empty():
                    warehouse.insert(name, run.keyed(model, frame))
        run_gates(warehouse, "model")
        warehouse.derive("results.headline", "results.gini_effects")


def _forget(warehouse: Warehouse, model: str, run: Run) -> None:
    for table in tables().values():
        is_by_run = {"scenario", "closure"} <= table.columns.keys()
        if table.name.startswith("results.") and not table.derived and is_by_run:
            # There is one ad hoc case at a time, whatever its closure.
            warehouse.execute(
                f"DELETE FROM {table.name} WHERE model = $1 AND scenario = $2 "
                "AND (closure IS NOT DISTINCT FROM $3 OR scenario = $4)",
                *(model, run.scenario, run.closure, ADHOC),
            )
