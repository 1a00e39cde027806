"""A project folder, and what the commands do with it."""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from samkit.errors import UsageError
from samkit.pipeline import Progress, quiet

if TYPE_CHECKING:
    import polars as pl

    from samkit.sam import SAM


class Project:
    """A folder with a ``samkit.toml``. Each method does what the command of its name does."""

    # Methods import their stage when called, so that none pays for another's libraries.

    def __init__(self, folder: str | PathLike[str] = ".") -> None:
        self.folder = Path(folder)

    def __repr__(self) -> str:
        return f"Project({str(self.folder)!r})"

    @classmethod
    def init(
        cls,
        folder: str | PathLike[str],
        source: str | None = None,
        *,
        sam: str | PathLike[str] | None = None,
        sheet: str | None = None,
        range: str | None = None,
        supply: str | PathLike[str] | None = None,
        use: str | PathLike[str] | None = None,
        supply_sheet: str | None = None,
        use_sheet: str | None = None,
        progress: Progress = quiet,
    ) -> "Project":
        """Start a project: a copy of the bundled ``source``, one for a ``sam`` or for a
        ``supply`` and a ``use`` table, or a template."""
        from samkit.pipeline.starting.init import start_project

        if sam is not None and source is not None:
            raise UsageError("start from a bundled project or from a SAM, not from both")
        if supply or use or supply_sheet or use_sheet:
            from samkit.pipeline.starting.init_tables import start_from_tables

            if not (supply and use) or sam or source or sheet or range:
                raise UsageError("give both a supply and a use file, and no other starting point")
            files, sheets = (Path(supply), Path(use)), (supply_sheet, use_sheet)
            start_from_tables(Path(folder), files, sheets, progress)
        elif sam is not None:
            from samkit.pipeline.starting.init_sam import start_from_sam

            start_from_sam(Path(folder), Path(sam), sheet, range, progress)
        elif sheet or range:
            raise UsageError("a sheet or a range says where a SAM is; name its file too")
        else:
            start_project(Path(folder), source)
        return cls(folder)

    def build(self, *, force: bool = False, progress: Progress = quiet) -> "SAM":
        """Turn the sources into a validated SAM, store it in the warehouse and return it.

        Stages whose inputs have not changed are skipped, unless ``force`` is set.
        """
        from samkit.pipeline.building.build import build

        build(self.folder, progress, force=force)
        return self.sam()

    def simulate(
        self,
        *scenarios: str,
        model: str = "standard",
        shocks: Mapping[str, str | float] | None = None,
        closure: Mapping[str, str] | None = None,
        closure_name: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress = quiet,
    ) -> "pl.DataFrame":
        """Run and store scenarios, by default the project's; return their ``results.levels``.

        With ``shocks``, such as ``{"tariff": "-50%"}``, or keys of a ``closure``, it runs that one
        case as the scenario ``adhoc``. ``closure_name`` picks the named closure to start from.

        A sweep's name runs its scenario and then its draws, which fill ``results.intervals``: on
        local ``workers`` (by default one a core), or on the Dask cluster at ``scheduler``.
        """
        from samkit.pipeline.building.build import warn_if_outdated
        from samkit.pipeline.simulation.results import Request
        from samkit.pipeline.simulation.simulate import simulate

        texts = {name: str(amount) for name, amount in (shocks or {}).items()}
        request = Request(scenarios, texts, closure_name, closure or {}, workers, scheduler)
        warn_if_outdated(self.folder, progress)
        return simulate(self.folder, model, request, progress)

    def symmetric(self, model: str = "D", *, progress: Progress = quiet) -> "pl.DataFrame":
        """Store and return the symmetric input-output table by model A, B, C or D."""
        from samkit.pipeline.symmetric import symmetric_table

        return symmetric_table(self.folder, model, progress)

    def multipliers(self, kind: str = "sam", *, exogenous: Sequence[str] = ()) -> "pl.DataFrame":
        """Store and return the ``sam`` or the ``leontief`` multipliers."""
        from samkit.pipeline.multipliers import multipliers

        return multipliers(self.folder, kind, exogenous)

    def cost_push(
        self, shocks: Mapping[str, str], kind: str = "leontief", *, exogenous: Sequence[str] = ()
    ) -> "pl.DataFrame":
        """Store and return the price changes that follow from such as ``{"world": "+10%"}``."""
        from samkit.pipeline.multipliers import push_costs

        return push_costs(self.folder, shocks, kind, exogenous)

    def sam(self) -> "SAM":
        """The SAM of the last good build."""
        from samkit.warehouse.store import reading

        with reading(self.folder) as warehouse:
            return warehouse.sam()

    def check(self) -> "pl.DataFrame":
        """The gates' results in the latest build, with their failing rows, even if it failed."""
        from samkit.quality.results import latest_checks

        return latest_checks(self.folder)

    def explain(self, receiver: str, payer: str) -> "pl.DataFrame":
        """The steps from the sources to one cell, in order. Their values add up to it."""
        from samkit.pipeline.explain import explain

        return explain(self.folder, receiver, payer)

    def sql(self, query: str) -> "pl.DataFrame":
        """The result of a read-only query."""
        import polars as pl

        from samkit.warehouse.connection import FILE
        from samkit.warehouse.query import user_query

        with user_query(self.folder / FILE, query, warnings.warn) as result:
            try:
                return pl.DataFrame(result)
            except pl.exceptions.PolarsError as error:
                problem = f"polars cannot hold a column of this result, so cast it: {error}"
                raise UsageError(problem) from error

    def export(self, file: str | PathLike[str], *, long: bool = False) -> None:
        """Write the SAM in the format of the file's extension; ``long`` is a CSV row a cell."""
        from samkit.pipeline.export import export

        export(self.folder, Path(file), long=long)

    def report(
        self,
        *,
        language: str = "en",
        output: str | PathLike[str] | None = None,
        files: str | PathLike[str] | None = None,
    ) -> Path:
        """Write the report and return its path. The folder ``files`` gets tables and figures."""
        from samkit.pipeline.report import write_report

        page, folder = (None if path is None else Path(path) for path in (output, files))
        return write_report(self.folder, language, page, folder)
